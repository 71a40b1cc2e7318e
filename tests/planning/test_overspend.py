"""A project that has begun is not left out for its budgets."""

import random
from itertools import product

import pytest

from optimizer import Search
from tests.support.portfolios import day, find, plan_possible, portfolio

DONE = {"state": "done", "first_day": day(-3), "last_day": day(-3)}


def job(name, *spends, **more):
    modes = [{"name": f"mode {days}", "days": days, "spends": one} for days, one in enumerate(spends, 1)]
    return {"name": name, "modes": modes, **more}


def plan(budgets, *activities):
    document = portfolio({"Pump": {"budgets": budgets, "activities": list(activities)}})
    return plan_possible(document, None, Search(work=200, threads=1))


def test_it_goes_on_in_its_cheapest_modes():
    outcome = plan({"Cash": 100}, job("Cut", {"Cash": 81}, progress=DONE), job("Weld", {"Cash": 50}, {"Cash": 20}))
    assert ([one.over for _, one in outcome.overspent], outcome.left_out) == ([1], [])
    assert find(outcome, "Weld").mode == "mode 2"


@pytest.mark.parametrize("seed", range(8))
def test_budgets_that_trade_are_overspent_by_the_least_share(seed):
    rng = random.Random(seed)
    limits = {"Cash": rng.randint(12, 30), "Steel": rng.randint(12, 30)}
    work = [[{name: rng.randint(0, 12) for name in limits} for _ in range(3)] for _ in range(5)]
    rows = (job(f"Step {number}", *modes) for number, modes in enumerate(work))
    outcome = plan(limits, job("Cut", {}, progress=DONE), *rows)
    least = min(
        sum(max(sum(mode[name] for mode in modes) - limit, 0) / limit for name, limit in limits.items())
        for modes in product(*work)
    )
    assert sum(float(one.over / one.limit) for _, one in outcome.overspent) == pytest.approx(least)
