"""A calendar as other tools hold it, with clock times.

An instant is a count of minutes: a date's ordinal times a day's minutes, plus the time of day.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from itertools import accumulate

from projects.portfolio.document import FIRST_DATE, LAST_DATE, WEEKDAYS, Weekday
from projects.portfolio.lengths import DAY_MINUTES

Shifts = tuple[tuple[int, int], ...]  # a day's working times, in minutes from midnight
_DAYS = range(FIRST_DATE.toordinal(), LAST_DATE.toordinal() + 1)
_MORNING = 8 * 60


def instant(day: date, time: int = 0) -> int:
    return day.toordinal() * DAY_MINUTES + time


def day_at(moment: int) -> date:
    return date.fromordinal(min(max(moment // DAY_MINUTES, _DAYS[0]), _DAYS[-1]))


def plain_day(minutes: int) -> Shifts:
    """For a file that gives no times: from eight, with an hour for lunch, as MS Project has it."""
    if minutes > 15 * 60:
        return ((0, min(minutes, DAY_MINUTES)),)
    if minutes > 4 * 60:
        return (_MORNING, 12 * 60), (13 * 60, _MORNING + 60 + minutes)
    return ((_MORNING, _MORNING + minutes),) if minutes > 0 else ()


def joined_shifts(times: list[tuple[int, int]]) -> Shifts:
    """In order, without overlaps. One that ends at or before its start runs past midnight, and 15:59 means 16:00."""
    parts = []
    for first, stated in times:
        last = stated + (stated % 30 == 29)
        if last > first:
            parts.append((first, last))
        elif last < first or not first:
            parts += [(0, last), (first, DAY_MINUTES)]
    shifts: list[tuple[int, int]] = []
    for first, last in sorted(part for part in parts if part[0] < part[1]):
        if shifts and first <= shifts[-1][1]:
            shifts[-1] = shifts[-1][0], max(last, shifts[-1][1])
        else:
            shifts.append((first, last))
    return tuple(shifts)


def minutes_of(shifts: Shifts) -> int:
    return sum(last - first for first, last in shifts)


@dataclass(eq=False)
class WorkingTime:
    """Fill it before asking it anything, since answers are cached."""

    name: str
    week: list[Shifts]  # from Monday
    days: dict[date, Shifts] = field(default_factory=dict)  # exceptions
    day_names: dict[date, str] = field(default_factory=dict)
    base: "WorkingTime | None" = None  # the shared calendar that one resource's is derived from

    @classmethod
    def plain(cls, week: Iterable[Weekday], minutes: int) -> "WorkingTime":
        worked = set(week)
        return cls("", [plain_day(minutes) if day in worked else () for day in WEEKDAYS])

    @cached_property
    def week_minutes(self) -> list[int]:
        return [minutes_of(shifts) for shifts in self.week]

    @property
    def weekdays(self) -> list[Weekday]:
        return [day for day, shifts in zip(WEEKDAYS, self.week, strict=True) if shifts]

    @cached_property
    def day_minutes(self) -> int:
        """Of its most usual working day."""
        counts = Counter(filter(None, self.week_minutes))
        return max(counts, key=lambda minutes: (counts[minutes], minutes), default=0)

    @cached_property
    def changes(self) -> dict[date, int]:
        """The minutes of the days that differ from the week, in order."""
        days = ((day, minutes_of(self.days[day])) for day in sorted(self.days))
        return {day: minutes for day, minutes in days if minutes != self.week_minutes[day.weekday()]}

    def is_like(self, other: "WorkingTime") -> bool:
        return self is other or (self.week_minutes == other.week_minutes and self.changes == other.changes)

    def shifts(self, day: date) -> Shifts:
        return self.days.get(day, self.week[day.weekday()])

    def minutes(self, day: date) -> int:
        return self.changes.get(day, self.week_minutes[day.weekday()])

    def into_day(self, moment: int) -> int:
        """The minutes worked on its day by then."""
        time = moment % DAY_MINUTES
        return sum(min(last, time) - first for first, last in self.shifts(day_at(moment)) if first < time)

    def before(self, day: int) -> int:
        """The minutes worked before the day of this ordinal, from an arbitrary origin."""
        week, ordinals, gains = self._sums
        weeks, weekday = divmod(day - 1, 7)
        return weeks * week[7] + week[weekday] + gains[bisect_left(ordinals, day)]

    def between(self, start: int, end: int) -> int:
        return self._position(end) - self._position(start)

    def end_after(self, moment: int, minutes: int) -> int:
        """The first instant by which these minutes have been worked. They may be negative."""
        return self._instant(self._position(moment) + minutes) if minutes else moment

    def start_after(self, moment: int, minutes: int = 0) -> int:
        """The last such instant, at which work goes on."""
        return self._instant(self._position(moment) + minutes + 1) - 1

    def _position(self, moment: int) -> int:
        return self.before(moment // DAY_MINUTES) + self.into_day(moment)

    def _instant(self, position: int) -> int:
        day = _DAYS[max(bisect_left(_DAYS, position, key=self.before) - 1, 0)]
        left, time = max(position - self.before(day), 0), 0
        for first, last in self.shifts(date.fromordinal(day)):
            time = min(first + left, last)
            left -= last - first
            if left <= 0:
                break
        return day * DAY_MINUTES + time

    @cached_property
    def _sums(self) -> tuple[list[int], list[int], list[int]]:
        gains = (minutes - self.week_minutes[day.weekday()] for day, minutes in self.changes.items())
        return [0, *accumulate(self.week_minutes)], [day.toordinal() for day in self.changes], [0, *accumulate(gains)]


ELAPSED = WorkingTime.plain(WEEKDAYS, DAY_MINUTES)


def slowest(calendars: list[WorkingTime]) -> WorkingTime:
    """On each day, the working times of whichever has the fewest. If they share no weekday, the first."""
    return _joined(calendars, partial(min, key=minutes_of))


def fastest(calendars: list[WorkingTime]) -> WorkingTime:
    return _joined(calendars, partial(max, key=minutes_of))


def _joined(calendars: list[WorkingTime], pick: Callable[[Iterable[Shifts]], Shifts]) -> WorkingTime:
    week = [pick(one.week[weekday] for one in calendars) for weekday in range(7)]
    if not any(week) or all(one.is_like(calendars[0]) for one in calendars):
        return calendars[0]
    days = {day for one in calendars for day in one.changes}
    return WorkingTime("", week, {day: pick(one.shifts(day) for one in calendars) for day in days})
