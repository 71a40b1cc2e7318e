"""The parts of the plan pages through which work is moved by hand."""

from typing import Any

from django import template

from projects.models import Plan, User
from projects.plans.moves import has_pending_moves, review_moves
from projects.portfolio.outcome import PlannedActivity
from projects.steering.keeping import may_discard
from projects.steering.sketches import Sketch, can_be_steered

register = template.Library()
register.filter(can_be_steered)


@register.inclusion_tag("steering/frame.html")
def steering(plan: Plan, user: User) -> dict[str, Any]:
    return {"plan": plan, "has_moves": Sketch(user).latest is not None}


@register.inclusion_tag("steering/form.html")
def move_form(plan: Plan, planned: PlannedActivity) -> dict[str, Any]:
    if planned.state != "waiting" or not can_be_steered(plan):
        return {}
    crew = {stint.unit_id: stint.unit for stint in planned.assignments}
    pools = {stint.pool for stint in planned.assignments}
    able = [
        unit
        for pool in plan.portfolio.pools
        for unit in pool.units
        if unit.id not in crew and not pools.isdisjoint((pool.name, *unit.also_in))
    ]
    return {"plan": plan, "planned": planned, "able": able, "crew": list(crew.items())}


@register.inclusion_tag("steering/by_hand.html", takes_context=True)
def by_hand(context: template.Context, plan: Plan) -> dict[str, Any]:
    if not has_pending_moves(plan):
        return {}
    request, moves = context["request"], review_moves(plan)
    return {
        "plan": plan,
        "moves": moves,
        "lapsed": sum(bool(one.lapse) for one in moves),
        "request": request,
        "may_discard": may_discard(request.user, plan),
    }
