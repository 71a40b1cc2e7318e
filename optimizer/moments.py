"""Arithmetic on moments. Lags, and work that needs nobody, count the minutes of the organisation's working days."""

import numpy as np
from numpy.typing import NDArray

from optimizer.problem import DAY, Actual, Precedence, Problem
from optimizer.solution import Schedule


def office_minutes(problem: Problem, moment: int) -> int:
    day, minute = divmod(moment, DAY)
    before = problem.office_day(day)
    is_open = problem.office_day(day + 1) > before
    return before * problem.day_minutes + min(minute, problem.day_minutes) * is_open


def moment_at(problem: Problem, minutes: int, *, closing: bool) -> int:
    """Between two working days, `closing` gives the end of the first rather than the start of the second."""
    day, minute = divmod(minutes - closing, problem.day_minutes)
    day = problem.calendar.day(problem.office.date(day)) if problem.office else day
    return day * DAY + minute + closing


def office_tables(problem: Problem, horizon: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """For kernels: by day, the working days before it; and the days that those are."""
    working_days = np.arange(horizon + 1)
    if problem.office:
        working = set(problem.office.dates(0, problem.office_day(horizon + 1)))
        working_days = np.flatnonzero([day in working for day in problem.calendar.dates(0, horizon + 1)])
    office_days = np.searchsorted(working_days, np.arange(horizon + 2))
    return office_days.astype(np.int32), working_days[working_days < horizon].astype(np.int32)


def link_bound(problem: Problem, link: Precedence, moment: int) -> int:
    """The earliest that a link allows its successor's start or end, given the moment of its predecessor's."""
    lag = problem.lag_of(link)
    if link.elapsed or (not lag and link.type != "SF"):
        return moment + lag
    return moment_at(problem, office_minutes(problem, moment) + lag, closing=link.type != "SS")


def is_live(problem: Problem, link: Precedence) -> bool:
    """Whether the link hangs on a day that is still to be chosen."""
    before = problem.activities[link.before]
    return before.actual is None or (link.from_end and not before.is_finished)


def happened(problem: Problem, actual: Actual) -> tuple[int, int]:
    """The moments of its start and, if it is finished, of its end."""
    begin = actual.start * DAY + actual.begins
    if actual.end is None or actual.end == actual.start:
        return begin, begin
    return begin, (actual.end - 1) * DAY + (problem.day_minutes if actual.ends is None else actual.ends)


def moments_of(problem: Problem, schedule: Schedule, index: int) -> tuple[int, int]:
    """An activity's start and end, as its links see them."""
    actual, start, end = problem.activities[index].actual, schedule.starts[index], schedule.ends[index]
    if actual and actual.end is not None:
        return happened(problem, actual)
    if schedule.timings:
        begin, finish = schedule.timings[index][:2]
    else:
        begin, finish = start * DAY, (end - 1) * DAY + problem.day_minutes if end > start else end * DAY
    return happened(problem, actual)[0] if actual else begin, finish


def end_day(moment: int) -> int:
    """The day after the one that a moment closes."""
    return -(-moment // DAY)
