# ruff: noqa: F811 (the imported fixtures are asked for by name)
import pytest
from playwright.sync_api import expect

from projects.models import Activity, Precedence
from projects.storage.storing import store
from tests.support.browser import assert_accessible, assert_fits_a_phone, sign_in
from tests.support.plans import make_plan
from tests.support.workshop import march
from tests.support.yard import more_work, plan, yard  # noqa: F401

pytestmark = pytest.mark.usefixtures("transactional_db")


def row(page, name):
    return page.get_by_role("treeitem").filter(has=page.get_by_text(name, exact=True))


def names(page):
    return page.locator("#gantt .gantt-name")


@pytest.fixture
def chart(page, planner, plan):
    sign_in(page, planner)
    page.goto("/plan/?zoom=day")
    return page


def test_marks_stand_at_their_days_at_every_zoom(chart):
    def extent(name, mark):
        """In days from the morning of 1 March."""
        cut, box = row(chart, "Cut").locator(".gantt-bar").bounding_box(), row(chart, name).locator(mark).bounding_box()
        return [round((x - cut["x"]) / (cut["width"] / 3), 1) for x in (box["x"], box["x"] + box["width"])]

    first = chart.locator(".gantt-tick.day").get_by_text("1", exact=True).locator("..").bounding_box()
    assert row(chart, "Cut").locator(".gantt-bar").bounding_box()["x"] == first["x"]
    assert chart.locator("#gantt .gantt-today").bounding_box()["x"] + 1 == first["x"] + first["width"] / 2
    assert sum(extent("Ship", ".gantt-milestone")) / 2 == pytest.approx(8.5)
    assert extent("Paint", ".gantt-handover")[0] == 2
    widths = []
    for zoom in ("Day", "Week", "Month"):
        chart.get_by_role("radio", name=zoom).check()
        assert extent("Weld", ".gantt-bar") == [3, 9]
        assert extent("Weld", ".gantt-pause") == [4, 5]
        assert extent("Gate", ".gantt-due")[0] == 5
        widths.append(row(chart, "Cut").locator(".gantt-bar").bounding_box()["width"])
    assert widths[0] > 2 * widths[1] > 4 * widths[2]


def test_the_fold_button_does_what_it_says(chart):
    chart.get_by_role("button", name="Collapse all").click()
    expect(names(chart)).to_have_text(["Pump", "Gate"])
    chart.locator("[data-plan]").focus()
    for key in ("Home", "ArrowRight"):
        chart.keyboard.press(key)
    expect(names(chart)).to_have_text(["Pump", "Cut", "Weld", "Ship", "Gate"])
    chart.get_by_role("button", name="Collapse all").click()
    chart.get_by_role("button", name="Expand all").click()
    expect(names(chart)).to_have_count(7)


def test_filters_links_and_chains(chart):
    expect(names(chart)).to_have_text(["Pump", "Cut", "Weld", "Ship", "Gate", "Paint", "Fit"])
    expect(row(chart, "Fit").locator(".chain")).to_be_visible()
    expect(row(chart, "Paint").locator(".chain")).to_have_count(0)
    arrows = "[...document.querySelectorAll('.gantt-links .head')].map(p => p.getAttribute('d')).join('')"
    assert chart.evaluate(arrows).count("M") >= 2
    chart.get_by_label("Links").uncheck()
    assert chart.evaluate(arrows) == ""

    chart.get_by_label("Pool", exact=True).select_option("Fitters")
    expect(names(chart)).to_have_text(["Pump", "Cut", "Gate", "Fit"])
    chart.get_by_label("Project", exact=True).select_option("Gate")
    chart.reload()
    expect(names(chart)).to_have_text(["Gate", "Fit"])
    chart.get_by_label("Person or machine").select_option("Pia")
    expect(chart.get_by_text("No activity matches")).to_be_visible()
    chart.get_by_label("Pool", exact=True).select_option("")
    expect(names(chart)).to_have_text(["Gate", "Paint"])
    chart.get_by_label("Person or machine").select_option("")
    chart.get_by_label("Chains only").check()
    expect(names(chart).last).to_have_text("Fit")
    expect(row(chart, "Paint")).to_have_count(0)


def test_an_activity_is_explained_and_pinned_by_keyboard(chart, yard):
    panel = chart.get_by_role("dialog", name="Details")
    chart.get_by_role("radio", name="Day").focus()
    for key in ("Tab", "ArrowLeft"):
        chart.keyboard.press(key)
    expect(names(chart)).to_have_text(["Pump", "Gate", "Paint", "Fit"])
    for key in ("-", "End", "Enter"):
        chart.keyboard.press(key)
    expect(chart.get_by_role("radio", name="Week")).to_be_checked()
    expect(panel.get_by_role("heading", name="Fit", exact=True)).to_be_focused()
    expect(panel).to_contain_text("Cut (Pump), until 3 Mar 2027")
    assert_accessible(chart)

    panel.get_by_role("button", name="Pin to 4 Mar").press("Enter")
    expect(panel.get_by_role("status")).to_contain_text("Pinned")
    assert yard.activity("Fit").pinned_day == march(4)
    chart.keyboard.press("Escape")
    expect(panel).to_be_hidden()
    expect(chart.get_by_role("tree")).to_be_focused()

    row(chart, "Gate").click()
    expect(panel).to_contain_text("so its delay is 3 days")
    panel.get_by_role("link", name="Fit", exact=True).first.click()
    expect(panel.get_by_label("Start on")).to_have_value("2027-03-04")
    assert_fits_a_phone(chart)


def test_a_late_answer_does_not_reopen_the_panel(chart):
    panel, held = chart.get_by_role("dialog", name="Details"), []
    row(chart, "Fit").click()
    expect(panel.get_by_role("heading", name="Fit", exact=True)).to_be_focused()
    chart.route("**/plans/**", lambda route: held.append(route))
    with chart.expect_request("**/plans/**"):
        panel.get_by_role("button", name="Pin to 4 Mar").press("Enter")
    chart.keyboard.press("Escape")
    expect(chart.get_by_role("tree")).to_be_focused()
    chart.evaluate("() => { window.settled = new Promise(done => htmx.on('htmx:afterSettle', () => done())) }")
    held[0].continue_()
    chart.evaluate("settled")
    expect(chart.locator("#plan-panel [role=status]")).to_contain_text("Pinned")
    expect(panel).to_be_hidden()
    expect(chart.get_by_role("tree")).to_be_focused()


def test_only_rows_in_view_are_drawn_but_all_are_printed(page, planner, yard):
    store(more_work(4, 50), yard.admin)
    make_plan()
    sign_in(page, planner)
    page.goto("/plan/")
    expect(page.locator("#gantt-count")).to_have_text("205 activities")
    assert names(page).count() < 60
    page.get_by_role("tree").press("End")
    expect(page.get_by_role("treeitem", selected=True)).to_contain_text("Step 49")
    expect(page.get_by_role("treeitem", selected=True).locator(".gantt-bar")).to_be_in_viewport()

    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#gantt")).to_be_hidden()
    expect(page.locator("#gantt-pages .gantt-row:visible")).to_have_count(205 + 6)
    expect(page.locator("#gantt-pages .gantt-axis")).to_have_count(8)


def test_a_filtered_chart_prints_nothing_of_other_projects(page, planner, yard):
    Activity.objects.filter(name="Fit").update(due=march(5))
    make_plan(with_odds=True)
    sign_in(page, planner)
    page.goto("/plan/")

    def printed(**filters):
        page.emulate_media(media="screen")
        for name in ("project", "unit"):
            page.locator(f"#gantt-controls [name={name}]").select_option(index=0)
        for name, label in filters.items():
            page.locator(f"#gantt-controls [name={name}]").select_option(label=label)
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        text = page.locator("body").inner_text()
        return {word for word in ("Pump", "Weld", "Gate", "Fit", "Last finish", "How sure") if word in text}

    assert len(printed()) == 6
    assert printed(project="Pump") == printed(unit="Wes") == {"Pump", "Weld", "How sure"}
    assert printed(project="Gate") == {"Gate", "Fit", "How sure"}


def test_a_chain_through_another_project_is_printed_without_that_project(page, planner, yard):
    Precedence.objects.create(predecessor=yard.activity("Weld"), successor=yard.activity("Fit"))
    make_plan()
    sign_in(page, planner)
    page.goto(f"/plan/?chains=1&project={yard.activity('Fit').project_id}")
    expect(names(page)).to_have_text(["Pump", "Cut", "Weld", "Gate", "Fit"])
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#gantt-pages .gantt-name")).to_have_text(["Gate", "Fit"])
    assert "Pump" not in page.locator("body").inner_text()
