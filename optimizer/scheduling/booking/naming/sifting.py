"""Rules out units by their own days alone, which is far cheaper than taking a crew through them."""

import numpy as np

from optimizer.jit import inline
from optimizer.office import day_of
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens, room_for_share
from optimizer.scheduling.encoding.network import NEVER, Detail


@inline
def drop_slow(detail: Detail, diary: Diary, mode: Records, moment: int, best: int) -> None:
    """Drops the units that could not beat the best finish so far. For a lone seat, it keeps only the quickest."""
    share, limit = detail.roles[mode.first_role].share + 0, best
    for place in range(mode.word_count):
        units = diary.candidates[place]
        able = detail.masks[mode.first_mask + mode.role_count * mode.word_count + place].starters
        doubtful = units.free & able & ~units.clear if mode.role_count == 1 or not mode.has_shares else 0
        units.timed = 0
        while doubtful:
            bit = doubtful & -doubtful
            doubtful &= ~bit
            finish = _own_finish(diary, mode, units, bit, share, moment, limit)
            units.timed |= bit if mode.seats == 1 and moment < finish < NEVER else 0
            if finish >= limit:
                units.free &= ~bit
                units.allowed &= ~bit if best <= finish < NEVER else -1  # a later start would not help
            elif mode.seats == 1 and moment < finish < limit - 1:
                limit = finish + 1
                for earlier in range(place):
                    diary.candidates[earlier].free &= diary.candidates[earlier].clear
                units.free &= units.clear | -bit


@inline
def _own_finish(diary: Diary, mode: Records, units: Records, bit: int, share: int, moment: int, limit: int) -> int:
    """No crew with this unit ends sooner. It is NEVER if other work is in the way, and at least the limit if it is
    past that. A unit that leaves on the way may be relieved, so that gives the start."""
    first = day_of(moment)
    cells, left = (64 * units.word + first_unit(bit)) * diary.horizon, mode.minutes + 0
    for day in range(first, min(diary.horizon, limit // DAY + 1)):
        presence, cell = diary.presence[np.uint64(units.row + day)], diary.cells[np.uint64(cells + day)]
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
            room = room_for_share(cell, free(cell), length(cell) - offset, share)
        if room >= left:
            return int(day * DAY + offset + left)
        if (closes(cell) < length(cell) and share == WHOLE) or (is_first and room <= 0):
            return NEVER
        left -= room
    return limit
