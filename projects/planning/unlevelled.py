"""The dates that links, "not before" dates, calendars and duties give, with no resource limits and no progress.

Each activity is in its first mode. A moment is a day, counted from the first, and minutes from the start of its work.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from optimizer import problem
from optimizer.moments import link_bound
from projects.planning.earliest import in_order, start_allowed, start_and_end
from projects.portfolio.attendance import Attendance, Minutes
from projects.portfolio.document import LAST_DATE, Activity, Mode, Portfolio, Precedence, Project, Unit
from projects.portfolio.lengths import DAY_MINUTES, lag_minutes, length_minutes, to_minutes

Moment = tuple[int, int]
_FIRST_HORIZON = 1024  # days; it grows until the work fits


class Dates(NamedTuple):
    first_day: date
    last_day: date
    work: float  # hours of units
    held_by: "tuple[int, int] | None"  # the predecessor that it waits for: its project and its row


class _PastHorizon(Exception):
    pass


class _Pace:
    """Minutes of work on each day."""

    def __init__(self, minutes: Minutes) -> None:
        self._totals = np.concatenate([[0], minutes.cumsum(dtype=np.int32)]).astype(np.int32)

    def worked_by(self, moment: Moment) -> int:
        day, minute = max(moment, (0, 0))
        if day + 1 >= len(self._totals):
            raise _PastHorizon
        return min(int(self._totals[day]) + minute, int(self._totals[day + 1]))

    def end_at(self, worked: int) -> Moment:
        day = max(int(self._totals.searchsorted(np.int32(min(worked, 2**31 - 1)))) - 1, 0)
        if day + 1 >= len(self._totals):
            raise _PastHorizon
        return day, max(worked - int(self._totals[day]), 0)

    def start_at(self, worked: int) -> Moment:
        day, minute = self.end_at(max(worked, 0) + 1)
        return day, minute - 1

    def end_after(self, moment: Moment, minutes: int) -> Moment:
        return self.end_at(self.worked_by(moment) + minutes)

    def start_after(self, moment: Moment, minutes: int) -> Moment:
        return self.start_at(self.worked_by(moment) + minutes)


class _Elapsed:
    def end_after(self, moment: Moment, minutes: int) -> Moment:
        return _end(self.start_after(moment, minutes))

    def start_after(self, moment: Moment, minutes: int) -> Moment:
        return divmod(moment[0] * DAY_MINUTES + moment[1] + minutes, DAY_MINUTES)


class _Office:
    """The organisation's working days, as the optimiser's arithmetic on links reads them."""

    def __init__(self, pace: _Pace, day_minutes: int) -> None:
        self._pace, self.day_minutes = pace, day_minutes

    def office_day(self, day: int) -> int:
        return self._pace.worked_by((day, 0)) // self.day_minutes

    def working_day(self, count: int) -> int:
        return self._pace.start_at(count * self.day_minutes)[0] if count >= 0 else -1

    def lag_of(self, link: problem.Precedence) -> int:
        return link.lag_minutes or 0


def unlevelled(portfolio: Portfolio, projects: Sequence[Project], starts: Sequence[date]) -> list[list[Dates]] | None:
    """For each activity of these projects, each from its own start. Links with other projects are left out.

    None if the work would not be over by the last date there is.
    """
    first = min(starts, default=LAST_DATE)
    most, days = (LAST_DATE - first).days + 1, _FIRST_HORIZON
    while True:
        try:
            return _Walk(portfolio, first, min(days, most)).run(projects, starts)
        except _PastHorizon:
            if days >= most:
                return None
            days *= 8


def work_hours(mode: Mode, day_hours: float, pinned: dict[str, list[str]]) -> float:
    """What it needs of units. `pinned` has the activity's pinned units by pool."""
    return mode.work if mode.work is not None else length_minutes(mode, day_hours) * _crew(mode, pinned) / 60


def _crew(mode: Mode, pinned: dict[str, list[str]]) -> float:
    """Its units, each times the part of it that is taken."""
    total = 0.0
    for pool, count in mode.needs.items():
        share, named = mode.shares.get(pool, 100), pinned.get(pool, [])[:count]
        total += share * (count - len(named)) + sum(mode.shares.get(name, share) for name in named)
    return total / 100


class _Walk:
    def __init__(self, portfolio: Portfolio, first: date, days: int) -> None:
        self._first, self._days, self._day_hours = first, days, portfolio.day_hours
        self._attendance = Attendance.between(portfolio, first, first + timedelta(days - 1))
        self._units = {unit.name: unit for pool in portfolio.pools for unit in pool.units}
        self._homes = {unit.name: [pool.name, *unit.also_in] for pool in portfolio.pools for unit in pool.units}
        self._organisation = _Pace(self._attendance.usual(Unit(name="")))
        self._office = _Office(self._organisation, to_minutes(self._day_hours))
        kept = max(2**24 // days, 16)
        self._of_pool = lru_cache(kept)(self._pool_minutes)
        self._of_crew = lru_cache(kept)(self._crew_pace)
        self._has_duties = bool(portfolio.duties)

    def run(self, projects: Sequence[Project], starts: Sequence[date]) -> list[list[Dates]]:
        rows: dict[tuple[str, str | int], tuple[int, int]] = {}
        for index, project in enumerate(projects):
            for row, (number, activity) in enumerate(zip(project.numbers(), project.activities, strict=True)):
                rows[project.name, number] = rows[project.name, activity.name] = index, row
        links = {
            (index, row): [(rows[key], x) for x in a.after if (key := (x.project or project.name, x.activity)) in rows]
            for index, project in enumerate(projects)
            for row, a in enumerate(project.activities)
        }
        moments: dict[tuple[int, int], tuple[Moment, Moment]] = {}
        found = {}
        for place in in_order({key: [one for one, _ in own] for key, own in links.items()}):
            activity = projects[place[0]].activities[place[1]]
            pinned = activity.pin.first_day if activity.pin else None
            floors = filter(None, [starts[place[0]], activity.not_before, pinned])
            floor = (max(floors) - self._first).days, 0
            bounds = [(self._after_lag(moments[one][x.type[0] == "F"], x), x, one) for one, x in links[place]]
            moments[place], found[place] = self._place(activity, floor, bounds)
        for index, project in enumerate(projects):
            work = [(index, row) for row, one in enumerate(project.activities) if not one.spans]
            for row, span in ((row, one) for row, one in enumerate(project.activities) if one.spans):
                named = span.spans if isinstance(span.spans, list) else []
                if spanned := [rows[project.name, name] for name in named] or work:
                    found[index, row] = self._span(span, [found[place] for place in spanned])
        return [[found[index, row] for row in range(len(one.activities))] for index, one in enumerate(projects)]

    def _place(
        self, activity: Activity, floor: Moment, bounds: list[tuple[Moment, Precedence, tuple[int, int]]]
    ) -> tuple[tuple[Moment, Moment], Dates]:
        mode, pinned = activity.modes[0], self._pinned(activity)
        crew, start, held_by = _crew(mode, pinned), floor, None
        length = length_minutes(mode, self._day_hours, crew)
        shares = mode.shares if self._has_duties else {}
        needs = tuple((pool, n - len(pinned.get(pool, ())), shares.get(pool, 100)) for pool, n in mode.needs.items())
        named = tuple((name, shares.get(name, shares.get(pool, 100))) for pool in pinned for name in pinned[pool])
        pace = self._of_crew(needs, named)
        clock = _Elapsed() if mode.elapsed else pace
        for moment, link, before in bounds:
            if (earliest := start_allowed(clock, length, link.type, moment)) > start:
                start, held_by = earliest, before
        is_elastic = mode.fewest and mode.fewest < sum(mode.needs.values()) and not (pinned or activity.in_one_go)
        dates = self._elastic(mode, start) if mode.work and is_elastic else None
        start, end = dates or start_and_end(clock, length, start)
        work = work_hours(mode, self._day_hours, pinned)
        if mode.elapsed:
            work = (pace.worked_by(end) - pace.worked_by(start)) * crew / 60
        self._organisation.worked_by(end)  # elapsed work may end past the horizon too
        first_day, last_day = (self._first + timedelta(day) for day, _ in (start, end))
        return (start, end), Dates(first_day, last_day, work, held_by)

    def _elastic(self, mode: Mode, start: Moment) -> tuple[Moment, Moment] | None:
        """Each of those with the most hours on a day gives their own. None if nobody has any."""
        pool, count = max(mode.needs.items(), key=lambda need: need[1])
        share, (day, minute) = mode.shares.get(pool, 100), max(start, (0, 0))
        members = [self._at_work(unit, share)[day:] for unit in self._attendance.members[pool]]
        if not any(one.any() for one in members):
            return None
        table = np.sort(members, axis=0)[-count:].astype(np.int32)
        table[:, 0] = np.maximum(table[:, 0] - minute, 0)
        totals, wanted = table.sum(axis=0).cumsum(), round((mode.work or 0) * 60 * 100 / share)
        first, last = (int(totals.searchsorted(minutes)) for minutes in (1, wanted))
        if last >= len(totals):
            raise _PastHorizon
        by_minute = np.minimum.outer(table[:, last], np.arange(DAY_MINUTES + 1)).sum(axis=0)
        ends = int(by_minute.searchsorted(wanted - (totals[last - 1] if last else 0)))
        return (day + first, minute * (not first)), (day + last, ends + minute * (not last))

    def _span(self, activity: Activity, spanned: list[Dates]) -> Dates:
        first, last = min(one.first_day for one in spanned), max(one.last_day for one in spanned)
        mode = activity.modes[0]
        pace = self._of_crew(tuple((pool, count, 100) for pool, count in mode.needs.items()), ())
        minutes = pace.worked_by(((last - self._first).days, DAY_MINUTES)) - pace.worked_by(
            ((first - self._first).days, 0)
        )
        return Dates(first, last, minutes * _crew(mode, self._pinned(activity)) / 60, None)

    def _after_lag(self, moment: Moment, link: Precedence) -> Moment:
        lag = lag_minutes(link, self._day_hours)
        if not lag:
            return moment
        lagged = problem.Precedence(0, 0, link.type, lag_minutes=lag, elapsed=link.elapsed)
        bound = divmod(link_bound(self._office, lagged, moment[0] * DAY_MINUTES + moment[1]), DAY_MINUTES)
        return _end(bound) if lagged.from_end else bound

    def _pinned(self, activity: Activity) -> dict[str, list[str]]:
        pinned: dict[str, list[str]] = {}
        for name in dict.fromkeys(name for choice in activity.choices() for name in choice.units):
            if pool := next((pool for pool in self._homes[name] if pool in activity.modes[0].needs), None):
                pinned.setdefault(pool, []).append(name)
        return pinned

    def _crew_pace(self, needs: tuple[tuple[str, int, float], ...], pinned: tuple[tuple[str, float], ...]) -> _Pace:
        """That of its slowest member. A crew that never meets follows the organisation."""
        found = [self._of_pool(pool, count, share) for pool, count, share in needs if count > 0]
        found += [self._at_work(self._units[name], share) for name, share in pinned]
        members = [one for one in found if one is not None]
        minutes = np.minimum.reduce(members) if members else None
        return self._organisation if minutes is None or not minutes.any() else _Pace(minutes)

    def _pool_minutes(self, pool: str, count: int, share: float) -> Minutes | None:
        """On each day, those of the slowest of the `count` who have the most."""
        units = self._attendance.members[pool]
        if not units:
            return None
        table = np.empty((len(units), self._days), np.int16)
        for row, unit in zip(table, units, strict=True):
            row[:] = self._at_work(unit, share)
        place = -min(count, len(units))
        table.partition(place, axis=0)
        minutes: Minutes = table[place].copy()  # a view would keep the whole table in the cache
        return minutes

    def _at_work(self, unit: Unit, share: float) -> Minutes:
        # How many a pool has at a time is a resource limit, but nobody works before they join.
        unit = replace(unit, leaves=None)
        minutes = self._attendance.at_work(unit)
        if self._has_duties:
            minutes = np.minimum(minutes, self._attendance.free(unit) * (100 / share)).astype(np.int16)
        return minutes


def _end(moment: Moment) -> Moment:
    """Midnight ends the day before."""
    return moment if moment[1] else (moment[0] - 1, DAY_MINUTES)
