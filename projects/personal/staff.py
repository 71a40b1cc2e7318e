"""The small part of the portfolio that decides a few units' hours, so that a schedule need not read everyone."""

from collections.abc import Iterable, Sequence
from datetime import date

import msgspec
from django.db.models import Q

from projects import models
from projects.personal import queries
from projects.portfolio import document
from projects.portfolio.attendance import Attendance
from projects.storage.columns import columns_of
from projects.storage.snapshot import calendar_of

Membership = models.Unit.also_in.through


class Staff:
    """Some units, their duties, and whoever shares a rota with them, from `first` to `last`."""

    def __init__(
        self,
        organisation: models.Organisation,
        units: Sequence[models.Unit],
        duties: Sequence[models.Duty],
        first: date,
        last: date,
    ) -> None:
        self.duties = duties
        rotas = _members({duty.pool_id for duty in duties if duty.pool_id})
        rows = {row.pk: row for row in (*units, *(member for members in rotas.values() for member in members))}
        calendars = _calendars({row.calendar_id for row in rows.values() if row.calendar_id})
        self.units = {pk: _unit(row, calendars) for pk, row in rows.items()}
        if rotas:
            self._add_all_absences()  # whose turn it is depends on every absence so far
        else:
            for pk, unit in self.units.items():
                unit.absences = queries.absences(pk, first, last)
        portfolio = document.Portfolio(
            crewplan=2,
            calendar=calendar_of(organisation),
            calendars=list(calendars.values()),
            pools=[document.Pool(name=str(pk), units=[self.units[row.pk] for row in rotas[pk]]) for pk in rotas],
            duties=[self._duty(duty) for duty in duties],
        )
        self.attendance = Attendance.between(portfolio, first, last)

    def _add_all_absences(self) -> None:
        rows = models.Absence.objects.filter(unit_id__in=self.units)
        for row in rows.values("unit_id", *columns_of(models.Absence, document.Absence)):
            self.units[row.pop("unit_id")].absences.append(document.Absence(**row))

    def _duty(self, row: models.Duty) -> document.Duty:
        values = {name: getattr(row, name) for name in columns_of(models.Duty, document.Duty)}
        unit = self.units[row.unit_id].name if row.unit_id else None
        project = row.project.name if row.project else None
        return document.Duty(**values, unit=unit, pool=str(row.pool_id) if row.pool_id else None, project=project)


def duties_of(unit: models.Unit) -> list[models.Duty]:
    """Its own, and the rotas of the pools that it is in."""
    keys = queries.duty_ids(unit.pk, unit.pool_id)
    if not keys:
        return []
    is_planned = Q(project=None) | Q(project__archived=False, project__tentative=False)
    return list(models.Duty.objects.filter(is_planned, pk__in=keys).select_related("project"))


def _members(pools: set[int]) -> dict[int, list[models.Unit]]:
    """In the order of a plan's portfolio, which is the order of turns."""
    if not pools:
        return {}
    also = list(Membership.objects.filter(pool_id__in=pools).values_list("pool_id", "unit_id"))
    rows = models.Unit.objects.filter(Q(pool_id__in=pools) | Q(pk__in=[unit for _, unit in also]))
    units = list(rows.exclude(pool__project__archived=True).order_by("pool_id", "id"))
    pairs = set(also)
    return {
        pool: [unit for unit in units if unit.pool_id == pool] + [unit for unit in units if (pool, unit.pk) in pairs]
        for pool in pools
    }


def _calendars(keys: Iterable[int]) -> dict[int, document.NamedCalendar]:
    if not keys:
        return {}
    columns = columns_of(models.NamedCalendar, document.NamedCalendar)
    rows = models.NamedCalendar.objects.filter(pk__in=keys).values(*columns)
    return {row["id"]: msgspec.convert(row, document.NamedCalendar) for row in rows}


def _unit(row: models.Unit, calendars: dict[int, document.NamedCalendar]) -> document.Unit:
    values = {name: getattr(row, name) for name in columns_of(models.Unit, document.Unit)}
    return document.Unit(**values, calendar=calendars[row.calendar_id].name if row.calendar_id else None)


def named_calendar_of(row: models.NamedCalendar) -> document.NamedCalendar:
    return _calendars([row.pk])[row.pk]
