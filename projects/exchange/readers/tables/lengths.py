"""How long each activity is: by its duration, or its work, or its dates, or else by default."""

import math
import re
from fractions import Fraction
from functools import partial

from optimizer.calendar import Calendar
from projects.exchange.cells import BadCell, Span, split_work
from projects.exchange.readers.outline.tasks import NO_TIME, Task, Way
from projects.exchange.readers.tables.columns import time_unit_of
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.trackers import JIRA
from projects.exchange.readers.tables.values import Values, is_blank, is_missing, parse_yes
from projects.exchange.words import TIME_UNITS, plain
from projects.portfolio.document import MAX_DAYS, MAX_WORK
from projects.portfolio.wording import quoted

_IN_HOURS = ("work", "hours", "setup", "each", "remaining_work", "spent")  # unless the header says otherwise
_WITH_A_WORD = re.compile(r"\d[\d.,]*\s?[^\W\d]+\.?\??")
_MILESTONES = ("milestone", "meilenstein", "jalon", "hito", "marco")


class LengthReader:
    def __init__(self, table: Table, values: Values, calendar: Calendar) -> None:
        self._table, self._values, self._calendar = table, values, calendar
        self._units = {field: self._unit(field) for field in table.columns}
        self.defaulted: list[Task] = []
        words = {word for text in table.texts("duration") for word in re.findall(r"[^\W\d]+", text)}
        if {self._units.get("duration"), *(TIME_UNITS.get(plain(word)) for word in words)} & {"week", "month"}:
            values.notes.add(f"A week was taken as {values.week} days, and a month as 4 weeks.")
        if "hours" in table.columns and not table.is_own_export and not all(map(self._hours_fit, table.rows)):
            role = "" if "work" in table.columns else "work"
            if role:
                values.notes.add(f"{quoted(table.label('hours'))} was read as hours of work, within the duration.")
            table.reassign({table.columns["hours"]: role})
            self._units.setdefault("work", "hour")
        is_vague = bool(re.search(r"time|zeit|temps|tiempo", plain(table.label("duration"))))
        for field in ("work", "setup", "each", *["duration"] * is_vague):
            is_bare = any(text[-1].isdecimal() and ":" not in text for text in table.texts(field))
            if is_bare and not time_unit_of(table.label(field), ""):
                values.notes.add(f"Numbers under {quoted(table.label(field))} were read as {self._units[field]}s.")

    def read(self, entry: Entry, row: Row) -> Way:
        table, task = self._table, entry.task
        way = Way(name=table.text(row, "mode") or "normal")
        span = self.time(row, "hours") or self._duration(task, row, way)
        each = self.time(row, "each")
        if each and not span:
            span = each.times(self._values.read(table, row, "quantity", self._parse_quantity) or 1)
        if setup := self.time(row, "setup"):
            span = self._values.in_hours(self._hours(setup) + self._hours(span or NO_TIME))
        way.work = way.work or self._work(row)
        way.range = self._range(row, way)
        is_typed = not all(is_missing(table.text(row, field)) for field in ("duration", "hours", "each", "setup"))
        if span and span.days > MAX_DAYS:
            self._values.refuse(table, row, None, f"It is longer than the limit of {MAX_DAYS:,} days.")
        elif span or (is_typed and not table.tracker):
            way.span = span or NO_TIME
        elif way.work and table.tracker:
            task.why_dates = "its length is its estimate, not its dates"
        elif not task.children and not self._is_milestone(row) and not self._spans(row):
            way.span = self._by_dates(entry, row, way) or (NO_TIME if way.work else self._default(entry))
        return way

    def time(self, row: Row, field: str) -> Span | None:
        return self._values.read(self._table, row, field, partial(self._parse, row, field))

    def _unit(self, field: str) -> str:
        label = self._table.label(field)
        if self._table.tracker is JIRA and field in _IN_HOURS and "(" not in label:  # not a custom one
            return time_unit_of(label, "second")
        usual = time_unit_of(self._table.label("duration")) if field in ("low", "high") else "day"
        return time_unit_of(label, "hour" if field in _IN_HOURS else usual)

    def _parse(self, row: Row, field: str, text: str) -> Span:
        unit, values = self._units[field], self._values
        if unit == "second" and re.fullmatch(r"[\d.,'’\s]+|[\d.,]+[eE][+-]?\d\d?", text):
            # Seconds are whole, so three digits after a mark are thousands.
            return values.in_hours(Fraction(values.amount(re.sub(r"[.,](?=\d{3}\b(?![eE]))", "", text))) / 3600)
        if field in ("duration", "hours", "low", "high") and values.read(self._table, row, "elapsed", parse_yes):
            span = values.duration(text, unit)
            return span if span.elapsed else values.duration(f"e{text}", unit)
        return values.duration(split_work(text)[0] if field in _IN_HOURS else text, unit.replace("second", "hour"))

    def _duration(self, task: Task, row: Row, way: Way) -> Span | None:
        def parse(text: str) -> Span | None:
            length, is_work = split_work(text)
            if is_work:
                way.work = self._hours(self._values.duration(length, "hour"))
                return None
            try:
                return self._parse(row, "duration", text)
            except BadCell:
                unknown = _WITH_A_WORD.fullmatch(text) and plain(text).split()[-1] not in TIME_UNITS
                if not (unknown and task.start and task.finish and task.start <= task.finish):
                    raise
            finding = "A duration in an unknown unit was counted from its dates"
            self._values.notes.about(finding, task.name, quoted(text))
            return Span(Fraction(working_days(self._calendar, task)))

        return self._values.read(self._table, row, "duration", parse)

    def _work(self, row: Row) -> Fraction | None:
        """With no estimate, the work that is left and the work that is done add up to one."""
        work = self._hours(self.time(row, "work") or NO_TIME)
        if not work and (left := self._hours(self.time(row, "remaining_work") or NO_TIME)):
            work = left + self._hours(self.time(row, "spent") or NO_TIME)
        return min(work, Fraction(MAX_WORK)) or None

    def _range(self, row: Row, way: Way) -> tuple[Span, Span] | None:
        if way.work and "duration" not in self._table.columns:
            for end in ("low", "high"):
                self._units[end] = time_unit_of(self._table.label(end), self._units.get("work", "hour"))
        low, high = self.time(row, "low"), self.time(row, "high")
        if low and high and 0 < low.days <= high.days:
            return low, high
        if any(end and end.days for end in (low, high)):
            finding = "A range needs an optimistic length, and a pessimistic one no shorter; these were left out"
            self._values.notes.about(finding, self._table.text(row, "name"))
        return None

    def _by_dates(self, entry: Entry, row: Row, way: Way) -> Span | None:
        table, values, task = self._table, self._values, entry.task
        # Work need not fill all the time until it is due.
        finish = task.finish or (None if way.work else task.deadline or values.day(table, row, "due"))
        if not task.start or not finish:
            return None
        if finish < task.start and table.tracker:
            values.notes.about("Dates that end before they start gave no length", task.name)
            task.finish = None
            return None
        if finish < task.start:
            values.refuse(table, row, table.columns.get("finish"), "The finish is before the start.")
        task.finish = finish
        values.notes.about("Durations were counted in working days from start to finish", task.name)
        return Span(Fraction(working_days(self._calendar, task)))

    def _default(self, entry: Entry) -> Span:
        self.defaulted.append(entry.task)
        return self._values.default_length

    def _spans(self, row: Row) -> bool:
        text = self._table.text(row, "spans")
        return not is_blank(text) and plain(text) not in ("no", "false")

    def _is_milestone(self, row: Row) -> bool:
        flagged = self._values.read(self._table, row, "milestone", parse_yes)
        return flagged or plain(self._table.text(row, "type")) in _MILESTONES

    def _hours(self, span: Span) -> Fraction:
        return span.in_hours(self._values.day_hours)

    def _hours_fit(self, row: Row) -> bool:
        """Whether the days beside the hours are those hours, rounded up."""
        hours, days = self.time(row, "hours"), self.time(row, "duration")
        return not hours or not days or math.ceil(hours.days) == math.ceil(days.days)

    def _parse_quantity(self, text: str) -> int:
        return self._values.whole(re.sub(r"\s*[^\W\d]+\.?$", "", text[:60]), 1, 10**9)


def working_days(calendar: Calendar, task: Task) -> int:
    """From its start to its finish, and at least one."""
    return max(calendar.end(task.finish) - calendar.day(task.start), 1) if task.start and task.finish else 1
