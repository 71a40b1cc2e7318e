"""An employee's pages, on a phone."""

import pytest
from playwright.sync_api import expect

from projects.models import Progress
from tests.support.browser import PHONE, assert_accessible, assert_usable, sign_in, sign_in_by_form
from tests.support.workshop import USUAL, Workshop, march


@pytest.fixture
def workshop(live_server, employee, monkeypatch):
    workshop = Workshop(employee, monkeypatch)
    workshop.publish()
    workshop.publish(USUAL | {"Test pump": {"Ada": [10, 12], "Cy": [15]}, "Unbroken" * 12: {"Ada": [22]}}, pauses=[11])
    return workshop


@pytest.fixture
def phone(live_server, open_page):
    return open_page(live_server.url, viewport=PHONE)


def test_an_employee_signs_in_and_reads_their_schedule(workshop, phone):
    sign_in_by_form(phone, "employee")
    expect(phone.get_by_role("region", name="Today")).to_contain_text("With Ben")
    expect(phone.get_by_role("region", name="This week").locator("[aria-current]")).to_contain_text("Fit pump")
    for fact in ("Wed 10 Mar to Fri 12 Mar 2027", "Handing over to Cy", "Paused on Thu 11 Mar 2027"):
        expect(phone.get_by_role("region", name="Next", exact=True)).to_contain_text(fact)
    assert_usable(phone)

    phone.get_by_role("link", name="See 2 changes").click()
    expect(phone.get_by_text("Was Wed 10 Mar to Thu 11 Mar 2027")).to_be_visible()
    assert_usable(phone)

    phone.get_by_role("link", name="Month").click()
    expect(phone.get_by_role("cell", name="8 Fit pump")).to_be_visible()
    assert_usable(phone)
    phone.get_by_role("link", name="Next month").click()
    expect(phone.get_by_role("heading", name="April 2027")).to_be_visible()

    phone.get_by_role("link", name="Month", exact=True).click()
    phone.get_by_role("link", name="All work").click()
    expect(phone.get_by_role("heading", name="3 assignments")).to_be_visible()
    assert_usable(phone)


def test_progress_takes_one_tap_or_one_key(workshop, phone, employee):
    sign_in(phone, employee)
    phone.goto("/schedule/")
    today = phone.get_by_role("region", name="Today")
    today.get_by_role("button", name="Started today").click()
    expect(today.locator(".badge")).to_have_text("Started")
    today.get_by_role("button", name="6 days left").press("Enter")
    expect(phone.get_by_role("status")).to_contain_text("started, with 6 days left")
    phone.get_by_role("button", name="Done as planned").click()
    expect(phone.get_by_role("region", name="Is this finished?")).to_be_hidden()
    assert Progress.objects.get(activity__name="Survey").last_day == march(1)

    today.get_by_role("link", name="Other").click()
    expect(phone.get_by_label("Finished on")).to_be_hidden()
    assert_usable(phone)
    phone.get_by_label("Days left").fill("20")
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("status")).to_contain_text("20 days left")
    today.get_by_role("button", name="Done").click()
    expect(today.locator(".badge")).to_have_text("Done")


def test_an_absence_warns_of_a_clash_and_can_be_deleted(workshop, phone, employee):
    sign_in(phone, employee)
    phone.goto("/my-absences/")
    phone.get_by_label("First day").fill("2027-03-04")
    phone.get_by_label("Note").fill("Dentist")
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("status")).to_contain_text("clashes with your work on “Fit pump”")
    assert_usable(phone)
    phone.get_by_role("link", name="Edit").click()
    assert_usable(phone)
    phone.get_by_role("button", name="Delete").click()
    phone.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(phone.get_by_text("No absences are coming up")).to_be_visible()


def test_subscribing_and_revoking(workshop, phone, employee):
    sign_in(phone, employee)
    phone.goto("/schedule/")
    phone.get_by_role("link", name="Subscribe").click()
    phone.get_by_role("button", name="Make my secret address").click()
    address = phone.get_by_label("Secret address").input_value()
    assert "SUMMARY:Fit pump (Harbour)" in phone.request.get(address).text()
    assert_usable(phone)
    phone.get_by_role("button", name="Revoke").click()
    phone.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(phone.get_by_role("status")).to_contain_text("no longer works")
    assert phone.request.get(address).status == 404


def test_a_planner_opens_a_machines_schedule_and_reports_on_its_work(workshop, page, planner):
    sign_in(page, planner)
    page.goto(f"/people/{workshop.crane.pk}/schedule/")
    assert_usable(page)
    page.get_by_role("link", name="Paint").click()
    assert_accessible(page)
    page.get_by_role("radio", name="Done").check()
    page.get_by_role("button", name="Report").click()
    expect(page.get_by_role("heading", name="Crane")).to_be_visible()
    expect(page.get_by_role("region", name="Today").locator(".badge")).to_have_text("Done")
