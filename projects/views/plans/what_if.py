"""Trying changes without making them."""

from collections import Counter
from typing import Any

from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Plan, Pool, Project, Unit
from projects.planning.what_if import MAX_UNIT_CHANGE, USUAL_OVERTIME, WhatIf
from projects.plans.answers.what_ifs import answer_to, is_outdated
from projects.portfolio.document import MAX_PRIORITY, Weekday
from projects.runs import QUESTION_SECONDS, RunRefused, ask_what_if
from projects.views.common.asking import submitted
from projects.views.common.forms import DayField
from projects.views.common.rendering import render_page
from projects.views.plans.first_steps import first_steps
from projects.views.plans.frame import all_plans, tried
from projects.views.plans.optimise import SearchForm
from projects.views.plans.remedies import help_context

RECENT = 8


class WhatIfForm(SearchForm):
    """Starts from things as they are: whatever is typed over is the what-if."""

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        self.fields["seconds"].initial = QUESTION_SECONDS
        self.fields["seconds"].help_text = "For each search. It takes several, until the answer has settled."
        staying = Unit.objects.exclude(leaves__lt=Organisation.get().today()).exclude(pool__project__archived=True)
        self.members = {*staying.values_list("pk", "pool"), *staying.values_list("pk", "also_in")}
        self.sizes = Counter(pool for _, pool in self.members)
        pools = Pool.objects.exclude(project__archived=True).order_by("name")
        self.pools = list(pools)
        self.projects = list(Project.objects.filter(archived=False, tentative=False))
        self.fields["learner"] = forms.ModelChoiceField(
            staying.order_by("name"), label="Teach", empty_label="Nobody", required=False
        )
        self.fields["skill"] = forms.ModelChoiceField(
            pools, label="To work also in", empty_label="Choose a pool", required=False
        )
        for name, label in (("reserve", "A reserve in"), ("overtime", "Overtime in")):
            self.fields[name] = forms.ModelChoiceField(pools, label=label, empty_label="No pool", required=False)
        for name, label, hours in (
            ("daily", "Hours a working day", USUAL_OVERTIME),
            ("saturday", "Hours on Saturday", None),
        ):
            self.fields[name] = forms.FloatField(min_value=0, max_value=24, initial=hours, label=label, required=False)
        for pool in self.pools:
            size = forms.IntegerField(
                min_value=max(self.sizes[pool.pk] - MAX_UNIT_CHANGE, 0),
                max_value=self.sizes[pool.pk] + MAX_UNIT_CHANGE,
                initial=self.sizes[pool.pk],
            )
            self._add(f"units-{pool.pk}", f"How many in {pool.name}", size)
        for project in self.projects:
            priority = forms.IntegerField(min_value=1, max_value=MAX_PRIORITY, initial=project.priority)
            self._add(f"priority-{project.pk}", f"Priority of {project.name}", priority)
            self._add(f"release-{project.pk}", f"Earliest start of {project.name}", DayField(initial=project.release))
            self._add(f"leave-out-{project.pk}", f"Leave out {project.name}", forms.BooleanField())

    def _add(self, name: str, label: str, field: forms.Field) -> None:
        field.required = False
        field.widget.attrs["aria-label"] = label
        self.fields[name] = field

    def pool_rows(self) -> list[tuple[Pool, int, forms.BoundField]]:
        return [(pool, self.sizes[pool.pk], self[f"units-{pool.pk}"]) for pool in self.pools]

    def project_rows(self) -> list[tuple[Project, list[forms.BoundField]]]:
        return [(p, [self[f"{name}-{p.pk}"] for name in ("priority", "release", "leave-out")]) for p in self.projects]

    def what_if(self) -> WhatIf:
        what_if, typed = WhatIf(), self.cleaned_data
        for pool in self.pools:
            if (size := typed.get(f"units-{pool.pk}")) is not None and size != self.sizes[pool.pk]:
                what_if.units[pool.name] = size - self.sizes[pool.pk]
        for project in self.projects:
            if typed.get(f"leave-out-{project.pk}"):
                what_if.left_out.append(project.name)
                continue
            if (priority := typed.get(f"priority-{project.pk}")) and priority != project.priority:
                what_if.priorities[project.name] = priority
            if (release := typed.get(f"release-{project.pk}")) and release != project.release:
                what_if.releases[project.name] = release
        if typed.get("learner") and typed.get("skill"):
            what_if.skills[typed["learner"].name] = [typed["skill"].name]
        if typed.get("reserve"):
            what_if.reserves[typed["reserve"].name] = 1
        if typed.get("overtime"):
            what_if.overtime[typed["overtime"].name] = self._overtime()
        return what_if

    def _overtime(self) -> dict[Weekday, float]:
        daily, saturday = self.cleaned_data.get("daily"), self.cleaned_data.get("saturday")
        hours: dict[Weekday, float] = dict.fromkeys(Organisation.get().week, daily) if daily else {}
        if saturday:
            hours["sat"] = saturday
        return hours

    def clean(self) -> dict[str, Any]:
        what_if, learner, skill = self.what_if(), self.cleaned_data.get("learner"), self.cleaned_data.get("skill")
        if bool(learner) != bool(skill):
            self.add_error("skill" if learner else "learner", "Choose both who learns and what.")
        elif learner and skill and (learner.pk, skill.pk) in self.members:
            self.add_error("skill", f"{learner.name} is already in {skill.name}.")
        if not all(what_if.overtime.values()) and not {"daily", "saturday"} & self.errors.keys():
            self.add_error("daily", "Give the hours of overtime.")
        if self.errors:
            self.add_error(None, "Some entries need correcting. They are marked below.")
        elif what_if == WhatIf():
            self.add_error(None, "Change a pool's size, a skill or a project first: this is the portfolio as it is.")
        elif len(what_if.left_out) == len(self.projects):
            self.add_error(None, "Keep at least one project.")
        return self.cleaned_data


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def what_if(request: SignedInRequest) -> HttpResponse:
    form = WhatIfForm(submitted(request))
    if form.is_valid():
        try:
            seconds = form.cleaned_data["seconds"]
            run = ask_what_if(request.user, form.what_if(), seconds=seconds, steady=form.steady)
            return redirect("run", run.pk)
        except RunRefused as refusal:
            form.add_error(None, str(refusal))
    context = {
        "form": form,
        "published": Plan.published(),
        "steps": None if form.projects else first_steps(request.user),
        "recent": [_row(plan) for plan in all_plans().filter(is_what_if=True, run__purpose="")[:RECENT]],
    }
    return render_page(request, "plans/what_if.html", context | help_context())


def _row(plan: Plan) -> dict[str, Any]:
    answer = answer_to(plan.run)
    row = {"plan": plan, "tried": tried(plan.run), "best": plan, "is_outdated": is_outdated(plan.run)}
    if answer:
        more = {"more_late": -answer.saved.days_late, "more_delay": -answer.saved.delay}
        row |= {"best": answer.plan, "totals": answer.totals, **more}
    return row
