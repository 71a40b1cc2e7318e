"""Gathers the tables of activities into projects."""

import re
from itertools import pairwise

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Outline, Task, TaskLink
from projects.exchange.readers.tables.activities import read_activities
from projects.exchange.readers.tables.entries import Entry, key_of, read_entries, reference_in
from projects.exchange.readers.tables.loops import break_loops
from projects.exchange.readers.tables.nesting import nest_entries
from projects.exchange.readers.tables.priorities import read_priorities
from projects.exchange.readers.tables.projects import Projects
from projects.exchange.readers.tables.references import References
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.states import read_statuses
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.trackers import ASANA
from projects.exchange.readers.tables.values import Values
from projects.exchange.source import Source, tidy
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import MAX_NAME

_OF_SECTIONS = {"name", "project", "id", "changed"}


def read_projects(
    source: Source, kinds: dict[str, list[Table]], resources: Resources, values: Values
) -> tuple[list[Outline], list[Task]]:
    """The projects, and the tasks that got the default length."""
    projects = Projects(values)
    for table in kinds.get("projects", []):
        projects.read(table)
    tables = [table for table in kinds.get("activities", []) if table.rows]
    only = next(iter(projects.by_name.values())).name if len(projects.by_name) == 1 else source.title
    calendar = build_calendar(source.calendar, source.today)
    several = len({table.sheet.name for table in tables}) > 1  # then each sheet is a project
    entries: list[Entry] = []
    defaulted: list[Task] = []
    for table in tables:
        found = read_entries(table, table.sheet.name if several else only, projects, values)
        for own in _by_project(found).values():
            nest_entries(table, own, values)
        _leave_out(table, found, values)
        entries += [entry for entry in found if entry.is_left_out]
        found = _without_headings([entry for entry in found if not entry.is_left_out], values.notes)
        defaulted += read_activities(table, found, values, resources, calendar)
        for outline, own in _by_project(found).items():
            _fill(outline, table, own, projects, values)
        entries += found
    references = References(entries, values)
    references.link(kinds.get("links", []))
    for outline, own in _by_project(entries).items():
        # In a tracker, one item's start does not hold back those that have none.
        if outline.start and own[0].table.tracker and any(_is_undated(task) for task in outline.tasks):
            outline.start = min(outline.start, source.today)
    break_loops([entry.task for entry in entries if entry.table.tracker and not entry.is_left_out], values.notes)
    for table in kinds.get("assignments", []):
        if any("needs" in each.columns for each in tables):
            values.notes.add("The table of assignments was not read, since the activities have a column of needs.")
        else:
            references.read_assignments(table, resources)
    emptied = {entry.outline for entry in entries if not entry.outline.tasks}
    return [outline for outline in projects.by_name.values() if outline not in emptied], defaulted


def _by_project(entries: list[Entry]) -> dict[Outline, list[Entry]]:
    by_project: dict[Outline, list[Entry]] = {}
    for entry in entries:
        by_project.setdefault(entry.outline, []).append(entry)
    return by_project


def _is_undated(task: Task) -> bool:
    return not (task.start or task.links or task.children or task.actual_finish)


def _fill(outline: Outline, table: Table, entries: list[Entry], projects: Projects, values: Values) -> None:
    outline.tasks += [task for entry in entries for task in (entry.task, entry.own_part) if task]
    outline.start = min((task.start for task in outline.tasks if task.start), default=None)
    outline.is_open_ended = bool(table.tracker)
    of_activities = projects.read_facts(outline, table, [row for entry in entries for row in entry.rows])
    for entry in entries:
        if "due" in of_activities:
            entry.task.deadline = entry.task.deadline or values.day(table, entry.rows[0], "due")
        for task in (task for task in (entry.task, entry.own_part) if table.tracker and task and task.parent):
            summaries = task.summaries()  # it goes under its parent's section, and then its parents
            names = filter(None, [summaries[0].group, *(each.name for each in summaries)])
            task.group = tidy(" / ".join(name[: 2 * MAX_NAME] for name in names))
    if "activity_priority" in table.columns:
        read_priorities(entries, "activity_priority", values.notes)
    elif "priority" in of_activities:
        read_priorities(entries, "priority", values.notes)
    if table.is_routing and not table.columns.keys() & {"predecessors", "successors"}:
        _chain([entry for entry in entries if not entry.task.children], values.notes)


def _chain(operations: list[Entry], notes: Notes) -> None:
    if all(entry.task.number is not None for entry in operations):
        operations.sort(key=lambda entry: entry.task.number or 0)
    for before, after in pairwise(operations):
        after.task.links.append(TaskLink(before.task))
        notes.add("With no column of predecessors, each operation follows the one before it in its job.")


def _leave_out(table: Table, entries: list[Entry], values: Values) -> None:
    """With a row go its items, and a parent that has none left is an activity again only in a tracker."""
    for entry in entries:
        entry.task.summaries()  # refuses an outline that is too deep, before anything recurses into it
    reasons = read_statuses(table, entries, values)
    for entry in entries:
        task = entry.task
        is_emptied = task.children and not table.tracker and all(leaf in reasons for leaf in task.leaves())
        why = next(filter(None, map(reasons.get, [task, *task.summaries()])), "empty" if is_emptied else "")
        if why:
            entry.is_left_out = True
        if why not in ("", "damaged"):
            values.notes.about("Rows that are no longer to be done were left out", task.name, why)
    gone = {entry.task for entry in entries if entry.is_left_out}
    for entry in entries if gone else []:
        entry.task.children = [child for child in entry.task.children if child not in gone]


def _without_headings(entries: list[Entry], notes: Notes) -> list[Entry]:
    """Among rows that have lengths, one with only a name, and no outline under it, heads the rows that follow.

    Unless a link names it: then it is an activity whose length is missing.
    """
    kept, heading = [], ""
    pieces = (piece for entry in entries for piece in re.split("[,;]", entry.text("predecessors")))
    linked = {key_of(reference_in(piece)) for piece in pieces}
    for entry in entries:
        said = {field for field in entry.table.columns if entry.text(field)}
        has_lengths = entry.table.header.is_complete and not entry.table.tracker
        # Asana's sections were once tasks whose names end in a colon.
        is_section = entry.table.tracker is ASANA and entry.task.name.endswith(":") and said <= _OF_SECTIONS
        is_bare = has_lengths and said <= {"name", "project"} and linked.isdisjoint(entry.references)
        if (is_bare or is_section) and not entry.task.children and not entry.task.parent:
            heading = entry.task.name.removesuffix(":") if is_section else entry.task.name
            notes.about("Rows with only a name are no activities, but head the group of those below", heading)
        else:
            entry.task.group = entry.task.group or ("" if entry.task.parent else heading)
            kept.append(entry)
    return kept
