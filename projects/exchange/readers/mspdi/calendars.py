"""The calendars of MS Project XML: working times, other weeks for set periods, and exceptions."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice
from xml.etree.ElementTree import Element

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.mspdi.recurrence import recurrence
from projects.exchange.readers.working_time import Shifts, WorkingTime, joined_shifts
from projects.exchange.readers.xml import day_in, is_set, text_of, time_in, whole_in
from projects.exchange.source import tidy
from projects.portfolio.document import WEEKDAYS
from projects.portfolio.wording import quoted

_DAY = timedelta(1)
_YEARS_AHEAD = 30
_ONE_OFF = 1


@dataclass
class _Layers:
    """A derived calendar needs these apart: an exception beats a period's week, which beats the usual week."""

    time: WorkingTime
    periods: dict[date, Shifts]
    exceptions: dict[date, Shifts]


class Calendars:
    def __init__(self, root: Element, start: date, today: date, day_minutes: int, notes: Notes) -> None:
        self._elements = {text_of(element, "UID"): element for element in root.iterfind("Calendars/Calendar")}
        self._read: dict[str, _Layers] = {}
        self._start, self._horizon = start, date(max(start, today).year + _YEARS_AHEAD, 12, 31)
        self._plain = _Layers(WorkingTime.plain(WEEKDAYS[:5], day_minutes), {}, {})
        self._notes = notes
        self._days_read = 0
        uid = text_of(root, "CalendarUID")
        stated = self.get(uid if uid in self._elements else next(iter(self._elements), ""))
        self.project, self.is_stated = stated or self._plain.time, stated is not None

    def get(self, uid: str) -> WorkingTime | None:
        layers = self._layers(uid, 0)
        if layers and not any(layers.time.week):
            self._notes.add(f"The calendar {quoted(layers.time.name)} has no working week, and was left out.")
            return None
        return layers.time if layers else None

    def _layers(self, uid: str, depth: int) -> _Layers | None:
        if uid not in self._elements or depth > 10:
            return None
        if uid not in self._read:
            element = self._elements[uid]
            base = self._layers(text_of(element, "BaseCalendarUID"), depth + 1)
            own = base or self._plain
            with self._notes.faults_at(f"Calendar {quoted(text_of(element, 'Name') or uid)}"):
                own = self._derive(base, element)
            self._read[uid] = own
        return self._read[uid]

    def _count(self, days: int) -> None:
        self._days_read += days
        limits.check_count(self._days_read, limits.MAX_DAYS_OFF, "days in calendar exceptions")

    def _derive(self, base: _Layers | None, element: Element) -> _Layers:
        parent = base or self._plain
        changed = self._week(element, parent.time.week)
        week = [changed.get(weekday, shifts) for weekday, shifts in enumerate(parent.time.week)]
        periods = dict(self._periods(element, week))
        exceptions, names = self._exceptions(element, week)
        if base and week == base.time.week and not periods and not exceptions:
            return base
        self._count(len(parent.time.days) // 10)
        same = [own == usual for own, usual in zip(week, parent.time.week, strict=True)]
        inherited = {day: shifts for day, shifts in parent.periods.items() if same[day.weekday()]}
        periods, exceptions = inherited | periods, parent.exceptions | exceptions
        time = WorkingTime(tidy(text_of(element, "Name")), week, periods | exceptions, parent.time.day_names | names)
        if base and time.is_like(base.time) and week == base.time.week:
            return base
        time.base = base.time if base and any(base.time.week) else None
        return _Layers(time, periods, exceptions)

    def _shifts(self, day: Element, usual: Shifts) -> Shifts:
        times = [
            (time_in(one.findtext("FromTime")), time_in(one.findtext("ToTime")))
            for one in day.iterfind("WorkingTimes/WorkingTime")
        ]
        shifts = joined_shifts([(first, last) for first, last in times if first is not None and last is not None])
        if day.find("DayWorking") is None:
            return shifts
        return (shifts or usual or self._plain.time.week[0]) if is_set(day.findtext("DayWorking")) else ()

    def _week(self, element: Element, usual: list[Shifts]) -> dict[int, Shifts]:
        """By weekday from Monday, those that it sets."""
        week = {}
        for day in (*element.iterfind("WeekDays/WeekDay"), *element.iterfind("WeekDay")):
            if kind := whole_in(day.findtext("DayType")):
                week[(kind - 2) % 7] = self._shifts(day, usual[(kind - 2) % 7])
        return week

    def _periods(self, element: Element, usual: list[Shifts]) -> Iterator[tuple[date, Shifts]]:
        for period in element.iterfind("WorkWeeks/WorkWeek"):
            first = day_in(period.findtext("TimePeriod/FromDate")) or self._start
            last = min(day_in(period.findtext("TimePeriod/ToDate")) or self._horizon, self._horizon)
            for weekday, shifts in self._week(period, usual).items():
                offsets = range((weekday - first.weekday()) % 7, (last - first).days + 1, 7)
                self._count(len(offsets))
                yield from ((first + timedelta(offset), shifts) for offset in offsets)

    def _exceptions(self, element: Element, week: list[Shifts]) -> tuple[dict[date, Shifts], dict[date, str]]:
        newer = element.findall("Exceptions/Exception")
        # Newer files repeat their exceptions in the older form, as week days of type 0.
        spans = set(map(_span, newer))
        older = [day for day in element.iterfind("WeekDays/WeekDay") if not whole_in(day.findtext("DayType"))]
        days: dict[date, Shifts] = {}
        names = {}
        usual = max(week, key=bool)
        for exception in [*(day for day in older if _span(day) not in spans), *sorted(newer, key=_strength)]:
            shifts, name = self._shifts(exception, usual), tidy(text_of(exception, "Name"))
            for day in self._days(exception):
                days[day], names[day] = shifts, name
        return days, names

    def _days(self, exception: Element) -> Iterator[date]:
        first = day_in(exception.findtext("TimePeriod/FromDate"))
        ending = text_of(exception, "TimePeriod/ToDate")
        if first is None or not ending:
            return
        last = min(day_in(ending) or self._horizon, self._horizon)
        is_one_off = whole_in(exception.findtext("Type"), _ONE_OFF) == _ONE_OFF
        if "T00:00" in ending and last > first and is_one_off:
            last -= _DAY  # it ends as that day begins
        self._count(max((last - first).days // 30, 0))
        by_count = is_set(exception.findtext("EnteredByOccurrences")) and not is_one_off
        most = whole_in(exception.findtext("Occurrences")) if by_count else 0
        for moment in islice(recurrence(exception, first, last), most if most > 0 else None):
            self._count(1)
            yield moment.date()


def _span(exception: Element) -> tuple[str, str]:
    return text_of(exception, "TimePeriod/FromDate")[:10], text_of(exception, "TimePeriod/ToDate")[:10]


def _strength(exception: Element) -> tuple[int, int]:
    """The rarer wins: a one-off, and the shorter of two; then yearly, monthly, weekly and daily ones."""
    kind = whole_in(exception.findtext("Type"), _ONE_OFF)
    first, last = map(day_in, _span(exception))
    if kind == _ONE_OFF and whole_in(exception.findtext("Period"), 1) > 1:
        kind = 7
    return -kind, (first - last).days if first and last else 0
