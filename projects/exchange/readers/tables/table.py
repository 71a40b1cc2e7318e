"""A table's rows, and what each of its columns holds."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from projects.exchange.readers.tables.columns import Header
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.words import plain
from projects.portfolio.document import LinkType
from projects.portfolio.wording import quoted

_GUARDED = re.compile(r"'\s*[=+@＝＋＠－-]")  # as exports keep a text from becoming a formula
_WIDE = re.compile("[０-９Ａ-Ｚａ-ｚ．％]+")
_TOTALS = ("total", "totals", "subtotal", "sum", "grand total", "summe", "gesamt", "somme", "suma")
_OPERATIONS = re.compile(r"(op|operation|operacion|avo|arbeitsgang)( (no|number|#|seq|name|description))?")


class Row(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        text = self.cells[column].strip().strip("\u200b\ufeff") if column < len(self.cells) else ""
        if not text.isascii():  # a Mac may write é as two characters, and an Asian keyboard 4 as a wide one
            text = _WIDE.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), unicodedata.normalize("NFC", text))
        return text[1:] if _GUARDED.match(text) else text


@dataclass(eq=False)
class Table:
    sheet: Sheet
    labels: list[str]
    header: Header
    rows: list[Row] = field(default_factory=list)
    top: int = 0  # the number of the row of headers
    link_types: dict[int, LinkType] = field(default_factory=dict)  # by column, where a header gives one

    def __post_init__(self) -> None:
        self.tracker = self.header.tracker
        self.is_own_export = {"held by", "days paused"} <= set(map(plain, self.labels))
        self.reassign({})

    def reassign(self, fields: dict[int, str]) -> None:
        for column, name in fields.items():
            self.header.fields[column] = name
        self._every: dict[str, list[int]] = {}
        for column in sorted(range(len(self.labels)), key=self.header.ranks.__getitem__):
            if name := self.header.fields[column]:
                self._every.setdefault(name, []).append(column)
        self.columns = {name: columns[0] for name, columns in self._every.items()}

    @property
    def has_gaps(self) -> bool:
        return bool(self.rows) and self.rows[-1].number - self.top > len(self.rows)

    @property
    def is_routing(self) -> bool:
        """A workshop's list of each job's operations."""
        return any(_OPERATIONS.fullmatch(plain(self.label(field))) for field in ("id", "name"))

    def every(self, name: str) -> list[int]:
        return self._every.get(name, [])

    def column(self, row: Row, name: str) -> int | None:
        """Of the columns that hold a field, the best that is filled in this row."""
        columns = self.every(name)
        if len(columns) < 2:
            return self.columns.get(name)
        return next((column for column in columns if row.at(column)), columns[0])

    def text(self, row: Row, name: str) -> str:
        column = self.column(row, name)
        return "" if column is None else row.at(column)

    def texts(self, name: str) -> list[str]:
        """The filled cells of a field."""
        return [text for column in self.every(name) for row in self.rows if (text := row.at(column))]

    def texts_but_totals(self, name: str) -> list[str]:
        return [text for row in self.rows if (text := self.text(row, name)) and not self.is_total(row)]

    def is_total(self, row: Row) -> bool:
        return plain(next((cell[:100] for cell in row.cells if cell.strip()), "")) in _TOTALS

    def is_heading(self, row: Row) -> bool:
        """It names a group, and says nothing else."""
        return bool(self.text(row, "group")) and sum(bool(cell.strip()) for cell in row.cells) == 1

    def label(self, name: str) -> str:
        return self.labels[self.columns[name]] if name in self.columns else ""

    def place(self, row: Row, column: int | None = None) -> str:
        place = f"Sheet {quoted(self.sheet.name)}, row {row.number}" if self.sheet.name else f"Row {row.number}"
        return place if column is None else f"{place}, column {quoted(self.labels[column])}"
