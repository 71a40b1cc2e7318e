from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, signed_in
from projects.editing.errors import quoted_list
from projects.models import Absence, Organisation
from projects.personal.absences import clashing_work
from projects.portfolio.lengths import hours_text
from projects.portfolio.wording import span_text
from projects.views.common.asking import posted_version
from projects.views.common.outcomes import attempt
from projects.views.people.absence_form import AbsenceForm
from projects.views.personal.schedule import no_unit

MOST_PAST = 20


class OwnAbsenceForm(AbsenceForm):
    def prepare(self) -> None:
        self.fields["note"].help_text = "Optional. Planners and admins can read it."


@signed_in
def absences(request: SignedInRequest) -> HttpResponse:
    unit = request.user.own_unit
    if unit is None:
        return no_unit(request)
    form = OwnAbsenceForm(request, unit)
    if saved := form.submit(lambda values: editing.save_absence(request.user, None, values)):
        return _confirm(request, saved)
    today = Organisation.get().today()
    context = {
        "form": form,
        "coming": clashing_work(unit, list(unit.absences.filter(last_day__gte=today)), today),
        "past": unit.absences.filter(last_day__lt=today).reverse()[:MOST_PAST],
    }
    return render(request, "personal/absences.html", context)


@signed_in
def absence(request: SignedInRequest, pk: int) -> HttpResponse:
    own = _own_absence(request, pk)
    form = OwnAbsenceForm(request, own.unit, own)
    if saved := form.submit(lambda values: editing.save_absence(request.user, own, values)):
        return _confirm(request, saved)
    return render(request, "personal/absence.html", {"form": form, "absence": own})


@signed_in
@require_POST
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    own, version = _own_absence(request, pk), posted_version(request)
    attempt(request, lambda: editing.delete_absence(request.user, own, version), "The absence is deleted.")
    return redirect("my-absences")


def _own_absence(request: SignedInRequest, pk: int) -> Absence:
    return get_object_or_404(Absence, pk=pk, unit__user=request.user)


def _confirm(request: SignedInRequest, saved: Absence) -> HttpResponse:
    part = f", for {hours_text(saved.hours)}" if saved.hours else ""
    text = f"Saved your absence: {span_text(saved.first_day, saved.last_day)}{part}."
    if clashes := clashing_work(saved.unit, [saved], Organisation.get().today())[saved]:
        named = quoted_list(dict.fromkeys(clash.job.activity for clash in clashes))
        messages.warning(request, f"{text} It clashes with your work on {named}, so tell your planner.")
    else:
        messages.success(request, text)
    return redirect("my-absences")
