from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Budget, Mode, Project, Spend
from projects.views.common.forms import EntryForm, NameField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done


class BudgetForm(EntryForm):
    name = NameField()
    amount = forms.DecimalField(min_value=0, max_digits=14, decimal_places=2)


class Range(NamedTuple):
    """What a project spends from a budget with every activity in its cheapest mode, and in its dearest."""

    budget: Budget
    least: Decimal
    most: Decimal


@planners
@keeping_entries(Project)
def budget_list(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    form = BudgetForm(request)
    if budget := form.submit(lambda values: editing.save_budget(request.user, None, {**values, "project": project})):
        return done(request, f"Added the budget “{budget}”.", "budgets", pk)
    return render(request, "portfolio/budgets.html", {"project": project, "form": form, "ranges": _ranges(project)})


@planners
@keeping_entries(Budget)
def edit_budget(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    form = BudgetForm(request, budget)
    if saved := form.submit(lambda values: editing.save_budget(request.user, budget, values)):
        return done(request, f"Saved the budget “{saved}”.", "budgets", budget.project_id)
    return render(request, "portfolio/budget.html", {"budget": budget, "form": form})


@planners
@require_POST
def delete_budget(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    deleted(request, editing.delete_budget, budget)
    return redirect("budgets", budget.project_id)


def _ranges(project: Project) -> list[Range]:
    modes = defaultdict(list)
    for activity, mode in Mode.objects.filter(activity__project=project).values_list("activity_id", "pk"):
        modes[activity].append(mode)
    spends = Spend.objects.filter(budget__project=project).values_list("budget_id", "mode_id", "amount")
    amounts = {(budget, mode): amount for budget, mode, amount in spends}
    zero, ranges = Decimal(), []
    for budget in project.budgets.all():
        choices = [[amounts.get((budget.pk, mode), zero) for mode in own] for own in modes.values()]
        ranges.append(Range(budget, sum(map(min, choices), zero), sum(map(max, choices), zero)))
    return ranges
