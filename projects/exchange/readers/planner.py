"""GNOME Planner's files. MPXJ would drop their groups, and take their lags, which are elapsed, for working time."""

import re
from datetime import date
from fractions import Fraction
from typing import get_args
from xml.etree.ElementTree import Element

from projects.exchange import limits
from projects.exchange.cells import BadCell
from projects.exchange.notes import Notes
from projects.exchange.readers.constraints import MUST_START, START_FROM, constrain
from projects.exchange.readers.outline.calendars import calendar_of
from projects.exchange.readers.outline.flattening import flatten
from projects.exchange.readers.outline.tasks import Outline, Resource, Task, rank_priorities, span_of
from projects.exchange.readers.working_time import Shifts, WorkingTime, instant, joined_shifts, plain_day
from projects.exchange.readers.xml import day_in, fraction_in, rates_in, time_in, whole_in
from projects.exchange.readers.xml_tasks import add_link, link_type, read_allocations, read_tree
from projects.exchange.source import Reading, Source, tidy
from projects.portfolio.document import DAY_HOURS, WEEKDAYS, LinkType
from projects.portfolio.wording import quoted

_WORKING, _FREE, _AS_BASE = "0", "1", "2"  # the day types that are built in
_MATERIAL = "2"  # which Planner books like a person
_CONSTRAINTS = {"start-no-earlier-than": START_FROM, "must-start-on": MUST_START}


def read_planner(source: Source, root: Element) -> Reading:
    notes = Notes()
    calendars: dict[str | None, WorkingTime] = {}
    with notes.faults_at("The calendars"):
        for element in root.iterfind("calendars/calendar"):
            _read_calendar(element, _Types(), None, calendars)
    usual = calendars.get(root.get("calendar")) or WorkingTime.plain(WEEKDAYS[:5], DAY_HOURS * 60)
    outline = Outline(root.get("name", ""), calendar=usual)
    with notes.faults_at("The project"):
        outline.start = _moment(root.get("project-start"))[0]
    tasks, elements = read_tree(root, lambda element: _task(element, notes), notes)
    notes.refuse_faults()
    resources = _read_resources(root, tasks, calendars, notes)
    priorities: dict[Task, int] = {}
    for element, task in elements.items():
        with notes.faults_at(f"Task {quoted(task.name)}"):
            _read_length(task, element, usual, notes)
            for link in element.iterfind("predecessors/predecessor"):
                before, kind = tasks.get(link.get("predecessor-id", "").strip()), link.get("type", "FS").upper()
                lag = span_of(fraction_in(link.get("lag")) / 60, usual, elapsed=True)
                add_link(before, task, notes, type=link_type(kind, {one: one for one in get_args(LinkType)}), lag=lag)
            priorities[task] = whole_in(element.get("priority")) or (priorities[task.parent] if task.parent else 0)
    notes.refuse_faults()
    rank_priorities({task: priority for task, priority in priorities.items() if not task.children})
    if root.find("properties/property") is not None:
        notes.add("Custom properties were left out.")
    outline.tasks = list(tasks.values())
    return flatten(source, "planner", [outline], resources, calendar_of(usual) if calendars else None, notes)


class _Types:
    """A calendar's days by their types, and each type's times. One that is derived may change either."""

    def __init__(self, base: "_Types | None" = None) -> None:
        self.week: list[str] = list(base.week) if base else [_WORKING] * 5 + [_FREE] * 2
        self.days: dict[date, str] = dict(base.days) if base else {}
        self.times: dict[str, Shifts] = dict(base.times) if base else {_WORKING: plain_day(DAY_HOURS * 60)}


def _read_calendar(
    element: Element, inherited: _Types, base: WorkingTime | None, calendars: dict[str | None, WorkingTime]
) -> None:
    types = _Types(inherited)
    limits.check_count(len(calendars) * len(types.days), limits.MAX_DAYS_OFF, "days in calendar exceptions")
    for week in element.iterfind("default-week"):
        given = (week.get(day, _AS_BASE) for day in WEEKDAYS)
        types.week = [usual if kind == _AS_BASE else kind for kind, usual in zip(given, types.week, strict=True)]
    for kind in element.iterfind("overridden-day-types/overridden-day-type"):
        types.times[kind.get("id", "")] = _shifts(kind)
    for one in element.iterfind("days/day"):
        if (day := _moment(one.get("date"))[0]) and one.get("id") != _AS_BASE:
            types.days[day] = one.get("id") or str(day)
            if len(one):
                types.times[types.days[day]] = _shifts(one)
    time = WorkingTime(
        tidy(element.get("name", "")),
        [types.times.get(kind, ()) for kind in types.week],
        {day: types.times.get(kind, ()) for day, kind in types.days.items()},
        base=base,
    )
    if any(time.week):
        calendars[element.get("id")] = time
    for child in element.iterfind("calendar"):
        _read_calendar(child, types, time if any(time.week) else None, calendars)


def _shifts(element: Element) -> Shifts:
    ends = [[one.get(end, "").zfill(4) for end in ("start", "end")] for one in element.iterfind("interval")]
    times = [[time_in(f"{text[:2]}:{text[2:]}") or 0 for text in pair] for pair in ends]
    return joined_shifts([(first, last) for first, last in times])


def _moment(text: str | None) -> tuple[date | None, int]:
    """`20270301T080000Z`, which is local time despite the Z."""
    found = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)\d\dZ?)?", (text or "").strip())
    if not found:
        return day_in(text), time_in(text) or 0
    return day_in("-".join(found.groups()[:3])), time_in(f"{found[4]}:{found[5]}") or 0


def _task(element: Element, notes: Notes) -> Task:
    task = Task(
        key=element.get("id", "").strip(),
        name=element.get("name", ""),
        notes=element.get("note", ""),
        share_done=fraction_in(element.get("percent-complete")) / 100,
    )
    is_milestone = element.get("type") == "milestone"
    task.start, task.start_time = _moment((not is_milestone and element.get("work-start")) or element.get("start"))
    task.finish, task.finish_time = _moment(element.get("end"))
    for one in element.iterfind("constraint"):
        constrain(task, _CONSTRAINTS.get(one.get("type", ""), 0), _moment(one.get("time"))[0], notes)
    return task


def _read_length(task: Task, element: Element, usual: WorkingTime, notes: Notes) -> None:
    """Only a fixed duration is written down. Any other is what its work came to, between its dates."""
    way = task.ways[0]
    if task.children or element.get("type") == "milestone":
        free = [child for child in task.children if not child.ways[0].shares]
        for child in free:
            child.ways[0].shares = dict(way.shares)
        if way.shares and free:
            notes.about("People on a summary do those of its tasks that have nobody", task.name)
        elif way.shares:
            notes.about("People on a milestone, or on a summary whose tasks have their own, were left out", task.name)
        way.shares = {}
        return
    work, fixed = (fraction_in(element.get(name)) / 60 for name in ("work", "duration"))
    if min(work, fixed) < 0:
        raise BadCell("its work or duration is negative.")
    minutes = 0
    if task.start and task.finish:
        dates = instant(task.start, task.start_time), instant(task.finish, task.finish_time)
        minutes = max(one.between(*dates) for one in [resource.calendar or usual for resource in way.shares] or [usual])
    way.span = span_of(Fraction(max(minutes, 0)) or fixed or work / (sum(way.shares.values()) or 1), usual)
    way.work = work / 60 if way.shares else None  # with nobody on it, its work is only its length


def _read_resources(
    root: Element, tasks: dict[str, Task], calendars: dict[str | None, WorkingTime], notes: Notes
) -> list[Resource]:
    groups = {group.get("id"): group.get("name", "") for group in root.iterfind("resource-groups/group")}
    resources: dict[str | None, Resource] = {}
    for element in root.iterfind("resources/resource"):
        resources[element.get("id")] = resource = Resource(element.get("name", ""), stated=False)
        resource.calendar, resource.group = calendars.get(element.get("calendar")), groups.get(element.get("group"), "")
        resource.unit.kind = "machine" if element.get("type") == _MATERIAL else "person"
        resource.set_email(element.get("email", ""), notes)
        rate, overtime_rate = element.get("std-rate"), element.get("ovt-rate")
        resource.rates = rates_in(notes, resource.name, rate=rate, overtime_rate=overtime_rate)
    read_allocations(root, tasks, resources, notes)
    return list(resources.values())
