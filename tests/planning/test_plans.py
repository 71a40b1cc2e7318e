"""Random portfolios through both stages. `solve` runs the checker; these tests look again, in real dates."""

import random
from collections import Counter
from datetime import timedelta

import pytest

from optimizer.scheduling.objective.prices import PRICES
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import WEEKDAYS, Absence, Pin, Progress
from tests.support.causes import Recount
from tests.support.mixed import activities_of
from tests.support.portfolios import MONDAY, day, random_portfolio, solve
from tests.support.seeds import seeds


def is_at_work(unit, when):
    is_employed = (unit.joins or when) <= when <= (unit.leaves or when)
    is_absent = any(absence.first_day <= when <= absence.last_day for absence in unit.absences)
    return is_employed and not is_absent and WEEKDAYS[when.weekday()] in (unit.week or WEEKDAYS)


def assert_nobody_is_misbooked(document, outcome):
    calendar = build_calendar(document.calendar, document.start)
    units = {unit.name: unit for pool in document.pools for unit in pool.units}
    booked = Counter()
    for activity, planned in zip(activities_of(document), outcome.activities, strict=True):
        crew = Counter()
        for assignment in planned.assignments if planned.state != "done" else ():
            first = max(assignment.first_day, document.start)
            span = [first + timedelta(offset) for offset in range((assignment.last_day - first).days + 1)]
            days = [when for when in span if calendar.is_working(when) and is_at_work(units[assignment.unit], when)]
            assert days == [when for when in assignment.worked if when >= document.start]
            booked.update((assignment.unit, when) for when in days)
            crew.update(days)
        mode = next(mode for mode in activity.modes if mode.name == planned.mode)
        assert set(crew.values()) <= {sum(mode.needs.values())}
        assert not crew.keys() & set(planned.pauses)
        if planned.state == "waiting":
            assert planned.first_day >= document.start
            assert len(crew) == mode.days * bool(mode.needs)
    assert set(booked.values()) <= {1}


@pytest.mark.parametrize("seed", seeds(24))
def test_a_first_plan_keeps_every_rule(seed):
    document = random_portfolio(seed, projects=4, activities=7)
    outcome = solve(document, method="tuned" if seed % 6 else "published", threads=1 + seed % 2)
    assert_nobody_is_misbooked(document, outcome)
    Recount(document, outcome).check()
    assert "steady" not in {activity.cause.kind for activity in outcome.activities}


@pytest.mark.parametrize("seed", seeds(12))
def test_pins_taken_from_a_plan_hold_in_the_next(seed):
    document, rng = random_portfolio(seed, {"link types", "dates", "budgets"}), random.Random(seed)
    pinned = {}
    for activity, planned in zip(activities_of(document), solve(document).activities, strict=True):
        if planned.days and rng.random() < 0.3:
            units = [one.unit for one in planned.assignments[:1] if rng.random() < 0.5]
            activity.pin = pinned[activity.id] = Pin(
                first_day=planned.first_day, mode=rng.choice([None, planned.mode]), units=units
            )
    outcome = solve(document, seed=2, work=5000)
    assert_nobody_is_misbooked(document, outcome)
    Recount(document, outcome).check()
    for planned in outcome.activities:
        if pin := pinned.get(planned.id):
            assert (planned.first_day, planned.mode) == (pin.first_day, pin.mode or planned.mode)
            assert set(pin.units) <= {one.unit for one in planned.assignments}


@pytest.mark.parametrize("seed", seeds(12))
def test_re_plans_after_reports_and_new_leave_keep_every_rule(seed):
    document, rng = random_portfolio(seed, projects=3, activities=7), random.Random(seed)
    outcome = solve(document)
    for _ in range(3):
        document.start += timedelta(rng.randint(1, 6))
        first = (document.start - MONDAY).days + rng.randint(0, 4)
        rng.choice(document.pools[0].units).absences.append(Absence(first_day=day(first), last_day=day(first + 2)))
        for activity, planned in zip(activities_of(document), outcome.activities, strict=True):
            if planned.state != "done" and planned.first_day < document.start and rng.random() < 0.4:
                known = {"first_day": planned.first_day, "as_of": document.start, "mode": planned.mode}
                reports = [
                    Progress(state="started", remaining_days=rng.randint(1, 5), **known),
                    Progress(state="done", last_day=document.start - timedelta(1), **known),
                ]
                activity.progress = rng.choice(reports)
        before, outcome = outcome, solve(document, outcome, steady=bool(seed % 3))
        assert_nobody_is_misbooked(document, outcome)
        Recount(document, outcome).check()
        for old, new in zip(before.activities, outcome.activities, strict=True):
            if old.state != "waiting":
                assert (new.first_day, new.mode) == (old.first_day, old.mode)
            if old.state == "done":
                assert (new.last_day, new.assignments) == (old.last_day, old.assignments)


@pytest.mark.parametrize("seed", seeds(12))
def test_a_steady_re_plan_of_unchanged_data_changes_nothing_without_a_gain(seed):
    def dates(outcome):
        return [(one.mode, one.first_day, one.last_day, one.pauses) for one in outcome.activities]

    def cost(outcome):
        return outcome.weighted_days_late, outcome.weighted_delay + outcome.handovers * PRICES.handover

    def names(outcome):
        return [one.assignments for one in outcome.activities]

    document = random_portfolio(seed, projects=4, activities=7)
    old = solve(document, work=200)
    new = solve(document, old, seed=2)
    if dates(new) != dates(old):
        assert cost(new) < cost(old)
    elif names(new) != names(old):
        assert (new.handovers, new.imbalance) < (old.handovers, old.imbalance)
