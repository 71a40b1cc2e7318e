"""Takes a crew through an activity's days. It notes its bookings in the journal, past the mark, but makes none."""

from typing import NamedTuple

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens, room_for_share
from optimizer.scheduling.booking.naming.extras import overtime_for, with_overtime, with_piece_and_overtime
from optimizer.scheduling.booking.naming.handovers import hand_over, take_back_handovers
from optimizer.scheduling.booking.request import NOBODY, Booking, Request, failed, may_work_overtime
from optimizer.scheduling.encoding.network import NEVER, Detail


class Day(NamedTuple):
    number: int
    offset: int  # the minute from which work may run
    left: int  # of its length
    overtime: int  # by which its days may still be lengthened


class Pace(NamedTuple):
    """What a crew can do on one day."""

    offset: int  # the minute at which it begins
    minutes: int  # that it can run from then
    unhindered: int  # and that it could, but for other full-time work
    is_slow: bool  # other units could run for longer
    is_deserted: bool  # a member has left
    slowest: int  # the seat
    free_from: int  # when all have done their earlier work


@inline
def work_through(detail: Detail, diary: Diary, request: Request, moment: int, limit: int, mark: int) -> Booking:
    """It gives up on the day after the limit."""
    activity, mode = request.activity, request.mode
    day, minute = divmod(moment, DAY)
    begin, done, bottleneck, handovers, gave_way_to, lost = -1, 0, NOBODY, 0, -1, 0
    overtime = request.policy.most_extra if may_work_overtime(request) else 0
    may_pause, has_leaver = activity.is_started or activity.may_split, False
    while day < min(diary.horizon, limit // DAY + 1) and mark + mode.seats <= detail.entries:
        left, is_first = mode.minutes - done, begin < 0 and not activity.is_started
        newcomers = 0 if is_first else hand_over(detail, diary, request, day, left, has_leaver)
        pace, gave_way = _first_pace(detail, diary, mode, Day(day, minute, left, overtime), is_first or may_pause > 0)
        if pace.is_deserted and not has_leaver and not is_first:  # look for a stand-in, and do the day again
            has_leaver, handovers = True, handovers + newcomers
            continue
        if bottleneck == NOBODY and (pace.is_slow or pace.is_deserted or pace.offset > minute):
            bottleneck = pace.slowest
        is_blocked = (pace.minutes < pace.unhindered and not may_pause) or (pace.minutes == 0 and is_first)
        if activity.in_one_go:
            is_blocked |= _is_broken_up(detail, diary, mode, Day(day, minute, left, overtime), pace)
        if is_blocked or (pace.is_deserted and not _waits_for_stand_in(activity)):
            return failed(mark, pace.slowest if bottleneck == NOBODY else bottleneck)
        if gave_way and activity.is_started and not activity.may_split:
            gave_way_to = _least_urgency(detail, diary, request, day, NEVER if gave_way_to < 0 else gave_way_to)
            lost += pace.unhindered - pace.minutes
        if pace.minutes:
            begin = day * DAY + pace.offset if begin < 0 else begin
            overtime -= _note_day(diary, request, day, pace, done, mark)
            mark, done, handovers = mark + mode.seats, done + pace.minutes, handovers + newcomers
            if done == mode.minutes:
                finish = day * DAY + pace.offset + pace.minutes
                return Booking(begin, finish, mark, bottleneck, handovers, gave_way_to, lost)
        elif newcomers:  # nobody steps in only to pause
            take_back_handovers(diary, mode)
        day, minute = day + 1, 0
    return failed(mark, bottleneck)


@inline
def _waits_for_stand_in(activity: Records) -> bool:
    return bool(activity.is_started or (activity.may_split and not activity.one_crew))


@inline
def _first_pace(detail: Detail, diary: Diary, mode: Records, day: Day, may_wait: bool) -> tuple[Pace, bool]:
    """From the offset, or once the crew's earlier work is done. With it, whether other work was in the way."""
    gave_way = False
    while True:
        pace = _pace(detail, diary, mode, day)
        gave_way |= pace.minutes < pace.unhindered
        if pace.minutes == pace.unhindered or pace.free_from <= day.offset or not may_wait:
            return pace, gave_way
        day = Day(day.number, pace.free_from, day.left, day.overtime)


@inline
def _is_broken_up(detail: Detail, diary: Diary, mode: Records, day: Day, pace: Pace) -> bool:
    """For work in one go: whether it must go on tomorrow, though it fits in its crew's day or a day off comes first."""
    if pace.minutes == day.left:
        return False
    fits = True
    for seat in diary.seats[: mode.seats]:
        fits &= mode.minutes * seat.share <= detail.usual[seat.cells // diary.horizon] * WHOLE
    return bool(
        (fits and mode.minutes <= mode.longest) or not pace.minutes or detail.run_ends[day.number] == day.number + 1
    )


@inline
def _pace(detail: Detail, diary: Diary, mode: Records, today: Day) -> Pace:
    day, offset, left, overtime = today
    minutes, unhindered, ideal, slowest, free_from, leaver = left, left, left, 0, 0, NOBODY
    for at in range(mode.seats):
        seat = diary.seats[np.uint64(at)]
        presence, cell = diary.presence[np.uint64(seat.row + day)], diary.cells[np.uint64(seat.cells + day)]
        cell = with_overtime(detail, seat.cells + day, cell, overtime) if overtime > 0 else cell
        is_filled = not (presence.open | presence.early) & seat.bit
        own = max(length(cell) - offset, 0)
        if seat.share == WHOLE:
            room = 0 if opens(cell) > offset else min(free(cell), closes(cell) - offset)
        else:
            room = room_for_share(cell, min(free(cell), closes(cell) - offset if offset else DAY), own, seat.share)
        room = 0 if is_filled else max(min(room, own), 0)
        has_other_work = is_filled or opens(cell) > 0 or closes(cell) < length(cell)
        unhindered = min(unhindered, own if has_other_work else room)
        ideal = min(ideal, detail.longest[np.uint64(seat.longest + day)] - offset)
        if room < minutes or opens(cell) > max(free_from, offset):
            slowest = at
        minutes, free_from = min(minutes, room), max(free_from, opens(cell))
        leaver = at if length(cell) < 0 else leaver
    is_deserted = leaver != NOBODY
    return Pace(
        offset, minutes, unhindered, minutes < ideal, is_deserted, leaver if is_deserted else slowest, free_from
    )


@inline
def _note_day(diary: Diary, request: Request, day: int, pace: Pace, done: int, mark: int) -> int:
    """Returns the most overtime that it takes of any member."""
    overtime = 0
    for at in range(request.mode.seats):
        seat = diary.seats[np.uint64(at)]
        cell = diary.cells[np.uint64(seat.cells + day)]
        if seat.share == WHOLE:
            minutes, new = pace.minutes, with_piece_and_overtime(cell, pace.offset, pace.minutes)
            overtime = max(overtime, overtime_for(cell, pace.offset, pace.minutes))
        else:  # rounded on the total so far, so that the days add up
            minutes = min(share_of(done + pace.minutes, seat.share) - share_of(done, seat.share), free(cell))
            new = cell - minutes
        note(diary, request.place, seat, day, pace.minutes, minutes, new, mark + at)
    return overtime


@inline
def share_of(minutes: int, share: int) -> int:
    return (minutes * share + WHOLE - 1) // WHOLE


@inline
def note(diary: Diary, index: int, seat: Records, day: int, pace: int, minutes: int, cell: int, mark: int) -> None:
    entry = diary.journal[np.uint64(mark)]
    entry.units, entry.old, entry.new = seat.bit, diary.cells[np.uint64(seat.cells + day)], cell
    entry.activity, entry.role, entry.word = index, seat.role, diary.candidates[np.uint64(seat.place)].word
    entry.day, entry.days, entry.pace, entry.minutes = day, 0, pace, minutes


@inline
def _least_urgency(detail: Detail, diary: Diary, request: Request, day: int, least: int) -> int:
    """Of the full-time work that has any of the crew on this day."""
    for at in range(request.mark):
        entry = diary.journal[at]
        is_full_time = entry.days or entry.old >> 16 != entry.new >> 16
        if is_full_time and entry.day <= day < entry.day + max(entry.days, 1):
            for place in range(request.mode.word_count):
                if diary.candidates[place].word == entry.word and diary.candidates[place].taken & entry.units:
                    least = min(least, detail.activities[entry.activity].urgency)
    return least
