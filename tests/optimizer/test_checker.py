"""Each way to break a good solution must be caught."""

from dataclasses import replace

import pytest

from optimizer import InvalidSolution, Schedule, Solution, check
from optimizer.cost import cost_of
from optimizer.problem import DAY, UnitRef
from optimizer.solution import Assignment, Seat, Timing
from projects.planning.problem import prepare
from projects.portfolio.document import Absence, Duty, Pin, Progress
from tests.support.portfolios import day, portfolio, task

ANN, BO = UnitRef(0, 0), UnitRef(0, 1)
SCHEDULE = Schedule([0, 0, 0], [0, 2, 0], [2, 4, 1], [[], [], []], [0, 1, 2], 0, cost_of(last_finish=4))
ASSIGNMENTS = [Assignment(0, ANN, 0, 2), Assignment(1, ANN, 2, 4), Assignment(2, BO, 0, 1)]


@pytest.fixture
def document():
    rows = [task("Cut", 2, {"Fitters": 1}), task("Weld", 2, {"Fitters": 1}, ["Cut"]), task("Oil", 1, {"Fitters": 1})]
    rows[0]["modes"].append({"name": "dear", "days": 2, "needs": {"Fitters": 1}, "spends": {"Cash": 2}})
    document = portfolio({"Pump": {"budgets": {"Cash": 1}, "activities": rows}}, {"Fitters": ["Ann", "Bo"]})
    check(prepare(document).problem, Solution(SCHEDULE, ASSIGNMENTS))
    return document


@pytest.mark.parametrize(
    ("changes", "assignments", "fault"),
    [
        ({"starts": [0, 1, 0], "ends": [2, 3, 1]}, ASSIGNMENTS, "breaks its link"),
        ({"ends": [2, 5, 1]}, ASSIGNMENTS, "does not last"),
        ({"modes": [1, 0, 0]}, ASSIGNMENTS, "overspent"),
        ({"modes": [2, 0, 0]}, ASSIGNMENTS, "no such mode"),
        ({"tpd": 1}, ASSIGNMENTS, "the delay is 0"),
        ({"starts": [0, 2, -1], "ends": [2, 4, 0]}, ASSIGNMENTS, "in the past"),
        ({}, ASSIGNMENTS[:2], "does not have 1 of Fitters"),
        ({}, [*ASSIGNMENTS[:2], Assignment(2, ANN, 0, 1)], "double-booked"),
        (
            {"ends": [2, 5, 1], "pauses": [[], [3], []], "tpd": 1},
            [*ASSIGNMENTS[::2], Assignment(1, ANN, 2, 3), Assignment(1, ANN, 4, 5)],
            "pauses on day 3",
        ),
    ],
)
def test_a_broken_solution_is_caught(document, changes, assignments, fault):
    with pytest.raises(InvalidSolution, match=fault):
        check(prepare(document).problem, Solution(replace(SCHEDULE, **changes), assignments))


@pytest.mark.parametrize(
    ("part", "field", "value", "fault"),
    [
        ("activity", "not_before", day(1), "not before"),
        ("activity", "pin", Pin(first_day=day(1)), "pinned day"),
        ("activity", "pin", Pin(mode="dear"), "pinned mode"),
        ("activity", "pin", Pin(units=["Bo"]), "without Bo"),
        ("activity", "progress", Progress(state="started", first_day=day(0), mode="dear"), "another mode"),
        ("activity", "progress", Progress(state="started", first_day=day(0), units=["Bo"]), "loses Bo"),
        ("activity", "progress", Progress(state="done", first_day=day(-7), last_day=day(-6)), "has changed"),
        ("project", "release", day(1), "before its release"),
        ("unit", "absences", [Absence(first_day=day(1), last_day=day(1))], "while away"),
        ("unit", "week", ["mon", "tue", "wed"], "while away"),
        ("unit", "leaves", day(2), "while away"),
    ],
)
def test_a_solution_that_ignores_the_portfolio_is_caught(document, part, field, value, fault):
    parts = {
        "project": document.projects[0],
        "activity": document.projects[0].activities[0],
        "unit": document.pools[0].units[0],
    }
    setattr(parts[part], field, value)
    with pytest.raises(InvalidSolution, match=fault):
        check(prepare(document).problem, Solution(SCHEDULE, ASSIGNMENTS))


def in_hours(*, crew=None, one_crew=False):
    """Ann draws for 12 hours and then checks for 2, while Bo gives half of two days to a call."""
    rows = [
        {"name": "Draw", "modes": [{"name": "n", "hours": 12, "needs": {"Staff": 1}}], "one_crew": one_crew},
        {"name": "Check", "modes": [{"name": "n", "hours": 2, "needs": {"Staff": 1}}]},
        {"name": "Call", "modes": [{"name": "n", "days": 2, "needs": {"Staff": 1}, "shares": {"Staff": 50}}]},
    ]
    rows[1]["after"] = [{"activity": "Draw", "crew": crew}]
    return portfolio({"Site": rows}, {"Staff": ["Ann", "Bo"], "Drivers": ["Cy"]})


def solution_in_hours(*seats, check_at=240):
    timings = [
        Timing(0, DAY + 240, [480, 240], 0),
        Timing(DAY + check_at, DAY + check_at + 120, [120], 0),
        Timing(0, DAY + 480, [480, 480], 0),
    ]
    schedule = Schedule(
        [0] * 3, [0, 1, 0], [2] * 3, [[], [], []], [0, 1, 2], 0, cost_of(last_finish=2), timings=timings
    )
    assignments = [Assignment(index, unit, start, start + len(minutes)) for index, unit, start, minutes in seats]
    return Solution(schedule, assignments, [Seat(0, minutes) for *_, minutes in seats])


DRAW, CHECK, CALL = (0, ANN, 0, [480, 240]), (1, ANN, 1, [120]), (2, BO, 0, [240, 240])


@pytest.mark.parametrize(
    ("options", "solution", "fault"),
    [
        ({}, solution_in_hours(DRAW, CHECK, CALL, check_at=200), "breaks its link"),
        ({}, solution_in_hours(DRAW, CHECK, CALL, check_at=400), "runs longer than the day of Ann"),
        ({}, solution_in_hours(DRAW, CHECK, (2, ANN, 0, [240, 240])), "Ann is double-booked"),
        ({}, solution_in_hours(DRAW, CHECK, (2, BO, 0, [480, 240])), "more or less than its share"),
        ({}, solution_in_hours(DRAW, (1, ANN, 1, [60]), CALL), "more or less than its share"),
        ({}, solution_in_hours(DRAW, (1, UnitRef(1, 0), 1, [120]), CALL), "has Cy as one of Staff"),
        ({"crew": "different"}, solution_in_hours(DRAW, CHECK, CALL), "must have different people"),
        ({"crew": "same"}, solution_in_hours(DRAW, (1, BO, 1, [120]), CALL), "must have the same people"),
        ({"one_crew": True}, solution_in_hours((0, ANN, 0, [480]), (0, BO, 1, [240]), CHECK, CALL), "keep one crew"),
    ],
)
def test_a_broken_solution_in_hours_is_caught(options, solution, fault):
    check(prepare(in_hours()).problem, solution_in_hours(DRAW, CHECK, CALL))
    with pytest.raises(InvalidSolution, match=fault):
        check(prepare(in_hours(**options)).problem, solution)


def test_hours_that_a_duty_takes_cannot_be_booked():
    document = in_hours()
    document.duties = [Duty(name="Desk", unit="Bo", hours=5)]
    with pytest.raises(InvalidSolution, match="Bo is double-booked"):
        check(prepare(document).problem, solution_in_hours(DRAW, CHECK, CALL))
