"""Rules out units by their own days alone, which is far cheaper than walking a crew through them."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens
from optimizer.scheduling.encoding.detail import Detail
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.timing.links import day_of


@inline
def drop_slow(detail: Detail, diary: Diary, horizon: int, shape: Records, moment: int, best: int) -> None:
    """Drops the units that could not beat the best finish so far. For a lone seat, it keeps only the quickest."""
    share, limit = detail.roles[shape.first_role].share + 0, best
    for place in range(shape.word_count):
        note = diary.words[place]
        able = detail.masks[shape.first_mask + shape.role_count * shape.word_count + place].starters
        units, note.timed = note.free & able & ~note.calm if shape.role_count == 1 or not shape.has_shares else 0, 0
        while units:
            bit = units & -units
            units &= ~bit
            finish = _own_finish(diary, horizon, shape, note, bit, share, moment, limit)
            note.timed |= bit if shape.seats == 1 and moment < finish < NEVER else 0
            if finish >= limit:
                note.free &= ~bit
                note.allowed &= ~bit if best <= finish < NEVER else -1  # a later start would not help
            elif shape.seats == 1 and moment < finish < limit - 1:
                limit = finish + 1
                for earlier in range(place):
                    diary.words[earlier].free &= diary.words[earlier].calm
                note.free &= note.calm | -bit


@inline
def _own_finish(
    diary: Diary, horizon: int, shape: Records, note: Records, bit: int, share: int, moment: int, limit: int
) -> int:
    """No crew with this unit ends sooner. It is NEVER if other work is in the way, and at least the limit if it is
    past that. A unit that leaves on the way may be relieved, so that gives the start."""
    first = day_of(moment)
    cells, left = (64 * note.word + first_unit(bit)) * horizon, shape.minutes + 0
    for day in range(first, min(horizon, limit // DAY + 1)):
        presence, cell = diary.presence[np.uint64(note.row + day)], diary.cells[np.uint64(cells + day)]
        offset, is_first = 0, day == first
        if length(cell) < 0:
            return moment
        if not (presence.open | presence.early) & bit or (share == WHOLE and opens(cell) and not is_first):
            return NEVER
        if is_first:
            offset = max(moment - first * DAY, opens(cell) if share == WHOLE else 0)
        if share == WHOLE:
            room = min(free(cell), closes(cell) - offset)
        else:
            room = length(cell) - offset
            room = room if free(cell) * WHOLE >= room * share else free(cell) * WHOLE // share
        if room >= left:
            return int(day * DAY + offset + left)
        if (closes(cell) < length(cell) and share == WHOLE) or (is_first and room <= 0):
            return NEVER
        left -= room
    return limit
