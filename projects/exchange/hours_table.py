"""Reads a table of hours worked, as Crewplan, a time tracker or a spreadsheet saves it."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from projects.exchange import limits
from projects.exchange.cells import BadCell, parse_duration, parse_number
from projects.exchange.notes import Notes
from projects.exchange.readers.tables.columns import Header
from projects.exchange.readers.tables.finding import filled_rows
from projects.exchange.readers.tables.grids import text_sheet
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.values import Values, is_missing
from projects.exchange.source import DateOrder, Options, Source
from projects.exchange.text import decode
from projects.exchange.words import by_word, plain
from projects.portfolio.document import MAX_RATE
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted

# The headers of each column, the likeliest first.
HEADERS = {
    "start": "date, day, work date, spent date, date worked, start date, datum",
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
WORDS = by_word(HEADERS, ",")
NEEDED = {"start": "Date", "unit": "Person", "work": "Activity", "hours": "Hours"}
_PERSON = ("unit", "first_name", "last_name", "email")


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
    data: bytes, *, encoding: str = "", date_order: DateOrder | None = None, with_rates: bool
) -> tuple[list[HoursRow], list[str]]:
    """The rows, and notes. Without `with_rates`, columns of money are not even looked at."""
    limits.check_size(len(data), b"")
    if data.startswith((b"PK\3\4", b"\xd0\xcf")):
        raise Refused("This is a workbook. Save the table as CSV.")
    text, notes = decode(data, encoding)
    table, found = _table(text_sheet(text)), list[HoursRow]()
    if not with_rates and (money := table.every("rate") + table.every("bill_rate")):
        table.reassign(dict.fromkeys(money, ""))
        notes.append("The file's rates were left out, since you may not see money.")
    values = Values(Source("", b"", Options(date_order=date_order)), [table], Notes(), set())
    for row in table.rows:
        names = [field for field in ("start", *_PERSON, "project", "work") if table.text(row, field)]
        if (names or table.text(row, "hours")) and not (len(names) == 1 and table.is_total(row)):
            found += filter(None, [_row(table, row, values)])
    if values.problems:
        raise Refused(list(values.problems))
    return found, notes


def _table(sheet: Sheet) -> Table:
    rows, missing = filled_rows(sheet), list(NEEDED.values())
    for place, top in enumerate(rows[:50]):
        words = [plain(cell[:100]) for cell in top.cells]
        ranks = [list(WORDS).index(word) if word in WORDS else 0 for word in words]
        best = {WORDS.get(word): word for _, word in sorted(zip(ranks, words, strict=True), reverse=True)}
        if twice := next((word for field, word in best.items() if field and words.count(word) > 1), None):
            raise Refused(f"Row {top.number} has two columns called {quoted(top.at(words.index(twice)))}.")
        has = best.keys() | ({"unit"} if {"last_name", "email"} & best.keys() else set())
        missing = min(missing, [label for field, label in NEEDED.items() if field not in has], key=len)
        if not missing:
            header = Header("hours", [WORDS.get(word, "") * (word in best.values()) for word in words], ranks)
            return Table(sheet, top.cells, header, [row for row in rows[place + 1 :] if row.cells != top.cells])
    raise Refused(f"No column is headed {listed(missing)}. The table needs Date, Person, Project, Activity and Hours.")


def _row(table: Table, row: Row, values: Values) -> HoursRow | None:
    def rate(text: str) -> Decimal:
        if (amount := values.amount(text)) > MAX_RATE or amount != round(amount, 2):
            raise BadCell(f"{quoted(text)} is not a rate up to {MAX_RATE:,}, with at most two decimal places.")
        return amount

    values.check_cells(table, row)
    unit, first, last, email = (table.text(row, field) for field in _PERSON)
    for field in NEEDED:
        if is_missing(table.text(row, field)) if field != "unit" else not (unit or first or last or email):
            values.refuse(table, row, table.columns.get(field), f"The {NEEDED[field].lower()} must be given.")
    day = values.day(table, row, "start")
    hours, overtime = (values.read(table, row, field, parse_hours) for field in ("hours", "overtime"))
    cost, bill = (values.read(table, row, field, rate) for field in ("rate", "bill_rate"))
    if day is None or hours is None:
        return None
    project, work, number = (table.text(row, field) for field in ("project", "work", "number"))
    unit = unit or f"{first} {last}".strip()
    return HoursRow(row.number, day, unit, email, project, work, number, hours, overtime, cost, bill)


def parse_hours(text: str) -> float:
    """`7.5`, `7,5`, `7:30` or `7 h 30 min`. No day has a thousand hours, so a mark in them is the decimal one."""
    mark = "," if "," in text else "."
    with suppress(BadCell):
        return float(parse_number(text, mark))
    with suppress(BadCell):
        span = parse_duration(text, unit="hour", decimal_mark=mark)
        if span.hours is not None and not span.elapsed:
            return round(float(span.hours), 4)
    raise BadCell(f"{quoted(text)} is not a number of hours, such as 7.5 or 7:30.")
