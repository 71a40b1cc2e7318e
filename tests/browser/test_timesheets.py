"""A week of hours on a phone, and what it does to the margin."""

from copy import deepcopy

from django.urls import reverse
from playwright.sync_api import expect

from projects.models import Project
from tests.support.browser import PHONE, assert_usable, sign_in
from tests.support.plans import make_plan
from tests.support.workshop import march
from tests.timesheets.conftest import SHOP, open_shop


def test_an_overrun_on_a_timesheet_comes_off_the_margin(live_server, open_page, page, admin, employee, monkeypatch):
    firm = deepcopy(SHOP) | {"duties": []}
    firm["projects"][0]["fee"] = 10_000
    firm["pools"][0]["rate"], firm["pools"][1]["rate"] = 40, 30
    shop = open_shop(admin, employee, monkeypatch, firm)
    sign_in(page, admin)
    page.goto(money := reverse("project-money", args=[Project.objects.get().pk]))
    margin = page.locator(".stat", has=page.get_by_text("Margin", exact=True))
    expect(margin).to_contain_text("6,726.08")  # less 32 h at 47.31, 32 h at 40 and 16 h at 30

    phone = open_page(live_server.url, viewport=PHONE)
    sign_in(phone, employee)
    phone.goto("/schedule/")
    phone.get_by_role("link", name="Confirm hours").click()
    phone.get_by_label("Hours on Weld, Pump, Thursday").fill("10")
    phone.get_by_label("Hours left on Weld").fill("4")
    phone.get_by_label("Find").fill("pain")
    expect(phone.get_by_label("Work", exact=True)).to_have_value(shop.key("Paint"))
    phone.get_by_role("button", name="Confirm the week").click()
    expect(phone.get_by_role("region", name="Week of")).to_contain_text("34 h confirmed")
    expect(phone.get_by_text("2 h of it overtime")).to_be_visible()
    assert_usable(phone)

    weld, paint = make_plan().outcome.activities
    assert (weld.last_day, paint.last_day) == (march(5), march(9))
    page.goto(money)
    expect(margin).to_contain_text("6,236.84")  # less 2 h of overtime at 70, and 4 h more at 47.31 and at 40
    page.get_by_role("link", name="Hours worked").click()
    expect(page.get_by_role("row", name="Pim")).to_contain_text("To confirm")
    assert_usable(page)
