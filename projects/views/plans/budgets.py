from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan
from projects.views.common.asking import page_of
from projects.views.plans.frame import of_a_plan, percent, render_plan


@planners
@require_safe
@of_a_plan
def budgets(request: SignedInRequest, plan: Plan) -> HttpResponse:
    rows = [
        (project, budget, budget.limit - budget.used, percent(float(budget.used), float(budget.limit)))
        for project in plan.outcome.projects
        for budget in project.budgets
    ]
    return render_plan(request, plan, "plans/budgets.html", {"page": page_of(request, rows, 100)})
