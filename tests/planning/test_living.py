"""Random portfolios that mix every rule, over several re-plans. Describing a plan runs the checker on it."""

import random
from collections import Counter
from datetime import timedelta

import pytest

from optimizer import PlanningError, Search
from projects.portfolio.attendance import Attendance
from projects.portfolio.lengths import length_minutes, to_minutes
from tests.support.mixed import EVERY_RULE, activities_of, live_a_while, mixed_portfolio, pin_as_planned, units_of
from tests.support.portfolios import plan_possible, solve
from tests.support.seeds import seeds


def assert_hours_add_up(document, outcome):
    """Read from the document and the outcome alone: nobody has more than their day, and all work gets its own."""
    attendance = Attendance.between(document, document.start, max(outcome.last_day, document.start))
    free = {
        unit.name: dict(zip(attendance.dates, attendance.free(unit).tolist(), strict=True))
        for unit in units_of(document)
    }
    booked, by_id = Counter(), {activity.id: activity for activity in activities_of(document)}
    for planned in (planned for planned in outcome.activities if planned.state != "done"):
        mode, given = next(mode for mode in by_id[planned.id].modes if mode.name == planned.mode), Counter()
        for one in planned.assignments:
            for day, hours in one.hours_by_day(outcome.day_hours).items():
                booked[one.unit, day] += to_minutes(hours) * (day >= document.start)
                given[one.pool] += to_minutes(hours)
        for pool, units in mode.needs.items() if planned.state == "waiting" and not mode.elapsed else ():
            share = mode.shares.get(pool, 100) / 100
            wanted = to_minutes(mode.work) if mode.work else length_minutes(mode, document.day_hours) * units * share
            assert wanted <= given[pool] + 1e-6 < wanted + (1 if mode.work or share == 1 else units)
    assert [key for key, minutes in booked.items() if minutes and minutes > free[key[0]][key[1]]] == []


def costs(outcome):
    return outcome.weighted_days_late + sum(
        activity.days_late * next(p.priority for p in outcome.projects if p.name == activity.project)
        for activity in outcome.activities
        if activity.state == "done"
    ), outcome.weighted_delay


@pytest.mark.parametrize("seed", seeds(24))
def test_a_first_plan_keeps_every_rule(seed):
    document = mixed_portfolio(seed, projects=3, activities=7)
    outcome = solve(document, method="tuned" if seed % 6 else "published", threads=1 + seed % 2)
    assert_hours_add_up(document, outcome)


def test_a_seed_gives_the_same_plan_every_time():
    document = mixed_portfolio(29, EVERY_RULE - {"thrift"}, projects=3, activities=7)
    first, *others = (solve(document, work=600, bend=True) for _ in range(8))
    assert others == [first] * 7


@pytest.mark.parametrize("seed", seeds(24))
def test_a_published_plan_with_pins_stands_on_any_later_day(seed):
    rules = (EVERY_RULE - {"thrift"}) if seed % 2 else set()
    document, rng = mixed_portfolio(seed, rules, projects=3, activities=7), random.Random(seed)
    outcome = solve(document, work=1000)
    pin_as_planned(document, outcome, rng)
    outcome = solve(document, outcome, work=1000)
    for _ in range(3):
        document.start += timedelta(rng.choice([1, 1, 2, 3, 5, 8, 20]))
        # So little search that only repeating the published plan can pass.
        before, outcome = outcome, solve(document, outcome, bend=True, work=20, seed=2)
        assert outcome.broken_pins == []
        assert costs(outcome) <= costs(before)
        assert_hours_add_up(document, outcome)


@pytest.mark.parametrize("seed", seeds(24))
def test_overruns_illness_and_leavers_still_give_a_plan(seed):
    document, rng = mixed_portfolio(seed, EVERY_RULE if seed % 2 else set(), activities=7), random.Random(seed)
    outcome = solve(document)
    for _ in range(3):
        pin_as_planned(document, outcome, rng, 0.2)
        live_a_while(document, outcome, rng)
        try:
            outcome = plan_possible(document, outcome, Search(work=500, threads=1), steady=bool(seed % 3))
        except PlanningError:  # only where no project has the people left
            assert any(unit.leaves and "leaver" not in unit.name for unit in units_of(document))
            return
        assert not outcome.left_out or any(unit.leaves and "leaver" not in unit.name for unit in units_of(document))
        assert_hours_add_up(document, outcome)
        by_id = {activity.id: activity for activity in activities_of(document)}
        moved = {
            planned.id
            for planned in outcome.activities
            if planned.state == "waiting"
            and (pin := by_id[planned.id].pin)
            and pin.first_day not in (None, planned.first_day)
        }
        assert moved == {pin.activity_id for pin in outcome.broken_pins if pin.kind == "start"}
