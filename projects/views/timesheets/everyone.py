"""The planners' side of timesheets: who has confirmed, months, CSV files, and estimates against hours."""

from datetime import date, timedelta
from typing import NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from projects.access import SignedInRequest, admins, planners
from projects.accounts.choices import save_choices
from projects.exchange import limits
from projects.models import ClosedMonth, HoursWorked, Organisation, Unit
from projects.personal.days import week_around
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.portfolio.errors import Refused
from projects.portfolio.wording import counted
from projects.timesheets.estimates import compare
from projects.timesheets.months import close_month, reopen_month
from projects.timesheets.sheets import Day, Sheets
from projects.timesheets.tables import export_hours, import_hours
from projects.views.common.asking import page_of
from projects.views.common.outcomes import attempt, done
from projects.views.personal.schedule import day_asked_for
from projects.views.timesheets.forms import ImportForm, MonthForm, PeriodForm

MONTHS_SHOWN = 4
MOST_ROWS = 30


class Row(NamedTuple):
    id: int
    name: str
    pool: str
    days: list[Day]
    missing: int  # days before today

    @property
    def hours(self) -> float:
        return sum(line.hours for day in self.days for line in day.lines.values() if line.stored_id)


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def timesheets(request: SignedInRequest) -> HttpResponse:
    organisation = Organisation.get()
    form, problems = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm(), []
    if form.is_valid():
        file, options = (
            form.cleaned_data["file"],
            {name: form.cleaned_data[name] for name in ("date_order", "encoding")},
        )
        try:
            limits.check_size(file.size, b"")
            rows, days, notes = import_hours(request.user, file.name, file.read(), **options)
        except Refused as refusal:
            problems = refusal.problems
        else:
            changes = f"They changed {counted(days, 'day')}." if days else "They were all recorded already."
            return done(request, " ".join([f"Read {counted(rows, 'row')}. {changes}", *notes]), "timesheets")
    today = organisation.today()
    monday, sunday = week_around(min(day_asked_for(request, "%Y-%m-%d") or today, today))
    kind = Unit.Kind.MACHINE if "machines" in request.GET else Unit.Kind.PERSON
    rows_found = _rows(organisation, kind, monday, sunday) if organisation.timesheets else []
    context = {
        "organisation": organisation,
        "today": today,
        "dates": [monday + timedelta(offset) for offset in range(7)],
        "previous": monday - timedelta(1) if monday > FIRST_DATE else None,
        "following": sunday + timedelta(1) if sunday < today else None,
        "are_machines": kind == Unit.Kind.MACHINE,
        "page": page_of(request, rows_found, 50),
        "behind": sum(bool(row.missing) for row in rows_found),
        "months": _months(today, everything="months" in request.GET),
        "period": PeriodForm(initial={"since": today.replace(day=1), "until": today}),
        "form": form,
        "problems": problems[:MOST_ROWS],
        "more_problems": len(problems[MOST_ROWS:]),
    }
    return render(request, "timesheets/everyone.html", context, status=400 if problems else 200)


def _rows(organisation: Organisation, kind: str, monday: date, sunday: date) -> list[Row]:
    """Those who are behind come first."""
    sheets, today, rows = Sheets(organisation, None, monday, sunday), organisation.today(), []
    units = Unit.objects.filter(kind=kind).exclude(leaves__lt=monday).exclude(joins__gt=sunday)
    for pk, name, pool in units.order_by("pool__name", "name").values_list("pk", "name", "pool__name"):
        days = sheets.week(pk)
        rows.append(Row(pk, name, pool, days, sum(day.is_open and day.date < today for day in days)))
    return sorted(rows, key=lambda row: not row.missing)


def _months(today: date, *, everything: bool) -> list[tuple[date, bool]]:
    """The latest first, each with whether it is closed."""
    closed, months = set(ClosedMonth.objects.values_list("month", flat=True)), [today.replace(day=1)]
    first = min([today, *closed, *HoursWorked.objects.order_by("day").values_list("month", flat=True)[:1]])
    while (months[-1] > first and everything) or len(months) < MONTHS_SHOWN:
        months.append((months[-1] - timedelta(1)).replace(day=1))
    return [(month, month in closed) for month in months]


@admins
@require_POST
def month(request: SignedInRequest) -> HttpResponse:
    form = MonthForm(request.POST)
    if form.is_valid():
        day, (act, verb) = (
            form.cleaned_data["month"],
            (reopen_month, "Reopened") if form.cleaned_data["reopen"] else (close_month, "Closed"),
        )
        attempt(request, lambda: act(request.user, day), f"{verb} {day:%B %Y}.")
    return redirect("timesheets")


@admins
@require_POST
def switch(request: SignedInRequest) -> HttpResponse:
    is_on = save_choices(request.user, {"timesheets": "on" in request.POST}).timesheets
    return done(
        request, "Timesheets are on." if is_on else "Timesheets are off. The hours worked are kept.", "timesheets"
    )


@planners
@require_safe
def export(request: SignedInRequest) -> HttpResponse:
    form = PeriodForm(request.GET)
    if not form.is_valid():
        messages.error(request, f"Give days between {FIRST_DATE.year} and {LAST_DATE.year}.")
        return redirect("timesheets")
    first, last = form.cleaned_data["since"] or FIRST_DATE, form.cleaned_data["until"] or Organisation.get().today()
    return export_hours(request.user, *sorted((first, last)))


@planners
@require_safe
def estimates(request: SignedInRequest) -> HttpResponse:
    organisation, is_all = Organisation.get(), "all" in request.GET
    found = compare(organisation, FIRST_DATE if is_all else organisation.today() - timedelta(365))
    groups = {"Project": found.projects, "Pool": found.pools, "Activity name": found.names}
    most = None if "rows" in request.GET else MOST_ROWS
    tables = [(title, rows[:most], len(rows) - len(rows[:most])) for title, rows in groups.items()]
    context = {"organisation": organisation, "found": found, "tables": tables, "is_all": is_all}
    return render(request, "timesheets/estimates.html", context)
