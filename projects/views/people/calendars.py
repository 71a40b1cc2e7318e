"""The calendars of other sites and shifts."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, admins, planners
from projects.editing.records import Values, current
from projects.models import NamedCalendar, Organisation
from projects.personal.staff import named_calendar_of
from projects.portfolio.calendars import holidays_between
from projects.portfolio.wording import counted
from projects.storage.history import locked
from projects.views.common.forms import NameField, WeekField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import attempt, deleted, done
from projects.views.people.calendar_forms import (
    ClosureForm,
    ExtraDayForm,
    PlaceForm,
    days_from,
    place_of,
    year_asked_for,
)
from projects.views.people.fields import HoursField, WeekHours, initial_hours, plain


class NamedCalendarForm(WeekHours, PlaceForm):
    name = NameField(help_text="Such as Glasgow office, or Night shift.")
    follows = forms.ChoiceField(
        label="Hours", choices=[("own", "The same on each working day"), ("weekdays", "By weekday")]
    )
    week = WeekField(label="Working week")

    def __init__(self, request: HttpRequest, calendar: NamedCalendar, *, bound: bool = True) -> None:
        self._calendar, self._usual = calendar, Organisation.get().hours
        super().__init__(
            request,
            calendar if calendar.pk else None,
            bound=bound,
            follows="weekdays" if isinstance(calendar.hours, dict) else "own",
            week=calendar.week,
            **initial_hours(calendar.hours, calendar.week, self._usual),
        )

    def prepare(self) -> None:
        self.fields["hours"] = HoursField(
            label="Hours a day", placeholder=plain(self._usual), help_text="Empty for the organisation’s."
        )
        self.add_weekdays()
        self.add_place(self._calendar)

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        weekdays = self.take_weekdays(values, self._calendar.hours)
        if values.pop("follows") == "weekdays":
            return values | {"hours": weekdays, "week": self._calendar.week}
        return values | {"hours": plain(values["hours"])}


@admins
def new_calendar(request: SignedInRequest) -> HttpResponse:
    form = NamedCalendarForm(request, NamedCalendar())
    if saved := form.submit(lambda values: editing.save_named_calendar(request.user, None, values)):
        message = f"Added the calendar “{saved}”. Choose it on the page of each person or machine that follows it."
        return done(request, message, "named-calendar", saved.pk)
    return render(request, "people/calendar_new.html", {"form": form})


@planners
@keeping_entries(NamedCalendar)
def calendar_page(request: SignedInRequest, pk: int) -> HttpResponse:
    calendar = get_object_or_404(NamedCalendar, pk=pk)
    form = NamedCalendarForm(request, calendar)
    if saved := form.submit(lambda values: editing.save_named_calendar(request.user, calendar, values)):
        return done(request, f"Saved the calendar “{saved}”.", "named-calendar", pk)
    return _render(request, calendar, form, ClosureForm(request, bound=False))


@admins
@require_POST
def delete_calendar(request: SignedInRequest, pk: int) -> HttpResponse:
    if deleted(request, editing.delete_named_calendar, get_object_or_404(NamedCalendar, pk=pk)):
        return redirect("calendar")
    return redirect("named-calendar", pk)


@admins
@require_POST
def change_holidays(request: SignedInRequest, pk: int) -> HttpResponse:
    def add(values: Values) -> list[str]:
        days = [day.isoformat() for day in days_from(values["day"], values["last_day"])]
        with locked():
            row = current(calendar)
            names = row.holiday_names | (dict.fromkeys(days, values["title"]) if values["title"] else {})
            editing.save_named_calendar(request.user, row, {"holidays": row.holidays + days, "holiday_names": names})
        return days

    def remove() -> None:
        with locked():
            kept = [day for day in current(calendar).holidays if day != request.POST["remove"]]
            editing.save_named_calendar(request.user, calendar, {"holidays": kept})

    calendar = get_object_or_404(NamedCalendar, pk=pk)
    page = reverse("named-calendar", args=[pk])
    if "remove" in request.POST:
        attempt(request, remove, "Removed the holiday.")
        return redirect(f"{page}?year={year_asked_for(request, Organisation.get().today())}")
    form = ClosureForm(request)
    if added := form.submit(add):
        return done(request, f"Added {counted(len(added), 'holiday')}.", f"{page}?year={added[0][:4]}")
    return _render(request, calendar, NamedCalendarForm(request, calendar, bound=False), form)


def _render(request: SignedInRequest, row: NamedCalendar, form: forms.Form, closure_form: ClosureForm) -> HttpResponse:
    organisation, calendar = Organisation.get(), named_calendar_of(row)
    year = year_asked_for(request, organisation.today())
    named = holidays_between(calendar, date(year, 1, 1), date(year, 12, 31))
    context = {
        "calendar": row,
        "organisation": organisation,
        "place": place_of(row),
        "form": form,
        "closure_form": closure_form,
        "extra_form": ExtraDayForm(request, bound=False),
        "year": year,
        "days_off": [(day, name, day in calendar.holidays) for day, name in named.items()],
        "extra_days": sorted(day for day in calendar.extra_days if day.year == year),
        "followers": row.units.all(),
    }
    return render(request, "people/calendar.html", context)
