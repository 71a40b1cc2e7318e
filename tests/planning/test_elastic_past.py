"""What is assumed of an elastic crew's past days: each member's own hours."""

import pytest

from projects.planning.assumed import write_assumed
from projects.planning.problem import prepare
from projects.planning.worked import worked
from projects.portfolio.document import Absence, Progress
from tests.support.portfolios import day, portfolio, solve


@pytest.fixture
def week_later():
    """Oda and Pim were booked for 160 hours from Monday, and Pim was ill on three of the first five days."""
    mode = {"name": "normal", "work": 160, "fewest": 1, "needs": {"Fitters": 2}}
    document = portfolio({"App": [{"name": "Build", "modes": [mode]}]}, {"Fitters": ["Oda", "Pim"]})
    published = solve(document, work=300)
    document.start = day(7)
    document.pools[0].units[1].absences = [Absence(first_day=day(1), last_day=day(3))]
    return document, published


def past(document, published):
    prepared = prepare(document, published)
    hours = {one.unit: sum(one.hours_by_day(8).values()) for one in worked(prepared.status)[0]}
    return hours, prepared.problem.activities[0].actual.remaining_work / 60


def test_one_who_is_ill_stops_nobody_else(week_later):
    assert past(*week_later) == ({"Oda": 40, "Pim": 16}, 104)
    (note,) = prepare(*week_later).status.assumptions
    assert note.text == "Started on Mon 1 Mar 2027, with 104 h of work left, as Pim was away on Tue 2 Mar 2027."


def test_a_report_counts_down_by_the_hours_of_those_who_were_there(week_later):
    document, published = week_later
    report = Progress(state="started", first_day=day(0), remaining_hours=101, as_of=day(2), units=["Oda", "Pim"])
    document.projects[0].activities[0].progress = report
    assert past(document, published) == ({"Oda": 40, "Pim": 16}, 101 - 3 * 8 - 8)


def test_it_outlives_the_plan_and_a_second_plan(week_later):
    document, published = week_later
    second = solve(document, published, work=300)
    assert past(document, second)[1] == 104
    write_assumed(document, published, day(7), {document.projects[0].activities[0].id})
    assert past(document, None) == ({"Oda": 40, "Pim": 16}, 104)
