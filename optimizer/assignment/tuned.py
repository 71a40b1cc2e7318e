"""Anneals a roster in three phases: back to the published names, towards even loads, and towards fewer projects each.

In a busy pool nobody is free for the whole of another activity, so whole stretches change hands.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.assignment.exchange import Terms, best_exchange, carry_out, measure, move_visits
from optimizer.assignment.roster import Roster, is_renamed
from optimizer.balance import imbalance_floor
from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, allowance, below


class Phase(NamedTuple):
    weights: Terms
    temperatures: tuple[float, float]
    effort: float  # its part of the moves


# A changed name costs as much as two units being seven days either side of their shares. Visits only break ties.
WEIGHTS = Terms(names=100.0, imbalance=1.0, visits=0.0)
RESTORING = Phase(Terms(names=1.0, imbalance=0.0, visits=0.0), (0.4, 0.05), 1.0)
EVENING = Phase(WEIGHTS, (6.0, 0.25), 1.0)
GATHERING = Phase(Terms(names=1e8, imbalance=1e6, visits=1.0), (0.5, 0.1), 0.3)
ROUNDS = 40
MOST_STRETCHES = 8


def improve(roster: Roster, stream: Stream, moves: int) -> None:
    is_whole = (roster.posts["load"] % 1 == 0).all()
    floor = imbalance_floor(-roster.surplus % 1) if is_whole else 0
    changing: list[NDArray[Any]] = [roster.owners, roster.lists, roster.reaches, roster.counts]
    changing += [roster.surplus, roster.visits]
    best, kept = measure(roster), [array.copy() for array in changing]
    is_gathered = roster.visits.shape[1] == 1 and roster.visits.sum() == len(roster.posts)
    for phase in (RESTORING, EVENING, GATHERING):
        for temperature in np.geomspace(*phase.temperatures, ROUNDS).tolist():
            is_even = best.imbalance <= floor + 1e-6
            if is_gathered if phase is GATHERING else not best.names and (phase is RESTORING or is_even):
                break
            anneal_roster(roster, phase.weights, temperature, stream, int(moves * phase.effort) // ROUNDS)
            now = measure(roster)
            change = float(np.dot(np.subtract(now, best), WEIGHTS))
            if change < -1e-6 or (change < 1e-6 and now.names <= best.names and now.visits < best.visits):
                best, kept = now, [array.copy() for array in changing]
        for array, copy in zip(changing, kept, strict=True):
            array[:] = copy


@kernel
def anneal_roster(roster: Roster, weights: Terms, temperature: float, stream: Stream, moves: int) -> None:
    for _ in range(moves):
        one, other, day = _pick(roster, weights, stream)
        if one == other:
            continue
        stretches = 1 + below(stream, MOST_STRETCHES) if weights.imbalance else 1
        exchange, cost = best_exchange(roster, one, other, day, stretches, weights)
        allowed = allowance(stream, temperature)
        if cost <= allowed:
            if cost + weights.visits * move_visits(roster, exchange, 1) <= allowed:
                carry_out(roster, exchange)
            else:
                move_visits(roster, exchange, -1)


@inline
def _pick(roster: Roster, weights: Terms, stream: Stream) -> tuple[int, int, int]:
    """Two units and a day: where a name has changed, or else one over its share and one under it."""
    for _ in range(0 if not len(roster.published) else 1 if weights.imbalance else 16):
        index = below(stream, len(roster.posts))
        post, owner = roster.posts[index], roster.owners[index] + 0
        if is_renamed(roster, post, owner):
            return (
                owner,
                roster.published[post.first_published + below(stream, post.end_published - post.first_published)] + 0,
                post.first + 0,
            )
    one = _pick_unit(roster, stream, 0 if weights.visits else 1, -1)
    if not roster.counts[one]:
        return one, one, 0
    post = roster.posts[roster.lists[one, below(stream, roster.counts[one])]]
    return one, _pick_unit(roster, stream, 0 if weights.visits else -1, post.pool), post.first + 0


@inline
def _pick_unit(roster: Roster, stream: Stream, sign: int, pool: int) -> int:
    """Of a few random units, in the pool if one is given, the one that is furthest over (1) or under (-1) its share."""
    unit, rivals = -1, 1 + below(stream, 4)
    for _ in range(24):
        rival = below(stream, len(roster.counts))
        if pool < 0 or roster.able[pool, rival]:
            unit = rival if unit < 0 or sign * (roster.surplus[rival] - roster.surplus[unit]) > 0 else unit
            rivals -= 1
            if not rivals:
                break
    return max(unit, 0)
