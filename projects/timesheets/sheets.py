"""Timesheets as they stand: the hours that were recorded, and what was planned where none were."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import NamedTuple

from django.db.models import F

from projects import models
from projects.models import HoursWorked, Organisation
from projects.personal.staff import Staff, duties_of
from projects.plans.booked import booked_between
from projects.portfolio.attendance import Attendance
from projects.portfolio.lengths import to_hours, to_minutes
from projects.storage.snapshot import people_snapshot
from projects.storage.worked_files import NAMES_NOW


class Work(NamedTuple):
    """What hours go to: an activity or a retainer."""

    activity_id: int | None
    duty_id: int | None
    name: str
    project_id: int
    project: str
    last_day: date | None = None  # of an activity that is reported done
    line_id: int | None = None  # of imported hours on something that was gone by then

    @property
    def key(self) -> str:
        return (
            f"a{self.activity_id}" if self.activity_id else f"d{self.duty_id}" if self.duty_id else f"n{self.line_id}"
        )


@dataclass
class Line:
    work: Work
    hours: float
    overtime: float = 0
    pool: str = ""
    stored_id: int | None = None  # None until it is recorded
    confirmed: bool = False

    @property
    def is_recorded(self) -> bool:
        return self.stored_id is not None


@dataclass
class Day:
    date: date
    own_hours: float  # beyond which it is overtime
    is_closed: bool
    lines: dict[str, Line] = field(default_factory=dict)  # by their work's key

    @property
    def in_order(self) -> list[Line]:
        return list(self.lines.values())

    @property
    def hours(self) -> float:
        return sum(line.hours for line in self.lines.values())

    @property
    def is_open(self) -> bool:
        """It has planned work that is still to be confirmed."""
        return any(line.stored_id is None for line in self.lines.values())

    @property
    def is_confirmed(self) -> bool:
        return bool(self.lines) and not self.is_open


class _Time(NamedTuple):
    """A unit's minutes on each day."""

    own: list[int]
    free: list[int]
    is_away: list[bool]
    retainers: list[tuple[Work, list[int]]]


class Sheets:
    """Of some units, or with None of all, from `first` to `last`."""

    def __init__(
        self, organisation: Organisation, units: Collection[models.Unit] | None, first: date, last: date
    ) -> None:
        self.first, self.last, ids = first, last, None if units is None else [unit.pk for unit in units]
        if units is not None and len(units) == 1:
            staff = Staff(organisation, list(units), duties_of(*units), first, last)
            self._attendance, self._units = staff.attendance, staff.units
        else:
            people = people_snapshot()
            self._attendance = Attendance.between(people, first, last)
            self._units = {unit.id or 0: unit for pool in people.pools for unit in pool.units}
        self._closed = set(models.ClosedMonth.objects.values_list("month", flat=True))
        self._retainers = retainers()
        self._starts = dict(models.Duty.objects.filter(pk__in=self._retainers).values_list("pk", "project__release"))
        self._booked = defaultdict(list)
        for one in booked_between(organisation, first, last, ids):
            self._booked[one.unit_id, one.day].append(one)
        self._activities = activities({one.activity_id for some in self._booked.values() for one in some})
        self._stored = _stored(ids, first, last)
        self._time = cache(self._time_of)

    def week(self, unit: int) -> list[Day]:
        return [self.day(unit, day) for day in self._attendance.dates]

    def day(self, unit: int, when: date) -> Day:
        time, offset, stored = self._time(unit), (when - self.first).days, self._stored.get((unit, when), {})
        day = Day(when, to_hours(time.own[offset]), when.replace(day=1) in self._closed)
        if not any(line.confirmed for line in stored.values()):
            day.lines = {line.work.key: line for line in self.planned(unit, when)}
        day.lines |= stored
        return day

    def planned(self, unit: int, day: date) -> list[Line]:
        """Without work that was done by then, and without hours on which the unit has turned out to be away."""
        time, offset, lines = self._time(unit), (day - self.first).days, dict[int, Line]()
        left = time.free[offset]
        for one in self._booked.get((unit, day), ()):
            work, hours, overtime = self._activities.get(one.activity_id), one.hours, one.overtime
            if work is None or day > (work.last_day or day):
                continue
            if time.is_away[offset]:
                hours, overtime = min(hours, to_hours(left)), 0
                left -= to_minutes(hours)
            if hours:
                line = lines.setdefault(one.activity_id, Line(work, 0, pool=one.pool_name))
                line.hours, line.overtime = line.hours + hours, line.overtime + overtime
        retained = (Line(work, to_hours(minutes[offset])) for work, minutes in time.retainers if minutes[offset])
        return [*lines.values(), *retained]

    def retainers_on(self, unit: int, day: date) -> list[Work]:
        return [work for work, minutes in self._time(unit).retainers if minutes[(day - self.first).days]]

    def _time_of(self, pk: int) -> _Time:
        attendance, unit = self._attendance, self._units.get(pk)
        if unit is None:  # its pool belongs to an archived project
            nothing = [0] * len(attendance.dates)
            return _Time(
                [to_minutes(attendance.portfolio.day_hours)] * len(nothing), nothing, [True] * len(nothing), []
            )
        own, free, found = attendance.usual(unit), attendance.at_work(unit), []
        for duty, minutes in attendance.duties(unit):
            free = free - minutes
            if duty.id in self._retainers and duty.id in self._starts:
                minutes[: max(((duty.first_day or self._starts[duty.id]) - self.first).days, 0)] = 0
                found.append((self._retainers[duty.id], minutes.tolist()))
            else:
                own = own - minutes
        return _Time(own.tolist(), free.tolist(), attendance.is_away(unit).tolist(), found)


def activities(ids: Collection[int]) -> dict[int, Work]:
    rows = models.Activity.objects.filter(pk__in=ids).order_by()
    columns = ("pk", "name", "project_id", "project__name", "progress__last_day")
    return {pk: Work(pk, None, name, key, project, last) for pk, name, key, project, last in rows.values_list(*columns)}


def retainers() -> dict[int, Work]:
    rows = models.Duty.objects.filter(project__archived=False, project__tentative=False)
    columns = ("pk", "name", "project_id", "project__name")
    return {pk: Work(None, pk, name, key, project) for pk, name, key, project in rows.values_list(*columns)}


def _stored(units: list[int] | None, first: date, last: date) -> dict[tuple[int | None, date], dict[str, Line]]:
    rows = HoursWorked.objects.filter(day__range=(first, last)).order_by("id")
    rows = rows if units is None else rows.filter(unit_id__in=units)
    named = rows.annotate(
        work=NAMES_NOW["work"], project=NAMES_NOW["project"], done=F("live_activity__progress__last_day")
    )
    own, work = ("unit_id", "day", "hours", "overtime", "pool_name", "confirmed"), ("activity_id", "duty_id", "work")
    days: dict[tuple[int | None, date], dict[str, Line]] = defaultdict(dict)
    for unit, day, hours, overtime, pool, confirmed, *rest in named.values_list(
        *own, *work, "project_id", "project", "done", "id"
    ):
        line = Line(Work(*rest), hours, overtime, pool, rest[-1], confirmed)
        days[unit, day][line.work.key] = line
    return days
