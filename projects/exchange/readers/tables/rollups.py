"""Smartsheet's CSV, like rows pasted from a plan, loses its outline. But a parent still shows its rows' dates."""

import re
from datetime import date
from typing import NamedTuple

from projects.exchange.cells import BadCell
from projects.exchange.readers.tables.entries import Entry, key_of, reference_in
from projects.exchange.readers.tables.values import Values

_MOST_COMPARED = 200_000
_OF_WORK = ("needs", "assignee", "machine", "work", "mode")


class _Block(NamedTuple):
    """A row, and those found to be under it."""

    entries: list[Entry]
    dates: tuple[date, date] | None


def nest_by_dates(entries: list[Entry], values: Values) -> None:
    table = entries[0].table
    lengths = table.texts("duration")
    # Tools write a unit with each length, which people seldom do.
    is_exported = lengths and all(text == "0" or not re.fullmatch(r"[\d.,]+", text) for text in lengths)
    if not is_exported or table.is_own_export or "predecessors" not in table.columns or "group" in table.columns:
        return
    dates = [_dates(entry, values) for entry in entries]
    compared = 0
    below: list[_Block] = []  # the nearest is last
    for place, entry in reversed(list(enumerate(entries))):
        block = _Block([entry], dates[place])
        # Under a parent of the same dates, it may as well be the longest of that one's rows.
        is_doubtful = place and dates[place - 1] == block.dates and _is_bare(entries[place - 1])
        count, seen = _blocks_under(block, below) if _is_bare(entry) and not is_doubtful else (0, 0)
        if (compared := compared + seen) > _MOST_COMPARED:
            values.notes.add("Too many rows lie within each other's dates to look for every parent.")
            return
        for _ in range(count):
            block.entries.extend(inner := below.pop().entries)
            entry.task.adopt(inner[0].task)
        if entry.task.children:
            finding = "Rows that need nobody and span just the dates of those below them were taken as their parents"
            values.notes.about(finding, entry.task.name)
        below.append(block)


def _blocks_under(parent: _Block, below: list[_Block]) -> tuple[int, int]:
    """And how many rows it took to find that out."""
    if not parent.dates or not parent.dates[0] < parent.dates[1]:
        return 0, 0
    (first, last), head = parent.dates, parent.entries[0]
    count, rows, seen, ends = 0, 0, 0, set[date]()
    for block in reversed(below):
        if not block.dates or block.dates[0] < first or block.dates[1] > last:
            break
        is_next_phase = len(ends) == 2 and len(block.entries) > 1 and rows == count
        seen += len(block.entries)
        if is_next_phase or any(_follows(head, entry) or _follows(entry, head) for entry in block.entries):
            break
        count, rows = count + 1, rows + len(block.entries)
        ends |= {day for day, own in zip(parent.dates, block.dates, strict=True) if own == day}
    return count if len(ends) == 2 and rows > 1 else 0, seen


def _dates(entry: Entry, values: Values) -> tuple[date, date] | None:
    try:
        return values.parse_day(entry.text("start")), values.parse_day(entry.text("finish"))
    except BadCell:  # which is reported when the row is read
        return None


def _is_bare(entry: Entry) -> bool:
    return not any(map(entry.text, _OF_WORK))


def _follows(after: Entry, before: Entry) -> bool:
    names = before.references | ({str(before.rows[0].number - before.table.top)} if not before.id else set())
    return any(key_of(reference_in(piece)) in names for piece in re.split("[,;]", after.text("predecessors")))
