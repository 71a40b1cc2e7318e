from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.editing.rights import require
from projects.models import Absence, Organisation, Unit
from projects.personal.staff import duties_of
from projects.storage.leavers import end_logins_of_leavers
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done
from projects.views.people.absence_form import AbsenceForm
from projects.views.people.unit_form import UnitForm


@planners
@keeping_entries(Unit)
def unit_page(request: SignedInRequest, pk: int) -> HttpResponse:
    end_logins_of_leavers()
    unit = get_object_or_404(Unit.objects.select_related("pool", "user"), pk=pk)
    form = UnitForm(request, unit)
    if saved := form.submit(lambda values: editing.save_unit(request.user, unit, values)):
        return done(request, f"Saved “{saved}”.", "unit", pk)
    return _render(request, unit, form, AbsenceForm(request, unit, bound=False))


@planners
@keeping_entries(Unit)
def add_absence(request: SignedInRequest, pk: int) -> HttpResponse:
    unit = get_object_or_404(Unit, pk=pk)
    form = AbsenceForm(request, unit)
    if form.submit(lambda values: editing.save_absence(request.user, None, values)):
        return done(request, f"Added an absence for “{unit}”.", "unit", pk)
    return _render(request, unit, UnitForm(request, unit, bound=False), form)


@planners
@require_POST
def delete_unit(request: SignedInRequest, pk: int) -> HttpResponse:
    unit = get_object_or_404(Unit, pk=pk)
    if deleted(request, editing.delete_unit, unit):
        return redirect("pool", unit.pool_id)
    return redirect("unit", pk)


@planners
@keeping_entries(Absence)
def edit_absence(request: SignedInRequest, pk: int) -> HttpResponse:
    absence = get_object_or_404(Absence, pk=pk)
    require(editing.may_edit_absences(request.user, absence.unit), "Only admins can edit absences in a shared pool.")
    form = AbsenceForm(request, absence.unit, absence)
    if form.submit(lambda values: editing.save_absence(request.user, absence, values)):
        return done(request, "Saved the absence.", "unit", absence.unit_id)
    return render(request, "portfolio/absence.html", {"absence": absence, "form": form})


@planners
@require_POST
def delete_absence(request: SignedInRequest, pk: int) -> HttpResponse:
    absence = get_object_or_404(Absence, pk=pk)
    deleted(request, editing.delete_absence, absence)
    return redirect("unit", absence.unit_id)


def _render(request: SignedInRequest, unit: Unit, form: UnitForm, absence_form: AbsenceForm) -> HttpResponse:
    organisation, absences = Organisation.get(), list(unit.absences.all())
    today = organisation.today()
    context = {
        "unit": unit,
        "form": form,
        "absence_form": absence_form,
        "organisation": organisation,
        "coming": [absence for absence in absences if absence.last_day >= today],
        "past": [absence for absence in reversed(absences) if absence.last_day < today],
        "skills": unit.also_in.all(),
        "duties": duties_of(unit),
        "pinned": unit.pinned_activities.select_related("project"),
        "may_edit": editing.may_edit_pool(request.user, unit.pool),
        "may_edit_absences": editing.may_edit_absences(request.user, unit),
    }
    return render(request, "portfolio/unit.html", context)
