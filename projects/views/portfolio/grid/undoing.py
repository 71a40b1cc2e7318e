"""Undo and redo. Each save answers with the step that reverses it, and so does each step. The page keeps them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated

from django.core.exceptions import ValidationError
from msgspec import Meta, Struct

from projects import editing
from projects.editing import ActivityEdit, RowErrors
from projects.editing.edits import ACTIVITY_FIELDS, LINK_FIELDS
from projects.exchange.cells import BadCell
from projects.exchange.limits import MAX_ACTIVITIES
from projects.models import Activity, Deletion, Precedence, Progress, Project, User
from projects.storage.history import locked
from projects.storage.tokens import digest
from projects.views.portfolio.grid.notation import Reader
from projects.views.portfolio.grid.placing import Move, Moves, Order
from projects.views.portfolio.grid.rows import MODE_CELLS, OWN_CELLS, Row, rows_of
from projects.views.portfolio.grid.typed import Key, TypedMode, TypedRow, read_row

CELLS = (*OWN_CELLS, "modes")
DETAILS = (*(name for name in ACTIVITY_FIELDS if name not in OWN_CELLS), "pinned_mode__name", "pinned_units")


class Change(Struct):
    id: Key
    expected: TypedRow  # what its cells must still say, lest someone else's edit be lost
    wanted: TypedRow | None  # None deletes it
    attached: list[str] = []  # all that may be deleted with it


class Step(Struct):
    changes: Annotated[list[Change], Meta(max_length=MAX_ACTIVITIES)] = []
    deletion: Key | None = None  # to restore
    moves: Moves = []
    neighbours: dict[Key, tuple[Key | None, Key | None]] = {}  # of each moved row; it must still have one of them


class Recording:
    """Made under the lock just before an edit, to tell afterwards how to reverse it."""

    def __init__(self, project: Project, ids: Collection[int], deleted: Collection[int]) -> None:
        self._project = project
        self.before = {row.id: row for row in rows_of(project, ids)}
        self._places = Order(project).places_of(deleted) if deleted else []

    def reversal(self, saved: Collection[int], moves_back: Sequence[Move]) -> Step | None:
        step = Step([change for row in rows_of(self._project, saved) if (change := self._change(row))])
        added = {change.id: change for change in step.changes if not change.wanted}
        for pk, attached in _attached(added).items():
            added[pk].attached = list(attached)
        step.moves = [move for move in moves_back if not added.keys() & move.ids]
        if step.moves:
            order = Order(self._project)
            step.neighbours = {pk: order.neighbours(pk) for move in step.moves for pk in move.ids if pk in order}
        if self._places:
            step.deletion = Deletion.objects.values_list("pk", flat=True)[0]
            step.moves += self._places
        return step if step != Step() else None

    def _change(self, now: Row) -> Change | None:
        if not (was := self.before.get(now.id)):
            return Change(now.id, _typed(now, CELLS), None)
        cells = [name for name in CELLS if _said(was, name) != _said(now, name)]
        return Change(now.id, _typed(now, cells), _typed(was, cells)) if cells else None


def take_step(user: User, project: Project, step: Step) -> tuple[Step | None, list[str]]:
    """All or nothing. Returns the step that reverses it, and notes."""
    with locked():
        deleted = dict.fromkeys(change.id for change in step.changes if not change.wanted)
        recording = Recording(project, [change.id for change in step.changes], deleted)
        _check(project, step, recording.before)
        restored, notes = _restore(user, project, step.deletion) if step.deletion else ([], [])
        stored, reader = {row.id: row for row in rows_of(project, recording.before)}, Reader(project)
        edits = [_edit(reader, change.wanted, stored[change.id]) for change in step.changes if change.wanted]
        order = Order(project)
        try:
            saved = editing.save_activities(user, project, edits, delete=deleted, order=order.apply(step.moves))
        except RowErrors as error:
            texts = [text for problems in error.rows.values() for texts in problems.values() for text in texts]
            raise ValidationError(texts[0]) from None
        return recording.reversal([*restored, *(activity.pk for activity in saved)], order.moves_back), notes


def _typed(row: Row, cells: Sequence[str]) -> TypedRow:
    typed = TypedRow(row.number, **{name: getattr(row, name) for name in cells if name != "modes"})
    if "after" in cells:
        typed.links = dict(row.links)
    if "modes" in cells:
        typed.modes = [TypedMode(mode.id, *(getattr(mode, name) for name in MODE_CELLS)) for mode in row.modes]
    return typed


def _said(row: Row | TypedRow, cell: str) -> object:
    """Without what an undo does not bring back: the order of links, and the id of a mode that was removed."""
    if (value := getattr(row, cell)) is None or cell not in ("modes", "after"):
        return value
    if cell == "after":
        return sorted(value.split(", "))
    return [[getattr(mode, name) for name in MODE_CELLS] for mode in value]


def _attached(ids: Collection[int]) -> dict[int, dict[str, str]]:
    """What deleting each row would take besides its cells: words for each thing, by a digest of it."""
    found: dict[int, dict[str, str]] = defaultdict(dict)
    for pk, *link, name in Precedence.objects.filter(predecessor__in=ids).values_list(
        "predecessor", "successor", *LINK_FIELDS, "successor__name"
    ):
        found[pk][digest(repr(link))] = f"“{name}” has been linked to it"
    for report in Progress.objects.filter(activity__in=ids).values():
        found[report["activity_id"]][digest(repr(report))] = "progress has been reported on it"
    for pk, *details in Activity.objects.filter(pk__in=ids).values_list("pk", *DETAILS):
        found[pk][digest(repr(details))] = "its details have been changed"
    return found


def _check(project: Project, step: Step, stored: Mapping[int, Row]) -> None:
    reader, attached = Reader(project), _attached([change.id for change in step.changes if not change.wanted])
    for change in step.changes:
        if not (now := stored.get(change.id)):
            raise ValidationError(f"Row {change.expected.number} has been deleted since.")
        if not _still_says(reader, now, change.expected):
            raise ValidationError(f"“{now.name}” has been changed since.")
        if news := [words for key, words in attached[change.id].items() if key not in change.attached]:
            raise ValidationError(f"It would delete “{now.name}”, and {news[0]} since.")
    order = Order(project)
    for pk, (above, below) in step.neighbours.items():
        if pk in order and (beside := order.neighbours(pk))[0] != above and beside[1] != below:
            raise ValidationError(f"“{project.activities.get(pk=pk)}” is no longer where you put it.")


def _still_says(reader: Reader, now: Row, expected: TypedRow) -> bool:
    """Links are compared by what they lead to, since numbers may have changed."""
    if any(_said(expected, name) not in (None, _said(now, name)) for name in CELLS if name != "after"):
        return False
    if expected.after is None:
        return True
    try:
        was, current = reader.after(expected.after, expected.links), reader.after(now.after, now.links)
    except BadCell:
        return False
    return sorted(map(repr, was)) == sorted(map(repr, current))


def _restore(user: User, project: Project, pk: int) -> tuple[list[int], list[str]]:
    if not (deletion := editing.restorable().filter(pk=pk, kind=Deletion.Kind.ACTIVITIES).first()):
        raise ValidationError("The rows have been restored already, or are no longer kept.")
    rows, notes = editing.restore(user, deletion)
    if rows[0].project_id != project.pk:
        raise ValidationError("The rows belong to another project.")
    return [row.pk for row in rows], notes


def _edit(reader: Reader, wanted: TypedRow, stored: Row) -> ActivityEdit:
    wanted.id, wanted.version = stored.id, None
    by_name = {mode.name: mode.id for mode in stored.modes}
    for mode in wanted.modes or ():
        if mode.id not in by_name.values():
            mode.id = by_name.get(mode.name or "")
    edit, refusal = read_row(reader, wanted, stored)
    if refusal.cells:
        raise ValidationError(list(refusal.cells.values()))
    return edit
