"""One unit's row of the team timeline: its work, duties and days away as bars, in as few lanes as they need."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from msgspec.structs import replace

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Absence, Unit
from projects.portfolio.lengths import DAY_MINUTES, hours_text, to_hours, to_minutes
from projects.portfolio.outcome import Assignment, PlannedActivity
from projects.portfolio.wording import span_text
from projects.templatetags.palette import colour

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
    hours: str = ""  # on the wall sheet, unless it is a whole day
    detail: str = ""
    activity: PlannedActivity | None = None
    pool: str = ""  # whose seat it fills
    pool_id: int | None = None
    lane: int = 0  # from 1; 0 is behind them all
    turn: tuple[int, ...] = (0,)  # orders the bars of its first day
    takes_turns: bool = False  # it has all of its unit while it lasts, so others come before or after it
    before: float = 0  # the part of its first day that others have, and of its last
    after: float = 0

    @property
    def columns(self) -> str:
        """As CSS grid lines."""
        return f"{self.first + 1} / {self.last + 2}"

    @property
    def margins(self) -> str:
        days = self.last - self.first + 1
        parts = (f"calc({part / days:.1%} + 1px)" for part in (self.before, self.after))
        return f"margin-inline:{' '.join(parts)}" if self.before or self.after else ""


@dataclass(frozen=True)
class Window:
    attendance: Attendance  # over the days shown, by the plan's own portfolio
    open_days: set[date]
    day_hours: float
    modes: set[int | None]  # the activities whose mode is worth naming
    pool_ids: dict[str, int | None]
    ended: Mapping[int | None, date]  # the last day of work that needs no more of its days

    @property
    def is_wall_sheet(self) -> bool:
        """Each day of one week is a list of its own, in the order of work."""
        return len(self.attendance.dates) == 7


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
        self._work = [(activity, stint, self._minutes(activity, stint)) for activity, stint in work]
        self._busy = Counter[date]()
        for minutes in [duty[-1] for duty in self._duties] + [work[-1] for work in self._work]:
            self._busy.update(minutes)
        # A weekend or a holiday does not end a bar, unless this unit has something on then.
        self._days = [day for day in dates if day in window.open_days or day in self._busy]
        in_lanes = [*self._on_duty(), *self._partly_away(), *self._booked()]
        in_lanes.sort(key=lambda bar: (bar.first, bar.turn))
        if not window.is_wall_sheet:
            _share_days(in_lanes)
        self.lanes = _put_in_lanes(in_lanes)
        self.bars = [*self._away(), *in_lanes]

    def _minutes(self, activity: PlannedActivity, stint: Assignment) -> dict[date, int]:
        hours, last = stint.hours_by_day(self.window.day_hours), self.window.ended.get(activity.id, date.max)
        return {day: to_minutes(hours[day]) for day in self._usual if day in hours and day <= last}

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
        for label, days in self._pieces({day: self._note(day) for day in missed}):
            yield self._bar(days, "absent", label, label, missed)

    def _on_duty(self) -> Iterator[Bar]:
        for name, minutes in self._duties:
            for _, days in self._pieces({day: name for day in minutes if self._at_work[day]}):
                yield self._bar(days, "duty", name, f"{name} (duty)", minutes)

    def _booked(self) -> Iterator[Bar]:
        for activity, stint, minutes in self._work:
            share = f" {stint.share:g}%" if stint.share != 100 else ""
            mode = f" · {activity.mode}" if activity.id in self.window.modes else ""
            role = f" · as {stint.pool}" if stint.pool in self.unit.also_in else ""
            for kind, days in self._pieces({day: self._kind(day, day in stint.overtime) for day in minutes}):
                style, label = f"{kind} {colour(activity.project_id)}", activity.activity + share
                bar = self._bar(days, style, label, f"{label} ({activity.project}{role})", minutes)
                bar.activity, bar.detail = activity, activity.project + mode + role
                bar.pool, bar.pool_id = stint.pool, self.window.pool_ids.get(stint.pool)
                bar.turn = _turn(activity, stint, days[0])
                bar.takes_turns = stint.share == 100 and not activity.spans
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

    def _pieces(self, kinds: Mapping[date, str]) -> Iterator[tuple[str, list[date]]]:
        if self.window.is_wall_sheet:
            return ((kind, [day]) for day, kind in kinds.items() if kind)
        return self._stretches(kinds)

    def _bar(self, days: list[date], style: str, label: str, title: str, minutes: dict[date, int] | None = None) -> Bar:
        dates = self.window.attendance.dates
        first, last = (days[0] - dates[0]).days, (days[-1] - dates[0]).days
        bar = Bar(first, last, style, label, f"{title}, {span_text(days[0], days[-1])}")
        if minutes and {minutes[day] for day in days} != {to_minutes(self.window.day_hours)}:
            total = hours_text(to_hours(sum(minutes[day] for day in days)))
            bar.title, bar.hours = f"{bar.title}, {total}", total * self.window.is_wall_sheet
        return bar


def _turn(activity: PlannedActivity, stint: Assignment, day: date) -> tuple[int, ...]:
    """After duties: by its start and then its end that day. Spans have no time of day, and come last."""
    ends = activity.ends if day == activity.last_day and activity.ends is not None else DAY_MINUTES
    return 1 + bool(activity.spans), stint.begins * (day == stint.first_day), ends


def _share_days(bars: list[Bar]) -> None:
    """Bars that follow one another within a day each get a part of it, and so need only one lane."""
    edges: dict[int, list[Bar]] = defaultdict(list)
    for bar in bars:
        for day in {bar.first, bar.last} if bar.takes_turns else ():
            edges[day].append(bar)
    for day, sharing in edges.items():
        for place, bar in enumerate(sharing):
            if day == bar.first:
                bar.before = place / len(sharing)
            if day == bar.last:
                bar.after = 1 - (place + 1) / len(sharing)


def _put_in_lanes(bars: list[Bar]) -> int:
    """Each takes the highest lane that is free. Returns the number of lanes."""
    ends: list[float] = []
    for bar in bars:
        begins = round(bar.first + bar.before, 6)
        lane = next((lane for lane, end in enumerate(ends) if end <= begins), len(ends))
        ends[lane : lane + 1], bar.lane = [round(bar.last + 1 - bar.after, 6)], lane + 1
    return len(ends) or 1
