"""Finds the tables on a sheet, among titles, empty rows and repeated headers."""

import re
from itertools import product

from projects.exchange import limits
from projects.exchange.readers.tables.columns import LISTS, Header, best_header, field_of, tracker_header
from projects.exchange.readers.tables.monday import find_board
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.trackers import JIRA, jira_by_shape, tracker_of
from projects.exchange.readers.tables.vocabulary import SHEET_NAMES
from projects.exchange.words import plain

_ROWS_SEARCHED = 100
_NUMERIC = re.compile(r"\s*\d[\d\s.,/:%-]*")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’\s]\d{3}){1,6}")
_BRACKETS = str.maketrans("（）［］：", "()[]:")
_RULE = re.compile(r"[\s:=`-]*|```\w*")


def find_tables(sheet: Sheet, title: str, chosen: dict[str, str]) -> list[Table]:
    favoured = SHEET_NAMES.get(plain(sheet.name or title))
    rows = filled_rows(sheet)
    if export := find_board(sheet, rows, chosen) or _find_export(sheet, rows, chosen):
        return [export]
    tables: list[Table] = []
    for index, row in enumerate(rows):
        last = tables[-1] if tables else None
        if last is None and index > _ROWS_SEARCHED:
            break
        if last and (_repeats(row, last) or _is_subheader(row, last)):
            last.top = last.top if last.rows else row.number
            continue
        header = _as_header(row, chosen, favoured) if last is None or _may_end(last, row) else None
        if header and (last is None or last.rows):
            tables.append(_table(sheet, row, chosen, favoured))
        elif header and last and header.recognised >= last.header.recognised:  # the better of two rows of headers
            tables[-1] = _table(sheet, row, chosen, favoured)
        elif last and not header:
            last.rows.append(row)
    return tables


def _find_export(sheet: Sheet, rows: list[Row], chosen: dict[str, str]) -> Table | None:
    """A tracker's export is one table, though several may have been joined, each with its headers."""
    for index, row in enumerate(rows[:10]):
        labels = _labels(row, keep_repeats=True)
        shape = jira_by_shape(labels, _labels(rows[index + 1], keep_repeats=True)) if rows[index + 1 :] else {}
        is_header = not any(map(_NUMERIC.fullmatch, row.cells))
        if is_header and (tracker := tracker_of(labels) or (JIRA if shape else None)):
            placed = {plain(labels[column]): field for column, field in shape.items()}
            known = tracker_header(tracker, labels, chosen).fields
            header = tracker_header(tracker, labels, {k: v for k, v in placed.items() if v not in known} | chosen)
            table = Table(sheet, labels, header, top=row.number)
            table.rows = [row for row in rows[index + 1 :] if not _repeats(row, table)]
            _ungroup_ids(table)
            return table if header.is_complete else None
    return None


def _ungroup_ids(table: Table) -> None:
    """Some exports, and spreadsheets, write the ID 10001 as 10,001."""
    for row, column in product(table.rows, [*table.every("id"), *table.every("uid"), *table.every("parent")]):
        if _GROUPED.fullmatch(row.at(column)):
            row.cells[column] = re.sub(r"\D", "", row.at(column))


def presumed_table(sheet: Sheet, chosen: dict[str, str]) -> Table | None:
    """A last resort, where no row has the headers of a whole table. Any list of risks or actions would pass.

    The headers are those of a list of things to do, or else the first full row, unless that has numbers and is data.
    """
    if not (rows := filled_rows(sheet)):
        return None
    widths = [sum(bool(cell.strip()) for cell in row.cells) for row in rows[:_ROWS_SEARCHED]]
    wordy = (place for place in range(len(widths)) if not any(map(_NUMERIC.fullmatch, rows[place].cells)))
    listed = [place for place in wordy if _table(sheet, rows[place], chosen, "activities").header.is_to_do_list]
    first = listed[0] if listed else next(place for place, width in enumerate(widths) if width >= min(max(widths), 2))
    is_data = not listed and any(map(_NUMERIC.match, rows[first].cells))
    top = Row(0, [""] * max(len(row.cells) for row in rows)) if is_data else rows[first]
    table = _table(sheet, top, chosen, "activities" if listed else None)
    table.rows = [row for row in rows if row.number > top.number and not (listed and _repeats(row, table))]
    return table


def filled_rows(sheet: Sheet) -> list[Row]:
    rows = [Row(number, cells) for number, cells in enumerate(sheet.rows, 1) if not _RULE.fullmatch("".join(cells))]
    limits.check_count(max((len(row.cells) for row in rows), default=0), limits.MAX_COLUMNS, "columns")
    return rows


def _may_end(table: Table, row: Row) -> bool:
    """Another table starts after a gap, perhaps under a title, or right under a few facts about the project."""
    if not table.rows or (table.header.kind == "projects" and len(table.rows) < _ROWS_SEARCHED):
        return True
    above = table.rows[-2:]
    return row.number > above[0].number + len(above) and not any(map(_NUMERIC.fullmatch, row.cells))


def _repeats(row: Row, table: Table) -> bool:
    return all(row.at(column).casefold() == table.labels[column].casefold() for column in table.columns.values())


def _is_subheader(row: Row, table: Table) -> bool:
    """A row of units or hints right under the headers."""
    if table.rows or table.header.kind != "activities" or any(map(str.isdecimal, "".join(row.cells))):
        return False
    if table.is_heading(row):
        return False
    return not table.text(row, "name") or table.text(row, "duration").startswith(("(", "["))


def _as_header(row: Row, chosen: dict[str, str], favoured: str | None) -> Header | None:
    cells = [cell for cell in row.cells if cell.strip()]
    if len(cells) < 2 or any(_NUMERIC.fullmatch(cell) for cell in cells[:2]):
        return None
    header = best_header([row.at(column) for column in range(len(row.cells))], chosen, favoured)
    convincing = header.kind == "activities" or not any(_NUMERIC.fullmatch(cell) for cell in cells)
    return header if header.is_complete and convincing else None


def _table(sheet: Sheet, row: Row, chosen: dict[str, str], favoured: str | None) -> Table:
    labels = _labels(row)
    return Table(sheet, labels, best_header(labels, chosen, favoured), top=row.number)


def _labels(row: Row, *, keep_repeats: bool = False) -> list[str]:
    labels, seen = [], {""}
    for column in range(len(row.cells)):
        label = " ".join(row.at(column).translate(_BRACKETS).split())[:100]
        is_usable = label not in seen or (label and (keep_repeats or field_of(label) in LISTS))
        labels.append(label if is_usable else f"Column {_letters(column)}")
        seen.add(label)
    return labels


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
