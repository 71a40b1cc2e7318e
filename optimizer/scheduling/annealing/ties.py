"""Breaks ties as a person would, once the search is over: no needless handover, the cheaper mode, and then the
activity of higher priority, or the one listed first, before the other. The cost never gets worse."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.cost import Cost
from optimizer.jit import expanded, inline, kernel
from optimizer.records import Records
from optimizer.scheduling.decoder import decode_between
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import FREE, HANDOVER_RULES, Network
from optimizer.scheduling.individual import Individual, decode, read
from optimizer.scheduling.moves.sorting import lower_keys, order_by
from optimizer.scheduling.objective.spending import switch_mode
from optimizer.scheduling.parameters import PACING
from optimizer.scheduling.state import State
from optimizer.scheduling.window import activities_cost, keep, open_window, undo, with_projects

PLACES = 3  # in the order, that are tried for each activity
STRIDE = 8  # positions that are decoded between looks at whether to give up


class Ties(NamedTuple):
    shares: NDArray[np.float64]  # by mode: of its project's budgets, that it spends
    ranks: NDArray[np.float64]  # by activity: the lower goes first
    by_rank: NDArray[np.int64]
    effort: NDArray[np.int64]  # one number: the placements that are left


def break_ties(encoding: Encoding, state: State, best: Individual, seconds: float | None) -> Individual:
    network, activities = encoding.network, [encoding.problem.activities[index] for index in encoding.sources]
    ranks = np.zeros(len(activities))
    ranks[np.lexsort((encoding.sources, [-activity.priority for activity in activities]))] = range(len(ranks))
    lower_keys(network.activities, network.links, np.ones(len(ranks), bool), ranks)  # what it waits for hurries too
    if not encoding.problem.is_steady:
        listed = decode(network, state, order_by(network, best.placements, ranks), best.placements)
        best = listed if listed.cost <= best.cost else best
    decode(network, state, best.order, best.placements)
    slowness = 4 * PACING.naming_cost if network.detail else 1
    effort = int(PACING.placements_for_ties * min(1, (seconds or 4) / 4) / slowness)
    try_each_tie(network, state, Ties(encoding.shares, ranks, np.argsort(ranks, kind="stable"), np.array([effort])))
    return read(network, state, open_window(network, state, 0, len(ranks)))


@kernel
def try_each_tie(network: Network, state: State, ties: Ties) -> None:
    cost = with_projects(network, state, activities_cost(network, state))
    for is_hurried in (False, True):
        for index in ties.by_rank:
            activity = network.activities[index]
            choices = PLACES if is_hurried else len(HANDOVER_RULES) + activity.end_spare - activity.first_mode
            for choice in range(choices if ties.effort[0] > 0 else 0):
                is_handover = not is_hurried and choice < len(HANDOVER_RULES)
                if is_hurried:
                    first = _go_sooner(network, state, ties, index, choice)
                elif is_handover:
                    first = _other_handovers(network.detail, state, index, HANDOVER_RULES[-1 - choice])
                else:
                    first = _cheaper(network, state, ties, index, activity.first_mode + choice - len(HANDOVER_RULES))
                if first >= 0:
                    cost = _try(network, state, ties, first, cost, is_handover, index if is_hurried else -1)


@inline
def _other_handovers(detail: Any, state: State, index: int, rule: int) -> int:
    """Like the next two, it makes a change and returns its first position, or -1."""
    if detail is None:
        return -1
    placement = state.placements[index]
    if not (detail.has_handovers and placement.crew) or placement.handover == rule:
        return -1
    placement.handover = rule
    return int(state.positions[index] + 0)


@inline
def _cheaper(network: Network, state: State, ties: Ties, index: int, mode: int) -> int:
    position = state.positions[index] + 0
    if ties.shares[mode] > ties.shares[state.placements[index].mode] - 1e-12:
        return -1
    state.changed[0], state.window[0].changed_count = index, 1
    if switch_mode(network, state, index, mode) > 0:
        undo(network, state, position, position + 1)
        return -1
    return int(position)


@inline
def _go_sooner(network: Network, state: State, ties: Ties, index: int, attempt: int) -> int:
    position, target = state.positions[index] + 0, _earlier_place(network, state, ties, index, attempt)
    for at in range(position, target, -1):
        state.order[at] = state.order[at - 1]
    state.order[target] = index
    return target if target < position else -1


@inline
def _earlier_place(network: Network, state: State, ties: Ties, index: int, attempt: int) -> int:
    """Ahead of the first, the middle or the last of those that start before it though their rank is later."""
    activity, position, low = network.activities[index], state.positions[index] + 0, 0
    for at in range(activity.first_link, activity.end_link):
        low = max(low, state.positions[network.links[at].other] + 1)
    begin, first, last = _begin(network.detail, state.placements[index]), position, position
    for at in range(position - 1, low - 1, -1):
        other, is_later = state.placements[state.order[at]], ties.ranks[state.order[at]] > ties.ranks[index]
        if other.tier == FREE and is_later and _begin(network.detail, other) < begin:
            first, last = at, at if last == position else last
    if attempt and last - first < PLACES - attempt:
        return int(position)
    return int(first if attempt == 0 else (first + last) // 2 if attempt == 1 else last)


@expanded
def _try(network: Network, state: State, ties: Ties, first: int, cost: Cost, must_gain: bool, hurried: int) -> Cost:
    """Keeps the change from a position on if it is no worse; and, where an activity is hurried, if that now starts
    sooner and none of an earlier rank starts later. For none, `hurried` is below 0."""
    detail, ranks, end, is_good = network.detail, ties.ranks, first, True
    while is_good and end < len(state.order):
        position, end = end, min(end + STRIDE, len(state.order))
        ties.effort[0] -= end - min(state.window[0].booked, position)
        decode_between(network, state, position, end)
        for index in state.order[position:end]:
            activity, placement = network.activities[index], state.placements[index]
            later = _begin(detail, placement) - _begin(detail, state.kept_placements[index])
            is_good &= must_gain or placement.end <= state.finishes[activity.project].kept
            is_good &= hurried < 0 or (later < 0 if index == hurried else later <= 0 or ranks[index] > ranks[hurried])
    if is_good:
        trial = with_projects(network, state, activities_cost(network, state))
        if trial < cost or (trial == cost and not must_gain):
            keep(state, first)
            return trial
    undo(network, state, first, max(end, state.positions[hurried] + 1 if hurried >= 0 else 0))
    return cost


@inline
def _begin(detail: Any, placement: Records) -> int:
    if detail is None:
        return int(placement.start + 0)
    return int(placement.begin + 0)
