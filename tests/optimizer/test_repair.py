"""The least change, and searches that start from another's plan."""

import random
from datetime import timedelta

import pytest

from optimizer import Search, repair, schedule
from projects.planning.describe import describe
from projects.planning.problem import prepare
from projects.portfolio.document import Pin
from tests.support.mixed import activities_of, mixed_portfolio
from tests.support.portfolios import day, portfolio, solve, task
from tests.support.seeds import seeds


def repaired(document, outcome):
    prepared = prepare(document, outcome, bend_pins=True)
    return describe(prepared, repair(prepared.problem))


def changed(old, new):
    def seen(one):
        return one.mode, one.first_day, one.last_day, [(stint.unit, stint.worked) for stint in one.assignments]

    return {a.activity for a, b in zip(old.activities, new.activities, strict=True) if seen(a) != seen(b)}


@pytest.mark.parametrize("seed", seeds(20))
def test_a_plan_that_holds_is_left_as_it_is_however_poor(seed):
    document = mixed_portfolio(seed, projects=3, activities=6)
    hasty = solve(document, work=30)
    assert changed(hasty, repaired(document, hasty)) == set()


def test_a_move_has_one_answer():
    moved = 0
    for seed in range(20):
        document, rng = mixed_portfolio(seed, projects=4, activities=7), random.Random(seed)
        old = solve(document, work=500)
        activity, planned = rng.choice(list(zip(activities_of(document), old.activities, strict=True)))
        activity.pin = Pin(first_day=planned.first_day + timedelta(7))
        first, again = repaired(document, old), repaired(document, old)
        assert first == again
        moved += bool(changed(old, first))
    assert moved > 15


def test_work_in_the_way_takes_the_gap_and_nothing_else_moves():
    rows = [task(name, 2, {"Fitters": 1}) for name in "ABCDE"]
    document = portfolio(
        {"Pump": rows, "Valve": [task("Paint", 1, {"Painters": 1}, not_before=day(9))]},
        {"Fitters": ["Ann"], "Painters": ["Bo", "Cy"]},
    )
    old = solve(document)
    activities_of(document)[-1].not_before = None  # a search would now pull it forward
    activities_of(document)[0].pin = Pin(first_day=old.activities[1].first_day)
    assert changed(old, repaired(document, old)) == {"A", "B"}


def test_a_predecessor_comes_forward_for_work_that_is_moved_earlier():
    rows = [task("Cut", 1, {"Fitters": 1}, not_before=day(7)), task("Fit", 1, {"Fitters": 1}, ["Cut"])]
    document = portfolio({"Pump": rows}, {"Fitters": ["Ann"]})
    old, (cut, fit) = solve(document), activities_of(document)
    cut.not_before, fit.pin = None, Pin(first_day=day(2))
    new = repaired(document, old)
    assert (new.activities[1].first_day, new.broken_pins) == (day(2), [])


def test_a_search_is_no_worse_than_the_plan_that_it_starts_from():
    matched = beaten = 0
    for seed in range(20):
        document = mixed_portfolio(seed, projects=4, activities=7)
        problem = prepare(document).problem
        good = schedule(problem, Search(work=1000, threads=1))
        plan = [one.previous for one in prepare(document, solve(document, work=1000)).problem.activities]
        matched += schedule(problem, Search(work=1, threads=1), starts=[plan]).cost <= good.cost
        beaten += schedule(problem, Search(work=1, threads=1)).cost > good.cost
    assert matched >= 19 and beaten > 6
