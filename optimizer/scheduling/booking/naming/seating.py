"""Fills an activity's seats from the candidates that are free: a bipartite matching, on masks."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary
from optimizer.scheduling.booking.naming.paying import afford_next
from optimizer.scheduling.encoding.network import Detail

CHOICES = 7


@inline
def fill_seats(detail: Detail, diary: Diary, mode: Records) -> bool:
    """Price by price, it admits the first choice of units, then the second, and of each takes the lowest numbers."""
    roles, missing = mode.role_count, mode.seats + 0
    for role in range(roles):
        diary.vacancies[role].missing = detail.roles[mode.first_role + role].units
    for at in range(roles * mode.word_count):
        diary.crews[at].trial = 0
    for units in diary.candidates[: mode.word_count]:
        units.admitted, units.taken, units.affordable = 0, 0, units.linked if mode.is_priced else -1
    has_more = True
    while missing and has_more:
        has_more = mode.is_priced > 0 and afford_next(detail, diary, mode)
        missing = _admit(detail, diary, mode, missing)
    return not missing


@inline
def _admit(detail: Detail, diary: Diary, mode: Records, missing: int) -> int:
    """Takes and returns the number of empty seats."""
    for choice in range(CHOICES):
        fresh = 0
        for place in range(mode.word_count):
            units = diary.candidates[place]
            chosen = _choice(units, choice) & units.free & units.affordable
            fresh |= chosen & ~units.admitted
            units.admitted |= chosen
        for role in range(mode.role_count if fresh else 0):
            vacancy = diary.vacancies[role]
            taken = _take(detail, diary, mode, role, vacancy.missing)
            while mode.has_overlap and taken < vacancy.missing and _augment(detail, diary, mode, role):
                taken += 1
            vacancy.missing -= taken
            missing -= taken
        if not missing:
            break
    return missing


@inline
def _choice(units: Records, rank: int) -> int:
    """Linked, preferred, gapless, clear and then any. Avoided units come last: first the clear, and then any."""
    if rank < 3:
        return int((units.linked if rank == 0 else units.preferred if rank == 1 else units.gapless) & ~units.avoided)
    return int((units.clear if rank & 1 else -1) & (~units.avoided if rank < 5 else -1))


@inline
def _take(detail: Detail, diary: Diary, mode: Records, role: int, wanted: int) -> int:
    taken = 0
    for place in range(mode.word_count):
        units, at = diary.candidates[place], np.uint64(role * mode.word_count + place)
        able = left = detail.masks[mode.first_mask + at].starters & units.admitted & ~units.taken
        count = min(count_units(able), wanted - taken)
        for _ in range(count):
            left &= left - 1
        diary.crews[at].trial |= able & ~left
        units.taken |= able & ~left
        taken += count
    return taken


@inline
def _augment(detail: Detail, diary: Diary, mode: Records, short: int) -> bool:
    """Passes units along a path of roles, from one that can take somebody new to the one that is short."""
    roles, notes = mode.role_count, diary.vacancies
    for role in range(roles):
        notes[role].parent = -1
    notes[0].queued, notes[short].parent, head, tail = short, short, 0, 1
    while head < tail:
        taker = notes[head].queued
        head += 1
        for giver in range(roles):
            if notes[giver].parent < 0 and _pass_unit(detail, diary, mode, giver, taker, False):
                notes[giver].parent, notes[tail].queued = taker, giver
                tail += 1
                if _take(detail, diary, mode, giver, 1):
                    role = giver + 0
                    while role != short:
                        _pass_unit(detail, diary, mode, role, notes[role].parent, True)
                        role = notes[role].parent
                    return True
    return False


@inline
def _pass_unit(detail: Detail, diary: Diary, mode: Records, giver: int, taker: int, for_real: bool) -> bool:
    for place in range(mode.word_count):
        theirs, mine = np.uint64(giver * mode.word_count + place), np.uint64(taker * mode.word_count + place)
        able = diary.crews[theirs].trial & detail.masks[mode.first_mask + mine].starters
        if able:
            if for_real:
                diary.crews[theirs].trial &= ~(able & -able)
                diary.crews[mine].trial |= able & -able
            return True
    return False


@inline
def seat_own_crew(detail: Detail, diary: Diary, mode: Records) -> None:
    """Started work has a role for each of its units."""
    for at in range(mode.role_count * mode.word_count):
        diary.crews[at].trial = detail.masks[mode.first_mask + at].starters


@inline
def rule_out(diary: Diary, mode: Records, seat: int) -> None:
    """For this start: the unit that began in that seat, whoever has taken it since."""
    for at in range(mode.role_count * mode.word_count):
        crew = diary.crews[at].trial
        while crew and seat >= 0:
            if not seat:
                diary.candidates[at % mode.word_count].free &= ~(crew & -crew)
            crew, seat = crew & (crew - 1), seat - 1


@inline
def keep_crew(diary: Diary, mode: Records) -> None:
    for at in range(mode.role_count * mode.word_count):
        diary.crews[at].best = diary.crews[at].trial


@inline
def recall_best_crew(diary: Diary, mode: Records) -> None:
    """As the candidates that are taken."""
    for place in range(mode.word_count):
        diary.candidates[place].taken = 0
        for role in range(mode.role_count):
            diary.candidates[place].taken |= diary.crews[np.uint64(role * mode.word_count + place)].best


@inline
def list_seats(detail: Detail, diary: Diary, mode: Records) -> None:
    """From the trial crew's masks, a note for each seat."""
    count = 0
    for place in range(mode.word_count):
        diary.candidates[place].taken = 0
    for role in range(mode.role_count):
        for place in range(mode.word_count):
            crew = diary.crews[role * mode.word_count + place].trial
            while crew:
                seat, of_role = diary.seats[np.uint64(count)], detail.roles[mode.first_role + role]
                seat.role, seat.share, seat.longest = role, of_role.share, of_role.first_longest
                take_seat(diary, seat, place, crew & -crew)
                crew, count = crew & (crew - 1), count + 1


@inline
def take_seat(diary: Diary, seat: Records, place: int, bit: int) -> None:
    units = diary.candidates[place]
    seat.place, seat.bit, seat.row = place, bit, units.row
    seat.cells = (64 * units.word + first_unit(bit)) * diary.horizon
    units.taken |= bit
