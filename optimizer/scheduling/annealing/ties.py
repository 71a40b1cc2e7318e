"""Tries one kind of change on activity after activity, and keeps those that do no harm."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.cost import Cost
from optimizer.jit import expanded, inline, kernel
from optimizer.records import Records
from optimizer.scheduling.decoder import decode_between
from optimizer.scheduling.encoding.network import FREE, HANDOVER_RULES, NO_HANDOVER, Network
from optimizer.scheduling.moves.postpone import postpone
from optimizer.scheduling.objective.spending import switch_mode
from optimizer.scheduling.state import State
from optimizer.scheduling.window import activities_cost, keep, undo, with_projects

LESS_EXTRA, LESS_PREMIUM, OTHER_HANDOVERS, CHEAPER, SOONER, LATER = range(6)  # the changes that are tried
HALVINGS = 20  # of the minutes between too few and enough
PREMIUMS = 4  # that are tried for each activity: none, and then each just under the last
LATER_DAYS = 32  # that are tried for each activity: half one by one, and then in growing steps
PLACES = 3  # in the order, that are tried for each activity
STRIDE = 8  # positions that are decoded between looks at whether to give up


class Ties(NamedTuple):
    dearness: NDArray[np.float64]  # by mode
    ranks: NDArray[np.float64]  # by activity: the lower goes first
    effort: NDArray[np.int64]  # one number: the placements that are left


@kernel
def try_changes(network: Network, state: State, ties: Ties, change: int, indexes: NDArray[np.int64]) -> None:
    detail, cost = network.detail, with_projects(network, state, activities_cost(network, state))
    for index in indexes:
        activity, too_few = network.activities[index], -1
        modes = activity.end_spare + 0 - activity.first_mode
        attempts = (HALVINGS, PREMIUMS, len(HANDOVER_RULES), modes + 0, PLACES, LATER_DAYS)[change]
        for attempt in range(attempts if ties.effort[0] > 0 else 0):
            if change == LESS_EXTRA:
                first, minutes = _less_extra(detail, state, index, attempt, too_few)
            elif change == LESS_PREMIUM:
                first, minutes = _less_premium(detail, state, index, attempt), 0
            elif change == OTHER_HANDOVERS:
                first, minutes = _other_handovers(detail, state, index, HANDOVER_RULES[-1 - attempt]), 0
            elif change == CHEAPER:
                first, minutes = _cheaper(network, state, ties, index, activity.first_mode + attempt), 0
            elif change == SOONER:
                first, minutes = _go_sooner(network, state, ties, index, attempt), 0
            else:
                first, minutes = postpone(detail, network, state, index, attempt + max(attempt - 15, 0) ** 2), 0
            if first >= 0:
                old, cost = cost, _try(network, state, ties, first, cost, change, index)
                too_few = minutes if _most_extra(detail, state.placements[index]) > minutes else too_few
                if change == LATER and cost != old:
                    break


@inline
def _less_extra(detail: Any, state: State, index: int, attempt: int, too_few: int) -> tuple[int, int]:
    """No reserves; no minutes; and then halfway between too few minutes and enough. It returns those minutes too."""
    if detail is None:
        return -1, 0
    placement, position = state.placements[index], state.positions[index] + 0
    if not attempt and placement.calls_reserves:
        placement.calls_reserves = False
        return position, -1
    enough = min(placement.extra, placement.most_extra)
    if enough <= too_few + 1:
        return -1, 0
    placement.most_extra = 0 if too_few < 0 else (too_few + enough) // 2
    return position, placement.most_extra + 0


@inline
def _less_premium(detail: Any, state: State, index: int, attempt: int) -> int:
    if detail is None:
        return -1
    placement = state.placements[index]
    if not placement.premium:
        return -1
    placement.most_premium = placement.premium - 1 if attempt else 0
    placement.stays_within_premium, placement.keeps_published = True, False
    return int(state.positions[index] + 0)


@inline
def _most_extra(detail: Any, placement: Records) -> int:
    if detail is None:
        return 0
    return int(placement.most_extra + 0)


@inline
def _other_handovers(detail: Any, state: State, index: int, rule: int) -> int:
    """Like the others, it makes a change and returns its first position, or -1."""
    if detail is None:
        return -1
    placement = state.placements[index]
    if detail.modes[placement.mode].work:  # elastic work has two ways, not three
        if rule != NO_HANDOVER:
            return -1
        placement.stays_as_it_starts = not placement.stays_as_it_starts
    elif not (detail.has_handovers and placement.crew) or placement.handover == rule:
        return -1
    placement.handover = rule
    return int(state.positions[index] + 0)


@inline
def _cheaper(network: Network, state: State, ties: Ties, index: int, mode: int) -> int:
    position = state.positions[index] + 0
    if ties.dearness[mode] > ties.dearness[state.placements[index].mode] - 1e-12:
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
def _try(network: Network, state: State, ties: Ties, first: int, cost: Cost, change: int, changed: int) -> Cost:
    """Keeps the change from a position on if it is better. Less extra, less spending or a sooner start may tie."""
    is_tie, end, is_good = change in (LESS_EXTRA, CHEAPER, SOONER), first, True
    while is_good and end < len(state.order):
        position, end = end, min(end + STRIDE, len(state.order))
        ties.effort[0] -= end - min(state.window[0].booked, position)
        decode_between(network, state, position, end)
        for index in state.order[position:end]:
            is_good &= _may_stand(network, state, ties, change, changed, index)
    if is_good:
        trial = with_projects(network, state, activities_cost(network, state))
        if trial < cost or (trial == cost and is_tie):
            keep(state, first)
            return trial
    undo(network, state, first, len(state.order) if change == LATER else max(end, state.positions[changed] + 1))
    return cost


@inline
def _may_stand(network: Network, state: State, ties: Ties, change: int, changed: int, index: int) -> bool:
    """An activity that goes sooner must start sooner, and none of an earlier rank may start later for it."""
    activity, placement = network.activities[index], state.placements[index]
    finish = state.finishes[activity.project].kept
    if change == LATER:
        project = network.projects[activity.project]
        is_just_in_time = not (project.delay_weight or project.first_weight)
        return bool(placement.end + activity.tail <= max(finish, project.buffer_begins if is_just_in_time else 0))
    if change == SOONER:
        later = _begin(network.detail, placement) - _begin(network.detail, state.kept_placements[index])
        if not (later < 0 if index == changed else later <= 0 or ties.ranks[index] > ties.ranks[changed]):
            return False
    return bool(change in (LESS_EXTRA, LESS_PREMIUM, OTHER_HANDOVERS) or placement.end <= finish)


@inline
def _begin(detail: Any, placement: Records) -> int:
    if detail is None:
        return int(placement.start + 0)
    return int(placement.begin + 0)
