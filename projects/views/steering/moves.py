"""What the charts' script asks for. The form in an activity's details posts here too, from pages without the script."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Plan
from projects.planning.moves import Move
from projects.steering import sketches
from projects.steering.keeping import keep
from projects.steering.moves import MoveRefused
from projects.steering.sketches import Sketch, Stale
from projects.views.common.forms import DayField
from projects.views.plans.frame import first_or_404, of_a_plan
from projects.views.plans.gantt import gantt_data
from projects.views.steering.dock import dock_of

ACTIONS = ("move", "undo", "undo-all", "dismiss", "again", "keep", "optimise")


def _id_field() -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)


class ActionForm(forms.Form):
    act = forms.ChoiceField(choices=[(action, action) for action in ACTIONS])
    trial = _id_field()
    activity = _id_field()
    first_day = DayField(required=False)
    unit = _id_field()
    instead_of = _id_field()


@planners
@require_http_methods(["GET", "HEAD", "POST"])
@of_a_plan
def moves(request: SignedInRequest, plan: Plan) -> HttpResponse:
    problem, draft = "", None
    if request.method == "POST":
        try:
            draft = _act(request, plan)
        except MoveRefused as refusal:
            problem = str(refusal)
    if "chart" not in request.GET:
        if problem:
            messages.error(request, problem)
        return redirect("plan", (draft or plan).pk)
    if draft:
        messages.success(request, f"Kept in plan {draft.pk}. Nobody's schedule changes until it is published.")
        if request.POST["act"] == "optimise":
            return JsonResponse({"go": f"{reverse('optimise')}?draft={draft.pk}"})
        return JsonResponse({"go": _address(request, draft)})
    sketch = Sketch(request.user)
    if sketch.plan and not sketches.can_be_steered(plan):  # another has been published since the page was opened
        messages.warning(request, problem or f"{plan} has been replaced, so your moves go on here.")
        return JsonResponse({"go": _address(request, sketch.plan)})
    return JsonResponse(_state(request, sketch, plan) | {"problem": problem})


@planners
@require_safe
@of_a_plan
def move_panel(request: SignedInRequest, plan: Plan, activity_id: int) -> HttpResponse:
    """An activity as the visitor's moves leave it."""
    moved = Sketch(request.user).shown_on(plan)
    planned = first_or_404(one for one in (moved or plan).outcome.activities if one.id == activity_id)
    if not request.htmx:
        return redirect(f"{reverse('plan', args=[plan.pk])}?activity={activity_id}")
    crew = dict.fromkeys(stint.unit for stint in planned.assignments)
    context = {"plan": moved or plan, "planned": planned, "crew": list(crew), "is_moved": moved is not None}
    return render(request, "steering/panel.html", context)


def _act(request: SignedInRequest, plan: Plan) -> Plan | None:
    form, user = ActionForm(request.POST), request.user
    if not form.is_valid():
        raise MoveRefused(" ".join(map(str, form.errors.get("first_day", ["The form was damaged. Try again."]))))
    values = dict(form.cleaned_data)
    action, trial = values.pop("act"), values.pop("trial")
    match action:
        case "move":
            sketches.add_move(user, plan, Move(**values))
        case "undo":
            sketches.undo(user, trial)
        case "undo-all":
            sketches.undo_all(user)
        case "dismiss":
            sketches.dismiss(user)
        case "again":
            sketches.try_again(user)
        case "keep" | "optimise":
            try:
                return keep(user, trial)
            except Stale as stale:
                sketches.try_again(user)
                raise MoveRefused(f"{stale} They are tried afresh: look again, then keep them.") from None
    return None


def _state(request: SignedInRequest, sketch: Sketch, plan: Plan) -> dict[str, Any]:
    dock = dock_of(sketch, plan)
    trial = sketch.trial if sketch.is_drawn_on(plan) else None
    state = {
        "state": dock["state"],
        "said": dock["said"],
        "dock": render_to_string("steering/dock.html", dock | {"user": request.user}),
        "trial": trial,
    }
    if request.GET.get("drawn", "") != str(trial or ""):
        report = sketch.report if trial else sketches.Report()
        state["own"] = [move.activity for move in report.moves]
        state["was"] = {one.activity_id: (one.old_first_day, one.old_last_day, one.text) for one in report.shifts}
        if request.GET["chart"] == "gantt":
            state["gantt"] = gantt_data(sketch.shown_on(plan) or plan, Organisation.get().today())
    return state


def _address(request: SignedInRequest, plan: Plan) -> str:
    return reverse("plan-team" if request.GET["chart"] == "team" else "plan", args=[plan.pk])
