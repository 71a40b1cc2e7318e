"""Serial generation by counting heads: each activity in turn takes the earliest start at which its pools have room."""

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.counting.profile import Profile, book, workable_days
from optimizer.scheduling.booking.lanes import BLOCK, LANES, first_day, last_day, run_starts, span
from optimizer.scheduling.encoding.network import Network, event


@inline
def place_by_count(network: Network, profile: Profile, placements: Records, index: int, mark: int) -> int:
    """Fills in an activity's placement and books it. Takes and returns the journal's length."""
    activity, placement = network.activities[index], placements[index]
    mode = network.modes[placement.mode]
    soonest = max(mode.earliest, mode.earliest_end - mode.days)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        soonest = max(
            soonest, event(placements[link.other], link.from_end) + link.lag - (mode.days if link.to_end else 0)
        )

    if mode.first_need == mode.end_need:
        start = soonest
    elif mode.days <= BLOCK:
        start = _fit_short(network, profile, mode, soonest)
        if start >= 0:
            mark = book(network, profile, mode, start & -BLOCK, span(start % BLOCK, mode.days), mark)
    else:
        start = _fit_long(network, profile, mode, soonest)
        if start >= 0:
            mark = _book_long(network, profile, mode, start, mark)
    placement.has_no_room = start < 0
    placement.start = soonest if start < 0 else start
    placement.end = placement.start + mode.days
    return mark


@inline
def _fit_short(network: Network, profile: Profile, mode: Records, earliest: int) -> int:
    """The first day that begins enough workable days in a row, or -1."""
    base, wanted = earliest & -BLOCK, -1 << (earliest % BLOCK)
    while base < network.horizon:
        starts = run_starts(workable_days(network, profile, mode, base) & wanted, mode.days)
        if starts:
            day: int = base + first_day(starts)
            return day
        base += BLOCK
        wanted = -1
    return -1


@inline
def _fit_long(network: Network, profile: Profile, mode: Records, start: int) -> int:
    day = start
    while start + mode.days <= network.horizon:
        base = day & -BLOCK
        count = min(start + mode.days, base + LANES) - day
        full = span(day - base, count) & ~workable_days(network, profile, mode, base)
        day += count
        if full:
            start = base + last_day(full) + 1
        elif day == start + mode.days:
            return start
    return -1


@inline
def _book_long(network: Network, profile: Profile, mode: Records, start: int, mark: int) -> int:
    base, end = start & -BLOCK, start + mode.days
    while start < end:
        mark = book(network, profile, mode, base, span(start - base, min(end, base + LANES) - start), mark)
        start = base = base + LANES
    return mark
