"""What was booked for each day by the plan that was published on it. A later plan changes none of that."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db import connection

from projects.models import Assignment, BookedHours, HoursWorked, Organisation, Plan
from projects.storage.bulk import insert_rows


class Booked(NamedTuple):
    unit_id: int
    activity_id: int
    day: date
    hours: float
    overtime: float
    pool_name: str


def booked_between(organisation: Organisation, first: date, last: date, units: Collection[int] | None) -> list[Booked]:
    """None is all units."""
    until = organisation.booked_until or date.min
    kept = BookedHours.objects.filter(day__range=(first, last)).order_by("id")
    kept = kept if units is None else kept.filter(unit_id__in=units)
    earlier = map(Booked._make, kept.values_list(*Booked._fields)) if first < until else ()
    return [*earlier, *in_plan(Plan.published(), max(first, until), last, units)]


def in_plan(plan: Plan | None, first: date, last: date, units: Collection[int] | None = None) -> Iterator[Booked]:
    if plan is None or last < first:
        return
    rows = Assignment.objects.filter(plan=plan, first_day__lte=last, last_day__gte=first).order_by(
        "first_day", "begins"
    )
    rows = rows if units is None else rows.filter(unit_id__in=units)
    columns, opening, closing = ("unit_id", "planned__activity_id", "pool_name"), str(first), str(last)
    for unit, activity, pool, days, hours, overtime in rows.values_list(*columns, "worked", "hours", "overtime"):
        for day, amount in zip(days, hours or [plan.day_hours] * len(days), strict=True):
            if unit and opening <= day <= closing:
                yield Booked(unit, activity, date.fromisoformat(day), amount, overtime.get(day, 0), pool)


def keep_booked(previous: Plan | None, organisation: Organisation) -> None:
    """Before it is replaced: its past days that are still to be confirmed. The caller holds the lock."""
    first, today = organisation.booked_until or date.min, organisation.today()
    if not (previous and organisation.timesheets and first < today):
        return
    confirmed = set(HoursWorked.objects.filter(day__gte=first, confirmed=True).values_list("unit_id", "day"))
    days = (one for one in in_plan(previous, first, today - timedelta(1)) if (one.unit_id, one.day) not in confirmed)
    insert_rows(connection, BookedHours, Booked._fields, ((*one[:2], str(one.day), *one[3:]) for one in days))
    Organisation.objects.update(booked_until=today)
