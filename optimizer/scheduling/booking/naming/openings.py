"""Finds days on which a crew might start, by masks alone. Only a walk through the days can tell for sure."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, closes, length, opens
from optimizer.scheduling.encoding.detail import Detail


@inline
def next_opening(
    detail: Detail,
    diary: Diary,
    horizon: int,
    shape: Records,
    first: int,
    minute: int,
    last: int,
    days: int,
    relay: bool,
) -> int:
    """The first day up to `last` with enough units that nothing bars from that many days on, or -1.

    They are left in the notes as `free`. In a relay, each day may have other units.
    """
    day = first
    while day <= last:
        # From the far end, since a day that fails rules out every start before it.
        ahead = day + days - 1
        for place in range(shape.word_count):
            diary.words[place].free = -1 if relay else diary.words[place].allowed
        while ahead >= day:
            for place in range(shape.word_count):
                note = diary.words[place]
                presence = diary.presence[np.uint64(note.row + ahead)]
                if ahead == day:
                    note.free = (note.allowed if relay else note.free) & presence.open
                else:
                    passable = presence.early | (presence.open if shape.has_shares else 0)
                    note.free = passable if relay else note.free & passable
            if not is_enough(detail, diary, shape):
                break
            ahead -= 1
        if ahead >= day:
            day = max(ahead, day + 1)
        elif detail.has_hours and days == shape.days and not (relay or shape.has_shares or shape.is_elapsed):
            _sift(diary, horizon, shape, day, minute if day == first else 0)
            if is_enough(detail, diary, shape):
                return day
            day += 1
        else:
            return day
    return -1


@inline
def is_enough(detail: Detail, diary: Diary, shape: Records) -> bool:
    at, total = np.uint64(shape.first_mask), 0
    for role in range(shape.role_count):
        count = 0
        for place in range(shape.word_count):
            count += count_units(detail.masks[at].stand_ins & diary.words[place].free)
            at += np.uint64(1)
        if count < detail.roles[np.uint64(shape.first_role + role)].units:
            return False
    if not shape.has_overlap:
        return True
    for place in range(shape.word_count):
        total += count_units(diary.words[place].free & detail.masks[at].stand_ins)
        at += np.uint64(1)
    return bool(total >= shape.seats)


@inline
def _sift(diary: Diary, horizon: int, shape: Records, day: int, minute: int) -> None:
    """Drops units whose first day is part taken, and that could neither finish sooner nor go on for a day more."""
    spare = shape.days * shape.longest - shape.minutes
    for place in range(shape.word_count):
        note = diary.words[place]
        goes_on = diary.presence[np.uint64(note.row + day + shape.days)].early
        units = note.free & ~(diary.presence[np.uint64(note.row + day)].whole & goes_on)
        while units:
            bit = units & -units
            cell = diary.cells[np.uint64((64 * note.word + first_unit(units)) * horizon + day)]
            lost = shape.longest - closes(cell) + max(opens(cell), minute)
            is_cut = closes(cell) < length(cell) and (shape.days > 1 or lost > spare)
            if is_cut or lost >= shape.longest or (lost > spare and not goes_on & bit):
                note.free &= ~bit
            units &= ~bit


@inline
def find_calm(detail: Detail, diary: Diary, horizon: int, shape: Records, day: int, minute: int) -> bool:
    """Notes the units that have whole days for it. Returns whether those days are all in a row, from this one on."""
    ideals, left = detail.roles[shape.first_role].first_ideal, shape.days
    for place in range(shape.word_count):
        note = diary.words[place]
        # Later in a day, those who have worked already go first, which leaves others their whole day.
        note.calm = note.free & ~diary.presence[np.uint64(note.row + day)].whole if minute else note.free
    ahead, end = day + (minute > 0), min(horizon, day + 2 * shape.days + 4)
    while left and ahead < end:
        if detail.ideals[np.uint64(ideals + ahead)]:
            left -= 1
            for place in range(shape.word_count):
                diary.words[place].calm &= diary.presence[np.uint64(diary.words[place].row + ahead)].whole
        ahead += 1
    for place in range(shape.word_count):
        note = diary.words[place]
        note.snug = note.calm & ~diary.presence[np.uint64(note.row + day - 1)].whole if day else 0
    return bool(not left and ahead == day + shape.days)
