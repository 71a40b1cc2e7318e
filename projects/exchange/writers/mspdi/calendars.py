"""Calendars in MS Project XML. It has no duties, so a unit's calendar holds the hours that projects can have."""

from datetime import date
from itertools import count
from xml.etree.ElementTree import Element

import numpy as np
from msgspec.structs import replace

from projects.exchange.limits import check_exported_days
from projects.exchange.readers.working_time import Shifts, WorkingTime, plain_day
from projects.exchange.writers.mspdi.elements import add, clock, fill, moment
from projects.portfolio.attendance import Attendance, Minutes
from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import Portfolio, Unit
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.stretches import stretches

BASE_CALENDAR = 1


class Calendars:
    def __init__(self, element: Element, portfolio: Portfolio, first: date, last: date) -> None:
        self._element = element
        self._attendance = Attendance.between(portfolio, first, last)
        self._weekdays = np.array([day.weekday() for day in self._attendance.dates])
        self._uids, self._unusual_days = count(BASE_CALENDAR), 0
        self._bases: dict[str | None, tuple[int, WorkingTime, Minutes]] = {}
        self.of_units: dict[str, WorkingTime] = {}
        for name, calendar in [(None, portfolio.calendar), *((one.name, one) for one in portfolio.calendars)]:
            anyone = Unit(name="", calendar=name)
            minutes = self._attendance.usual(anyone)
            time = self._time(name or "Standard", anyone, minutes)
            time.day_names = holidays_between(calendar, first, last)
            self._bases[name] = self._write(time, time.days, None, -1), time, minutes
        self.organisation = self._bases[None][1]

    def add_unit(self, unit: Unit) -> int:
        uid, base, inherited = self._bases[unit.calendar]
        unit = replace(unit, joins=None, leaves=None)  # its resource says those
        minutes = self._attendance.free(unit)
        time = self.of_units[unit.name] = self._time(unit.name, unit, minutes)
        is_exception = inherited != np.array(base.week_minutes)[self._weekdays]
        expected = np.where(is_exception, inherited, np.array(time.week_minutes)[self._weekdays])
        usual, at_work = self._attendance.usual(unit), self._attendance.at_work(unit)
        exceptions = {}
        for place in np.flatnonzero(minutes != expected).tolist():
            day = self._attendance.dates[place]
            exceptions[day] = plain_day(int(minutes[place]))
            # The note on an absence may be private, and this file travels.
            is_absent, is_on_duty = at_work[place] < usual[place], minutes[place] < at_work[place]
            time.day_names[day] = "Absent" if is_absent else "Duty" if is_on_duty else "Own hours"
        return self._write(time, exceptions, base, uid)

    def _time(self, name: str, unit: Unit, minutes: Minutes) -> WorkingTime:
        week = self._attendance.week_of(unit)[0]
        changed = np.flatnonzero(minutes != np.array(week)[self._weekdays]).tolist()
        self._unusual_days += len(changed)
        check_exported_days(self._unusual_days, "holidays, absences and duties in people's calendars")
        days = {self._attendance.dates[place]: plain_day(int(minutes[place])) for place in changed}
        return WorkingTime(name, list(map(plain_day, week)), days)

    def _write(self, time: WorkingTime, exceptions: dict[date, Shifts], base: WorkingTime | None, base_uid: int) -> int:
        uid = next(self._uids)
        calendar = add(
            self._element, "Calendar", UID=uid, Name=time.name, IsBaseCalendar=base is None, BaseCalendarUID=base_uid
        )
        if own := [day for day in (6, *range(6)) if base is None or time.week[day] != base.week[day]]:
            weekdays = add(calendar, "WeekDays")
            for day in own:
                _add_shifts(add(weekdays, "WeekDay", DayType=(day + 1) % 7 + 1), time.week[day])
        if exceptions:
            parent = add(calendar, "Exceptions")
            named = {day: (shifts, time.day_names.get(day, "Extra day")) for day, shifts in exceptions.items()}
            for first, last, (shifts, name) in stretches(named):
                exception = add(parent, "Exception", EnteredByOccurrences=0)
                add(exception, "TimePeriod", FromDate=moment(first, 0), ToDate=moment(last, DAY_MINUTES))
                fill(exception, Occurrences=(last - first).days + 1, Name=name, Type=1)
                _add_shifts(exception, shifts)
        return uid


def _add_shifts(day: Element, shifts: Shifts) -> None:
    fill(day, DayWorking=bool(shifts))
    if shifts:
        times = add(day, "WorkingTimes")
        for first, last in shifts:
            add(times, "WorkingTime", FromTime=clock(first), ToTime=clock(last))
