"""Writes what a published plan lets us assume into a portfolio, so that it outlives that plan."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from msgspec.structs import replace

from projects.planning.index import Index
from projects.planning.progress import Status
from projects.planning.worked import worked
from projects.portfolio.document import Activity, Assumed, Portfolio
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import Outcome


def write_assumed(
    portfolio: Portfolio, published: Outcome, as_of: date, only: Collection[int | None]
) -> list[Activity]:
    """Gives the activities that it changed: those of `only` that were booked before that day and not reported done."""
    planned = {project.id for project in published.projects}
    projects = [
        replace(p, archived=False, tentative=False, template=False) if p.id in planned else p
        for p in portfolio.projects
    ]
    index = Index(replace(portfolio, projects=projects, start=as_of))
    status, changed = Status(index, published), []
    places = [
        place
        for place, past in status.past.items()
        if index.activities[place].id in only and (past.assumed or not past.last_day) and past.first_day < as_of
    ]
    assignments = worked(status) if places else {}
    for place in places:
        activity, past, hours = index.activities[place], status.past[place], defaultdict[str, dict[date, float]](dict)
        booking = status.bookings[place]
        for one in assignments[place]:
            ref = index.units_by_id.get(one.unit_id or -1)
            hours[index.unit(ref).name if ref else one.unit] |= one.hours_by_day(portfolio.day_hours)
        left = past.actual.remaining_minutes or past.actual.remaining * index.day_minutes
        if index.is_elastic(place, activity.modes[past.actual.mode]):
            left = past.actual.remaining_work or 0
        activity.assumed = Assumed(
            state="done" if past.last_day else "started",
            first_day=past.first_day,
            last_day=past.last_day,
            as_of=min(as_of, booking.until) if booking else as_of,
            remaining_hours=None if past.last_day else to_hours(left),
            mode=activity.modes[past.actual.mode].name,
            hours=dict(hours),
        )
        changed.append(activity)
    return changed
