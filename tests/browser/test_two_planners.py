"""Two people with the same pages open, each in a browser of their own."""

import pytest
from playwright.sync_api import expect

from projects import editing
from projects.models import Activity, Holiday, Organisation, Progress, Unit
from tests.storage.test_importing import imported
from tests.support.browser import assert_usable, sign_in
from tests.support.entry import cell, enter_pump, expect_status, named, stored, type_rows


@pytest.fixture
def pump(transactional_db):
    return enter_pump()


@pytest.fixture
def at_the_grid(live_server, open_page, pump):
    def at_the_grid(user):
        page = open_page(live_server.url, refusals=(404,))
        sign_in(page, user)
        page.goto(f"/projects/{pump.pk}/#4")
        expect(cell(page, "Activity", 4)).to_be_focused()
        return page

    return at_the_grid


@pytest.fixture
def mine(at_the_grid, admin):
    return at_the_grid(admin)


@pytest.fixture
def theirs(at_the_grid, planner):
    return at_the_grid(planner)


def saved(page):
    expect_status(page, "All saved")


def fill(page, column, row, text):
    cell(page, column, row).fill(text)
    page.keyboard.press("Enter")


def move(page, row, *arrows):
    for arrow in arrows:
        cell(page, "Activity", row).press(f"Alt+Arrow{arrow}")
    saved(page)


def from_menu(page, row, command):
    page.get_by_label(f"Actions for row {row}").click()
    page.locator("#grid-menu").get_by_role("button", name=command).click()


def delete(page, row):
    from_menu(page, row, "Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.locator(".grid-activity:not(.blank)").get_by_label(f"Select row {row}")).to_have_count(0)
    saved(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def order(pump):
    return [row[0] for row in stored(pump)]


def predecessors(name):
    return sorted(link.predecessor.name for link in named(name).links_in.all())


def import_renumbered(survey, build, test):
    rows = f"Pump,{survey},Survey,2,\nPump,{build},Build,5,{survey}\nPump,{test},Test,1,{build}\n"
    imported(f"Project,ID,Name,Days,Predecessors\n{rows}", update=True)
    assert [named(name).number for name in ("Survey", "Build", "Test")] == [survey, build, test]


def test_moves_insertions_and_their_undoing_leave_the_others_moves(pump, mine, theirs):
    move(theirs, 3, "Up", "Up")
    assert order(pump) == [3, 1, 2]
    move(mine, 1, "Down")
    assert order(pump) == [3, 2, 1]

    from_menu(theirs, 2, "Insert")
    type_rows(theirs, ["Order", "1"])
    expect_status(theirs, "4 activities · All saved")
    assert order(pump) == [3, 4, 2, 1]

    move(theirs, 3, "Down")
    press(mine, "Undo")
    expect(mine.locator(".grid-activity:not(.blank) .grid-number")).to_have_text(["4", "3", "1", "2"])

    delete(mine, 1)
    move(theirs, 4, "Down")
    press(mine, "Undo")
    expect_status(mine, "4 activities · All saved")
    assert order(pump) == [3, 1, 4, 2]


def test_undoing_a_move_is_refused_once_the_other_has_moved_that_row(pump, mine, theirs):
    move(mine, 1, "Down")
    move(theirs, 1, "Down", "Down")
    press(mine, "Undo")
    expect(mine.locator("#grid-notes")).to_contain_text("“Survey” is no longer where you put it.")
    assert order(pump) == [2, 3, 1]


def test_after_an_import_renumbers_rows_links_and_edits_reach_what_the_page_showed(pump, mine, theirs):
    theirs.goto(f"/projects/activities/{named('Build').pk}/")
    fill(mine, "After", 3, "2, 1 soon")
    expect_status(mine, "1 row not saved")
    import_renumbered(2, 3, 1)

    fill(mine, "Days", 1, "7")
    expect(cell(mine, "After", 1)).to_have_value("3, 2 soon")
    expect(cell(mine, "Days", 2)).to_have_value("7")
    assert named("Survey").modes.get().days == 7
    import_renumbered(3, 1, 2)
    fill(mine, "After", 1, "3, 2SS")
    saved(mine)
    links = named("Test").links_in.values_list("predecessor__name", "type")
    assert sorted(links) == [("Build", "FS"), ("Survey", "SS")]

    theirs.get_by_label("After", exact=True).fill("1SS")
    press(theirs, "Save")
    expect(theirs.get_by_text("Someone else changed this")).to_be_visible()
    press(theirs, "Save")
    expect(theirs.get_by_text("Saved “Build”.")).to_be_visible()
    assert named("Build").links_in.values_list("predecessor__name", "type").get() == ("Survey", "SS")


def test_a_link_never_lands_on_a_row_that_has_taken_over_the_number(pump, mine, theirs):
    delete(theirs, 3)
    cell(theirs, "Activity", 3).focus()
    type_rows(theirs, ["Invoice", "1"], ["Archive", "1"])
    expect_status(theirs, "4 activities · All saved")

    fill(mine, "After", 1, "3")
    expect(mine.locator(".grid-problems")).to_contain_text("The activity that was number 3 has been deleted.")
    cell(theirs, "Activity", 5).focus()
    type_rows(theirs, ["Party", "1"])
    expect_status(theirs, "5 activities · All saved")
    fill(mine, "After", 2, "1, 5")
    expect(mine.get_by_text("Someone else has just given number 5 to “Party”.")).to_be_visible()
    fill(mine, "Days", 4, "2")
    expect_status(mine, "2 rows not saved")
    assert (predecessors("Survey"), predecessors("Build")) == ([], ["Survey"])

    fill(mine, "After", 2, "5, 1")
    expect_status(mine, "1 row not saved")
    assert predecessors("Build") == ["Party", "Survey"]


def test_undoing_a_new_row_takes_no_link_report_or_note_of_the_others(pump, mine, theirs, planner):
    for count, name in enumerate(("Paint", "Dry", "Pack"), 4):
        type_rows(mine, [name, "1"])
        expect_status(mine, f"{count} activities · All saved")
    theirs.reload()
    fill(theirs, "After", 3, "2, 6")
    saved(theirs)
    editing.save_activity(planner, pump, {"id": named("Paint").pk, "notes": "Blue"})
    editing.report_progress(planner, named("Dry"), "waiting")

    for reason in ("“Test” has been linked to it", "progress has been reported on it", "its details have been changed"):
        press(mine, "Undo")
        expect(mine.locator("#grid-notes")).to_contain_text(reason)
    assert (len(order(pump)), predecessors("Test"), Progress.objects.count()) == (6, ["Build", "Pack"], 1)


def test_undo_beside_a_red_cell_takes_back_that_cell_first(pump, mine, theirs):
    fill(mine, "Days", 1, "4")
    saved(mine)
    fill(mine, "Days", 2, "soon")
    cell(mine, "Activity", 4).focus()
    type_rows(mine, ["Paint", "never"])
    expect_status(mine, "2 rows not saved")
    fill(theirs, "Days", 3, "6")
    saved(theirs)

    press(mine, "Undo")
    expect_status(mine, "1 row not saved")
    expect(cell(mine, "Activity", 4)).to_have_value("")
    press(mine, "Undo")
    saved(mine)
    expect(cell(mine, "Days", 2)).to_have_value("5")
    assert [row[2] for row in stored(pump)] == ["4", "5", "6"]

    press(mine, "Redo")
    expect(cell(mine, "Days", 2)).to_have_attribute("aria-invalid", "true")
    press(mine, "Redo")
    expect(cell(mine, "Days", 4)).to_have_value("never")
    for _ in range(3):
        press(mine, "Undo")
    expect(cell(mine, "Days", 1)).to_have_value("2")
    saved(mine)
    assert [row[2] for row in stored(pump)] == ["2", "5", "6"]


def test_adding_an_absence_keeps_the_unsaved_details_and_the_others_change(mine, at_the_grid, admin):
    other, ana = at_the_grid(admin), Unit.objects.get(name="Ana")
    for page in (mine, other):
        page.goto(f"/people/units/{ana.pk}/")
    mine.get_by_label("E-mail").fill("ana@example.com")
    other.get_by_label("Name", exact=True).fill("Ana Lima")
    other.get_by_label("Note").fill("Dentist")
    press(other, "Save")
    expect(other.get_by_text("Saved “Ana Lima”.")).to_be_visible()
    expect(other.get_by_label("Note")).to_have_value("Dentist")

    mine.locator("[name=first_day]").fill("2099-03-02")
    press(mine, "Add absence")
    expect(mine.get_by_text("What you typed here is not saved yet.")).to_be_visible()
    expect(mine.locator("[name=first_day]")).to_have_value("")
    assert_usable(mine)
    press(mine, "Save")
    expect(mine.get_by_text("Name is now “Ana Lima”.")).to_be_visible()
    mine.locator("[name=first_day]").fill("2099-03-09")
    press(mine, "Add absence")
    expect(mine.locator(".absence")).to_have_count(2)
    press(mine, "Save")
    expect(mine.get_by_text("Saved “Ana Lima”.")).to_be_visible()
    assert Unit.objects.get(pk=ana.pk).email == "ana@example.com"


def test_adding_a_holiday_keeps_the_unsaved_week_and_place(mine, at_the_grid, admin):
    other = at_the_grid(admin)
    for page in (mine, other):
        page.goto("/calendar/")
    mine.get_by_label("Fri").uncheck()
    mine.locator("[name=country]").select_option("DE")
    mine.locator("[name=region]").select_option("BY")
    for page, day in ((other, "2099-03-02"), (mine, "2099-03-03")):
        page.locator("[name=day]").fill(day)
        press(page, "Add holiday")
        expect(page.get_by_text("Added 1 holiday.")).to_be_visible()
    expect(other.get_by_text("not saved yet")).to_have_count(0)
    expect(mine.locator("[name=region]").locator("option[value=BE]")).to_be_attached()
    press(mine, "Save")
    expect(mine.get_by_text("Added 1 holiday.")).to_have_count(0)
    organisation = Organisation.get()
    assert (len(organisation.week), organisation.country, organisation.region) == (4, "DE", "BY")
    assert Holiday.objects.count() == 2


def test_an_activity_deleted_while_its_page_is_open_is_restored_with_what_was_typed(mine, theirs):
    build = named("Build")
    mine.goto(f"/projects/activities/{build.pk}/")
    mine.get_by_label("Notes").fill("Bring <b>bolts</b>\nand nuts")
    mine.get_by_label("Days (mode 1)").fill("9")
    delete(theirs, 2)
    press(mine, "Save")
    expect(mine.get_by_role("alert")).to_contain_text("planner deleted the activity “Build” of “Pump”")
    expect(mine.locator("dd")).to_have_text(["Bring <b>bolts</b>and nuts", "9"])
    assert not Activity.objects.filter(pk=build.pk).exists()
    assert_usable(mine)

    press(mine, "Restore it and save")
    expect(mine.get_by_text("Saved “Build”.")).to_be_visible()
    build.refresh_from_db()
    assert (build.notes, build.modes.get().days) == ("Bring <b>bolts</b>\nand nuts", 9)
    assert (predecessors("Build"), predecessors("Test")) == (["Survey"], ["Build"])


def test_a_suggestion_links_the_activity_that_it_names_though_the_page_is_behind(pump, mine, theirs):
    delete(theirs, 3)
    cell(theirs, "Activity", 3).focus()
    type_rows(theirs, ["Invoice", "1"])
    expect_status(theirs, "3 activities · All saved")
    cell(mine, "After", 1).press_sequentially("Inv")
    expect(mine.get_by_role("option")).to_have_text("3Invoice")
    mine.keyboard.press("Enter")
    expect(cell(mine, "Activity", 3)).to_have_value("Invoice")
    saved(mine)
    assert predecessors("Survey") == ["Invoice"]
