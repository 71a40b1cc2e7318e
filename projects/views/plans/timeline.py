"""One unit's row of the team timeline: its work, duties and days away as bars, in as many lanes as they need."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from msgspec.structs import replace

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Absence, Unit
from projects.portfolio.lengths import hours_text, to_hours, to_minutes
from projects.portfolio.outcome import Assignment, PlannedActivity
from projects.portfolio.wording import span_text
from projects.templatetags.ui import colour

Work = list[tuple[PlannedActivity, Assignment]]
REMARKS = {
    "clash": ", but now away",
    "work closed": ", while the organisation is closed",
    "work overtime": ", with overtime",
}


@dataclass
class Bar:
    first: int  # days from the first that is shown
    last: int
    style: str
    label: str
    title: str
    hours: list[str] = field(default_factory=list)  # on each of its days, unless all are whole
    detail: str = ""
    activity: PlannedActivity | None = None
    pool: str = ""  # whose seat it fills
    pool_id: int | None = None
    lane: int = 0  # from 1; 0 is behind them all

    @property
    def columns(self) -> str:
        """As CSS grid lines."""
        return f"{self.first + 1} / {self.last + 2}"


@dataclass(frozen=True)
class Window:
    attendance: Attendance  # over the days shown, by the plan's own portfolio
    open_days: set[date]
    day_hours: float
    modes: set[int | None]  # the activities whose mode is worth naming
    pool_ids: dict[str, int | None]


class Row:
    def __init__(self, window: Window, pool: str, unit: Unit, absences: list[Absence], work: Work) -> None:
        """`absences` are today's, which may not be those that were planned round."""
        self.window, self.pool, self.unit, self._absences = window, pool, unit, absences
        self.pool_ids = [window.pool_ids.get(name) for name in (pool, *unit.also_in)]
        attendance, dates = window.attendance, window.attendance.dates
        self._usual, self._planned, self._at_work = (
            dict(zip(dates, minutes.tolist(), strict=True))
            for minutes in (
                attendance.usual(unit),
                attendance.at_work(unit),
                attendance.at_work(replace(unit, absences=absences)),
            )
        )
        self._duties: list[tuple[str, dict[date, int]]] = [
            (duty.name, attendance.minutes_by_day(minutes)) for duty, minutes in attendance.duties(unit)
        ]
        self._work = [(activity, stint, self._minutes(stint)) for activity, stint in work]
        self._busy = Counter[date]()
        for minutes in [duty[-1] for duty in self._duties] + [work[-1] for work in self._work]:
            self._busy.update(minutes)
        # A weekend or a holiday does not end a bar, unless this unit has something on then.
        self._days = [day for day in dates if day in window.open_days or day in self._busy]
        in_lanes = [*self._on_duty(), *self._partly_away(), *self._booked()]
        self.lanes = _put_in_lanes(in_lanes)
        self.bars = [*self._away(), *in_lanes]

    def _minutes(self, stint: Assignment) -> dict[date, int]:
        hours = stint.hours_by_day(self.window.day_hours)
        return {day: to_minutes(hours[day]) for day in self._usual if day in hours}

    def _away(self) -> Iterator[Bar]:
        unit, off = self.unit, {day: "Off" for day in self._days if not self._at_work[day]}
        off |= {day: "Not joined yet" for day in off if unit.joins and day < unit.joins}
        off |= {day: "Left" for day in off if unit.leaves and day > unit.leaves}
        absent = {day: note for day in off if (note := self._note(day))}
        for style, labels in (("off", {day: off[day] for day in off.keys() - absent}), ("absent", absent)):
            for label, days in self._stretches(labels):
                yield self._bar(days, style, label, label)

    def _partly_away(self) -> Iterator[Bar]:
        missed = {day: self._usual[day] - left for day, left in self._at_work.items() if 0 < left < self._usual[day]}
        for label, days in self._stretches({day: self._note(day) for day in missed}):
            yield self._bar(days, "absent", label, label, missed)

    def _on_duty(self) -> Iterator[Bar]:
        for name, minutes in self._duties:
            for _, days in self._stretches({day: name for day in minutes if self._at_work[day]}):
                yield self._bar(days, "duty", name, f"{name} (duty)", minutes)

    def _booked(self) -> Iterator[Bar]:
        for activity, stint, minutes in self._work:
            share = f" {stint.share:g}%" if stint.share != 100 else ""
            mode = f" · {activity.mode}" if activity.id in self.window.modes else ""
            role = f" · as {stint.pool}" if stint.pool in self.unit.also_in else ""
            for kind, days in self._stretches({day: self._kind(day, day in stint.overtime) for day in minutes}):
                style, label = f"{kind} {colour(activity.project_id)}", activity.activity + share
                bar = self._bar(days, style, label, f"{label} ({activity.project}{role})", minutes)
                bar.activity, bar.detail = activity, activity.project + mode + role
                bar.pool, bar.pool_id = stint.pool, self.window.pool_ids.get(stint.pool)
                bar.title += REMARKS.get(kind, "")
                if stint.handover and days[0] == stint.first_day:
                    verb = "joining" if activity.is_elastic else "taking over"
                    bar.title, bar.style = f"{bar.title}, {verb}", f"{style} handover"
                yield bar

    def _kind(self, day: date, is_overtime: bool) -> str:
        """Each kind of day gets a bar of its own, so that it shows."""
        left = self._at_work[day]
        if is_overtime:
            return "clash" if self._note(day) else "work overtime"
        if left < self._busy[day] and (left < self._planned[day] or not left):
            return "clash"
        return "work" if day in self.window.open_days else "work closed"

    def _note(self, day: date) -> str:
        return next((a.note or "Absent" for a in self._absences if a.first_day <= day <= a.last_day), "")

    def _stretches(self, kinds: Mapping[date, str]) -> Iterator[tuple[str, list[date]]]:
        return ((kind, list(days)) for kind, days in groupby(self._days, kinds.get) if kind)

    def _bar(self, days: list[date], style: str, label: str, title: str, minutes: dict[date, int] | None = None) -> Bar:
        dates = self.window.attendance.dates
        first, last = (days[0] - dates[0]).days, (days[-1] - dates[0]).days
        bar = Bar(first, last, style, label, f"{title}, {span_text(days[0], days[-1])}")
        if minutes and {minutes[day] for day in days} != {to_minutes(self.window.day_hours)}:
            bar.hours = [f"{minutes[day] / 60:.3g}" if day in minutes else "" for day in dates[first : last + 1]]
            bar.title += f", {hours_text(to_hours(sum(minutes[day] for day in days)))}"
        return bar


def _put_in_lanes(bars: list[Bar]) -> int:
    """Each takes the highest lane that is free. Returns the number of lanes."""
    ends: list[int] = []
    for bar in sorted(bars, key=lambda bar: bar.first):
        lane = next((lane for lane, end in enumerate(ends) if end < bar.first), len(ends))
        ends[lane : lane + 1], bar.lane = [bar.last], lane + 1
    return len(ends) or 1
