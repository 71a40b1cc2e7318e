"""The stretches for which units are not there: whole days of absence, and the time before joining or after leaving."""

from datetime import date, timedelta
from typing import NamedTuple

from optimizer.explanations.workload import Workload
from optimizer.problem import UnitRef
from projects.planning.index import Index
from projects.portfolio.wording import day_text, span_text


class Leave(NamedTuple):
    ref: UnitRef
    days: range  # of the problem
    text: str  # follows the unit's name


def leave_of(index: Index, workload: Workload, ref: UnitRef) -> list[Leave]:
    """Absences with no day at work between them are one. Their notes are private, and are left out."""
    unit, calendar, lengths = index.unit(ref), index.calendar, workload.lengths[workload.rows[ref]]
    spans: list[tuple[date, date]] = []
    for first, last in sorted((one.first_day, one.last_day) for one in unit.absences if one.hours is None):
        if last < index.status_date:
            continue
        near = spans and first - spans[-1][1] < timedelta(7) and calendar.day(first) < workload.end
        if near and not (lengths[calendar.end(spans[-1][1]) : max(calendar.day(first), 0)] > 0).any():
            spans[-1] = spans[-1][0], max(last, spans[-1][1])
        else:
            spans.append((first, last))
    found = []
    if unit.joins:
        found.append(Leave(ref, range(calendar.day(unit.joins)), f"does not join until {day_text(unit.joins)}"))
    if unit.leaves and unit.leaves >= index.status_date:
        found.append(Leave(ref, range(calendar.end(unit.leaves), workload.end), f"leaves on {day_text(unit.leaves)}"))
    for first, last in spans:
        text = f"is away {'on' if first == last else 'from'} {span_text(first, last)}"
        found.append(Leave(ref, range(max(calendar.day(first), 0), min(calendar.end(last), workload.end)), text))
    return [one for one in found if one.days]
