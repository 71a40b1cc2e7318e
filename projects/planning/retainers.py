"""The hours of the duties that belong to a project."""

from datetime import date

from projects.planning.index import Index
from projects.portfolio.attendance import Attendance
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import Retainer


def retainers_of(index: Index, project: str, last_day: date) -> list[Retainer]:
    """`last_day` is the project's."""
    retainers = []
    for duty in (duty for duty in index.portfolio.duties if duty.project == project):
        last = duty.last_day or last_day
        attendance = Attendance.between(index.portfolio, index.status_date, last)
        units = (unit for units in attendance.members.values() for unit in units if unit.name == duty.unit)
        holders = attendance.members[duty.pool] if duty.pool else [next(units)]
        minutes = sum(int(one.minutes.sum()) for unit in holders for one in attendance.duties(unit) if one.duty is duty)
        if minutes:
            holder = duty.unit or duty.pool or ""
            retainers.append(Retainer(name=duty.name, holder=holder, last_day=last, hours=to_hours(minutes)))
    return retainers
