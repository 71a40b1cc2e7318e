"""What follows from an activity's hours worked: its totals, which are all that a run reads, and its report."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, timedelta

import msgspec
from django.db.models import F, Sum

from projects import models
from projects.models import ActivityHours, HoursWorked, Progress
from projects.portfolio.document import Activity, WorkedTotal
from projects.portfolio.worked import add_up, days_in

Totals = list[tuple[int | None, WorkedTotal]]  # with each unit's id, so that renaming it loses nothing
DECODER = msgspec.json.Decoder(Totals)
BATCH = 500


def add_totals(activities: Mapping[int, Activity], projects: Collection[int], units: Mapping[int | None, str]) -> None:
    """To a copy of the portfolio."""
    wanted = models.Activity.objects.filter(project_id__in=projects).values("pk")
    totals: dict[tuple[int, int | None], WorkedTotal] = {}
    for pk, text in ActivityHours.objects.filter(activity_id__in=wanted).values_list("activity_id", "totals"):
        for unit, total in DECODER.decode(text) if pk in activities else ():
            total.unit, totals[pk, unit] = units.get(unit, total.unit), total
            activities[pk].worked_totals.append(total)
    counted = [
        pk
        for pk in {pk for pk, _ in totals}
        if (report := activities[pk].progress) and (report.remaining_days, report.remaining_hours) != (None, None)
    ]
    if counted:
        since = HoursWorked.objects.filter(activity_id__in=counted, day__gte=F("live_activity__progress__as_of"))
        for pk, unit, hours in since.values_list("activity_id", "unit_id").annotate(Sum("hours")):
            if found := totals.get((pk, unit)):
                found.since_report = round(hours, 4)


def totals_by_activity(ids: Collection[int]) -> dict[int, list[WorkedTotal]]:
    rows = ActivityHours.objects.filter(activity_id__in=ids).values_list("activity_id", "totals")
    return {pk: [total for _, total in DECODER.decode(text)] for pk, text in rows}


def add_up_hours(changed: Mapping[int, Collection[date]], user: models.User | None) -> None:
    """`changed` has the days of each activity on which lines were saved or removed."""
    ids = list(changed)
    for some in (ids[start : start + BATCH] for start in range(0, len(ids), BATCH)):
        totals = _totals(some)
        ActivityHours.objects.filter(activity_id__in=some).delete()
        ActivityHours.objects.bulk_create(
            ActivityHours(activity_id=pk, totals=msgspec.json.encode(own).decode()) for pk, own in totals.items()
        )
        reports = {report.activity_id: report for report in Progress.objects.filter(activity__in=some)}
        for pk in models.Activity.objects.filter(pk__in=some, is_span=False).values_list("pk", flat=True):
            report = reports.get(pk) or Progress(activity_id=pk)
            _follow(report, [total for _, total in totals.get(pk, ())], changed[pk], user)


def _totals(ids: list[int]) -> dict[int, Totals]:
    lines: dict[tuple[int, int | str], list[tuple[date, float]]] = defaultdict(list)
    names = {}
    rows = HoursWorked.objects.filter(activity_id__in=ids).order_by("day", "id")
    for pk, unit, name, pool, day, hours in rows.values_list(
        "activity_id", "unit_id", "unit_name", "pool_name", "day", "hours"
    ):
        assert pk
        lines[pk, unit or name].append((day, hours))
        names[pk, unit or name] = unit, name, pool
    totals = defaultdict(list)
    for key, (unit, name, pool) in names.items():
        totals[key[0]].append((unit, add_up(name, pool, lines[key])))
    return totals


def _follow(report: Progress, totals: list[WorkedTotal], changed: Collection[date], user: models.User | None) -> None:
    """Hours say when work began, and that it has not. Only a person says that it is done, or how much is left."""
    worked = {day for total in totals for day in days_in(total.days)}
    told = worked | {day for total in totals for day in days_in(total.idle)}
    before = report.state, report.first_day, report.last_day, report.as_of
    is_said = report.state == "done" or (report.remaining_days, report.remaining_hours) != (None, None)
    begun = {report.first_day} if report.first_day and report.first_day not in changed else set()
    if not begun and told:
        since = report.as_of if report.state == "waiting" and not worked else None
        begun = {day for day in _booked_days(report.activity_id) if (since or day) <= day < max(told)} - told
    if report.state == "done" and report.first_day and report.last_day:
        report.first_day, report.last_day = min([report.first_day, *worked]), max([report.last_day, *worked])
    elif begun or worked:
        if report.state != "started":
            report.as_of = models.Organisation.get().today()
        report.state, report.first_day = "started", min(begun | worked)
    elif told and not is_said:
        latest = report.as_of if report.state == "waiting" else None
        report.state, report.first_day, report.as_of = (
            "waiting",
            None,
            max(latest or date.min, max(told) + timedelta(1)),
        )
    elif report.pk and report.state == "started" and not is_said:
        report.delete()
        return
    if (report.state, report.first_day, report.last_day, report.as_of) != before:
        report.reported_by = report.reported_by if is_said else user
        report.save()


def _booked_days(activity: int) -> set[date]:
    rows = models.Assignment.objects.filter(plan__is_published=True, planned__activity_id=activity)
    assumed = models.AssumedProgress.objects.filter(activity_id=activity).values_list("first_day", flat=True)
    return {date.fromisoformat(day) for days in rows.values_list("worked", flat=True) for day in days} | set(assumed)
