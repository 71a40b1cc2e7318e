"""Pairs each edit with its activity, and reads the activity's own fields."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from django.db.models import prefetch_related_objects

from projects.editing.edits import ACTIVITY_FIELDS, ActivityEdit, Row
from projects.editing.errors import RowErrors, changed_meanwhile
from projects.editing.values import assign
from projects.models import Activity, Project
from projects.portfolio.document import MAX_NUMBER

PARTS = ("modes__needs", "modes__spends", "modes__unit_shares", "links_in", "pinned_units", "spanned")
HARMLESS_TO_PINS = {"name", "group", "notes", "due", "priority"}


def read_rows(
    project: Project, edits: Sequence[ActivityEdit], stored: dict[int, Activity], deleted: list[Activity]
) -> list[Row]:
    unclaimed = dict(stored)
    positions = count(max((activity.position for activity in stored.values()), default=-1) + 1)
    rows = []
    for edit in edits:
        activity = unclaimed.pop(edit.get("id") or 0, None) or Activity(project=project, position=next(positions))
        row = Row(edit, activity, is_new=activity.pk is None, stored_name=activity.name)
        values: dict[str, Any] = {"name": ""} if row.is_new else {}
        values |= {name: value for name, value in edit.items() if name in ACTIVITY_FIELDS}
        row.changed += assign(row.activity, values, row.problems)
        lifted = {name for name in ("not_before", "pinned_day") if getattr(activity, name) is None}
        row.may_break_pins = bool(set(row.changed) - HARMLESS_TO_PINS - lifted)
        rows.append(row)
    _number(rows, stored, deleted)
    old = [row.activity for row in rows if not row.is_new]
    prefetch_related_objects(old, *PARTS, "progress__mode")
    return rows


def refuse_problems(rows: list[Row], stored: dict[int, Activity]) -> None:
    for row in rows:
        if row.is_new and row.edit.get("id") in stored:
            row.problems = {"id": ["This activity is in the edit twice."]}
        elif row.is_new and row.edit.get("id") is not None:
            row.problems = {"version": ["Someone else deleted this activity in the meantime."]}
        elif row.changed and not row.is_new and row.edit.get("version") not in (None, row.activity.version):
            row.refuse("version", changed_meanwhile(row.stored_name))
    raise_problems(rows)


def raise_problems(rows: list[Row]) -> None:
    if problems := {place: row.problems for place, row in enumerate(rows) if row.problems}:
        raise RowErrors(problems)


def _number(rows: list[Row], stored: dict[int, Activity], deleted: list[Activity]) -> None:
    taken = {activity.number: activity for activity in stored.values()}
    for row in rows:
        number = row.edit.get("number")
        if number is None or number == row.activity.number:
            continue
        if not row.is_new:
            row.refuse("number", "An activity keeps its number.")
        elif not 0 <= number <= MAX_NUMBER:
            row.refuse("number", f"Numbers go from 0 to {MAX_NUMBER:,}.")
        elif number in taken:
            row.refuse("number", f"“{taken[number]}” has the number {number} already.")
        else:
            row.activity.number = number
            taken[number] = row.activity
    highest = max([*taken, *(activity.number for activity in deleted)], default=0)
    free = (number for number in count(highest + 1 if highest + len(rows) <= MAX_NUMBER else 1) if number not in taken)
    for row in rows:
        if row.activity.number is None:
            row.activity.number = next(free)
