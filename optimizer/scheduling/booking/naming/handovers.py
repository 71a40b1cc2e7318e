"""Handovers: at the start of a day, other units step in for members of the crew."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length
from optimizer.scheduling.booking.naming.seating import take_seat
from optimizer.scheduling.encoding.detail import AT_ONCE, Detail

FEW_DAYS = 3  # away for this long is worth a handover, to a style that waits out less


@inline
def relieve(
    detail: Detail, diary: Diary, horizon: int, job: Records, shape: Records, patience: int, day: int, left: int
) -> int:
    """Returns the number of handovers. Started work keeps a unit that other work has taken, and pauses."""
    count = 0
    for seat in range(shape.seats):
        member = diary.members[np.uint64(seat)]
        presence = diary.presence[np.uint64(member.row + day)]
        if presence.whole & member.bit:
            continue
        cell, untouched = diary.cells[np.uint64(member.cells + day)], detail.cells[np.uint64(member.cells + day)]
        if length(cell) < 0:
            wants_relief = job.is_started or not job.one_crew
        elif not patience or job.one_crew:
            wants_relief = False
        elif not free(untouched):
            wants_relief = patience == AT_ONCE or _stays_away(detail, horizon, member, day)
        else:
            is_clear = presence.open & presence.early & member.bit and closes(cell) >= min(length(cell), left)
            wants_relief = not is_clear and not job.is_started
        if wants_relief:
            count += _stand_in(
                detail, diary, horizon, shape, member, day, min(left // shape.longest, horizon - day - 1)
            )
    return count


@inline
def _stays_away(detail: Detail, horizon: int, member: Records, day: int) -> bool:
    """Days on which the whole pool is off do not count."""
    missed = 0
    for ahead in range(day, min(day + FEW_DAYS + 4, horizon)):
        if free(detail.cells[np.uint64(member.cells + ahead)]):
            break
        missed += detail.ideals[np.uint64(member.ideals + ahead)] > 0
    return missed >= FEW_DAYS


@inline
def _stand_in(detail: Detail, diary: Diary, horizon: int, shape: Records, member: Records, day: int, days: int) -> bool:
    """The unit that can stay longest."""
    best_place, best_bit, longest = 0, 0, -1
    for place in range(shape.word_count):
        note, stay = diary.words[place], -1
        units = detail.masks[shape.first_mask + member.role * shape.word_count + place].stand_ins
        units &= ~note.taken & ~note.barred
        while stay < days:
            presence = diary.presence[np.uint64(note.row + day + stay + 1)]
            is_off = stay >= 0 and not detail.ideals[np.uint64(member.ideals + day + stay + 1)]
            staying = units & presence.early & (-1 if is_off else presence.open)
            if not staying:
                break
            units, stay = staying, stay + 1
        if stay > longest:
            best_place, best_bit, longest = place + 0, units & -units, stay
    if best_bit:
        diary.words[member.place].taken &= ~member.bit
        take_seat(diary, horizon, member, best_place, best_bit)
    return bool(best_bit)


@inline
def follow_cue(detail: Detail, diary: Diary, horizon: int, shape: Records, cue: Records) -> bool:
    """Hands over as published, if both units are where that needs them."""
    bit = 1 << (cue.taker & 63)
    for seat in range(shape.seats):
        member = diary.members[np.uint64(seat)]
        for place in range(shape.word_count if member.cells == cue.giver * horizon else 0):
            note = diary.words[place]
            able = detail.masks[shape.first_mask + member.role * shape.word_count + place].stand_ins
            able &= diary.presence[np.uint64(note.row + cue.day)].open & ~note.taken & ~note.barred
            if note.word == cue.taker >> 6 and able & bit:
                diary.words[member.place].taken &= ~member.bit
                take_seat(diary, horizon, member, place, bit)
                return True
    return False


@inline
def note_crew(diary: Diary, shape: Records) -> None:
    for member in diary.members[: shape.seats]:
        member.old_place, member.old_bit = member.place, member.bit


@inline
def restore_crew(diary: Diary, horizon: int, shape: Records) -> None:
    for place in range(shape.word_count):
        diary.words[place].taken = 0
    for member in diary.members[: shape.seats]:
        take_seat(diary, horizon, member, member.old_place, member.old_bit)
