"""Pins that a plan broke or that life has overtaken, and the one click that mends each."""

from dataclasses import dataclass
from datetime import date

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Activity, Plan
from projects.plans.moves import has_pending_moves, kept_moves
from projects.portfolio.outcome import BrokenPin
from projects.portfolio.wording import day_text
from projects.storage.history import locked
from projects.views.common.forms import DayField
from projects.views.plans.frame import of_a_plan

PAGES = ("plan-changes", "plan-clashes", "home")


@dataclass(frozen=True)
class PinRow:
    pin: BrokenPin
    mended: str  # how it has been changed since; empty while it stands
    seen: str  # what is pinned now, so that a click on a stale page changes nothing


class MendForm(forms.Form):
    kind = forms.ChoiceField(choices=[(kind, kind) for kind in ("start", "mode", "unit")])
    unit = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    seen = forms.CharField(required=False)
    move_to = DayField(required=False)


def pin_rows(pins: list[BrokenPin], plan: Plan | None = None, *, draft: Plan | None = None) -> list[PinRow]:
    """`plan` is the one that broke them. Without one, they are the portfolio's as it is now, and `draft`'s."""
    if not pins:
        return []
    ids = {pin.activity_id for pin in pins}
    live = Activity.objects.select_related("pinned_mode").prefetch_related("pinned_units").in_bulk(ids)
    then = [activity for project in plan.portfolio.projects for activity in project.activities] if plan else []
    modes = {activity.id: activity.pin.mode for activity in then if activity.id in ids and activity.pin}
    moves = [kept.move for one in (plan, draft) if one and has_pending_moves(one) for kept in kept_moves(one.run)]
    rows = []
    for pin in pins:
        activity = live.get(pin.activity_id)
        seen = _pinned(activity, pin.kind, pin.unit_id) if activity else ""
        if pin.kind == "max_lag":  # it is mended in the link
            mended = "" if activity else "Deleted"
        elif any(move.stands_for(pin) for move in moves):
            mended = "A move, not yet a pin"
        elif activity is None or not seen:
            mended = "Lifted" if activity else "Deleted"
        elif pin.kind == "start" and activity.pinned_day and activity.pinned_day != pin.pinned_day:
            mended = f"Moved to {day_text(activity.pinned_day)}"
        else:
            mended = "Changed" if pin.kind == "mode" and modes.get(pin.activity_id, seen) != seen else ""
        rows.append(PinRow(pin, mended, seen))
    return rows


@planners
@require_POST
@of_a_plan
def mend_pin(request: SignedInRequest, plan: Plan, activity_id: int) -> HttpResponse:
    form = MendForm(request.POST)
    try:
        if not form.is_valid():
            raise ValidationError("The form was damaged. Try again.")
        messages.success(request, _mend(request, activity_id, **form.cleaned_data))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    back = next((page for page in PAGES if page == request.POST.get("back")), PAGES[0])
    return redirect(back) if back == "home" else redirect(back, plan.pk)


def _mend(request: SignedInRequest, pk: int, kind: str, unit: int | None, seen: str, move_to: date | None) -> str:
    with locked():
        activity = Activity.objects.filter(pk=pk).first()
        if activity is None or not seen or _pinned(activity, kind, unit) != seen:
            raise ValidationError("Someone has changed this pin in the meantime, so it was left as it is.")
        if kind == "start" and move_to:
            editing.move_pin(request.user, activity, move_to)
            return f"{activity.name} is now pinned to {day_text(move_to)}."
        editing.lift_pin(request.user, activity, kind, unit)
        return f"The pin on {activity.name} is lifted."


def _pinned(activity: Activity, kind: str, unit_id: int | None) -> str:
    if kind == "start":
        return str(activity.pinned_day or "")
    if kind == "mode":
        return activity.pinned_mode.name if activity.pinned_mode else ""
    return " ".join(sorted(str(unit.pk) for unit in activity.pinned_units.all() if unit_id in (None, unit.pk)))
