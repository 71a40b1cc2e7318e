"""Handovers: at the start of a day, other units step in for members of the crew."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length
from optimizer.scheduling.booking.naming.paying import cheapest
from optimizer.scheduling.booking.naming.seating import take_seat
from optimizer.scheduling.booking.request import Request
from optimizer.scheduling.encoding.network import AT_ONCE, NO_HANDOVER, Detail

FEW_DAYS = 3  # away for this long is worth a handover, under the rule that waits out less


@inline
def hand_over(detail: Detail, diary: Diary, request: Request, day: int, left: int, has_leaver: bool) -> int:
    """Returns how many have stepped in."""
    activity, policy, count = request.activity, request.policy, 0
    is_willing = policy.handover != NO_HANDOVER or has_leaver
    end_published = activity.end_handover if policy.keeps_published and not activity.one_crew else 0
    if is_willing or end_published > activity.first_handover:
        for seat in diary.seats[: request.mode.seats]:
            seat.old_place, seat.old_bit = seat.place, seat.bit
        for at in range(activity.first_handover, end_published):
            if detail.handovers[at].day == day:
                count += _as_published(detail, diary, request.mode, detail.handovers[at])
        for at in range(request.mode.seats if is_willing else 0):
            seat = diary.seats[np.uint64(at)]
            if _wants_relief(detail, diary, request, seat, day, left):
                days = min(left // request.mode.longest, diary.horizon - day - 1)
                count += _stand_in(detail, diary, request.mode, seat, day, days)
    return count


@inline
def take_back_handovers(diary: Diary, mode: Records) -> None:
    """Those of the last day."""
    for place in range(mode.word_count):
        diary.candidates[place].taken = 0
    for seat in diary.seats[: mode.seats]:
        take_seat(diary, seat, seat.old_place, seat.old_bit)


@inline
def _wants_relief(detail: Detail, diary: Diary, request: Request, seat: Records, day: int, left: int) -> bool:
    """Started work keeps a unit that other work has taken, and pauses."""
    activity, rule = request.activity, request.policy.handover
    presence = diary.presence[np.uint64(seat.row + day)]
    if presence.whole & seat.bit:
        return False
    cell = diary.cells[np.uint64(seat.cells + day)]
    if length(cell) < 0:
        return bool(activity.is_started or not activity.one_crew)
    if rule == NO_HANDOVER or activity.one_crew:
        return False
    if not free(detail.cells[np.uint64(seat.cells + day)]):
        return rule == AT_ONCE or _stays_away(detail, diary.horizon, seat, day)
    is_clear = presence.open & presence.early & seat.bit and closes(cell) >= min(length(cell), left)
    return not is_clear and not activity.is_started


@inline
def _stays_away(detail: Detail, horizon: int, seat: Records, day: int) -> bool:
    """Days on which the whole pool is off do not count."""
    missed = 0
    for ahead in range(day, min(day + FEW_DAYS + 4, horizon)):
        if free(detail.cells[np.uint64(seat.cells + ahead)]):
            break
        missed += detail.longest[np.uint64(seat.longest + ahead)] > 0
    return missed >= FEW_DAYS


@inline
def _stand_in(detail: Detail, diary: Diary, mode: Records, seat: Records, day: int, days: int) -> bool:
    """The unit that can stay longest."""
    best_place, best_bit, longest = 0, 0, -1
    for place in range(mode.word_count):
        units, stay = diary.candidates[place], -1
        able = detail.masks[mode.first_mask + seat.role * mode.word_count + place].stand_ins
        able &= ~units.taken & ~units.barred
        while stay < days:
            presence = diary.presence[np.uint64(units.row + day + stay + 1)]
            is_off = stay >= 0 and not detail.longest[np.uint64(seat.longest + day + stay + 1)]
            staying = able & presence.early & (-1 if is_off else presence.open)
            if not staying:
                break
            able, stay = staying, stay + 1
        if stay > longest:
            best_place, best_bit, longest = place + 0, cheapest(detail, mode, units.word, able), stay
    if best_bit:
        diary.candidates[seat.place].taken &= ~seat.bit
        take_seat(diary, seat, best_place, best_bit)
    return bool(best_bit)


@inline
def _as_published(detail: Detail, diary: Diary, mode: Records, handover: Records) -> bool:
    """If both units are where that needs them."""
    bit = 1 << (handover.taker & 63)
    for at in range(mode.seats):
        seat = diary.seats[np.uint64(at)]
        for place in range(mode.word_count if seat.cells == handover.giver * diary.horizon else 0):
            units = diary.candidates[place]
            able = detail.masks[mode.first_mask + seat.role * mode.word_count + place].stand_ins
            able &= diary.presence[np.uint64(units.row + handover.day)].open & ~units.taken & ~units.barred
            if units.word == handover.taker >> 6 and able & bit:
                diary.candidates[seat.place].taken &= ~seat.bit
                take_seat(diary, seat, place, bit)
                return True
    return False
