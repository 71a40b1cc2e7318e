from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from projects.access import SignedInRequest, planners
from projects.models import Plan
from projects.steering.keeping import discard
from projects.steering.moves import MoveRefused
from projects.views.plans.frame import of_a_plan


@planners
@require_POST
@of_a_plan
def discard_draft(request: SignedInRequest, plan: Plan) -> HttpResponse:
    try:
        discard(request.user, plan)
    except MoveRefused as refusal:
        messages.error(request, str(refusal))
        return redirect("plan", plan.pk)
    messages.success(request, f"{plan} is discarded, with its moves.")
    return redirect("plan-published")
