"""Causes are true of the plan, and lead with what a planner could change."""

import random

import pytest

from optimizer import PlanningError, Search
from projects.portfolio.calendars import build_calendar
from tests.support.causes import Recount
from tests.support.foreman import foremans_portfolio
from tests.support.mixed import live_a_while, mixed_portfolio, pin_as_planned
from tests.support.portfolios import away, day, find, plan_possible, portfolio, solve, task
from tests.support.seeds import seeds

WELDER = {"Welders": 1}


@pytest.mark.parametrize("seed", [*seeds(12), 299])
@pytest.mark.parametrize("make", [mixed_portfolio, foremans_portfolio])
def test_every_cause_is_true_of_the_plan(make, seed):
    document, rng = make(seed, projects=4, activities=6), random.Random(seed)
    try:
        outcome = solve(document, work=500, bend=make is foremans_portfolio)
    except PlanningError:
        assert make is foremans_portfolio  # some of its work cannot go in one go
        return
    Recount(document, outcome).check()
    for _ in range(2):
        pin_as_planned(document, outcome, rng, share=0.1)
        live_a_while(document, outcome, rng)
        try:
            outcome = plan_possible(document, outcome, Search(work=500, threads=1))
        except PlanningError:  # too few people are left
            return
        Recount(document, outcome).check()


@pytest.mark.parametrize("seed", range(10))
def test_a_days_slip_in_work_that_sets_the_finish_moves_it(seed):
    """Everything keeps its mode and its crew's days, and nothing starts sooner than it did."""
    document = mixed_portfolio(seed, {"hours", "elapsed", "dues"}, {"link types", "dates"})
    outcome, office = solve(document, work=500), build_calendar(document.calendar, document.start)
    rows = {one.id: one for project in document.projects for one in project.activities}
    for planned in outcome.activities:
        rows[planned.id].modes = [mode for mode in rows[planned.id].modes if mode.name == planned.mode]
        rows[planned.id].not_before = planned.first_day if planned.days else rows[planned.id].not_before
    for place, project in enumerate(outcome.projects):
        for planned in (outcome.activities[step] for step in project.chain):
            if planned.days and not planned.begins:
                rows[planned.id].not_before = office.date(office.end(planned.first_day))
                assert solve(document, work=300).projects[place].last_day > project.last_day
                rows[planned.id].not_before = planned.first_day


def test_long_leave_comes_first_and_a_pool_with_hours_left_is_not_full():
    pools = {"Welders": [{"name": "Ann", "absences": [away(0, 11), away(14, 25)]}, {"name": "Bo", "hours": 6}]}
    projects = {"Pump": [task("Weld", 2, {"Welders": 2})], "Gate": [task("Tack", 1, WELDER, not_before=day(25))]}
    cause = find(solve(portfolio(projects, pools)), "Weld").cause
    assert (cause.kind, cause.days_waited) == ("absence", 20)
    assert cause.text.startswith(
        "Ann is away from Mon 1 Mar to Fri 26 Mar 2027, "
        "which leaves Welders short on all 20 working days that it waits."
    )


def test_leave_in_the_midst_of_work_is_named():
    pools = {"Welders": [{"name": "Ann", "absences": [away(1, 11)]}]}
    cause = find(solve(portfolio({"Pump": [task("Weld", 2, WELDER)]}, pools)), "Weld").cause
    assert cause.pause_text == "It pauses while Ann is away from Tue 2 Mar to Fri 12 Mar 2027."


def test_work_before_a_wait_does_not_set_the_finish():
    projects = {
        "Pump": {"priority": 9, "activities": [task("Lift", 12, WELDER)]},
        "Gate": [task("Draw", 1), task("Weld", 2, WELDER, ["Draw"]), task("Pack", 1, None, ["Weld"])],
    }
    outcome = solve(portfolio(projects, {"Welders": ["Ann"]}))
    assert (outcome.projects[1].path, outcome.projects[1].chain) == ([1, 2, 3], [2, 3])
    assert find(outcome, "Weld").cause.text == (
        "Welders is short on all 11 working days that it waits, and works mainly on Pump. "
        "Welders is full on Tue 16 Mar 2027 with “Lift” (Pump)."
    )


def hours(name, length, needs, after=(), **more):
    return task(name, None, needs, after, **more) | {"modes": [{"name": "normal", "hours": length, "needs": needs}]}


def test_work_held_back_by_a_maximum_lag_names_what_its_successor_lacks():
    pools = {"Welders": ["Ann"], "Painters": [{"name": "Pat", "absences": [away(0, 3)]}]}
    work = [task("Blast", 1, WELDER), task("Prime", 1, {"Painters": 1}, [{"activity": "Blast", "max_lag": 1}])]
    cause = find(solve(portfolio({"Pump": work}, pools)), "Blast").cause
    assert (cause.kind, cause.activities) == ("max_lag", [1])
    assert cause.text.startswith("It is held back, since “Prime” must start within 1 day after it finishes.")


def test_work_in_one_go_waits_for_a_whole_day_or_a_run_of_days():
    work = [hours("Sand", 6, WELDER), hours("Coat", 3, WELDER, ["Sand"], in_one_go=True)]
    work.append(task("Pour", 2, WELDER, not_before=day(4), in_one_go=True))
    outcome = solve(portfolio({"Pump": work}, {"Welders": ["Ann"]}))
    assert [(one.cause.kind, one.cause.text) for one in outcome.activities[1:]] == [
        (
            "one_go",
            "It cannot start until “Sand” finishes. "
            "It is done in one go, and does not fit in the rest of Mon 1 Mar 2027.",
        ),
        ("one_go", "It is done in one go, and a start on Fri 5 Mar 2027 would run into a day off."),
    ]


def test_work_just_in_time_loses_no_days_to_a_pool_that_is_busy_meanwhile():
    later = {"activities": [task("Weld", 2, WELDER)], "aim": "just_in_time", "due": day(18), "buffer": 1}
    outcome = solve(portfolio({"Pump": later, "Gate": [task("Tack", 5, WELDER)]}, {"Welders": ["Ann"]}))
    assert (find(outcome, "Weld").cause.kind, outcome.projects[0].days_lost) == ("just_in_time", {})


def test_a_pool_is_full_though_it_has_a_reserve_and_overtime_that_no_date_needs():
    pools = {"Welders": [{"name": "Ann", "overtime": {"mon": 2}}, {"name": "Rex", "reserve": True}]}
    outcome = solve(portfolio({"Pump": [task("Weld", 1, WELDER)], "Gate": [task("Tack", 2, WELDER)]}, pools))
    assert find(outcome, "Tack").cause.text == (
        "Welders is full on Mon 1 Mar 2027 with “Weld” (Pump). "
        "Overtime and the reserve Rex are not called on, since its project misses no due date."
    )
