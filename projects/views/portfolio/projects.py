from typing import Any

from django import forms
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Activity, Need, Organisation, Plan, Pool, Progress, Project, Unit
from projects.portfolio.document import MAX_AMOUNT, MAX_DAYS
from projects.views.common.asking import page_of, search_text
from projects.views.common.forms import DayField, EntryForm, MoneyField, NameField, NotesField, PriorityField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import attempt, deleted, done

BILL_RATE = "bill_rate_"


class ProjectForm(EntryForm):
    name = NameField()
    release = DayField(label="Earliest start", help_text="No work starts before it.")
    due = DayField(label="Due date", required=False, help_text="Optional.")
    priority = PriorityField(help_text="Higher matters more.")
    notes = NotesField()
    aim = forms.TypedChoiceField(
        choices=[(aim.value, aim.label.capitalize()) for aim in Project.Aim],
        required=False,
        initial=Project.Aim.SOONEST.value,
        empty_value=Project.Aim.SOONEST.value,
        help_text="Just in time needs a due date.",
    )
    buffer = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=MAX_DAYS,
        help_text="Working days to finish ahead of the due date. Empty for the usual.",
    )
    tentative = forms.BooleanField(
        required=False, help_text="Not agreed yet. Plans leave it out until it is confirmed."
    )
    template = forms.BooleanField(required=False, help_text="Never planned. It is there to make projects from.")
    fee = MoneyField("Fee", "For the whole project. Empty bills its hours.", most=MAX_AMOUNT)
    late_cost = MoneyField(
        "Cost of a day late", "It may then be late, if that is cheaper than the cure.", most=MAX_AMOUNT
    )

    seldom = ("aim", "buffer", "tentative", "template")

    def prepare(self) -> None:
        """A bill rate for each pool that the project uses."""
        if not isinstance(project := self.row, Project):
            return
        rates = dict(project.bill_rates.values_list("pool", "rate"))
        needed = Need.objects.filter(mode__activity__project=project).values("pool")
        named = Unit.objects.filter(Q(pinned_activities__project=project) | Q(duties__project=project)).values("pool")
        is_used = Q(pk__in=needed) | Q(pk__in=named) | Q(pk__in=project.duties.values("pool")) | Q(pk__in=rates)
        for pool in Pool.objects.filter(is_used, Q(project=None) | Q(project=project)):
            self.fields[f"{BILL_RATE}{pool.pk}"] = MoneyField(f"Bill rate for {pool}")
            self.fields[f"{BILL_RATE}{pool.pk}"].widget.attrs["placeholder"] = "Each one’s own"
            self.initial[f"{BILL_RATE}{pool.pk}"] = rates.get(pool.pk)

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        rates = {int(key.removeprefix(BILL_RATE)): values.pop(key) for key in list(values) if key.startswith(BILL_RATE)}
        return (
            values | {"bill_rates": {pk: rate for pk, rate in rates.items() if rate is not None}} if rates else values
        )


class CopyForm(EntryForm):
    name = NameField(label="Name of the copy")
    release = DayField(label="Earliest start", help_text="Due dates and “not before” dates move with it.")
    template = forms.BooleanField(label="As a template", required=False, help_text="To make many projects from.")


@planners
def project_list(request: SignedInRequest) -> HttpResponse:
    archived, search = "archived" in request.GET, search_text(request)
    page = page_of(request, Project.objects.filter(archived=archived, template=False, name__icontains=search))
    counts = (
        Activity.objects.filter(project__in=[project.pk for project in page])
        .order_by()
        .values("project")
        .annotate(all=Count("pk"), done=Count("pk", filter=Q(progress__state=Progress.State.DONE)))
    )
    activities = {count["project"]: count for count in counts}
    plan = Plan.published()
    planned = {project.id: project for project in plan.outcome.projects} if plan else {}
    context = {
        "page": page,
        "rows": [(project, activities.get(project.pk), planned.get(project.pk)) for project in page],
        "templates": [] if archived else Project.objects.filter(template=True, name__icontains=search),
        "archived": archived,
        "search": search,
        "totals": Project.objects.aggregate(
            all=Count("pk"),
            active=Count("pk", filter=Q(archived=False)),
            put_away=Count("pk", filter=Q(archived=True, template=False)),
        ),
        "has_pools": Pool.objects.exists(),
    }
    return render(request, "portfolio/projects.html", context)


@planners
def new_project(request: SignedInRequest) -> HttpResponse:
    form = ProjectForm(request, release=Organisation.get().today())
    form.fields["name"].widget.attrs["autofocus"] = True
    if project := form.submit(lambda values: editing.save_project(request.user, None, values)):
        return redirect("project", project.pk)
    return render(request, "portfolio/project_new.html", {"form": form})


@planners
@keeping_entries(Project)
def project_settings(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = ProjectForm(request, project)
    if saved := form.submit(lambda values: editing.save_project(request.user, project, values)):
        return done(request, f"Saved “{saved}”.", "project", pk)
    dependants = Project.objects.filter(activities__links_in__predecessor__project=project).exclude(pk=pk).distinct()
    retainers = project.duties.select_related("unit", "pool")
    context = {"project": project, "form": form, "dependants": dependants, "retainers": retainers}
    return render(request, "portfolio/project_settings.html", context)


@planners
@keeping_entries(Project)
def copy_project(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = CopyForm(request, name=f"{project} (copy)", release=max(project.release, Organisation.get().today()))
    copy = form.submit(
        lambda values: editing.copy_project(
            request.user, project, name=values["name"], release=values["release"], template=values["template"]
        )
    )
    if copy:
        return done(request, f"Copied “{project}”. This is the copy.", "project", copy.pk)
    return render(request, "portfolio/project_copy.html", {"project": project, "form": form})


@planners
@require_POST
def archive_project(request: SignedInRequest, pk: int, archived: bool) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    outcome = f"Archived “{project}”. New plans leave it out." if archived else f"Restored “{project}”."
    attempt(request, lambda: editing.archive_project(request.user, project, archived), outcome)
    return redirect("projects") if archived else redirect("project", pk)


@planners
@require_POST
def confirm_project(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    outcome = f"Confirmed “{project}”. The next plan includes it."
    attempt(request, lambda: editing.save_project(request.user, project, {"tentative": False}), outcome)
    return redirect("project", pk)


@planners
@require_POST
def delete_project(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    if deleted(request, editing.delete_project, project):
        return redirect("projects")
    return redirect("project-settings", pk)
