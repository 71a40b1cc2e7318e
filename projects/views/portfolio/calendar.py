from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.db.models import Count
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, admins, planners
from projects.editing.calendar import time_zones
from projects.editing.records import Values
from projects.models import Holiday, NamedCalendar, Organisation
from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import DAY_HOURS, IN_ONE_GO_HOURS, WEEKDAYS
from projects.portfolio.wording import counted
from projects.storage.history import locked
from projects.storage.snapshot import calendar_of
from projects.views.common.forms import DayField, EntryForm, NameField, WeekField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done
from projects.views.people.calendar_forms import (
    ClosureForm,
    ExtraDayForm,
    PlaceForm,
    days_from,
    place_of,
    region_options,
    year_asked_for,
)
from projects.views.people.fields import HoursField, plain


class CalendarForm(PlaceForm):
    name = NameField(label="Organisation", required=False)
    week = WeekField(label="Working week", help_text="A person or machine can have a week of their own.")
    hours = HoursField(label="Hours in a day of work", placeholder=DAY_HOURS)
    in_one_go_hours = HoursField(
        label="Do in one go, up to",
        placeholder=IN_ONE_GO_HOURS,
        may_be_zero=True,
        help_text="Hours. Full-time work this short is never split over two days.",
    )
    one_crew = forms.TypedChoiceField(
        label="Handing work over",
        required=False,
        choices=[(False, "Allowed, where it saves time"), (True, "Never: work waits for its people")],
        coerce=lambda text: text == "True",
        empty_value=None,
        help_text="For activities that do not say.",
    )

    def __init__(self, request: SignedInRequest, organisation: Organisation, *, bound: bool = True) -> None:
        hours = {name: plain(getattr(organisation, name)) for name in ("hours", "in_one_go_hours")}
        super().__init__(request, organisation, bound=bound, **hours)

    def prepare(self) -> None:
        assert isinstance(self.row, Organisation)
        self.add_place(self.row)
        self.fields["time_zone"] = forms.ChoiceField(
            label="Time zone",
            choices=[(zone, zone.replace("_", " ")) for zone in sorted(time_zones() - {"Factory", "localtime"})],
            help_text="Decides when a new day begins.",
        )

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        values["hours"] = values["hours"] or DAY_HOURS
        folded = ("hours", "one_crew", "in_one_go_hours")
        return {name: value for name, value in values.items() if name in self.data or name not in folded}


class HolidayForm(EntryForm):
    day = DayField()
    name = NameField(required=False)


class DayOff(NamedTuple):
    day: date
    name: str
    typed: Holiday | None
    in_week: bool


@planners
def calendar_page(request: SignedInRequest) -> HttpResponse:
    form = CalendarForm(request, Organisation.get())
    if form.submit(lambda values: editing.save_organisation(request.user, values)):
        return done(request, "Saved the calendar.", "calendar")
    return _render(request, form, ClosureForm(request, bound=False))


@admins
def region_choices(request: SignedInRequest) -> HttpResponse:
    return JsonResponse({"regions": region_options(request.GET.get("country", ""))})


@admins
def add_holidays(request: SignedInRequest) -> HttpResponse:
    def save(values: Values) -> list[Holiday]:
        with locked():
            days = _new_days(values["day"], values["last_day"])
            return [editing.save_holiday(request.user, None, {"day": day, "name": values["title"]}) for day in days]

    form = ClosureForm(request)
    if added := form.submit(save):
        return done(request, f"Added {counted(len(added), 'holiday')}.", _year_of(added[0]))
    return _render(request, CalendarForm(request, Organisation.get(), bound=False), form)


@admins
@keeping_entries(Holiday)
def edit_holiday(request: SignedInRequest, pk: int) -> HttpResponse:
    holiday = get_object_or_404(Holiday, pk=pk)
    form = HolidayForm(request, holiday)
    if saved := form.submit(lambda values: editing.save_holiday(request.user, holiday, values)):
        return done(request, "Saved the holiday.", _year_of(saved))
    return render(request, "portfolio/holiday.html", {"holiday": holiday, "form": form})


@admins
@require_POST
def delete_holiday(request: SignedInRequest, pk: int) -> HttpResponse:
    holiday = get_object_or_404(Holiday, pk=pk)
    deleted(request, editing.delete_holiday, holiday)
    return redirect(_year_of(holiday))


def _new_days(first: date, last: date | None) -> list[date]:
    taken = set(Holiday.objects.values_list("day", flat=True))
    days = [day for day in days_from(first, last) if day not in taken]
    return days or [first]  # so that the edit is refused with its reason


def _year_of(holiday: Holiday) -> str:
    return reverse("calendar", query={"year": holiday.day.year})


def _render(request: SignedInRequest, form: CalendarForm, closure_form: ClosureForm) -> HttpResponse:
    organisation = Organisation.get()
    year = year_asked_for(request, organisation.today())
    typed = {holiday.day: holiday for holiday in Holiday.objects.filter(day__year=year)}
    named = holidays_between(calendar_of(organisation), date(year, 1, 1), date(year, 12, 31))
    context = {
        "organisation": organisation,
        "place": place_of(organisation),
        "others": NamedCalendar.objects.annotate(followers=Count("units")),
        "extra_form": ExtraDayForm(request, bound=False),
        "extra_days": sorted(date.fromisoformat(day) for day in organisation.extra_days if day[:4] == str(year)),
        "form": form,
        "closure_form": closure_form,
        "year": year,
        "days_off": [
            DayOff(day, name, typed.get(day), WEEKDAYS[day.weekday()] in organisation.week)
            for day, name in named.items()
        ],
    }
    return render(request, "portfolio/calendar.html", context)
