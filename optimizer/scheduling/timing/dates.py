"""Holds a detailed placement against its dates."""

from typing import Any

from optimizer.jit import inline
from optimizer.moments import end_day
from optimizer.office import day_of
from optimizer.records import Records
from optimizer.scheduling.encoding.network import BROKEN_PIN


@inline
def count_working_days(detail: Any, project: Records, index: int, placement: Records) -> None:
    """Fills in what the rest of the search reads. Past a due date is a day late at least, even over a weekend."""
    activity, end = detail.activities[index], end_day(placement.finish)
    placement.start, placement.end = detail.office.office_day(day_of(placement.begin)), detail.office.office_day(end)
    placement.days_late = project.priority * max(placement.end - activity.office_due, 1) if end > activity.due else 0
    if end > activity.project_due:
        placement.end = max(placement.end, project.due + 1)


@inline
def missed_pin(activity: Records, mode: Records, placement: Records) -> int:
    """Its violations."""
    start = day_of(placement.begin) if mode.minutes else end_day(placement.begin)
    return int(BROKEN_PIN + start - activity.pinned_day) if start > activity.pinned_day else 0
