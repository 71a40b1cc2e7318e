"""Dates that are worked although the week or a holiday says not."""

from collections.abc import Callable
from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, admins
from projects.editing.records import Values
from projects.models import NamedCalendar, Organisation
from projects.portfolio.wording import day_text
from projects.storage.history import locked
from projects.views.common.outcomes import attempt
from projects.views.people.calendar_forms import ExtraDayForm


@admins
@require_POST
def of_organisation(request: SignedInRequest) -> HttpResponse:
    with locked() as organisation:
        day = _change(request, organisation, lambda values: editing.save_organisation(request.user, values))
    return redirect(reverse("calendar", query={"year": day.year} if day else None))


@admins
@require_POST
def of_calendar(request: SignedInRequest, pk: int) -> HttpResponse:
    with locked():
        row = get_object_or_404(NamedCalendar, pk=pk)
        day = _change(request, row, lambda values: editing.save_named_calendar(request.user, row, values))
    return redirect(reverse("named-calendar", args=[pk], query={"year": day.year} if day else None))


def _change(
    request: SignedInRequest, calendar: Organisation | NamedCalendar, save: Callable[[Values], object]
) -> date | None:
    form = ExtraDayForm(request)
    if not form.is_valid():
        messages.error(request, f"The date worked: {form.errors.get('extra_day', ['Enter a valid date.'])[0]}")
        return None
    day: date = form.cleaned_data["extra_day"]
    others = [other for other in calendar.extra_days if other != day.isoformat()]
    if "remove" in request.POST:
        attempt(request, lambda: save({"extra_days": others}), f"{day_text(day)} is no longer an extra working day.")
    else:
        attempt(request, lambda: save({"extra_days": [*others, day]}), f"{day_text(day)} is now a working day.")
    return day
