"""Asana's JSON, as the table that its CSV would be."""

from collections.abc import Iterator

from msgspec import Struct

from projects.exchange import limits
from projects.exchange.document import parse_json
from projects.exchange.readers.tables.sheet import Sheet

_HEADERS = "Task ID,Name,Section/Column,Assignee,Assignee Email,Start Date,Due Date,Completed At,Done,Last Modified,"
_HEADERS += "Notes,Projects,Parent task,Blocked By,Blocking,Type,Actual time (min)"


class _Named(Struct):
    gid: str = ""
    name: str = ""
    email: str | None = None


class _Membership(Struct):
    section: _Named | None = None


class _Field(Struct):
    name: str = ""
    display_value: str | None = None
    number_value: float | None = None
    format: str | None = None

    @property
    def text(self) -> str:
        is_minutes = self.format == "duration" and self.number_value is not None
        return f"{self.number_value:.0f} min" if is_minutes else self.display_value or ""


class _Task(Struct):
    gid: str
    name: str = ""
    notes: str | None = None
    assignee: _Named | None = None
    start_on: str | None = None
    due_on: str | None = None
    completed: bool = False
    completed_at: str | None = None
    modified_at: str | None = None
    resource_subtype: str | None = None
    actual_time_minutes: float | None = None
    parent: _Named | None = None
    projects: list[_Named] = []
    memberships: list[_Membership] = []
    dependencies: list[_Named] = []
    dependents: list[_Named] = []
    custom_fields: list[_Field] = []
    subtasks: list["_Task"] = []


class _Export(Struct):
    data: list[_Task]


def asana_sheet(text: str) -> Sheet:
    tasks = list(_with_parents(parse_json(text, _Export, "Asana export").data, "", 1))
    fields = list(dict.fromkeys(field.name for task, _ in tasks for field in task.custom_fields))
    limits.check_count(len(tasks), limits.MAX_ROWS, "tasks")
    limits.check_count(len(tasks) * len(fields), limits.MAX_CELLS, "cells")
    rows = [[*_HEADERS.split(","), *fields]]
    for task, parent in tasks:
        who, values = task.assignee or _Named(), {field.name: field.text for field in task.custom_fields}
        section = next((each.section.name for each in task.memberships if each.section), "")
        cells = [
            *(task.gid, task.name, section, who.name, who.email, task.start_on, task.due_on, task.completed_at),
            *(task.completed, task.modified_at, task.notes, ",".join(each.name for each in task.projects), parent),
            *(";".join(each.gid for each in linked) for linked in (task.dependencies, task.dependents)),
            *(task.resource_subtype, round(task.actual_time_minutes or 0), *map(values.get, fields)),
        ]
        rows.append([str(cell or "").replace("\0", "") for cell in cells])
    return Sheet("", rows)


def _with_parents(tasks: list[_Task], parent: str, depth: int) -> Iterator[tuple[_Task, str]]:
    limits.check_count(depth, limits.MAX_DEPTH, "outline levels")
    for task in tasks:
        yield task, parent or (task.parent.gid if task.parent else "")
        yield from _with_parents(task.subtasks, task.gid, depth + 1)
