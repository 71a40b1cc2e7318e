"""The decoder that books by name, and the search over it, against the naive reference. Portfolios mix every rule."""

from collections import Counter

import numpy as np
import pytest

from optimizer import Search, assign, check, schedule
from optimizer.problem import DAY
from optimizer.scheduling.decoder import new_placements
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import decode, to_schedule
from optimizer.scheduling.moves.sorting import order_by
from optimizer.scheduling.state import new_state
from projects.planning.problem import prepare
from tests.optimizer import naive_names as naive
from tests.support.mixed import EVERY_RULE, mixed_portfolio
from tests.support.portfolios import ALL_FEATURES


def decoded_at_random(problem, rng):
    """Twice, so that the second starts from a used diary."""
    encoding = encode_with_room(problem, prune=False, by_name=True)
    network, placements = encoding.network, new_placements(encoding.network)
    state = new_state(network)
    for _ in range(2):
        placements["mode"] = rng.integers(network.activities["first_mode"], network.activities["end_mode"])
        individual = decode(network, state, order_by(network, placements, rng.random(len(placements))), placements)
    return None if individual.fault else to_schedule(encoding, state, individual, optimal=False, moves=0)


def test_the_decoder_books_what_the_naive_one_does_and_finds_the_quickest_crew():
    tally = Counter()
    for seed in range(150):
        problem = prepare(mixed_portfolio(seed, EVERY_RULE - {"thrift"})).problem
        got = decoded_at_random(problem, np.random.default_rng(seed))
        if not got or max(got.ends) >= naive.DAYS:
            continue
        days, placed = naive.empty_days(problem), {}
        for index in got.order:
            (begin, finish, _, size), mode = got.timings[index], got.modes[index]
            tenures = [tenure for tenure in got.tenures if tenure.activity == index]
            crew = {tenure.unit: tenure.pool for tenure in tenures}
            if crew not in (crews := list(naive.crews(problem, index, mode, size))):
                break  # somebody left and handed over, which the naive one cannot follow
            booking = naive.run(problem, days, index, mode, size, crew, begin)
            assert booking[:2] == (begin, finish), (seed, index)
            taken = {key: days[key].free - day.free for key, day in booking.days.items() if days[key].free > day.free}
            given = {(t.unit, day): m for t in tenures for day, m in enumerate(t.minutes, t.start) if m}
            assert given == taken or size, (seed, index)  # shared work is trimmed by its odd minutes

            earliest, earliest_end = naive.bounds(problem, index, placed)
            assert begin >= earliest and finish >= earliest_end
            is_bound = any(link.crew and index in (link.before, link.after) for link in problem.precedences)
            if crew and not is_bound and earliest_end <= earliest:
                others = (
                    naive.soonest(problem, days, index, mode, size, one, earliest, 0, finish // DAY) for one in crews
                )
                is_quickest = finish <= min(other.finish for other in others if other)
                tally[len(crew) == 1 and not problem.activities[index].modes[mode].elapsed, is_quickest] += 1
            days = days.after(booking)
            placed[index] = booking
        else:
            assert got.score[:2] == naive.score(problem, [placed[index].finish for index in range(len(placed))])
    assert tally[True, True] > 100 and not tally[True, False]
    assert tally[False, True] > 10 * tally[False, False]  # larger crews are found by trial, which misses a few


@pytest.mark.parametrize("seed", range(30, 60))
def test_small_problems_do_at_least_as_well_as_any_order_modes_and_crews(seed):
    problem, search = small_problem(seed), Search(work=8000, threads=1)
    best = schedule(problem, search)
    check(problem, assign(problem, best, search))
    assert naive.better_score(problem, best.score[:2]) is None


def test_brute_force_does_beat_a_hasty_search():
    problems = (small_problem(seed) for seed in range(60))
    assert any(naive.better_score(one, decoded.score[:2]) for one in problems if (decoded := hasty(one)))


def hasty(problem):
    return decoded_at_random(problem, np.random.default_rng(0))


def small_problem(seed):
    document = mixed_portfolio(seed, EVERY_RULE - {"thrift"}, ALL_FEATURES - {"long"}, projects=2, activities=2)
    return prepare(cut_down(document)).problem


def cut_down(document):
    """To what brute force can get through: two pools of three, needs of two, and no long absence."""
    del document.pools[2:]
    for pool in document.pools:
        pool.units = [unit for unit in pool.units if unit.name[-1] != "3"][:3]
        for unit in pool.units:
            unit.absences = [one for one in unit.absences if (one.last_day - one.first_day).days < 10]
    pools = {pool.name: sum(not unit.leaves for unit in pool.units) for pool in document.pools}
    units = {unit.name: unit for pool in document.pools for unit in pool.units}
    document.duties = [duty for duty in document.duties if duty.pool in pools or duty.unit in units]
    for unit in units.values():
        unit.also_in = [name for name in unit.also_in if name in pools]
    for activity in (activity for project in document.projects for activity in project.activities):
        activity.pin = activity.pin if activity.pin and set(activity.pin.units) <= set(units) else None
        for mode in activity.modes:
            mode.needs = {name: min(count, pools[name], 2) for name, count in mode.needs.items() if name in pools}
            mode.shares = {name: share for name, share in mode.shares.items() if name in pools}
            if mode.work and not mode.needs:
                mode.hours, mode.work, mode.fewest = mode.work, None, None
    return document
