"""One plan's input and result by ids, which outlast renaming, so that two plans can be held together."""

from collections import defaultdict
from datetime import date
from functools import cached_property

from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import Mode, Portfolio
from projects.portfolio.lengths import lag_minutes, max_lag_minutes
from projects.portfolio.outcome import Outcome, PlannedActivity


class Version:
    def __init__(self, portfolio: Portfolio, outcome: Outcome) -> None:
        self.portfolio, self.outcome = portfolio, outcome
        self.finishes = {project.id: project for project in outcome.projects}
        self.planned = {work.id: work for work in outcome.activities}
        self.projects = {project.id: project for project in portfolio.projects}
        self.given = {activity.id: activity for project in portfolio.projects for activity in project.activities}
        self.units = {unit.id: unit for pool in portfolio.pools for unit in pool.units}
        self.pools = {pool.name: pool.id for pool in portfolio.pools}
        self.calendar = build_calendar(portfolio.calendar, outcome.status_date)

    @cached_property
    def links(self) -> dict[int | None, set[tuple[object, ...]]]:
        found: dict[int | None, set[tuple[object, ...]]] = defaultdict(set)
        work, hours = self.outcome.activities, self.outcome.day_hours
        for link in self.outcome.links:
            lags = lag_minutes(link, hours), max_lag_minutes(link, hours)
            found[work[link.after].id].add((work[link.before].id, link.type, lags, link.elapsed, link.crew))
        return found

    @cached_property
    def members(self) -> dict[int | None, set[int | None]]:
        found = defaultdict(set)
        for pool in self.portfolio.pools:
            for unit in pool.units:
                for key in (pool.id, *map(self.pools.get, unit.also_in)):
                    found[key].add(unit.id)
        return found

    @cached_property
    def bookings(self) -> dict[int | None, list[tuple[date, date, PlannedActivity]]]:
        found = defaultdict(list)
        for work in self.outcome.activities:
            for one in () if work.spans else work.assignments:
                found[one.unit_id].append((one.first_day, one.last_day, work))
        return found

    def needs(self, mode: Mode) -> dict[int | None, tuple[int, float | None]]:
        return {self.pools.get(pool): (count, mode.shares.get(pool)) for pool, count in mode.needs.items()}

    def duties(self, unit: int | None) -> set[tuple[object, ...]]:
        name = self.units[unit].name
        own = (d for d in self.portfolio.duties if d.unit == name or unit in self.members[self.pools.get(d.pool or "")])
        return {(d.id, str(d.week), d.hours, d.first_day, d.last_day, d.every_weeks) for d in own}
