"""Finds the outline of one project's rows: by levels, parents, outline numbers, indents or grouped rows."""

import re
from collections import defaultdict
from functools import partial

from projects.exchange import limits
from projects.exchange.readers.outline.tasks import Task, nest
from projects.exchange.readers.tables.entries import Entry, key_of
from projects.exchange.readers.tables.rollups import nest_by_dates
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.values import Values

_OUTLINE_NUMBER = re.compile(r"\d+(\.\d+)+")


def nest_entries(table: Table, entries: list[Entry], values: Values) -> None:
    tasks = [entry.task for entry in entries]
    numbered = ["wbs"] if "wbs" in table.columns else ["id", "uid"]
    numbered = [field for field in numbered if any(_OUTLINE_NUMBER.fullmatch(key_of(e.text(field))) for e in entries)]
    odd = next((text for entry in entries if (text := entry.text("level")) and not text[0].isdecimal()), "")
    if odd:
        values.notes.about("Columns that hold more than numbers gave no outline levels", table.label("level"), odd[:40])
    if "level" in table.columns and not odd:
        parse = partial(values.whole, least=0, most=limits.MAX_DEPTH)
        levels = [values.read(table, entry.rows[0], "level", parse) for entry in entries]
        nest(tasks, [limits.MAX_DEPTH + 1 if level is None else level for level in levels])
    elif "parent" in table.columns:
        _nest_by_parent(table, entries, values)
    elif numbered and not table.tracker:
        _nest_by_number(entries, numbered[0])
    elif not table.tracker:
        indents = _indents(entries)
        nest(tasks, indents if any(indents) else _grouped(entries))
        if not any(task.children for task in tasks):
            nest_by_dates(entries, values)


def _nest_by_parent(table: Table, entries: list[Entry], values: Values) -> None:
    """Of several parents of one name, the nearest above is meant."""
    by_id = {key: entry.task for entry in entries for key in (key_of(entry.text("uid")), entry.id) if key}
    by_name = {key_of(entry.task.name): entry.task for entry in reversed(entries)}
    for entry in entries:
        typed = entry.text("parent")
        parent = by_id.get(key_of(typed)) or by_name.get(key_of(typed)) if typed else None
        if parent and entry.task not in (parent, *parent.summaries()):
            parent.adopt(entry.task)
        elif parent and not table.tracker:
            values.refuse(table, entry.rows[0], table.columns["parent"], "The task would be inside itself.")
        elif typed not in ("", "0"):
            name = entry.text("parent_name") or typed
            entry.task.group = name if entry.text("parent_name") else entry.task.group or name
        if key_of(typed) != key_of(entry.task.name):
            by_name[key_of(entry.task.name)] = entry.task


def _nest_by_number(entries: list[Entry], field: str) -> None:
    above: dict[str, Task] = {}
    for entry in entries:
        number = key_of(entry.text(field))
        if parent := above.get(number.rpartition(".")[0] or "no parent"):
            parent.adopt(entry.task)
        above[number] = entry.task


def _indents(entries: list[Entry]) -> list[int]:
    """Stray spaces are no outline: it starts at the margin, and steps by two spaces or under a likely summary."""
    table = entries[0].table
    indents = []
    for entry in entries:
        cells = [entry.rows[0].cells[table.columns[name]] for name in ("id", "name") if entry.text(name)]
        indents.append(max((len(cell.expandtabs(4)) - len(cell.expandtabs(4).lstrip()) for cell in cells), default=0))
    steps = [place for place in _items_under(indents) if indents[place + 1] - indents[place] < 2]
    if indents[0] > min(indents) or not _could_be_summaries(entries, indents, steps):
        return [0] * len(entries)
    return indents


def _grouped(entries: list[Entry]) -> list[int]:
    """Smartsheet's outline. But people also group rows just to fold them away."""
    levels = [entry.table.sheet.levels.get(entry.rows[0].number, 0) for entry in entries]
    return levels if _could_be_summaries(entries, levels, list(_items_under(levels))) else [0] * len(entries)


def _items_under(levels: list[int]) -> dict[int, list[int]]:
    items: dict[int, list[int]] = defaultdict(list)
    above: list[int] = []
    for place, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        if above:
            items[above[-1]].append(place)
        above.append(place)
    return items


def _could_be_summaries(entries: list[Entry], levels: list[int], places: list[int]) -> bool:
    """A summary has no length; or its items' dates; or is no shorter than any of several, and needs nobody."""
    items = _items_under(levels)
    for place in places:
        entry, own = entries[place], [entries[item] for item in items[place]]
        has_their_dates = all(entry.text(end) in {item.text(end) for item in own} - {""} for end in ("start", "finish"))
        is_longest = len(own) > 1 and not entry.text("needs") and _number(entry) >= max(map(_number, own))
        if entry.text("duration") and not has_their_dates and not is_longest:
            return False
    return True


def _number(entry: Entry) -> int:
    found = re.match(r"\d{1,9}", entry.text("duration"))
    return int(found[0]) if found else 0
