"""One run, followed as it goes."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from projects.access import SignedInRequest, planners
from projects.editing.rights import may_stop, require_right_to_stop
from projects.models import Organisation, Run
from projects.runs import run_warning, search_before, stop_run
from projects.views.common.rendering import render_page
from projects.views.plans.culprits import links_of_run
from projects.views.plans.frame import all_plans, percent, tried
from projects.views.plans.plot import plot_of

STAGES = {
    Run.Status.QUEUED: "Waiting for a worker",
    Run.Status.SCHEDULING: "Stage 1: modes and dates",
    Run.Status.ASSIGNING: "Stage 2: names",
    Run.Status.DONE: "Checked and saved",
}


@planners
@require_safe
def run_page(request: SignedInRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("created_by"), pk=pk)
    if request.htmx and not run.is_active:
        return HttpResponseClientRefresh()
    first = search_before(run)
    searched = run.progress * run.seconds
    if run.started_at and run.finished_at:
        searched = min(searched, (run.finished_at - run.started_at).total_seconds())
    plan = all_plans().filter(run=run).first()
    context = {
        "run": run,
        "plan": plan,
        "edits": Organisation.get().revision - plan.revision if plan else 0,
        "tried": tried(run),
        "culprits": links_of_run(run),
        "stages": [(status.value, label) for status, label in STAGES.items()],
        "first": first,
        "percent": percent((first or run).progress, 1),
        "plot": plot_of(run.trace, run.seconds, searched),
        "warning": run_warning(run) if run.is_active else "",
        "may_stop": may_stop(request.user, run),
    }
    return render_page(request, "plans/parts/run_progress.html" if request.htmx else "plans/run.html", context)


@planners
@require_POST
def stop(request: SignedInRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    require_right_to_stop(request.user, run)
    stop_run(run, request.user, keep=request.POST.get("stop") == Run.Stop.KEEP)
    return redirect("what-if") if run.purpose == Run.Purpose.HELP else redirect("run", pk)
