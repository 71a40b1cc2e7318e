"""What each unit has left on each day of a future, and who steps in for one that has nothing."""

import numpy as np

from optimizer.forecast.tables import NEVER, NOTHING, Course, Notes
from optimizer.jit import inline
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records

COLLEAGUES = 48  # the most that are asked to step in on one day, which bounds the time that a huge pool takes
DAYS_AHEAD = 10  # over which a colleague's time is compared with that of the unit in the seat


@inline
def cell_of(course: Course, unit: int, day: int) -> np.uint64:
    return np.uint64(unit * course.horizon + day)


@inline
def booked(notes: Notes, leg: Records, cell: np.uint64) -> tuple[int, int, int]:
    """The minutes that a leg finds booked, where full-time work ends, and the last job to book."""
    booking = notes.bookings[cell]
    if booking.mark < notes.tally[0].mark or leg.is_loose:
        return 0, 0, NOTHING
    return booking.minutes + 0, booking.opens + 0, booking.mark - notes.tally[0].mark


@inline
def room(course: Course, notes: Notes, leg: Records, unit: int, share: int, day: int, offset: int) -> int:
    """The minutes for which a unit can keep a leg running, from the offset or from when its earlier work ends."""
    cell, state = cell_of(course, unit, day), notes.units[np.uint64(unit)]
    minutes, opens, _ = booked(notes, leg, cell)
    length, free = course.days[cell].length, course.days[cell].free - minutes
    if free <= 0 or day >= state.leaves:
        return 0
    if share < WHOLE:
        return int(max(min(length - offset, free * WHOLE // share), 0))
    if leg.is_elapsed and state.turn > (day + 1) * DAY:  # it cannot pause, so a gap is of no use
        return 0
    return int(max(min(length - max(offset, opens), free), 0))


@inline
def book(course: Course, notes: Notes, leg: Records, unit: int, share: int, day: int, offset: int, pace: int) -> None:
    booking, mark = notes.bookings[cell_of(course, unit, day)], notes.tally[0].mark
    if booking.mark < mark:
        booking.minutes, booking.opens = 0, 0
    booking.mark, booking.minutes = mark + leg.job, min(booking.minutes + pace * share // WHOLE, DAY)
    if share == WHOLE:
        booking.opens = max(booking.opens, offset + pace)


@inline
def relieve(
    course: Course, notes: Notes, leg: Records, at: int, day: int, offset: int, left: int, is_begun: bool
) -> bool:
    """Whether someone takes over the seat of a unit that has no time today."""
    seat, unit = course.seats[np.uint64(at)], notes.holders[np.uint64(at)]
    has_left = day >= notes.units[unit].leaves
    is_kept = seat.is_named or (is_begun and course.jobs[leg.job].one_crew)
    if not has_left and (is_kept or 0 < course.days[cell_of(course, unit, day)].length <= offset):
        return False
    days = min(left // course.office.day_minutes + 1, DAYS_AHEAD, course.horizon - day)
    handover = course.office.day_minutes // 2 if is_begun and not has_left else 0
    other = _stand_in(course, notes, leg, seat, unit, day, offset, days, handover)
    if other != NOTHING:
        notes.units[unit].seated, notes.units[other].seated, notes.holders[at] = 0, 1, other
        return True
    if has_left and not _has_colleague(course, notes, seat, day):
        notes.units[unit].leaves = NEVER
        notes.units[unit].replaced += 1
        return room(course, notes, leg, unit, seat.share, day, offset) > 0
    return False


@inline
def _stand_in(
    course: Course, notes: Notes, leg: Records, seat: Records, own: int, day: int, offset: int, days: int, handover: int
) -> int:
    """Of the colleagues with time today, the one with the most over the next days, if that is worth a handover."""
    best, most, place, size, steps = NOTHING, -1, seat.place + 0, seat.end_member + 0 - seat.first_member, 0
    for _ in range(size if day >= notes.units[own].leaves else min(size, COLLEAGUES)):
        unit, steps = course.members[np.uint64(place)], steps + 1
        place = place + 1 if place + 1 < seat.end_member else seat.first_member + 0
        if notes.units[unit].seated or not room(course, notes, leg, unit, seat.share, day, offset):
            continue
        if most < 0:
            most, steps = _time_ahead(course, notes, leg, own, seat.share, day, offset, days) + handover, steps + days
        time, steps = _time_ahead(course, notes, leg, unit, seat.share, day, offset, days), steps + days
        if time > most:
            best, most = unit + 0, time
            if time >= (days - 1) * course.office.day_minutes + 1:  # nobody could do much more
                break
    notes.tally[0].steps += steps
    return best


@inline
def _time_ahead(
    course: Course, notes: Notes, leg: Records, unit: int, share: int, day: int, offset: int, days: int
) -> int:
    time = 0
    for ahead in range(days):
        time += room(course, notes, leg, unit, share, day + ahead, 0 if ahead else offset)
    return time


@inline
def _has_colleague(course: Course, notes: Notes, seat: Records, day: int) -> bool:
    for unit in course.members[seat.first_member : seat.end_member]:
        if day < notes.units[unit].leaves and not notes.units[unit].seated:
            return True
    return False
