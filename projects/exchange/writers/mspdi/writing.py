"""A plan as MS Project XML: a summary for each project, and a resource for each unit."""

from collections import defaultdict
from datetime import date
from itertools import count
from xml.etree.ElementTree import Element, indent, tostring

from projects.exchange.limits import EXPORT_AUTHOR
from projects.exchange.readers.working_time import plain_day
from projects.exchange.writers.mspdi.calendars import BASE_CALENDAR, Calendars
from projects.exchange.writers.mspdi.custom import add_resource_fields, define_fields
from projects.exchange.writers.mspdi.elements import add, clock, duration, end_text, fill, moment, start_text
from projects.exchange.writers.mspdi.tasks import Tasks
from projects.portfolio.baselines import Baselines
from projects.portfolio.document import LAST_DATE, Calendar, Portfolio
from projects.portfolio.lengths import DAY_MINUTES, to_minutes
from projects.portfolio.outcome import Outcome
from projects.portfolio.rates import Rates
from projects.portfolio.worked import totals_of


def as_mspdi(title: str, portfolio: Portfolio, outcome: Outcome, baselines: Baselines | None = None) -> bytes:
    week, minutes = (portfolio.calendar or Calendar()).week, to_minutes(portfolio.day_hours)
    morning, evening = plain_day(minutes)[0][0], plain_day(minutes)[-1][1]
    first = min([outcome.status_date, *(activity.first_day for activity in outcome.activities)])
    root = Element("Project", xmlns="http://schemas.microsoft.com/project")
    fill(
        root,
        SaveVersion=14,
        Name=title,
        Title=title,
        Author=EXPORT_AUTHOR,
        ScheduleFromStart=1,
        StartDate=moment(first, morning),
        FinishDate=moment(outcome.last_day, evening),
        CurrencyCode=portfolio.currency or "USD",
        CalendarUID=BASE_CALENDAR,
        DefaultStartTime=clock(morning),
        DefaultFinishTime=clock(evening),
        MinutesPerDay=minutes,
        MinutesPerWeek=minutes * len(week),
        DaysPerMonth=4 * len(week),
        StatusDate=moment(outcome.status_date, morning),
    )
    last = max(min(date(outcome.last_day.year + 1, 12, 31), LAST_DATE), outcome.last_day, first)
    define_fields(add(root, "ExtendedAttributes"))
    calendars = Calendars(add(root, "Calendars"), portfolio, first, last)
    task_list = add(root, "Tasks")
    resources = _add_resources(add(root, "Resources"), calendars, portfolio)
    tasks = Tasks(task_list, calendars, portfolio, outcome)
    tasks.write(baselines or {})
    _add_assignments(add(root, "Assignments"), outcome, resources, tasks, calendars)
    indent(root, " ")
    text: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return text


def _add_resources(resources: Element, calendars: Calendars, portfolio: Portfolio) -> dict[str, int]:
    uids: dict[str, int] = {}
    rates = Rates(portfolio)
    for pool in portfolio.pools:
        for unit in pool.units:
            uid = uids[unit.name] = len(uids) + 1
            resource = add(
                resources,
                "Resource",
                UID=uid,
                ID=uid,
                Name=unit.name,
                Type=1,
                Group=pool.name,
                MaxUnits=1,
                AvailableFrom=moment(unit.joins, 0),
                AvailableTo=moment(unit.leaves, DAY_MINUTES),
                StandardRate=rates.rate(unit.name),
                OvertimeRate=rates.overtime_rate(unit.name),
                CalendarUID=calendars.add_unit(unit),
                Notes=f"Also in: {', '.join(unit.also_in)}" if unit.also_in else None,
            )
            add_resource_fields(resource, unit)
    return uids


def _add_assignments(
    assignments: Element, outcome: Outcome, resources: dict[str, int], tasks: Tasks, calendars: Calendars
) -> None:
    uids = count(1)
    for place, activity in enumerate(outcome.activities):
        # A unit that hands over and comes back has two assignments here, but may have only one there.
        worked: dict[str, dict[date, float]] = defaultdict(dict)
        overtime: dict[str, dict[date, float]] = defaultdict(dict)
        shares = {assignment.unit: assignment.share for assignment in activity.assignments}
        for assignment in activity.assignments:
            overtime[assignment.unit] |= assignment.overtime
            worked[assignment.unit] |= assignment.hours_by_day(outcome.day_hours)
        given = tasks.given.get((activity.project, activity.number))
        recorded = {total.unit: total.hours for total in totals_of(given)} if given else {}
        until = {"waiting": date.min, "started": outcome.status_date, "done": date.max}[activity.state]
        for unit, hours in ((unit, hours) for unit, hours in worked.items() if hours and unit in resources):
            calendar, (opens, closes) = calendars.of_units[unit], tasks.dates[place]
            start = start_text(max(tasks.at(calendar, min(hours), 0, is_end=False), opens))
            finish = end_text(min(tasks.at(calendar, max(hours), None, is_end=True), closes))
            work, done = _minutes(hours), _minutes(hours, until)
            actual = to_minutes(recorded.get(unit, 0))  # an import would take assumed hours for hours worked
            add(
                assignments,
                "Assignment",
                UID=next(uids),
                TaskUID=place + 1,
                ResourceUID=resources[unit],
                PercentWorkComplete=100 * done // max(work, 1),
                ActualFinish=finish if max(hours) < until else None,
                ActualOvertimeWork=duration(min(_minutes(overtime[unit], until), actual)) if actual else None,
                ActualStart=start if min(hours) < until else None,
                ActualWork=duration(actual) if actual else None,
                Finish=finish,
                OvertimeWork=duration(_minutes(overtime[unit])) if overtime[unit] else None,
                RemainingWork=duration(work - done),
                Start=start,
                Units=f"{shares[unit] / 100:.6g}",
                Work=duration(work),
            )


def _minutes(hours: dict[date, float], until: date = date.max) -> int:
    return to_minutes(sum(one for day, one in hours.items() if day < until))
