"""Korotkov and Matveev's annealing, with their move and settings."""

from optimizer.assignment.exchange import Terms, best_exchange, carry_out, first_after, move_visits
from optimizer.assignment.roster import Roster
from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, allowance, below

ITERATIONS = 1000
FIRST_TEMPERATURE = 1000.0
COOLING = 0.9


@kernel
def pass_activities(roster: Roster, weights: Terms, stream: Stream) -> None:
    """A move passes one activity from one unit to another that is free throughout."""
    for iteration in range(ITERATIONS):
        index = below(stream, len(roster.posts))
        post, taker, takers = roster.posts[index], -1, 0
        for unit in range(len(roster.counts)):
            if roster.able[post.pool, unit] and _is_free(roster, unit, post.first, post.end):
                takers += 1
                taker = taker if below(stream, takers) else unit
        if takers:
            exchange, cost = best_exchange(roster, roster.owners[index] + 0, taker, post.first + 0, 1, weights)
            if cost <= allowance(stream, FIRST_TEMPERATURE * COOLING**iteration):
                move_visits(roster, exchange, 1)
                carry_out(roster, exchange)


@inline
def _is_free(roster: Roster, unit: int, first: int, end: int) -> bool:
    place = first_after(roster, unit, first)
    return bool(place == roster.counts[unit] or roster.posts[roster.lists[unit, place]].first >= end)
