"""What needs a decision, the dates at risk, the free hours and the margin."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, signed_in
from projects.models import Absence, Activity, Organisation, Plan, Run, User
from projects.planning.free_hours import Group
from projects.plans.answers.remedies import latest_ranking
from projects.plans.free_hours import free_hours
from projects.plans.money import money_for
from projects.portfolio.outcome import Outcome, PlannedProject
from projects.portfolio.verdicts import verdict_on
from projects.runs import run_warning
from projects.views.common.rendering import render_page
from projects.views.plans.culprits import links_of_run
from projects.views.plans.first_steps import first_steps
from projects.views.plans.frame import percent, run_under_way
from projects.views.plans.pins import pin_rows

SHOWN = 5
PROJECTS = 10
SKILLS = 6
FREE_WEEKS = 4
COMING_UP = timedelta(days=7)


@signed_in
@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_planner:
        return redirect("my-schedule")
    organisation, plan = Organisation.get(), Plan.published()
    running, today = run_under_way(), organisation.today()
    latest = Run.objects.filter(what_if__isnull=True).exclude(status=Run.Status.CANCELLED).first()
    context: dict[str, Any] = {
        "organisation": organisation,
        "today": today,
        "plan": plan,
        "running": running,
        "warning": run_warning(running) if running else "",
        "failed": latest if latest and latest.status == Run.Status.FAILED else None,
    }
    context["culprits"] = links_of_run(context["failed"])
    if plan is None:
        return render_page(request, "plans/welcome.html", context | {"steps": first_steps(request.user)})
    decisions, ranking = _decisions(plan, organisation), latest_ranking()
    context |= decisions | _projects(plan, request.user, today) | _free(plan) | _coming_up(plan.outcome, today)
    context |= {
        "decisions": sum(map(bool, [context["failed"], *decisions.values()])),
        "ranking": ranking if ranking and (ranking.active or ranking.holds_for(plan, today)) else None,
    }
    return render_page(request, "plans/home.html", context)


def _decisions(plan: Plan, organisation: Organisation) -> dict[str, Any]:
    """Each that is true is one line of the page."""
    published_at = plan.publications.values_list("at", flat=True).first() or plan.created_at
    return {
        "draft": Plan.objects.filter(is_what_if=False, is_published=False, created_at__gt=published_at).first(),
        "left_out": plan.outcome.left_out,
        "overspent": plan.outcome.overspent,
        "broken_pins": sum(not row.mended for row in pin_rows(plan.outcome.broken_pins, plan)),
        "edits": max(organisation.revision - plan.revision, 0),
        "unconfirmed": _count_unconfirmed(plan.outcome, organisation.today()),
    }


def _count_unconfirmed(outcome: Outcome, today: date) -> int:
    """Work that should have ended, and on which nobody has reported since."""
    ended = {work.id: work.last_day for work in outcome.activities if work.last_day < today and not work.spans}
    if not ended:
        return 0
    unfinished = Activity.objects.filter(project__archived=False, project__tentative=False)
    rows = unfinished.exclude(progress__state="done").values_list("pk", "progress__state", "progress__as_of")
    return sum(pk in ended and state != "waiting" and (as_of or date.min) <= ended[pk] for pk, state, as_of in rows)


def _projects(plan: Plan, user: User, today: date) -> dict[str, Any]:
    outcome, money = plan.outcome, money_for(user, plan)
    if money and all(one.margin is None for one in money.projects):
        money = None
    verdicts = {project.name: verdict_on(project, outcome) for project in outcome.projects}
    worrying = {name: verdict for name, verdict in verdicts.items() if verdict and verdict.is_worrying}

    def urgency(project: PlannedProject) -> tuple[float, ...]:
        if verdict := worrying.get(project.name):
            return 0, -verdict.days_late, verdict.chance or 0
        return 1, project.last_day < today, project.last_day.toordinal()

    late_work = sorted((a for a in outcome.activities if a.days_late and a.state != "done"), key=lambda a: -a.days_late)
    late = sum(verdict.kind == "late" for verdict in worrying.values())
    return {
        "project_count": len(outcome.projects),
        "projects": [
            (project, _share_past(outcome, project, today), money and money.of(project.id))
            for project in sorted(outcome.projects, key=urgency)[:PROJECTS]
        ],
        "late": late + len(late_work),
        "at_risk": len(worrying) - late,
        "late_work": late_work,
        "money": money and money.whole,
        "waits": any(sum(project.days_lost.values()) for project in outcome.projects if project.last_day >= today),
    }


def _share_past(outcome: Outcome, project: PlannedProject, today: date) -> int:
    """How much of its work the plan has behind it."""
    work = [a for a in outcome.activities if a.project_id == project.id and not a.spans]
    parts = ((today - a.first_day).days / ((a.last_day - a.first_day).days + 1) for a in work)
    past = sum(a.days * min(max(part, 0), 1) for a, part in zip(work, parts, strict=True))
    return percent(past, sum(a.days for a in work))


class Free(NamedTuple):
    group: Group
    hours: float
    share: int  # per cent of its hours


def _free(plan: Plan) -> dict[str, Any]:
    def whole(group: Group) -> Free:
        minutes = int(group.tally.free.sum())
        return Free(group, minutes / 60, percent(minutes, int(group.tally.available.sum())))

    table = free_hours(plan, "week", periods=FREE_WEEKS)
    skills = sorted((whole(one) for one in table.skills if one.tally.available.any()), key=lambda one: one.share)
    return {
        "free": whole(table.people),
        "skills": skills[:SKILLS],
        "more_skills": len(skills[SKILLS:]),
        "until": table.periods[-1][1],
    }


def _coming_up(outcome: Outcome, today: date) -> dict[str, Any]:
    starting = [a for a in outcome.activities if a.state == "waiting" and today <= a.first_day <= today + COMING_UP]
    away = Absence.objects.filter(last_day__gte=today, first_day__lte=today + COMING_UP).select_related("unit")
    return {
        "starting": sorted(starting, key=lambda activity: activity.first_day)[:SHOWN],
        "more_starting": len(starting[SHOWN:]),
        "away": away[:SHOWN],
        "more_away": away[SHOWN:].count(),
    }
