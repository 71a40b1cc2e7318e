"""How far work that has started is taken to have got on days that are past."""

from collections import Counter
from collections.abc import Collection
from datetime import date, timedelta
from functools import cache

import numpy as np

from optimizer.problem import DAY, UnitRef
from projects.planning.bookings import Booking
from projects.planning.index import Index
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Mode


class Pacing:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._year = cache(lambda year: Attendance.between(index.portfolio, date(year, 1, 1), date(year, 12, 31)))
        self._unit_year = cache(self._minutes_of)
        self._short_days = cache(self._short_days_of)
        self._spent, self._overrun = Counter[tuple[UnitRef, date]](), set[tuple[UnitRef, date]]()
        self._duties = cache(
            lambda ref, year: [(one.duty.name, one.minutes) for one in self._year(year).duties(index.unit(ref))]
        )

    def days(self, first: date, end: date) -> list[date]:
        calendar = self._index.calendar
        return calendar.dates(calendar.day(first), max(calendar.day(end), calendar.day(first)))

    def usual_pace(self, mode: Mode, crew: Collection[UnitRef], day: date) -> int:
        """The minutes of its length that pass on a day that was not booked: as many as its crew could give."""
        if mode.elapsed:
            return DAY
        if not crew:
            return self._index.day_minutes * self._index.office.is_working(day)
        return min(self._most(ref, mode, day) for ref in crew)

    def booked_pace(self, booking: Booking, day: date) -> int:
        """The minutes of a booked day that its crew had time for. The work stops for any one of them."""
        if not booking.elapsed and booking.deleted_on(day):
            return 0
        pace, part = booking.paces.get(day, 0), 1.0
        for ref, minutes in () if booking.elapsed else booking.shifts.get(day, ()):
            if ref and minutes and self.is_contested(ref, day):
                part = min(part, self.spare(ref, day) / minutes)
        return round(pace * part)

    def spare_pace(self, mode: Mode, crew: Collection[UnitRef], day: date) -> int:
        """Like `usual_pace`, beside the work that has been counted so far."""
        spare = (int(self.spare(ref, day) * 100 / self.share_of(ref, mode)) for ref in crew if not mode.elapsed)
        return min([self.usual_pace(mode, crew, day), *spare])

    def count(self, ref: UnitRef, day: date, minutes: int, *, is_overrun: bool = False) -> None:
        """Takes the unit's time. After an overrun, what else was booked that day has only what is left."""
        self._spent[ref, day] += minutes
        if is_overrun:
            self._overrun.add((ref, day))

    def is_contested(self, ref: UnitRef, day: date) -> bool:
        return self.is_short(ref, day) or (ref, day) in self._overrun

    def is_short(self, ref: UnitRef, day: date) -> bool:
        """By an absence, a holiday, joining or leaving. A changed week or a new duty says nothing of the past."""
        return day in self._short_days(ref, day.year)

    def free(self, ref: UnitRef, day: date) -> int:
        return self._unit_year(ref, day.year)[1][_offset(day)]

    def spare(self, ref: UnitRef, day: date) -> int:
        return max(self.free(ref, day) - self._spent[ref, day], 0)

    def is_at_work(self, ref: UnitRef, day: date) -> bool:
        return self.free(ref, day) > 0

    def duties_on(self, ref: UnitRef, day: date) -> list[str]:
        return [name for name, minutes in self._duties(ref, day.year) if minutes[_offset(day)]]

    def share_of(self, ref: UnitRef, mode: Mode) -> float:
        unit = self._index.unit(ref)
        names = (unit.name, self._index.pools[ref.pool].name, *unit.also_in)
        return next((mode.shares.get(name, 100) for name in names if name in mode.shares or name in mode.needs), 100)

    def _most(self, ref: UnitRef, mode: Mode, day: date) -> int:
        at_work, free = (minutes[_offset(day)] for minutes in self._unit_year(ref, day.year))
        return min(at_work, int(free * 100 / self.share_of(ref, mode)))

    def _short_days_of(self, ref: UnitRef, year: int) -> set[date]:
        attendance = self._year(year)
        return set(attendance.minutes_by_day(attendance.is_away(self._index.unit(ref)).astype(np.int16)))

    def _minutes_of(self, ref: UnitRef, year: int) -> tuple[memoryview, memoryview]:
        attendance, unit = self._year(year), self._index.unit(ref)
        return attendance.at_work(unit).data, attendance.free(unit).data


def _offset(day: date) -> int:
    return (day - date(day.year, 1, 1)) // timedelta(1)
