"""When a person or a machine is at work: week, hours, first and last day, and absences."""

import re
from fractions import Fraction
from functools import partial

from projects.exchange.cells import BadCell
from projects.exchange.dates import parse_week
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.values import PART_OF_DAY, PERIODS, Values, parse_yes
from projects.exchange.source import tidy
from projects.exchange.words import plain
from projects.portfolio.document import WEEKDAYS, Absence, Unit, Weekday, WeekHours
from projects.portfolio.lengths import to_hours
from projects.portfolio.wording import quoted

_HALF_DAYS = ("half", "half day", "am", "pm", "morning", "afternoon", "halber tag", "demi journee", "medio dia")
_WHOLE_DAYS = ("all", "all day", "full", "full day", "whole day", "ganztags")
_BARE_HOURS = ("hours", "stunden", "heures", "horas")


def read_attendance(unit: Unit, table: Table, row: Row, values: Values) -> None:
    unit.week = values.read(table, row, "week", parse_week) or unit.week
    unit.joins = values.day(table, row, "joins") or unit.joins
    unit.leaves = values.day(table, row, "leaves") or unit.leaves
    if unit.joins and unit.leaves and unit.leaves < unit.joins:
        values.refuse(table, row, table.columns.get("leaves"), "The last day is before the first.")
    absences = _absences(table, row, values)
    missed = "absent_hours"
    if absences and missed not in table.columns and plain(table.label("day_hours")) in _BARE_HOURS:
        missed = "day_hours"
        if table.text(row, missed):
            values.notes.about("Hours in the row of an absence were read as those missed each day", unit.name)
    else:
        unit.hours = values.read(table, row, "day_hours", partial(_parse_days, values)) or unit.hours
    if not unit.hours:
        days = len(unit.week or ()) or values.week
        unit.hours = values.read(table, row, "week_hours", partial(_parse_hours, values, days=days))
    unit.reserve = values.read(table, row, "reserve", parse_yes) or unit.reserve
    unit.overtime = values.read(table, row, "overtime", partial(_parse_overtime, values, unit)) or unit.overtime
    hours = values.read(table, row, missed, partial(_parse_missed, values))
    if hours and not absences and not table.text(row, "absent_from"):
        values.refuse(table, row, table.columns[missed], "An absence needs a first day.")
    note = tidy(table.text(row, "notes"))
    if note and not absences:
        values.notes.about("Only absences have notes, so those on these people were left out", unit.name)
    for absence in absences:
        absence.note, absence.hours = note, absence.hours or hours
    unit.absences += [absence for absence in absences if absence not in unit.absences[-100:]]  # as on each skill's row


def _absences(table: Table, row: Row, values: Values) -> list[Absence]:
    absences = values.read(table, row, "absences", partial(_parse_absences, values)) or []
    first, last = values.day(table, row, "absent_from"), values.day(table, row, "absent_to")
    if first and last and last < first:
        values.refuse(table, row, table.columns["absent_to"], "The last day is before the first.")
    elif first:
        absences.append(Absence(first_day=first, last_day=last or first))
    elif last and not table.text(row, "absent_from"):
        values.refuse(table, row, table.columns.get("absent_from"), "An absence needs a first day.")
    return absences


def _parse_absences(values: Values, text: str) -> list[Absence]:
    """`2027-03-01 to 2027-03-05; 2027-04-12 (4 h)`."""
    absences = []
    for period in filter(str.strip, PERIODS.split(text)):
        part = PART_OF_DAY.search(period[:200].rstrip())
        first, last = values.period(period[: part.start()] if part else period)
        hours = _parse_missed(values, part[0].strip(" ()")) if part else None
        absences.append(Absence(first_day=first, last_day=last, hours=hours))
    return absences


def _parse_missed(values: Values, text: str) -> float | None:
    if plain(text) in _HALF_DAYS:
        return values.day_hours / 2
    return None if plain(text) in _WHOLE_DAYS else _parse_hours(values, text)


def _parse_days(values: Values, text: str) -> WeekHours:
    """`6`, or `Mon-Thu 8; Fri 4`."""
    parts = re.findall(r"([^\W\d][^\d;]*?)[\s:=]*(\d[\d.,:]*?)\s?(?:h\b)?\s*(?:[;\n]|,\s|$)", text[:200])
    if not re.match(r"[^\W\d]", text) or len(parts) != len(re.findall(r"\d+(?:[.,:]\d+)?", text)) or not parts:
        return _parse_hours(values, text)
    return {day: _parse_hours(values, hours) for days, hours in parts if hours != "0" for day in parse_week(days)}


def _parse_overtime(values: Values, unit: Unit, text: str) -> dict[Weekday, float]:
    """A bare number is for each day of its week."""
    if plain(text) in ("0", "no"):
        return {}
    hours = _parse_days(values, text)
    week = unit.hours if isinstance(unit.hours, dict) else unit.week or WEEKDAYS[: values.week]
    return hours if isinstance(hours, dict) else dict.fromkeys(week, hours)


def _parse_hours(values: Values, text: str, days: int = 1) -> float:
    """Of one day, from those of `days` days; or a share of the organisation's day."""
    hours = Fraction()
    if text.endswith("%"):
        hours = values.share(text) * Fraction(values.day_hours)
    elif text[:1] in "0123456789.,":
        hours = values.duration(text, "hour").in_hours(values.day_hours) / days
    if not Fraction(1, 60) <= hours <= 24:
        raise BadCell(f"{quoted(text)} is not from a minute to 24 hours a day. Type hours, such as 6 or 7:30.")
    return to_hours(round(hours * 60))
