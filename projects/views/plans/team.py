"""A row for each unit, with its work and its days away, a few weeks at a time."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners, signed_in
from projects.editing.rights import require
from projects.models import Absence, Organisation, Plan, Unit
from projects.plans.free_hours import days_of, ended_work
from projects.portfolio import document
from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import build_calendar, holidays_between
from projects.steering.sketches import Sketch
from projects.views.common.asking import page_of
from projects.views.common.rendering import render_page
from projects.views.plans.day_totals import day_totals
from projects.views.plans.filters import filters_of
from projects.views.plans.frame import of_a_plan, render_plan
from projects.views.plans.timeline import Row, Window, Work

UNITS = 40
Member = tuple[str, document.Unit]  # with the name of its own pool


@planners
@require_safe
@of_a_plan
def team(request: SignedInRequest, plan: Plan) -> HttpResponse:
    sketch = Sketch(request.user)
    shown = sketch.shown_on(plan) or plan
    context = _timeline(request, shown, shown.portfolio.pools, usual_weeks=2, notes=True)
    return render_plan(request, plan, "plans/team.html", context | {"trial": shown is not plan and sketch.trial})


@signed_in
@require_safe
def my_team(request: SignedInRequest) -> HttpResponse:
    """Those who share a pool with the visitor, in the published plan, without the notes on their absences."""
    user = request.user
    require(user.is_planner or Organisation.get().employees_see_team, "An admin has not opened this page to employees.")
    plan, unit = Plan.published(), user.own_unit
    if plan is None or unit is None:
        return render_page(request, "plans/my_team.html", {"unit": unit})
    own = {unit.pool_id, *unit.also_in.values_list("pk", flat=True)}
    pools = [pool for pool in plan.portfolio.pools if pool.id in own]
    context = _timeline(request, plan, pools, usual_weeks=1, notes=False)
    return render_page(request, "plans/my_team.html", context | {"unit": unit})


def _timeline(
    request: SignedInRequest, plan: Plan, pools: list[document.Pool], *, usual_weeks: int, notes: bool
) -> dict[str, Any]:
    chosen, today, portfolio = filters_of(request), Organisation.get().today(), plan.portfolio
    calendar = build_calendar(portfolio.calendar, plan.status_date)
    next_working_day = calendar.date(calendar.day(today) if plan.status_date <= today <= plan.last_day else 0)
    start = chosen.get("start", next_working_day)
    start -= timedelta(days=start.weekday())
    weeks = chosen.get("weeks", usual_weeks)
    days = [start + timedelta(days=n) for n in range(7 * weeks)]
    open_days = set(filter(calendar.is_working, days))
    pool_ids = {pool.name: pool.id for pool in portfolio.pools}
    ended, modes = ended_work(plan, today), _with_modes_to_name(portfolio)
    window = Window(Attendance(portfolio, days), open_days, plan.day_hours, modes, pool_ids, ended)
    holidays = holidays_between(portfolio.calendar, days[0], days[-1])

    shown = {pool.name for pool in pools if chosen.get("pool") in (None, pool.id)}
    page = page_of(request, _members(portfolio, shown, chosen.get("name", "")), UNITS)
    units = [unit for _, unit in page]
    absences, work = _live_absences(units, days, notes=notes), _work(plan, units, days)
    rows = [Row(window, pool, unit, absences[unit.name], work[unit.name]) for pool, unit in page]
    totals, each = day_totals(days_of(plan, days[0], days[-1], ended), units, today)
    return {
        "page": page,
        "rows": rows,
        "lines": zip(rows, each, strict=True),
        "totals": totals,
        "styles": {style for row in rows for bar in row.bars for style in bar.style.split()},
        "days": [{"date": day, "off": day not in open_days, "holiday": holidays.get(day, "")} for day in days],
        "mondays": days[::7],
        "today": today,
        "weeks": weeks,
        "earlier": (start - timedelta(weeks=weeks)).isoformat(),
        "later": (start + timedelta(weeks=weeks)).isoformat(),
        "pools": pools,
        "chosen": chosen,
    }


def _members(portfolio: document.Portfolio, pools: set[str], name: str) -> list[Member]:
    """People come before machines."""
    members = [
        (pool.name, unit)
        for pool in portfolio.pools
        for unit in pool.units
        if not pools.isdisjoint((pool.name, *unit.also_in)) and name.casefold() in unit.name.casefold()
    ]
    return sorted(members, key=lambda member: member[1].kind == "machine")


def _with_modes_to_name(portfolio: document.Portfolio) -> set[int | None]:
    activities = (activity for project in portfolio.projects for activity in project.activities)
    return {a.id for a in activities if len(a.modes) > 1 or a.modes[0].name != "normal"}


def _live_absences(
    units: list[document.Unit], days: Sequence[date], *, notes: bool
) -> dict[str, list[document.Absence]]:
    """Leave entered since the plan was made is what a planner most needs to see here."""
    ids = Unit.objects.filter(pk__in=[unit.id for unit in units if unit.id]).values_list("pk", flat=True)
    live: dict[int | None, list[Absence]] = {key: [] for key in ids}
    for row in Absence.objects.filter(unit__in=ids, last_day__gte=days[0], first_day__lte=days[-1]):
        live.setdefault(row.unit_id, []).append(row)
    return {
        unit.name: [
            document.Absence(first_day=a.first_day, last_day=a.last_day, hours=a.hours, note=a.note if notes else "")
            for a in live.get(unit.id, unit.absences)
        ]
        for unit in units
    }


def _work(plan: Plan, units: list[document.Unit], days: Sequence[date]) -> dict[str, Work]:
    names, work = {unit.name for unit in units}, defaultdict(list)
    within = [a for a in plan.outcome.activities if a.last_day >= days[0] and a.first_day <= days[-1]]
    for activity in sorted(within, key=lambda a: (a.first_day, a.begins)):
        for stint in activity.assignments:
            if stint.unit in names:
                work[stint.unit].append((activity, stint))
    return work
