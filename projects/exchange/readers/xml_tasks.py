"""What the XML formats share: links, and the nested tasks and allocations of GanttProject and GNOME Planner."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any
from xml.etree.ElementTree import Element

from projects.exchange.cells import BadCell, Span
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Resource, Task, TaskLink
from projects.exchange.readers.xml import fraction_in
from projects.portfolio.document import LinkType
from projects.portfolio.wording import quoted


def read_tree(
    root: Element, read: Callable[[Element], Task], notes: Notes
) -> tuple[dict[str, Task], dict[Element, Task]]:
    """The tasks by their keys, and by their elements."""
    tasks: dict[str, Task] = {}
    elements: dict[Element, Task] = {}
    for element in root.iterfind("tasks//task"):
        with notes.faults_at(f"Task {quoted(element.get('name', ''))}"):
            task = read(element)
            if task.key in tasks:
                raise BadCell(f"its id, {quoted(task.key)}, is also that of {quoted(tasks[task.key].name)}.")
            tasks[task.key] = elements[element] = task
    for element, task in elements.items():
        for child in filter(elements.__contains__, element.iterfind("task")):
            task.adopt(elements[child])
    return tasks, elements


def link_type(code: object, types: Mapping[Any, LinkType]) -> LinkType:
    if code not in types:
        raise BadCell(f"its type is {code}, but must be one of {', '.join(map(str, types))}.")
    return types[code]


def add_link(
    before: Task | None, after: Task | None, notes: Notes, type: LinkType, lag: Span, percent: Fraction | None = None
) -> None:
    if before and after and before is not after:
        after.links.append(TaskLink(before, type, lag, percent))
    elif known := after or before:
        notes.about("Links with a task that is not in the file, or of a task with itself, were left out", known.name)


def read_allocations(
    root: Element, tasks: dict[str, Task], resources: dict[str | None, Resource], notes: Notes
) -> None:
    for element in root.iterfind("allocations/allocation"):
        task, assigned = tasks.get(element.get("task-id", "")), resources.get(element.get("resource-id"))
        if task and assigned:
            with notes.faults_at(f"An assignment of {quoted(task.name)}"):
                task.ways[0].need(assigned, fraction_in(element.get("load") or element.get("units"), 100) / 100)
        else:
            notes.add("Assignments to a missing task or resource were left out.")
