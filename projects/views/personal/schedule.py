"""The pages of one schedule. Each is shown to its owner, and to planners for any person or machine."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, datetime, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from projects.access import SignedInRequest, View, planners, signed_in
from projects.models import Organisation, Plan, Publication, Unit
from projects.personal.availability import Availability
from projects.personal.changes import changes_for, mark_read, unread
from projects.personal.days import days_of, week_around, with_widths
from projects.personal.duties import duties_between
from projects.personal.overview import overview
from projects.personal.schedule import jobs_between
from projects.personal.staff import duties_of
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.views.common.asking import page_of

PAGE_SIZE = 30

Context = dict[str, object]
Tab = Callable[[SignedInRequest, Organisation, Publication | None, Unit], Context]


def now(request: SignedInRequest, organisation: Organisation, publication: Publication | None, unit: Unit) -> Context:
    return {"now": overview(organisation, _plan(publication), unit), "news": unread(unit, organisation.today())}


def week(request: SignedInRequest, organisation: Organisation, publication: Publication | None, unit: Unit) -> Context:
    monday, sunday = week_around(day_asked_for(request, "%Y-%m-%d") or organisation.today())
    jobs = jobs_between(_plan(publication), unit, monday, sunday)
    return {
        "week": days_of(Availability(organisation, unit, monday, sunday), jobs),
        "previous": monday - timedelta(days=1) if monday > FIRST_DATE else None,
        "following": sunday + timedelta(days=1) if sunday < LAST_DATE else None,
        "jobs": jobs,
    }


def month(request: SignedInRequest, organisation: Organisation, publication: Publication | None, unit: Unit) -> Context:
    first = day_asked_for(request, "%Y-%m") or organisation.today().replace(day=1)
    last = first.replace(day=monthrange(first.year, first.month)[1])
    monday, sunday = week_around(first)[0], week_around(last)[1]
    jobs = jobs_between(_plan(publication), unit, monday, sunday)
    days = days_of(Availability(organisation, unit, monday, sunday), jobs)
    return {
        "first": first,
        "previous": first - timedelta(days=1) if first > FIRST_DATE else None,
        "following": last + timedelta(days=1) if last < LAST_DATE else None,
        "weeks": [with_widths(days[start : start + 7]) for start in range(0, len(days), 7)],
        "jobs": [job for job in jobs if job.first_day <= last and job.last_day >= first],
        "duties": duties_between(unit, first, last),
    }


def work(request: SignedInRequest, organisation: Organisation, publication: Publication | None, unit: Unit) -> Context:
    is_past, today = "past" in request.GET, organisation.today()
    if is_past:
        jobs = [job for job in reversed(jobs_between(_plan(publication), unit, None, today)) if job.last_day < today]
    else:
        jobs = jobs_between(_plan(publication), unit, today, None)
    page = page_of(request, jobs, PAGE_SIZE)
    return {"page": page, "jobs": list(page), "is_past": is_past, "duties": [] if is_past else duties_between(unit)}


def changes(
    request: SignedInRequest, organisation: Organisation, publication: Publication | None, unit: Unit
) -> Context:
    found = changes_for(unit, publication) if publication else None
    page = page_of(request, found.changes if found else [], PAGE_SIZE)
    if found and unit.user_id == request.user.pk and not page.has_next():
        mark_read(unit, found)
    return {"page": page, "found": found, "duties": duties_between(unit)}


def own(tab: Tab) -> View:
    @signed_in
    def view(request: SignedInRequest) -> HttpResponse:
        unit = request.user.own_unit
        return _show(request, tab, unit, reverse("my-schedule")) if unit else no_unit(request)

    return view


def anyones(tab: Tab) -> View:
    @planners
    def view(request: SignedInRequest, pk: int) -> HttpResponse:
        unit = get_object_or_404(Unit.objects.select_related("pool"), pk=pk)
        return _show(request, tab, unit, reverse("unit-schedule", args=[pk]), is_own=False)

    return view


def no_unit(request: SignedInRequest) -> HttpResponse:
    return render(request, "personal/no_unit.html")


def _show(request: SignedInRequest, tab: Tab, unit: Unit, root: str, *, is_own: bool = True) -> HttpResponse:
    organisation, publication = Organisation.get(), Publication.objects.select_related("plan").first()
    context: Context = {
        "organisation": organisation,
        "publication": publication,
        "unit": unit,
        "today": organisation.today(),
        "has_schedule": bool(publication or duties_of(unit)),
        "tab": tab.__name__,
        "root": root,
        "is_own": is_own,
        **tab(request, organisation, publication, unit),
    }
    with timezone.override(organisation.time_zone):
        return render(request, f"personal/{tab.__name__}.html", context)


def _plan(publication: Publication | None) -> Plan | None:
    return publication.plan if publication else None


def day_asked_for(request: SignedInRequest, form: str) -> date | None:
    if "of" not in request.GET:
        return None
    try:
        first = datetime.strptime(request.GET["of"], form).date()
    except ValueError:
        raise Http404(f"Write it like {date(2027, 3, 15):{form}}.") from None
    if not FIRST_DATE <= first <= LAST_DATE:
        raise Http404(f"Schedules run from {FIRST_DATE.year} to {LAST_DATE.year}.")
    return first
