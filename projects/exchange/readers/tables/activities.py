"""Reads each activity's own cells."""

import re

from optimizer.calendar import Calendar
from projects.exchange.cells import BadCell
from projects.exchange.readers.constraints import CONSTRAINTS, constrain
from projects.exchange.readers.outline.tasks import Task
from projects.exchange.readers.tables.contradictions import reconcile_durations
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.lengths import LengthReader
from projects.exchange.readers.tables.needs import NeedReader
from projects.exchange.readers.tables.parents import settle_parents
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.states import StateReader
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.values import Values, parse_yes
from projects.exchange.words import plain
from projects.portfolio.wording import quoted


def read_activities(
    table: Table, entries: list[Entry], values: Values, resources: Resources, calendar: Calendar
) -> list[Task]:
    """Returns those that got the default length."""
    lengths, needs = LengthReader(table, values, calendar), NeedReader(table, values, resources)
    states = StateReader(table, values, lengths)
    for entry in entries:
        task, row = entry.task, entry.rows[0]
        task.notes = "\n\n".join(filter(None, [entry.text("description"), entry.text("notes")]))
        task.notes = re.sub(r"\r\n?", "\n", task.notes)
        timeline = values.read(table, row, "timeline", values.period) or (None, None)
        task.start = values.day(table, row, "start") or timeline[0]
        task.finish = values.day(table, row, "finish") or timeline[1]
        task.not_before, task.deadline = values.day(table, row, "not_before"), values.day(table, row, "deadline")
        if kind := values.read(table, row, "constraint", _parse_constraint):
            constrain(task, kind, values.day(table, row, "constraint_date"), values.notes)
        task.may_split = bool(values.read(table, row, "may_split", parse_yes))
        task.one_crew = values.read(table, row, "one_crew", parse_yes)
        task.in_one_go = values.read(table, row, "in_one_go", parse_yes)
        task.ways = [lengths.read(entry, row) for row in entry.rows]
        for way, row in zip(task.ways, entry.rows, strict=True):
            needs.read(entry, row, way)
        states.read(entry)
    reconcile_durations(entries, calendar, values)
    return settle_parents(entries, lengths.defaulted, values)


def _parse_constraint(text: str) -> int:
    if plain(text[:100]) not in CONSTRAINTS:
        raise BadCell(f"{quoted(text)} is not a type of constraint, such as “Start no earlier than”.")
    return CONSTRAINTS[plain(text[:100])]
