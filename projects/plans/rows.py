"""A plan's rows repeat its record at ten times the size, so only the plans in daily use have them."""

from collections.abc import Callable, Iterable
from itertools import starmap
from typing import Any

import msgspec
from django.db import connection
from django.db.models import Model

from projects.models import Assignment, Plan, PlannedActivity, PlanRecord, Publication
from projects.portfolio import outcome as record
from projects.storage.bulk import delete_rows, insert_rows

NEWEST_WITH_ROWS = 3
AS_TEXT: dict[str, Callable[[Any], str]] = {
    "DateField": str,
    "JSONField": lambda value: msgspec.json.encode(value).decode(),
}
Values = dict[str, Any]


def activity_values(place: int, activity: record.PlannedActivity) -> Values:
    assert activity.id and activity.project_id and activity.mode_id, "a plan is made from the database"
    return {
        "place": place,
        "activity_id": activity.id,
        "project_id": activity.project_id,
        "name": activity.activity,
        "project_name": activity.project,
        "mode_id": activity.mode_id,
        "mode_name": activity.mode,
        "days": activity.days,
        "hours": activity.hours,
        "due": activity.due,
        "first_day": activity.first_day,
        "last_day": activity.last_day,
        "state": activity.state,
        "pauses": msgspec.to_builtins(activity.pauses),
        "crew": _crew(activity.assignments),
    }


def assignment_values(assignment: record.Assignment) -> Values:
    return {
        "unit_id": assignment.unit_id,
        "unit_name": assignment.unit,
        "pool_name": assignment.pool,
        "first_day": assignment.first_day,
        "last_day": assignment.last_day,
        "worked": msgspec.to_builtins(assignment.worked),
        "handover": assignment.handover,
        "hours": assignment.hours,
        "share": assignment.share,
        "begins": assignment.begins,
        "overtime": msgspec.to_builtins(assignment.overtime),
    }


def write_rows(plan: Plan, outcome: record.Outcome) -> None:
    """There may be a hundred thousand, and every edit waits while they are written."""
    _insert(PlannedActivity, plan, starmap(activity_values, enumerate(outcome.activities)))
    keyed = zip(plan.activities.values_list("pk", flat=True), outcome.activities, strict=True)
    stints = ({"planned_id": pk, **assignment_values(one)} for pk, activity in keyed for one in activity.assignments)
    _insert(Assignment, plan, stints)


def ensure_rows(plan: Plan) -> None:
    """For a plan that is about to be published. The caller holds the lock."""
    if Plan.objects.filter(pk=plan.pk, has_rows=False).update(has_rows=True):
        write_rows(plan, plan.outcome)
    plan.has_rows = True


def drop_spare_rows() -> None:
    """Leaves those of the newest plans, the published one and the one that it replaced. The caller holds the lock."""
    newest = Plan.objects.values_list("pk", flat=True)[:NEWEST_WITH_ROWS]
    spare = Plan.objects.filter(has_rows=True).exclude(pk__in=[*newest, *in_daily_use()])
    drop_rows(list(spare.values_list("pk", flat=True)))


def in_daily_use() -> list[int]:
    """The published plan, and the one against which employees see their changes."""
    return [pk for pk in Publication.objects.values_list("plan", "previous").first() or () if pk]


def drop_rows(plans: list[int]) -> None:
    for pk in plans:
        delete_rows(connection, Assignment, "plan_id", pk)
        delete_rows(connection, PlannedActivity, "plan_id", pk)
        Plan.objects.filter(pk=pk).update(has_rows=False)
        PlanRecord.objects.filter(plan=pk).update(lines=None)


def _crew(stints: list[record.Assignment]) -> list[Any]:
    if len({(one.first_day, one.last_day) for one in stints}) == 1 and not any(one.handover for one in stints):
        return list(dict.fromkeys(one.unit for one in stints))
    return [[one.unit_id, one.unit, one.pool, str(one.first_day), str(one.last_day), one.handover] for one in stints]


def _insert(model: type[Model], plan: Plan, rows: Iterable[Values]) -> None:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    as_text = [(field.attname, write) for field in fields if (write := AS_TEXT.get(field.get_internal_type()))]
    columns = [field.attname for field in fields]

    def ready(values: Values) -> list[Any]:
        values["plan_id"] = plan.pk
        for name, write in as_text:
            values[name] = None if values[name] is None else write(values[name])
        return [values[column] for column in columns]

    insert_rows(connection, model, columns, map(ready, rows))
