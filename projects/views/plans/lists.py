"""The history of runs and of plans."""

from django.core.paginator import Page
from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan, Publication, Run
from projects.plans.answers.what_ifs import SUPPORTING
from projects.views.common.asking import page_of
from projects.views.common.rendering import render_page
from projects.views.plans.frame import listed_plans, tried

PAGE = 25


@planners
@require_safe
def runs(request: SignedInRequest) -> HttpResponse:
    listed = Run.objects.exclude(purpose__in=SUPPORTING).select_related("created_by", "plan").defer("trace")
    page: Page[Run] = page_of(request, listed, PAGE)
    return render_page(request, "plans/runs.html", {"page": page, "rows": [(run, tried(run)) for run in page]})


@planners
@require_safe
def plans(request: SignedInRequest) -> HttpResponse:
    page: Page[Plan] = page_of(request, listed_plans().order_by("-is_published", "-id"), PAGE)
    publications = Publication.objects.filter(plan__in=[plan.pk for plan in page]).select_related("by").reverse()
    latest = {publication.plan_id: publication for publication in publications}
    rows = [(plan, tried(plan.run), latest.get(plan.pk)) for plan in page]
    return render_page(request, "plans/plans.html", {"page": page, "rows": rows})
