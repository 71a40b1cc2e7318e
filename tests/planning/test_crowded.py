"""Portfolios of whole days that are large enough for a head start, in which everyone takes leave."""

import random

import pytest

from optimizer.scheduling.construction.relaxation import Relaxation
from projects.portfolio.document import Absence
from tests.support.portfolios import away, day, portfolio, solve, task


def crowded_portfolio(seed):
    rng = random.Random(seed)

    def person(name):
        return {"name": name, "absences": [away(first, first + 3) for first in rng.sample(range(0, 240, 4), 4)]}

    def step(number):
        after = [f"Step {rng.randrange(number)}"] if number else []
        return task(f"Step {number}", rng.randint(2, 9), {rng.choice(list(pools)): rng.randint(1, 4)}, after)

    pools = {pool: [person(f"{pool} {number}") for number in range(8)] for pool in ("Fitter", "Welder")}
    return portfolio({f"Project {n}": [step(number) for number in range(26)] for n in range(4)}, pools)


@pytest.mark.parametrize("seed", range(12))
def test_a_published_plan_with_pauses_and_handovers_is_repeated(seed):
    document = crowded_portfolio(seed)
    published = solve(document)
    # So little search that only repeating the published plan can pass.
    assert solve(document, published, work=20, seed=2).weighted_delay <= published.weighted_delay


def test_a_relaxation_keeps_work_off_the_days_when_a_pool_is_away(monkeypatch):
    document, rough_plans, named = crowded_portfolio(0), [], Relaxation._in_detail
    for unit in document.pools[0].units:
        unit.absences = [Absence(first_day=day(0), last_day=day(13))]

    def noting(self, rough, placements):
        rough_plans.append((self._plain, rough))
        return named(self, rough, placements)

    monkeypatch.setattr(Relaxation, "_in_detail", noting)
    solve(document)
    [(encoding, plan)] = rough_plans
    activities = [encoding.problem.activities[index] for index in encoding.sources]
    starts = [start for start, one in zip(plan.placements["start"], activities, strict=True) if 0 in one.modes[0].needs]
    assert min(starts) == 10
