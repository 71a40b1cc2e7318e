"""What a week's page sends. It has a field for each line, so it is read by hand, and shown again if it is refused."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from django.core.exceptions import ValidationError

from projects.access import SignedInRequest
from projects.exchange.cells import BadCell
from projects.exchange.hours_table import parse_hours
from projects.models import Organisation, Unit
from projects.portfolio.document import MAX_WORK
from projects.portfolio.lengths import to_minutes
from projects.portfolio.wording import counted, day_text
from projects.storage.history import locked
from projects.timesheets.recording import Entry, record
from projects.timesheets.sheets import Day, Line, Sheets, Work, activities, retainers
from projects.timesheets.standing import Standing, say

WORK = re.compile(r"[adn][0-9]{1,18}")
LINE = re.compile(rf"hours-([0-6])-({WORK.pattern})")
STATEMENT = re.compile(r"report-([0-9]{1,18})")


class ShownLine(NamedTuple):
    line: Line
    field: str
    seen: str
    value: str
    is_invalid: bool


class ShownDay(NamedTuple):
    day: Day
    off: str
    lines: list[ShownLine]
    is_editable: bool


class ShownStanding(NamedTuple):
    standing: Standing
    left: str
    is_done: bool
    is_invalid: bool


class WeekForm:
    def __init__(self, request: SignedInRequest, unit: Unit, monday: date, today: date) -> None:
        self.problems: list[str] = []
        self.sent: Mapping[str, str] = {name: request.POST.getlist(name)[-1] for name in request.POST}
        self.anchor = ""
        self._user, self._unit, self._monday, self._today = request.user, unit, monday, today
        self._invalid: set[str] = set()

    def save(self) -> str:
        """Confirms the days that the button names, and any other on which something was changed."""
        entries, said, wanted = self._entries(), self._statements(), self.sent.get("confirm", "").split()
        added = self._added()
        if self.problems:
            raise ValidationError(self.problems)
        days = {
            one.day for one in entries if str(one.day) in wanted or to_minutes(one.hours) != to_minutes(one.seen or 0)
        }
        with locked() as organisation:
            if added:
                days.add(added.day)
                entries = self._with(added, entries, organisation)
            changed = record(self._user, [entry for entry in entries if entry.day in days])
            for pk, (left, version) in said.items():
                say(self._user, self._unit, pk, hours_left=left, version=version)
        self.anchor = f"#day-{wanted[0]}" if len(wanted) == 1 and wanted[0] in map(str, days) else ""
        parts = [f"Confirmed {counted(changed, 'day')}."] * bool(changed)
        parts += [f"Reported on {counted(len(said), 'activity', 'activities')}."] * bool(said)
        return " ".join(parts) or "Nothing needed saving."

    def shown(self, day: Day, off: str) -> ShownDay:
        lines, is_editable = [], day.date <= self._today and not day.is_closed
        for key, line in day.lines.items():
            field, now = f"{day.date.weekday()}-{key}", f"{round(line.hours, 2):g}"
            typed = self.sent.get(f"hours-{field}")
            value = typed if typed is not None and typed != self.sent.get(f"seen-{field}") else now
            if line.hours or not off or value != now:
                lines.append(ShownLine(line, field, now, value, f"hours-{field}" in self._invalid))
        return ShownDay(day, off, lines, is_editable)

    def shown_standing(self, standing: Standing) -> ShownStanding:
        left, done = (f"{name}-{standing.activity.pk}" for name in ("left", "done"))
        return ShownStanding(standing, self.sent.get(left, ""), done in self.sent, left in self._invalid)

    def with_chosen(self, options: list[Work]) -> list[Work]:
        """What was found by a search stays on offer."""
        key = self.sent.get("add_work", "")
        if not WORK.fullmatch(key) or any(work.key == key for work in options):
            return options
        found = activities([int(key[1:])]) if key[0] == "a" else retainers()
        return [*(work for work in found.values() if work.key == key), *options]

    def _entries(self) -> list[Entry]:
        entries = []
        for found in filter(None, map(LINE.fullmatch, self.sent)):
            day = self._monday + timedelta(int(found[1]))
            hours, seen = self._hours(found[0], day_text(day)), self.sent.get(f"seen-{found[1]}-{found[2]}", "")
            if hours is not None:
                shown = float(seen) if re.fullmatch(r"[0-9]{1,2}(\.[0-9]+)?", seen) else 0
                entries.append(Entry(self._unit, day, found[2], hours, seen=shown))
        return entries

    def _added(self) -> Entry | None:
        key, day = self.sent.get("add_work", ""), self.sent.get("add_day", "")
        days = {str(one): one for one in (self._monday + timedelta(offset) for offset in range(7))}
        if not (self.sent.get("add_hours", "").strip() or "add" in self.sent):
            return None
        hours = self._hours("add_hours", "The work to add")
        if not (WORK.fullmatch(key) and day in days and hours != 0):
            self.problems.append("To add work, choose it and its day, and give its hours.")
        return Entry(self._unit, days[day], key, hours) if hours and not self.problems else None

    def _with(self, added: Entry, entries: list[Entry], organisation: Organisation) -> list[Entry]:
        """Work that the day has already gets the hours on top."""
        if same := next((one for one in entries if (one.day, one.key) == (added.day, added.key)), None):
            return [replace(one, hours=one.hours + added.hours) if one is same else one for one in entries]
        line = (
            Sheets(organisation, [self._unit], added.day, added.day).day(self._unit.pk, added.day).lines.get(added.key)
        )
        return [*entries, replace(added, seen=0 if line and line.stored_id else None)]

    def _statements(self) -> dict[int, tuple[float | None, int | None]]:
        said: dict[int, tuple[float | None, int | None]] = {}
        for found in filter(None, map(STATEMENT.fullmatch, self.sent)):
            field, version = f"left-{found[1]}", self.sent.get(found[0], "")[:10]
            seen = int(version) if version.isdecimal() else None
            if f"done-{found[1]}" in self.sent:
                said[int(found[1])] = None, seen
            elif self.sent.get(field, "").strip():
                said[int(found[1])] = self._hours(field, "Hours left", MAX_WORK), seen
        return said

    def _hours(self, field: str, place: str, most: float = 24) -> float | None:
        text = self.sent.get(field, "").strip()
        try:
            hours = parse_hours(text) if text else 0
            if not 0 <= hours <= most:
                raise BadCell(f"hours must be from 0 to {most:,}, and not {hours:g}.")
        except BadCell as error:
            self.problems.append(f"{place}: {error}")
            self._invalid.add(field)
            return None
        return hours
