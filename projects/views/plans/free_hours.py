"""Who is free, and for how many hours: people by week or month, grouped by skill."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby
from math import ceil
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Plan
from projects.planning.free_hours import By, FreeHours, Group, Tally
from projects.plans.free_hours import PERIODS, free_hours, unplanned_projects
from projects.portfolio.document import LAST_DATE, Unit
from projects.views.common.asking import page_of
from projects.views.common.rendering import render_page
from projects.views.plans.filters import filters_of
from projects.views.plans.frame import all_plans, render_plan

LINES = 80


class Cell(NamedTuple):
    text: str
    title: str
    style: str
    note: str = ""
    address: str = ""


@planners
@require_safe
def free_hours_page(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """Unlike the other tabs, it has an answer before any plan is published."""
    plan = all_plans().filter(is_published=True).first() if pk is None else get_object_or_404(all_plans(), pk=pk)
    chosen, today = filters_of(request), Organisation.get().today()
    by: By = "week" if request.GET.get("by") == "week" else "month"
    unplanned, asked = list(unplanned_projects(plan)), set(request.GET.getlist("with"))
    adding = [project.pk for project in unplanned if str(project.pk) in asked]
    table = free_hours(plan, by, start=chosen.get("start"), adding=adding)
    skills = [one for one in table.skills if chosen.get("pool") in (None, one.pool_id)]
    lines: list[tuple[Group, Unit | None]] = [(one, unit) for one in skills for unit in one.units]
    lines += [(one, None) for one in skills if not one.units and one.wanted.any()]
    page = page_of(request, lines, LINES)
    first, following = table.periods[0][0], table.periods[-1][1] + timedelta(1)
    earlier = first - timedelta(weeks=PERIODS) if by == "week" else date(first.year - 1, first.month, 1)
    context = {
        "by": by,
        "page": page,
        "periods": table.periods,
        "is_partial": first == today and (today.weekday() if by == "week" else today.day - 1),
        "totals": [(group, list(_group_cells(group))) for group in table.totals],
        "skills": [
            (own[0][0], list(_group_cells(own[0][0])), [_line(table, plan, by, unit) for _, unit in own if unit])
            for own in (list(own) for _, own in groupby(page, lambda line: line[0].name))
        ],
        "pools": [{"id": one.pool_id, "name": one.name} for one in table.skills],
        "chosen": chosen.get("pool"),
        "start": chosen.get("start"),
        "unplanned": unplanned,
        "adding": adding,
        "missing": [project for project in unplanned if not project.tentative and project.pk not in adding],
        "is_overbooked": any(group.tally.overbooked.any() for group in table.totals),
        "earlier": earlier.isoformat() if first > today else None,
        "later": following.isoformat() if following <= LAST_DATE else None,
    }
    if plan is None:
        return render_page(request, "plans/free_hours_unplanned.html", context)
    return render_plan(request, plan, "plans/free_hours.html", context)


def hours(minutes: int) -> str:
    """A few minutes never round to nothing."""
    return f"{minutes / 60:,.{0 if abs(minutes) >= 600 or not minutes % 60 else 1 if abs(minutes) > 3 else 2}f}"


def _line(table: FreeHours, plan: Plan | None, by: By, unit: Unit) -> tuple[Unit, list[Cell]]:
    """A schedule follows the published plan, so another plan's work opens on its own Team tab."""
    if unit.id and (plan is None or plan.is_published):
        root = reverse(f"unit-{by}", args=[unit.id]) + "?of="
        form = "%Y-%m-%d" if by == "week" else "%Y-%m"
    else:
        query = {"name": unit.name, "weeks": 1 if by == "week" else 6}
        root, form = reverse("plan-team", args=[plan.pk] if plan else [], query=query) + "&start=", "%Y-%m-%d"
    return unit, [
        cell._replace(address=f"{root}{first:{form}}")
        for cell, (first, _) in zip(_cells(table.of(unit)), table.periods, strict=True)
    ]


def _cells(tally: Tally) -> Iterator[Cell]:
    for available, booked, free, over in zip(*(amounts.tolist() for amounts in tally), strict=True):
        title = f"{hours(free)} h free of {hours(available)} h, with {hours(booked)} h booked"
        style = f"free-{ceil(4 * free / available)}" if available else "free-none"  # quarters, rounded up
        if over:
            yield Cell(hours(free), f"{title}. {hours(over)} h no longer fit", f"{style} overbooked")
        else:
            yield Cell(hours(free) if available else "–", title, style)


def _group_cells(group: Group) -> Iterator[Cell]:
    for cell, wanted, left in zip(_cells(group.tally), group.wanted.tolist(), group.left.tolist(), strict=True):
        if wanted:
            title = f"{cell.title}. The added projects need {hours(wanted)} h"
            text = hours(left).replace("-", "\N{MINUS SIGN}")
            yield Cell(text, title, "short" if left < 0 else "", f"after {hours(wanted)}")
        else:
            yield cell._replace(style="")
