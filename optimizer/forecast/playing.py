"""Plays futures: each leg in turn takes what the legs before it have left."""

import numpy as np
from numpy.typing import NDArray

from optimizer.forecast.tables import NOTHING, WAITS, Course, Notes, Results
from optimizer.forecast.walking import Walk, walk
from optimizer.jit import inline, kernel
from optimizer.moments import link_bound, moment_at, office_minutes
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records

Factors = NDArray[np.float32]  # by future and job: its length over the planned one


@kernel
def play(course: Course, notes: Notes, factors: Factors, results: Results, is_rehearsal: bool) -> None:
    """A rehearsal is one future with the planned lengths. It first fits each leg to what the plan did with it."""
    for future in range(len(factors)):
        tally = notes.tally[0]
        tally.mark, before = tally.mark + len(course.jobs), tally.steps
        for unit in range(len(notes.units)):
            notes.units[unit].turn, notes.units[unit].leaves = 0, course.leaves[unit]
        for at in range(len(course.seats)):
            notes.holders[at] = course.seats[at].unit
        for at in range(len(course.legs)):
            leg = course.legs[at]
            minutes = max(int(leg.minutes * np.float64(factors[future, leg.job]) + 0.5), min(leg.minutes, 1))
            _play_leg(course, notes, leg, minutes, results.causes[future], is_rehearsal)
            tally.longest = max(tally.longest, tally.steps - before)
            if tally.longest > course.most_steps:
                return
        _note_ends(course, notes, results.ends[future], results.last_jobs[future])
        tally.steps += 8 * len(course.legs) + len(course.links)


@inline
def _play_leg(
    course: Course, notes: Notes, leg: Records, minutes: int, causes: NDArray[np.int32], is_rehearsal: bool
) -> None:
    span, event = notes.spans[leg.job], 2 * leg.job
    moment, cause = _earliest(course, notes, leg) if leg.is_first else (span.finish + 0, NOTHING)
    if leg.earliest > moment:
        moment, cause = leg.earliest, NOTHING
    for at in range(leg.first_seat, leg.end_seat):
        unit = notes.units[notes.holders[at]]
        unit.seated = 1
        if min(unit.turn, leg.begin) > moment:  # it keeps its turn until its planned start has come
            moment, cause = min(unit.turn, leg.begin), 2 * unit.turn_job + 1
    if is_rehearsal:
        moment = _fit(course, notes, leg, moment)
    done = walk(course, notes, leg, moment, minutes, False)
    for at in range(leg.first_seat, leg.end_seat):
        unit = notes.units[notes.holders[at]]
        unit.seated = 0
        if done.finish > unit.turn and course.seats[at].share == WHOLE and not leg.is_early:
            unit.turn, unit.turn_job = done.finish, leg.job

    cause = cause if done.waited_for == NOTHING else 2 * done.waited_for + 1
    if leg.is_first:
        span.begin, causes[event], causes[event + 1], cause = done.begin, cause, event, NOTHING
    cause = cause if done.paused_for == NOTHING else 2 * done.paused_for + 1
    if cause != NOTHING and cause != event + 1:
        causes[event + 1] = cause
    span.finish = done.finish
    if leg.is_last:
        bound, cause = _bound(course, notes, leg, True)
        if bound > span.finish:
            span.finish, causes[event + 1] = bound, WAITS + cause
        if not minutes:
            span.begin = span.finish


@inline
def _earliest(course: Course, notes: Notes, leg: Records) -> tuple[int, int]:
    """Work whose finish is linked starts so that it would end just in time, if it went as planned."""
    job = course.jobs[leg.job]
    moment, cause = _bound(course, notes, leg, False)
    end, end_cause = _bound(course, notes, leg, True)
    if end > moment:
        office, by_clock = course.office, leg.is_elapsed or not leg.minutes
        start = end - job.lead if by_clock else moment_at(office, office_minutes(office, end) - job.lead, True)
        if start > moment:
            return start, end_cause
    return moment, cause


@inline
def _bound(course: Course, notes: Notes, leg: Records, to_end: bool) -> tuple[int, int]:
    """The earliest that links allow a job's start or finish, and the event that sets it."""
    job, end = course.jobs[leg.job], course.horizon * DAY
    latest, cause = job.earliest_end if to_end else 0, NOTHING
    for at in range(job.first_link, job.end_link):
        link = course.links[at]
        if link.to_end == to_end:
            moment = notes.spans[link.job].finish if link.from_end else notes.spans[link.job].begin
            moment = end if moment >= end else min(link_bound(course.office, link, moment), end)
            if moment > latest:
                latest, cause = moment, 2 * link.job + link.from_end
    return latest, cause


@inline
def _fit(course: Course, notes: Notes, leg: Records, moment: int) -> int:
    """A leg that the plan holds back, as a steady re-plan may, is held in every future. Returns when it may begin."""
    for is_loose in range(2):
        leg.is_loose = is_loose
        done = walk(course, notes, leg, moment, leg.minutes, True)
        if done.begin < leg.begin:
            leg.earliest = moment = leg.begin
            done = walk(course, notes, leg, moment, leg.minutes, True)
        if _is_as_planned(leg, done):
            break
    return moment


@inline
def _is_as_planned(leg: Records, done: Walk) -> bool:
    if not leg.minutes:
        return True
    if leg.is_placed:
        return bool(done.begin == leg.begin and done.finish == leg.finish)
    return bool((done.finish - 1) // DAY == leg.begin // DAY)


@inline
def _note_ends(course: Course, notes: Notes, ends: NDArray[np.int32], last_jobs: NDArray[np.int32]) -> None:
    for at in range(len(course.jobs)):
        job, finish = course.jobs[at], notes.spans[at].finish
        is_opening = not job.days and not job.closes_day and finish % DAY == 0
        end = max((finish + DAY - 1) // DAY + is_opening, job.first_day + 1)
        ends[job.project] = max(ends[job.project], course.horizon + 1 if finish >= course.horizon * DAY else end)
        last = last_jobs[job.project]
        if last == NOTHING or finish > notes.spans[last].finish:
            last_jobs[job.project] = at


@kernel
def trace(course: Course, factors: Factors, results: Results, project: int, sums: NDArray[np.float64]) -> None:
    """Follows a project's finish back, in each future, through the events that it waited for.

    Adds to the first two rows of `sums`, by job, the days that it overran on the way, and how often it was on it.
    """
    for future in range(len(factors)):
        last = results.last_jobs[future, project]
        event = NOTHING if last == NOTHING else 2 * last + 1
        # Two jobs that gave way to each other would lead round and round.
        while event != NOTHING and sums[2 + event % 2, event // 2] <= future:
            job, cause = event // 2, results.causes[future, event] + 0
            sums[2 + event % 2, job] = future + 1
            if cause >= WAITS + NOTHING:
                cause -= WAITS
            elif event % 2:
                sums[0, job] += max(factors[future, job] - 1, 0) * course.jobs[job].days
                sums[1, job] += 1
            event = cause
