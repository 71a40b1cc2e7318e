"""A plan's second week, and the questions that it raises, through the real server, broker and worker."""

import re
from datetime import timedelta

from django.urls import reverse
from playwright.sync_api import expect

from projects.models import Activity, Organisation, Plan, Project, Unit
from projects.portfolio.document import WEEKDAYS
from projects.storage.storing import store
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in_by_form
from tests.support.entry import expect_status, type_rows
from tests.support.plans import make_plan
from tests.support.yard import job, portfolio_of

A_RUN = 300_000  # milliseconds; a first one compiles the optimiser


def day(offset):
    return Organisation.get().today() + timedelta(offset)


def written(offset):
    return f"{day(offset).day} {day(offset):%b %Y}"


def publish_last_week(admin):
    """The shop works every day, so that the story is the same whatever today is. Strip should end tomorrow."""
    pump = [job("Strip", 9, {"Fitters": 1}), job("Inspect", 1, {"Inspectors": 1}, "Strip", pin={"first_day": day(2)})]
    gate = [job("Hang", 2, {"Welders": 1}, pin={"first_day": day(1)})]
    people = {"Fitters": "Ann", "Inspectors": "Ivy", "Welders": "Wes"}
    shop = {
        "calendar": {"week": WEEKDAYS},
        "pools": [{"name": pool, "units": [{"name": name}]} for pool, name in people.items()],
        "projects": [
            {"name": "Pump", "release": day(-7), "due": day(5), "activities": pump},
            {"name": "Gate", "release": day(-7), "activities": gate},
        ],
    }
    store(portfolio_of(shop), admin)
    return make_plan(status_date=day(-7))


def check(page, *texts):
    for text in texts:
        expect(page.get_by_role("main")).to_contain_text(text, timeout=A_RUN)
    assert_accessible(page)
    assert_fits_a_phone(page)


def press(page, name, role="button"):
    page.get_by_role("main").get_by_role(role, name=name).first.click(timeout=A_RUN)


def take_an_order(page, name, due, priority, *activity, tentative=False):
    page.goto("/projects/")
    press(page, "New project", "link")
    for label, value in {"Name": name, "Earliest start": day(0), "Due date": day(due), "Priority": priority}.items():
        page.get_by_label(label).fill(str(value))
    if tentative:
        page.get_by_text("More options").click()
        page.get_by_label("Tentative").check()
    press(page, "Create project")
    expect(page.get_by_label("Activity, row 1")).to_be_focused()
    type_rows(page, activity)
    expect_status(page, "All saved")


def things_go_wrong(page):
    page.goto(reverse("progress", args=[Activity.objects.get(name="Strip").pk]))
    page.get_by_label("Started", exact=True).check()
    page.get_by_label("Days left").fill("5")
    press(page, "Report")
    page.goto(reverse("unit", args=[Unit.objects.get(name="Wes").pk]))
    absence = page.locator("form", has=page.get_by_role("button", name="Add absence"))
    absence.locator("[name=first_day]").fill(str(day(1)))
    absence.locator("[name=last_day]").fill(str(day(1)))
    press(page, "Add absence")
    take_an_order(page, "Valve", 1, 9, "Seal", "2", "", "Fitters")
    page.goto("/")
    check(page, "Pins can no longer hold", f"Strip (Pump) now runs until {day(4):%a}", "Valve is not in the plan")
    expect(page.locator(".pins strong")).to_have_text(["Hang", "Inspect"])


def re_plan(page, shortfall):
    press(page, "Re-plan", "link")
    page.get_by_label("Time limit").fill("0.3")
    page.get_by_label("Publish when done").check()
    press(page, "Optimise")
    check(page, "It was not published", shortfall)
    press(page, "Review and publish", "link")


def review_and_publish(page, first):
    re_plan(page, "breaks 2 pins")
    check(page, "Broken pins 2", "Wes is away on", "until “Strip” finishes")
    # Staying close to Inspect's pin comes before the urgent order.
    expect(page.get_by_role("row", name=re.compile("^Valve"))).to_contain_text("5 days late")
    press(page, "Lift the pin on Inspect")
    re_plan(page, "breaks 1 pin")
    assert Plan.published() == first
    expect(page.get_by_role("row", name=re.compile("^Valve"))).to_contain_text(f"{written(1)} At risk")
    expect(page.get_by_role("row", name=re.compile("^Pump"))).to_contain_text(f"{written(7)} 2 days late")
    press(page, re.compile("Move to .* Hang"))
    check(page, "Moved to", "Nothing in it clashes")
    press(page, "Publish")
    page.get_by_role("button", name="Publish anyway").click()
    expect(page.locator(".messages")).to_contain_text("is published")
    assert [Activity.objects.get(name=name).pinned_day for name in ("Hang", "Inspect")] == [day(2), None]
    work = {one.activity: (one.last_day, one.pauses) for one in Plan.published().outcome.activities}
    assert work == {
        "Seal": (day(1), []),
        "Strip": (day(6), [day(0), day(1)]),
        "Inspect": (day(7), []),
        "Hang": (day(3), []),
    }


def should_we_hire(page):
    page.goto("/what-if/")
    page.get_by_label("seconds for each try").fill("0.1")
    press(page, "Find out")
    check(page, "Find out again")
    expect(page.locator(".remedies tbody tr").first).to_contain_text(re.compile(r"One more in Fitters\s+2 days"))
    page.get_by_label("How many in Fitters").fill("2")
    page.get_by_label("Time limit").fill("0.2")
    press(page, "Try it")
    press(page, "See what it changes", "link")
    check(page, "a re-plan of the same data without the change")
    expect(page.get_by_role("row", name=re.compile("^Pump"))).to_contain_text("2 days sooner")
    page.goto("/")
    check(page, "What would help most: One more in Fitters", "saves 2 late days")


def when_can_we_promise_it(page):
    press(page, "When can we promise it?")
    around, freely = (page.get_by_role("region", name=name) for name in ("Without moving", "If other work may move"))
    check(page, "Who pays")
    expect(around).to_contain_text(re.compile(f"{written(7)}.*No other work moves", re.S))
    expect(freely).to_contain_text(re.compile(f"{written(2)}.*5 working days sooner.*Pump.*1 day later", re.S))
    around.get_by_role("button", name="Confirm").last.click()
    page.get_by_role("button", name="Change and confirm").click()
    expect(page.locator(".messages")).to_contain_text("Confirmed “Boiler”")
    assert Project.objects.filter(name="Boiler", tentative=False, due=day(7)).exists()


def test_an_overrun_a_sick_day_and_an_urgent_order_and_the_questions_after(server, open_page, admin):
    first, page, phone = publish_last_week(admin), open_page(server.url), open_page(server.url, viewport=PHONE)
    for each in (page, phone):
        sign_in_by_form(each, admin.username)
    things_go_wrong(page)
    review_and_publish(page, first)
    should_we_hire(phone)
    take_an_order(page, "Boiler", 2, 5, "Descale", "1", "", "Fitters", tentative=True)
    phone.goto(page.url)
    when_can_we_promise_it(phone)
