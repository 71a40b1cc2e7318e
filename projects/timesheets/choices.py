"""The work that can be added to a timesheet."""

from datetime import timedelta

from django.db.models import Q

from projects.models import Activity, Need, Organisation, Plan, PlannedActivity, Project, Unit
from projects.timesheets.sheets import Work, retainers

MOST = 60
LATELY = timedelta(weeks=5)


def work_to_add(organisation: Organisation, unit: Unit, search: str) -> list[Work]:
    """Of planned projects, and not done long ago. What is near in time and needs the unit's skills comes first."""
    today, words = organisation.today(), search.split()[:8]
    pools = [unit.pool_id, *unit.also_in.values_list("pk", flat=True)]
    near = PlannedActivity.objects.filter(
        plan=Plan.published(), first_day__lte=today + LATELY, last_day__gte=today - LATELY
    )
    rows = Activity.objects.filter(project__in=Project.objects.filter(archived=False, tentative=False))
    for word in words:
        rows = rows.filter(Q(name__icontains=word) | Q(project__name__icontains=word))
    rows = rows if words else rows.exclude(progress__last_day__lt=today - LATELY)
    ranked = rows.annotate(
        is_own=Q(pk__in=Need.objects.filter(pool__in=pools).values("mode__activity")),
        is_near=Q(pk__in=near.values("activity_id")),
    ).order_by("-is_own", "-is_near", "project", "position")
    columns = ("pk", "name", "project_id", "project__name")
    found = [Work(pk, None, name, key, project) for pk, name, key, project in ranked.values_list(*columns)[:MOST]]
    kept = [one for one in retainers().values() if all(w.lower() in f"{one.name} {one.project}".lower() for w in words)]
    return sorted([*found, *kept[:MOST]], key=lambda work: work.project)
