"""The tasks and links of MS Project XML."""

import re
from datetime import date
from decimal import Decimal
from fractions import Fraction
from xml.etree.ElementTree import Element

from projects.exchange.cells import BadCell
from projects.exchange.notes import Notes
from projects.exchange.readers.constraints import START_FROM, constrain, pin
from projects.exchange.readers.mspdi.calendars import Calendars
from projects.exchange.readers.outline.tasks import Outline, Task, Way, nest, rank_priorities, span_of
from projects.exchange.readers.working_time import WorkingTime, instant
from projects.exchange.readers.xml import day_in, decimal_in, fraction_in, is_set, text_of, time_in, whole_in
from projects.exchange.readers.xml_tasks import add_link, link_type
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.document import MAX_NUMBER, LinkType
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.wording import quoted

LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
USUAL_PRIORITY = 500
_DO_NOT_LEVEL = 1000
_ELAPSED = (4, 6, 8, 10, 12)
_PER_CENT, _ELAPSED_PER_CENT = 19, 20
_ESTIMATED = 32
_NUMBER = r"([\d.,]+)"
_DURATION = re.compile(rf"P(?:0Y)?(?:0M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?")


def minutes_in(text: str | None) -> Fraction:
    if not text or not text.strip():
        return Fraction()
    found = _DURATION.fullmatch(text.strip())
    if not found:
        raise BadCell(f"{quoted(text)} is not a duration such as PT8H0M0S.")
    parts = (fraction_in(part.replace(",", ".")) if part and part != "0" else 0 for part in found.groups())
    days, hours, minutes, seconds = parts
    return (days * 24 + hours) * 60 + minutes + Fraction(seconds, 60)


def amount_in(text: str | None) -> Fraction:
    """Minutes of work, or of what remains, which tools let fall below zero after an overrun."""
    minutes = minutes_in((text or "").replace("-", ""))
    return Fraction() if "-" in (text or "") else minutes


def read_tasks(root: Element, outline: Outline, calendars: Calendars, today: date, notes: Notes) -> dict[str, Task]:
    """Fills the outline, and returns its tasks by UID."""
    elements = [element for element in root.iterfind("Tasks/Task") if not is_set(element.findtext("IsNull"))]
    # Some tools mark every task inactive.
    some_active = any(is_set(element.findtext("Active")) for element in elements)
    tasks: dict[str, Task] = {}
    rows: list[tuple[int, Task, Element]] = []
    priorities, whole_cost = {}, Decimal()
    followed = {(uid.text or "").strip() for uid in root.iterfind("Tasks/Task/PredecessorLink/PredecessorUID")}
    for element in elements:
        uid, name = text_of(element, "UID"), text_of(element, "Name")
        with notes.faults_at(f"Task {quoted(name or uid)}"):
            level = whole_in(element.findtext("OutlineLevel"), text_of(element, "OutlineNumber").count("."))
            if uid == "0" and (level == 0 or is_set(element.findtext("Summary"))):
                outline.project.notes = text_of(element, "Notes")
                outline.project.due = day_in(element.findtext("Deadline"))
                whole_cost = decimal_in(element.findtext("FixedCost")) / 100
                continue
            if uid not in followed and _is_empty(element):
                notes.add("Rows with no name, length or links were left out.")
                continue
            if uid in tasks:
                raise BadCell(f"its UID, {quoted(uid)}, is also that of {quoted(tasks[uid].name)}.")
            task = _task(element, calendars, notes)
            if is_set(element.findtext("ExternalTask")):
                notes.about("Tasks of other files became milestones on their finish date", name)
                task.not_before, task.is_idle = task.finish, True
            elif some_active and text_of(element, "Active").lower() in ("0", "false"):
                notes.about("Inactive tasks became milestones, which take no time and need nobody", name)
                task.not_before = task.finish_not_before = task.start_by = task.deadline = None
                task.is_idle = True
            if task.is_idle:
                task.ways = [Way()]
            priorities[task] = whole_in(element.findtext("Priority"), USUAL_PRIORITY)
            tasks[uid or f"row {len(rows)}"] = task
            rows.append((level, task, element))
    if len({task.number for task in tasks.values()} - {None}) == len(rows):
        rows.sort(key=lambda row: row[1].number or 0)
    outline.tasks = [task for _, task, _ in rows]
    nest(outline.tasks, [level for level, _, _ in rows])
    for _, task, element in rows:
        if task.parent and priorities[task] == USUAL_PRIORITY:
            priorities[task] = priorities[task.parent]
        if priorities[task] == _DO_NOT_LEVEL and not (task.children or task.is_pinned):
            pin(task, task.start)
        if task.children:
            task.ways[0].work = None  # the total of its tasks
        elif is_set(element.findtext("IsSubproject")):
            notes.about("Inserted projects are other files, so each became one activity", task.name)
    for task in outline.tasks[:1] if whole_cost else ():
        task.ways[0].cost += whole_cost
        notes.about("The fixed cost of the project as a whole was put on its first task", task.name)
    _read_splitting([(task, element) for _, task, element in rows if not task.children], today, notes)
    rank_priorities({task: priority for task, priority in priorities.items() if not task.children})
    return tasks


def _is_empty(element: Element) -> bool:
    """Tools leave dates, and the mark of a milestone, on a row that was cleared."""
    length = "Duration" if text_of(element, "Duration") else "Start"
    tags = [length, "Work", "Summary", "PredecessorLink/PredecessorUID"]
    return not text_of(element, "Name") and not any(re.search("[1-9]|true", text_of(element, tag)) for tag in tags)


def _read_splitting(leaves: list[tuple[Task, Element]], today: date, notes: Notes) -> None:
    flags = {task: is_set(element.findtext("LevelingCanSplit")) for task, element in leaves if task.ways[0].span.days}
    if 2 * sum(flags.values()) > len(flags):
        notes.add("The file lets levelling split most tasks, as MS Project does unless told. Here they stay whole.")
    else:
        for task, flag in flags.items():
            task.may_split = flag
    for task, element in leaves:
        is_begun = (task.actual_start or task.share_done) and task.share_done < 1 and not task.actual_finish
        resume = text_of(element, "Resume")[:10]
        if is_begun and re.fullmatch(r"[\d-]+", resume) and resume > str(today):
            notes.about("Started work that the file resumes later goes on from today", task.name, resume)


def read_links(root: Element, tasks: dict[str, Task], calendar: WorkingTime, notes: Notes) -> None:
    for element in root.iterfind("Tasks/Task"):
        for link in element.iterfind("PredecessorLink"):
            with notes.faults_at(f"A link to {quoted(text_of(element, 'Name'))}"):
                ends = tasks.get(text_of(link, "PredecessorUID")), tasks.get(text_of(element, "UID"))
                kind = link_type(whole_in(link.findtext("Type"), 1), dict(enumerate(LINK_TYPES)))
                lag, format = fraction_in(link.findtext("LinkLag")), _format(link, "LagFormat")
                percent = lag if format in (_PER_CENT, _ELAPSED_PER_CENT) else None
                span = span_of(Fraction() if percent else lag / 10, calendar, format in (*_ELAPSED, _ELAPSED_PER_CENT))
                add_link(*ends, notes, type=kind, lag=span, percent=percent)


def _format(element: Element, tag: str) -> int:
    return whole_in(element.findtext(tag), 7) % _ESTIMATED


def _task(element: Element, calendars: Calendars, notes: Notes) -> Task:
    number = whole_in(element.findtext("ID"), -1)
    start, finish = (text_of(element, tag) or text_of(element, f"Manual{tag}") for tag in ("Start", "Finish"))
    task = Task(
        key=text_of(element, "UID"),
        name=text_of(element, "Name"),
        number=number if 0 <= number <= MAX_NUMBER else None,
        notes=text_of(element, "Notes"),
        deadline=day_in(element.findtext("Deadline")),
        start=day_in(start),
        finish=day_in(finish),
        start_time=time_in(start) or 0,
        share_done=fraction_in(element.findtext("PercentComplete")) / 100,
        actual_start=day_in(element.findtext("ActualStart")),
        actual_finish=day_in(element.findtext("ActualFinish")),
        is_levelled=decimal_in(element.findtext("LevelingDelay")) > 0 and not is_set(element.findtext("Manual")),
    )
    if (time := time_in(finish)) is not None:
        task.finish_time = time + (time == DAY_MINUTES - 1)
    task.calendar = calendars.get(text_of(element, "CalendarUID"))
    task.ignores_resource_calendars = bool(task.calendar) and is_set(element.findtext("IgnoreResourceCalendar"))
    _read_length(task, element, task.calendar or calendars.project, notes)
    task.ways[0].cost = decimal_in(element.findtext("FixedCost")) / 100
    for one in element.iterfind("Baseline"):
        if (first := day_in(one.findtext("Start"))) and (last := day_in(one.findtext("Finish"))):
            hours, cost = float(amount_in(one.findtext("Work")) / 60), round(decimal_in(one.findtext("Cost")) / 100, 2)
            baseline = BaselineActivity(first, max(first, last), hours, cost or None)
            task.baselines[whole_in(one.findtext("Number"))] = baseline
    kind, day = whole_in(element.findtext("ConstraintType")), day_in(element.findtext("ConstraintDate"))
    # A manual task's constraint only repeats its start, which the user may want to free.
    if not (is_set(element.findtext("Manual")) and kind == START_FROM and day == task.start):
        constrain(task, kind, day, notes)
    if task.is_levelled:
        notes.about("Delays from levelling were left out, since the optimiser levels anew", task.name)
    return task


def _read_length(task: Task, element: Element, calendar: WorkingTime, notes: Notes) -> None:
    way, format = task.ways[0], _format(element, "DurationFormat")
    elapsed, work = format in _ELAPSED, amount_in(element.findtext("Work")) / 60
    if duration := text_of(element, "Duration") or text_of(element, "ManualDuration"):
        way.span = span_of(minutes_in(duration), calendar, elapsed)
        if format in (_PER_CENT, _ELAPSED_PER_CENT):
            notes.about("A duration in per cent is no length of time; check these", task.name)
    elif not is_set(element.findtext("Milestone")) and not is_set(element.findtext("Summary")):
        minutes = round(work * 60)
        if task.start and task.finish:
            end = instant(task.finish, task.finish_time or DAY_MINUTES)
            minutes = max(calendar.between(instant(task.start, task.start_time), end), 0)
        way.span = span_of(Fraction(minutes or calendar.day_minutes), calendar)
        notes.about("Tasks without a duration got one from their dates or work, or else one day", task.name)
    way.work = work if work and way.span.days else None
    if remaining := amount_in(element.findtext("RemainingDuration")):
        task.remaining = span_of(remaining, calendar, elapsed)
