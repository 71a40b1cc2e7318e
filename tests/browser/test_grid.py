import pytest
from playwright.sync_api import expect

from projects import editing
from projects.models import Pool, Project, User
from tests.support.browser import assert_accessible, assert_fits_a_phone, sign_in
from tests.support.entry import activity, cell, enter, enter_pump, expect_status, named, stored, type_rows


@pytest.fixture
def pump(page, planner):
    pump = enter_pump()
    sign_in(page, planner)
    page.goto(f"/projects/{pump.pk}/#4")
    expect(cell(page, "Activity", 4)).to_be_focused()
    return pump


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def paste(page, text):
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        text,
    )


def answer(page, word):
    page.get_by_role("dialog").get_by_role("button", name=word).click()


def test_rows_are_typed_one_after_another(page, pump):
    type_rows(
        page,
        ["Paint", "1 wk", "2, 3ss+2", "2 fitters, crane"],
        ["Ship", "0", "4, quay, east:1FF"],
    )
    expect_status(page, "5 activities · All saved")
    assert stored(pump)[3:] == [
        (4, "Paint", "5", "2, 3SS+2", "Fitters x2, Crane"),
        (5, "Ship", "0", "4, Quay, east:1FF", ""),
    ]
    expect(cell(page, "Who is needed", 4)).to_have_value("Fitters x2, Crane")
    expect(cell(page, "Activity", 6)).to_be_focused()

    page.keyboard.type("Sign\n")
    expect(cell(page, "Days", 6)).to_be_focused()
    press(page, "1", "Tab", *"Dre")
    expect(page.get_by_role("option")).to_have_text("Quay, east:1Dredge")
    press(page, "Tab", *"Fi")
    expect(page.get_by_role("option")).to_have_text("Fitters")
    assert_accessible(page)
    page.get_by_role("option").click()
    page.get_by_role("link", name="Settings").click()
    page.wait_for_url("**/settings/")
    assert stored(pump)[-1] == (6, "Sign", "1", "Quay, east:1", "Fitters")


def test_arrows_move_between_cells_and_escape_restores(page, pump):
    press(page, "ArrowUp", "ArrowUp", "ArrowRight")
    page.keyboard.type("99")
    press(page, "ArrowLeft")
    expect(cell(page, "Days", 2)).to_be_focused()
    press(page, "Escape")
    expect(cell(page, "Days", 2)).to_have_value("5")
    page.keyboard.type("7\n")
    expect(cell(page, "Days", 3)).to_be_focused()
    expect_status(page, "All saved")
    assert [row[2] for row in stored(pump)] == ["2", "7", "1"]


def test_errors_show_at_the_cell_and_keep_what_was_typed(page, pump):
    type_rows(page, ["Paint", "soon", "", "Painters"], ["Dry", "2", "4"], ["Tidy", "1"])
    expect_status(page, "2 rows not saved")
    assert [row[1] for row in stored(pump)[3:]] == ["Tidy"]
    expect(cell(page, "Days", 4)).to_have_value("soon")
    expect(page.locator("input[aria-invalid]")).to_have_count(2)
    expect(page.get_by_text("Will be saved together with row 4.")).to_be_visible()
    expect(page.get_by_role("link", name="Add the pool “Painters”")).to_be_visible()
    assert_accessible(page)
    assert_fits_a_phone(page)

    page.get_by_role("link", name="Settings").click()
    answer(page, "Cancel")
    Pool.objects.create(name="Painters")
    page.get_by_role("button", name="Show me").click()
    page.keyboard.type("3\n")
    expect_status(page, "6 activities · All saved")
    assert stored(pump)[3:] == [(4, "Paint", "3", "", "Painters"), (5, "Dry", "2", "4", ""), (6, "Tidy", "1", "", "")]

    cell(page, "After", 1).fill("3")
    press(page, "Enter")
    for name in ("Survey", "Build", "Test"):
        expect(page.locator(".grid-problems")).to_contain_text(name)
    assert stored(pump)[0][3] == ""


def test_modes_open_in_place(page, pump):
    cell(page, "Activity", 2).focus()
    press(page, "Alt+m", "ArrowDown")
    type_rows(page, ["rush", "3", "Fitters x2, Crane", "Cash: 250.5"])
    expect_status(page, "All saved")
    normal, rush = named("Build").modes.all()
    assert (normal.days, rush.name, rush.days, rush.needs.count(), str(rush.spends.get().amount)) == (
        5,
        "rush",
        3,
        2,
        "250.50",
    )
    assert_accessible(page)

    page.get_by_label("Remove mode 1 of row 2").click()
    expect_status(page, "All saved")
    assert named("Build").modes.get() == rush
    page.get_by_label("Modes of row 2").click()
    expect(cell(page, "Days", 2)).to_have_value("3")


def test_rows_pasted_from_a_spreadsheet_keep_their_links(page, pump):
    paste(page, "ID\tPredecessors\tName\tDuration\r\n1\t2\tPaint\t2 days\r\n2\t\tSand\t1\r\n3\t1FS+1;2\tDry\t1\r\n")
    expect_status(page, "6 activities · All saved")
    assert stored(pump)[3:] == [(4, "Paint", "2", "5", ""), (5, "Sand", "1", "", ""), (6, "Dry", "1", "4FS+1, 5", "")]
    expect(page.locator("#grid-notes")).to_contain_text("numbered from 4")

    cell(page, "Days", 1).focus()
    paste(page, "8\n9\n")
    answer(page, "Replace")
    expect(cell(page, "Days", 2)).to_have_value("9")
    expect_status(page, "All saved")
    assert [row[2] for row in stored(pump)[:3]] == ["8", "9", "1"]


def test_rows_are_moved_inserted_and_deleted(page, pump):
    def expect_order(*numbers):
        expect(page.locator(".grid-activity:not(.blank) .grid-number")).to_have_text([*map(str, numbers)])
        expect_status(page, "All saved")
        assert tuple(row[0] for row in stored(pump)) == numbers

    press(page, "ArrowUp", "Alt+ArrowUp", "Alt+ArrowUp", "Alt+ArrowDown")
    expect_order(1, 3, 2)
    expect(cell(page, "Activity", 3)).to_be_focused()
    page.get_by_label("Select row 2").drag_to(cell(page, "Activity", 1), target_position={"x": 5, "y": 2})
    expect_order(2, 1, 3)

    page.get_by_label("Actions for row 1").press("Enter")
    press(page, "ArrowDown", "Enter")
    type_rows(page, ["Order", "1"])
    expect_order(2, 4, 1, 3)
    page.get_by_label("Actions for row 3").click()
    page.get_by_role("button", name="Duplicate").click()
    expect_order(2, 4, 1, 3, 5)

    page.get_by_label("Select row 2").click()
    page.get_by_label("Select row 1").click(modifiers=["Shift"])
    press(page, "Delete")
    answer(page, "Delete")
    expect_order(3, 5)
    expect(cell(page, "After", 3)).to_have_value("")


def test_the_second_editor_is_told_and_both_edits_survive(page, pump, admin):
    editing.save_activity(admin, pump, {"id": named("Build").pk, "name": "Build the frame"})
    cell(page, "Days", 2).fill("8")
    press(page, "Enter")
    expect(page.locator(".grid-problems")).to_contain_text("Activity is now “Build the frame”.")
    expect(cell(page, "Days", 2)).to_have_value("8")
    assert stored(pump)[1][1:3] == ("Build the frame", "5")
    page.get_by_role("button", name="Save my changes").click()
    expect_status(page, "All saved")
    assert stored(pump)[1][1:3] == ("Build the frame", "8")

    editing.save_activity(admin, pump, {"id": named("Survey").pk, "modes": [{"days": 4}]})
    cell(page, "Days", 1).fill("6")
    press(page, "Enter")
    page.get_by_role("button", name="Discard my changes").click()
    expect(cell(page, "Days", 1)).to_have_value("4")

    editing.delete_activity(admin, named("Test"))
    cell(page, "Days", 3).fill("2")
    press(page, "Enter")
    page.get_by_role("button", name="Add it again").click()
    expect_status(page, "3 activities · All saved")
    assert stored(pump)[2] == (3, "Test", "2", "2", "")


def test_rows_added_by_two_people_at_once_keep_their_own_links(page, pump, admin):
    editing.save_activity(admin, pump, {"name": "Theirs", "modes": [{"days": 1}]})
    paste(page, "Mine\t1\t3\nNext\t1\t4")
    expect_status(page, "6 activities · All saved")
    assert named("Next").links_in.get().predecessor.name == "Mine"
    expect(page.locator("#grid-notes")).to_contain_text("4 is now 6")


def test_a_lost_answer_loses_nothing_and_doubles_nothing(page, pump):
    def lose(route):
        route.fetch()
        route.fulfill(body="")

    page.route("**/grid/", lose)
    type_rows(page, ["Paint", "2"])
    expect_status(page, "Not saved.")
    page.unroute("**/grid/")
    page.get_by_role("button", name="Try again").click()
    expect_status(page, "4 activities · All saved")
    assert stored(pump)[3:] == [(4, "Paint", "2", "", "")]


def test_the_end_of_a_long_project_can_be_edited(page, planner):
    enter([{"name": "Long", "activities": [activity(f"Step {number}", 1) for number in range(1, 201)]}])
    sign_in(page, planner)
    page.goto(f"/projects/{Project.objects.get().pk}/")
    page.locator('[aria-label="Days, row 200"]').fill("4")
    press(page, "Enter")
    expect_status(page, "200 activities · All saved")
    assert named("Step 200").modes.get().days == 4


def test_a_cell_is_no_longer_red_once_its_saved_text_is_back(page, pump):
    cell(page, "Days", 2).fill("soon")
    cell(page, "Who is needed", 2).fill("Nobody")
    press(page, "Enter")
    expect(page.locator("input[aria-invalid]")).to_have_count(2)
    cell(page, "Days", 2).fill("5")
    expect(page.locator("input[aria-invalid]")).to_have_count(1)
    cell(page, "Who is needed", 2).fill("Fitters x2")
    expect(page.locator("input[aria-invalid], .grid-problems")).to_have_count(0)
    expect_status(page, "All saved")

    held = []
    page.route("**/grid/", lambda route: held.append(route), times=1)
    with page.expect_request("**/grid/"):
        cell(page, "Days", 1).fill("soon")
        press(page, "Enter")
    cell(page, "Days", 1).fill("2")
    held[0].continue_()
    expect_status(page, "All saved")
    expect(page.locator("input[aria-invalid], .grid-problems")).to_have_count(0)


def test_hours_shares_and_names_are_typed_and_pasted(page, pump):
    type_rows(page, ["Review", "2 h", "2FS+4h different", "Ana 50%"], ["Cure", "3ed", "4"])
    expect_status(page, "5 activities · All saved")
    paste(
        page, "Name\tDuration\tPredecessors\tNeeds\nFit\t40 h work\t\tFitters x1-2\nCheck\t1.5\t1FS+1h 20min same\tBen"
    )
    expect_status(page, "7 activities · All saved")
    assert [row[2:] for row in stored(pump)[3:]] == [
        ("2 h", "2FS+4h different", "Ana 50%"),
        ("3 ed", "4", ""),
        ("40 h work", "", "Fitters x1-2"),
        ("12 h", "6FS+1h20min same", "Ben"),
    ]
    expect(page.get_by_role("img", name="Pinned")).to_have_count(2)
    assert cell(page, "Days", 6).evaluate("input => input.scrollWidth <= input.clientWidth")


def test_edits_and_deletions_are_undone_and_redone_with_their_links(page, pump):
    def expect_rows(*rows):
        expect(page.locator(".grid-activity:not(.blank) [data-cell=after]")).to_have_count(len(rows))
        for number, days, after in rows:
            expect(cell(page, "Days", number)).to_have_value(days)
            expect(cell(page, "After", number)).to_have_value(after)
        expect_status(page, "All saved")
        assert [(row[0], *row[2:4]) for row in stored(pump)] == list(rows)

    build = named("Build")
    expect(page.get_by_role("button", name="Undo")).to_be_hidden()
    type_rows(page, ["Paint", "1", "2SS+1"])
    cell(page, "Days", 2).fill("8")
    press(page, "Enter")
    page.get_by_label("Actions for row 2").click()
    page.get_by_role("button", name="Delete").click()
    answer(page, "Delete")
    expect_rows((1, "2", ""), (3, "1", ""), (4, "1", ""))

    press(page, "Control+z")
    expect_rows((1, "2", ""), (2, "8", "1"), (3, "1", "2"), (4, "1", "2SS+1"))
    assert named("Build") == build
    press(page, "Control+z", "Control+z")
    expect_rows((1, "2", ""), (2, "5", "1"), (3, "1", "2"))
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    page.get_by_role("button", name="Redo").click()
    expect_rows((1, "2", ""), (2, "5", "1"), (3, "1", "2"), (4, "1", "2SS+1"))
    assert_accessible(page)

    cell(page, "Activity", 1).press("End")
    page.keyboard.type("s")
    press(page, "Control+z")
    expect(cell(page, "Activity", 1)).to_have_value("Survey")
    press(page, "Control+y")
    expect_rows((1, "2", ""), (2, "8", "1"), (3, "1", "2"), (4, "1", "2SS+1"))

    editing.save_activity(User.objects.get(), pump, {"id": build.pk, "modes": [{"days": 9}]})
    press(page, "Control+z")
    expect(page.locator("#grid-notes")).to_contain_text("That cannot be undone. “Build” has been changed since.")
    expect(cell(page, "Days", 2)).to_have_value("9")
