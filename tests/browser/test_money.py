from django.urls import reverse
from playwright.sync_api import expect

from projects.models import Project
from tests.support.browser import assert_usable, sign_in
from tests.support.money import shop  # noqa: F401
from tests.support.plans import make_plan
from tests.support.workshop import march


def test_a_pay_rise_is_typed_and_then_corrected_for_the_past(page, shop):  # noqa: F811
    make_plan(with_odds=True)
    shop.today = march(3)
    sign_in(page, shop.admin)
    page.goto(reverse("money"))
    assert_usable(page)
    page.get_by_role("link", name="Rates", exact=True).click()
    page.get_by_role("link", name="Ann").click()
    page.get_by_label("Cost rate").fill("60")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    page.goto(pump := reverse("project-money", args=[Project.objects.get(name="Pump").pk]))
    expect(page.locator("#margin")).to_have_text("6,559.50 EUR")
    assert_usable(page)
    page.goto(reverse("rates"))
    page.get_by_label("Ann 3 Mar 2027").check()
    page.get_by_role("button", name="Correct the past").click()
    page.get_by_role("dialog").get_by_role("button", name="Correct").click()
    expect(page.get_by_role("status")).to_contain_text("earlier hours too")
    page.goto(pump)
    expect(page.locator("#margin")).to_have_text("6,399.50 EUR")
