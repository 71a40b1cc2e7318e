"""The hours that are neither booked, nor taken by a duty or an absence. Reserves and overtime have none."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Pool, Portfolio, Unit
from projects.portfolio.lengths import to_minutes
from projects.portfolio.outcome import Outcome

By = Literal["week", "month"]
Amounts = NDArray[np.int64]  # minutes, for each day or each period


class Tally(NamedTuple):
    available: Amounts  # at work, less duties
    booked: Amounts  # with overtime, and a reserve's hours
    free: Amounts
    overbooked: Amounts  # booked in hours that have since gone, as to an absence


def period_bounds(first: date, by: By, count: int) -> list[date]:
    """The first day of each period, and the day after the last. The first period may be only the rest of one."""
    if by == "week":
        return [first, *(first + timedelta(7 * step - first.weekday()) for step in range(1, count + 1))]
    months = (divmod(12 * first.year + first.month - 1 + step, 12) for step in range(1, count + 1))
    return [first, *(date(year, month + 1, 1) for year, month in months)]


class Days:
    """Each unit's minutes on each day. One day's excess takes nothing from another's free hours."""

    def __init__(
        self, people: Portfolio, outcome: Outcome | None, ended: Mapping[int | None, date], first: date, last: date
    ) -> None:
        """`ended` has the last day of each activity that needs no more of what was booked for it."""
        self.attendance = Attendance.between(people, first, last)
        self.units = [unit for pool in people.pools for unit in pool.units]
        # A unit that a what-if added has no id.
        self.rows = {unit.id or unit.name: row for row, unit in enumerate(self.units)}
        work, spans, overtime = self._bookings(outcome, ended)
        available = np.zeros_like(work)
        for row, unit in enumerate(self.units):
            available[row] = self.attendance.free(unit)
        overbooked = np.maximum(work - available, 0)
        # A span takes only its share of the hours that are left, so it never overbooks.
        regular = np.maximum(work, np.minimum(work + spans, available))
        available[np.array([unit.reserve for unit in self.units], np.bool_)] = 0
        self.all = Tally(available, regular + overtime, np.maximum(available - regular, 0), overbooked)

    def of(self, unit: Unit) -> Tally | None:
        row = self.rows.get(unit.id or unit.name)
        return None if row is None else Tally(*(table[row] for table in self.all))

    def _bookings(self, outcome: Outcome | None, ended: Mapping[int | None, date]) -> Amounts:
        """Of ordinary work, of spans and of overtime."""
        dates = self.attendance.dates
        columns = {day: column for column, day in enumerate(dates)}
        found: list[tuple[int, int, int, int]] = []
        for work in outcome.activities if outcome else ():
            last, kind = min(ended.get(work.id, date.max), dates[-1]), int(bool(work.spans))
            for stint in work.assignments:
                row = self.rows.get(stint.unit_id or stint.unit)
                if outcome and row is not None and stint.first_day <= last and stint.last_day >= dates[0]:
                    for day, hours in stint.hours_by_day(outcome.day_hours).items():
                        if dates[0] <= day <= last:
                            extra = to_minutes(stint.overtime[day]) if day in stint.overtime else 0
                            found.append((kind, row, columns[day], to_minutes(hours) - extra))
                            if extra:
                                found.append((2, row, columns[day], extra))
        tables = np.zeros((3, len(self.units), len(dates)), np.int64)
        *places, minutes = np.array(found, np.int64).reshape(-1, 4).T
        np.add.at(tables, tuple(places), minutes)
        return tables


@dataclass(frozen=True)
class Group:
    """A skill, all people or all machines."""

    name: str
    units: list[Unit]
    tally: Tally
    wanted: Amounts  # by the projects that are switched on, which have no names yet
    pool_id: int | None = None

    @property
    def left(self) -> Amounts:
        """Negative where it is short."""
        return self.tally.free - self.wanted


class FreeHours:
    """By period. Someone with several skills is in the group of each, and in the total once."""

    def __init__(self, days: Days, bounds: Sequence[date], wanted: Mapping[str, Amounts]) -> None:
        """`wanted` is by pool and day."""
        self._days, self._pools = days, days.attendance.portfolio.pools
        self.periods = [(first, following - timedelta(1)) for first, following in pairwise(bounds)]
        cuts = [bisect_left(days.attendance.dates, day) for day in bounds[:-1]]
        self._all = Tally(*(np.add.reduceat(table, cuts, axis=1) for table in days.all))
        self._wanted = {pool: np.add.reduceat(minutes, cuts) for pool, minutes in wanted.items()}

    def of(self, unit: Unit) -> Tally:
        return Tally(*(table[self._row(unit)] for table in self._all))

    @cached_property
    def skills(self) -> list[Group]:
        return [self._group(pool.name, self._members(pool), [pool], pool.id) for pool in self._pools]

    @cached_property
    def people(self) -> Group:
        return self._total("All people", "person")

    @cached_property
    def machines(self) -> Group:
        return self._total("All machines", "machine")

    @property
    def totals(self) -> list[Group]:
        return [group for group in (self.people, self.machines) if group.units or group.wanted.any()]

    def _total(self, name: str, kind: str) -> Group:
        def kind_of(pool: Pool) -> str:
            return "machine" if {unit.kind for unit in self._members(pool)} == {"machine"} else "person"

        units = [unit for unit in self._days.units if unit.kind == kind and self._counts(unit)]
        return self._group(name, units, (pool for pool in self._pools if kind_of(pool) == kind))

    def _members(self, pool: Pool) -> list[Unit]:
        return list(filter(self._counts, self._days.attendance.members[pool.name]))

    def _counts(self, unit: Unit) -> bool:
        """Not those who have left or are still to join, unless they are booked."""
        is_employed = (unit.joins or date.min) <= self.periods[-1][1] and (unit.leaves or date.max) >= self.periods[0][
            0
        ]
        return is_employed or bool(self._all.booked[self._row(unit)].any())

    def _row(self, unit: Unit) -> int:
        return self._days.rows[unit.id or unit.name]

    def _group(self, name: str, units: list[Unit], pools: Iterable[Pool], pool_id: int | None = None) -> Group:
        rows, wanted = [self._row(unit) for unit in units], np.zeros(len(self.periods), np.int64)
        for pool in pools:
            wanted += self._wanted.get(pool.name, 0)
        return Group(name, units, Tally(*(table[rows].sum(axis=0) for table in self._all)), wanted, pool_id)
