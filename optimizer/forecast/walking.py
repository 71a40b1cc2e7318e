"""Takes a leg through its days."""

from typing import NamedTuple

import numpy as np

from optimizer.forecast.diary import book, booked, cell_of, relieve, room
from optimizer.forecast.tables import NOTHING, Course, Notes
from optimizer.jit import inline, routine
from optimizer.moments import moment_at, office_minutes
from optimizer.problem import DAY, WHOLE
from optimizer.records import Records


class Walk(NamedTuple):
    begin: int
    finish: int  # the horizon's moment if it does not get done
    waited_for: int  # the last job that kept it from beginning, or NOTHING
    paused_for: int  # and from going on


@routine
def walk(course: Course, notes: Notes, leg: Records, moment: int, minutes: int, is_trial: bool) -> Walk:
    """A trial books nothing, and nobody steps in."""
    end, is_elapsed = course.horizon * DAY, leg.is_elapsed
    if moment >= end:
        return Walk(end, end, NOTHING, NOTHING)
    has_crew, waited_for = leg.end_seat > leg.first_seat, NOTHING
    if minutes and not is_elapsed and not has_crew:
        since = office_minutes(course.office, moment)
        begin, finish = moment_at(course.office, since, False), moment_at(course.office, since + minutes, True)
        return Walk(min(begin, end), min(finish, end), NOTHING, NOTHING)
    if has_crew and not (is_elapsed and (leg.is_begun or leg.is_loose)):
        done = _with_crew(course, notes, leg, moment, minutes, is_trial)
        if not is_elapsed:
            return done
        moment, waited_for = done.begin, done.waited_for
    finish = min(moment + minutes, end)
    if has_crew and not is_trial:
        _hold(course, notes, leg, moment, finish)
    return Walk(moment, finish, waited_for, NOTHING)


@inline
def _with_crew(course: Course, notes: Notes, leg: Records, moment: int, left: int, is_trial: bool) -> Walk:
    """For elapsed work, it only finds the beginning."""
    day, offset = divmod(moment, DAY)
    begin, waited_for, blocker, behind = -1, NOTHING, NOTHING, leg.begin // DAY
    finish, steps = course.horizon * DAY, 0
    while day < course.horizon:
        # The crew begins when the last of it is free, and runs until the first of it must stop.
        since, until, pace = offset, DAY, left
        for at in range(leg.first_seat, leg.end_seat):
            share, steps = course.seats[np.uint64(at)].share, steps + 2
            own = room(course, notes, leg, notes.holders[np.uint64(at)], share, day, offset)
            is_stuck = not own and day >= behind and not is_trial
            if is_stuck and relieve(course, notes, leg, at, day, offset, left, leg.is_begun or begin >= 0):
                own = room(course, notes, leg, notes.holders[at], share, day, offset)
            cell = cell_of(course, notes.holders[np.uint64(at)], day)
            _, opens, job = booked(notes, leg, cell)
            if opens > since and share == WHOLE:
                since, blocker = opens, job
            elif not own and share < WHOLE and job != NOTHING:
                blocker = job
            until, pace = min(until, course.days[cell].length), min(pace, own)
            if not own:
                break
        offset, pace = since, max(min(pace, until - since), 0)
        if leg.in_one_go and begin < 0 and since and pace < left <= until:
            pace = 0
        if pace and begin < 0:
            begin, waited_for, blocker = day * DAY + offset, blocker, NOTHING
            if leg.is_elapsed:
                break
            if begin <= leg.begin:  # it pauses where the plan does
                behind = (leg.finish - 1) // DAY
        for at in range(leg.first_seat, leg.end_seat if pace and not is_trial else 0):
            unit, share = notes.holders[np.uint64(at)], course.seats[np.uint64(at)].share
            book(course, notes, leg, unit, share, day, offset, pace)
        if pace == left:
            finish = day * DAY + offset + pace
            break
        day, offset, left = day + 1, 0, left - pace
    notes.tally[0].steps += steps
    return Walk(finish if begin < 0 else begin, finish, waited_for, blocker)


@inline
def _hold(course: Course, notes: Notes, leg: Records, begin: int, finish: int) -> None:
    """Elapsed work has its crew for whatever hours they work while it lasts."""
    day, offset = divmod(begin, DAY)
    while day * DAY < finish:
        for at in range(leg.first_seat, leg.end_seat):
            unit, share = notes.holders[at], course.seats[at].share
            own = course.days[cell_of(course, unit, day)]
            pace = min(min(own.length, finish - day * DAY) - offset, own.free * WHOLE // share)
            if pace > 0:
                book(course, notes, leg, unit, share, day, offset, pace)
            notes.tally[0].steps += 1
        day, offset = day + 1, 0
