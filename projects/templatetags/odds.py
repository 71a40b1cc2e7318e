"""A plan's odds on its pages. Not every plan has them."""

from datetime import date
from typing import Any

from django import template
from django.utils.html import format_html

from projects.models import Plan
from projects.portfolio.odds import Odds, ProjectOdds, chance_text
from projects.portfolio.outcome import PlannedProject
from projects.portfolio.verdicts import count_at_risk, verdict_on

register = template.Library()

WIDTH, MARGIN = 150, 7  # of the picture
FEW_FUTURES = 1000


@register.inclusion_tag("odds/card.html")
def odds_card(plan: Plan) -> dict[str, Any]:
    if not (odds := plan.outcome.odds):
        return {}
    unfinished = {activity.project for activity in plan.outcome.activities if activity.state != "done"}
    planned = {project.name: project for project in plan.outcome.projects}
    rows = [_row(plan, odds, one) | {"planned": planned[one.name]} for one in odds.projects if one.name in unfinished]
    return {"plan": plan, "odds": odds, "rows": rows, "is_rough": odds.futures < FEW_FUTURES}


@register.inclusion_tag("odds/brief.html")
def odds_brief(plan: Plan, project: PlannedProject) -> dict[str, Any]:
    odds = plan.outcome.odds
    found = odds and odds.of(project.name)
    return {"row": _row(plan, odds, found)} if odds and found and project.last_day >= plan.status_date else {}


@register.inclusion_tag("odds/story.html")
def odds_story(plan: Plan, project: PlannedProject) -> dict[str, Any]:
    return {"plan": plan, **odds_brief(plan, project)}


@register.simple_tag
def verdict(plan: Plan | None, project: PlannedProject | None) -> str:
    found = verdict_on(project, plan.outcome) if plan and project else None
    return format_html('<span class="badge {}">{}</span>', found.tone, found.text) if found else ""


@register.filter
def at_risk(plan: Plan) -> int:
    return count_at_risk(plan.outcome)


register.filter("chance", chance_text)


def _row(plan: Plan, odds: Odds, project: ProjectOdds) -> dict[str, Any]:
    return {
        "project": project,
        "horizon": odds.horizon,
        "risks": [(plan.outcome.activities[risk.activity], risk) for risk in project.risks],
        "x": _places(project, odds.horizon),
    }


def _places(project: ProjectOdds, horizon: date) -> dict[str, int]:
    """Where each date lies across the picture, which has a scale of its own."""
    dates = {name: getattr(project, name) or horizon for name in ("p05", "p50", "p80", "p95", "planned")}
    dates |= {"due": project.due} if project.due else {}
    first, span = min(dates.values()), (max(dates.values()) - min(dates.values())).days
    return {
        name: round(MARGIN + (WIDTH - 2 * MARGIN) * ((day - first).days / span if span else 0.5))
        for name, day in dates.items()
    }
