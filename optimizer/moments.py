"""Arithmetic on moments. Lags, and work that needs nobody, count the minutes of the organisation's working days.

The search's and the forecast's kernels run these same functions, on the tables in `office`.
"""

from typing import Any, Protocol

from optimizer.problem import DAY, Actual, Precedence, Problem
from optimizer.solution import Schedule


class WorkingDays(Protocol):
    """A `Problem` is one."""

    @property
    def day_minutes(self) -> int: ...

    def office_day(self, day: int) -> int:
        """How many working days come before a day."""

    def working_day(self, count: int) -> int:
        """The working day that has this many before it."""

    def lag_of(self, link: Any) -> int:
        """In minutes."""


def office_minutes(office: WorkingDays, moment: int) -> int:
    day, minute = divmod(moment, DAY)
    before = office.office_day(day)
    is_open = office.office_day(day + 1) > before
    return before * office.day_minutes + min(minute, office.day_minutes) * is_open


def moment_at(office: WorkingDays, minutes: int, closing: bool) -> int:
    """Between two working days, `closing` gives the end of the first rather than the start of the second."""
    count, minute = divmod(minutes - closing, office.day_minutes)
    return office.working_day(count) * DAY + minute + closing


def link_bound(office: WorkingDays, link: Precedence, moment: int) -> int:
    """The earliest that a link allows its successor's start or end, given the moment of its predecessor's."""
    lag = office.lag_of(link)
    if link.elapsed or (lag == 0 and (link.from_end or not link.to_end)):
        return moment + lag
    return moment_at(office, office_minutes(office, moment) + lag, bool(link.from_end or link.to_end))


def max_lag_bound(office: WorkingDays, link: Precedence, max_lag: int, moment: int) -> int:
    """The earliest that a maximum lag allows its predecessor's start or end, given the moment of its successor's."""
    if link.elapsed:
        return moment - max_lag
    return moment_at(office, office_minutes(office, moment) - max_lag, True)


def max_lag_deadline(office: WorkingDays, link: Precedence, max_lag: int, moment: int) -> int:
    """The other way round: the latest that it allows its successor's, given the moment of its predecessor's."""
    if link.elapsed:
        return moment + max_lag
    return moment_at(office, office_minutes(office, moment) + max_lag, False)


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
