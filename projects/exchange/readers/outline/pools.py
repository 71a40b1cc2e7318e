"""Turns resources into pools of numbered units."""

import math
from collections.abc import Iterable
from copy import copy
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.calendars import OwnTime
from projects.exchange.readers.outline.modes import cents
from projects.exchange.readers.outline.tasks import Period, Resource, Task
from projects.exchange.source import OTHER_WORK, tidy, unused
from projects.portfolio.document import MAX_NAME, Absence, Duty, Pool, Unit
from projects.portfolio.lengths import to_hours

# Planners type a huge maximum to mean "no limit", and each unit is a row.
_PLENTY = 200
_DAY = timedelta(1)
# A maximum this many times below one assignment is not meant, and would stretch that work as many times.
_UNMEANT = 4


class Demand(NamedTuple):
    """The largest need of a resource, which must be met until `last_day` or nothing could be planned."""

    units: int
    load: Fraction
    last_day: date | None


def pool_names(resources: Iterable[Resource], tasks: list[Task], notes: Notes) -> dict[Resource, str]:
    assigned = {resource for task in tasks for way in task.ways for resource in way.shares}
    names: dict[Resource, str] = {}
    taken: set[str] = set()
    for resource in resources:
        if tidy(resource.name) or resource in assigned:
            limits.check_count(len(names), limits.MAX_POOLS, "resources")
            name = names[resource] = unused(tidy(resource.name) or "Unnamed resource", taken)
            taken.add(name.lower())
            if name != tidy(resource.name):
                notes.about("Resources with a blank or repeated name were renamed", name)
    return names


class Pools:
    def __init__(self, today: date, notes: Notes) -> None:
        self.pools: list[Pool] = []
        self.duties: list[Duty] = []
        self._today, self._notes = today, notes
        self._taken: set[str] = set()
        self._absences = 0

    def add(self, resource: Resource, name: str, time: OwnTime, day_minutes: int, demand: Demand) -> None:
        periods = [one for one in resource.periods if one.size > 0 and (one.last_day or date.max) >= self._today]
        periods.sort(key=lambda period: period.first_day or date.min)
        if not periods and any(period.size > 0 for period in resource.periods):
            self._notes.about("Availability that has ended was left out; set a last day under People", name)
        stated = max((period.size for period in periods or resource.periods), default=resource.size)
        size = self._size(stated, resource.stated, name, demand.units)
        is_meant = demand.load <= _UNMEANT * stated
        if 0 < stated < 1 and not is_meant:
            self._notes.about("A maximum far below the resource's own assignments was left out", name)
        limits.check_count(len(self._taken) + size, limits.MAX_UNITS, "units")
        self._absences += size * (len(time.absences) + len(periods))
        limits.check_count(self._absences, limits.MAX_ABSENCES, "absences")
        rates = {key: cents(rate, name, self._notes) for key, rate in resource.rates.items()}
        model = replace(resource.unit, email=resource.unit.email if size == 1 else "", **time._asdict(), **rates)
        pool = Pool(name=name)
        for number in range(1, size + 1):
            unit = replace(model, absences=list(map(copy, time.absences)), overtime=dict(model.overtime))
            # A file may have both a pool of two “Fitter” and a resource called “Fitter 1”.
            unit.name = unused(name if size == 1 else f"{name[: MAX_NAME - 10]} {number}", self._taken)
            self._taken.add(unit.name.lower())
            pool.units.append(unit)
            own = [one._replace(size=one.size - number + 1) for one in periods or [Period(None, None, stated)]]
            if resource.stated and (own := [period for period in own if period.size > 0]):
                self._employ(unit, own, demand.last_day if number <= demand.units else None)
                if 1 < number <= demand.units and any(period.size < 1 for period in own):
                    # A crew goes at the pace of its slowest member.
                    self._notes.about("Part of a further member counts as a whole one, since a crew needs them", name)
                elif is_meant:
                    self._add_duties(unit, own, day_minutes)
        self.pools.append(pool)

    def add_team(self, name: str, members: list[str]) -> None:
        for unit in (unit for pool in self.pools if pool.name in members for unit in pool.units):
            unit.also_in = [*unit.also_in, name]
        self.pools.append(Pool(name=name))

    def _size(self, stated: Fraction, is_stated: bool, name: str, demand: int) -> int:
        rounded = max(math.ceil(stated), 1)
        size = max(min(rounded, _PLENTY), demand)
        change = f"{float(stated):g} to {size}"
        if is_stated and (size > rounded or stated <= 0):
            self._notes.about("A resource's maximum was raised to its largest need, or to one", name, change)
        elif is_stated and size < rounded:
            self._notes.about("A very large maximum was lowered", name, change)
        return size

    def _employ(self, unit: Unit, periods: list[Period], last_use: date | None) -> None:
        first, last = periods[0].first_day, max(period.last_day or date.max for period in periods)
        unit.joins = first if first and first > self._today else None
        if last_use and last < last_use:
            self._notes.about("An end of availability was left out, since the file has work after it", unit.name, last)
        elif last < date.max:
            unit.leaves = last
            self._notes.about("These leave when their availability ends", unit.name, last)
        for earlier, later in pairwise(periods):
            if earlier.last_day and later.first_day and later.first_day - earlier.last_day > _DAY:
                away = Absence(first_day=earlier.last_day + _DAY, last_day=later.first_day - _DAY, note="Not available")
                unit.absences.append(away)

    def _add_duties(self, unit: Unit, periods: list[Period], day_minutes: int) -> None:
        for first, last, size in periods:
            if minutes := round(max(1 - size, Fraction()) * day_minutes):
                duty = Duty(name=OTHER_WORK, unit=unit.name, hours=to_hours(minutes), first_day=first, last_day=last)
                self.duties.append(duty)
                finding = "A maximum under 100% became a duty for the rest of the day"
                self._notes.about(finding, unit.name, f"{float(size * 100):.4g}%")
