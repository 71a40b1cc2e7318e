"""Holds durations against their own dates. Where the two plainly differ, the dates win."""

import math
from fractions import Fraction

from optimizer.calendar import Calendar
from projects.exchange.cells import Span
from projects.exchange.readers.outline.tasks import Task
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.lengths import working_days
from projects.exchange.readers.tables.values import Values
from projects.portfolio.wording import counted, quoted

# Holidays that only the file knows, and a finish on the morning after, part a duration from its dates by less.
_SLACK_DAYS = 2
_SLACK_FACTOR = Fraction(3, 2)


def reconcile_durations(entries: list[Entry], calendar: Calendar, values: Values) -> None:
    typed = [e for e in entries if e.text("duration") and not e.task.children and _length(e.task) > 0]
    if not typed or typed[0].table.is_own_export:  # whose dates hold pauses and part-time work
        return
    dated = [e for e in typed if e.task.start and e.task.finish and e.task.start <= e.task.finish]
    days = {entry: working_days(calendar, entry.task) for entry in dated}
    bare = [e for e in typed if e.text("duration")[-1].isdecimal() and e.task.ways[0].span.hours is None]
    label = quoted(typed[0].table.label("duration"))
    proofs = {entry: days[entry] for entry in bare if entry in days}
    if unit := _other_unit(proofs, values.week):
        values.notes.add(f"The numbers under {label} are {unit[0]}s, as their start and finish dates show.")
        for way in (way for entry in bare for way in entry.task.ways):
            way.span = way.span.times(unit[1])
        for entry, count in proofs.items():
            entry.task.ways[0].span = Span(Fraction(count))
    elif _are_hours(proofs, values.day_hours):
        values.notes.add(f"The numbers under {label} are hours, as their start and finish dates show.")
        for way in (way for entry in bare for way in entry.task.ways):
            way.span = values.in_hours(way.span.days)
    elif _counts_days_off(days):
        values.notes.add(f"{label} counts days off too, so the working days from start to finish were used instead.")
        for entry in dated:
            entry.task.ways[0].span = Span(Fraction(days[entry]))
    for entry in dated:
        if _differ(_length(entry.task), days[entry]):
            _follow_dates(entry, days[entry], values)


def _length(task: Task) -> Fraction:
    """0 where dates cannot check it."""
    return Fraction() if task.ways[0].span.elapsed else task.ways[0].span.days


def _differ(length: Fraction, days: int) -> bool:
    shorter, longer = sorted([length, Fraction(days)])
    return longer - shorter >= _SLACK_DAYS and longer > shorter * _SLACK_FACTOR


def _other_unit(days: dict[Entry, int], week: int) -> tuple[str, int] | None:
    """A lone day over a whole week is as likely a window for a day's work, so it takes two rows to show a unit."""
    is_telling = len(days) > 1 or any(_length(entry.task) > 1 for entry in days)
    for name, size in (("week", week), ("month", 4 * week)) if is_telling else ():
        fits = (abs(count - _length(entry.task) * size) <= max(1, count // 6) for entry, count in days.items())
        if all(fits) and any(_differ(_length(entry.task), count) for entry, count in days.items()):
            return name, size
    return None


def _are_hours(days: dict[Entry, int], day_hours: float) -> bool:
    """Hours that start late in a day reach into one more."""
    spare = [count - math.ceil(_length(entry.task) / day_hours) for entry, count in days.items()]
    return set(spare) <= {0, 1} and sum(_differ(_length(entry.task), count) for entry, count in days.items()) > 1


def _counts_days_off(days: dict[Entry, int]) -> bool:
    """Whether every duration is its finish less its start, as a spreadsheet's formula gives it."""
    gaps = {_length(e.task) - (e.task.finish - e.task.start).days for e in days if e.task.start and e.task.finish}
    return gaps in ({0}, {1}) and any(_length(entry.task) > count for entry, count in days.items())


def _follow_dates(entry: Entry, days: int, values: Values) -> None:
    way, change = entry.task.ways[0], f"{quoted(entry.text('duration'))} to {counted(days, 'day')}"
    if way.span.hours is not None and way.shares and way.span.days < days:
        way.work = way.work or way.span.hours * sum(way.shares.values())
        values.notes.about("Hours that fill only part of their dates were spread over them", entry.task.name, change)
    else:
        values.notes.about("A duration contradicts its own dates, which were used instead", entry.task.name, change)
    way.span = Span(Fraction(days))
