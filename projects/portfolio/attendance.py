"""The hours that each unit has on each date: by its calendar, less its absences, less its duties.

Every answer is an array of minutes, with one for each of the dates that were asked about.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import WEEKDAYS, Calendar, Duty, NamedCalendar, Portfolio, Unit
from projects.portfolio.lengths import DAY_MINUTES, to_hours, to_minutes

Minutes = NDArray[np.int16]
# A duty with no first day counts its weeks from this Monday, so that no re-plan changes whose turn it is.
FIRST_MONDAY = date(2001, 1, 1)


class OnDuty(NamedTuple):
    duty: Duty
    minutes: Minutes


class Attendance:
    def __init__(self, portfolio: Portfolio, dates: Sequence[date]) -> None:
        """The dates are in order. The portfolio needs only its calendars, pools and duties."""
        self.portfolio, self.dates = portfolio, dates
        self._days = np.array([day.toordinal() for day in dates], np.int64)
        self._weekdays = (self._days - 1) % 7
        self._calendars = {calendar.name: calendar for calendar in portfolio.calendars}
        self._marks: dict[str | None, tuple[NDArray[np.bool_], NDArray[np.bool_]]] = {}
        self._usual: dict[str, Minutes] = {}
        self._rotas: dict[int, dict[str, array[int]]] = {}

    @classmethod
    def between(cls, portfolio: Portfolio, first: date, last: date) -> "Attendance":
        return cls(portfolio, [first + timedelta(offset) for offset in range((last - first).days + 1)])

    def employed(self, unit: Unit) -> NDArray[np.bool_]:
        return self._within(unit.joins, unit.leaves)

    def usual(self, unit: Unit) -> Minutes:
        """By its calendar, week and hours, while it is employed."""
        key = repr((unit.calendar, unit.week, unit.hours, unit.joins, unit.leaves))  # most units have the same
        if key not in self._usual:
            holidays, extra_days = self._marks_of(self._calendar_of(unit), unit.calendar)
            week, extra = self.week_of(unit)
            minutes = np.where(holidays, 0, np.array(week)[self._weekdays])
            minutes[extra_days & (minutes == 0)] = extra
            self._usual[key] = (minutes * self.employed(unit)).astype(np.int16)
        return self._usual[key].copy()

    def at_work(self, unit: Unit) -> Minutes:
        """Less its absences."""
        minutes = self.usual(unit)
        for absence in unit.absences:
            days = slice(bisect_left(self.dates, absence.first_day), bisect_right(self.dates, absence.last_day))
            minutes[days] = 0 if absence.hours is None else np.maximum(minutes[days] - to_minutes(absence.hours), 0)
        return minutes

    def is_away(self, unit: Unit) -> NDArray[np.bool_]:
        """For some or all of the day: by an absence, a holiday, or not being employed."""
        holidays, extra_days = self._marks_of(self._calendar_of(unit), unit.calendar)
        away: NDArray[np.bool_] = (holidays & ~extra_days) | ~self.employed(unit)
        for absence in unit.absences:
            away |= self._within(absence.first_day, absence.last_day)
        return away

    def duties(self, unit: Unit) -> list[OnDuty]:
        """Those that fall on any of the dates. Each takes what the ones before it have left."""
        found, left = [], None
        for place, duty in self._duties_by_unit.get(unit.name, ()):
            if duty.pool and unit.name not in self._rota(place):
                continue
            left = self.at_work(unit) if left is None else left
            weeks = (self._days - _first_monday(duty)) // 7
            is_due = self._within(duty.first_day, duty.last_day) & self._on_weekdays(duty)
            is_due &= np.isin(weeks, self._rota(place)[unit.name]) if duty.pool else weeks % duty.every_weeks == 0
            minutes = (np.minimum(left, _minutes_or_all(duty.hours)) * is_due).astype(np.int16)
            if minutes.any():
                found.append(OnDuty(duty, minutes))
                left = left - minutes
        return found

    def free(self, unit: Unit) -> Minutes:
        """Less its duties too: what projects can have."""
        minutes = self.at_work(unit)
        for on_duty in self.duties(unit):
            minutes -= on_duty.minutes
        return minutes

    def overtime(self, unit: Unit) -> Minutes:
        """What it could work besides. It has none on a day when it is away, even in part."""
        week = np.array([to_minutes(unit.overtime.get(day, 0)) for day in WEEKDAYS])
        minutes = np.minimum(week[self._weekdays], DAY_MINUTES - self.usual(unit)) * ~self.is_away(unit)
        overtime: Minutes = minutes.astype(np.int16)
        return overtime

    def minutes_by_day(self, minutes: Minutes) -> dict[date, int]:
        """Without the days that have none."""
        return {day: one for day, one in zip(self.dates, minutes.tolist(), strict=True) if one}

    def hours_by_day(self, minutes: Minutes) -> dict[date, float]:
        return {day: to_hours(one) for day, one in self.minutes_by_day(minutes).items()}

    def week_of(self, unit: Unit) -> tuple[list[int], int]:
        """Its minutes on each day from Monday, and on an extra day of its calendar."""
        calendar = self._calendar_of(unit)
        hours = unit.hours or calendar.hours or self.portfolio.day_hours
        if isinstance(unit.hours, dict):
            return [to_minutes(unit.hours.get(day, 0)) for day in WEEKDAYS], 0
        own_week = [day for day, one in calendar.hours.items() if one] if isinstance(calendar.hours, dict) else None
        week = unit.week or own_week or calendar.week
        if isinstance(hours, dict):
            minutes = [to_minutes(hours.get(day, 0)) * (day in week) for day in WEEKDAYS]
            return minutes, max(minutes)
        return [to_minutes(hours) * (day in week) for day in WEEKDAYS], to_minutes(hours)

    @cached_property
    def members(self) -> dict[str, list[Unit]]:
        """By pool: its own units, and then those that are also in it."""
        members = {pool.name: list(pool.units) for pool in self.portfolio.pools}
        for unit in (unit for pool in self.portfolio.pools for unit in pool.units):
            for name in unit.also_in:
                members.get(name, []).append(unit)
        return members

    @cached_property
    def _duties_by_unit(self) -> dict[str, list[tuple[int, Duty]]]:
        duties = defaultdict(list)
        unplanned = {project.name for project in self.portfolio.projects if project.archived or project.tentative}
        for place, duty in enumerate(self.portfolio.duties):
            if duty.project in unplanned:
                continue
            for name in [duty.unit] if duty.unit else [unit.name for unit in self.members.get(duty.pool or "", ())]:
                duties[name].append((place, duty))
        return duties

    def _rota(self, place: int) -> "dict[str, array[int]]":
        """The weeks of a pool's duty that each unit takes, counted from the duty's first."""
        if place not in self._rotas:
            self._rotas[place] = defaultdict(partial(array, "i"))
            for week, unit in self._turns(self.portfolio.duties[place]):
                self._rotas[place][unit.name].append(week)
        return self._rotas[place]

    def _turns(self, duty: Duty) -> Iterator[tuple[int, Unit]]:
        """The next in turn who misses none of the week's duty; failing that, whoever is there for most of it."""
        monday, members = _first_monday(duty), self.members[duty.pool or ""]
        units = [unit for unit in members if not unit.reserve] or members
        weeks = (int(self._days[-1]) - monday) // 7 + 1 if len(self._days) else 0
        if weeks <= 0 or not units:
            return
        # Nobody is passed over before the first absence, joining or leaving, so those weeks need only be counted.
        changes = [day for unit in units for day in (unit.joins, unit.leaves, *(a.first_day for a in unit.absences))]
        first = min(day.toordinal() for day in (self.dates[0], *changes) if day)
        skipped = max((first - monday) // 7 // duty.every_weeks - 1, 0)
        since = monday + 7 * skipped * duty.every_weeks
        span = Attendance.between(self.portfolio, date.fromordinal(since), date.fromordinal(monday + 7 * weeks - 1))
        is_due = span._within(duty.first_day, duty.last_day) & span._on_weekdays(duty)
        present = [((span.at_work(unit) > 0) & is_due).reshape(-1, 7).sum(axis=1).tolist() for unit in units]
        is_free = [span._is_there_all_week(unit, is_due) if self._can_serve(unit, duty) else [] for unit in units]
        regulars = [place for place, unit in enumerate(units) if not unit.joins and self._can_serve(unit, duty)]
        last = regulars[(skipped - 1) % len(regulars)] if skipped and regulars else -1
        for week in range(skipped * duty.every_weeks, weeks, duty.every_weeks):
            at = week - skipped * duty.every_weeks
            queue = [(last + step) % len(units) for step in range(1, len(units) + 1)]
            able = next((place for place in queue if is_free[place] and is_free[place][at]), None)
            last = max(queue, key=lambda place: present[place][at]) if able is None else able
            yield week, units[last]

    def _is_there_all_week(self, unit: Unit, is_due: NDArray[np.bool_]) -> list[bool]:
        is_away = ((self.usual(unit) > 0) & (self.at_work(unit) == 0)) | ~self.employed(unit)
        weeks: list[bool] = (~(is_away & is_due).reshape(-1, 7).any(axis=1)).tolist()
        return weeks

    def _can_serve(self, unit: Unit, duty: Duty) -> bool:
        return any(self.week_of(unit)[0][WEEKDAYS.index(day)] for day in duty.week or WEEKDAYS)

    def _calendar_of(self, unit: Unit) -> Calendar | NamedCalendar:
        return self._calendars.get(unit.calendar or "") or self.portfolio.calendar or Calendar()

    def _marks_of(
        self, calendar: Calendar | NamedCalendar, name: str | None
    ) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Its holidays, and its extra days."""
        if name not in self._marks:
            holidays = holidays_between(calendar, self.dates[0], self.dates[-1]) if len(self.dates) else {}
            self._marks[name] = (
                np.isin(self._days, [day.toordinal() for day in holidays]),
                np.isin(self._days, [day.toordinal() for day in calendar.extra_days]),
            )
        return self._marks[name]

    def _on_weekdays(self, duty: Duty) -> NDArray[np.bool_]:
        due: NDArray[np.bool_] = np.array([day in (duty.week or WEEKDAYS) for day in WEEKDAYS])[self._weekdays]
        return due

    def _within(self, first: date | None, last: date | None) -> NDArray[np.bool_]:
        return ((first or date.min).toordinal() <= self._days) & (self._days <= (last or date.max).toordinal())


def _minutes_or_all(hours: float | None) -> int:
    return DAY_MINUTES if hours is None else to_minutes(hours)


def _first_monday(duty: Duty) -> int:
    first = duty.first_day or FIRST_MONDAY
    return first.toordinal() - first.weekday()
