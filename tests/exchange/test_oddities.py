"""What other tools write besides what their formats promise."""

import json
from datetime import date

import pytest

from tests.exchange.files import (
    GANTTPROJECT,
    link,
    mspdi,
    noted,
    problems_of,
    project_of,
    reading_of,
    rows_of,
    tag,
    task,
)
from tests.exchange.test_trackers import summary

SHEET = "Task Name,Duration,Start,Finish,Predecessors,Assigned To\n"


def sheet(*rows):
    """Each row's name, first and last day in the first week of March, predecessors and assignee."""
    lines = (f"{name},{b - a + 1}d,2027-03-0{a},2027-03-0{b},{','.join(rest)}" for name, a, b, *rest in rows)
    return SHEET + "\n".join(lines)


def groups_in(text):
    return {activity.name: activity.group for activity in project_of(text).activities}


def test_parents_are_known_by_their_dates_where_the_outline_is_lost():
    reading = reading_of(
        sheet(
            *(("Kiln", 1, 5), ("Design", 1, 3), ("Draw", 1, 2, "", "Ann"), ("Check", 3, 3, "3")),
            *(("Build", 4, 5, "2"), ("Cut", 4, 4), ("Weld", 5, 5, "6")),
        )
    )
    assert [(name, group, after) for name, group, _, _, after, _ in summary(reading)] == [
        ("Draw", "Design", []),
        ("Check", "Design", ["Draw"]),
        ("Cut", "Build", ["Check", "Draw"]),
        ("Weld", "Build", ["Check", "Cut", "Draw"]),
    ]
    assert noted(reading, "taken as their parents", "Kiln", "Design", "Build")


@pytest.mark.parametrize(
    "text",
    [
        sheet(("Watch", 1, 3, "", "Ann"), ("Cut", 1, 1), ("Weld", 2, 3)),
        sheet(("Watch", 1, 3), ("Cut", 1, 1, "1SS"), ("Weld", 2, 3)),
        sheet(("Watch", 1, 3, "3FF"), ("Cut", 1, 1), ("Weld", 2, 3)),
        sheet(("Watch", 1, 4), ("Cut", 1, 1), ("Weld", 2, 3)),
        sheet(("Watch", 1, 3), ("Cut", 1, 3), ("Weld", 4, 4)),
        sheet(("Watch", 1, 1), ("Cut", 1, 1), ("Weld", 1, 1)),
        sheet(("Watch", 1, 3), ("Cut", 1, 1), ("Weld", 2, 3)).replace("d,2027", ",2027"),
    ],
    ids=["assigned", "followed", "following", "longer", "beside one", "one day", "typed by hand"],
)
def test_other_long_rows_are_no_parents(text):
    assert groups_in(text) == {"Watch": "", "Cut": "", "Weld": ""}


def test_the_longest_row_of_a_parent_stays_an_activity():
    text = sheet(("Build", 1, 3), ("Cure", 1, 3), ("Cut", 1, 1), ("Weld", 2, 3))
    assert groups_in(text) == dict.fromkeys(["Cure", "Cut", "Weld"], "Build")


def test_a_group_on_a_row_of_its_own_holds_for_those_below():
    text = "Phase,Task,Duration\nDesign,,\n,Draw,2\n,Check,1\nBuild,,\n,Cut,1\nShip,Pack,1\n,Sweep,1"
    assert groups_in(text) == {"Draw": "Design", "Check": "Design", "Cut": "Build", "Pack": "Ship", "Sweep": ""}


def test_dates_show_that_bare_durations_are_hours():
    reading = reading_of(
        "Task,Duration,Start,Finish\nCut,16,2027-03-01,2027-03-02\nWeld,4,2027-03-03,2027-03-03\nPack,8"
    )
    assert [length for _, _, length, *_ in summary(reading)] == [2, "4h", 1]
    assert noted(reading, "are hours")


@pytest.mark.parametrize("other", ["#REF", "#REF FS +2d", r"C:\Plans\Site.mpp\4"])
def test_a_link_with_what_is_not_in_the_table_is_noted(other):
    reading = reading_of(sheet(("Cut", 1, 1), ("Weld", 2, 2, f'"{other}, 1"')))
    assert rows_of(reading.portfolio.projects[0])[1] == ("Weld", 1, [("Cut", "FS", 0)])
    assert noted(reading, "left out", "Weld", other)


def test_smartsheets_failed_formula_gives_way_to_the_dates_but_excels_is_refused():
    text = SHEET + "Cut,#INVALID VALUE,2027-03-01,2027-03-03"
    reading = reading_of(text)
    assert rows_of(reading.portfolio.projects[0]) == [("Cut", 3, [])]
    assert noted(reading, "could not be read", "#INVALID VALUE")
    assert "#REF!" in problems_of(text.replace("#INVALID VALUE", "#REF!"))[0]


@pytest.mark.parametrize(("own", "named"), [("10000", "10,000"), ("10,001", "10001"), ("10 001", "10.001")])
def test_ids_with_separators_of_thousands(own, named):
    assert groups_in(f'Summary,Issue key,Issue id,Parent id\nBig,K-1,"{own}",\nCut,K-2,7,"{named}"') == {"Cut": "Big"}


@pytest.mark.parametrize(("created", "due"), [("2/15/2027", date(2027, 3, 4)), ("15/2/2027", date(2027, 4, 3))])
def test_any_of_a_trackers_dates_shows_their_order(created, due):
    assert project_of(f"Summary,Issue key,Created,Due date\nCut,K-1,{created} 9:00,3/4/2027").activities[0].due == due


def test_a_jira_plan():
    reading = reading_of(
        "Hierarchy,Title,Assignee,Target start date,Estimates (d),Parent,Issue key,Issue status\n"
        "Epic,Big,Bo,,,,K-1,To Do\nStory,Cut,Ann,15/Mar/27,2,Big,K-2,To Do\nStory,Weld,,,0.5,Big,K-3,Done\n"
    )
    assert summary(reading) == [("Cut", "Big", "16w", ["Ann"], [], None), ("Weld", "Big", "4h", [], [], "done")]
    assert reading.portfolio.projects[0].activities[0].not_before == date(2027, 3, 15)


@pytest.mark.parametrize(
    ("name", "state"), [("Done - Sprint 1", "done"), ("March (completed)", "done"), ("Not done", None)]
)
def test_a_list_may_say_more_than_its_state(name, state):
    reading = reading_of(f"List,Title,Members,Card #,Card URL\n{name},Cut,ann,1,")
    assert summary(reading) == [("Cut", name, 1, ["ann"], [], state)]


def test_monday_says_who_made_the_last_change():
    text = 'Name,Status,Last updated,Item ID (auto generated)\nCut,Done,"May Li Feb 15, 2027 10:15 AM",1'
    assert project_of(text).activities[0].progress.last_day == date(2027, 2, 15)


def test_asanas_json():
    estimate = {"name": "Estimated time", "format": "duration", "number_value": 90, "display_value": "90"}
    draw = {"gid": "1", "name": "Draw", "assignee": {"gid": "9", "name": "Ann"}, "custom_fields": [estimate]}
    draw |= {"projects": [{"name": "Kiln"}], "memberships": [{"section": {"name": "Design"}}], "parent": None}
    cut = {"gid": "3", "name": "Cut", "start_on": "2027-03-01", "due_on": "2027-03-03", "dependencies": [{"gid": "1"}]}
    order = {"gid": "4", "name": "Order", "completed": True, "completed_at": "2027-02-15T10:00:00.000Z"}
    ready = {"gid": "5", "name": "Ready", "resource_subtype": "milestone", "assignee": None}
    reading = reading_of(json.dumps({"data": [draw, {"gid": "2", "name": "Build", "subtasks": [cut, order]}, ready]}))
    assert reading.portfolio.projects[0].name == "Kiln"
    assert summary(reading) == [
        ("Draw", "Design", "1.5w", ["Ann"], [], None),
        ("Cut", "Build", 3, [], ["Draw"], None),
        ("Order", "Build", 1, [], [], "done"),
        ("Ready", "", 0, [], [], None),
    ]
    assert "$.data[0].name" in problems_of('{"data": [{"gid": "1", "name": 5}]}')[0]


@pytest.mark.parametrize("text", ["<html><body><table><tr><td>K-1</table></html>", '<rss version="0.92"></rss>'])
def test_jiras_other_exports_are_told_what_to_do(text):
    assert "Export the items as CSV" in problems_of(text)[0]


@pytest.mark.parametrize("control", ["\x0b", "&#11;", "&#x1F;", "&#0;"])
def test_a_control_character_does_not_spoil_xml(control):
    reading = reading_of(mspdi(task(1, f"Cut{control}it", Notes="a&#10;b&#x9;c")))
    assert [(a.name, a.notes) for a in reading.portfolio.projects[0].activities] == [("Cut it", "a\nb\tc")]
    assert noted(reading, "Control characters")


def test_values_that_no_schema_allows_and_no_plan_needs():
    reading = reading_of(
        mspdi(
            task(1, "Cut", 16, Work="PT-8H0M0S", RemainingDuration="-PT8H0M0S", PercentComplete="NaN"),
            tag("Task", UID=2, Duration="PT0H0M0S", Milestone=0),
            task(3, "Weld", 8, link(1)),
            resources=[tag("Resource", UID=1, Name="Ann", StandardRate="$10.00/h")],
            assignments=[tag("Assignment", TaskUID=3, ResourceUID=1, Units="NaN", Work="PT8H0M0S")],
        )
    )
    assert summary(reading) == [("Cut", "", 2, [], [], None), ("Weld", "", 1, ["Ann"], ["Cut"], None)]
    assert noted(reading, "no name, length or links")
    assert reading.portfolio.pools[0].units[0].rate == 10


def test_a_finish_with_no_time_is_the_last_day_if_the_length_needs_any_of_it():
    for hours, last in ((18, 3), (16, 2)):
        text = mspdi(task(1, "Cut", hours, Start="2027-03-01T00:00:00", Finish="2027-03-03T00:00:00"))
        assert reading_of(text).stated[0].tasks[0].finish == date(2027, 3, last)


def test_the_plan_inside_a_pod_file():
    head = b"\xac\xed\x00\x05\0\0@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
    assert rows_of(project_of(head + mspdi(task(1, "Größe", 16)).encode())) == [("Größe", 2, [])]
    assert "Save it again" in problems_of(head[:6])[0]


def test_a_task_that_follows_itself_in_ganttproject():
    reading = reading_of(GANTTPROJECT.replace('<depend id="5"', '<depend id="4"'))
    assert noted(reading, "a task with itself", "Dig")
