"""Which days a problem has, and each unit's minutes on them."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial

import numpy as np
from msgspec.structs import replace

from optimizer.calendar import Calendar
from optimizer.errors import Impossible
from optimizer.problem import Minutes, Timetable
from projects.portfolio import document
from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import build_calendar
from projects.portfolio.hours_rules import too_many_duties
from projects.portfolio.lengths import to_minutes

Taken = Sequence[tuple[range, int]]  # days, and the minutes of each that work which is reported done has had


def wider_calendar(
    portfolio: document.Portfolio, start: date, units: Iterable[document.Unit], has_elapsed: bool
) -> Calendar | None:
    """The days on which anything may go on, if those are more than the organisation's working days."""
    if has_elapsed:
        return Calendar(start, range(7))
    own, attendance = portfolio.calendar or document.Calendar(), Attendance(portfolio, [])
    week, sites = set(own.week), set()
    for unit in (unit for unit in units if unit.calendar or unit.week or unit.hours or unit.overtime):
        week |= {day for day, hours in unit.overtime.items() if to_minutes(hours)}
        week |= {day for day, minutes in zip(document.WEEKDAYS, attendance.week_of(unit)[0], strict=True) if minutes}
        sites.add(unit.calendar)
    if calendars := [calendar for calendar in portfolio.calendars if calendar.name in sites]:
        extra_days = [*own.extra_days, *(day for calendar in calendars for day in calendar.extra_days)]
        return Calendar(start, map(document.WEEKDAYS.index, week), (), extra_days)
    return None if week == set(own.week) else build_calendar(replace(own, week=sorted(week)), start)


class Timetables:
    def __init__(self, portfolio: document.Portfolio, calendar: Calendar, is_wider: bool) -> None:
        for problem in too_many_duties(portfolio):  # edits of people and pools change the count too
            raise Impossible(problem)
        self._portfolio, self._calendar, self._is_wider = portfolio, calendar, is_wider
        self._attendance = Attendance(portfolio, [])
        self.members = members = self._attendance.members
        self._on_duty = {duty.unit for duty in portfolio.duties}
        self._on_duty |= {unit.name for duty in portfolio.duties for unit in members.get(duty.pool or "", ())}
        self._has_extra_days = bool(portfolio.calendar and portfolio.calendar.extra_days)
        self._known: dict[str, tuple[Minutes, Minutes]] = {}

    def is_plain(self, unit: document.Unit) -> bool:
        """Whether each of the problem's days is a whole day of work for it, or none, by its week and absences."""
        return not (
            self._is_wider
            or unit.calendar
            or unit.hours
            or unit.overtime
            or unit.name in self._on_duty
            or (unit.week and self._has_extra_days)
            or any(absence.hours for absence in unit.absences)
        )

    def of(self, unit: document.Unit, taken: Taken) -> Timetable:
        week, extra = self._attendance.week_of(unit)
        duties = [day for duty in self._portfolio.duties for day in (duty.first_day, duty.last_day) if day]
        last = max([self._calendar.date(0), *duties, *(absence.last_day for absence in unit.absences)])
        settles = self._calendar.end(last) + 7 * max([1, *(duty.every_weeks for duty in self._portfolio.duties)])
        most = to_minutes(max(unit.overtime.values(), default=0))
        overtime = partial(self._overtime, unit, taken) if most else None
        return Timetable(max(*week, extra), sum(week), settles, partial(self._days, unit, taken), overtime, most)

    def _up_to(self, end: int) -> Attendance:
        if len(self._attendance.dates) < end:
            self._attendance = Attendance(self._portfolio, self._calendar.dates(0, end + 64))
        return self._attendance

    def _overtime(self, unit: document.Unit, taken: Taken, end: int) -> Minutes:
        """Work that is reported done has had the unit's own hours first."""
        attendance = self._up_to(end)
        overtime = attendance.overtime(unit)
        if taken:
            overtime = np.minimum(overtime, _less(attendance.free(unit) + overtime, taken))
        return overtime[:end]

    def _days(self, unit: document.Unit, taken: Taken, end: int) -> tuple[Minutes, Minutes]:
        if unit.name not in self._known or len(self._known[unit.name][0]) < end:
            attendance = self._up_to(end)
            self._known[unit.name] = attendance.at_work(unit), _less(attendance.free(unit), taken)
        at_work, free = self._known[unit.name]
        return at_work[:end], free[:end]


def _less(free: Minutes, taken: Taken) -> Minutes:
    for days, minutes in taken:
        span = slice(max(days.start, 0), days.stop)
        free[span] = np.maximum(free[span] - minutes, 0)
    return free
