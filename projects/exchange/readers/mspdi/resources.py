"""The resources and assignments of MS Project XML."""

import math
from decimal import Decimal
from fractions import Fraction
from xml.etree.ElementTree import Element

from projects.exchange.notes import Notes
from projects.exchange.readers.mspdi.calendars import Calendars
from projects.exchange.readers.mspdi.tasks import amount_in
from projects.exchange.readers.outline.tasks import BEGUN, Period, Resource, Task
from projects.exchange.readers.outline.work import heads_of
from projects.exchange.readers.working_time import WorkingTime
from projects.exchange.readers.xml import day_in, decimal_in, fraction_in, is_set, rates_in, text_of, whole_in
from projects.exchange.source import tidy
from projects.portfolio.lengths import hours_text
from projects.portfolio.wording import quoted

_NOBODY = ("", "0", "-1", "-65535")
Budgets = dict[str, tuple[str, bool]]  # by UID: a budget's name, and whether it is money


def read_resources(root: Element, resources: dict[str, Resource], calendars: Calendars, notes: Notes) -> Budgets:
    """Adds work resources to `resources`, and returns the others."""
    budgets = {}
    # Some tools write that none can be levelled.
    some_level = any(is_set(element.text) for element in root.iterfind("Resources/Resource/CanLevel"))
    for element in root.iterfind("Resources/Resource"):
        uid, name = text_of(element, "UID"), tidy(text_of(element, "Name"))
        is_real = uid == "0" and name.lower() not in ("", "unassigned") and text_of(element, "ID") != "0"
        if (uid in _NOBODY and not is_real) or uid in resources or is_set(element.findtext("IsNull")):
            continue
        money = is_set(element.findtext("IsCostResource")) or text_of(element, "Type") == "2"
        if money or text_of(element, "Type") == "0":
            budgets[uid] = name or f"Resource {tidy(uid)[:20]}", money
            continue
        resources[uid] = resource = Resource(name, group=text_of(element, "Group"))
        resource.set_email(text_of(element, "EmailAddress"), notes)
        resource.calendar = calendars.get(text_of(element, "CalendarUID"))
        with notes.faults_at(f"Resource {quoted(name or uid)}"):
            _read_availability(resource, element)
            # These are by the hour, whatever unit the file shows them in.
            rate, overtime_rate = element.findtext("StandardRate"), element.findtext("OvertimeRate")
            resource.rates = rates_in(notes, name, rate=rate, overtime_rate=overtime_rate)
            resource.use_cost = decimal_in(element.findtext("CostPerUse")) / 100
        if len({text_of(rate, "StandardRate") for rate in element.iterfind("Rates/Rate")} - {"0"}) > 1:
            notes.about("Of several rates, only the standard one was read", name)
        if is_set(element.findtext("IsInactive")):
            notes.about("Inactive resources were imported like the rest; set a last day under People", name)
        if some_level and text_of(element, "CanLevel").lower() in ("0", "false"):
            notes.about("Resources that the file does not level are never overbooked here", name)
        if is_set(element.findtext("BookingType")):
            notes.about("Proposed resources are booked like the rest", name)
    return budgets


def _read_availability(resource: Resource, element: Element) -> None:
    resource.size = fraction_in(element.findtext("MaxUnits"), 1)
    for period in element.findall("AvailabilityPeriods/AvailabilityPeriod") or [element]:
        first, last = day_in(period.findtext("AvailableFrom")), day_in(period.findtext("AvailableTo"))
        size = fraction_in(units) if (units := text_of(period, "AvailableUnits")) else resource.size
        if (first or last or period is not element) and not (first and last and last < first):
            resource.periods.append(Period(first, last, size))


def read_assignments(
    root: Element,
    tasks: dict[str, Task],
    resources: dict[str, Resource],
    budgets: Budgets,
    calendar: WorkingTime,
    notes: Notes,
) -> None:
    assigned, overtimes = [], []
    for element in root.iterfind("Assignments/Assignment"):
        task, uid = tasks.get(text_of(element, "TaskUID")), text_of(element, "ResourceUID")
        if uid in _NOBODY and uid not in resources:
            continue
        if task is None or task.is_idle or (uid not in resources and uid not in budgets):
            place = task.name if task else resources[uid].name if uid in resources else uid
            notes.about("Assignments to a missing or inactive task or resource were left out", place)
            continue
        with notes.faults_at(f"An assignment of {quoted(task.name)}"):
            if uid in resources:
                work = amount_in(text) / 60 if (text := text_of(element, "Work")) else None
                assigned.append((task, resources[uid], fraction_in(element.findtext("Units"), 1), work))
                if overtime := amount_in(element.findtext("OvertimeWork")) / 60:
                    overtimes.append((task, resources[uid], overtime))
                if worked := amount_in(element.findtext("ActualWork")) / 60:
                    task.worked[resources[uid]] = worked, amount_in(element.findtext("ActualOvertimeWork")) / 60
                    task.share_done = task.share_done or BEGUN
                task.ways[0].cost += resources[uid].use_cost * decimal_in(element.findtext("Units"), 1)
                _note_shape(task, resources[uid], element, notes)
            else:
                (name, is_money), cost = budgets[uid], decimal_in(element.findtext("Cost")) / 100
                task.ways[0].cost += cost
                task.ways[0].spend(name, cost if is_money else _quantity(element))
    # Some tools write no work as zero throughout.
    has_work = any(work for *_, work in assigned)
    for task, resource, units, work in assigned:
        task.ways[0].need(resource, units, work if has_work else None)
    for task, resource, overtime in overtimes:
        _allow_overtime(task, resource, overtime, calendar, notes)
    for task in tasks.values():
        # As a task's own, the project's calendar says something only to people who work longer.
        longer = (one for one in task.ways[0].shares if (one.calendar or calendar).day_minutes > calendar.day_minutes)
        if task.calendar is calendar and not task.ignores_resource_calendars and not any(longer):
            task.calendar = None


def _allow_overtime(task: Task, resource: Resource, overtime: Fraction, calendar: WorkingTime, notes: Notes) -> None:
    """Plans use overtime only to cut days late, so the task becomes due when the file has it finish."""
    way = task.ways[0]
    if task.children or way.span.elapsed or not way.span.hours:
        return
    heads = heads_of(way, resource)
    excess = min(way.works.get(resource, Fraction()) / heads - way.span.hours, overtime / heads)
    if excess <= task.overtime:
        return
    task.overtime = excess
    task.why_dates = "the file has overtime on it, which this finish leaves out and a plan may use"
    if task.actual_finish or task.share_done >= 1:
        return
    task.deadline = min(filter(None, [task.deadline, task.finish]), default=None)
    daily = min(math.ceil(4 * excess / way.span.days) / 4, 24)
    for member in way.shares:  # a crew goes at the pace of its slowest
        for day in (member.calendar or calendar).weekdays:
            member.unit.overtime[day] = max(member.unit.overtime.get(day, 0), daily)
    finding = "Tasks with overtime are due on the file's finish, and their people can work this much more each day"
    notes.about(finding, task.name, hours_text(daily))


def _note_shape(task: Task, resource: Resource, element: Element, notes: Notes) -> None:
    delays = [decimal_in(element.findtext(tag)) for tag in ("Delay", "LevelingDelay")]
    start, finish = day_in(element.findtext("Start")), day_in(element.findtext("Finish"))
    is_part = (start and task.start and start > task.start) or (finish and task.finish and finish < task.finish)
    if is_part and start and finish:
        task.ways[0].stints[resource] = start, finish
    if is_part or any(delays) or whole_in(element.findtext("WorkContour")):
        notes.about("Work that is delayed, uneven or on only some days is spread evenly over its task", task.name)


def _quantity(assignment: Element) -> Decimal:
    """Units may be a rate, such as litres a day; the whole quantity is written as hours of work."""
    hours = amount_in(assignment.findtext("Work")) / 60
    return round(Decimal(hours.numerator) / hours.denominator, 3) or decimal_in(assignment.findtext("Units"))
