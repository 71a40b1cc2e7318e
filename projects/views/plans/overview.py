from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Plan
from projects.views.plans.frame import of_a_plan, percent, render_plan
from projects.views.plans.gantt import gantt_data

DUE_SHOWN = 100


@planners
@require_safe
@of_a_plan
def overview(request: SignedInRequest, plan: Plan) -> HttpResponse:
    gantt = gantt_data(plan, Organisation.get().today())
    due = sorted((a for a in plan.outcome.activities if a.due), key=lambda a: (-a.days_late, a.due))
    context = {
        "outcome": plan.outcome,
        "gantt": gantt,
        "has_closed_days": any("closed" in activity for activity in gantt["activities"]),
        "budgets": [
            (project, budget, budget.limit - budget.used, percent(float(budget.used), float(budget.limit)))
            for project in plan.outcome.projects
            for budget in project.budgets
        ],
        "due": due[:DUE_SHOWN],
        "due_count": len(due),
    }
    return render_plan(request, plan, "plans/overview.html", context)
