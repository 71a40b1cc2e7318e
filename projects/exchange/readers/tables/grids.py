"""CSV, TSV, pasted text and workbooks as rows of text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from projects.exchange import limits
from projects.exchange.readers.child import read_in_child
from projects.exchange.readers.tables.columns import field_of
from projects.exchange.readers.tables.sheet import Sheet
from projects.portfolio.errors import Refused

_SEPARATORS = "\t;,|"
_END = "\x01"  # a last line that only an unclosed quotation mark can swallow


def workbook_sheets(data: bytes) -> list[Sheet]:
    failure = "The workbook is damaged, or too large to read. Open it, and save the table as a new XLSX or CSV file."
    return read_in_child("projects.exchange.readers.tables.workbook_child", data, list[Sheet], failure)


def text_sheet(text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:100_000], candidate))
    if separator not in _SEPARATORS:
        raise Refused("Cells must be separated by commas, semicolons, tabs or bars.")
    limits.check_listed(text.count(separator), limits.MAX_CELLS, "cells")
    rows: list[list[str]] = []
    try:
        for row in _rows(f"{text}\n{_END}", separator):
            limits.check_listed(len(rows), limits.MAX_ROWS, "rows")
            rows.append(row)
    except csv.Error as error:
        raise Refused(f"Row {len(rows) + 1} has a huge cell, probably from a quotation mark left open.") from error
    if rows[-1] == [_END]:
        return Sheet("", rows[:-1] if rows[-2] else rows[:-2])
    number, (rows[-1][-1], *rest) = len(rows), rows[-1][-1].splitlines()
    limits.check_listed(number + len(rest), limits.MAX_ROWS, "rows")
    return Sheet("", rows + [line.split(separator) for line in rest[:-1]], unclosed={number})


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    # Spaces that start a cell may be an outline, so they go only where they would hide a quoted cell.
    padded = bool(re.search(re.escape(separator) + ' +"', text))
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=padded)


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How well a separator explains the first rows: by the headers that it reveals, then by rows of equal width."""
    rows = []
    with suppress(csv.Error):
        rows = list(islice(_rows(text, separator), 50))
    headers = max((len({field_of(cell) for cell in row[:100]} - {None}) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return headers if headers > 1 else 0, max(widths.values(), default=0)
