"""What each unit has left on each day, with a journal by which bookings are taken back.

A cell is one unit's day. Full-time work takes a piece of it, and leaves one window for more. Duties and shares have no
place in the day: they only use up its free minutes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline
from optimizer.records import Records, record
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.encoding.detail import PRESENCE, Detail

ENTRY = record(
    units="i8",  # a mask. With none, it only says that the activity is placed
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
# The decoder's notes on one activity: for each of its words, roles, both, and seats.
WORD = record(
    word="i8",
    row="i8",  # where its days begin in `presence`
    allowed="i8",
    barred="i8",  # by links to different crews
    bonded="i8",  # wanted by every link to the same crew
    wished="i8",
    snug="i8",  # calm, and leaves no gap before it
    free="i8",  # may be able to start on the day in hand
    calm="i8",  # and surely has all the days that it takes
    timed="i8",  # for a lone seat: no later start could beat the quickest of that day
    admitted="i8",
    taken="i8",
)
VACANCY = record(missing="i8", parent="i8", queued="i8")
PAIR = record(crew="i8", best="i8")
MEMBER = record(
    bit="i8", row="i8", cells="i8", place="i8", role="i8", share="i8", ideals="i8", old_bit="i8", old_place="i8"
)


class Diary(NamedTuple):
    cells: NDArray[np.int64]
    presence: Records  # word after word, by day
    journal: Records
    words: Records
    vacancies: Records
    pairs: Records
    members: Records


def new_diary(detail: Detail, horizon: int) -> Diary:
    cells = detail.cells.reshape(-1, horizon)
    presence = np.zeros((-(-len(cells) // 64), horizon), PRESENCE)
    whole_day = whole_cell(detail.day_minutes)
    for word in range(len(presence)):
        block = cells[64 * word : 64 * word + 64]
        for field, flags in (("open", block & 0xFFFF > 0), ("early", block >= 0), ("whole", block == whole_day)):
            packed = np.zeros((horizon, 8), np.uint8)
            packed[:, : -(-len(block) // 8)] = np.packbits(flags, axis=0, bitorder="little").T
            presence[field][word] = packed.view("<i8")[:, 0]
    shapes = detail.shapes
    words, roles = int(shapes["word_count"].max(initial=0)), shapes["role_count"]
    spare = 8  # keeps two threads' notes off the same cache line
    return Diary(
        detail.cells.copy(),
        presence.ravel(),
        np.zeros(detail.entries, ENTRY),
        np.zeros(words + spare, WORD),
        np.zeros(int(roles.max(initial=0)) + spare, VACANCY),
        np.zeros(int((roles * shapes["word_count"]).max(initial=0)) + spare, PAIR),
        np.zeros(int(shapes["seats"].max(initial=0)) + spare, MEMBER),
    )


def new_cells(lengths: NDArray[np.int16], free: NDArray[np.int16]) -> NDArray[np.int64]:
    cells = lengths.astype(np.int64)  # worked on in place, as it may take 160 MB
    cells <<= 16
    cells |= np.maximum(lengths, 0)
    cells <<= 32
    cells |= free
    return cells


def whole_cell(minutes: int) -> int:
    return minutes << 48 | minutes << 32 | minutes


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
def write(detail: Detail, diary: Diary, horizon: int, first: int, end: int) -> None:
    """Makes the bookings that the journal has from one mark to another."""
    for at in range(first, end):
        entry = diary.journal[np.uint64(at)]
        row = entry.word * horizon + entry.day
        if entry.days:
            for day in range(row, row + entry.days):
                presence = diary.presence[np.uint64(day)]
                presence.open &= ~entry.units
                presence.early &= ~entry.units
                presence.whole &= ~entry.units
        elif entry.units:
            _set_cell(detail, diary, horizon, entry, entry.new)


@inline
def erase(detail: Detail, diary: Diary, horizon: int, first: int, end: int) -> None:
    for at in range(end - 1, first - 1, -1):
        entry = diary.journal[np.uint64(at)]
        row = entry.word * horizon + entry.day
        if entry.days:
            for day in range(row, row + entry.days):
                presence = diary.presence[np.uint64(day)]
                presence.open |= entry.units
                presence.early |= entry.units
                presence.whole |= entry.units
        elif entry.units:
            _set_cell(detail, diary, horizon, entry, entry.old)


@inline
def _set_cell(detail: Detail, diary: Diary, horizon: int, entry: Records, cell: int) -> None:
    unit, bit = 64 * entry.word + first_unit(entry.units), entry.units
    diary.cells[np.uint64(unit * horizon + entry.day)] = cell
    presence = diary.presence[np.uint64(entry.word * horizon + entry.day)]
    is_whole = cell == detail.day_minutes * (1 << 48 | 1 << 32 | 1)
    presence.open = presence.open & ~bit | (bit if (free(cell) > 0) & (closes(cell) > opens(cell)) else 0)
    presence.early = presence.early & ~bit | (0 if opens(cell) else bit)
    presence.whole = presence.whole & ~bit | (bit if is_whole else 0)


@inline
def is_placed(diary: Diary, placements: Records, index: int, mark: int) -> bool:
    """For a watched activity. A placement's entry may be stale, but the journal up to the mark never is."""
    return bool(placements[index].entry < mark and diary.journal[placements[index].entry].activity == index)
