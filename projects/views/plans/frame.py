"""What every page about one plan shares: finding the plan, its heading and its tabs."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import wraps
from typing import Any, TypeVar

from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from projects.access import SignedInRequest
from projects.models import Organisation, Plan, Publication, Run
from projects.plans.answers.known import changes_of
from projects.plans.answers.what_ifs import SUPPORTING
from projects.views.common.rendering import render_page
from projects.views.plans.first_steps import first_steps

Item = TypeVar("Item")

FAR_AHEAD = timedelta(days=14)  # a status date beyond this gets a warning
TABS = {
    "plan-team": "Team",
    "plan-free-hours": "Free hours",
    "plan-changes": "Changes",
}


def all_plans() -> QuerySet[Plan]:
    was_published = Exists(Publication.objects.filter(plan=OuterRef("pk")))
    return Plan.objects.select_related("run__created_by").annotate(was_published=was_published)


def listed_plans() -> QuerySet[Plan]:
    return all_plans().exclude(run__purpose__in=SUPPORTING)


def run_under_way() -> Run | None:
    """The first that someone is waiting for."""
    return Run.objects.filter(status__in=Run.ACTIVE).exclude(purpose__in=SUPPORTING).last()


def of_a_plan(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Gives the view the plan in its address, or the published one if there is none."""

    @wraps(view)
    def with_plan(request: SignedInRequest, pk: int | None = None, **keys: int) -> HttpResponse:
        plan = all_plans().filter(is_published=True).first() if pk is None else get_object_or_404(all_plans(), pk=pk)
        if plan is None:
            return render(request, "plans/unpublished.html", {"steps": first_steps(request.user)})
        return view(request, plan, **keys)

    return with_plan


def render_plan(request: SignedInRequest, plan: Plan, template: str, context: dict[str, Any]) -> HttpResponse:
    # Tabs opened from "the published plan" keep following it, so their addresses make lasting bookmarks.
    follows = request.resolver_match is not None and "pk" not in request.resolver_match.kwargs
    args = [] if follows else [plan.pk]
    tabs = [("Overview", reverse("plan-published" if follows else "plan", args=args))]
    tabs += [(label, reverse(name, args=args)) for name, label in TABS.items()]
    organisation = Organisation.get()
    frame = {
        "plan": plan,
        "tabs": tabs,
        "tried": tried(plan.run),
        "edits": organisation.revision - plan.revision,
        "is_far_ahead": plan.status_date > organisation.today() + FAR_AHEAD,
    }
    return render_page(request, template, frame | context)


def tried(run: Run) -> list[str]:
    if run.what_if is None:
        return []
    lines = changes_of(run).lines() or ["No change, only a re-plan of that day's data"]
    return [f"{line}, moving nothing else" for line in lines] if run.purpose == Run.Purpose.FIT_AROUND else lines


def first_or_404(items: Iterable[Item]) -> Item:
    for item in items:
        return item
    raise Http404


def percent(part: float, whole: float) -> int:
    return round(100 * part / whole) if whole else 0
