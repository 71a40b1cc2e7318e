"""Why projects finish when they do."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan
from projects.portfolio.outcome import Outcome, PlannedActivity, PlannedProject
from projects.views.common.asking import page_of
from projects.views.plans.frame import first_or_404, of_a_plan, percent, render_plan

PROJECTS = 10
POOLS = 8
HOLDS = 3


def days_lost_by_pool(outcome: Outcome) -> list[tuple[str, int]]:
    """Summed over the projects, worst first."""
    return sum((Counter(project.days_lost) for project in outcome.projects), Counter[str]()).most_common()


@planners
@require_safe
@of_a_plan
def delays(request: SignedInRequest, plan: Plan) -> HttpResponse:
    outcome = plan.outcome
    page = page_of(request, sorted(outcome.projects, key=lambda p: (-p.days_late, -p.delay)), PROJECTS)
    context = {
        "page": page,
        "stories": [_story(outcome, project) for project in page],
        "lost": _bars(days_lost_by_pool(outcome)[:POOLS]),
    }
    return render_plan(request, plan, "plans/delays.html", context)


@planners
@require_safe
@of_a_plan
def project_delay(request: SignedInRequest, plan: Plan, project_id: int) -> HttpResponse:
    project = first_or_404(project for project in plan.outcome.projects if project.id == project_id)
    template = "plans/parts/project.html" if request.htmx else "plans/project.html"
    return render_plan(request, plan, template, {"story": _story(plan.outcome, project)})


def _story(outcome: Outcome, project: PlannedProject) -> dict[str, Any]:
    path, chain = project.path or project.chain, set(project.chain)
    holds = [(_days_held(outcome, step), step) for step in (outcome.activities[place] for place in path)]
    return {
        "project": project,
        "path": [(outcome.activities[place], place in chain) for place in path],
        "holds": sorted((hold for hold in holds if hold[0]), key=lambda hold: -hold[0])[:HOLDS],
        "waits": sum(project.days_lost.values()),
        "lost": _bars((+Counter(project.days_lost)).most_common()),
    }


def _days_held(outcome: Outcome, step: PlannedActivity) -> int:
    return step.cause.days_waited + sum(day >= outcome.status_date for day in step.pauses if step.cause.pause_text)


def _bars(lost: list[tuple[str, int]]) -> list[tuple[str, int, int]]:
    return [(pool, days, percent(days, lost[0][1])) for pool, days in lost]
