"""Takes a crew through an activity's days. It writes its bookings in the journal, past the mark, but makes none."""

from typing import NamedTuple

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens, with_piece
from optimizer.scheduling.booking.naming.handovers import follow_cue, note_crew, relieve, restore_crew
from optimizer.scheduling.encoding.detail import LOYAL, PATIENCE, Detail
from optimizer.scheduling.encoding.network import NEVER, Network

NOBODY = -1


class Walk(NamedTuple):
    begin: int
    finish: int  # NEVER if the crew cannot do it from that start
    mark: int
    culprit: int  # the seat that failed or held it up, or NOBODY
    handovers: int
    urgency: int  # the least of the work that started work gave way to; -1 if it gave way to none
    lost: int  # the minutes that it gave up to that work


@inline
def walk(
    network: Network,
    detail: Detail,
    diary: Diary,
    index: int,
    shape: Records,
    style: int,
    moment: int,
    limit: int,
    mark: int,
) -> Walk:
    """It gives up on the day after the limit."""
    job, horizon, booked = detail.jobs[index], network.horizon, mark
    day, minute = divmod(moment, DAY)
    begin, done, culprit, handovers, urgency, lost = -1, 0, NOBODY, 0, -1, 0
    cue = job.first_cue if style & LOYAL and not job.one_crew else job.end_cue
    yields, has_left = job.is_started or job.may_split, False
    while day < min(horizon, limit // DAY + 1) and mark + shape.seats <= detail.entries:
        left, is_first, swaps = shape.minutes - done, begin < 0 and not job.is_started, 0
        if not is_first and (style & PATIENCE or has_left or cue < job.end_cue):
            note_crew(diary, shape)
            while cue < job.end_cue and detail.cues[cue].day <= day:
                if detail.cues[cue].day == day:
                    swaps += follow_cue(detail, diary, horizon, shape, detail.cues[cue])
                cue += 1
            if style & PATIENCE or has_left:
                swaps += relieve(detail, diary, horizon, job, shape, style & PATIENCE, day, left)
        offset, gave_way = minute, False
        while True:
            pace, natural, ideal, slowest, later = _pace(detail, diary, shape, day, offset, left)
            gave_way |= pace < natural
            if pace == natural or later <= offset or not (is_first or yields):
                break
            offset = later
        if ideal < 0 and not has_left and not is_first:  # somebody has left: look for a stand-in, and do the day again
            has_left, handovers = True, handovers + swaps
            continue
        if culprit == NOBODY and (pace < ideal or ideal < 0 or offset > minute):
            culprit = slowest
        is_deserted = ideal < 0 and not (job.is_started or (job.may_split and not job.one_crew))
        if (pace < natural and not yields) or (pace == 0 and is_first) or is_deserted:
            return Walk(0, NEVER, mark, slowest if culprit == NOBODY else culprit, 0, 0, 0)
        if gave_way and job.is_started and not job.may_split:
            urgency = _least_urgency(detail, diary, shape, day, booked, NEVER if urgency < 0 else urgency)
            lost += natural - pace
        if not pace and swaps:  # nobody steps in only to pause
            restore_crew(diary, horizon, shape)
        if pace:
            handovers += swaps
            begin = day * DAY + offset if begin < 0 else begin
            _note_day(diary, index, shape, day, offset, pace, done, mark)
            mark, done = mark + shape.seats, done + pace
            if pace == left:
                return Walk(begin, day * DAY + offset + pace, mark, culprit, handovers, urgency, lost)
        day, minute = day + 1, 0
    return Walk(0, NEVER, mark, culprit, 0, 0, 0)


@inline
def _pace(
    detail: Detail, diary: Diary, shape: Records, day: int, offset: int, left: int
) -> tuple[int, int, int, int, int]:
    """The minutes that it can run from the offset; that it could but for other full-time work; and that the best
    units could, or -1 if a member has left. Then the slowest seat, and when all have done their earlier work."""
    pace, natural, ideal, slowest, later, gone = left, left, left, 0, 0, NOBODY
    for seat in range(shape.seats):
        member = diary.members[np.uint64(seat)]
        presence, cell = diary.presence[np.uint64(member.row + day)], diary.cells[np.uint64(member.cells + day)]
        is_filled = not (presence.open | presence.early) & member.bit
        own = max(length(cell) - offset, 0)
        if member.share == WHOLE:
            room = 0 if opens(cell) > offset else min(free(cell), closes(cell) - offset)
        else:
            room = min(free(cell), closes(cell) - offset if offset else DAY) * WHOLE // member.share
        room = 0 if is_filled else max(min(room, own), 0)
        has_other_work = is_filled or opens(cell) > 0 or closes(cell) < length(cell)
        natural = min(natural, own if has_other_work else room)
        ideal = min(ideal, detail.ideals[np.uint64(member.ideals + day)] - offset)
        if room < pace or opens(cell) > max(later, offset):
            slowest = seat
        pace, later = min(pace, room), max(later, opens(cell))
        gone = seat if length(cell) < 0 else gone
    return pace, natural, max(ideal, 0) if gone == NOBODY else -1, slowest if gone == NOBODY else gone, later


@inline
def _note_day(diary: Diary, index: int, shape: Records, day: int, offset: int, pace: int, done: int, mark: int) -> None:
    for seat in range(shape.seats):
        member = diary.members[np.uint64(seat)]
        cell = diary.cells[np.uint64(member.cells + day)]
        if member.share == WHOLE:
            minutes, new = pace, with_piece(cell, offset, pace)
        else:  # rounded on the total so far, so that the days add up
            minutes = ((done + pace) * member.share + WHOLE - 1) // WHOLE - (done * member.share + WHOLE - 1) // WHOLE
            new = cell - minutes
        _note(diary, index, member, day, pace, minutes, new, mark + seat)


@inline
def _note(diary: Diary, index: int, member: Records, day: int, pace: int, minutes: int, new: int, mark: int) -> None:
    entry = diary.journal[np.uint64(mark)]
    entry.units, entry.old, entry.new = member.bit, diary.cells[np.uint64(member.cells + day)], new
    entry.activity, entry.role, entry.word = index, member.role, diary.words[np.uint64(member.place)].word
    entry.day, entry.days, entry.pace, entry.minutes = day, 0, pace, minutes


@inline
def _least_urgency(detail: Detail, diary: Diary, shape: Records, day: int, mark: int, least: int) -> int:
    """Of the full-time work that has any of the crew on this day."""
    for at in range(mark):
        entry = diary.journal[at]
        is_full_time = entry.days or entry.old >> 16 != entry.new >> 16
        if is_full_time and entry.day <= day < entry.day + max(entry.days, 1):
            for place in range(shape.word_count):
                if diary.words[place].word == entry.word and diary.words[place].taken & entry.units:
                    least = min(least, detail.jobs[entry.activity].urgency)
    return least


@inline
def hold(network: Network, detail: Detail, diary: Diary, index: int, shape: Records, moment: int, mark: int) -> Walk:
    """Elapsed work cannot pause or slow down. It has its crew for whatever hours they work while it lasts."""
    is_started, culprit = detail.jobs[index].is_started, NOBODY
    day, offset = moment // DAY, moment % DAY
    for place in range(shape.seats):
        earlier_work = opens(diary.cells[np.uint64(diary.members[np.uint64(place)].cells + day)])
        if earlier_work > offset and not is_started:
            offset, culprit = earlier_work, place + 0
    begin = day * DAY + offset
    finish = begin + shape.minutes
    while day * DAY < finish:
        if day >= network.horizon or mark + shape.seats > detail.entries:
            return Walk(0, NEVER, mark, NOBODY, 0, 0, 0)
        for seat in range(shape.seats):
            member = diary.members[np.uint64(seat)]
            presence, cell = diary.presence[np.uint64(member.row + day)], diary.cells[np.uint64(member.cells + day)]
            until = min(length(cell), finish - day * DAY)
            is_filled = not (presence.open | presence.early) & member.bit
            is_taken = until > offset and (is_filled or opens(cell) > offset or closes(cell) < until)
            if not is_started and (is_taken or length(cell) < 0 or (day * DAY <= begin and until <= offset)):
                return Walk(0, NEVER, mark, seat + 0, 0, 0, 0)
            minutes = 0 if is_taken else min(free(cell), ((until - offset) * member.share + WHOLE - 1) // WHOLE)
            if minutes > 0:
                new = with_piece(cell, offset, minutes) if member.share == WHOLE else cell - minutes
                _note(diary, index, member, day, until - offset, minutes, new, mark)
                mark += 1
        day, offset = day + 1, 0
    return Walk(begin, finish, mark, culprit, 0, -1, 0)
