"""Proofs that no plan can keep a portfolio's maximum lags, or do a piece of work in one go.

Each bound errs on the side of hope, so what is refused here is impossible whoever does the work, and whenever.
"""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import groupby
from typing import NamedTuple

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import WEEKDAYS, Activity, Mode, Portfolio, Unit
from projects.portfolio.lengths import (
    DAY_MINUTES,
    hours_text,
    is_milestone,
    lag_minutes,
    length_minutes,
    max_lag_minutes,
    to_hours,
    to_minutes,
)
from projects.portfolio.links import Link, Place, links_of
from projects.portfolio.wording import listed, quoted

Point = tuple[Place, bool]  # an activity's start, or its finish
Gap = tuple[Point, Point, int]  # the second is at least so many minutes after the first


class Contradiction(NamedTuple):
    activities: list[Activity]
    text: str


def impossible_windows(portfolio: Portfolio) -> Contradiction | None:
    """Of a portfolio that is otherwise valid. Work that has begun is left out, since its windows bend."""
    projects = portfolio.projects
    links = (link for project in projects for activity in project.activities for link in activity.after)
    if all(link.max_lag is None and link.max_lag_hours is None for link in links):
        return None
    waiting = {
        (index, row): activity
        for index, project in enumerate(projects)
        for row, activity in enumerate(project.activities)
        if not (project.archived or activity.assumed or (activity.progress and activity.progress.state != "waiting"))
    }
    into: dict[Place, list[Link]] = {place: [] for place in waiting}
    for link in links_of(portfolio):
        if link.before in waiting and link.after in waiting:
            into[link.after].append(link)
    order = list(TopologicalSorter({place: [one.before for one in into[place]] for place in into}).static_order())
    for elapsed in (False, True):
        clock = _Clock(portfolio, elapsed)
        ahead = [gap for place in order for gap in clock.gaps_ahead(place, waiting[place], into[place])]
        back = [gap for place in reversed(order) for gap in clock.gaps_back(place, waiting[place], into[place])]
        if places := sorted({place for place, _ in _gaining_cycle(ahead + back)}):
            names = listed([quoted(waiting[place].name) for place in places], 30)
            owners = listed([quoted(name) for name in dict.fromkeys(projects[index].name for index, _ in places)])
            text = f"The links between {names} in {owners} cannot all hold: more must happen than a maximum lag allows."
            return Contradiction([waiting[place] for place in places], text)
    return None


class _Clock:
    """Counts either the organisation's working minutes, or all minutes."""

    def __init__(self, portfolio: Portfolio, elapsed: bool) -> None:
        self._elapsed, self._day_hours, self._day = elapsed, portfolio.day_hours, to_minutes(portfolio.day_hours)
        attendance = Attendance(portfolio, [])
        office = _week(attendance, Unit(name=""))
        self._faster = {
            pool
            for pool, units in attendance.members.items()
            for unit in units
            if unit.calendar or any(own > usual for own, usual in zip(_week(attendance, unit), office, strict=True))
        }

    def gaps_ahead(self, place: Place, activity: Activity, links: list[Link]) -> Iterator[Gap]:
        for link in links:
            least = self._least(lag_minutes(link.precedence, self._day_hours), link.precedence.elapsed)
            if least is not None:
                yield *_ends(link), least
        yield (place, False), (place, True), min(map(self._length, activity.modes))

    def gaps_back(self, place: Place, activity: Activity, links: list[Link]) -> Iterator[Gap]:
        """Work may pause, so only a milestone's start is tied to its finish."""
        if all(map(is_milestone, activity.modes)):
            yield (place, True), (place, False), 0
        for link in links:
            most = max_lag_minutes(link.precedence, self._day_hours)
            if most is not None and (least := self._least(-most, link.precedence.elapsed)) is not None:
                before, after = _ends(link)
                yield after, before, least

    def _length(self, mode: Mode) -> int:
        minutes = length_minutes(mode, self._day_hours, sum(mode.needs.values()))
        if not mode.elapsed and self._faster & mode.needs.keys():
            return minutes * self._elapsed
        return self._least(minutes, mode.elapsed) or 0

    def _least(self, minutes: int, elapsed: bool) -> int | None:
        """What at least so many minutes of either clock come to on this one. None if there is no bound."""
        if elapsed == self._elapsed:
            return minutes
        if self._elapsed:
            nights = max(minutes - 1, 0) // self._day
            return minutes + nights * (DAY_MINUTES - self._day) if minutes > 0 else None if minutes else 0
        days, rest = divmod(max(-minutes, 0), DAY_MINUTES)
        return -(days * self._day + min(rest, self._day))


def _ends(link: Link) -> tuple[Point, Point]:
    return (link.before, link.precedence.type[0] == "F"), (link.after, link.precedence.type[1] == "F")


def _gaining_cycle(gaps: list[Gap]) -> list[Point]:
    """By longest paths: they settle unless the steps that made them run in a circle."""
    times: dict[Point, int] = {}
    pushed_by: dict[Point, Point] = {}
    while True:
        moved = []
        for first, second, least in gaps:
            if (time := times.get(first, 0) + least) > times.get(second, 0):
                times[second], pushed_by[second] = time, first
                moved.append(second)
        if not moved:
            return []
        seen: set[Point] = set()
        for point in moved:
            path = []
            while point in pushed_by and point not in seen:
                seen.add(point)
                path.append(point)
                point = pushed_by[point]
            if point in path:
                return path[path.index(point) :]


def too_long_for_one_go(activity: Activity, portfolio: Portfolio) -> str | None:
    """Why, if each mode outlasts the longest run of working days that those who could do it have."""
    calendars = filter(None, (portfolio.calendar, *portfolio.calendars))
    if any(day >= (portfolio.start or day) for calendar in calendars for day in calendar.extra_days):
        return None
    attendance, longest = Attendance(portfolio, []), 0
    for mode in activity.modes:
        crews = [attendance.members[pool] for pool in mode.needs] or [[Unit(name="")]]
        run = min(max((_longest_run(_week(attendance, unit)) for unit in crew), default=_ENDLESS) for crew in crews)
        if mode.elapsed or length_minutes(mode, portfolio.day_hours, sum(mode.needs.values())) <= run:
            return None
        longest = max(longest, run)
    most = hours_text(to_hours(longest))
    return f"{quoted(activity.name)} cannot be done in one go: at most {most} can be worked between days off."


_ENDLESS = 2**62


def _longest_run(week: list[int]) -> int:
    return _ENDLESS if all(week) else max(sum(run) for _, run in groupby(week * 2, bool))


def _week(attendance: Attendance, unit: Unit) -> list[int]:
    """With overtime."""
    own = attendance.week_of(unit)[0]
    return [minutes + to_minutes(unit.overtime.get(day, 0)) for day, minutes in zip(WEEKDAYS, own, strict=True)]
