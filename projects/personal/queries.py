"""What every visit to a schedule reads. Everyone makes one each morning, so each query is written only once."""

from datetime import date
from itertools import repeat
from typing import NamedTuple

from django.db.models import Q

from projects import models
from projects.models.prepared import Given, PreparedQuery
from projects.personal.handovers import Stint
from projects.portfolio.document import Absence
from projects.storage.reports import Report

OWN = Q(plan_id=Given("plan"), unit_id=Given("unit"))
IN_PERIOD = Q(last_day__gte=Given("first"), first_day__lte=Given("last"))


class StintRow(NamedTuple):
    unit_id: int
    unit_name: str
    pool_name: str
    first_day: date
    last_day: date
    handover: bool
    worked: list[date]
    hours: list[float]
    share: float
    begins: int
    activity_id: int  # from here on, the planned activity's
    activity: str
    project_id: int
    project: str
    mode_id: int
    mode: str
    state: str
    length: float | None  # in hours, where it is not whole days
    due: date | None
    pauses: list[date]
    crew: list[Stint]
    number: int | None  # None once the activity has been deleted
    reported: str | None  # from here on, its report's, in the order of Report
    reported_first: date | None
    reported_last: date | None
    remaining_days: int | None
    remaining_hours: float | None
    as_of: date | None

    @property
    def report(self) -> Report | None:
        return Report._make(self[-len(Report._fields) :]) if self.reported else None


class Stints:
    """Those of a unit's assignments in a plan that meet a condition."""

    def __init__(self, condition: Q) -> None:
        own = StintRow._fields[: StintRow._fields.index("activity_id")]
        planned = "activity_id name project_id project_name mode_id mode_name state hours due pauses crew live__number"
        beyond = [*planned.split(), *(f"live__progress__{name}" for name in Report._fields)]
        found = models.Assignment.objects.filter(OWN, condition).order_by("first_day", "begins", "id")
        types = list(StintRow.__annotations__.values())
        self._rows = PreparedQuery(lambda: found.values_list(*own, *(f"planned__{name}" for name in beyond)), types)

    def rows(self, **given: object) -> list[StintRow]:
        return list(map(StintRow._make, self._rows.rows(**given)))


TOUCHING = Stints(IN_PERIOD)
TOUCHING_OR_STARTED = Stints(IN_PERIOD | Q(planned__live__progress__state=models.Progress.State.STARTED))
OF_ACTIVITY = Stints(Q(planned__activity_id=Given("activity")))

LAST_PUBLICATION = PreparedQuery(lambda: models.Publication.objects.all()[:1])
_PLAN = PreparedQuery(lambda: models.Plan.objects.filter(pk=Given("plan")).values_list("status_date", "day_hours"))
_to_come = models.Assignment.objects.filter(OWN, last_day__gte=Given("first"))
_HOURS = PreparedQuery(lambda: _to_come.values_list("planned__activity_id", "worked", "hours"))
_later = models.Assignment.objects.filter(OWN, first_day__gt=Given("after")).order_by("first_day")
_absent = models.Absence.objects.filter(IN_PERIOD, unit_id=Given("unit"))
_ABSENCES = PreparedQuery(lambda: _absent.values_list("first_day", "last_day", "note", "hours"))
_also = models.Unit.also_in.through.objects.filter(unit_id=Given("unit")).values("pool_id")
_held = Q(unit_id=Given("unit")) | Q(pool_id=Given("pool")) | Q(pool_id__in=_also)
_DUTIES = PreparedQuery(lambda: models.Duty.objects.filter(_held).values_list("pk"))


def first_starts(count: int) -> PreparedQuery[models.Assignment]:
    return PreparedQuery(lambda: _later.values_list("first_day")[:count])


def hours_to_come(plans: list[int], unit: int) -> list[tuple[int, int, str, float]]:
    """A plan, an activity, an ISO date and its hours, for the unit's days from the plans' last status date on."""
    facts = {plan: _PLAN.rows(plan=plan)[0] for plan in plans}
    since = max(status_date for status_date, _ in facts.values())
    first = since.isoformat()
    return [
        (plan, activity, day, amount)
        for plan, (_, day_hours) in facts.items()
        for activity, worked, hours in _HOURS.rows(plan=plan, unit=unit, first=since)
        for day, amount in zip(worked, hours or repeat(day_hours), strict=False)
        if day >= first
    ]


def absences(unit: int, first: date, last: date) -> list[Absence]:
    rows = _ABSENCES.rows(unit=unit, first=first, last=last)
    return [Absence(first_day=start, last_day=end, note=note, hours=hours) for start, end, note, hours in rows]


def duty_ids(unit: int, pool: int) -> list[int]:
    return [pk for (pk,) in _DUTIES.rows(unit=unit, pool=pool)]
