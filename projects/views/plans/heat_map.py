"""Each pool's load against its capacity, by day, week or month."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from math import ceil

import numpy as np
from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan
from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import build_calendar
from projects.portfolio.lengths import hours_text, to_hours
from projects.portfolio.outcome import PoolLoad
from projects.portfolio.plan_words import counts_hours, pool_hours
from projects.views.common.asking import page_of
from projects.views.plans.filters import filters_of
from projects.views.plans.frame import of_a_plan, percent, render_plan

COLUMNS = 25
POOLS = 30

# The first day of the period that a day is in.
PERIODS: dict[str, Callable[[date], date]] = {
    "day": lambda day: day,
    "week": lambda day: day - timedelta(days=day.weekday()),
    "month": lambda day: day.replace(day=1),
}


@dataclass(frozen=True)
class Column:
    start: date
    days: slice  # of Outcome.days


@dataclass(frozen=True)
class Cell:
    text: str
    title: str
    heat: str
    has_duty: bool


@planners
@require_safe
@of_a_plan
def heat_map(request: SignedInRequest, plan: Plan) -> HttpResponse:
    choices = {name: _columns(plan.outcome.days, period) for name, period in PERIODS.items()}
    by = request.GET.get("by", "")
    if by not in choices:
        by = next((name for name, columns in choices.items() if len(columns) <= COLUMNS), "month")
    starts = [column.start for column in choices[by]]
    first = max(bisect_right(starts, filters_of(request).get("start", date.min)) - 1, 0)
    columns = choices[by][first : first + COLUMNS]
    rows, calendar = _Rows(plan), build_calendar(plan.portfolio.calendar, plan.status_date)
    page = page_of(request, sorted(plan.outcome.pools, key=rows.use, reverse=True), POOLS)
    context = {
        "by": by,
        "periods": list(PERIODS),
        "columns": columns,
        "page": page,
        "rows": [(pool, rows.use(pool), rows.cells(pool, columns, by)) for pool in page],
        "in_hours": rows.in_hours,
        "shared": any(pool.also for pool in page),
        "has_duties": bool(plan.portfolio.duties),
        "closed": {column.start for column in columns if by == "day" and not calendar.is_working(column.start)},
        "earlier": starts[max(first - COLUMNS, 0)].isoformat() if first else None,
        "later": starts[first + COLUMNS].isoformat() if first + COLUMNS < len(starts) else None,
    }
    return render_plan(request, plan, "plans/heat_map.html", context)


def _columns(days: list[date], period: Callable[[date], date]) -> list[Column]:
    columns, first = [], 0
    for start, within in groupby(days, period):
        count = len(list(within))
        columns.append(Column(start, slice(first, first + count)))
        first += count
    return columns


class _Rows:
    """In heads, or in hours if the plan counts hours."""

    def __init__(self, plan: Plan) -> None:
        self.day_hours, self.in_hours = plan.day_hours, counts_hours(plan.outcome)
        self.attendance = Attendance(plan.portfolio, plan.outcome.days)

    def use(self, pool: PoolLoad) -> int:
        return percent(*map(sum, self._amounts(pool)))

    def cells(self, pool: PoolLoad, columns: list[Column], by: str) -> list[Cell]:
        members, (booked, at_work) = self.attendance.members.get(pool.name, []), self._amounts(pool)
        duties = np.zeros(len(self.attendance.dates), np.int64)
        for _, minutes in (on_duty for unit in members for on_duty in self.attendance.duties(unit)):
            duties += minutes
        return [
            self._cell(sum(booked[days]), sum(at_work[days]), int(duties[days].sum()), by)
            for days in (column.days for column in columns)
        ]

    def _amounts(self, pool: PoolLoad) -> tuple[Sequence[float], Sequence[float]]:
        return pool_hours(pool, self.day_hours) if self.in_hours else (pool.booked, pool.at_work)

    def _cell(self, booked: float, at_work: float, on_duty: int, by: str) -> Cell:
        duties = f", and {hours_text(to_hours(on_duty))} more on duties" if on_duty else ""
        if not at_work:
            return Cell("–", f"Nobody free{duties}" if on_duty else "Nobody at work", "none", bool(on_duty))
        heat = str(ceil(4 * booked / at_work)) if round(at_work - booked, 2) > 0 else "full"  # quarters, rounded up
        if self.in_hours:
            title = f"{hours_text(booked)} booked of {hours_text(at_work)}"
        else:
            title = f"{booked} booked of {at_work} at work" if by == "day" else f"{booked} days booked of {at_work}"
        text = f"{round(booked, 1):g}/{round(at_work, 1):g}" if by == "day" else f"{percent(booked, at_work)}%"
        return Cell(text, title + duties, heat, bool(on_duty))
