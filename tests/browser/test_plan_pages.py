# ruff: noqa: F811 (the imported fixtures are asked for by name)
import re
from datetime import date

import pytest
from playwright.sync_api import expect

from projects.models import Plan
from projects.planning.what_if import WhatIf
from projects.plans.publishing import publish
from projects.views.plans.frame import FAR_AHEAD
from tests.support.browser import assert_accessible, assert_fits_a_phone, sign_in, sign_in_by_form
from tests.support.plans import make_plan
from tests.support.workshop import march
from tests.support.yard import plan, yard  # noqa: F401

pytestmark = pytest.mark.usefixtures("transactional_db")


@pytest.fixture(autouse=True)
def _signed_in(page, admin):
    sign_in(page, admin)


def check(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)
    assert_accessible(page)
    assert_fits_a_phone(page)


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def test_a_newcomer_is_shown_where_to_start(page):
    page.goto("/")
    check(page, "Add your people and machines")
    follow(page, "Add people")
    expect(page).to_have_url("/people/")


def test_from_what_needs_attention_through_every_view_of_the_plan(page, yard, plan):
    yard.send_away("Ann", 9, 10, "Course")
    page.goto("/")
    check(page, "Ann is now absent, but is booked on Fit")
    follow(page, "See the edits")
    check(page, "Edits since it was made")
    for tab, text in {
        "Free hours": "All people",
        "Overview": "Share planned",
        "See what delays them all": "The work that leads to its finish",
        "Team": "Course",
    }.items():
        follow(page, tab)
        check(page, text)
    page.get_by_role("link", name="but now away").press("Enter")
    expect(page.get_by_role("dialog", name="Details")).to_contain_text("Why it starts then")
    page.keyboard.press("Escape")
    page.get_by_role("searchbox").fill("wes")
    page.keyboard.press("Enter")
    expect(page.locator(".timeline-name a")).to_have_text(["Wes"])
    follow(page, "Later")
    expect(page.get_by_role("heading", name="15 Mar 2027 to 28 Mar 2027")).to_be_visible()


def test_a_real_run_is_followed_stopped_early_reviewed_and_published(open_page, server, admin, yard, plan):
    yard.edit("Fit", modes=[{"days": 6}])
    page = open_page(server.url)
    sign_in_by_form(page, admin.username)
    follow(page, "Optimise")
    page.get_by_label("Status date").fill("2027-03-04")
    check(page, "What a run from 4 Mar 2027 assumes 2")
    page.get_by_label("Status date").fill("2027-03-01")
    page.get_by_label("Time limit").fill("600")
    page.get_by_role("button", name="Optimise").click()
    if march(1) > date.today() + FAR_AHEAD:
        page.get_by_text("Press Optimise again").first.wait_for()
        page.get_by_role("button", name="Optimise").click()

    expect(page.get_by_role("img", name="to 4 working days")).to_be_visible(timeout=120_000)  # it may have to compile
    expect(page.locator("[aria-current=step]")).to_contain_text("Stage 1")
    check(page, "Least delay so far: 4 working days")
    page.get_by_role("button", name="Stop and keep the best").click()
    follow(page, "Review and publish")
    check(page, "1 activity moves and 2 schedules are touched")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"{Plan.objects.first()} Published")


def test_an_older_plan_is_published_again_after_a_warning(page, yard, plan):
    publish(yard.draft_with_longer_fit(), yard.admin)
    page.goto("/plans/")
    check(page, "Published earlier")
    follow(page, f"Review plan {plan.pk}")
    expect(page.get_by_text("Fit (Gate) now takes 6 days")).to_be_visible()
    page.get_by_role("button", name="Publish again").click()
    page.get_by_role("button", name="Publish anyway").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"{plan} Published")


def test_a_what_if_is_tried_and_compared(page, plan):
    make_plan(what_if=WhatIf(units={"Fitters": 2}))
    page.goto("/what-if/")
    page.get_by_label("How many in Fitters").fill("3")
    check(page, "2 more in Fitters")
    page.get_by_label("Earliest start of Gate").fill(march(2).isoformat())
    page.get_by_role("button", name="Try it").click()
    expect(page.get_by_role("main")).to_contain_text("1 more in Fitters; Gate may start on Tue 2 Mar 2027")
    page.get_by_role("button", name="Cancel").click()
    follow(page, "All plans")
    check(page, "Cancelled")

    page.goto("/what-if/")
    follow(page, "2 more in Fitters")
    expect(page.get_by_role("row", name="Gate")).to_contain_text(re.compile("9 Mar 2027.*4 Mar 2027.*sooner", re.S))
    expect(page.get_by_role("button", name="Publish")).to_have_count(0)
