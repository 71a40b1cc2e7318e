"""Reads names, due dates and sizes as people paste them from a spreadsheet, or type them."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from projects.editing.orders import MAX_ORDERS, Order
from projects.exchange.cells import Ambiguous, BadCell, parse_number
from projects.exchange.dates import date_readings, parse_date
from projects.exchange.words import by_word, plain
from projects.portfolio.wording import quoted

MAX_TEXT = MAX_ORDERS * 1000
COLUMNS = ("name", "due", "size", "release")
_HEADINGS = by_word(
    {
        "name": "name, project, project name, order, order name, job, title",
        "due": "due, due date, due on, date, deadline, delivery, delivery date, finish, end",
        "size": "size, scale, factor, quantity, qty",
        "release": "start, start date, earliest start, release",
    },
    ",",
)
Cells = dict[str, str]


@dataclass
class Pasted:
    orders: list[Order]
    unread: list[str]  # headings
    asks_order: bool  # some date could have its day or its month first


def read_orders(text: str, today: date, order: str | None = None) -> Pasted:
    """`order` is "dmy" or "mdy". Without it, a date that can be read only one way settles the others."""
    separator = next((one for one in "\t;" if one in text), ",")
    lines, unread = list(_lines(text, separator)), []
    headings = [_HEADINGS.get(plain(cell), "") for cell in lines[0][1]] if lines else []
    has_headings = any(headings) and not any(re.search(r"\d", cell) for cell in lines[0][1])
    if has_headings:
        named = zip(lines.pop(0)[1], headings, strict=True)
        unread = [cell for place, (cell, key) in enumerate(named) if cell and (not key or key in headings[:place])]
        if "name" not in headings and "" in headings:
            headings[headings.index("")], unread = "name", unread[1:]
    columns = headings if has_headings else list(COLUMNS)
    rows = []
    for row, cells in lines[: MAX_ORDERS + 1]:
        if separator == "," and columns == list(COLUMNS[: len(columns)]):
            cells = _regrouped(cells, today)
        own = dict(reversed(list(zip(columns, cells, strict=False))))
        rows.append((row, own | {"more": " ".join(cells[len(columns) :]).strip()}))
    if lines[MAX_ORDERS:]:
        raise ValidationError(f"Give at most {MAX_ORDERS} projects at a time. There are {len(lines):,}.")
    readings = [_readings(cells.get(key, ""), today) for _, cells in rows for key in ("due", "release")]
    certain = {key for one in readings if len(one) == 1 for key in one} - {"any"}
    settled = certain.pop() if len(certain) == 1 else None
    asks = any(len(set(one.values())) > 1 for one in readings)
    return Pasted([_order(row, cells, today, order or settled) for row, cells in rows], unread, asks and not settled)


def _lines(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Rows count as the user sees them, empty ones too."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for row, cells in enumerate(reader):
            if any(cells := [cell.strip() for cell in cells]):
                yield row, cells
    except csv.Error as error:
        raise ValidationError(f"Row {reader.line_num} cannot be read: {error}.") from error


def _regrouped(cells: list[str], today: date) -> list[str]:
    """Typed names, dates and sizes may have commas of their own, or only spaces between them. The date parts them."""
    parts, joint = (cells, ", ") if cells[1:] else (cells[0].split(), " ")
    spans = [
        (first, end) for first in range(1, len(parts[:50])) for end in range(min(first + 4, len(parts)), first, -1)
    ]
    for has_year in (True, False):
        for first, end in spans:
            text, rest = joint.join(parts[first:end]), parts[end:]
            is_date = date_readings(text) if has_year else _readings(text, today) and "," not in text
            # A bare number is part of a name, though a spreadsheet may write a date so.
            if is_date and not text.isdigit() and (cells[1:] or (not rest[1:] and not text.replace(" ", "").isdigit())):
                is_decimal = len(rest) == 2 and all(map(str.isdigit, rest))
                return [joint.join(parts[:first]), text, *([",".join(rest)] if is_decimal else rest)]
    return cells


def _with_year(text: str, year: int) -> str:
    return text if date_readings(text) else f"{text.rstrip('.')}{'.' if '.' in text else ' '}{year}"


def _readings(text: str, today: date) -> dict[str, date]:
    return date_readings(_with_year(text, today.year))


def _day(text: str, today: date, order: str | None) -> date:
    """One without a year is the next such day."""
    if not _readings(text, today):
        return parse_date(text)
    try:
        day = parse_date(_with_year(text, today.year), order)
        return day if day >= today else parse_date(_with_year(text, today.year + 1), order)
    except Ambiguous:
        raise BadCell(f"{quoted(text)} can be read two ways. Say whether the day or the month comes first.") from None


def _size(text: str) -> Decimal:
    """Such as 2, 1.5, 1,5, x2 or 150%."""
    with suppress(BadCell):
        return parse_number(text.strip("xX×% "), "," if "," in text else ".") / (100 if text.endswith("%") else 1)
    raise BadCell(f"{quoted(text)} is not a size. Type 2 for twice the work, or 0.5 for half.")


def _order(row: int, cells: Cells, today: date, order: str | None) -> Order:
    found = Order(row, cells.get("name", ""))
    for key in COLUMNS[1:]:
        try:
            if text := cells.get(key):
                setattr(found, key, _size(text) if key == "size" else _day(text, today, order))
        except BadCell as error:
            found.problems[key] = [str(error)]
    if not found.name:
        found.problems["name"] = ["It has no name."]
    if cells["more"]:
        found.problems["row"] = [f"There is no column for {quoted(cells['more'])}."]
    return found
