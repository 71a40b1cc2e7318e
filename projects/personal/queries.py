"""What every visit to a schedule reads. Everyone makes one each morning, so these take values, not whole rows."""

from datetime import date
from typing import Any

import msgspec
from django.db.models import Q

from projects import models
from projects.personal.jobs import Job
from projects.portfolio.document import Absence
from projects.storage.reports import Report

_OWN = "unit_id unit_name pool_name first_day last_day handover worked hours share begins overtime"
_PLANNED = "activity_id name project_id project_name mode_id mode_name state hours due pauses crew live__number"
_BEYOND = [*_PLANNED.split(), "live__is_span", *(f"live__progress__{name}" for name in Report._fields)]
_COLUMNS = [*_OWN.split(), *(f"planned__{name}" for name in _BEYOND)]
# Made once, since finding the columns and their joins takes longer than running the query.
_JOBS = models.Assignment.objects.order_by("first_day", "begins", "id").values_list(*_COLUMNS)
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


def jobs_touching_or_started(plan: models.Plan | None, unit: models.Unit, first: date, last: date) -> list[Job]:
    # As a list of keys, so that the database drops the unit's other assignments before it joins anything to them.
    started = models.PlannedActivity.objects.filter(plan=plan, live__progress__state="started").order_by()
    return _jobs(plan, unit, _in_period(first, last) | Q(planned_id__in=started.values("pk")))


def unconfirmed_jobs(plan: models.Plan | None, unit: models.Unit, today: date) -> list[Job]:
    not_done = Q(planned__live__progress__isnull=True) | Q(planned__live__progress__state__in=("waiting", "started"))
    return _jobs(plan, unit, Q(last_day__lt=today, planned__live__is_span=False) & not_done)


def jobs_of_activity(plan: models.Plan | None, unit: models.Unit, activity: int) -> list[Job]:
    return _jobs(plan, unit, Q(planned__activity_id=activity))


def first_starts(plan: models.Plan, unit: models.Unit, after: date, count: int) -> list[date]:
    later = models.Assignment.objects.filter(plan_id=plan.pk, unit_id=unit.pk, first_day__gt=after)
    return list(later.order_by("first_day").values_list("first_day", flat=True)[:count])


def absences(unit: int, first: date, last: date) -> list[Absence]:
    found = models.Absence.objects.filter(_in_period(first, last), unit_id=unit)
    return [Absence(**row) for row in found.values("first_day", "last_day", "note", "hours")]


def duty_ids(unit: int, pool: int) -> list[int]:
    also = models.Unit.also_in.through.objects.filter(unit_id=unit).values("pool_id")
    held = Q(unit_id=unit) | Q(pool_id=pool) | Q(pool_id__in=also)
    is_planned = Q(project=None) | Q(project__archived=False, project__tentative=False)
    return list(models.Duty.objects.filter(held, is_planned).values_list("pk", flat=True))
