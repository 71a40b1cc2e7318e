"""What a plan falls short in: broken pins, overspent budgets and projects left out."""

from typing import Any

from projects.models import Plan
from projects.portfolio.outcome import Culprit
from projects.views.plans.culprits import culprit_links
from projects.views.plans.pins import pin_rows


def shortfalls(plan: Plan) -> dict[str, Any]:
    pins = pin_rows(plan.outcome.broken_pins, plan)
    return {
        "pins": pins,
        "any_mended": any(row.mended for row in pins),
        "overspent": [
            (project, budget, culprit_links([Culprit(kind="budget", id=project.id, name=budget.name)]))
            for project, budget in plan.outcome.overspent
        ],
        "left_out": [
            (one, culprit_links([*one.culprits, Culprit(kind="project", id=one.project_id, name=one.project)]))
            for one in plan.outcome.left_out
        ],
    }
