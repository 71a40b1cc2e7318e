"""Reads a table of hours worked, as Crewplan, a time tracker or a spreadsheet saves it."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from projects.exchange import limits
from projects.exchange.cells import Ambiguous, BadCell, parse_amount, parse_duration, parse_number
from projects.exchange.dates import date_readings, parse_date
from projects.exchange.readers.tables.grids import split_text
from projects.exchange.text import decode
from projects.portfolio.document import MAX_RATE
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted

# The headers of each column, the likeliest first.
HEADERS = {
    "day": "date, day, work date, spent date, date worked, start date, datum",
    "unit": "person, unit, employee, user, member, team member, resource, who, full name, name, mitarbeiter",
    "first_name": "first name",
    "last_name": "last name",
    "email": "email, e mail",
    "project": "project, project name, projekt",
    "work": "activity, activity name, task, task name, retainer, job, aufgabe",
    "number": "activity number, number",
    "hours": "hours, hours worked, duration decimal, duration h, duration, time spent, hrs, h, time, stunden",
    "overtime": "of which overtime, overtime, overtime hours",
    "rate": "cost rate, rate",
    "bill_rate": "bill rate, billable rate",
}
NEEDED = {"day": "Date", "unit": "Person", "work": "Activity", "hours": "Hours"}
TOTALS = re.compile(r"(grand |sub ?)?(totals?|sum|summe)\W*", re.IGNORECASE)
Value = TypeVar("Value")


class HoursRow(NamedTuple):
    row: int
    day: date
    unit: str
    email: str
    project: str
    work: str
    number: str
    hours: float
    overtime: float | None
    rate: Decimal | None
    bill_rate: Decimal | None


def read_hours(
    data: bytes, *, encoding: str = "", date_order: str | None = None, with_rates: bool
) -> tuple[list[HoursRow], list[str]]:
    """The rows, and notes. Without `with_rates`, columns of money are not even looked at."""
    limits.check_size(len(data), b"")
    if data.startswith((b"PK\3\4", b"\xd0\xcf")):
        raise Refused("This is a workbook. Save the table as CSV.")
    text, notes = decode(data, encoding)
    grid = split_text(text) if text.strip() else []
    start, columns = _header(grid)
    if not with_rates and [columns.pop(name) for name in ("rate", "bill_rate") if name in columns]:
        notes = [*notes, "The file's rates were left out, since you may not see money."]
    rows = dict(_cells(grid, start, columns))
    reader = _Reader(date_order or _date_order([cells["day"] for cells in rows.values()]))
    found = [one for number, cells in rows.items() if (one := reader.row(number, cells))]
    if reader.problems:
        raise Refused(reader.problems)
    return found, notes


def _header(grid: list[list[str]]) -> tuple[int, dict[str, int]]:
    best: tuple[int, dict[str, int], list[str]] = 0, {}, list(NEEDED.values())
    for number, row in enumerate(grid[:50]):
        cells = [" ".join(re.findall(r"[^\W_]+", cell.casefold())) for cell in row]
        columns = {}
        for field, names in HEADERS.items():
            if name := next((name for name in names.split(", ") if name in cells), None):
                if cells.count(name) > 1:
                    raise Refused(f"Row {number + 1} has two columns called {quoted(row[cells.index(name)])}.")
                columns[field] = cells.index(name)
        has = columns.keys() | ({"unit"} if {"last_name", "email"} & columns.keys() else set())
        missing = [label for field, label in NEEDED.items() if field not in has]
        if not missing:
            return number + 1, columns
        best = (number + 1, columns, missing) if len(missing) < len(best[2]) else best
    raise Refused(f"No column is headed {listed(best[2])}. The table needs Date, Person, Project, Activity and Hours.")


def _cells(grid: list[list[str]], start: int, columns: dict[str, int]) -> Iterator[tuple[int, dict[str, str]]]:
    header = grid[start - 1]
    for number, row in enumerate(grid[start:], start + 1):
        cells = {
            field: _text(row[columns[field]]) if columns.get(field, len(row)) < len(row) else "" for field in HEADERS
        }
        names = [cells[field] for field in ("day", "unit", "email", "last_name", "project", "work") if cells[field]]
        is_total = len(names) == 1 and TOTALS.fullmatch(names[0])
        if any(map(str.strip, row[len(header) :])):
            raise Refused(
                f"Row {number} has more cells than the header. Put quotation marks round a cell with a comma."
            )
        if row != header and not is_total and (names or cells["hours"]):
            yield number, cells


def _text(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return re.sub(r"^'(?=\s*[=+@＝＋＠－-])", "", cell).strip()


def _date_order(texts: list[str]) -> str | None:
    """As far as the file's own dates prove it."""
    proofs = {next(iter(readings)) for text in set(texts) if len(readings := date_readings(text)) == 1} - {"any"}
    return proofs.pop() if len(proofs) == 1 else None


class _Reader:
    def __init__(self, date_order: str | None) -> None:
        self.problems: list[str] = []
        self._date_order = date_order

    def row(self, number: int, cells: dict[str, str]) -> HoursRow | None:
        def read(field: str, label: str, parse: Callable[[str], Value]) -> Value | None:
            try:
                return parse(cells[field]) if cells[field] else None
            except BadCell as error:
                advice = " Choose the order of day and month." * (isinstance(error, Ambiguous) and field == "day")
                self.problems.append(f"Row {number}, {label}: {error}{advice}")
                return None

        cells["unit"] = cells["unit"] or f"{cells['first_name']} {cells['last_name']}".strip()
        for field, label in NEEDED.items():
            if not (cells[field] or (field == "unit" and cells["email"])):
                self.problems.append(f"Row {number}, {label}: The cell is empty.")
        day, hours = (
            read("day", "Date", lambda text: parse_date(text, self._date_order)),
            read("hours", "Hours", parse_hours),
        )
        overtime = read("overtime", "Overtime", parse_hours)
        rate, bill_rate = read("rate", "Cost rate", _rate), read("bill_rate", "Bill rate", _rate)
        if day is None or hours is None:
            return None
        unit, email, project, work, own = (cells[field] for field in ("unit", "email", "project", "work", "number"))
        return HoursRow(number, day, unit, email, project, work, own, hours, overtime, rate, bill_rate)


def parse_hours(text: str) -> float:
    """`7.5`, `7,5`, `7:30` or `7 h 30 min`. No day has a thousand hours, so a mark in them is the decimal one."""
    mark = "," if "," in text else "."
    try:
        return float(parse_number(text, mark))
    except BadCell:
        pass
    try:
        span = parse_duration(text, unit="hour", decimal_mark=mark)
    except BadCell:
        span = None
    if span is None or span.hours is None or span.elapsed or text.strip()[0] in "-−–":
        raise BadCell(f"{quoted(text)} is not a number of hours, such as 7.5 or 7:30.")
    return round(float(span.hours), 4)


def _rate(text: str) -> Decimal:
    rate = parse_amount(text)
    if rate > MAX_RATE or rate != round(rate, 2):
        raise BadCell(f"{quoted(text)} is not a rate up to {MAX_RATE:,}, with at most two decimal places.")
    return rate
