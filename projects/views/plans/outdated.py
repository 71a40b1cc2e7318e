"""What has been edited since a plan was made, and where the plan no longer fits."""

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Event, Plan
from projects.plans.clashes import clashes
from projects.views.common.asking import page_of
from projects.views.plans.frame import of_a_plan, render_plan
from projects.views.plans.pins import pin_rows

GLIMPSE = 5
EDITS = 15
KINDS = {"unit": "people"}


@planners
@require_safe
@of_a_plan
def outdated(request: SignedInRequest, plan: Plan) -> HttpResponse:
    """Finding clashes reads the whole portfolio, so other pages ask for their glimpse of them after loading."""
    every = clashes(plan)
    found = [clash for clash in every if not clash.overtaken]
    pins = pin_rows([clash.overtaken for clash in every if clash.overtaken], draft=plan)
    if request.htmx:
        more = len(found[GLIMPSE:]) + len(pins[GLIMPSE:])
        context = {"clashes": found[:GLIMPSE], "pins": pins[:GLIMPSE], "more": more, "back": request.GET.get("back")}
        return render_plan(request, plan, "plans/parts/clashes.html", context)
    planned = {activity.id for activity in plan.outcome.activities} if found else set()
    page = page_of(
        request, [(clash, KINDS.get(clash.kind, clash.kind), clash.activity_id in planned) for clash in found], 50
    )
    events = Event.objects.filter(revision__gt=plan.revision)[:EDITS]
    return render_plan(request, plan, "plans/outdated.html", {"page": page, "pins": pins, "events": events})
