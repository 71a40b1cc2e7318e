"""Free hours as they stand today: a plan's bookings, against the people, absences and duties that there are now."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import get_args

from django.db.models import Exists, OuterRef, Q, QuerySet

from projects.exchange.writers.free_hours_table import free_hours_table
from projects.exchange.writers.sheets import Table
from projects.models import Activity, Duty, Organisation, Plan, Pool, Project
from projects.planning.demand import demand_of
from projects.planning.free_hours import By, Days, FreeHours, period_bounds
from projects.storage.snapshot import people_snapshot, snapshot

PERIODS = 12
MOST_PERIODS = 60


def free_hours(
    plan: Plan | None, by: By, *, start: date | None = None, periods: int = PERIODS, adding: Collection[int] = ()
) -> FreeHours:
    """From the period that `start` is in, but never before today. `adding` has some of `unplanned_projects`."""
    today = Organisation.get().today()
    start = start or today
    start = start - timedelta(start.weekday()) if by == "week" else start.replace(day=1)
    bounds = period_bounds(max(start, today), by, periods)
    first, last = bounds[0], bounds[-1] - timedelta(1)
    wanted = demand_of(snapshot(only=adding), today, first, last) if adding else {}
    return FreeHours(days_of(plan, first, last, ended_work(plan, today), adding), bounds, wanted)


def free_hours_tables(plan: Plan) -> Iterator[Table]:
    """By month and by week, to the plan's last day, within the usual and the most periods."""
    for by in get_args(By)[::-1]:
        bounds = period_bounds(Organisation.get().today(), by, MOST_PERIODS)[:-1]
        periods = max(sum(day <= plan.last_day for day in bounds), PERIODS)
        yield free_hours_table(free_hours(plan, by, periods=periods), by)


def days_of(
    plan: Plan | None, first: date, last: date, ended: dict[int | None, date], adding: Collection[int] = ()
) -> Days:
    """A what-if has its own people, which are what it tries."""
    if plan and plan.is_what_if:
        return Days(plan.portfolio, plan.outcome, ended, first, last)
    people = people_snapshot()
    resting = Pool.objects.filter(Q(project__archived=True) | Q(project__tentative=True)).exclude(project__in=adding)
    idle = set(resting.values_list("name", flat=True))
    people.pools = [pool for pool in people.pools if pool.name not in idle]
    people.duties = [duty for duty in people.duties if duty.pool not in idle]
    return Days(people, plan.outcome if plan else None, ended, first, last)


def ended_work(plan: Plan | None, today: date) -> dict[int | None, date]:
    """The last day of planned work that has since been reported done, or been deleted or archived."""
    if plan is None:
        return {}
    rows = Activity.objects.filter(project__archived=False).order_by()
    done = dict(rows.filter(progress__state="done").values_list("pk", "progress__last_day"))
    gone = {work.id for work in plan.outcome.activities}.difference(rows.values_list("pk", flat=True))
    return dict.fromkeys(gone, today - timedelta(1)) | {pk: day for pk, day in done.items() if day}


def unplanned_projects(plan: Plan | None) -> QuerySet[Project]:
    """Those whose work the plan does not hold: tentative, new or left out."""
    held = [project.id for project in plan.outcome.projects if project.id] if plan else []
    has_work = Exists(Activity.objects.filter(project=OuterRef("pk")))
    has_retainer = Q(tentative=True) & Exists(Duty.objects.filter(project=OuterRef("pk")))
    return Project.objects.filter(has_work | has_retainer, archived=False).exclude(pk__in=held).defer("notes")
