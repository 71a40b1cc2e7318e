"""Tables as CSV and XLSX files in which users' text is never a formula."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

Value = str | int | float | Decimal | date | None
SHEET_ROWS = 1_048_575  # all that Excel takes under a header
CELL_LENGTH = 32_767
_EPOCH = date(1899, 12, 30)
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as A
# XML cannot hold these at all.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[=+@＝＋＠－-]|[\t\r]")


class Table(NamedTuple):
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]


class _Styles(NamedTuple):
    day: int
    quoted: int


def writable(text: str) -> str:
    return _UNWRITABLE.sub(" ", text)


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    # Quoted, so that a spreadsheet that splits at semicolons finds no formula in the middle of a name.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_guarded(value) for value in row] for row in [table.headers, *table.rows])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a local code page


def _guarded(value: Value) -> Value:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def as_xlsx(tables: Sequence[Table]) -> bytes:
    """openpyxl writes all but the rows. Those are set in as text, since even XlsxWriter takes seven times as long."""
    sheets = [sheet for table in tables for sheet in _sheets(table)]
    frame, styles = _frame(sheets)
    bodies = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    file = io.BytesIO()
    with ZipFile(frame) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                head, end, tail = source.read(name).partition(b"</sheetData>")
                part.write(head)
                if name in bodies:
                    part.writelines(_rows(bodies[name], styles))
                part.write(end + tail)
    return file.getvalue()


def _sheets(table: Table) -> Iterator[Table]:
    for number, first in enumerate(range(0, len(table.rows) or 1, SHEET_ROWS), 1):
        yield Table(table.title + f" {number}" * (number > 1), table.headers, table.rows[first : first + SHEET_ROWS])


def _frame(sheets: Sequence[Table]) -> tuple[io.BytesIO, _Styles]:
    from openpyxl import Workbook  # slow to import, and most requests need none
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    for table in sheets:
        sheet = workbook.create_sheet(table.title)
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.headers))}{len(table.rows) + 1}"
        for column, values in enumerate(zip(table.headers, *table.rows[:500], strict=True), 1):
            width = max(len(str(value or "")) for value in values)
            sheet.column_dimensions[get_column_letter(column)].width = min(width + 4, 50)
        headers = [WriteOnlyCell(sheet, writable(header)) for header in table.headers]
        for cell in headers:
            cell.data_type, cell.font = "s", Font(name="Calibri", size=11, bold=True)
        sheet.append(headers)
    day, quoted = WriteOnlyCell(sheet), WriteOnlyCell(sheet)
    day.number_format, quoted.quotePrefix = "yyyy-mm-dd", True
    styles = _Styles(day.style_id, quoted.style_id)
    file = io.BytesIO()
    workbook.save(file)
    return file, styles


def _rows(table: Table, styles: _Styles) -> Iterator[bytes]:
    from openpyxl.utils import get_column_letter

    @cache  # names and dates repeat
    def content(value: Value) -> str:
        if isinstance(value, date):
            return f' s="{styles.day}"><v>{(value - _EPOCH).days}</v></c>'
        if not isinstance(value, str):
            return f"><v>{value}</v></c>"
        # The prefix keeps it text even when someone edits the cell.
        style = f' s="{styles.quoted}"' if _FORMULA.match(value) or value.startswith("#") else ""
        text = escape(_LIKE_AN_ESCAPE.sub("_x005F_", writable(value)[:CELL_LENGTH]), {"\r": "&#13;"})
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'

    openings = [f'<c r="{get_column_letter(column)}' for column in range(1, len(table.headers) + 1)]
    for number, row in enumerate(table.rows, 2):
        at = f'{number}"'
        cells = [c + at + content(value) for c, value in zip(openings, row, strict=True) if value not in (None, "")]
        yield f'<row r="{at}>{"".join(cells)}</row>'.encode()
