from datetime import date

import pytest
from playwright.sync_api import expect

from projects.models import Holiday, Organisation, Pool, Project, Unit
from tests.support.browser import PHONE, assert_accessible, assert_usable, sign_in
from tests.support.entry import cell, enter_pump, named


@pytest.fixture
def pump(page, admin):
    sign_in(page, admin)
    return enter_pump()


def click(page, role, name):
    page.get_by_role("main").get_by_role(role, name=name, exact=True).click()


def confirm(page, name):
    click(page, "button", name)
    page.get_by_role("dialog").get_by_role("button", name=name).click()


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def expect_message(page, text):
    expect(page.locator(".messages")).to_contain_text(text)


def test_a_project_is_edited_copied_archived_and_deleted(page, pump):
    page.goto("/projects/")
    assert_usable(page)
    click(page, "link", "Pump")
    click(page, "link", "Settings")
    click(page, "link", "Edit budgets")
    fill(page, {"Name": "Steel", "Amount": "12.5"})
    click(page, "button", "Add budget")
    expect(page.get_by_role("row", name="Steel")).to_contain_text("12.50")
    assert_usable(page)
    click(page, "link", "Edit Cash")
    confirm(page, "Delete")
    expect_message(page, "Deleted the budget")

    click(page, "link", "Settings")
    fill(page, {"Due date": "2099-01-01"})
    click(page, "button", "Save")
    expect(page.get_by_label("Due date")).to_be_focused()
    expect(page.get_by_text("The due date is before the earliest start.")).to_be_visible()
    assert_usable(page)

    click(page, "link", "Copy")
    click(page, "button", "Copy project")
    expect(cell(page, "After", 3)).to_have_value("2")
    confirm(page, "Archive")
    click(page, "link", "Archived (1)")
    click(page, "link", "Pump (copy)")
    click(page, "button", "Restore")
    expect_message(page, "Restored")
    page.goto("/history/")
    expect(page.get_by_role("row").nth(1)).to_contain_text("Restored project “Pump (copy)” from the archive")
    page.go_back()
    click(page, "link", "Settings")
    confirm(page, "Delete project")
    expect_message(page, "Deleted the project “Pump (copy)”")
    assert [project.name for project in Project.objects.all()] == ["Pump", "Quay, east"]
    assert pump.budgets.get().name == "Steel"


def test_an_activity_gets_a_link_a_date_and_a_pin(page, pump):
    page.goto(f"/projects/{pump.pk}/")
    page.get_by_label("Actions for row 2").click()
    click(page, "link", "Details and pins")
    page.get_by_label("After", exact=True).press("End")
    page.keyboard.type(", dred")
    page.get_by_role("option", name="Dredge").click()
    fill(page, {"Not before": "2099-04-01"})
    page.get_by_label("Ben").check()
    click(page, "button", "Save")
    expect(page.get_by_role("link", name="1 Dredge")).to_be_visible()
    assert_usable(page)
    assert (named("Build").not_before, named("Build").pinned_units.get().name) == (date(2099, 4, 1), "Ben")

    click(page, "link", "Back to the grid")
    expect(cell(page, "Activity", 2)).to_be_focused()
    expect(page.get_by_role("img", name="Pinned")).to_be_visible()


def test_a_person_gets_a_week_a_last_day_and_an_absence(page, pump):
    page.goto("/people/")
    assert_usable(page)
    click(page, "link", "Fitters")
    fill(page, {"Who is in it": "Cy\nDee\n"})
    click(page, "button", "Add")
    expect_message(page, "Added 2 people")
    assert_usable(page)

    click(page, "link", "Cy")
    friday = page.get_by_role("checkbox", name="Fri")
    expect(friday).to_be_hidden()
    page.get_by_label("Working week").select_option("Own week")
    friday.uncheck()
    fill(page, {"Leaves on": "2099-12-31"})
    click(page, "button", "Save")
    expect_message(page, "Saved “Cy”")
    fill(page, {"First day": "2099-03-04"})
    click(page, "button", "Add absence")
    expect_message(page, "Added an absence")
    assert_usable(page)
    click(page, "link", "Edit Wed 4 Mar 2099")
    fill(page, {"Last day": "2099-03-06"})
    click(page, "button", "Save")
    expect(page.get_by_text("Wed 4 Mar to Fri 6 Mar 2099")).to_be_visible()
    click(page, "link", "Edit Wed 4 Mar to Fri 6 Mar 2099")
    confirm(page, "Delete")
    expect(page.get_by_text("None to come.")).to_be_visible()
    cy = Unit.objects.get(name="Cy")
    assert (cy.week, cy.leaves) == (["mon", "tue", "wed", "thu"], date(2099, 12, 31))

    confirm(page, "Delete")
    click(page, "link", "Edit")
    fill(page, {"Pool name": "Mechanics"})
    click(page, "button", "Save")
    expect_message(page, "Saved the pool")
    assert [unit.name for unit in Pool.objects.get(name="Mechanics").units.all()] == ["Ana", "Ben", "Dee"]
    page.goto("/history/")
    expect(page.get_by_text("Deleted person “Cy”")).to_be_visible()
    expect(page.get_by_role("main")).not_to_contain_text("unit")


def test_the_first_step_is_the_calendar_with_its_region_and_holidays(live_server, open_page, admin):
    page = open_page(live_server.url, timezone_id="Europe/Berlin")
    sign_in(page, admin)
    page.goto("/")
    click(page, "link", "Open the calendar")
    page.get_by_label("Sat", exact=True).check()
    page.get_by_label("Public holidays of").select_option("Germany")
    page.get_by_label("Region").select_option("Bayern")
    click(page, "button", "Save")
    expect_message(page, "Saved the calendar")
    organisation = Organisation.get()
    assert (organisation.week[-1], organisation.region, organisation.time_zone) == ("sat", "BY", "Europe/Berlin")

    fill(page, {"First day": "2031-08-04", "Last day": "2031-08-05", "Name": "Shutdown"})
    click(page, "button", "Add holiday")
    expect(page.get_by_role("row", name="Mon 6 Jan")).to_contain_text("Public")
    assert_usable(page)
    click(page, "link", "Edit 4 Aug 2031")
    confirm(page, "Delete")
    expect_message(page, "Deleted the holiday")
    assert Holiday.objects.get().day == date(2031, 8, 5)
    page.goto("/")
    expect(page.locator(".first-steps .done h2")).to_have_text(["Set your calendar"])


def test_the_menu_opens_on_a_phone_and_is_not_printed(live_server, open_page, planner):
    page = open_page(live_server.url, viewport=PHONE)
    sign_in(page, planner)
    page.goto("/projects/")
    people = page.get_by_role("link", name="People", exact=True)
    expect(people).to_be_hidden()
    page.get_by_role("button", name="Menu").press("Enter")
    expect(page.get_by_role("link", name="Logins")).to_have_count(0)
    assert_accessible(page)
    page.emulate_media(media="print")
    expect(people).to_be_hidden()
