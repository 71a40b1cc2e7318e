"""Confirming what was assumed, and reporting after the sign-in has expired."""

from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from projects.models import Progress, Unit
from tests.support import PASSWORD
from tests.support.browser import PHONE, assert_usable, sign_in
from tests.support.plans import make_plan
from tests.support.workshop import march
from tests.support.yard import plan, yard  # noqa: F401


def test_a_planner_confirms_what_could_have_happened(page, yard, plan):  # noqa: F811
    yard.today = march(8)
    yard.send_away("Wes", 4, 4)
    make_plan()
    sign_in(page, yard.admin)
    page.goto("/")
    page.get_by_role("link", name="Confirm or correct").click()
    assert_usable(page)
    page.get_by_role("button", name="Confirm Cut").click()
    expect(page.get_by_role("status")).to_contain_text("Confirmed 1 activity as done")
    assert Progress.objects.values_list("first_day", "last_day").get() == (march(1), march(3))


def test_a_tap_survives_signing_in_again(live_server, open_page, yard, plan, employee):  # noqa: F811
    Unit.objects.filter(name="Pat").update(user=employee)
    yard.today, phone = march(2), open_page(live_server.url, viewport=PHONE)
    sign_in(phone, employee)
    phone.goto("/schedule/")
    Session.objects.all().delete()
    phone.get_by_role("button", name="My part is done").click()
    phone.locator("[name=username]").fill("employee")
    phone.locator("[name=password]").fill(PASSWORD)
    phone.get_by_role("button", name="Sign in").click()
    expect(phone.get_by_role("status")).to_contain_text("with 3 days left, including after the handover")
    assert_usable(phone)
