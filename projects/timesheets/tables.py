"""Hours worked to CSV and back."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import F
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from projects.editing.rights import require
from projects.exchange.hours_table import HoursRow, read_hours
from projects.exchange.source import DateOrder
from projects.exchange.writers.sheets import Table, as_csv
from projects.models import Activity, HoursWorked, Unit, User
from projects.portfolio.errors import Refused
from projects.portfolio.rates import from_cents
from projects.portfolio.wording import quoted
from projects.storage.history import locked
from projects.storage.worked_files import NAMES_NOW
from projects.timesheets.recording import Entry, record
from projects.timesheets.sheets import Work, retainers

COLUMNS = {
    "Date": "day",
    "Person": "unit",
    "Pool": "pool_name",
    "Project": "project",
    "Activity": "work",
    "Activity number": "number",
    "Hours": "hours",
    "Of which overtime": "overtime",
}
MONEY = {"Cost rate": "rate", "Bill rate": "bill_rate", "Cost": "cost_cents", "Billed": "billed_cents"}
NAMED: dict[str, Any] = {**NAMES_NOW, "number": F("live_activity__number")}


class Imported(NamedTuple):
    rows: int
    days: int  # those of one unit that changed
    notes: list[str]


def export_hours(user: User, first: date, last: date) -> HttpResponse:
    lines = HoursWorked.objects.filter(day__range=(first, last), hours__gt=0)
    has_money = user.may_see_money and lines.exclude(rate=None, bill_rate=None).exists()
    columns = COLUMNS | (MONEY if has_money else {})
    rows = list(lines.annotate(**NAMED).order_by("day", "unit_id", "id").values_list(*columns.values()))
    if has_money:
        rows = [(*rest, from_cents(cost), from_cents(billed)) for *rest, cost, billed in rows]
    headers = {"Content-Disposition": content_disposition_header(True, f"hours-{first}-to-{last}.csv")}
    return HttpResponse(as_csv(Table("Hours worked", list(columns), rows)), "text/csv", headers=headers)


def import_hours(
    user: User, name: str, data: bytes, *, encoding: str = "", date_order: DateOrder | None = None
) -> Imported:
    """All or nothing. Rows of one person, work and day are added up, and replace what was recorded for those three."""
    require(user.is_planner, "Only planners and admins can import hours.")
    rows, notes = read_hours(data, encoding=encoding, date_order=date_order, with_rates=user.may_see_money)
    if not rows:
        raise Refused("The table has no rows of hours.")
    with locked():
        finder, problems, entries = _Finder(rows), [], dict[tuple[int, date, str], Entry]()
        for row in rows:
            try:
                entry = finder.entry(row)
            except LookupError as error:
                problems.append(f"Row {row.row}: {error}.")
                continue
            if entry:
                key = entry.unit.pk, entry.day, entry.key
                entries[key] = _together(entries[key], entry) if key in entries else entry
        if problems:
            raise Refused(problems)
        try:
            return Imported(len(rows), record(user, list(entries.values()), origin=quoted(name)), notes)
        except ValidationError as error:
            raise Refused(error.messages) from error


def _together(first: Entry, second: Entry) -> Entry:
    overtime = (
        None if (first.overtime, second.overtime) == (None, None) else (first.overtime or 0) + (second.overtime or 0)
    )
    return replace(second, hours=first.hours + second.hours, overtime=overtime)


class _Finder:
    """Names match whatever their letter case and spacing."""

    def __init__(self, rows: list[HoursRow]) -> None:
        self._units = defaultdict(list)
        for unit in Unit.objects.select_related("pool").prefetch_related("also_in"):
            for key in {_plain(unit.name), _plain(unit.email)} - {""}:
                self._units[key].append(unit)
        self._work = defaultdict(list)
        for pk, name, number, project in Activity.objects.values_list("pk", "name", "number", "project__name"):
            self._work[_plain(name)].append((_plain(project), str(number), f"a{pk}"))
        for work in retainers().values():
            self._work[_plain(work.name)].append((_plain(work.project), "", work.key))
        # Hours on what has been deleted are in an export too.
        self._recorded = defaultdict(list)
        lines = HoursWorked.objects.filter(day__range=(min(x.day for x in rows), max(x.day for x in rows)))
        columns = ("unit", "day", "work", "project", "number", "hours", "activity_id", "duty_id", "id")
        for unit_name, day, name, project, number, hours, activity, duty, pk in lines.annotate(**NAMED).values_list(
            *columns
        ):
            key = Work(activity, duty, name, 0, project, line_id=pk).key
            self._recorded[_plain(unit_name), day, _plain(name)].append(
                (_plain(project), str(number or ""), key, hours)
            )

    def entry(self, row: HoursRow) -> Entry | None:
        """None for a row that repeats the hours of someone who has been deleted."""
        if row.hours < 0:
            raise LookupError(f"hours must be from 0 to 24, and not {row.hours:g}")
        units = self._units.get(_plain(row.unit)) or self._units.get(_plain(row.email), [])
        units = [unit for unit in units if unit.name == row.unit] or units
        recorded = self._recorded.get((_plain(units[0].name if units else row.unit), row.day, _plain(row.work)), [])
        if not units and any(hours == row.hours for *_, hours in recorded):
            return None
        if len(units) != 1:
            how_many = "more than one" if units else "no"
            raise LookupError(f"there is {how_many} person or machine called {quoted(row.unit or row.email)}")
        keys = _matching((one[:3] for one in recorded), row) or _matching(self._work.get(_plain(row.work), ()), row)
        where = f" in {quoted(row.project)}" if row.project else ""
        if not keys:
            number = f" with the number {quoted(row.number)}" if row.number else ""
            raise LookupError(f"there is no activity or retainer {quoted(row.work)}{number}{where}")
        if keys[1:]:
            column = "Activity number" if row.project else "Project"
            raise LookupError(f"more than one activity{where} is called {quoted(row.work)}. Fill in a column {column}")
        place, rates = f"Row {row.row}", {"rate": row.rate, "bill_rate": row.bill_rate}
        return Entry(units[0], row.day, keys[0], row.hours, row.overtime, None, place, **rates)


def _matching(works: Iterable[tuple[str, str, str]], row: HoursRow) -> list[str]:
    number = row.number.removesuffix(".0")
    return [key for project, own, key in works if _plain(row.project) in ("", project) and number in ("", own)]


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
