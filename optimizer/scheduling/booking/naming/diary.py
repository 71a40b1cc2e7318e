"""What each unit has left on each day, with a journal by which bookings are taken back.

A cell is one unit's day. Full-time work takes a piece of it, and leaves one window for more. Duties and shares have no
place in the day: they only use up its free minutes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline
from optimizer.problem import WHOLE
from optimizer.records import Records, record
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.encoding.network import Detail

ROUNDING = 3  # minutes
ENTRY = record(
    units="i8",  # a mask
    old="i8",  # the cell before and after, where it books part of one unit's day
    new="i8",
    activity="u4",
    role="u4",
    word="u4",
    day="i4",
    days="i4",  # whole days in a row, which leave the cells alone; or 0
    pace="i2",
    minutes="i2",
)
# For a word of units on a day.
_PRESENCE = record(
    open="i8",  # it has time left
    early="i8",  # it is employed, and no full-time work begins its day
    whole="i8",  # it has a whole day of work, all free
    late="i8",  # it could work overtime, whatever is booked
)
# Notes on the activity in hand: for each of its words, roles, both, and seats.
_CANDIDATES = record(
    word="i8",
    row="i8",  # where its days begin in `presence`
    allowed="i8",
    barred="i8",  # by links to different crews, and reserves that it may not use
    linked="i8",  # wanted by every link to the same crew
    preferred="i8",  # by the published plan, or else by any such link
    free="i8",  # may be able to start on the day in hand
    clear="i8",  # and surely has all the days that it takes
    gapless="i8",  # and is not idle on the day before
    timed="i8",  # for a lone seat: no later start could beat the quickest of that day
    avoided="i8",  # by genes, and the next
    extra="i8",  # reserves, and the dearer members of an elastic crew
    affordable="i8",  # no free unit outside these is cheaper
    admitted="i8",
    taken="i8",
)
_VACANCY = record(missing="i8", parent="i8", queued="i8")
_CREW = record(trial="i8", best="i8")
_SEAT = record(
    bit="i8",
    row="i8",
    cells="i8",
    place="i8",
    role="i8",
    share="i8",
    longest="i8",
    old_bit="i8",
    old_place="i8",
    since="i8",
    minutes="i8",
)


class Diary(NamedTuple):
    horizon: int
    cells: NDArray[np.int64]
    presence: Records  # word after word, by day
    journal: Records
    marks: NDArray[np.uint32]  # the journal's length before each position of the order was booked
    candidates: Records
    vacancies: Records
    crews: Records
    seats: Records


def new_diary(detail: Detail, horizon: int) -> Diary:
    cells = detail.cells.reshape(-1, horizon)
    presence = np.zeros((-(-len(cells) // 64), horizon), _PRESENCE)
    whole_day = detail.office.day_minutes * WHOLE_DAY
    for word in range(len(presence)):
        block = cells[64 * word : 64 * word + 64]
        fields = {"open": block & 0xFFFF > 0, "early": block >= 0, "whole": block == whole_day}
        if len(detail.overtime):
            fields["late"] = detail.overtime.reshape(-1, horizon)[64 * word : 64 * word + 64] > 0
        for field, flags in fields.items():
            packed = np.zeros((horizon, 8), np.uint8)
            packed[:, : -(-len(block) // 8)] = np.packbits(flags, axis=0, bitorder="little").T
            presence[field][word] = packed.view("<i8")[:, 0]

    def notes(counts: NDArray[np.integer], layout: np.dtype[np.void]) -> Records:
        return np.zeros(int(counts.max(initial=0)) + 8, layout)  # the spare ones keep threads off one cache line

    words, roles = detail.modes["word_count"], detail.modes["role_count"]
    return Diary(
        horizon=horizon,
        cells=detail.cells.copy(),
        presence=presence.ravel(),
        journal=np.zeros(detail.entries, ENTRY),
        marks=np.zeros(len(detail.activities) + 1, np.uint32),
        candidates=notes(words, _CANDIDATES),
        vacancies=notes(roles, _VACANCY),
        crews=notes(roles * words, _CREW),
        seats=notes(detail.modes["seats"], _SEAT),
    )


# A cell has four fields of 16 bits. From the highest, they are read by the next four functions.
WHOLE_DAY = 1 << 48 | 1 << 32 | 1


def new_cells(lengths: NDArray[np.int16], free: NDArray[np.int16]) -> NDArray[np.int64]:
    cells = lengths.astype(np.int64)  # worked on in place, as it may take 160 MB
    cells <<= 16
    cells |= np.maximum(lengths, 0)
    cells <<= 32
    cells |= free
    return cells


@inline
def length(cell: int) -> int:
    """Below 0 for a unit that is not employed."""
    return cell >> 48


@inline
def closes(cell: int) -> int:
    return (cell >> 32) & 0xFFFF


@inline
def opens(cell: int) -> int:
    return (cell >> 16) & 0xFFFF


@inline
def free(cell: int) -> int:
    return cell & 0xFFFF


@inline
def with_piece(cell: int, offset: int, minutes: int) -> int:
    """Of the windows before and after a piece of full-time work, the larger is kept."""
    if offset - opens(cell) > closes(cell) - offset - minutes:
        return cell - minutes + ((offset - closes(cell)) << 32)
    return cell - minutes + ((offset + minutes - opens(cell)) << 16)


@inline
def room_for_share(cell: int, left: int, own: int, share: int) -> int:
    """How much of its `own` minutes a share can run, on what is `left`. Other shares have each been rounded up, which
    must not cost it the end of its day."""
    rounding = ROUNDING if 0 < free(cell) < length(cell) and left == free(cell) else 0
    return own if (left + rounding) * WHOLE >= own * share else left * WHOLE // share


@inline
def write(detail: Detail, diary: Diary, first: int, end: int) -> None:
    """Makes the bookings that the journal has from one mark to another."""
    for at in range(first, end):
        entry = diary.journal[np.uint64(at)]
        row = entry.word * diary.horizon + entry.day
        if entry.days:
            for day in range(row, row + entry.days):
                presence = diary.presence[np.uint64(day)]
                presence.open &= ~entry.units
                presence.early &= ~entry.units
                presence.whole &= ~entry.units
        else:
            _set_cell(detail, diary, entry, entry.new)


@inline
def erase(detail: Detail, diary: Diary, first: int, end: int) -> None:
    for at in range(end - 1, first - 1, -1):
        entry = diary.journal[np.uint64(at)]
        row = entry.word * diary.horizon + entry.day
        if entry.days:
            for day in range(row, row + entry.days):
                presence = diary.presence[np.uint64(day)]
                presence.open |= entry.units
                presence.early |= entry.units
                presence.whole |= entry.units
        else:
            _set_cell(detail, diary, entry, entry.old)


@inline
def _set_cell(detail: Detail, diary: Diary, entry: Records, cell: int) -> None:
    unit, bit = 64 * entry.word + first_unit(entry.units), entry.units
    diary.cells[np.uint64(unit * diary.horizon + entry.day)] = cell
    presence = diary.presence[np.uint64(entry.word * diary.horizon + entry.day)]
    is_whole = cell == detail.office.day_minutes * WHOLE_DAY
    presence.open = presence.open & ~bit | (bit if (free(cell) > 0) & (closes(cell) > opens(cell)) else 0)
    presence.early = presence.early & ~bit | (0 if opens(cell) else bit)
    presence.whole = presence.whole & ~bit | (bit if is_whole else 0)
