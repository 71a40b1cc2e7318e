"""Reads cells as values, in the date order and decimal mark that the whole file shows, and gathers the faults."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TypeVar
from zoneinfo import ZoneInfo

from projects.exchange.cells import Ambiguous, BadCell, Span, parse_amount, parse_duration, parse_number
from projects.exchange.dates import date_readings, parse_date
from projects.exchange.notes import Notes
from projects.exchange.questions import Questions
from projects.exchange.readers.tables.columns import TIMES, time_unit_of
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.source import Source
from projects.exchange.words import NO, NOTHING, YES, plain
from projects.portfolio.document import MAX_NEED
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

Value = TypeVar("Value")
RowKey = tuple[str, int]  # a sheet's name and a row's number
_DATES = ("release", "due", "deadline", "not_before", "start", "finish", "actual_start", "actual_finish", "timeline")
_OTHER_DATES = ("constraint_date", "changed", "joins", "leaves", "absent_from", "absent_to", "absences")
_RATES = ("rate", "overtime_rate", "bill_rate")
_AMOUNTS = (*_RATES, "spends", "budget", "cost")
_NUMBERS = (*TIMES, *_AMOUNTS, "percent", "need", "count", "share", "day_hours", "week_hours", "absent_hours")
_DEFAULT_LENGTH = "1 day"
_ROWS_FOR_PROOF = 1000
# What Smartsheet shows for a link to a deleted row, or a failed formula. Excel's end in ! or ?, and are refused.
_SMARTSHEET_ERROR = re.compile(
    r"#(REF|BLOCKED|CALCULATING|CIRCULAR REFERENCE|DIVIDE BY ZERO|NO MATCH|UNPARSEABLE|"
    r"INVALID( [A-Z]+)+|[A-Z]+ EXPECTED)"
)
_QUESTIONS = {
    "date_order": "Say whether the day or the month comes first.",
    "decimal_mark": "Say whether the decimal mark is a point or a comma.",
}
PERIODS = re.compile(r"[;\n]")
PART_OF_DAY = re.compile(
    r"\s\([^()]*\)$|\s[\d.,]+\s?(?:h|hrs?|hours?|std)$|\s(?:half day|morning|afternoon)$", re.IGNORECASE
)
THROUGH = re.compile(r"\s(?:to|until|bis|au|al|a|-)\s|–|\.\.", re.IGNORECASE)


class Values:
    def __init__(self, source: Source, tables: list[Table], notes: Notes, skipped: set[RowKey]) -> None:
        self.notes, self._skipped = notes, skipped
        self.questions = Questions(source.options.answers, source.answers, notes)
        self.former_emails = source.former_emails
        self.week = len(source.calendar.week)
        self.day_hours = source.known.day_hours
        self.date_order = source.options.date_order or _date_order(tables, notes)
        self.decimal_mark = source.options.decimal_mark or _decimal_mark(tables)
        self.asks: set[str] = set()
        self.problems: dict[str, RowKey] = {}
        self._time_zone = source.calendar.time_zone
        self.default_text = " ".join(source.options.default_length.split()) or _DEFAULT_LENGTH
        try:
            self.default_length = self.duration(self.default_text)
        except BadCell as error:
            raise Refused(f"The default length: {error}") from error

    def is_skipped(self, table: Table, row: Row) -> bool:
        return (table.sheet.name, row.number) in self._skipped

    def refuse(self, table: Table, row: Row, column: int | None, message: str) -> None:
        if not self.is_skipped(table, row):
            self.problems[f"{table.place(row, column)}: {message}"] = table.sheet.name, row.number

    def check_cells(self, table: Table, row: Row) -> None:
        if row.number in table.sheet.unclosed:
            self.refuse(table, row, None, "It opens a quotation mark that is never closed.")
        elif any(cell.strip() for cell in row.cells[len(table.labels) :]):
            advice = "Put quotation marks around a cell that holds the separator."
            self.refuse(table, row, None, f"There are more cells than headers. {advice}")

    def read(self, table: Table, row: Row, field: str | int, parse: Callable[[str], Value]) -> Value | None:
        """The value in a field or column; None if it is empty or at fault."""
        column = table.column(row, field) if isinstance(field, str) else field
        if column is None or is_blank(row.at(column)):
            return None
        if (row.number, column) in table.sheet.formulas:
            message = f"The formula {quoted(row.at(column))} has no stored value. Open the workbook, and save it again."
            self.refuse(table, row, column, message)
            return None
        try:
            return parse(row.at(column))
        except Ambiguous as error:
            if error.option not in self.asks:
                self.refuse(table, row, column, f"{error} {_QUESTIONS[error.option]}")
            self.asks.add(error.option)
        except BadCell as error:
            # A tracker's columns hold whatever a team likes.
            is_tolerated = table.tracker or _SMARTSHEET_ERROR.fullmatch(row.at(column))
            if is_tolerated and table.header.fields[column] not in _DATES:
                finding = f"Cells under {quoted(table.labels[column])} that could not be read were left out"
                self.notes.about(finding, row.at(column), f"row {row.number}")
            else:
                self.refuse(table, row, column, str(error))
        return None

    def text(self, table: Table, row: Row, field: str) -> str:
        self.read(table, row, field, str)  # refuses a formula with no value
        return table.text(row, field)

    def day(self, table: Table, row: Row, field: str) -> date | None:
        return self.read(table, row, field, self.parse_day)

    def parse_day(self, text: str) -> date:
        day = parse_date(text, self.date_order)
        if self._time_zone and re.search(r"T.*(Z|[+-]\d\d:\d\d)$", text):  # Trello's dates are moments in UTC
            with suppress(ValueError, KeyError):
                return datetime.fromisoformat(text).astimezone(ZoneInfo(self._time_zone)).date()
        return day

    def duration(self, text: str, unit: str = "day") -> Span:
        return parse_duration(text, unit=unit, week=self.week, decimal_mark=self.decimal_mark, day_hours=self.day_hours)

    def in_hours(self, hours: Fraction) -> Span:
        return Span(hours / Fraction(str(self.day_hours)), hours=hours)

    def amount(self, text: str) -> Decimal:
        return parse_amount(text, self.decimal_mark)

    def rates(self, table: Table, row: Row) -> dict[str, Decimal]:
        """By the hour, from `50`, `$50.00/hr` or `400 a day`, or a number under a header such as `Day rate`."""

        def parse(label: str, text: str) -> Decimal:
            amount, *per = re.split(r"/|\s(?:per|an?|pro|par|por)\s", text, maxsplit=1)
            unit = "day" if re.search("daily|tages|journ|diari", label.lower()) else time_unit_of(label, "hour")
            hours = self.duration(f"1 {''.join(per)}", unit).in_hours(self.day_hours)
            return round(self.amount(amount) * hours.denominator / hours.numerator, 2)

        found = {name: self.read(table, row, name, partial(parse, table.label(name))) for name in _RATES}
        return {name: rate for name, rate in found.items() if rate}

    def share(self, text: str, whole: int = 1, most: int = MAX_NEED) -> Fraction:
        """`50%`, or a bare number of which `whole` is 100%."""
        share = Fraction(parse_number(text.removesuffix("%"), self.decimal_mark)) / (100 if "%" in text else whole)
        if not 0 <= share <= most:
            raise BadCell(f"{quoted(text)} is not from 0 to {most * (100 if '%' in text else whole):,}.")
        return share

    def period(self, text: str) -> tuple[date, date]:
        days = [self.parse_day(end) for end in THROUGH.split(text, maxsplit=1)]
        if days[-1] < days[0]:
            raise BadCell(f"{quoted(text)} ends before it starts.")
        return days[0], days[-1]

    def whole(self, text: str, least: int, most: int) -> int:
        number = parse_number(text, self.decimal_mark)
        if not least <= number <= most or number % 1:
            raise BadCell(f"{quoted(text)} is not a whole number from {least} to {most:,}.")
        return int(number)


def is_blank(text: str) -> bool:
    return not text or (len(text) < 8 and text.casefold() in NOTHING)


def is_missing(text: str) -> bool:
    return is_blank(text) or bool(_SMARTSHEET_ERROR.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,9}([.,]\d{1,9})?([eE]\+?0\d)?", text))


def are_fractions(parts: Iterable[str]) -> bool:
    """Whether a column says 0.5 for a half, as a spreadsheet stores it, and not 50."""
    return all(re.fullmatch(r"0?[.,]\d+|[01]|1[.,]0+|.*%|\D*", text) or _is_small(text) for text in parts)


def _is_small(text: str) -> bool:
    found = re.fullmatch(r"\d([.,]\d+)?[eE][+-]?\d\d?", text)
    return found is not None and float(text.replace(",", ".")) <= 1


def parse_yes(text: str) -> bool:
    if text in ("✓", "✔", "☑", "✅"):
        return True
    if plain(text) not in YES and plain(text) not in NO:
        raise BadCell(f"{quoted(text)} is neither yes nor no.")
    return plain(text) in YES


def _texts(tables: list[Table], fields: tuple[str, ...]) -> Iterator[str]:
    for table in tables:
        for column in (column for name in fields for column in table.every(name)):
            yield from dict.fromkeys(row.at(column)[:1000] for row in table.rows)


def _date_order(tables: list[Table], notes: Notes) -> str | None:
    cells = (PART_OF_DAY.sub("", one) for cell in _texts(tables, _DATES + _OTHER_DATES) for one in PERIODS.split(cell))
    readings = {text: date_readings(text) for cell in cells for text in THROUGH.split(cell)}
    if all(len(set(days.values())) < 2 for days in readings.values()):
        return None
    # A tracker writes all its dates alike, also those such as “Created” that mean nothing to a plan.
    rows = ((t, row) for t in tables if t.tracker for row in t.rows[:_ROWS_FOR_PROOF])
    unread = (text for t, row in rows for text, field in zip(row.cells, t.header.fields, strict=False) if not field)
    others = ((text, date_readings(text)) for text in unread if re.match(r"\d\d?[/-]\d\d?[/-]\d\d", text))
    if len(proofs := _proofs(readings.items()) or _proofs(others)) != 1:
        return None
    order, proof = proofs.popitem()
    notes.add(f"Dates were read with the {'day' if order == 'dmy' else 'month'} first, as {quoted(proof)} must be.")
    return order


def _proofs(readings: Iterable[tuple[str, dict[str, date]]]) -> dict[str, str]:
    """By order, the first text that can be read in no other."""
    proofs = [(order, text) for text, days in readings for order in days if len(days) == 1 and order != "any"]
    return dict(reversed(proofs))


def _decimal_mark(tables: list[Table]) -> str | None:
    marks = set()
    for text in _texts(tables, _NUMBERS):
        if found := re.search(r"\d[\d.,]*([.,])\d+", text[:60]):
            with suppress(BadCell):
                whole = parse_number(found[0]) == Decimal(re.sub(r"\D", "", found[0])) and found[0].count(found[1]) > 1
                marks.add(found[1] if not whole else "," if found[1] == "." else ".")
    return marks.pop() if len(marks) == 1 else None
