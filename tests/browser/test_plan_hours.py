# ruff: noqa: F811 (the imported fixtures are asked for by name)
import pytest
from playwright.sync_api import expect

from projects.models import Organisation, Plan
from projects.storage.storing import store
from tests.browser.test_plan_pages import check, follow
from tests.support.browser import PHONE, sign_in
from tests.support.office import office, office_plan, with_shortfalls  # noqa: F401
from tests.support.plans import make_plan
from tests.support.studio import STUDIO
from tests.support.workshop import march
from tests.support.yard import Yard, more_work

pytestmark = pytest.mark.usefixtures("transactional_db")

# The least room between two day numbers that are shown.
GAP = """() => {
  const numbers = [...document.querySelectorAll(".timeline-head em")];
  const shown = numbers.filter(em => em.checkVisibility({visibilityProperty: true}));
  const boxes = shown.map(em => { const r = new Range(); r.selectNodeContents(em); return r.getBoundingClientRect(); });
  return Math.min(...boxes.slice(1).map((box, n) => box.left - boxes[n].right));
}"""


def test_the_gantt_chart_draws_hours_shares_and_due_dates(page, admin, office_plan):
    sign_in(page, admin)
    page.goto("/plan/")
    copy, icons, layout = (page.get_by_role("treeitem", name=name) for name in ("Copy", "Icons", "Layout"))
    two_hours, two_days = (row.locator(".gantt-bar").bounding_box()["width"] for row in (copy, icons))
    assert two_hours == pytest.approx(two_days / 8, abs=1)
    expect(layout).to_contain_text("Ana 50% · 1 day late")
    expect(layout.locator(".gantt-due.missed")).to_be_visible()
    expect(page.get_by_role("treeitem", name="Fire").locator(".gantt-closed")).to_have_count(2)
    page.get_by_label("Pool", exact=True).select_option(label="Writers")
    expect(page.locator("#gantt .gantt-name")).to_have_text(["Mugs", "Copy"])


def test_the_team_timeline_reads_on_paper_and_at_any_width(page, admin, office, office_plan):
    office.send_away("Wu", 4, 5, "Interview")
    sign_in(page, admin)
    for size in ({"width": 1366, "height": 768}, PHONE):
        page.set_viewport_size(size)
        for weeks in (4, 8):
            page.goto(f"/plan/team/?weeks={weeks}")
            assert page.evaluate(GAP) >= 5
    follow(page, "1 week")
    check(page, "hours booked / hours free")
    page.emulate_media(media="print")
    expect(page.get_by_text("Mugs · slow").first).to_be_visible()
    expect(page.get_by_text("Interview")).to_be_hidden()
    expect(page.locator(".timeline-head")).to_have_css("display", "table-header-group")


def test_a_laptop_shows_twelve_people_and_a_phone_the_current_tab(page, admin):
    store(more_work(7, 3), admin)
    make_plan()
    sign_in(page, admin)
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/plan/team/")
    expect(page.locator(".timeline-row[role=group]").nth(11)).to_be_in_viewport(ratio=0.99)
    page.set_viewport_size(PHONE)
    page.goto("/plan/changes/")
    tab = page.locator(".tabs [aria-current]")
    expect(tab).to_be_in_viewport(ratio=0.99)
    assert tab.bounding_box()["height"] >= 44


def test_a_tentative_project_is_switched_on_over_the_free_hours(page, admin, monkeypatch):
    Yard(admin, STUDIO)
    monkeypatch.setattr(Organisation, "today", lambda organisation: march(1))
    make_plan()
    sign_in(page, admin)
    page.goto("/plan/free-hours/?by=week")
    page.get_by_label("Flyer").check()
    check(page, "after 8")
    expect(page.get_by_role("row", name="Designers").locator(".short")).to_contain_text("\N{MINUS SIGN}8")


def test_an_employee_opens_their_team_on_a_phone(page, employee, office, office_plan):
    Organisation.objects.update(employees_see_team=True)
    office.unit("Ben").pool.units.filter(name="Ben").update(user=employee)
    sign_in(page, employee)
    page.set_viewport_size(PHONE)
    page.goto("/")
    page.get_by_role("link", name="My team").click()
    check(page, "Layout 50%")


def test_a_project_is_left_out_only_after_a_warning(page, admin, office, office_plan):
    draft = with_shortfalls(office)
    sign_in(page, admin)
    page.goto(f"/plans/{draft.pk}/changes/")
    check(page, "Nobody can weld.")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("dialog", name="Confirm")).to_contain_text("leaves out 1 project")
    page.get_by_role("button", name="Publish anyway").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Published")
    assert Plan.published() == draft
