"""Sorts text copied from a spreadsheet into the grid's cells. What is in the cells is checked when they are saved."""

import csv
from collections.abc import Sequence
from io import StringIO
from typing import Literal

from msgspec import Struct

from projects.exchange.cells import BadCell, split_commas
from projects.exchange.readers.tables.columns import best_header, subject_of, time_unit_of
from projects.exchange.readers.tables.values import are_fractions
from projects.portfolio.document import DAY_HOURS
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted
from projects.views.portfolio.grid.days import read_days
from projects.views.portfolio.grid.lengths import Scale

MOST_ROWS = 2_000
TITLE_ROWS = 4
OWN_CELLS = ("name", "after", "group")
MODE_CELLS = {"mode": "name", "days": "days", "needs": "needs", "spends": "spends"}
# The grid's columns, by the importer's names for them.
COLUMNS = {"id": "number", "duration": "days", "predecessors": "after"}
COLUMNS |= dict.fromkeys(("need", "assignee", "machine"), "needs")
COLUMNS |= {name: name for name in ("name", "mode", "needs", "spends", "group", "hours", "work", "share")}


class Paste(Struct):
    text: str
    columns: list[Literal["name", "mode", "days", "after", "needs", "spends", "group"]]  # from the cell pasted into


class PastedRow(Struct):
    number: int | None  # by which the other pasted rows know it; None if their links mean the grid's numbers
    cells: dict[str, str]
    modes: list[dict[str, str]]


class Pasted(Struct):
    rows: list[PastedRow]
    notes: list[str]


def read_paste(paste: Paste) -> Pasted:
    lines = _lines(paste.text)
    header = next((place for place, line in enumerate(lines[:TITLE_ROWS]) if _is_header(line)), None)
    columns: list[str]
    if header is None:
        titles = []
        columns = ["number", *paste.columns] if _opens_with_numbers(lines, paste.columns) else [*paste.columns]
    else:
        titles, fields = lines[header], best_header(lines[header], {}, "activities").fields
        columns = [COLUMNS.get(field, "") for field in fields]
        if "share" in fields:
            _shares_in_per_cent(lines[header + 1 :], fields.index("share"))
        lines = [[*map(_spelt_out, line, fields, titles), *line[len(titles) :]] for line in lines[header + 1 :]]
    if "name" in columns:
        lines = [line for line in lines if any(line)]
    used = {place for line in lines for place, text in enumerate(line) if text}
    unread = sorted(place for place in used if place >= len(columns) or not columns[place])
    left_out = listed([quoted(titles[place]) if any(titles[place:][:1]) else f"column {place + 1}" for place in unread])
    notes = [f"Left out: {left_out}. Import reads more columns."] if unread else []
    return Pasted(_rows(lines, columns, numbered_by_place=header is not None), notes)


def _lines(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(StringIO(text.rstrip("\r\n"), newline=""), "excel-tab", strict=True))
    except csv.Error:  # a stray quotation mark, which a spreadsheet would have doubled
        lines = [line.split("\t") for line in text.splitlines()]
    if len(lines) > MOST_ROWS:
        raise Refused(f"The grid takes {MOST_ROWS:,} rows at once. Use Import for more.")
    return [[" ".join(cell.split()) for cell in line] or [""] for line in lines]


def _is_header(line: list[str]) -> bool:
    return not any(cell[:1].isdecimal() for cell in line) and best_header(line, {}, "activities").recognised >= 2


def _shares_in_per_cent(lines: list[list[str]], place: int) -> None:
    lines = [line for line in lines if place < len(line) and line[place][-1:].isdecimal()]
    is_fraction = are_fractions(line[place] for line in lines)
    for line in lines:
        line[place] = f"{float(line[place].replace(',', '.')) * 100:g}%" if is_fraction else f"{line[place]}%"


def _spelt_out(text: str, field: str, title: str) -> str:
    """Adds to a cell what its header says of it, as in `Duration (h)` or `Spends: Steel`."""
    if text[-1:].isdecimal() and field in ("duration", "hours", "work"):
        unit = time_unit_of(title, "" if field == "duration" else "hour")
        return text if (field, unit) == ("duration", "day") else f"{text} {unit}".strip()
    if text and field in ("need", "spends") and subject_of(title):
        return f"{subject_of(title)}: {text}"
    return text


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) < 10


def _is_duration(text: str) -> bool:
    try:
        read_days(text, Scale(5, DAY_HOURS), ())
    except BadCell:
        return False
    return True


def _opens_with_numbers(lines: list[list[str]], columns: Sequence[str]) -> bool:
    """Whether IDs come before the names, as against names that are numbers and are followed by days."""
    filled = [line for line in lines if any(line)]
    return (
        "name" in columns[:1]
        and all(len(line) > 1 and _is_number(line[0]) for line in filled)
        and not all(_is_duration(line[1]) for line in filled)
    )


def _rows(lines: list[list[str]], columns: list[str], *, numbered_by_place: bool) -> list[PastedRow]:
    rows: list[PastedRow] = []
    for place, line in enumerate(lines, 1):
        typed: dict[str, str] = {}
        for column, text in zip(columns, line, strict=False):
            typed[column] = ", ".join(filter(None, (typed.get(column), text)))
        _fold(typed)
        mode = {cell: typed[column] for column, cell in MODE_CELLS.items() if column in typed}
        if rows and mode.get("name") and _continues(rows[-1], typed):
            rows[-1].modes.append(mode)
            continue
        number = len(rows) + 1 if numbered_by_place else None
        if "number" in columns:
            if not _is_number(typed.get("number", "")):
                raise Refused(f"Row {place} has no whole number for its ID. Import reads other IDs.")
            number = int(typed["number"])
        rows.append(PastedRow(number, {cell: typed[cell] for cell in OWN_CELLS if cell in typed}, [mode]))
    numbers = [row.number for row in rows if row.number is not None]
    if len(set(numbers)) < len(numbers):
        raise Refused("Two of the rows have the same ID.")
    return rows


def _fold(typed: dict[str, str]) -> None:
    """Puts columns that the grid lacks into the cells that it has."""
    if typed.get("hours"):
        typed["days"] = typed["hours"]
    elif typed.get("work") and not typed.get("days"):
        # Work is shared by a crew, so with nobody to do it, it is just a length.
        typed["days"] = typed["work"] + " work" * bool(typed.get("needs"))
    if typed.get("share") and typed.get("needs"):
        typed["needs"] = ", ".join(f"{need} {typed['share']}" for need in split_commas(typed["needs"], lambda _: False))


def _continues(row: PastedRow, typed: dict[str, str]) -> bool:
    """A further mode repeats what its activity's first line says, or leaves that out."""
    first = row.cells | {"number": str(row.number)}
    return "name" in typed and all(typed.get(cell, "") in ("", first.get(cell)) for cell in ("number", *OWN_CELLS))
