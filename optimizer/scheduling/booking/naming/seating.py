"""Fills an activity's seats from the units that are free: a bipartite matching, on masks."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary
from optimizer.scheduling.encoding.detail import Detail

LEVELS = 7


@inline
def seat(detail: Detail, diary: Diary, shape: Records, avoided: int) -> bool:
    """Admits units level by level, and within a level takes the lowest numbers. The crew is left in the notes."""
    roles, missing = shape.role_count, shape.seats + 0
    for role in range(roles):
        diary.vacancies[role].missing = detail.roles[shape.first_role + role].units
    for pair in range(roles * shape.word_count):
        diary.pairs[pair].crew = 0
    for place in range(shape.word_count):
        diary.words[place].admitted = diary.words[place].taken = 0
    for level in range(LEVELS):
        fresh = 0
        for place in range(shape.word_count):
            note = diary.words[place]
            units = _level(note, level, avoided) & note.free
            fresh |= units & ~note.admitted
            note.admitted |= units
        for role in range(roles if fresh else 0):
            vacancy = diary.vacancies[role]
            taken = _take(detail, diary, shape, role, vacancy.missing)
            while shape.has_overlap and taken < vacancy.missing and _make_room(detail, diary, shape, role):
                taken += 1
            vacancy.missing -= taken
            missing -= taken
        if not missing:
            return True
    return False


@inline
def _level(note: Records, level: int, avoided: int) -> int:
    if level < 3:
        return int((note.bonded if level == 0 else note.wished if level == 1 else note.snug) & ~avoided)
    return int((note.calm if level & 1 else -1) & (~avoided if level < 5 else -1))


@inline
def _take(detail: Detail, diary: Diary, shape: Records, role: int, wanted: int) -> int:
    taken = 0
    for place in range(shape.word_count):
        note, pair = diary.words[place], np.uint64(role * shape.word_count + place)
        units = left = detail.masks[shape.first_mask + pair].starters & note.admitted & ~note.taken
        count = min(count_units(units), wanted - taken)
        for _ in range(count):
            left &= left - 1
        diary.pairs[pair].crew |= units & ~left
        note.taken |= units & ~left
        taken += count
    return taken


@inline
def _make_room(detail: Detail, diary: Diary, shape: Records, short: int) -> bool:
    """Passes units along a chain of roles, from one that can take somebody new to the one that is short."""
    roles, notes = shape.role_count, diary.vacancies
    for role in range(roles):
        notes[role].parent = -1
    notes[0].queued, notes[short].parent, head, tail = short, short, 0, 1
    while head < tail:
        taker = notes[head].queued
        head += 1
        for giver in range(roles):
            if notes[giver].parent < 0 and _pass_unit(detail, diary, shape, giver, taker, False):
                notes[giver].parent, notes[tail].queued = taker, giver
                tail += 1
                if _take(detail, diary, shape, giver, 1):
                    role = giver + 0
                    while role != short:
                        _pass_unit(detail, diary, shape, role, notes[role].parent, True)
                        role = notes[role].parent
                    return True
    return False


@inline
def _pass_unit(detail: Detail, diary: Diary, shape: Records, giver: int, taker: int, for_real: bool) -> bool:
    for place in range(shape.word_count):
        theirs, mine = np.uint64(giver * shape.word_count + place), np.uint64(taker * shape.word_count + place)
        units = diary.pairs[theirs].crew & detail.masks[shape.first_mask + mine].starters
        if units:
            if for_real:
                diary.pairs[theirs].crew &= ~(units & -units)
                diary.pairs[mine].crew |= units & -units
            return True
    return False


@inline
def list_members(detail: Detail, diary: Diary, horizon: int, shape: Records) -> None:
    """From the crew's masks, a note for each seat."""
    count = 0
    for place in range(shape.word_count):
        diary.words[place].taken = 0
    for role in range(shape.role_count):
        for place in range(shape.word_count):
            units = diary.pairs[role * shape.word_count + place].crew
            while units:
                member, of_role = diary.members[np.uint64(count)], detail.roles[shape.first_role + role]
                member.role, member.share, member.ideals = role, of_role.share, of_role.first_ideal
                take_seat(diary, horizon, member, place, units & -units)
                units, count = units & (units - 1), count + 1


@inline
def take_seat(diary: Diary, horizon: int, member: Records, place: int, bit: int) -> None:
    note = diary.words[place]
    member.place, member.bit, member.row = place, bit, note.row
    member.cells = (64 * note.word + first_unit(bit)) * horizon
    note.taken |= bit
