"""Moving work by hand, through the real server, broker and worker."""

from datetime import date, timedelta

from playwright.sync_api import expect

from projects.models import Activity, Plan, Run, Trial
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in_by_form
from tests.support.plans import make_plan
from tests.support.steering import Hand, bench
from tests.support.yard import Yard
from tests.system.firm import closed_gate

MONDAY = date.today() + timedelta(days=7 - date.today().weekday())
DAY_WIDTH = 32


def day(offset):
    return MONDAY + timedelta(offset)


def words(offset):
    return f"{day(offset):%a} {day(offset).day}"  # browsers differ on September's short name


def pick_up(page, bar, across, to_row=None):
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    x, y = box["x"] + 10, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, to_row.bounding_box()["y"] + 15 if to_row else y, steps=3)


def on_the_gantt_chart(page, dock):
    def row(name):
        return page.locator(f".gantt-row[aria-label^='{name},']")

    page.goto("/plan/?zoom=day")
    pick_up(page, row("Cut").locator(".gantt-bar"), 2 * DAY_WIDTH)
    expect(page.locator(".move-ghost")).to_be_visible()
    expect(page.locator("#steering-tip")).to_contain_text(words(2))
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator(".move-ghost")).to_have_count(0)
    expect(page.locator("#steering-voice")).to_have_text("Cut stays where it was.")
    assert not Trial.objects.exists()

    pick_up(page, row("Cut").locator(".gantt-bar"), 2 * DAY_WIDTH)
    page.mouse.up()
    expect(page.locator("#steering-voice")).to_contain_text("2 other activities change. Pump finishes 2 days later.")
    expect(dock).to_contain_text("1 day late")
    expect(row("Cut").locator(".moved-own")).to_be_visible()
    expect(row("Weld").locator(".moved")).to_be_visible()
    expect(page.locator("#plan-panel")).to_be_hidden()

    page.keyboard.press("ArrowDown")
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator("#steering-voice")).to_contain_text(f"Weld to {words(3)}")
    page.keyboard.press("Enter")
    expect(dock).to_contain_text("It cannot start until “Cut” finishes.")
    assert_accessible(page)
    dock.get_by_role("button", name=f"Try {words(4)}").click()
    expect(dock.get_by_role("button", name="Keep 2 moves")).to_be_visible()
    dock.get_by_role("button", name="Undo", exact=True).click()
    expect(row("Weld").locator(".moved")).to_be_visible()


def on_the_team_timeline(page, dock):
    def row(name):
        return page.get_by_role("group", name=name, exact=True)

    page.goto(f"/plan/team/?start={MONDAY}&weeks=2")
    expect(row("Ann").locator(".moved-own")).to_have_text(["Cut Pump"])
    width = page.locator(".timeline-backdrop > *").first.bounding_box()["width"]
    pick_up(page, row("Bob").get_by_role("link", name="Drill"), 0, row("Wes"))
    expect(page.locator("#steering-tip")).to_contain_text("not in Fitters")
    page.mouse.up()
    expect(dock).to_contain_text("Wes is not in Fitters")
    pick_up(page, row("Bob").get_by_role("link", name="Drill"), 5 * width, row("Ann"))
    page.mouse.up()
    drill = row("Ann").get_by_role("link", name="Drill")
    expect(dock).to_contain_text("Gate finishes 3 days later")

    drill.focus()
    page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Enter")
    expect(row("Bob").get_by_role("link", name="Drill")).to_be_focused()
    expect(dock.get_by_role("button", name="Keep 3 moves")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(drill).to_be_visible()
    assert_accessible(page)


def test_a_planner_steers_while_a_run_is_under_way_and_an_admin_publishes(server, open_page, admin, planner):
    yard, published = Yard(admin, bench(MONDAY)), make_plan()
    page = open_page(server.url)
    dock = page.get_by_role("region", name="Your moves")
    sign_in_by_form(page, "planner")
    with closed_gate(server, "leading") as gate:
        page.goto("/optimise/")
        page.get_by_role("button", name="Optimise").click()
        gate.held()
        on_the_gantt_chart(page, dock)
        on_the_team_timeline(page, dock)
        assert Run.objects.first().is_active
        Hand(planner).post(f"runs/{Run.objects.first().pk}/cancel/", status=200)
    assert not Activity.objects.exclude(pinned_day=None).exists()

    yard.edit("Ship", notes="Edited meanwhile")
    dock.get_by_role("button", name="Keep 2 moves").click()
    expect(dock).to_contain_text("Nothing was kept")
    dock.get_by_role("button", name="Keep 2 moves").click()
    expect(page.get_by_text("2 moves by hand, in this draft by planner")).to_be_visible()
    expect(page.get_by_role("link", name="Review and publish")).to_have_count(0)

    phone = open_page(server.url, viewport=PHONE)
    sign_in_by_form(phone, "planner")
    phone.goto(f"/plans/{Plan.objects.first().pk}/")
    phone.get_by_role("treeitem", name="Weld").locator(".gantt-name").click()
    phone.get_by_label("New first day").fill(day(8).isoformat())
    phone.get_by_role("button", name="Try the move").click()
    expect(phone.get_by_role("button", name="Keep")).to_be_in_viewport()
    assert_fits_a_phone(phone)
    phone.get_by_role("button", name="Keep").click()
    expect(phone.get_by_text("3 moves by hand")).to_be_visible()
    draft, _, older = Plan.objects.all()
    assert not Activity.objects.exclude(pinned_day=None).exists()
    assert (older, Plan.published(), Trial.objects.count()) == (published, published, 0)

    boss = open_page(server.url)
    sign_in_by_form(boss, "admin")
    boss.goto(f"/plans/{draft.pk}/")
    boss.get_by_role("link", name="Optimise the rest").click()
    boss.get_by_label("Time limit").fill("0.2")
    boss.get_by_role("button", name="Optimise").click()
    boss.get_by_role("link", name="Review and publish").click()
    expect(boss.get_by_text("“Drill” from Bob to Ann")).to_be_visible()
    boss.get_by_role("button", name="Publish").click()
    expect(boss.get_by_text("Everyone's schedule now follows it")).to_be_visible()
    starts = {one.activity: one.first_day for one in Plan.published().outcome.activities}
    assert starts == {"Cut": day(2), "Weld": day(8), "Ship": day(9), "Drill": day(7)}
    assert Activity.objects.exclude(pinned_day=None).count() == 3
