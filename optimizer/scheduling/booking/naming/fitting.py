"""Booking by name: of the starts and crews that could do an activity, the pair that ends first."""

from typing import NamedTuple

import numpy as np

from optimizer.jit import inline
from optimizer.moments import end_day
from optimizer.office import day_of
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.booking.books import Books
from optimizer.scheduling.booking.counting.fitting import first_room
from optimizer.scheduling.booking.naming.crew_links import broken_crew_links
from optimizer.scheduling.booking.naming.diary import Diary
from optimizer.scheduling.booking.naming.elapsed import hold_crew
from optimizer.scheduling.booking.naming.openings import find_clear, is_enough, may_change_crew, next_opening
from optimizer.scheduling.booking.naming.paying import premium_of
from optimizer.scheduling.booking.naming.seating import fill_seats, keep_crew, list_seats, rule_out, seat_own_crew
from optimizer.scheduling.booking.naming.sifting import drop_slow
from optimizer.scheduling.booking.naming.working import work_through
from optimizer.scheduling.booking.request import (
    NOBODY,
    Booking,
    Request,
    failed,
    may_work_overtime,
    unbroken,
    wants_published_crew,
)
from optimizer.scheduling.encoding.network import NEVER, Detail, Network
from optimizer.scheduling.placements import Partial

SEAT_TRIES = 64  # seats times the crews that are tried for a quicker one, once one has been found


class Start(NamedTuple):
    moment: int  # NEVER if there is none
    has_whole_days: bool  # a crew of clear units would work whole days in a row from it


@inline
def fit(network: Network, detail: Detail, books: Books, partial: Partial, request: Request) -> Booking:
    """Tries start after start. At each, the unit that held a crew up makes way for another."""
    diary, mode = books.diary, request.mode
    best, tries = failed(request.mark, NOBODY), max(SEAT_TRIES // mode.seats, 3)
    moment, last_day = request.earliest, diary.horizon - mode.days - 1
    while True:
        start = _next_start(network, detail, books, partial, request, moment, last_day)
        if start.moment == NEVER:
            return best
        moment = (day_of(start.moment) + 1) * DAY
        while _pick_crew(network, detail, diary, partial, request, start.moment, best.finish):
            trial = _try_crew(detail, diary, request, start, best)
            if trial.finish < request.earliest_end:
                moment = _late_enough(request, start.moment, trial.finish)
                break
            if trial.finish < best.finish:
                best = _keep(diary, request, trial, best.mark)
                last_day = _last_day_to_try(diary, request, start.moment, best.finish)
            tries -= best.finish != NEVER
            if trial.bottleneck == NOBODY or tries < 0 or request.activity.is_started:
                return best
            rule_out(diary, mode, trial.bottleneck)


@inline
def _next_start(
    network: Network, detail: Detail, books: Books, partial: Partial, request: Request, moment: int, last_day: int
) -> Start:
    if request.activity.is_started:
        return Start(moment, False)
    mode, counted = request.mode, network.modes[partial.placements[request.place].mode]
    day, minute = divmod(_within_hours(request, moment), DAY)
    while day >= 0:
        opening = next_opening(detail, books.diary, request, day, minute, last_day)
        minute = minute if opening == day else 0
        day = -1 if opening < 0 else first_room(network, books.profile, counted, opening)
        if day == opening >= 0:
            has_handovers = request.activity.end_handover > request.activity.first_handover
            is_in_a_row = find_clear(detail, books.diary, mode, day, minute) and mode.is_whole > 0
            is_in_a_row &= not may_work_overtime(request)
            is_in_a_row &= not request.activity.in_one_go or day + mode.days <= detail.run_ends[day]
            return Start(day * DAY + minute, is_in_a_row and not (has_handovers and wants_published_crew(request)))
    return Start(NEVER, False)


@inline
def _pick_crew(
    network: Network, detail: Detail, diary: Diary, partial: Partial, request: Request, moment: int, to_beat: int
) -> bool:
    activity, mode = request.activity, request.mode
    if activity.is_started:
        seat_own_crew(detail, diary, mode)
        return True
    if _can_time_alone(request):
        drop_slow(detail, diary, mode, moment, to_beat)
    if not (is_enough(detail, diary, mode) and fill_seats(detail, diary, mode)):
        return False
    has_limit = request.policy.most_premium != NEVER and not wants_published_crew(request)
    if has_limit and premium_of(detail, diary, mode) > request.policy.most_premium:
        return False
    is_linked = request.policy.obeys_crew_links and activity.end_crew_link > activity.first_crew_link
    return not (is_linked and broken_crew_links(network, detail, diary, partial, request, -1))


@inline
def _try_crew(detail: Detail, diary: Diary, request: Request, start: Start, best: Booking) -> Booking:
    """Its entries follow the best's in the journal."""
    mode, day = request.mode, day_of(start.moment)
    finish = (day + mode.days - 1) * DAY + mode.longest
    if best.mark + mode.seats > detail.entries:
        return failed(best.mark, NOBODY)
    if start.has_whole_days and request.earliest_end <= finish < best.finish and _is_clear(diary, mode):
        return unbroken(day * DAY, finish, _note_whole_days(diary, request, day, best.mark))
    list_seats(detail, diary, mode)
    if mode.is_elapsed:
        return hold_crew(detail, diary, request, start.moment, best.mark)
    return work_through(detail, diary, request, start.moment, best.finish, best.mark)


@inline
def _keep(diary: Diary, request: Request, trial: Booking, first: int) -> Booking:
    """Its entries, which begin at `first`, take the place of the last best's."""
    keep_crew(diary, request.mode)
    for at in range(trial.mark - first if first > request.mark else 0):
        diary.journal[np.uint64(request.mark + at)] = diary.journal[np.uint64(first + at)]
    for place in range(request.mode.word_count if _can_time_alone(request) else 0):
        diary.candidates[place].allowed &= ~diary.candidates[place].timed
    mark = request.mark + trial.mark - first
    return Booking(trial.begin, trial.finish, mark, NOBODY, trial.handovers, trial.gave_way_to, trial.lost)


@inline
def _can_time_alone(request: Request) -> bool:
    """Whether each member's own days bound the crew's finish."""
    is_flexible = may_change_crew(request) or request.activity.may_split or request.mode.is_elapsed
    is_flexible = is_flexible or request.activity.in_one_go or may_work_overtime(request)
    return not (is_flexible or request.earliest_end > request.earliest)


@inline
def _last_day_to_try(diary: Diary, request: Request, moment: int, finish: int) -> int:
    if request.policy.starts_first or request.activity.pinned_day != NEVER:
        return day_of(moment)
    days = 1 if may_work_overtime(request) else request.mode.days + 0
    return int(min(end_day(finish), diary.horizon - request.mode.days + days - 1) - days)


@inline
def _late_enough(request: Request, moment: int, finish: int) -> int:
    """A later start, for work that ended before its links allow."""
    end, longest = request.earliest_end, request.mode.longest
    gap = (day_of(end) - day_of(finish)) * longest + end % DAY - finish % DAY
    return _within_hours(request, moment + min(max(gap, 1), DAY - moment % DAY))


@inline
def _within_hours(request: Request, moment: int) -> int:
    is_over = moment % DAY >= request.mode.longest and not may_work_overtime(request)
    return (day_of(moment) + 1) * DAY if is_over else moment


@inline
def _is_clear(diary: Diary, mode: Records) -> bool:
    others = 0
    for place in range(mode.word_count):
        others |= diary.candidates[place].taken & ~diary.candidates[place].clear
    return not others


@inline
def _note_whole_days(diary: Diary, request: Request, day: int, mark: int) -> int:
    """They take one entry for each role and word, however large the crew."""
    mode = request.mode
    for role in range(mode.role_count):
        for place in range(mode.word_count):
            units = diary.crews[np.uint64(role * mode.word_count + place)].trial
            if units:
                entry = diary.journal[np.uint64(mark)]
                entry.units, entry.word = units, diary.candidates[place].word
                entry.activity, entry.role = request.place, role
                entry.day, entry.days, entry.pace, entry.minutes = day, mode.days, mode.longest, mode.longest
                mark += 1
    return mark
