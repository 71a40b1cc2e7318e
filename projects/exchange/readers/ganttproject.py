"""GanttProject's .gan files."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from urllib.parse import unquote_plus
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from projects.exchange.cells import BadCell, Span
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.calendars import working_time_of
from projects.exchange.readers.outline.flattening import flatten
from projects.exchange.readers.outline.tasks import Outline, Resource, Task, rank_priorities
from projects.exchange.readers.working_time import day_at, instant
from projects.exchange.readers.xml import day_in, decimal_in, fraction_in, is_set, rates_in, text_of, whole_in
from projects.exchange.readers.xml_tasks import add_link, link_type, read_allocations, read_tree
from projects.exchange.source import Reading, Source, tidy
from projects.portfolio.document import LAST_DATE, MAX_DAYS, MAX_NUMBER, WEEKDAYS, Absence, Calendar, LinkType
from projects.portfolio.wording import quoted

_LINK_TYPES: dict[int, LinkType] = {1: "SS", 2: "FS", 3: "FF", 4: "SF"}
_PRIORITIES = ("3", "0", "1", "2", "4")  # from the lowest
_NORMAL = "1"
_YEARS_OF_RECURRING_HOLIDAYS = 10
# The roles that are built in, which a file names only by number.
_SOFTWARE = "Project manager,Developer,Doc writer,Tester,Graphic designer,Doc translator,Packager,Analysis,Web designer"
_ROLES = {f"SoftwareDevelopment:{number}": role for number, role in enumerate(_SOFTWARE.split(","), 1)}
_ROLES["Default:1"] = "Project manager"


def read_ganttproject(source: Source, root: Element) -> Reading:
    notes = Notes()
    tasks, elements = read_tree(root, lambda element: _task(element, notes), notes)
    start = min((task.start for task in tasks.values() if task.start), default=None)
    calendar = _calendar(root, min(start or source.today, source.today), source.today, notes)
    notes.refuse_faults()
    # The file counts only days, so its day is the organisation's.
    time = working_time_of(replace(calendar, hours=source.calendar.hours), calendar.holidays)
    time.name, time.day_names = source.title, calendar.holiday_names
    for element, task in elements.items():
        if task.start:
            minutes = min(task.ways[0].span.whole_days, MAX_DAYS) * time.day_minutes
            task.finish = day_at(time.end_after(instant(task.start), minutes) - 1) if minutes else task.start
            task.finish_time = task.finish_time if minutes else 0
        for link in element.iterfind("depend"):
            with notes.faults_at(f"A link from {quoted(task.name)}"):
                after, lag = tasks.get(link.get("id", "").strip()), Span(fraction_in(link.get("difference")))
                add_link(task, after, notes, type=link_type(whole_in(link.get("type"), 2), _LINK_TYPES), lag=lag)
    ranks = {task: element.get("priority", _NORMAL) for element, task in elements.items() if not task.children}
    rank_priorities({task: _PRIORITIES.index(rank if rank in _PRIORITIES else _NORMAL) for task, rank in ranks.items()})
    day_hours = Decimal(time.day_minutes) / 60
    resources = _resources(root, tasks, day_hours, notes)
    notes.refuse_faults()
    for task in (task for task in tasks.values() if not task.parent):
        _total_cost(task, day_hours, notes)
    if root.find("previous/previous-tasks") is not None:
        notes.add("Baselines were left out.")
    name = root.get("name", "")
    outline = Outline("" if name == "Untitled Gantt Project" else name, list(tasks.values()), start, calendar=time)
    outline.project.notes = text_of(root, "description")
    return flatten(source, "ganttproject", [outline], resources, calendar, notes)


def _calendar(root: Element, first: date, today: date, notes: Notes) -> Calendar:
    calendar = Calendar()
    if (days_off := root.find("calendars//default-week")) is not None:
        calendar.week = [day for day in WEEKDAYS if not is_set(days_off.get(day))] or calendar.week
    if (weekends := root.find("calendars//only-show-weekends")) is not None and is_set(weekends.get("value")):
        calendar.week = list(WEEKDAYS)
    yearly: dict[date, tuple[str, str]] = {}  # each with its kind and name, like the next
    one_offs: dict[date, tuple[str, str]] = {}
    for element in root.iterfind("calendars//date"):
        year, month, day = (element.get(part, "") for part in ("year", "month", "date"))
        name, kind = tidy(element.text or ""), element.get("type", "HOLIDAY")
        with notes.faults_at("The calendar"):
            if year:
                one_offs |= dict.fromkeys(filter(None, [day_in(f"{year}-{month}-{day}")]), (kind, name))
            elif kind != "NEUTRAL" and (in_leap_year := day_in(f"2000-{month}-{day}")):
                notes.add(f"Yearly holidays were entered for the next {_YEARS_OF_RECURRING_HOLIDAYS} years.")
                for each in range(first.year, min(today.year + _YEARS_OF_RECURRING_HOLIDAYS, LAST_DATE.year) + 1):
                    with suppress(ValueError):  # 29 February
                        yearly[in_leap_year.replace(year=each)] = kind, name
    days = sorted((yearly | {day: one for day, one in one_offs.items() if one[0] != "NEUTRAL"}).items())
    calendar.holidays = [day for day, (kind, _) in days if kind == "HOLIDAY"]
    calendar.holiday_names = {day: name for day, (kind, name) in days if kind == "HOLIDAY" and name}
    worked = [day for day, (kind, _) in days if kind == "WORKING_DAY"]
    calendar.extra_days = [day for day in worked if WEEKDAYS[day.weekday()] not in calendar.week]
    return calendar


def _task(element: Element, notes: Notes) -> Task:
    key = element.get("id", "").strip()
    number = whole_in(key, -1)
    task = Task(
        key=key,
        name=element.get("name", ""),
        number=number if 0 <= number <= MAX_NUMBER else None,
        notes="\n\n".join(filter(None, [text_of(element, "notes"), tidy(unquote_plus(element.get("webLink", "")))])),
        start=day_in(element.get("start")),
        share_done=fraction_in(element.get("complete")) / 100,
    )
    days = fraction_in(element.get("duration"))
    if days < 0:
        raise BadCell("its duration is negative.")
    # Older versions give milestones one day.
    task.ways[0].span = Span(Fraction() if is_set(element.get("meeting")) else days)
    if is_set(element.get("thirdDate-constraint")):
        task.not_before = day_in(element.get("thirdDate"))
    if element.get("cost-calculated") == "false":
        task.ways[0].cost = decimal_in(element.get("cost-manual-value"))
    if element.find("customproperty") is not None:
        notes.add("Custom columns were left out.")
    return task


def _total_cost(task: Task, day_hours: Decimal, notes: Notes) -> Decimal:
    """A cost that was typed is the task's total, so its fixed cost is what its people and tasks leave of that."""
    way = task.ways[0]
    hours = {one: Decimal(float(load * way.span.days)) * day_hours for one, load in way.shares.items()}
    labour = sum((round(one.rates.get("rate", Decimal()) * own, 2) for one, own in hours.items()), Decimal())
    others = labour + sum(_total_cost(child, day_hours, notes) for child in task.children)
    if 0 < way.cost < others:
        notes.about("A cost below that of the task's people and subtasks was left out", task.name)
    way.cost = max(way.cost - others, Decimal())
    return way.cost + others


def _resources(root: Element, tasks: dict[str, Task], day_hours: Decimal, notes: Notes) -> list[Resource]:
    resources: dict[str | None, Resource] = {}
    roles = _ROLES | {role.get("id", ""): role.get("name", "") for role in root.iterfind("roles/role")}
    for element in root.iterfind("resources/resource"):
        resources[element.get("id")] = resource = Resource(element.get("name", ""))
        resource.set_email(element.get("contacts", ""), notes)
        for one in element.iterfind("rate"):  # which is for a day
            daily = rates_in(notes, resource.name, rate=one.get("value"))
            resource.rates = {key: rate / day_hours for key, rate in daily.items()}
        resource.group = roles.get(element.get("function", ""), "")
    read_allocations(root, tasks, resources, notes)
    for element in root.iterfind("vacations/vacation"):
        if away := resources.get(element.get("resourceid")):
            with notes.faults_at(f"Days off of {quoted(away.name)}"):
                first, end = day_in(element.get("start")), day_in(element.get("end"))
                if first and end:  # the end is the first day back
                    away.unit.absences.append(Absence(first_day=first, last_day=max(first, end - timedelta(1))))
    return list(resources.values())
