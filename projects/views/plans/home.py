"""What needs a planner's attention."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, signed_in
from projects.models import Absence, Activity, Organisation, Plan, Run
from projects.plans.answers.remedies import latest_ranking
from projects.portfolio.outcome import Outcome, PlannedProject
from projects.runs import run_warning
from projects.views.common.rendering import render_page
from projects.views.plans.culprits import links_of_run
from projects.views.plans.first_steps import first_steps
from projects.views.plans.frame import percent, run_under_way
from projects.views.plans.pins import pin_rows

SHOWN = 5
PROJECTS = 10
COMING_UP = timedelta(days=7)


@signed_in
@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_planner:
        return redirect("my-schedule")
    organisation, plan = Organisation.get(), Plan.published()
    running = run_under_way()
    latest = Run.objects.filter(what_if__isnull=True).exclude(status=Run.Status.CANCELLED).first()
    context: dict[str, Any] = {
        "organisation": organisation,
        "today": organisation.today(),
        "plan": plan,
        "running": running,
        "warning": run_warning(running) if running else "",
        "failed": latest if latest and latest.status == Run.Status.FAILED else None,
    }
    context["culprits"] = links_of_run(context["failed"])
    if plan is None:
        return render_page(request, "plans/welcome.html", context | {"steps": first_steps(request.user)})
    published_at = plan.publications.values_list("at", flat=True).first() or plan.created_at
    ranking = latest_ranking()
    context |= {
        "ranking": ranking if ranking and (ranking.active or ranking.holds_for(plan, context["today"])) else None,
        "draft": Plan.objects.filter(is_what_if=False, is_published=False, created_at__gt=published_at).first(),
        "edits": organisation.revision - plan.revision,
        "unconfirmed": _count_unconfirmed(plan.outcome, context["today"]),
        "broken_pins": sum(not row.mended for row in pin_rows(plan.outcome.broken_pins, plan)),
    }
    return render_page(request, "plans/home.html", context | _summary(plan.outcome, context["today"]))


def _count_unconfirmed(outcome: Outcome, today: date) -> int:
    """Work that should have ended, and on which nobody has reported since."""
    ended = {work.id: work.last_day for work in outcome.activities if work.last_day < today and not work.spans}
    unfinished = Activity.objects.filter(project__archived=False, project__tentative=False)
    rows = unfinished.exclude(progress__state="done").values_list("pk", "progress__state", "progress__as_of")
    return sum(pk in ended and state != "waiting" and (as_of or date.min) <= ended[pk] for pk, state, as_of in rows)


def _summary(outcome: Outcome, today: date) -> dict[str, Any]:
    projects = sorted(outcome.projects, key=lambda p: (p.last_day < today, -p.days_late, p.last_day))
    starting = [a for a in outcome.activities if a.state == "waiting" and today <= a.first_day <= today + COMING_UP]
    away = Absence.objects.filter(last_day__gte=today, first_day__lte=today + COMING_UP).select_related("unit")
    return {
        "project_count": len(outcome.projects),
        "projects": [(project, _share_past(outcome, project, today)) for project in projects[:PROJECTS]],
        "late": [project for project in projects if project.days_late and project.last_day >= outcome.status_date],
        "late_work": sorted(
            (a for a in outcome.activities if a.days_late and a.state != "done"), key=lambda a: -a.days_late
        ),
        "left_out": outcome.left_out,
        "overspent": outcome.overspent,
        "waits": any(sum(project.days_lost.values()) for project in projects if project.last_day >= today),
        "starting": sorted(starting, key=lambda activity: activity.first_day)[:SHOWN],
        "more_starting": len(starting[SHOWN:]),
        "away": away[:SHOWN],
        "more_away": away[SHOWN:].count(),
    }


def _share_past(outcome: Outcome, project: PlannedProject, today: date) -> int:
    """How much of its work the plan has behind it."""
    work = [a for a in outcome.activities if a.project_id == project.id and not a.spans]
    parts = ((today - a.first_day).days / ((a.last_day - a.first_day).days + 1) for a in work)
    past = sum(a.days * min(max(part, 0), 1) for a, part in zip(work, parts, strict=True))
    return percent(past, sum(a.days for a in work))
