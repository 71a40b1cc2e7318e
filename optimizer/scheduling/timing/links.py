"""What links ask of the activity in hand, however its units are booked."""

from typing import Any, NamedTuple

from optimizer.jit import inline
from optimizer.moments import end_day, link_bound, max_lag_bound
from optimizer.records import Records
from optimizer.scheduling.encoding.network import BROKEN_RULE, NEVER, Network
from optimizer.scheduling.placements import Partial, is_placed

ELAPSED_MINUTES = 7 * 24 * 60 // 5  # in a working day


class Earliest(NamedTuple):
    """Days in a plain network, and else moments."""

    start: int
    end: int


@inline
def earliest_times(network: Network, partial: Partial, index: int) -> Earliest:
    activity, mode = network.activities[index], network.modes[partial.placements[index].mode]
    start, end = mode.earliest + 0, mode.earliest_end + 0
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        if _binds(network.detail, partial, link):
            bound = _bound(network.detail, link, partial.placements[link.other])
            start, end = max(start, 0 if link.to_end else bound), max(end, bound if link.to_end else 0)
    return _with_holds(network.detail, network, partial, index, Earliest(start, end))


@inline
def _with_holds(detail: Any, network: Network, partial: Partial, index: int, earliest: Earliest) -> Earliest:
    """And with the maximum lags to successors that were placed first."""
    if detail is None:
        return earliest
    activity, placement = network.activities[index], partial.placements[index]
    start, end = max(earliest.start, placement.held_start), max(earliest.end, placement.held_end)
    if detail.has_windows and not detail.activities[index].is_started:
        for link in network.successors[activity.first_successor : activity.end_successor]:
            if link.max_lag != NEVER and link.is_loose and is_placed(partial, link.other):
                moment = event_moment(partial.placements[link.other], link.to_end)
                bound = max_lag_bound(detail.office, link, link.max_lag + 0, moment)
                start, end = max(start, 0 if link.from_end else bound), max(end, bound if link.from_end else 0)
    return Earliest(start, end)


@inline
def missed_deadlines(network: Network, partial: Partial, index: int) -> int:
    """The violations of links to successors that were placed first."""
    activity, violations = network.activities[index], 0
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        if link.is_loose and is_placed(partial, link.other):
            after = partial.placements[link.other]
            excess = _bound(network.detail, link, partial.placements[index])
            excess -= event_moment(after, link.to_end)
            violations += BROKEN_RULE + end_day(excess) if excess > 0 else 0
    return violations


@inline
def lag_days(detail: Any, link: Records) -> int:
    """Roughly, in working days."""
    if detail is None:
        return int(link.lag + 0)
    return int(link.lag // (ELAPSED_MINUTES if link.elapsed else detail.office.day_minutes))


@inline
def event_day(placement: Records, is_end: int) -> int:
    day: int = placement.end if is_end else placement.start
    return day


@inline
def event_moment(placement: Records, is_end: int) -> int:
    return int((placement.finish if is_end else placement.begin) + 0)


@inline
def _binds(detail: Any, partial: Partial, link: Records) -> bool:
    if detail is None:
        return True
    return bool(not link.is_loose or is_placed(partial, link.other))


@inline
def _bound(detail: Any, link: Records, before: Records) -> int:
    if detail is None:
        return int(event_day(before, link.from_end) + link.lag)
    return link_bound(detail.office, link, event_moment(before, link.from_end))
