"""One planned activity: its mode, people and cause, and its pins for the next run."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Activity, Plan, Pool, Unit
from projects.portfolio.lengths import length_text
from projects.portfolio.outcome import PlannedActivity
from projects.portfolio.plan_words import link_text, planned_length, shared_work
from projects.views.common.asking import submitted
from projects.views.common.forms import DayField
from projects.views.plans.crew import crew_of
from projects.views.plans.frame import first_or_404, of_a_plan, render_plan

CAUSES_SHOWN = 12


class PinForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    pinned_day = DayField(label="Start on", required=False)
    pinned_mode = forms.TypedChoiceField(label="Mode", required=False, coerce=int, empty_value=None)
    pinned_units = forms.TypedMultipleChoiceField(
        label="Must be on it", required=False, coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: QueryDict | None, activity: Activity, planned: PlannedActivity) -> None:
        pinned = list(activity.pinned_units.values_list("pk", flat=True))
        initial = {"pinned_day": activity.pinned_day, "pinned_mode": activity.pinned_mode_id, "pinned_units": pinned}
        super().__init__(data, initial=initial | {"version": activity.version})
        self.has_pins = any(initial.values())
        needed = Pool.objects.filter(needs__mode__activity=activity)
        first = {*pinned, *(stint.unit_id for stint in planned.assignments)}
        units = (
            Unit.objects.filter(Q(pool__in=needed) | Q(also_in__in=needed) | Q(pk__in=pinned))
            .distinct()
            .values_list("pk", "name")
        )
        modes = [(mode.pk, f"{mode.name} ({length_text(mode)})") for mode in activity.modes.all()]
        fields: dict[str, Any] = self.fields
        fields["pinned_mode"].choices = [("", "Any"), *modes]
        fields["pinned_units"].choices = sorted(units, key=lambda unit: unit[0] not in first)


@planners
@require_http_methods(["GET", "HEAD", "POST"])
@of_a_plan
def planned_activity(request: SignedInRequest, plan: Plan, activity_id: int) -> HttpResponse:
    activities = plan.outcome.activities
    place, planned = first_or_404((place, a) for place, a in enumerate(activities) if a.id == activity_id)
    live = Activity.objects.select_related("project").filter(pk=activity_id).first()
    form, saved = None, ""
    if live and not plan.is_what_if and planned.state == "waiting":
        form = PinForm(submitted(request), live, planned)
        if form.is_valid() and _pin(request, form, live, planned):
            live.refresh_from_db()
            form = PinForm(None, live, planned)
            saved = f"{'Pinned' if form.has_pins else 'Nothing is pinned'}. Plans made from now on will follow this."
            if not request.htmx:
                messages.success(request, saved)
                return redirect(request.path)
    context = {
        "planned": planned,
        "length": planned_length(planned, shared_work(plan.portfolio)),
        "crew": crew_of(plan, planned),
        "broken": [pin for pin in plan.outcome.broken_pins if pin.activity_id == activity_id],
        "live": live,
        "form": form,
        "saved": saved,
        "causes": [activities[other] for other in planned.cause.activities[:CAUSES_SHOWN]],
        "more_causes": max(len(planned.cause.activities) - CAUSES_SHOWN, 0),
        "follows": [
            (link, link_text(link), activities[link.before]) for link in plan.outcome.links if link.after == place
        ],
        "sets_finish_of": [project for project in plan.outcome.projects if place in project.chain],
    }
    return render_plan(request, plan, "plans/parts/activity.html" if request.htmx else "plans/activity.html", context)


def _pin(request: SignedInRequest, form: PinForm, live: Activity, planned: PlannedActivity) -> bool:
    shortcuts: dict[str, dict[str, Any]] = {
        "planned-start": {"pinned_day": planned.first_day},
        "unpin": {"pinned_day": None, "pinned_mode": None, "pinned_units": []},
    }
    edit: Any = {"id": live.pk, **form.cleaned_data, **shortcuts.get(request.POST.get("shortcut", ""), {})}
    try:
        editing.save_activity(request.user, live.project, edit)
    except ValidationError as error:
        form.add_error(None, error.messages)
        if isinstance(error, editing.Conflict):
            # Now that they have been told, saving again may go through.
            form.data = {**form.cleaned_data, "version": live.version}
        return False
    return True
