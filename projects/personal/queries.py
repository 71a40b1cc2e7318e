"""What every visit to a schedule reads. Everyone makes one each morning, so each query is written only once."""

from datetime import date

from django.db.models import Q

from projects import models
from projects.models.prepared import Given, PreparedQuery
from projects.personal.jobs import Job
from projects.portfolio.document import Absence
from projects.storage.reports import Report

OWN = Q(plan_id=Given("plan"), unit_id=Given("unit"))
IN_PERIOD = Q(last_day__gte=Given("first"), first_day__lte=Given("last"))


class Jobs:
    """Those of a unit's assignments in a plan that meet a condition, in order of starting."""

    def __init__(self, condition: Q) -> None:
        own = "unit_id unit_name pool_name first_day last_day handover worked hours share begins overtime"
        planned = "activity_id name project_id project_name mode_id mode_name state hours due pauses crew live__number"
        beyond = [*planned.split(), "live__is_span", *(f"live__progress__{name}" for name in Report._fields)]
        columns = [*own.split(), *(f"planned__{name}" for name in beyond)]
        found = models.Assignment.objects.filter(OWN, condition).order_by("first_day", "begins", "id")
        self._rows = PreparedQuery(lambda: found.values_list(*columns), list(Job.__annotations__.values())[1:])

    def of(self, plan: models.Plan | None, unit: models.Unit, **given: object) -> list[Job]:
        if plan is None:
            return []
        return [Job(plan.day_hours, *row) for row in self._rows.rows(plan=plan.pk, unit=unit.pk, **given)]


TOUCHING = Jobs(IN_PERIOD)
# As a list of keys, so that the database drops the unit's other assignments before it joins anything to them.
_started = models.PlannedActivity.objects.filter(plan_id=Given("plan"), live__progress__state="started")
TOUCHING_OR_STARTED = Jobs(IN_PERIOD | Q(planned_id__in=_started.order_by().values("pk")))
_not_done = Q(planned__live__progress__isnull=True) | Q(planned__live__progress__state__in=("waiting", "started"))
UNCONFIRMED = Jobs(Q(last_day__lt=Given("today"), planned__live__is_span=False) & _not_done)
OF_ACTIVITY = Jobs(Q(planned__activity_id=Given("activity")))

LAST_PUBLICATION = PreparedQuery(lambda: models.Publication.objects.select_related("plan")[:1])
_later = models.Assignment.objects.filter(OWN, first_day__gt=Given("after")).order_by("first_day")
_absent = models.Absence.objects.filter(IN_PERIOD, unit_id=Given("unit"))
_ABSENCES = PreparedQuery(lambda: _absent.values_list("first_day", "last_day", "note", "hours"))
_also = models.Unit.also_in.through.objects.filter(unit_id=Given("unit")).values("pool_id")
_held = Q(unit_id=Given("unit")) | Q(pool_id=Given("pool")) | Q(pool_id__in=_also)
_is_planned = Q(project=None) | Q(project__archived=False, project__tentative=False)
_DUTIES = PreparedQuery(lambda: models.Duty.objects.filter(_held, _is_planned).values_list("pk"))


def first_starts(count: int) -> PreparedQuery[models.Assignment]:
    return PreparedQuery(lambda: _later.values_list("first_day")[:count])


def absences(unit: int, first: date, last: date) -> list[Absence]:
    rows = _ABSENCES.rows(unit=unit, first=first, last=last)
    return [Absence(first_day=start, last_day=end, note=note, hours=hours) for start, end, note, hours in rows]


def duty_ids(unit: int, pool: int) -> list[int]:
    return [pk for (pk,) in _DUTIES.rows(unit=unit, pool=pool)]
