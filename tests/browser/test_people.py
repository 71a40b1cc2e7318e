"""Skills, hours, duties and calendars, from an admin's pages to an employee's phone."""

import pytest
from playwright.sync_api import expect

from projects.models import Pool
from tests.support.browser import PHONE, assert_usable, sign_in
from tests.support.workshop import Workshop
from tests.views.personal.test_hours import DETAILS, WORK


@pytest.fixture
def workshop(live_server, employee, monkeypatch):
    return Workshop(employee, monkeypatch)


def test_an_admin_enters_a_calendar_skills_hours_and_a_rota(workshop, page, admin):
    Pool.objects.create(name="Welders")
    sign_in(page, admin)
    page.goto("/calendar/")
    page.get_by_role("link", name="Calendar for a site or shift").click()
    page.get_by_label("Name").fill("Leith yard")
    page.get_by_label("Public holidays of").select_option("United Kingdom")
    page.get_by_role("button", name="Create calendar").click()
    expect(page.get_by_text("differ by region")).to_be_visible()
    page.get_by_label("Region").select_option("Scotland")
    page.get_by_role("button", name="Create calendar").click()
    expect(page.get_by_role("cell", name="Saint Andrew's Day")).to_be_visible()
    assert_usable(page)

    page.goto(f"/people/units/{workshop.ada.pk}/")
    friday = page.get_by_role("spinbutton", name="Fri")
    expect(friday).to_be_hidden()
    page.get_by_label("Calendar").select_option("Leith yard")
    page.get_by_label("Working week").select_option("Own hours by weekday")
    friday.fill("4")
    page.get_by_text("Other skills").click()
    page.get_by_role("checkbox", name="Welders").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("checkbox", name="Welders")).to_be_checked()
    assert_usable(page)

    page.get_by_role("link", name="Fitters").click()
    expect(page.get_by_role("row", name="Ada")).to_contain_text("Fri 4 h · Leith yard")
    page.get_by_role("link", name="Add a rota").click()
    page.get_by_label("Duty").fill("Call-outs")
    page.get_by_label("Hours a day").fill("2")
    page.get_by_label("From").fill("2027-03-01")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("definition").nth(1)).to_have_text("Ben")
    assert_usable(page)

    page.goto("/people/")
    page.get_by_role("link", name="Skills").click()
    expect(page.get_by_role("columnheader", name="Welders")).to_contain_text("only one")
    assert_usable(page)


def test_an_employee_reads_a_divided_day_and_takes_half_of_one_off(workshop, live_server, open_page, employee):
    workshop.ada.duties.create(name="Stand-up", week=["wed"], hours=1)
    workshop.publish(WORK, details=DETAILS)
    phone = open_page(live_server.url, viewport=PHONE)
    sign_in(phone, employee)
    phone.goto("/schedule/")
    today = phone.get_by_role("region", name="Today")
    expect(today.locator("h3")).to_have_text(["Stand-up", "Sketch", "Oversee", "Review"])
    expect(today.locator(".hours")).to_have_text(["1 h", "3 h", "2 h", "2 h"])
    report = today.get_by_role("form", name="Report on Sketch")
    colours = report.get_by_role("button").evaluate_all("all => all.map(one => getComputedStyle(one).backgroundColor)")
    assert len(set(colours)) == 1, "no answer looks chosen before it is tapped"
    report.get_by_role("button", name="5 h left").click()
    expect(report.locator("[aria-current]")).to_have_text("5")
    assert_usable(phone)

    phone.goto("/my-absences/")
    expect(phone.get_by_label("Hours away")).to_be_hidden()
    phone.get_by_label("First day").fill("2027-03-04")
    phone.get_by_label("Away for").select_option("Half the day")
    phone.get_by_role("button", name="Add the absence").click()
    expect(phone.get_by_role("status")).to_have_text("Saved your absence: Thu 4 Mar 2027, for 4 h.")
    phone.goto("/schedule/month/")
    expect(phone.get_by_role("cell", name="4 Absent 4 h Oversee Harbour 2 h")).to_be_visible()
    assert_usable(phone)
