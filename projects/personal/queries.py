"""What every visit to a schedule reads. Everyone makes one each morning, so these take values, not whole rows."""

from datetime import date
from typing import Any

import msgspec
from django.db.models import F, Q

from projects import models
from projects.personal.jobs import Job
from projects.portfolio.document import Absence
from projects.storage.reports import Report

_OWN = "unit_id unit_name pool_name first_day last_day handover worked hours share begins overtime"
_PLANNED = "activity_id name project_id project_name mode_id mode_name state hours due pauses crew live__number"
_BEYOND = [*_PLANNED.split(), "live__is_span", *(f"live__progress__{name}" for name in Report._fields)]
_COLUMNS = [*_OWN.split(), *(f"planned__{name}" for name in _BEYOND)]
# Made once, since finding the columns and their joins takes longer than running the query.
_IN_ORDER = models.Assignment.objects.order_by("first_day", "begins", "id")
_JOBS = _IN_ORDER.alias(reported=F("planned__live__progress__state")).values_list(*_COLUMNS)
_DUTIES = models.Duty.objects.order_by().values_list("pk", "pool_id")
_ROWS: Any = list[tuple[*list(Job.__annotations__.values())[1:]]]  # type: ignore[misc]


def _jobs(plan: models.Plan | None, unit: models.Unit, condition: Q) -> list[Job]:
    """Those of a unit's assignments in a plan that meet a condition, in order of starting."""
    if plan is None:
        return []
    rows = list(_JOBS.filter(condition, plan_id=plan.pk, unit_id=unit.pk))
    return [Job(plan.day_hours, *row) for row in msgspec.convert(rows, _ROWS)]


def _in_period(first: date, last: date) -> Q:
    return Q(last_day__gte=first, first_day__lte=last)


def jobs_touching(plan: models.Plan | None, unit: models.Unit, first: date, last: date) -> list[Job]:
    return _jobs(plan, unit, _in_period(first, last))


def jobs_touching_or_open(plan: models.Plan | None, unit: models.Unit, first: date, last: date) -> list[Job]:
    """Also earlier ones that nobody has reported done, and later ones that have been started."""
    is_open = Q(reported=None) | Q(reported__in=("waiting", "started"))
    return _jobs(plan, unit, (Q(last_day__gte=first) | is_open) & (Q(first_day__lte=last) | Q(reported="started")))


def jobs_of_activity(plan: models.Plan | None, unit: models.Unit, activity: int) -> list[Job]:
    return _jobs(plan, unit, Q(planned__activity_id=activity))


def first_starts(plan: models.Plan, unit: models.Unit, after: date, count: int) -> list[date]:
    later = models.Assignment.objects.filter(plan_id=plan.pk, unit_id=unit.pk, first_day__gt=after)
    return list(later.order_by("first_day").values_list("first_day", flat=True)[:count])


def absences(unit: int, first: date, last: date) -> list[Absence]:
    found = models.Absence.objects.filter(_in_period(first, last), unit_id=unit)
    return [Absence(**row) for row in found.values("first_day", "last_day", "note", "hours")]


def duty_ids(unit: int, pool: int) -> list[int]:
    """Two plain queries take less time to write than one with a subquery, and few firms need the second."""
    duties = list(_DUTIES.filter(Q(unit_id=unit) | Q(unit=None)))
    pools = {None, pool}
    if any(holder not in pools for _, holder in duties):
        pools |= set(models.Unit.also_in.through.objects.filter(unit_id=unit).values_list("pool_id", flat=True))
    return [pk for pk, holder in duties if holder in pools]
