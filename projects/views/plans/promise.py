"""When a tentative project can be promised, and confirming it for that date."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_http_methods, require_POST
from django_htmx.http import HttpResponseClientRefresh

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Project
from projects.plans.answers.promises import latest_promise
from projects.portfolio.wording import day_text
from projects.runs import QUESTION_SECONDS, RunRefused, ask_to_fit, run_warning, stop_run
from projects.views.common.forms import DayField
from projects.views.common.outcomes import done
from projects.views.common.rendering import render_page
from projects.views.plans.culprits import culprit_links, links_of_run
from projects.views.plans.remedies import LimitForm


class ConfirmForm(forms.Form):
    plan = forms.IntegerField()
    due = DayField()


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def promise(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    if request.method == "POST":
        return _ask_or_cancel(request, project)
    found = latest_promise(project)
    if request.htmx and not (found and found.active):
        return HttpResponseClientRefresh()
    context = {
        "project": project,
        "promise": found,
        "fits": [
            (fit, culprit_links(fit.refusal.culprits) if fit.refusal else links_of_run(fit.run))
            for fit in (found.fits if found else ())
        ],
        "warning": run_warning(found.active) if found and found.active else "",
        "seconds": found.freely.run.seconds if found else QUESTION_SECONDS,
    }
    return render_page(request, "plans/parts/fitting.html" if request.htmx else "plans/promise.html", context)


@planners
@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    project, form = get_object_or_404(Project, pk=pk), ConfirmForm(request.POST)
    try:
        if not form.is_valid():
            raise ValidationError("The form was damaged. Try again.")
        draft = editing.confirm_promise(request.user, project, **form.cleaned_data)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("project-promise", pk)
    due = day_text(form.cleaned_data["due"])
    outcome = f"Confirmed “{project}”, due on {due}. It reaches schedules when this plan is published."
    return done(request, outcome, "plan-changes", draft.pk)


def _ask_or_cancel(request: SignedInRequest, project: Project) -> HttpResponse:
    try:
        if "cancel" not in request.POST:
            ask_to_fit(request.user, project, seconds=LimitForm(request.POST).limit())
        elif found := latest_promise(project):
            stop_run(found.freely.run, request.user, keep=False)
    except RunRefused as refusal:
        messages.error(request, str(refusal))
    return redirect("project-promise", project.pk)
