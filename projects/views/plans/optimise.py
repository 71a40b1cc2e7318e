"""Starting a run, with what it will assume about work that nobody has reported on."""

from datetime import date
from typing import cast

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from optimizer.errors import PlanningError
from projects.access import SignedInRequest, planners
from projects.editing.progress import confirm_done
from projects.editing.rights import require_right_to_publish
from projects.models import Activity, Organisation, Plan
from projects.planning.progress import Assumption, assumptions
from projects.portfolio.wording import counted, day_text
from projects.runs import MAX_SECONDS, RunRefused, start_run
from projects.storage.history import locked
from projects.storage.snapshot import snapshot
from projects.views.common.asking import page_of, submitted
from projects.views.common.forms import DayField
from projects.views.common.rendering import render_page
from projects.views.plans.filters import filters_of
from projects.views.plans.first_steps import first_steps
from projects.views.plans.frame import FAR_AHEAD, run_under_way

USUAL_SECONDS = 10
APPROACHES = {
    "steady": "Steady: the published plan, moving work only for a real gain",
    "fresh": "Fresh: a blank sheet, so any date or name may change",
}


class SearchForm(forms.Form):
    seconds = forms.FloatField(
        label="Time limit, in seconds",
        min_value=0.1,
        max_value=MAX_SECONDS,
        initial=USUAL_SECONDS,
        help_text="Ten seconds suits a few hundred activities. You can stop early and keep the best so far.",
    )
    approach = forms.ChoiceField(
        label="Start from",
        choices=APPROACHES,
        initial="steady",
        required=False,
        widget=forms.RadioSelect,
    )

    @property
    def steady(self) -> bool:
        return bool(self.cleaned_data["approach"] != "fresh")


class OptimiseForm(SearchForm):
    status_date = DayField(required=False, help_text="Nothing new starts before this day.")
    publish = forms.BooleanField(
        label="Publish when done", required=False, help_text="Otherwise you get a draft to review first."
    )
    draft = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput)
    far_ahead = forms.DateField(required=False, widget=forms.HiddenInput)  # the status date that was warned of

    def needs_second_thought(self, today: date) -> bool:
        """A mistyped year would take all work as done, so the first try with such a date only warns."""
        day = self.cleaned_data["status_date"]
        if not day or day <= today + FAR_AHEAD or day == self.cleaned_data["far_ahead"]:
            return False
        self.data = dict(self.data.items())
        self.data["far_ahead"] = day.isoformat()
        self.add_error(
            "status_date",
            f"{day_text(day)} is {counted((day - today).days, 'day')} from today. The plan would take all work "
            "that is planned before then as done, and start nothing sooner. Press Optimise again if you mean that.",
        )
        return True

    def go_on_from(self, draft: int) -> None:
        field = cast(forms.ChoiceField, self.fields["approach"])
        field.choices = APPROACHES | {"steady": f"Steady: plan {draft}, moving work only for a real gain"}


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def optimise(request: SignedInRequest) -> HttpResponse:
    today = Organisation.get().today()
    draft = filters_of(request).get("draft")
    form = OptimiseForm(submitted(request), initial={"status_date": today, "draft": draft})
    if draft:
        form.go_on_from(draft)
    is_valid = form.is_valid()
    status_date = form.cleaned_data.get("status_date") if form.is_bound else None
    if is_valid and not form.needs_second_thought(today):
        chosen = {name: form.cleaned_data[name] for name in ("seconds", "publish", "status_date", "draft")}
        if chosen["publish"]:
            require_right_to_publish(request.user)
        try:
            return redirect("run", start_run(request.user, steady=form.steady, **chosen).pk)
        except RunRefused as refusal:
            form.add_error(None, str(refusal))
    activities = Activity.objects.filter(project__archived=False, project__tentative=False).count()
    context = {
        "form": form,
        "draft": draft,
        "activities": activities,
        "steps": None if activities else first_steps(request.user),
        "running": run_under_way(),
    }
    return render_page(request, "plans/optimise.html", context | _assumed(request, status_date or today))


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def assumed(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        _confirm(request)
        return redirect("assumptions")
    status_date = filters_of(request).get("status_date") or Organisation.get().today()
    template = "plans/parts/assumptions.html" if request.htmx else "plans/assumptions.html"
    return render_page(request, template, _assumed(request, status_date))


def _confirm(request: SignedInRequest) -> None:
    """Only what the page showed, and is still assumed: a report or an absence may have come in since."""
    shown, published = set(" ".join(request.POST.getlist("confirm")).split()), Plan.published()
    with locked() as organisation:
        found = assumptions(snapshot(start=organisation.today()), published.outcome if published else None)
        days = {
            one.activity_id: (one.first_day, one.last_day)
            for one in found
            if one.activity_id and one.first_day and one.last_day and _key(one) in shown
        }
        count = confirm_done(request.user, days)
    if count:
        messages.success(request, f"Confirmed {counted(count, 'activity', 'activities')} as done.")
    if count < len(shown):
        changed = counted(len(shown) - count, "assumption")
        messages.warning(request, f"{changed} changed in the meantime, and went unconfirmed.")


def _key(assumption: Assumption) -> str:
    return f"{assumption.activity_id}/{assumption.first_day}/{assumption.last_day}"


def _assumed(request: SignedInRequest, status_date: date) -> dict[str, object]:
    published = Plan.published()
    context: dict[str, object] = {"published": published, "status_date": status_date}
    context["is_far_ahead"] = status_date > Organisation.get().today() + FAR_AHEAD
    try:
        found = assumptions(snapshot(start=status_date), published.outcome if published else None)
    except PlanningError as error:
        return context | {"fault": str(error)}
    today = Organisation.get().today()
    rows = [(one, _key(one) if one.last_day and one.last_day < today else "") for one in found]
    page = page_of(request, rows, 20)
    return context | {"page": page, "keys": [key for _, key in page if key]}
