"""Reads a typed row into an edit."""

from collections.abc import Callable
from typing import Annotated, Any, cast

from msgspec import Meta, Struct

from projects.editing import ActivityEdit, ModeEdit
from projects.editing.errors import Problems
from projects.exchange.cells import BadCell
from projects.views.portfolio.grid.crews import UnknownPool
from projects.views.portfolio.grid.notation import Reader
from projects.views.portfolio.grid.rows import Row

LONGEST_CELL = 5_000
# The cell that shows a mode's field.
CELLS = dict.fromkeys(("hours", "work", "elapsed", "range"), "days")
CELLS |= dict.fromkeys(("fewest", "shares", "unit_shares"), "needs")

Key = Annotated[int, Meta(ge=0, le=2**53)]


class TypedMode(Struct, omit_defaults=True):
    """Here and in `TypedRow`, a cell that is left out was not edited."""

    id: Key | None = None
    name: str | None = None
    days: str | None = None
    needs: str | None = None
    spends: str | None = None


class TypedRow(Struct, omit_defaults=True):
    number: Key
    id: Key | None = None
    version: Key | None = None
    name: str | None = None
    group: str | None = None
    after: str | None = None
    modes: list[TypedMode] | None = None
    links: dict[str, Key | None] = {}  # the id that the page showed for each reference in `after`


class Refusal(Struct):
    cells: dict[str, str] = {}  # messages by field, such as "after" or "modes.1.days"; "row" is all of it
    waits: bool = False  # nothing is wrong with the row itself
    missing_pool: str = ""

    @classmethod
    def of(cls, problems: Problems) -> "Refusal":
        cells = {}
        for path, texts in problems.items():
            mode, dot, name = ("modes.0.days" if path in ("in_one_go", "spans") else path).rpartition(".")
            cells[mode + dot + CELLS.get(name, name)] = " ".join(texts)
        return cls(cells)


def read_row(reader: Reader, row: TypedRow, stored: Row | None) -> tuple[ActivityEdit, Refusal]:
    """A cell that says what `stored` shows is not read, so typing it back changes nothing."""
    refusal = Refusal()

    def read(typed: Struct, shown: object, parsers: dict[str, Callable[[str], Any]], at: str = "") -> dict[str, Any]:
        values = {}
        for name, parse in parsers.items():
            if (text := getattr(typed, name)) in (None, getattr(shown, name, None)):
                continue
            try:
                if len(text) > LONGEST_CELL:
                    raise BadCell(f"A cell holds at most {LONGEST_CELL:,} characters.")
                values[name] = parse(text)
            except BadCell as error:
                refusal.cells[at + name] = str(error)
                if isinstance(error, UnknownPool):
                    refusal.missing_pool = error.name
        return values

    means_the_same = stored and all(row.links.get(key, pk) == pk for key, pk in stored.links.items())
    own = read(row, stored, {"name": _name, "group": str})
    own |= read(row, stored if means_the_same else None, {"after": lambda text: reader.after(text, row.links)})
    edit = cast(ActivityEdit, own)
    edit |= {"id": row.id, "version": row.version, "number": None if row.id else row.number}
    if row.modes is None:
        return edit, refusal
    old = {mode.id: mode for mode in stored.modes} if stored else {}
    edit["modes"], added, removed, kept = [], set[int](), set[int](), set[int]()
    for place, mode in enumerate(row.modes):
        shown = old.get(mode.id or 0)
        parsers = {"days": reader.days, "needs": reader.needs, "spends": reader.spends}
        cells = read(mode, shown, dict(parsers), f"modes.{place}.")
        values, before = ModeEdit(id=mode.id), set(shown.named if shown else ())
        if days := cells.get("days"):
            values |= days.mode
            edit |= cast(ActivityEdit, {key: said for key, said in days.activity.items() if said or not place})
        named = cells["needs"].named if "needs" in cells else before
        added, removed, kept = added | (named - before), removed | (before - named), kept | named
        values |= cells["needs"].edit if "needs" in cells else {}
        if "spends" in cells:
            values["spends"] = cells["spends"]
        if mode.name is not None:
            values["name"] = mode.name.strip() or (f"mode {place + 1}" if place else "normal")
        edit["modes"].append(values)
    removed |= {unit for mode in old.values() for unit in mode.named} - kept
    pinned = set(stored.pinned_units if stored else ())
    if (after := (pinned - removed) | added) != pinned:
        edit["pinned_units"] = sorted(after)
    if added - pinned and len(row.modes) > 1:
        reader.notes.append("A name pins that person to the activity, whichever mode is used.")
    return edit, refusal


def _name(text: str) -> str:
    if not text.strip():
        raise BadCell("Give the activity a name.")
    return text
