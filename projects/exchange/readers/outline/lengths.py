"""Restates lengths and lags for the calendars that they will follow here, so that their dates stay."""

import math
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Task
from projects.exchange.readers.outline.times import Lag, Times
from projects.exchange.readers.working_time import ELAPSED, WorkingTime, day_at
from projects.portfolio.lengths import DAY_MINUTES, hours_text


class Length(NamedTuple):
    minutes: int
    elapsed: bool = False


class Lengths:
    def __init__(self, paces: Paces, times: Times, home: WorkingTime, notes: Notes) -> None:
        """`home` is the organisation's calendar, which lags and work that needs nobody follow."""
        self._paces, self._times, self._home, self._notes = paces, times, home, notes
        self.day = home.day_minutes

    def in_days(self, length: Length) -> int | None:
        days, rest = divmod(length.minutes, DAY_MINUTES if length.elapsed else self.day)
        return None if rest else days

    def of_task(self, task: Task, least: int) -> Length:
        """Its busiest people need `least` minutes for their work."""
        paces = self._paces
        minutes, pace, people = paces.minutes[task], paces.pace[task], paces.people(task)
        if not minutes or task.ways[0].span.elapsed or not paces.outline_of[task].calendar:
            return Length(minutes, bool(minutes) and task.ways[0].span.elapsed)
        start, end = self._times.dates(task)
        if not people:
            start = pace.start_after(start)
            return self._at_home(pace, start, pace.end_after(start, minutes), minutes, task.name, "Lengths")
        if all(calendar.is_like(pace) for calendar in people):
            return Length(minutes)
        restated = max(paces.join(people).between(start, end), min(minutes, least)) or minutes
        if restated != minutes:
            finding = "Work follows the calendars of all its people here, so these lengths changed to keep their dates"
            self._notes.about(finding, task.name, f"{hours_text(minutes / 60)} to {hours_text(restated / 60)}")
        return Length(restated)

    def held_until(self, task: Task) -> date | None:
        """The day for which its own calendar makes it wait, where the calendars that it follows here would not."""
        paces, floor = self._paces, self._times.floors[task]
        if not task.calendar or not paces.minutes[task] or task.ways[0].span.elapsed:
            return None
        here = paces.join(people) if (people := paces.people(task)) else self._home
        day = day_at(paces.pace[task].start_after(floor))
        return day if day > day_at(here.start_after(floor)) else None

    def hours_at_work(self, task: Task) -> Fraction:
        """Of its people, while elapsed work runs."""
        return Fraction(self._paces.join(self._paces.people(task)).between(*self._times.dates(task)), 60)

    def of_lag(self, lag: Lag, name: str) -> Length:
        if not lag.minutes or lag.calendar is ELAPSED:
            return Length(lag.minutes, bool(lag.minutes))
        return self._at_home(lag.calendar, lag.origin, lag.end, lag.minutes, name, "Lags")

    def _at_home(self, calendar: WorkingTime, start: int, end: int, minutes: int, name: str, kind: str) -> Length:
        home = self._home
        if calendar.is_like(home):
            return Length(minutes)
        (first, begun), (last, ended) = _day_and_part(calendar, start), _day_and_part(calendar, end)
        worked = home.before(last) + ended * home.minutes(day_at(end))
        length = Length(round(worked - home.before(first) - begun * home.minutes(day_at(start))))
        if (all(calendar.week) and not all(home.week)) or not length.minutes:
            days = abs(last + ended - first - begun)
            rest = (days % 1) * (DAY_MINUTES if calendar.day_minutes == DAY_MINUTES else self.day)
            length = Length((math.floor(days) * DAY_MINUTES + round(rest)) * (1 if minutes > 0 else -1), True)
            self._notes.about(f"{kind} on a calendar that works when the organisation does not are elapsed time", name)
        elif length.minutes * calendar.day_minutes != minutes * self.day:
            finding = f"{kind} on another calendar were counted in the organisation's, to keep their dates"
            self._notes.about(finding, name, f"{hours_text(minutes / 60)} to {hours_text(length.minutes / 60)}")
        elif length.minutes != minutes:
            self._notes.add("Lags, and work that needs nobody, keep their days and get the organisation's hours.")
        return length


def _day_and_part(calendar: WorkingTime, moment: int) -> tuple[int, Fraction]:
    return moment // DAY_MINUTES, Fraction(calendar.into_day(moment), calendar.minutes(day_at(moment)) or 1)
