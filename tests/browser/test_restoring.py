from playwright.sync_api import expect

from projects.models import Deletion, User
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in
from tests.support.entry import cell
from tests.support.workshop import Workshop


def confirm(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()
    page.get_by_role("dialog").get_by_role("button", name=label).click()


def test_a_project_and_a_person_come_back_to_the_published_schedule(
    live_server, open_page, admin, employee, monkeypatch
):
    firm = Workshop(employee, monkeypatch)
    firm.publish()
    firm.activity("Fit pump").links_out.create(successor=firm.activity("Test pump"))
    page, phone = open_page(live_server.url), open_page(live_server.url, viewport=PHONE)
    sign_in(page, admin)
    sign_in(phone, employee)

    page.goto("/projects/")
    expect(page.get_by_role("link", name="Recently deleted")).to_have_count(0)
    page.goto(f"/projects/{firm.project.pk}/settings/")
    confirm(page, "Delete project")
    expect(page.locator(".messages")).to_contain_text("can be restored for 30 days")
    for unit in (firm.cy, firm.ada):
        page.goto(f"/people/units/{unit.pk}/")
        confirm(page, "Delete")
        expect(page.locator(".messages")).to_contain_text(f"Deleted the person “{unit}”")
    phone.goto("/")
    expect(phone.get_by_text("Fit pump")).to_have_count(0)

    page.goto("/people/")
    page.get_by_role("link", name="Recently deleted").click()
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("listitem").filter(has_text="Project “Harbour”").get_by_role("button", name="Restore").click()
    expect(cell(page, "After", 3)).to_have_value("2")
    page.goto("/projects/deleted/")
    page.get_by_role("listitem").filter(has_text="“Ada”").get_by_role("button", name="Restore").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Ada")
    expect(page.locator(".messages")).to_contain_text("stays deactivated")
    User.objects.filter(pk=employee.pk).update(is_active=True)
    sign_in(phone, employee)
    phone.goto("/")
    expect(phone.get_by_role("heading", name="Fit pump").first).to_be_visible()

    page.goto("/projects/deleted/")
    confirm(page, "Delete for good")
    expect(page.get_by_text("Nothing has been deleted lately.")).to_be_visible()
    assert not Deletion.objects.exists()
