"""The compiled parts against the naive reference."""

import numpy as np
import pytest

from optimizer import Search, assign, check, schedule
from optimizer.randomness import new_stream
from optimizer.scheduling.encoding.encoder import Options
from optimizer.scheduling.encoding.teams import choose_counting
from optimizer.scheduling.evolution.crossover import Parent, cross
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import decode
from optimizer.scheduling.moves.sorting import order_by
from optimizer.scheduling.placements import new_placements
from optimizer.scheduling.schedules import from_schedule, to_schedule
from optimizer.scheduling.state import new_state
from projects.planning.problem import prepare
from tests.optimizer import naive
from tests.support.portfolios import ALL_FEATURES, random_portfolio, solve
from tests.support.seeds import seeds

COUNTED = frozenset({"link types", "dates", "budgets", "long"})


def score_of(plan):
    return plan.cost.days_late, plan.cost.delay, plan.cost.last_finish


def counted_problem(seed, features=COUNTED, **sizes):
    """With no link that would let a successor go first, so heads are counted."""
    document = random_portfolio(seed, features, **sizes)
    for link in (link for project in document.projects for activity in project.activities for link in activity.after):
        link.type, link.lag = "FS" if link.type == "SF" else link.type, abs(link.lag)
    problem = prepare(document).problem
    assert choose_counting(problem, 10_000).is_plain
    return problem


@pytest.mark.parametrize("features", [set(), COUNTED], ids=len)
def test_the_decoder_places_each_activity_where_the_naive_one_does(features):
    for seed in seeds(30):
        problem = counted_problem(seed, features)
        encoding, rng = encode_with_room(problem, Options(prune=False)), np.random.default_rng(seed)
        network, placements = encoding.network, new_placements(encoding.network)
        state = new_state(network)
        for _ in range(2):  # the second round starts from a used profile
            placements["mode"] = rng.integers(network.activities["first_mode"], network.activities["end_mode"])
            individual = decode(network, state, order_by(network, placements, rng.random(len(placements))), placements)
            got = to_schedule(encoding, state, individual, optimal=False, moves=0)
            assert list(zip(got.starts, got.ends, strict=True)) == naive.decode(problem, got.order, got.modes)
            assert score_of(got) == naive.score(problem, got.ends)


def test_a_child_has_its_fathers_stretch_in_its_mothers_schedule_and_keeps_links_and_budgets():
    mended = 0
    for seed in seeds(20):
        problem = prepare(random_portfolio(seed, ALL_FEATURES - {"long"}, activities=12)).problem
        encoding, rng = encode_with_room(problem, Options(prune=False)), np.random.default_rng(seed)
        network, size = encoding.network, len(encoding.sources)
        state = new_state(network)
        searches = [Search(work=300, threads=1, seed=number) for number in (1, 2)]
        mother, father = (from_schedule(encoding, state, schedule(problem, search)) for search in searches)
        parents = [Parent(one.order, one.placements) for one in (mother, father)]
        for first, end in np.sort(rng.integers(0, size + 1, (10, 2))).tolist():
            cross(network, state, *parents, first, end, new_stream(rng))
            order, placements = state.order.tolist(), state.placements.copy()
            modes = placements["mode"].copy()
            assert order[first:end] == father.order[first:end].tolist()
            for part in (slice(first), slice(end, size)):
                assert order[part] == [index for index in mother.order.tolist() if index in father.order[part]]
            assert ((modes == mother.placements["mode"]) | (modes == father.placements["mode"])).all()

            child = to_schedule(encoding, state, decode(network, state, order, placements), optimal=False, moves=0)
            if not child.cost.violations:  # a successor that went first may have left its predecessor no time
                check(problem, assign(problem, child, searches[0]))
            unmended = np.where(
                np.isin(range(size), order[first:end]), father.placements["mode"], mother.placements["mode"]
            )
            placements["mode"] = unmended
            decode(network, state, order, placements)
            is_affordable = (state.spent <= network.budgets).all()
            assert is_affordable == (modes == unmended).all()
            mended += not is_affordable
    assert mended > 2


@pytest.mark.parametrize("seed", seeds(20))
def test_small_problems_get_the_best_score_of_any_order_and_modes(seed):
    problem = counted_problem(seed, COUNTED - {"long"}, projects=2, activities=3 if seed % 4 == 1 else 2)
    assert score_of(schedule(problem, Search(work=8000, threads=1))) == naive.best_score(problem)


def test_a_schedule_called_optimal_cannot_be_beaten():
    verdicts = set()
    for seed in range(100, 160):
        problem = counted_problem(seed, COUNTED - {"long"}, projects=2, activities=2)
        hasty = schedule(problem, Search(work=1, threads=1))
        verdicts.add(hasty.optimal)
        assert not hasty.optimal or score_of(hasty) == naive.best_score(problem)
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", seeds(20))
def test_small_pools_get_the_best_staffing(seed):
    document = random_portfolio(seed, set(), projects=2, activities=3)
    del document.pools[1:]
    for mode in (mode for project in document.projects for activity in project.activities for mode in activity.modes):
        mode.needs = {pool: units for pool, units in mode.needs.items() if pool == "Pool 0"}
    problem, outcome = prepare(document).problem, solve(document)
    imbalance = naive.least_imbalance(problem, schedule(problem, Search(work=3000, threads=1)))
    assert (outcome.handovers, outcome.imbalance) == (0, pytest.approx(imbalance, abs=0.011))
