"""One unit's week of hours: shown to its owner, and to planners for any person or machine."""

from datetime import date, timedelta

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from projects.access import SignedInRequest, public, signed_in
from projects.editing import Conflict
from projects.models import HoursWorked, Organisation, Unit
from projects.personal.availability import Availability
from projects.personal.days import week_around
from projects.portfolio.document import FIRST_DATE
from projects.timesheets.choices import work_to_add
from projects.timesheets.recording import may_keep_timesheet
from projects.timesheets.sheets import Sheets
from projects.timesheets.standing import standings
from projects.views.common.asking import search_text
from projects.views.personal import pending
from projects.views.personal.schedule import day_asked_for, no_unit
from projects.views.timesheets.week_form import WeekForm

LOOKING_BACK = timedelta(weeks=8)
MOST_HELD = 300  # fields


@public
def own_week(request: HttpRequest) -> HttpResponseBase:
    if request.method == "POST" and not request.user.is_authenticated:
        pending.hold(request, request.get_full_path(), list(request.POST)[:MOST_HELD], "")
    return _own_week(request)


@signed_in
@require_http_methods(["GET", "HEAD", "POST"])
def _own_week(request: SignedInRequest) -> HttpResponse:
    unit = request.user.own_unit
    return _week(request, unit, reverse("my-schedule"), is_own=True) if unit else no_unit(request)


@signed_in
@require_http_methods(["GET", "HEAD", "POST"])
def unit_week(request: SignedInRequest, pk: int) -> HttpResponse:
    unit = _unit(request, pk)
    is_own = not request.user.is_planner
    return _week(
        request, unit, reverse("my-schedule") if is_own else reverse("unit-schedule", args=[pk]), is_own=is_own
    )


@signed_in
@require_http_methods(["GET", "HEAD"])
def work_options(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation, unit = Organisation.get(), _unit(request, pk)
    options = work_to_add(organisation, unit, search_text(request)) if organisation.timesheets else []
    return render(request, "timesheets/options.html", {"options": options, "searched": search_text(request)})


def _unit(request: SignedInRequest, pk: int) -> Unit:
    unit = get_object_or_404(Unit.objects.select_related("pool"), pk=pk)
    if not may_keep_timesheet(request.user, unit):
        raise Http404("No Unit matches the given query.")
    return unit


def _week(request: SignedInRequest, unit: Unit, root: str, *, is_own: bool) -> HttpResponse:
    organisation = Organisation.get()
    if not organisation.timesheets:
        messages.info(request, "This organisation keeps no timesheets.")
        return redirect(root)
    today = organisation.today()
    monday, sunday = week_around(min(day_asked_for(request, "%Y-%m-%d") or today, today))
    form, status = WeekForm(request, unit, monday, today), 200
    if request.method == "POST":
        try:
            messages.success(request, form.save())
            return redirect(f"{request.path}?of={monday}{form.anchor}")
        except ValidationError as error:
            form.problems, status = error.messages, 409 if isinstance(error, Conflict) else 400
    elif held := pending.take(request, request.get_full_path()):
        form.sent, form.problems = held[0], ["Your sign-in had expired."]
    recent = Sheets(organisation, [unit], today - LOOKING_BACK, today)
    sheets = recent if recent.first <= monday and sunday <= today else Sheets(organisation, [unit], monday, sunday)
    days = [sheets.day(unit.pk, monday + timedelta(offset)) for offset in range(7)]
    past, availability = [day for day in days if day.date <= today], Availability(organisation, unit, monday, sunday)
    ids = [line.work.activity_id for day in past for line in day.lines.values() if line.work.activity_id and line.hours]
    open_days = (day.date for day in recent.week(unit.pk) if day.is_open and not day.is_closed and day.date < today)
    confirmed = HoursWorked.objects.filter(day__gte=recent.first, confirmed=True).order_by("day")
    first_kept = _monday(min([today - timedelta(weeks=1), *confirmed.values_list("day", flat=True)[:1]]))  # by anyone
    context = {
        "organisation": organisation,
        "unit": unit,
        "root": root,
        "is_own": is_own,
        "tab": "timesheet",
        "today": today,
        "monday": monday,
        "previous": monday - timedelta(1) if monday > FIRST_DATE else None,
        "following": sunday + timedelta(1) if sunday < today else None,
        "form": form,
        "days": [form.shown(day, availability.why_off(day.date)) for day in days],
        "to_confirm": [day.date for day in past if day.is_open and not day.is_closed],
        "open_to_change": [day.date for day in past if not day.is_closed],
        "confirmed": sum(line.hours for day in days for line in day.lines.values() if line.stored_id),
        "standings": [form.shown_standing(one) for one in standings(ids, organisation.hours).values()],
        "options": form.with_chosen(work_to_add(organisation, unit, "")),
        "other_weeks": sorted({_monday(day) for day in open_days if day >= first_kept} - {monday}),
    }
    return render(request, "timesheets/week.html", context, status=status)


def _monday(day: date) -> date:
    return week_around(day)[0]
