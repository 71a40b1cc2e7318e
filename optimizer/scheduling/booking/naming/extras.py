"""Overtime and reserves. Overtime lengthens a unit's day by just what work takes of it.

The dearer members of a thrifty project's elastic crew are extra too, so that they give no more hours than it takes.
"""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.naming.diary import WHOLE_DAY, Diary, closes, free, length, with_piece
from optimizer.scheduling.booking.naming.paying import pay_of
from optimizer.scheduling.encoding.network import Detail


@inline
def with_overtime(detail: Detail, at: int, cell: int, most: int) -> int:
    """The cell at that place, as it would be with up to that many more minutes."""
    if most <= 0 or closes(cell) < length(cell) or length(cell) < 0:
        return cell
    left = detail.overtime[np.uint64(at)] - (length(cell) - length(detail.cells[np.uint64(at)]))
    return int(cell + min(left, most) * WHOLE_DAY)


@inline
def overtime_for(cell: int, offset: int, minutes: int) -> int:
    """What a piece of full-time work takes."""
    return max(offset + minutes - length(cell), minutes - free(cell), 0)


@inline
def with_piece_and_overtime(cell: int, offset: int, minutes: int) -> int:
    return with_piece(cell + overtime_for(cell, offset, minutes) * WHOLE_DAY, offset, minutes)


@inline
def extra_minutes(detail: Detail, diary: Diary, mode: Records, first: int, end: int) -> int:
    """Of the journal's entries from one mark to another."""
    minutes = 0
    for at in range(first, end):
        entry: Records = diary.journal[np.uint64(at)]
        extra = entry.units & detail.reserves[entry.word]
        if mode.work and mode.is_thrifty and pay_of(detail, mode, entry.word, entry.units).price > mode.usual_price:
            extra = entry.units
        minutes += count_units(extra) * entry.minutes * max(entry.days, 1)
        minutes += 0 if entry.days else length(entry.new) - length(entry.old)
    return minutes
