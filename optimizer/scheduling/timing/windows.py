"""Maximum lags. Where one is missed, the decoder holds the other end back and goes on from there: the unscheduling
step of Franck, Neumann and Schwindt. Holds are genes, so a schedule decodes again without retries; moves release them.
"""

from typing import Any

from optimizer.jit import inline, routine
from optimizer.moments import end_day, link_bound, max_lag_bound
from optimizer.records import Records
from optimizer.scheduling.encoding.network import BROKEN_PIN, NEVER, NO_ROOM, Detail, Network
from optimizer.scheduling.placements import Partial, is_placed
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.links import event_moment

GIVES_UP = 16  # retries in a row for one activity


@inline
def missed_windows(network: Network, detail: Detail, partial: Partial, index: int) -> int:
    """The violations of maximum lags into the activity in hand."""
    activity, placement = network.activities[index], partial.placements[index]
    dates = detail.activities[index]
    violations = _broken(placement.begin - dates.latest_begin) + _broken(placement.finish - dates.latest_finish)
    for link in network.links[activity.first_link : activity.end_link]:
        if link.max_lag != NEVER and is_placed(partial, link.other):
            needed = max_lag_bound(detail.office, link, link.max_lag + 0, event_moment(placement, link.to_end))
            violations += _broken(needed - event_moment(partial.placements[link.other], link.from_end))
    return violations


@inline
def _broken(minutes: int) -> int:
    return BROKEN_PIN + end_day(minutes) if minutes > 0 else 0


@inline
def hold_back(detail: Any, network: Network, state: State, position: int, lowest: int) -> int:
    """After a position is placed: the one to decode again from, no lower than `lowest`; or -1 to go on."""
    if detail is None:
        return -1
    if not detail.has_windows:
        return -1
    placement, window = state.placements[state.order[position]], state.window[0]
    if not 0 < placement.violations < NO_ROOM:
        placement.retries = 0
        return -1
    if placement.retries >= GIVES_UP or window.retries_left <= 0:
        placement.retries = GIVES_UP
        return -1
    back = _hold_others(network, detail, Partial(state.order, state.placements, position), lowest + 0)
    if back == NEVER:
        return -1
    placement.retries += 1
    window.retries_left -= 1
    window.first_retried, window.end_retried = min(window.first_retried, back), max(window.end_retried, position + 1)
    return back


@routine
def _hold_others(network: Network, detail: Detail, partial: Partial, lowest: int) -> int:
    index, back = partial.order[partial.position], NEVER
    activity, placement = network.activities[index], partial.placements[index]
    for link in network.links[activity.first_link : activity.end_link]:
        if link.max_lag != NEVER and _can_hold(detail, partial, link.other, lowest):
            needed = max_lag_bound(detail.office, link, link.max_lag + 0, event_moment(placement, link.to_end))
            back = min(back, _hold(partial.placements[link.other], link.from_end, needed, index))
    for link in network.successors[activity.first_successor : activity.end_successor]:
        if link.is_loose and _can_hold(detail, partial, link.other, lowest):
            needed = link_bound(detail.office, link, event_moment(placement, link.from_end))
            back = min(back, _hold(partial.placements[link.other], link.to_end, needed, index))
    return back


@inline
def _can_hold(detail: Detail, partial: Partial, index: int, lowest: int) -> bool:
    activity = detail.activities[index]
    is_free = not activity.is_started and activity.pinned_day == NEVER
    return bool(is_free and is_placed(partial, index) and partial.placements[index].position >= lowest)


@inline
def _hold(placement: Records, is_end: int, needed: int, sake: int) -> int:
    """Its position, or NEVER if it is late enough."""
    if event_moment(placement, is_end) >= needed or placement.violations >= NO_ROOM:
        return NEVER
    if is_end:
        placement.held_end = needed
    else:
        placement.held_start = needed
    placement.held_for = sake
    return int(placement.position + 0)
