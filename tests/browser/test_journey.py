"""From an empty installation to an employee's schedule, through the real server, broker and worker.

`docs/first-plan.md` takes a new planner through these same steps.
"""

from datetime import date, timedelta

from playwright.sync_api import expect

from projects.portfolio.wording import span_text
from tests.support import PASSWORD
from tests.support.browser import PHONE, sign_in_by_form
from tests.support.entry import expect_status, type_rows

MONDAY = date.today() + timedelta(days=14 - date.today().weekday())


def days(first, last):
    return span_text(MONDAY + timedelta(first), MONDAY + timedelta(last))


def go_to(page, section):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=section, exact=True).click()


def add_pool(page, name, people):
    go_to(page, "People")
    page.get_by_role("link", name="New pool").click()
    page.get_by_label("Pool name").fill(name)
    page.get_by_label("Who is in it").fill("\n".join(people))
    page.get_by_role("button", name="Create pool").click()
    expect(page.get_by_role("link", name=people[-1])).to_be_visible()


def add_project(page, name, *rows):
    go_to(page, "Projects")
    page.get_by_role("link", name="New project").click()
    page.get_by_label("Name").fill(name)
    page.get_by_label("Earliest start").fill(MONDAY.isoformat())
    page.get_by_role("button", name="Create project").click()
    expect(page.get_by_label("Activity, row 1")).to_be_focused()
    type_rows(page, *rows)
    expect_status(page, f"{len(rows)} activities · All saved")


def test_typed_projects_reach_the_employees_schedule(server, open_page, admin):
    page = open_page(server.url)
    sign_in_by_form(page, admin.username)
    add_pool(page, "Fitters", ["Ana", "Ben"])
    add_pool(page, "Painters", ["Cy"])
    # Both projects need both fitters at once. Only doing the short job first gives the least delay, two days.
    add_project(page, "Pump", ["Fit the pump", "4", "", "Fitters x2"], ["Paint the pump", "1", "1", "Painters"])
    add_project(page, "Gate", ["Hang the gate", "2", "", "Fitters x2"], ["Paint the gate", "1", "1", "Painters"])

    page.get_by_role("link", name="Optimise").click()
    page.get_by_label("Time limit").fill("1")
    page.get_by_role("button", name="Optimise").click()
    page.get_by_role("link", name="Review and publish").click(timeout=300_000)  # a first run compiles the optimiser
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messages")).to_contain_text("ublished")

    go_to(page, "People")
    page.get_by_role("link", name="Ana").click()
    page.get_by_role("link", name="Invite").click()
    page.get_by_role("button", name="Invite").click()
    invitation = page.locator("input[readonly]").input_value()

    phone = open_page(server.url, viewport=PHONE)
    phone.goto(invitation)
    phone.get_by_label("Username").fill("ana")
    for field in phone.locator("[type=password]").all():
        field.fill(PASSWORD)
    phone.get_by_role("button", name="Create my login").click()
    phone.get_by_role("button", name="Sign out").click()
    expect(phone.get_by_role("button", name="Sign in")).to_be_visible()
    sign_in_by_form(phone, "ana")

    jobs = phone.locator(".job")
    expect(jobs.get_by_role("heading")).to_have_text(["Hang the gate", "Fit the pump"])
    for job, project, dates in zip(jobs.all(), ("Gate", "Pump"), (days(0, 1), days(2, 7)), strict=True):
        for text in (project, dates, "With Ben"):
            expect(job).to_contain_text(text)
