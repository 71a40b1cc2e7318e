"""Elastic work: each member gives their own hours, and the crew is picked afresh on each day.

Among the candidates, `taken` is everyone who has been on it, `gapless` the last day's crew, and `linked` those who
are pinned.
"""

from typing import NamedTuple

import numpy as np

from optimizer.jit import inline, routine
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens
from optimizer.scheduling.booking.naming.extras import overtime_for, with_overtime, with_piece_and_overtime
from optimizer.scheduling.booking.naming.paying import cheapest
from optimizer.scheduling.booking.naming.working import note
from optimizer.scheduling.booking.request import NOBODY, Booking, Request, failed, wants_published_crew
from optimizer.scheduling.encoding.network import Detail

PINNED, LAST_CREW, EARLIER, PREFERRED, STAYING, ANYONE, AVOIDED = RANKS = 0, 1, 2, 3, 4, 5, 6
SCRAP = 30  # minutes
LEAST_JOINING = 60  # minutes of their first day: a newcomer who is not needed is not called in for less


class Day(NamedTuple):
    number: int
    minute: int  # from which it may run
    left: int  # minutes of work
    extra: int  # of reserves and overtime, that it may still use
    is_first: bool


class Crew(NamedTuple):
    size: int  # 0 if it cannot go on that day
    minutes: int  # that they could give
    is_blocked: bool  # other work has a member


@routine
def share_out(detail: Detail, diary: Diary, request: Request) -> Booking:
    """From the first start that lets it run to its end. Everyone who is on it is left as the best crew."""
    moment = request.earliest
    while True:
        booking = _from(detail, diary, request, moment)
        if booking.bottleneck == NOBODY and booking.finish >= request.earliest_end:
            break
        moment = (max(booking.begin, moment) // DAY + 1) * DAY
    for place in range(request.mode.word_count):
        diary.crews[place].best = diary.candidates[place].taken
        diary.candidates[place].preferred |= _published_joiners(detail, request, diary.candidates[place], diary.horizon)
    return booking


@inline
def _from(detail: Detail, diary: Diary, request: Request, moment: int) -> Booking:
    activity, mode, mark = request.activity, request.mode, request.mark
    for units in diary.candidates[: mode.word_count]:
        units.taken = units.gapless = units.preferred if activity.is_started else 0
    left, extra, begin, joins = mode.work + 0, request.policy.most_extra, -1, 0
    has_crew = activity.is_started and activity.end_published > activity.first_published
    for number in range(moment // DAY, diary.horizon):
        if mark + mode.seats > detail.entries:
            break
        day = Day(number, max(moment - number * DAY, 0), left, extra, begin < 0 and not has_crew)
        crew = _pick_crew(detail, diary, request, day)
        if not crew.size:
            if crew.is_blocked and begin >= 0 and not (activity.is_started or activity.may_split):
                return Booking(begin, 0, mark, 0, 0, -1, 0)
            continue
        crew = _without_scraps(diary, crew, left, mode.fewest + 0)
        since, until = _share_day(diary, crew, left)
        newcomers = _note_crew(detail, diary, request, number, crew.size, until - since, mark)
        for at in range(crew.size):
            entry, extras = diary.journal[np.uint64(mark + at)], diary.candidates[diary.seats[at].place].extra
            left -= entry.minutes
            extra -= entry.minutes if entry.units & extras else length(entry.new) - length(entry.old)
        mark, joins = mark + crew.size, joins + (0 if day.is_first else newcomers)
        begin = number * DAY + since if begin < 0 else begin
        if left <= 0:
            return Booking(begin, number * DAY + until, mark, NOBODY, joins, -1, 0)
    return failed(request.mark, NOBODY)


@inline
def _pick_crew(detail: Detail, diary: Diary, request: Request, day: Day) -> Crew:
    """Into the seats, rank by rank. Newcomers come if the crew is too small, or has room and work enough for them."""
    mode, size, minutes, extra, is_blocked, has_leaver = request.mode, 0, 0, day.extra, False, False
    is_closed = request.policy.stays_as_it_starts or request.activity.one_crew
    least = mode.seats + 0 if day.is_first and request.policy.stays_as_it_starts else mode.fewest + 0
    for place in range(mode.word_count):
        diary.candidates[place].admitted = 0
    for rank in RANKS:
        for place in range(mode.word_count):
            units = diary.candidates[place]
            waiting = _of_rank(detail, diary, request, day, place, rank) & ~units.admitted
            while waiting and size < min(mode.seats, max(day.left, mode.fewest)):
                if rank > EARLIER and not day.is_first:
                    is_needed = size < least and (not is_closed or (has_leaver and _may_replace(request)))
                    is_welcome = not is_closed and day.left > minutes + detail.office.day_minutes // 2
                    if not (is_needed or is_welcome):
                        break
                seat, bit = diary.seats[np.uint64(size)], cheapest(detail, mode, units.word, waiting)
                waiting, units.admitted = waiting & ~bit, units.admitted | bit
                spent = _offer(detail, diary, request, day, seat, place, bit, extra, rank == PINNED or size < least)
                if seat.minutes >= (
                    1 if size < least or rank == PINNED else LEAST_JOINING if rank > EARLIER else SCRAP
                ):
                    size, minutes, extra = size + 1, minutes + seat.minutes, extra - spent
                elif rank <= EARLIER:
                    untouched = detail.cells[np.uint64(seat.cells + day.number)]
                    is_blocked |= (
                        free(untouched) > 0 and not diary.presence[np.uint64(units.row + day.number)].early & bit
                    )
                    has_leaver |= length(untouched) < 0
                    if rank == PINNED:
                        return Crew(0, 0, is_blocked)
    return Crew(size if size >= least else 0, minutes, is_blocked)


@inline
def _may_replace(request: Request) -> bool:
    return bool(request.activity.is_started or not request.activity.one_crew)


@inline
def _of_rank(detail: Detail, diary: Diary, request: Request, day: Day, place: int, rank: int) -> int:
    mode, units = request.mode, diary.candidates[place]
    members = detail.masks[mode.first_mask + place].starters
    if rank <= EARLIER:
        return int(members & (units.linked if rank == PINNED else units.gapless if rank == LAST_CREW else units.taken))
    able = members & ~units.barred & diary.presence[np.uint64(units.row + day.number)].open
    if wants_published_crew(request):
        return int(able & (units.preferred | _published_joiners(detail, request, units, day.number)))
    able &= units.allowed & (-1 if rank == AVOIDED else ~units.avoided)
    if rank == PREFERRED:
        return int(able & units.preferred)
    if rank == STAYING:
        longest = detail.roles[mode.first_role].first_longest
        for ahead in range(
            day.number + 1, min(day.number + day.left // (mode.seats * mode.longest) + 2, diary.horizon)
        ):
            if not able:
                break
            presence = diary.presence[np.uint64(units.row + ahead)]
            able &= presence.early & (presence.open if detail.longest[np.uint64(longest + ahead)] else -1)
    return int(able)


@inline
def _published_joiners(detail: Detail, request: Request, units: Records, last_day: int) -> int:
    joiners = 0
    for handover in detail.handovers[request.activity.first_handover : request.activity.end_handover]:
        joiners |= 1 << (handover.taker & 63) if handover.day <= last_day and handover.taker >> 6 == units.word else 0
    return joiners


@inline
def _offer(
    detail: Detail,
    diary: Diary,
    request: Request,
    day: Day,
    seat: Records,
    place: int,
    bit: int,
    extra: int,
    is_needed: bool,
) -> int:
    """Fills in the seat with the minutes that a unit could give, and returns how many of them would be extra."""
    units = diary.candidates[place]
    seat.place, seat.bit, seat.role, seat.share = place, bit, 0, detail.roles[request.mode.first_role].share
    seat.cells = (64 * units.word + first_unit(bit)) * diary.horizon
    presence, cell = diary.presence[np.uint64(units.row + day.number)], diary.cells[np.uint64(seat.cells + day.number)]
    if not (presence.open | presence.early) & bit:
        seat.minutes = 0
        return 0
    if seat.share < WHOLE:
        seat.since = day.minute
        seat.minutes = max(min(free(cell), (length(cell) - day.minute) * seat.share // WHOLE), 0)
    else:
        longer = with_overtime(detail, seat.cells + day.number, cell, extra if request.mode.has_overtime else 0)
        seat.since = max(day.minute, opens(cell))
        seat.minutes = max(min(free(longer), closes(longer) - seat.since), 0)
    if bit & units.extra:
        stays = units.taken & detail.reserves[units.word]  # a reserve is not sent home while the work needs them
        is_bound = is_needed and (request.mode.needs_reserves or (units.linked | stays) & bit)
        seat.minutes = seat.minutes if is_bound else max(min(seat.minutes, extra), 0)
        return int(seat.minutes)
    return overtime_for(cell, seat.since, seat.minutes) if seat.minutes and seat.share == WHOLE else 0


@inline
def _without_scraps(diary: Diary, crew: Crew, left: int, fewest: int) -> Crew:
    """On its last day, nobody comes for a few minutes that the others can do."""
    size, minutes = crew.size, crew.minutes
    for at in range(size - 1, -1, -1):
        seat = diary.seats[at]
        is_spare = (
            size > fewest and minutes - seat.minutes >= left and not seat.bit & diary.candidates[seat.place].linked
        )
        if is_spare and _given_by(seat, _soonest_end(diary.seats[:size], left)) < SCRAP:
            size, minutes = size - 1, minutes - seat.minutes
            diary.seats[at] = diary.seats[size]
    return Crew(size, minutes, crew.is_blocked)


@inline
def _soonest_end(seats: Records, left: int) -> int:
    early, late = 0, DAY
    while early + 1 < late:
        middle, given = (early + late) // 2, 0
        for seat in seats:
            given += _given_by(seat, middle)
        early, late = (early, middle) if given >= left else (middle, late)
    return late


@inline
def _share_day(diary: Diary, crew: Crew, left: int) -> tuple[int, int]:
    """Cuts the seats' minutes down to the work that is left, so that it ends as soon as it can and each has some.
    Returns the minutes of the day at which the first begins and the last ends."""
    seats = diary.seats[: crew.size]
    if crew.minutes > left:
        late, over = _soonest_end(seats, left), -left
        for seat in seats:
            seat.minutes = _given_by(seat, late)
            over += seat.minutes
        for seat in seats:
            cut = min(over, 1, seat.minutes - 1)
            seat.minutes, over = seat.minutes - cut, over - cut
    since, until = DAY, 0
    for seat in seats:
        since, until = min(since, seat.since), max(until, seat.since + -(-seat.minutes * WHOLE // seat.share))
    return since, until


@inline
def _given_by(seat: Records, minute: int) -> int:
    return int(max(min(seat.minutes, (minute - seat.since) * seat.share // WHOLE), 1))


@inline
def _note_crew(detail: Detail, diary: Diary, request: Request, day: int, size: int, pace: int, mark: int) -> int:
    """Returns how many are new to it."""
    newcomers = 0
    for place in range(request.mode.word_count):
        diary.candidates[place].gapless = 0
    for at in range(size):
        seat = diary.seats[np.uint64(at)]
        cell, units = diary.cells[np.uint64(seat.cells + day)], diary.candidates[seat.place]
        new = with_piece_and_overtime(cell, seat.since, seat.minutes) if seat.share == WHOLE else cell - seat.minutes
        note(diary, request.place, seat, day, pace, seat.minutes, new, mark + at)
        newcomers += count_units(seat.bit & ~units.taken)
        units.taken |= seat.bit
        units.gapless |= seat.bit
    return newcomers
