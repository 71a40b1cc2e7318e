"""Saves what was typed in the grid. A row with an error holds back only itself and the rows that follow from it."""

from typing import Annotated

from django.core.exceptions import ValidationError
from msgspec import Meta, Struct

from projects import editing
from projects.editing import ActivityEdit, RowErrors
from projects.exchange.limits import MAX_ACTIVITIES
from projects.models import Project, User
from projects.storage.history import locked
from projects.views.portfolio.grid.notation import Reader
from projects.views.portfolio.grid.placing import Moves, Order
from projects.views.portfolio.grid.rows import Row, rows_of
from projects.views.portfolio.grid.typed import Key, Refusal, TypedRow, read_row
from projects.views.portfolio.grid.undoing import Recording, Step

ATTEMPTS = 8  # each finds at most one cycle


class Changes(Struct):
    rows: Annotated[list[TypedRow], Meta(max_length=MAX_ACTIVITIES)] = []
    moves: Moves = []
    delete: Annotated[dict[Key, Key], Meta(max_length=MAX_ACTIVITIES)] = {}


class Answer(Struct):
    refusals: dict[int, Refusal] = {}  # by place in the changes
    saved: dict[int, int] = {}  # ids, by place in the changes
    notes: list[str] = []
    failure: str = ""
    undo: Step | None = None


def save_changes(user: User, project: Project, changes: Changes) -> Answer:
    with locked():  # so that numbers stay as they were read
        return _save_changes(user, project, changes)


def _save_changes(user: User, project: Project, changes: Changes) -> Answer:
    reader, answer, edits = Reader(project, {row.number for row in changes.rows if not row.id}), Answer(), {}
    stored = {row.id: row for row in rows_of(project, [row.id for row in changes.rows if row.id])}
    for place, row in enumerate(changes.rows):
        edits[place], refusal = read_row(reader, row, stored.get(row.id or 0))
        if refusal.cells:
            answer.refusals[place] = refusal
    answer.notes = list(dict.fromkeys(reader.notes))
    failure = "Not saved yet. Correct the other rows first."
    for _ in range(ATTEMPTS):
        _hold_followers(project, edits, answer.refusals)
        sound = [place for place in edits if place not in answer.refusals]
        try:
            ids, answer.undo = _save(user, project, [edits[place] for place in sound], changes)
        except RowErrors as error:
            for index, problems in error.rows.items():
                answer.refusals[sound[index]] = Refusal.of(problems)
        except ValidationError as error:
            failure = " ".join(error.messages)
            # A pin that cannot hold is refused by name. The rows that it does not name may be sound.
            named = [place for place in sound if f"“{_name(changes.rows[place], stored)}”" in failure]
            if len(named) in (0, len(sound)):
                break
            answer.refusals |= {place: Refusal({"row": failure}) for place in named}
        else:
            answer.saved = dict(zip(sound, ids, strict=True))
            return answer
    answer.refusals |= {place: Refusal({"row": failure}) for place in edits if place not in answer.refusals}
    if changes.delete or not edits:
        answer.failure = failure
    elif changes.moves:
        _, answer.undo = _save(user, project, [], changes)
    return answer


def _save(user: User, project: Project, edits: list[ActivityEdit], changes: Changes) -> tuple[list[int], Step | None]:
    recording = Recording(project, [edit["id"] for edit in edits if edit["id"]], changes.delete)
    order = Order(project)
    numbers = order.apply(changes.moves, [edit["number"] for edit in edits if edit["number"] is not None])
    saved = [row.pk for row in editing.save_activities(user, project, edits, delete=changes.delete, order=numbers)]
    return saved, recording.reversal(saved, order.moves_back)


def _name(row: TypedRow, stored: dict[int, Row]) -> str:
    return row.name.strip() if row.name else stored[row.id].name if row.id in stored else ""


def _hold_followers(project: Project, edits: dict[int, ActivityEdit], refusals: dict[int, Refusal]) -> None:
    """A link to a new row that was refused would dangle, or reach a row of that number that someone else added."""
    followers: dict[int | None, list[int]] = {}
    for place, edit in edits.items():
        for link in edit.get("after", []):
            if link.get("project") == project.pk:
                followers.setdefault(link["number"], []).append(place)
    held = list(refusals)
    for place in held:
        number = edits[place]["number"]
        for follower in followers.get(number, []) if edits[place]["id"] is None else []:
            if follower not in refusals:
                refusals[follower] = Refusal({"after": f"Will be saved together with row {number}."}, waits=True)
                held.append(follower)
