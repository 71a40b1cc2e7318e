"""The process that reads a workbook. Calamine takes memory for every cell between the outermost two, or aborts."""

import io
import re
import resource
import sys
import zipfile
from contextlib import suppress
from datetime import date, time, timedelta
from pathlib import Path

import msgspec
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from projects.exchange import limits
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.readers.tables.workbook_details import add_details
from projects.portfolio.errors import Refused

Range = tuple[tuple[int, int], tuple[int, int]]


def read_workbook(data: bytes) -> list[Sheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: list[Sheet] = []
    ranges: dict[str, list[Range]] = {}
    cells = 0
    for entry in workbook.sheets_metadata:
        if _is_by_unit(entry.name, sheets):
            continue
        if entry.typ == SheetTypeEnum.WorkSheet and entry.visible != SheetVisibleEnum.Visible:
            sheets.append(Sheet(entry.name, [], is_hidden=True))
        elif entry.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(entry.name)
            height, width = sheet.end or (0, 0)
            cells += (height + 1) * (width + 1)
            limits.check_count(height, limits.MAX_ROWS, "rows")
            limits.check_count(cells, limits.MAX_CELLS, "cells")
            sheets.append(Sheet(entry.name, [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]))
            ranges[entry.name] = sheet.merged_cell_ranges or []
    if zipfile.is_zipfile(io.BytesIO(data)) and "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist():
        add_details(data, sheets)
    for each in sheets:
        for merged in ranges.get(each.name, []):
            _spread(each, merged)
    return sheets


def _is_by_unit(name: str, earlier: list[Sheet]) -> bool:
    """A plan's export lists its work again by unit and by day, which is not read, and may be past the limits."""
    is_export = bool(earlier and earlier[0].rows) and {"Held by", "Days paused"} <= set(earlier[0].rows[0])
    return is_export and bool(re.fullmatch(r"(Assignments|Hours)( \d+)?", name))


def _spread(sheet: Sheet, merged: Range) -> None:
    """A merged cell holds for its whole range. But words that run across a row are a title, and stay in one cell."""
    (top, left), (bottom, right) = merged
    if top >= len(sheet.rows) or left >= len(sheet.rows[top]) or not (text := sheet.rows[top][left]):
        return
    across = bool(re.fullmatch(r"[\d.%-]+", text)) and any(sheet.rows[top][:left])
    for number, row in enumerate(sheet.rows[top : bottom + 1], top + 1):
        for column in range(left, min(right + 1 if across else left + 1, len(row))):
            row[column] = text
            if unit := sheet.units.get(left, {}).get(top + 1):
                sheet.units.setdefault(column, {})[number] = unit
            if number > top + 1:
                sheet.merged.add((number, column))


def _text(value: object) -> str:
    if isinstance(value, float):
        digits = f"{value:.12g}" if value % 1 else f"{value:.0f}"
        # A fourth decimal tells 1.125 from a thousand and more.
        return f"{digits}0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", digits) else digits
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute)
    if isinstance(value, timedelta):
        return f"{round(value.total_seconds() / 60)} min"
    return re.sub(r"[\x00-\x08]|_x000D_", "", str(value))


if __name__ == "__main__":
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (limits.MAX_CHILD_BYTES, limits.MAX_CHILD_BYTES))
    try:
        answer: object = read_workbook(Path(sys.argv[1]).read_bytes())
    except Refused as refusal:
        answer = str(refusal)
    Path(sys.argv[2]).write_bytes(msgspec.json.encode(answer))
