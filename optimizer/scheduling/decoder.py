"""Serial schedule generation: each activity in the order takes its earliest place.

`timing` says when it may run, `booking` finds it units, and `objective` says what that costs. Where a function tests
`detail is None`, Numba compiles only that branch for a plain network.
"""

from typing import Any

import numpy as np

from optimizer.jit import expanded, inline, kernel
from optimizer.office import day_of
from optimizer.problem import DAY
from optimizer.scheduling.booking.books import Books
from optimizer.scheduling.booking.counting.fitting import first_room, take_heads
from optimizer.scheduling.booking.counting.profile import take_back
from optimizer.scheduling.booking.naming.diary import erase, write
from optimizer.scheduling.booking.naming.extras import extra_minutes
from optimizer.scheduling.booking.naming.paying import money_for
from optimizer.scheduling.booking.placing import find_booking
from optimizer.scheduling.encoding.network import NO_ROOM, Detail, Network
from optimizer.scheduling.objective.parts import charge
from optimizer.scheduling.placements import Partial
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.dates import count_working_days, missed_pin
from optimizer.scheduling.timing.links import Earliest, earliest_times, missed_deadlines
from optimizer.scheduling.timing.windows import hold_back, missed_windows

RETRIES = 4  # for maximum lags, for each activity that is decoded


@kernel
def decode_between(network: Network, state: State, first: int, end: int) -> None:
    """Afresh from the first position, or from the first that is not booked."""
    rewind(network, state, first)
    window = state.window[0]
    window.retries_left = RETRIES * (end - window.booked + 8)
    while window.booked < end:
        place(network.detail, network, state, window.booked)
        window.booked += 1
        back = hold_back(network.detail, network, state, window.booked - 1, 0)
        if back >= 0:
            rewind(network, state, back)


@inline
def rewind(network: Network, state: State, position: int) -> None:
    """Takes back the bookings from a position on."""
    window = state.window[0]
    if window.booked > position:
        take_back(state.profile, state.profile.marks[position], state.profile.marks[window.booked])
        _erase_names(network.detail, state.diary, position, window.booked)
        window.booked = position


@inline
def place(detail: Any, network: Network, state: State, position: int) -> None:
    """Fills in the placement of the activity at a position, and books it."""
    partial, index = Partial(state.order, state.placements, position), state.order[np.uint32(position)]
    earliest = earliest_times(network, partial, index)
    if detail is None:
        _place_plain(network, state, partial, index, earliest)
    else:
        _place_detailed(network, detail, Books(state.profile, state.diary), partial, index, earliest)  # type: ignore[arg-type]


@inline
def _place_plain(network: Network, state: State, partial: Partial, index: int, earliest: Earliest) -> None:
    placement, marks = partial.placements[index], state.profile.marks
    mode, mark = network.modes[placement.mode], marks[np.uint32(partial.position)] + 0
    soonest = max(earliest.start, earliest.end - mode.days)
    start = first_room(network, state.profile, mode, soonest)
    if start >= 0:
        mark = take_heads(network, state.profile, mode, start, mark)
    marks[np.uint32(partial.position + 1)] = mark
    placement.has_no_room = start < 0
    placement.start = soonest if start < 0 else start
    placement.end = placement.start + mode.days


@expanded
def _place_detailed(
    network: Network, detail: Detail, books: Books, partial: Partial, index: int, earliest: Earliest
) -> None:
    activity, placement, position = detail.activities[index], partial.placements[index], partial.position
    mode, horizon = detail.modes[placement.mode], network.horizon * DAY
    heads, names = books.profile.marks[position] + 0, books.diary.marks[position] + 0
    placement.position, placement.crew, placement.violations, placement.price = position, 0, mode.violations, 0
    placement.extra = placement.premium = placement.money = 0
    placement.ready = min(earliest.start, horizon)
    booking = find_booking(network, detail, books, partial, earliest)
    if booking.finish >= horizon:
        placement.begin, placement.violations = placement.ready, NO_ROOM
        placement.finish = min(max(placement.begin + mode.days * DAY, earliest.end), horizon)
    else:
        placement.begin, placement.finish = booking.begin, booking.finish
        write(detail, books.diary, names, booking.mark)
        if mode.has_extras or mode.first_pay:
            placement.extra = extra_minutes(detail, books.diary, mode, names, booking.mark)
            placement.money = money_for(detail, books.diary, mode, names, booking.mark + 0)
        names, counted = booking.mark, network.modes[placement.mode]
        if counted.end_counted > counted.first_need:
            heads = take_heads(network, books.profile, counted, day_of(booking.begin), heads)
        charge(network, detail, index, placement, booking)
        placement.violations += missed_pin(activity, mode, placement)
        placement.violations += missed_deadlines(network, partial, index) if activity.has_deadlines else 0
        placement.violations += missed_windows(network, detail, partial, index) if activity.has_windows else 0
    books.profile.marks[position + 1], books.diary.marks[position + 1] = heads, names
    count_working_days(detail, network.projects[network.activities[index].project], index, placement)


@inline
def _erase_names(detail: Any, diary: Any, first: int, end: int) -> None:
    if detail is not None:
        erase(detail, diary, diary.marks[first] + 0, diary.marks[end] + 0)
