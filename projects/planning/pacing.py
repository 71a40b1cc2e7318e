"""How far work that has started is taken to have got on days that are past."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from functools import cache

from optimizer.problem import DAY, UnitRef
from projects.planning.index import Index
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Mode
from projects.portfolio.outcome import PlannedActivity


class Pacing:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._year = cache(lambda year: Attendance.between(index.portfolio, date(year, 1, 1), date(year, 12, 31)))
        self._unit_year = cache(self._minutes_of)
        self._duties = cache(
            lambda ref, year: [(one.duty.name, one.minutes) for one in self._year(year).duties(index.unit(ref))]
        )

    def paces(
        self, planned: PlannedActivity | None, mode: Mode, crew: Collection[UnitRef], first: date, end: date
    ) -> Iterator[tuple[date, int]]:
        """The minutes of its length that pass on each day on which any do: as published, and else as its crew could."""
        index, pauses = self._index, set(planned.pauses if planned else ())
        is_plain = all(index.timetables.is_plain(index.unit(ref)) for ref in crew)
        for day in index.calendar.dates(
            index.calendar.day(first), max(index.calendar.day(end), index.calendar.day(first))
        ):
            is_planned = planned and planned.mode == mode.name and planned.first_day <= day < planned.last_day
            if day in pauses:
                continue
            if planned and is_planned and planned.minutes:
                minutes = planned.minutes.get(day, 0)
            elif mode.elapsed:
                minutes = DAY
            elif is_plain or is_planned:
                minutes = index.day_minutes * index.office.is_working(day)
            else:
                minutes = min(self._most(ref, mode, day) for ref in crew)
            if minutes:
                yield day, minutes

    def is_at_work(self, ref: UnitRef, day: date) -> bool:
        return self._unit_year(ref, day.year)[1][_offset(day)] > 0

    def duties_on(self, ref: UnitRef, day: date) -> list[str]:
        return [name for name, minutes in self._duties(ref, day.year) if minutes[_offset(day)]]

    def share_of(self, ref: UnitRef, mode: Mode) -> float:
        unit = self._index.unit(ref)
        names = (unit.name, self._index.pools[ref.pool].name, *unit.also_in)
        return next((mode.shares.get(name, 100) for name in names if name in mode.shares or name in mode.needs), 100)

    def _most(self, ref: UnitRef, mode: Mode, day: date) -> int:
        at_work, free = (minutes[_offset(day)] for minutes in self._unit_year(ref, day.year))
        return min(at_work, int(free * 100 / self.share_of(ref, mode)))

    def _minutes_of(self, ref: UnitRef, year: int) -> tuple[memoryview, memoryview]:
        attendance, unit = self._year(year), self._index.unit(ref)
        return attendance.at_work(unit).data, attendance.free(unit).data


def _offset(day: date) -> int:
    return (day - date(day.year, 1, 1)) // timedelta(1)
