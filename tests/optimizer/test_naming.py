"""The decoder that books by name, and the search over it, against the naive reference. Portfolios mix every rule."""

from collections import Counter

import numpy as np
import pytest

from optimizer import Search, assign, check, schedule
from optimizer.problem import DAY
from optimizer.scheduling.encoding.encoder import Options
from optimizer.scheduling.encoding.teams import BY_NAME
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import decode
from optimizer.scheduling.moves.sorting import order_by
from optimizer.scheduling.placements import new_placements
from optimizer.scheduling.schedules import to_schedule
from optimizer.scheduling.state import new_state
from projects.planning.problem import prepare
from tests.optimizer import naive_names as naive
from tests.support.mixed import EVERY_RULE, activities_of, cut_down, mixed_portfolio
from tests.support.portfolios import ALL_FEATURES
from tests.support.seeds import seeds


def score_of(plan):
    return plan.cost.days_late, plan.cost.delay


def with_fixed_crews(document):
    """The reference knows no elastic crews, and no work in one go: `test_handing_out` has its own for those."""
    document.in_one_go_hours = 0
    for mode in (mode for activity in activities_of(document) for mode in activity.modes):
        mode.fewest = None
    return document


def decoded_at_random(problem, rng):
    """Twice, so that the second starts from a used diary."""
    encoding = encode_with_room(problem, Options(prune=False, counting=BY_NAME))
    network, placements = encoding.network, new_placements(encoding.network)
    state = new_state(network)
    for _ in range(2):
        placements["mode"] = rng.integers(network.activities["first_mode"], network.activities["end_mode"])
        individual = decode(network, state, order_by(network, placements, rng.random(len(placements))), placements)
    return None if individual.cost.violations else to_schedule(encoding, state, individual, optimal=False, moves=0)


def test_the_decoder_books_what_the_naive_one_does_and_finds_the_quickest_crew():
    tally = Counter()
    for seed in seeds(150):
        problem = prepare(with_fixed_crews(mixed_portfolio(seed, EVERY_RULE - {"thrift"}))).problem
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
            assert score_of(got) == naive.score(problem, [placed[index].finish for index in range(len(placed))])
    assert tally[True, True] > 100 and not tally[True, False]
    assert tally[False, True] > 10 * tally[False, False]  # larger crews are found by trial, which misses a few


@pytest.mark.parametrize("seed", [30 + seed for seed in seeds(15)])
def test_small_problems_do_at_least_as_well_as_any_order_modes_and_crews(seed):
    problem, search = small_problem(seed), Search(work=8000, threads=1)
    best = schedule(problem, search)
    check(problem, assign(problem, best, search))
    assert naive.better_score(problem, score_of(best)) is None


def test_brute_force_does_beat_a_hasty_search():
    problems = (small_problem(seed) for seed in range(60))
    assert any(naive.better_score(one, score_of(decoded)) for one in problems if (decoded := hasty(one)))


def hasty(problem):
    return decoded_at_random(problem, np.random.default_rng(0))


def small_problem(seed):
    document = mixed_portfolio(seed, EVERY_RULE - {"thrift"}, ALL_FEATURES - {"long"}, projects=2, activities=2)
    return prepare(cut_down(with_fixed_crews(document))).problem
