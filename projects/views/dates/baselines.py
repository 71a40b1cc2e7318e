"""What was promised of a project, and how it has slipped."""

from itertools import pairwise

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Baseline, Plan, Project
from projects.plans.variances import variance_of
from projects.views.common.asking import page_of
from projects.views.common.forms import EntryForm, NameField
from projects.views.common.outcomes import attempt, done
from projects.views.dates.chart import chart_of

MOVES = 20
ACTIVITIES = 15


class BaselineForm(EntryForm):
    name = NameField(label="Keep today’s plan as a baseline called")
    in_use = forms.BooleanField(label="Measure slips from it", required=False)


@planners
def dates(request: SignedInRequest, pk: int) -> HttpResponse:
    project, form = get_object_or_404(Project, pk=pk), BaselineForm(request)
    if added := form.submit(lambda given: editing.add_baseline(request.user, project, given["name"], given["in_use"])):
        return done(request, f"Added the baseline “{added}”.", "project-dates", pk)
    variance = variance_of(project)
    forecasts = variance.forecasts
    moves = [now for was, now in pairwise(forecasts) if now.last_day != was.last_day]
    changed = [one for one in variance.activities if one.has_changed] if variance.baseline and variance.now else []
    changed.sort(key=lambda one: -abs(one.days or 0))
    page = page_of(request, moves[::-1], MOVES)
    context = {
        "project": project,
        "form": form,
        "variance": variance,
        "chart": chart_of(forecasts, variance.baseline, project.due),
        "page": page,
        "kept": set(Plan.objects.filter(pk__in=[one.plan_id for one in page]).values_list("pk", flat=True)),
        "changed": changed if "all" in request.GET else changed[:ACTIVITIES],
        "changed_count": len(changed),
        "sees_money": request.user.sees_money,
    }
    return render(request, "dates/project.html", context)


@planners
@require_POST
def use(request: SignedInRequest, pk: int) -> HttpResponse:
    baseline = get_object_or_404(Baseline, pk=pk)
    attempt(request, lambda: editing.use_baseline(request.user, baseline), f"Slips now count from “{baseline}”.")
    return redirect("project-dates", baseline.project_id)


@planners
@require_POST
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    baseline = get_object_or_404(Baseline, pk=pk)
    attempt(request, lambda: editing.delete_baseline(request.user, baseline), f"Deleted the baseline “{baseline}”.")
    return redirect("project-dates", baseline.project_id)
