"""Finds days on which a crew might start, by masks alone. Only working through the days can tell for sure."""

import numpy as np

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, closes, length, opens
from optimizer.scheduling.booking.request import Request, may_work_overtime, wants_published_crew
from optimizer.scheduling.encoding.network import NO_HANDOVER, Detail


@inline
def may_change_crew(request: Request) -> bool:
    """A published crew may lend a member to other work while it pauses, or after a handover."""
    is_willing = request.policy.handover != NO_HANDOVER or wants_published_crew(request)
    return bool(is_willing and not request.activity.one_crew and not request.mode.is_elapsed)


@inline
def next_opening(detail: Detail, diary: Diary, request: Request, first: int, minute: int, last: int) -> int:
    """The first day up to `last` with enough units that nothing bars from the work's days, or -1.

    They are left among the candidates as `free`.
    """
    mode, is_relay, day = request.mode, may_change_crew(request), first
    is_late = may_work_overtime(request)
    days = 1 if request.activity.may_split or mode.is_elapsed or is_late else mode.days
    is_sifted = (
        detail.has_hours and days == mode.days and not (is_relay or is_late or mode.has_shares or mode.is_elapsed)
    )
    while day <= last:
        short = _last_short_day(detail, diary, mode, day, days, is_relay, is_late)
        if short >= day:
            day = max(short, day + 1)
            continue
        if is_sifted:
            _sift(diary, mode, day, minute if day == first else 0)
        if not is_sifted or is_enough(detail, diary, mode):
            return day
        day += 1
    return -1


@inline
def _last_short_day(
    detail: Detail, diary: Diary, mode: Records, first: int, days: int, is_relay: bool, is_late: bool
) -> int:
    """From the far end, since a day that fails rules out every start before it. A relay's days may differ in units."""
    for place in range(mode.word_count):
        diary.candidates[place].free = -1 if is_relay else diary.candidates[place].allowed
    for day in range(first + days - 1, first - 1, -1):
        for place in range(mode.word_count):
            units = diary.candidates[place]
            presence = diary.presence[np.uint64(units.row + day)]
            if day == first:
                units.free = (units.allowed if is_relay else units.free) & (
                    presence.open | (presence.late if is_late else 0)
                )
            else:
                passable = presence.early | (presence.open if mode.has_shares else 0)
                units.free = passable if is_relay else units.free & passable
        if not is_enough(detail, diary, mode):
            return day
    return -1


@inline
def is_enough(detail: Detail, diary: Diary, mode: Records) -> bool:
    at, total = np.uint64(mode.first_mask), 0
    for role in range(mode.role_count):
        count = 0
        for place in range(mode.word_count):
            count += count_units(detail.masks[at].stand_ins & diary.candidates[place].free)
            at += np.uint64(1)
        if count < detail.roles[np.uint64(mode.first_role + role)].units:
            return False
    if not mode.has_overlap:
        return True
    for place in range(mode.word_count):
        total += count_units(diary.candidates[place].free & detail.masks[at].stand_ins)
        at += np.uint64(1)
    return bool(total >= mode.seats)


@inline
def _sift(diary: Diary, mode: Records, day: int, minute: int) -> None:
    """Drops units whose first day is part taken, and that could neither finish sooner nor go on for a day more."""
    spare = mode.days * mode.longest - mode.minutes
    for place in range(mode.word_count):
        units = diary.candidates[place]
        goes_on = diary.presence[np.uint64(units.row + day + mode.days)].early
        doubtful = units.free & ~(diary.presence[np.uint64(units.row + day)].whole & goes_on)
        while doubtful:
            bit = doubtful & -doubtful
            cell = diary.cells[np.uint64((64 * units.word + first_unit(bit)) * diary.horizon + day)]
            lost = mode.longest - closes(cell) + max(opens(cell), minute)
            is_cut = closes(cell) < length(cell) and (mode.days > 1 or lost > spare)
            if is_cut or lost >= mode.longest or (lost > spare and not goes_on & bit):
                units.free &= ~bit
            doubtful &= ~bit


@inline
def find_clear(detail: Detail, diary: Diary, mode: Records, day: int, minute: int) -> bool:
    """Notes the units that have whole days for it. Returns whether those days are all in a row, from this one on."""
    longest, left = detail.roles[mode.first_role].first_longest, mode.days
    for place in range(mode.word_count):
        units = diary.candidates[place]
        # Later in a day, those who have worked already go first, which leaves others their whole day.
        units.clear = units.free & ~diary.presence[np.uint64(units.row + day)].whole if minute else units.free
    ahead, end = day + (minute > 0), min(diary.horizon, day + 2 * mode.days + 4)
    while left and ahead < end:
        if detail.longest[np.uint64(longest + ahead)]:
            left -= 1
            for place in range(mode.word_count):
                units = diary.candidates[place]
                units.clear &= diary.presence[np.uint64(units.row + ahead)].whole
        ahead += 1
    for place in range(mode.word_count):
        units = diary.candidates[place]
        units.gapless = units.clear & ~diary.presence[np.uint64(units.row + day - 1)].whole if day else 0
    return bool(not left and ahead == day + mode.days)
