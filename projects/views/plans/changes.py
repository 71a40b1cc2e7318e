"""A plan beside another: the review before publishing, and the result of a what-if."""

import math
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from projects.access import SignedInRequest, planners
from projects.editing.rights import require_right_to_publish
from projects.models import Plan
from projects.planning.totals import totals_of
from projects.plans.answers.known import changes_of
from projects.plans.answers.what_ifs import answer_to, is_outdated, yardstick
from projects.plans.comparing import Change, Comparison, ProjectChange, UnitChanges, compare
from projects.plans.publishing import PublishRefused, publish
from projects.portfolio.verdicts import count_at_risk
from projects.views.common.asking import page_of
from projects.views.plans.filters import filters_of
from projects.views.plans.frame import all_plans, listed_plans, of_a_plan, render_plan, tried
from projects.views.plans.shortfalls import shortfalls

GLIMPSE = 12
PAGE = 50
DUE = 100
RECENT_PLANS = 30


class PublishForm(forms.Form):
    # The plan that was published during the review. If another is by now, the review showed the wrong changes.
    replacing = forms.IntegerField(required=False)
    reviewed = forms.BooleanField(required=False)  # the page listed its broken pins and what it leaves out


class Touched:
    """One unit's changes, worked out only if the page shows it."""

    def __init__(self, units: UnitChanges, unit_id: int) -> None:
        self._units, self._id, self.name = units, unit_id, units.names[unit_id]

    @cached_property
    def changes(self) -> list[Change]:
        return self._units[self._id]


@planners
@require_safe
@of_a_plan
def changes(request: SignedInRequest, plan: Plan) -> HttpResponse:
    published = Plan.published()
    asked, against, usual = plan.run, filters_of(request).get("against"), yardstick(plan)
    if answer := answer_to(asked):
        plan = all_plans().get(pk=answer.plan.pk)
    if against:
        old: Plan | None = get_object_or_404(Plan, pk=against)
    elif plan.is_published:
        publication = plan.publications.select_related("previous").first()
        old = publication.previous if publication else None
    else:
        old = usual.plan
    comparison = compare(old, plan)
    others = {*listed_plans()[:RECENT_PLANS], *filter(None, (published, usual.plan))} - {plan} | {*filter(None, [old])}
    lists = _lists(comparison)
    show = request.GET.get("show", "")
    context: dict[str, Any] = {
        "old": old,
        "usual": usual if old == usual.plan else None,
        "tried": tried(asked),
        "is_luck": answer and not answer.is_clear and old == answer.without,
        "unused": changes_of(asked).unused(plan.outcome),
        "is_stale": plan.is_what_if and is_outdated(asked),
        "published": published,
        "others": sorted(others, key=lambda other: -other.pk),
        "figures": _figures(old, plan),
        "shift": comparison.shift,
        "projects": _with_bars(comparison.projects, plan.status_date),
        "counts": {name: len(items) for name, items in lists.items()},
        "glimpse": GLIMPSE,
        "due": sorted(comparison.due, key=lambda change: (-change.new.days_late, -abs(change.shift)))[:DUE],
        "more_due": len(comparison.due[DUE:]),
        "spends": sorted(comparison.spends, key=lambda change: not change.more),
        **shortfalls(plan),
    }
    if show in lists:
        page = page_of(request, lists[show], PAGE)
        context |= {"show": show, "page": page, show: page}
    else:
        context |= {name: items[:GLIMPSE] for name, items in lists.items()}
    return render_plan(request, plan, "plans/changes.html", context)


@planners
@require_POST
@of_a_plan
def publish_plan(request: SignedInRequest, plan: Plan) -> HttpResponse:
    require_right_to_publish(request.user)
    form = PublishForm(request.POST)
    try:
        if not form.is_valid():
            raise PublishRefused("The form was damaged. Review the plan again.")
        publish(plan, request.user, **form.cleaned_data)
    except PublishRefused as refusal:
        messages.error(request, str(refusal))
        return redirect("plan-changes", plan.pk)
    messages.success(request, f"{plan} is published. Everyone's schedule now follows it.")
    return redirect("plan-published")


def _lists(comparison: Comparison) -> dict[str, list[Any]]:
    return {
        "moved": sorted(comparison.moved, key=lambda change: -abs(change.shift)),
        "touched": sorted((Touched(comparison.units, unit) for unit in comparison.units), key=lambda unit: unit.name),
        "added": comparison.added,
        "removed": comparison.removed,
    }


def _figures(old: Plan | None, new: Plan) -> list[tuple[str, int | None, int, int]]:
    """Each one's label, old and new value, and the difference. Less is better."""
    has_priorities = len({project.priority for project in new.outcome.projects}) > 1

    def figures(plan: Plan) -> dict[str, int]:
        totals = totals_of(plan.outcome)
        found = {"Late projects": plan.late_projects, "Days late in all": totals.days_late}
        if all(one.outcome.odds for one in (old, new) if one):
            found["Projects at risk"] = count_at_risk(plan.outcome)
        if new.is_what_if:  # what a change saves where no date is missed
            found["Days of delay in all"] = totals.delay
        if has_priorities and new.is_what_if:  # these are what a run weighs, and explain a rise in the plain ones
            found["Days late, times priority"] = plan.outcome.weighted_days_late
            found["Delay, times priority"] = totals.weighted_delay
        if any(one and one.outcome.extra_hours for one in (old, new)):
            found["Hours of reserves and overtime"] = math.ceil(totals.extra_hours)
        return found

    before = figures(old) if old else {}
    return [(label, before.get(label), now, now - before.get(label, now)) for label, now in figures(new).items()]


def _with_bars(changes: list[ProjectChange], since: date) -> list[tuple[ProjectChange, dict[str, str]]]:
    """Each project's old and new span on one scale, as CSS, with the biggest changes first."""
    end = max([since, *(side.last_day for change in changes for side in (change.old, change.new) if side)])
    length = (end - since).days + 1

    def bar(first: date, last: date) -> str:
        left = max((first - since).days, 0)
        return f"left:{left / length:.1%};width:{max((last - since).days + 1 - left, 0) / length:.1%}"

    return [
        (change, {name: bar(p.first_day, p.last_day) for name, p in (("old", change.old), ("new", change.new)) if p})
        for change in sorted(changes, key=lambda change: -abs(change.shift))
    ]
