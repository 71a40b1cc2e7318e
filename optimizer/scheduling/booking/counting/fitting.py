"""Booking by counting heads: the earliest days in a row on which a mode's pools have room."""

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.counting.profile import Profile, take, workable_days
from optimizer.scheduling.booking.lanes import BLOCK, LANES, first_day, last_day, run_starts, span
from optimizer.scheduling.encoding.network import Network


@inline
def first_room(network: Network, profile: Profile, mode: Records, earliest: int) -> int:
    """The first day that begins enough workable days in a row, or -1."""
    if mode.first_need == mode.end_counted:
        return earliest
    if mode.days <= BLOCK:
        return _room_for_short(network, profile, mode, earliest)
    return _room_for_long(network, profile, mode, earliest)


@inline
def take_heads(network: Network, profile: Profile, mode: Records, start: int, mark: int) -> int:
    """Takes and returns the journal's length."""
    base, end = start & -BLOCK, start + mode.days
    if mode.days <= BLOCK:
        return take(network, profile, mode, base, span(start - base, mode.days), mark)
    while start < end:
        mark = take(network, profile, mode, base, span(start - base, min(end, base + LANES) - start), mark)
        start = base = base + LANES
    return mark


@inline
def _room_for_short(network: Network, profile: Profile, mode: Records, earliest: int) -> int:
    base, wanted = earliest & -BLOCK, -1 << (earliest % BLOCK)
    while base < network.horizon:
        days = workable_days(network, profile, mode.first_need, mode.end_counted, base)
        starts = run_starts(days & wanted, mode.days)
        if starts:
            day: int = base + first_day(starts)
            return day
        base += BLOCK
        wanted = -1
    return -1


@inline
def _room_for_long(network: Network, profile: Profile, mode: Records, start: int) -> int:
    day = start
    while start + mode.days <= network.horizon:
        base = day & -BLOCK
        count = min(start + mode.days, base + LANES) - day
        full = span(day - base, count) & ~workable_days(network, profile, mode.first_need, mode.end_counted, base)
        day += count
        if full:
            start = base + last_day(full) + 1
        elif day == start + mode.days:
            return start
    return -1
