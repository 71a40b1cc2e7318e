"""Random portfolios with shares, spans, elastic crews and overtime, planned and then planned again."""

import random
from collections import Counter
from decimal import Decimal

import numpy as np
import pytest

from optimizer import Search
from projects.planning.money.as_planned import money_as_planned
from projects.planning.money.catching_up import caught_up
from projects.planning.money.lines import LINE, Keys, lines_of
from projects.portfolio.rates import Rates, from_cents, line_cents
from tests.support.foreman import foremans_portfolio
from tests.support.mixed import activities_of, live_a_while, units_of
from tests.support.portfolios import plan_possible

SEARCH = Search(work=200, threads=1)


def with_money(document, dice):
    def amount():
        return Decimal(dice.randrange(1, 20000)) / 100

    for pool in document.pools:
        pool.rate, pool.bill_rate = amount(), amount()
    for unit in units_of(document):
        unit.rate, unit.overtime_rate = (dice.choice([None, amount()]) for _ in range(2))
    for project in document.projects:
        project.bill_rates = {pool.name: amount() for pool in document.pools if dice.random() < 0.3}
    for mode in (mode for activity in activities_of(document) for mode in activity.modes):
        mode.cost = amount()
    return document


def recounted(document, outcome):
    rates, cost, income = Rates(document), Counter(), Counter()
    modes = {mode.id: mode for activity in activities_of(document) for mode in activity.modes}
    for work in outcome.activities:
        cost[work.project] += modes[work.mode_id].cost
        for one in work.assignments:
            for day, hours in one.hours_by_day(outcome.day_hours).items():
                cents = line_cents(hours, rates.rate(one.unit), one.overtime.get(day, 0), rates.overtime_rate(one.unit))
                cost[work.project] += from_cents(cents)
                income[work.project] += from_cents(line_cents(hours, rates.bill_rate(one.unit, work.project, one.pool)))
    return {name: (cost[name], income[name]) for name in cost}


@pytest.mark.parametrize("seed", range(15))
def test_the_figures_are_those_of_a_recount_and_time_alone_changes_no_line(seed):
    dice, outcome = random.Random(seed), None
    document = with_money(foremans_portfolio(seed, {"elastic", "spans", "overtime", "aims"}), dice)
    for _ in range(2):
        outcome = plan_possible(document, outcome, SEARCH, with_odds=True)
        money = money_as_planned(document, outcome)
        assert {one.name: (one.cost, one.income or 0) for one in money.projects} == recounted(document, outcome)
        assert all(one.margin_p80 <= one.margin_p50 for one in money.projects if one.margin is not None)
        live_a_while(document, outcome, dice)
        for unit in units_of(document):
            unit.leaves = None  # or some work may have nobody left
    lines = lines_of(document, outcome, Keys(document))
    reports = {key: one.report for key, one in lines.estimates.items()}
    assert np.array_equal(caught_up(lines, np.empty(0, LINE), reports, document.start).hours, lines.hours)
