"""From a typed range to the odds on the plan, through the real server, broker and worker."""

from datetime import date, timedelta

from playwright.sync_api import expect

from projects.models import Activity
from projects.storage.storing import store
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in_by_form
from tests.support.yard import job, portfolio_of

MONDAY = date.today() + timedelta(days=14 - date.today().weekday())


def shown(offset):
    day = MONDAY + timedelta(offset)
    return f"{day.day} {day:%b %Y}"


def test_a_range_and_the_spread_become_odds_on_the_plan_and_the_home_page(server, open_page, admin):
    pump = {
        "name": "Pump",
        "due": MONDAY + timedelta(25),
        "priority": 9,
        "activities": [job("Build", 10, {"Fitters": 1})],
    }
    gate = {"name": "Gate", "activities": [job("Hang", 2, {"Fitters": 1})]}
    projects = [{**project, "release": MONDAY} for project in (pump, gate)]
    store(portfolio_of({"pools": [{"name": "Fitters", "units": [{"name": "Ann"}]}], "projects": projects}), admin)
    page = open_page(server.url)
    sign_in_by_form(page, admin.username)

    page.goto(f"/projects/activities/{Activity.objects.get(name='Build').pk}/")
    page.locator("table.modes tbody tr").first.locator("input").nth(1).fill("10 (5-20)")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".messages")).to_contain_text("Saved")
    page.goto("/odds/")
    page.get_by_label("Spread, per cent").fill("0")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="The spread is 0%")).to_be_visible()
    assert_accessible(page)
    assert_fits_a_phone(page)

    page.goto("/optimise/")
    page.get_by_label("Time limit").fill("1")
    page.get_by_role("button", name="Optimise").click()
    page.get_by_role("link", name="Review and publish").click(timeout=300_000)  # a first run compiles the optimiser
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messages")).to_contain_text("ublished")

    page.goto("/plan/")
    card = page.get_by_role("region", name="How sure are these dates?")
    expect(card.locator("tbody tr").first.locator("td")).to_contain_text([shown(11), shown(11), shown(21), "90%"])
    expect(card.get_by_role("img", name=f"Planned for {shown(15)}.")).to_be_visible()
    assert_accessible(page)

    page.set_viewport_size(PHONE)
    assert_fits_a_phone(page)
    expect(card.locator("tbody tr").last).to_contain_text("Build (Pump)")
    card.get_by_role("link", name="Build").last.click()
    expect(page.get_by_role("dialog", name="Details")).to_contain_text("Build")
    page.goto("/")
    expect(page.get_by_role("region", name="Dates")).to_contain_text("On time: 90% sure")
    expect(page.get_by_role("region", name="Dates")).to_contain_text(f"80% by {shown(23)}")
    assert_fits_a_phone(page)
