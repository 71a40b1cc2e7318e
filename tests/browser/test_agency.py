"""A small agency is typed in, with hours, shares, skills and duties, and planned by the real worker."""

from datetime import date, timedelta

from playwright.sync_api import expect

from projects.models import Assignment, Unit
from tests.browser.test_journey import add_pool, go_to
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in_by_form
from tests.support.entry import expect_status, type_rows

MONDAY = date.today() + timedelta(days=7 - date.today().weekday())

WEBSITE = [
    ["Kick-off", "2 h", "", "Ada"],
    ["Sketch", "1.5", "1 same", "Designers"],
    ["Build", "20 h work", "2", "Developers x1-2"],
    ["Proofread", "3 h", "2 different", "Reviewers"],
    ["Domain move", "1 ed", "2"],
    ["Style guide", "12 h", "2FS+2h", "Designer 50%"],
    ["Icons", "1", "2FS+2h", "Ada 25%"],
    ["Sign-off", "4 h", "3, 4, 5, 6, 7", "Ada as Reviewers"],
]
# Eight hours a day, less Wednesday's duty, half of Thursday off and a short Friday. A share is of the hours at work.
ADAS_WEEK = [
    ["Kick-off Website 2 h", "Sketch Website 6 h"],
    ["Sketch Website 6 h"],
    ["Support 2 h", "Icons Website 2 h", "Style guide Website 4 h"],
    ["Absent 4 h", "Style guide Website 2 h"],
    ["Sign-off Website 4 h"],
]


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).click()


def save(page, button="Save"):
    with page.expect_navigation():
        click(page, "button", button)
    expect(page.locator(".messages")).to_be_visible()


def open_person(page, name):
    go_to(page, "People")
    page.get_by_role("link", name=name).first.click()


def enter_people(page):
    add_pool(page, "Designers", ["Ada"])
    add_pool(page, "Developers", ["Ben", "Cy"])
    go_to(page, "People")
    click(page, "link", "Developers")
    click(page, "link", "Add a rota")
    page.get_by_label("Duty").fill("On call")
    page.get_by_label("Hours a day").fill("1")
    save(page)
    add_pool(page, "Reviewers", ["Ada", "Dee"])

    go_to(page, "Calendar")
    click(page, "link", "Calendar for a site or shift")
    page.get_by_label("Name").fill("Mornings")
    page.get_by_label("Hours a day").fill("2")
    save(page, "Create calendar")
    open_person(page, "Dee")
    page.get_by_label("Calendar").select_option("Mornings")
    save(page)

    open_person(page, "Ada")
    page.get_by_label("Working week").select_option("Own hours by weekday")
    page.get_by_role("spinbutton", name="Fri").fill("4")
    expect(page.get_by_role("checkbox", name="Reviewers")).to_be_checked()
    save(page)
    page.get_by_label("First day").fill(str(MONDAY + timedelta(3)))
    page.get_by_label("Away for").select_option("Half the day")
    save(page, "Add absence")
    click(page, "link", "Add a duty")
    page.get_by_label("Duty").fill("Support")
    page.get_by_label("Wed").check()
    page.get_by_label("Hours a day").fill("2")
    save(page)


def enter_project(page, name, rows, *, tentative=False):
    go_to(page, "Projects")
    page.get_by_role("link", name="New project").click()
    page.get_by_label("Name").fill(name)
    page.get_by_label("Earliest start").fill(str(MONDAY))
    if tentative:
        page.get_by_text("More options").click()
        page.get_by_label("Tentative").check()
    click(page, "button", "Create project")
    expect(page.get_by_label("Activity, row 1")).to_be_focused()
    type_rows(page, *rows)
    expect_status(page, f"{len(rows)} activities · All saved")


def hours_of(activity):
    """By person, on each day worked."""
    return dict(Assignment.objects.filter(planned__name=activity).values_list("unit_name", "hours"))


def test_an_agencys_hours_reach_the_employees_phone(server, open_page, admin, employee):
    page = open_page(server.url)
    sign_in_by_form(page, admin.username)
    enter_people(page)
    enter_project(page, "Pitch", [["Mood board", "3", "", "Ada"], ["Present", "1 h", "1", "Ada"]], tentative=True)
    enter_project(page, "Website", WEBSITE)

    page.get_by_role("link", name="Optimise").click()
    page.get_by_label("Time limit").fill("1")
    click(page, "button", "Optimise")
    page.get_by_role("link", name="Review and publish").click(timeout=300_000)  # a first run compiles the optimiser
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messages")).to_contain_text("ublished")
    assert sum(map(sum, hours_of("Build").values())) == 20
    assert {name: sum(hours) for name, hours in hours_of("Proofread").items()} == {"Dee": 3}
    assert max(hours_of("Proofread")["Dee"]) == 2

    Unit.objects.filter(name="Ada").update(user=employee)
    phone = open_page(server.url, viewport=PHONE)
    sign_in_by_form(phone, employee.username)
    phone.goto(f"/schedule/month/?of={MONDAY:%Y-%m}")
    phone.locator(f"time[datetime='{MONDAY}']").locator("..").click()
    for offset, work in enumerate(ADAS_WEEK):
        day = phone.locator(f".week time[datetime='{MONDAY + timedelta(offset)}'] + div")
        expect(day.locator("> *")).to_have_text(work)
    expect(phone.get_by_text("Mood board")).to_have_count(0)
    assert_fits_a_phone(phone)
    assert_accessible(phone)
