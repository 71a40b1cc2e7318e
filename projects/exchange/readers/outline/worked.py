"""Files give the hours worked on a task as a total. Here they are spread over the days on which it ran."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Resource, Task
from projects.exchange.readers.working_time import WorkingTime
from projects.portfolio.document import FIRST_DATE, Activity, Progress, Unit, Worked
from projects.portfolio.worked import fit_into_days


def add_hours_worked(
    activities: dict[Task, Activity], units: dict[Resource, list[Unit]], usual: WorkingTime, today: date, notes: Notes
) -> None:
    taken = Counter[tuple[str, date]]()
    total = sum(hours for task in activities for hours, _ in task.worked.values())
    limits.check_count(int(total), limits.MAX_HOURS_WORKED, "hours worked")
    for task, activity in ((task, activity) for task, activity in activities.items() if task.worked):
        report = activity.progress or Progress(state="started", first_day=task.actual_start or task.start)
        lines = fit_into_days(_lines(task, report, units, usual, today - timedelta(1)), taken)
        if lines and not task.is_idle and (activity.progress or task.spans):
            report.worked, report.first_day = lines, min(report.first_day or today, *(line.day for line in lines))
            activity.progress = report
            notes.about("Hours worked were spread evenly over the days of", activity.name)
        else:
            notes.about("Hours worked with nobody assigned, or on a milestone, were left out", activity.name)


def _lines(
    task: Task, report: Progress, units: dict[Resource, list[Unit]], usual: WorkingTime, yesterday: date
) -> Iterator[Worked]:
    crew = {one: share for one, share in task.ways[0].shares.items() if share}
    for who, (hours, overtime) in task.worked.items():
        for resource in [who] if who else crew:
            members = units.get(resource, [])[: math.ceil(crew.get(resource, 1))]
            for unit in members:
                minutes = round(hours * 60 * (1 if who else crew[resource] / sum(crew.values())) / len(members))
                days = _days(report, resource.calendar or usual, minutes, yesterday)
                for place, day in enumerate(days):
                    own = (minutes // len(days) + (place < minutes % len(days))) / 60
                    yield Worked(unit=unit.name, day=day, hours=own, overtime=own * min(float(overtime / hours), 1))


def _days(report: Progress, calendar: WorkingTime, minutes: int, yesterday: date) -> list[date]:
    """Its working days so far, or as many as give an hour each. A tracker may know only the last of them."""
    day = last = min(report.last_day or yesterday, yesterday)
    first = report.first_day or last
    wanted = math.ceil(minutes / calendar.day_minutes) if first >= last else 0
    days: list[date] = []
    while (day >= first or len(days) < wanted) and day >= FIRST_DATE:
        days += [day] if calendar.minutes(day) else []
        day -= timedelta(1)
    return days[:: math.ceil(len(days) / max(minutes // 60, 1))] if days else [last]
