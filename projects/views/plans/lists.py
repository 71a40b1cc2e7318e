"""Every run, with the plan that it left."""

from django.core.paginator import Page
from django.db.models import Case, Exists, OuterRef, When
from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan, Publication, Run
from projects.plans.answers.what_ifs import SUPPORTING
from projects.views.common.asking import page_of
from projects.views.common.rendering import render_page
from projects.views.plans.frame import all_plans, tried

PAGE = 25


@planners
@require_safe
def plans(request: SignedInRequest) -> HttpResponse:
    is_published = Exists(Plan.objects.filter(run=OuterRef("pk"), is_published=True))
    listed = Run.objects.exclude(purpose__in=SUPPORTING).select_related("created_by").defer("trace")
    page: Page[Run] = page_of(request, listed.order_by(Case(When(is_published, then=0), default=1), "-id"), PAGE)
    made = {plan.run_id: plan for plan in all_plans().select_related(None).filter(run__in=[run.pk for run in page])}
    publications = Publication.objects.filter(plan__in=made.values()).select_related("by").reverse()
    latest = {publication.plan_id: publication for publication in publications}
    rows = [(run, plan, tried(run), plan and latest.get(plan.pk)) for run in page for plan in [made.get(run.pk)]]
    return render_page(request, "plans/plans.html", {"page": page, "rows": rows})
