"""Stage 2's one kind of change: two units exchange all that they do between two days on which neither is in mid-work.

Each must have the other's skills and hours for it, so that the work goes on exactly as stage 1 planned it.
"""

from typing import NamedTuple

import numpy as np

from optimizer.assignment.roster import Roster, find_reaches, is_renamed
from optimizer.jit import inline, kernel


class Exchange(NamedTuple):
    """Two units, with a range in the list of each."""

    one: int
    first: int
    end: int
    other: int
    others_first: int
    others_end: int


class Terms(NamedTuple):
    """The parts of stage 2's cost, a change in them, or their weights."""

    names: float  # changed from the published plan
    imbalance: float
    visits: float  # pairs of a unit and a project that it works on


@inline
def best_exchange(
    roster: Roster, one: int, other: int, day: int, stretches: int, weights: Terms
) -> tuple[Exchange, float]:
    """Of the next few stretches of work that hangs together, from this day's on, as many as do most good.

    With it comes what it costs in names and imbalance, which is infinite if there is none.
    """
    first, others_first = _stretch_start(roster, one, other, day)
    best, least = Exchange(one, first, first, other, others_first, others_first), np.inf
    end, others_end, passed, names, reach = first, others_first, 0.0, 0, -1
    while True:
        mine, theirs = _first_day(roster, one, end), _first_day(roster, other, others_end)
        if 0 <= reach <= min(mine, theirs):
            cost = weights.names * names
            cost += weights.imbalance * 2 * passed * (passed + roster.surplus[other] - roster.surplus[one])
            growth = others_end - others_first - end + first
            fits = max(roster.counts[one] + growth, roster.counts[other] - growth) <= roster.lists.shape[1]
            if cost < least - 1e-9 and fits:
                best, least = Exchange(one, first, end, other, others_first, others_end), cost
            stretches -= 1
        if not stretches or min(mine, theirs) == 1 << 30:
            return best, least
        giver, taker, place = (one, other, end) if mine <= theirs else (other, one, others_end)
        post = roster.posts[roster.lists[giver, place]]
        if not can_pass(roster, post, giver, taker):
            return best, least
        names += int(is_renamed(roster, post, taker)) - int(is_renamed(roster, post, giver))
        passed, reach = passed + (post.load if giver == one else -post.load), max(reach, post.end)
        end, others_end = end + (giver == one), others_end + (giver != one)


@inline
def can_pass(roster: Roster, post: np.record, giver: int, taker: int) -> bool:
    if post.is_locked or not roster.able[post.pool, taker]:
        return False
    if post.is_thrifty and roster.rates[giver] != roster.rates[taker]:
        return False
    for day in range(post.first, min(post.end, roster.kinds.shape[1])):
        if roster.kinds[giver, day] != roster.kinds[taker, day]:
            return False
    return True


@inline
def _first_day(roster: Roster, unit: int, place: int) -> int:
    return int(roster.posts[roster.lists[unit, place]].first + 0) if place < roster.counts[unit] else 1 << 30


@inline
def _stretch_start(roster: Roster, one: int, other: int, day: int) -> tuple[int, int]:
    while True:
        mine, theirs = first_after(roster, one, day), first_after(roster, other, day)
        earliest = min(_first_day(roster, one, mine), _first_day(roster, other, theirs))
        if earliest >= day:
            return mine, theirs
        day = earliest


@inline
def first_after(roster: Roster, unit: int, day: int) -> int:
    """The place of a unit's first post that goes on past the start of a day."""
    low, high = 0, roster.counts[unit] + 0
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if roster.reaches[unit, middle] > day else (middle + 1, high)
    return low


@inline
def move_visits(roster: Roster, exchange: Exchange, step: int) -> int:
    """Counts the exchange in, or with a step of -1 out again. Returns the change in visits."""
    change = 0
    for giver, taker, first, end in (
        (exchange.one, exchange.other, exchange.first, exchange.end),
        (exchange.other, exchange.one, exchange.others_first, exchange.others_end),
    ):
        for place in range(first, end):
            project = roster.posts[roster.lists[giver, place]].project
            change -= int(roster.visits[giver, project] > 0) + int(roster.visits[taker, project] > 0)
            roster.visits[giver, project] -= step
            roster.visits[taker, project] += step
            change += int(roster.visits[giver, project] > 0) + int(roster.visits[taker, project] > 0)
    return change


@inline
def carry_out(roster: Roster, exchange: Exchange) -> None:
    """All but the visits."""
    one, first, end, other, others_first, others_end = exchange
    if end - first < others_end - others_first:
        one, first, end, other, others_first, others_end = other, others_first, others_end, one, first, end
    lists, fewer = roster.lists, others_end - others_first
    extra = end - first - fewer
    for place in range(roster.counts[other] - 1, others_end - 1 if extra else roster.counts[other], -1):
        lists[other, place + extra] = lists[other, place]
    for step in range(end - first):
        mine, theirs = lists[one, first + step], lists[other, others_first + step]
        lists[other, others_first + step] = mine
        _give(roster, mine, one, other)
        if step < fewer:
            lists[one, first + step] = theirs
            _give(roster, theirs, other, one)
    for place in range(end, roster.counts[one] if extra else 0):
        lists[one, place - extra] = lists[one, place]
    roster.counts[one] -= extra
    roster.counts[other] += extra
    find_reaches(roster, one, first)
    find_reaches(roster, other, others_first)


@inline
def _give(roster: Roster, index: int, giver: int, taker: int) -> None:
    roster.owners[index] = taker
    roster.surplus[giver] -= roster.posts[index].load
    roster.surplus[taker] += roster.posts[index].load


@kernel
def measure(roster: Roster) -> Terms:
    names, imbalance, visits = 0.0, 0.0, 0.0
    for index in range(len(roster.posts)):
        names += is_renamed(roster, roster.posts[index], roster.owners[index])
    for unit in range(len(roster.surplus)):
        imbalance += roster.surplus[unit] ** 2
        for count in roster.visits[unit]:
            visits += count > 0
    return Terms(names, imbalance, visits)
