"""What an import proposes where a file's words are its own, and what an answer changes."""

import pytest

from projects.portfolio.document import VERSION, Calendar, Pool, Portfolio, Unit
from tests.exchange.files import (
    TODAY,
    link,
    mspdi,
    noted,
    previewed,
    problems_of,
    project_of,
    reading_of,
    rows_of,
    source_of,
    task,
)

BOARD = "Card ID,Card Name,List Name\na,Cut,{}\nb,Fit,To do\n"
JIRA = "Summary,Issue key,Outward issue link ({})\nCut,K-1,K-2\nFit,K-2,\n"


def states(text, **options):
    return {one.name: one.progress and one.progress.state for one in project_of(text, **options).activities}


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("Done this week", "done"),
        ("Sprint 1 Done", "done"),
        ("Doing (max 3)", "started"),
        ("Not done", None),
        ("To be done", None),
        ("Valmis", None),
    ],
)
def test_a_list_has_a_proposed_meaning(name, state):
    assert states(BOARD.format(name))["Cut"] == state
    assert [one.key for one in reading_of(BOARD.format(name)).questions] == [f"list:{name}", "list:To do"]


def test_an_answer_overrules_the_proposal():
    assert states(BOARD.format("Valmis"), answers={"list:VALMIS": "done"}) == {"Cut": "done", "Fit": None}
    assert states(BOARD.format("Done"), answers={"list:Done": "dropped"}) == {"Fit": None}
    assert "Choose from: waiting" in problems_of(BOARD.format("Done"), answers={"list:Done": "gone"})[0]


def test_an_unknown_status_is_done_if_all_its_items_are_resolved():
    text = "Summary,Issue key,Status,Resolution\nCut,K-1,Valmis,Tehty\nFit,K-2,Avoin,\nSaw,K-3,Valmis,Hylätty\n"
    assert states(text, answers={"resolution:Hylätty": "dropped"}) == {"Cut": "done", "Fit": None}
    assert noted(reading_of(text), "Statuses, to be checked", "“Avoin” (not started)")


@pytest.mark.parametrize(
    ("answer", "links"),
    [("none", [[], []]), ("SS", [[], [("Cut", "SS", 0)]]), ("reversed", [[("Fit", "FS", 0)], []])],
)
def test_a_link_type_of_jira(answer, links):
    assert [row[2] for row in rows_of(project_of(JIRA.format("Estää"), answers={"link:Estää": answer}))] == links


def test_a_link_type_in_a_cell():
    text = "ID,Name,Days,Predecessors\n1,Cut,2,\n2,Fit,1,1II+1\n"
    assert noted(reading_of(text), "Link types, to be checked", "“II” (finish to start)")
    assert rows_of(project_of(text, answers={"link:II": "SS"}))[1][2] == [("Cut", "SS", 1)]


@pytest.mark.parametrize(("header", "work", "days"), [("Status", 16, None), ("Notes", None, 16)])
def test_estimated_time_is_hours_of_work_only_in_a_tracker(header, work, days):
    reading = reading_of(f"Subject,Assignee,Estimated time,{header}\nCut,Ann,16,New\n")
    [mode] = reading.portfolio.projects[0].activities[0].modes
    assert (mode.work, mode.days) == (work, days)
    assert noted(reading, "Estimated time", "hours" if work else "days")


def test_prose_goes_to_the_notes_but_a_mistyped_link_is_an_error():
    text = "Name,Days,After\nSurvey,1,\nDesign,1,{}\nBuild,1,{}\n"
    assert project_of(text.format(1, "Client approval")).activities[2].notes == "After: Client approval"
    assert "Row 4" in problems_of(text.format("Survey", "Desing"))[0]
    assert "Row 4" in problems_of(text.format(1, "A17"))[0]


@pytest.mark.parametrize("row", ["Design,soon,1", "Design,3,9", ",3,1", "Design,3,1,2", '"Design,3,1'])
def test_a_damaged_row_is_named_and_can_be_left_out(row):
    text = f"Name,Days,After\nSurvey,2,\n{row}\nBuild,5,1\nTest,1,2;3\n"
    assert {problem[:5] for problem in problems_of(text)} == {"Row 3"}
    reading = reading_of(text, skip_damaged=True)
    assert rows_of(reading.portfolio.projects[0]) == [
        ("Survey", 2, []),
        ("Build", 5, [("Survey", "FS", 0)]),
        ("Test", 1, [("Build", "FS", 0)]),
    ]
    assert noted(reading, "Left out as damaged", "Row 3")


def test_a_question_is_no_damage():
    assert "could be 1 March" in problems_of("Name,Days,Not before\nCut,1,01/03/2027\n", skip_damaged=True)[0]


@pytest.mark.parametrize(
    ("typed", "proposed"),
    [
        ("Desingers", "Designers"),
        ("Designrs", "Designers"),
        ("Dan", "Dan Smith"),
        ("smith.dan", "Dan Smith"),
        ("Printers", "new"),
        ("Eva Ott", "new"),
        ("Eve", "new"),
        ("Crew 2", None),
        ("Welders", None),
    ],
)
def test_a_name_like_one_that_exists(typed, proposed):
    people = [Unit(name=name) for name in ("Dan Smith", "Eve Ott", "Eve Berg")]
    pools = [Pool(name="Designers", units=people), Pool(name="Painters"), Pool(name="Crew 1")]
    known = Portfolio(crewplan=VERSION, start=TODAY, calendar=Calendar(), pools=pools)
    merged = previewed(source_of(f"Name,Days,Needs\nCut,1,{typed}\nFit,1,Designers\n"), known)[1]
    assert [one.answer for one in merged.questions] == [proposed] * bool(proposed)
    assert len(merged.after.pools) == 3 + (proposed in ("new", None))


def test_a_fixed_start_is_pinned_unless_it_has_passed():
    def fixed(day):
        return project_of(mspdi(task(1, "Cut"), task(2, "Fit", 8, link(1), ConstraintType=2, ConstraintDate=day)))

    assert str(fixed("2027-03-10").activities[1].pin.first_day) == "2027-03-10"
    assert fixed("2027-01-13").activities[1].pin is None


def test_people_without_a_pool_are_not_proposed_as_activities():
    assert "needs a name and a pool" in problems_of("Name,E-mail\nAnn,ann@example.com\n")[0]
