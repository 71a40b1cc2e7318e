from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.editing.rights import require
from projects.models import Duty, Organisation, Pool, Project, Unit
from projects.portfolio.document import MAX_EVERY_WEEKS
from projects.views.common.forms import DayField, EntryForm, NameField, WeekField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done
from projects.views.people.fields import HoursField, plain


class DutyForm(EntryForm):
    name = NameField(label="Duty", help_text="Such as Support, or Team meeting.")
    week = WeekField(label="On", help_text="Tick none for every day at work.")
    hours = HoursField(label="Hours a day", help_text="Empty for the whole day.")
    every_weeks = forms.IntegerField(
        label="Every how many weeks", required=False, min_value=1, max_value=MAX_EVERY_WEEKS, initial=1
    )
    first_day = DayField(label="From", required=False, help_text="Optional. Weeks are counted from here.")
    last_day = DayField(label="Until", required=False, help_text="Optional.")

    seldom = ("project",)

    def __init__(self, request: HttpRequest, duty: Duty) -> None:
        super().__init__(request, duty if duty.pk else None, hours=plain(duty.hours))

    def prepare(self) -> None:
        self.fields["project"] = forms.ModelChoiceField(
            Project.objects.filter(Q(archived=False) | Q(pk=getattr(self.row, "project_id", None))),
            required=False,
            empty_label="None",
            help_text="For a retainer: its hours show on that project.",
        )

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        values |= {"week": values["week"] or None, "every_weeks": values["every_weeks"] or 1}
        # Otherwise nobody could tell in which week a fortnightly duty first falls.
        if self.row is None and values["every_weeks"] > 1 and not values["first_day"]:
            values["first_day"] = Organisation.get().today()
        return values


@planners
@keeping_entries(Unit)
def new_duty(request: SignedInRequest, pk: int) -> HttpResponse:
    return _edit(request, Duty(unit=get_object_or_404(Unit, pk=pk)))


@planners
@keeping_entries(Pool)
def new_rota(request: SignedInRequest, pk: int) -> HttpResponse:
    return _edit(request, Duty(pool=get_object_or_404(Pool, pk=pk)))


@planners
@keeping_entries(Duty)
def edit_duty(request: SignedInRequest, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(Duty, pk=pk))


@planners
@require_POST
def delete_duty(request: SignedInRequest, pk: int) -> HttpResponse:
    duty = get_object_or_404(Duty, pk=pk)
    deleted(request, editing.delete_duty, duty)
    return redirect(_page_of(duty))


def _edit(request: SignedInRequest, duty: Duty) -> HttpResponse:
    require(editing.may_edit_duty(request.user, duty), "Only admins can edit the duties of a shared pool.")
    form, holder = DutyForm(request, duty), {"unit": duty.unit, "pool": duty.pool}
    stored = duty if duty.pk else None
    if saved := form.submit(lambda values: editing.save_duty(request.user, stored, {**holder, **values})):
        return done(request, f"Saved the duty “{saved}”.", _page_of(duty))
    context = {"duty": duty, "holder": duty.unit or duty.pool, "form": form, "back": _page_of(duty)}
    return render(request, "people/duty.html", context)


def _page_of(duty: Duty) -> str:
    return reverse("unit", args=[duty.unit_id]) if duty.unit_id else reverse("pool", args=[duty.pool_id])
