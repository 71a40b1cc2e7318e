from typing import Any

from django import template

from projects.models import Plan

register = template.Library()


@register.inclusion_tag("plans/parts/extra_hours.html")
def extra_hours(plan: Plan) -> dict[str, Any]:
    return {"plan": plan, "uses": [(use, plan.outcome.activities[use.activity]) for use in plan.outcome.extra_hours]}
