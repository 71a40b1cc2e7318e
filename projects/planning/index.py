"""The active part of a portfolio document, numbered as the optimiser's problem is."""

from collections.abc import Collection
from datetime import date, datetime
from functools import cache, cached_property
from graphlib import TopologicalSorter
from zoneinfo import ZoneInfo

from optimizer.demands import fill_seats
from optimizer.problem import Pool, Precedence, Problem, Unit, UnitRef
from projects.planning.timetables import Timetables, wider_calendar
from projects.portfolio import document
from projects.portfolio.calendars import build_calendar
from projects.portfolio.lengths import is_milestone, lag_days, lag_minutes, max_lag_minutes, to_minutes
from projects.portfolio.links import Directory
from projects.portfolio.spans import spanned_rows


class Index:
    def __init__(self, portfolio: document.Portfolio, left_out: Collection[str] = ()) -> None:
        self.portfolio = portfolio
        self.status_date = portfolio.start or _today(portfolio.calendar)
        self.day_minutes = to_minutes(portfolio.day_hours)
        inactive = {p.name for p in portfolio.projects if p.archived or p.tentative or p.name in left_out}
        self.projects = [project for project in portfolio.projects if project.name not in inactive]
        self.activities = [activity for project in self.projects for activity in project.activities]
        self.project_of = [place for place, project in enumerate(self.projects) for _ in project.activities]
        self.numbers = [number for project in self.projects for number in project.numbers()]
        needed = {pool for activity in self.activities for mode in activity.modes for pool in mode.needs}
        self.pools = [pool for pool in portfolio.pools if pool.project not in inactive or pool.name in needed]
        self.pool_places = {pool.name: place for place, pool in enumerate(self.pools)}
        units = [(UnitRef(p, u), unit) for p, pool in enumerate(self.pools) for u, unit in enumerate(pool.units)]
        self.units_by_name = {unit.name: ref for ref, unit in units}
        self.units_by_id = {unit.id: ref for ref, unit in units if unit.id is not None}
        has_elapsed = any(any(m.elapsed for m in a.modes) or any(x.elapsed for x in a.after) for a in self.activities)
        wider = wider_calendar(portfolio, self.status_date, (unit for _, unit in units), has_elapsed)
        self.office = build_calendar(portfolio.calendar, self.status_date)
        self.calendar = wider or self.office  # it numbers the problem's days
        self.timetables = Timetables(portfolio, self.calendar, wider is not None)

    def unit(self, ref: UnitRef) -> document.Unit:
        return self.pools[ref.pool].units[ref.unit]

    def units_named(self, names: list[str]) -> list[UnitRef]:
        return [self.units_by_name[name] for name in dict.fromkeys(names) if name in self.units_by_name]

    def seat_of(self, ref: UnitRef, mode: document.Mode, crew: Collection[UnitRef] = ()) -> int:
        """The pool as one of which the unit works in this mode, so that the rest of its crew can fill the others."""
        pools = (self.pools[ref.pool].name, *self.unit(ref).also_in)
        able = [self.pool_places[name] for name in pools if name in mode.needs] or [ref.pool]
        if len(able) == 1 or not crew:
            return able[0]
        needs = {self.pool_places[name]: count for name, count in mode.needs.items()}
        return fill_seats(self._skills, needs, sorted(crew)).get(ref, able[0])

    @cached_property
    def _skills(self) -> Problem:
        """Only who is in which pool."""
        places = self.pool_places
        pools = [
            Pool(pool.name, [Unit(u.name, also_in=[places[n] for n in u.also_in if n in places]) for u in pool.units])
            for pool in self.pools
        ]
        return Problem(self.calendar, [], [], pools=pools)

    def mode_named(self, place: int, name: str | None) -> int | None:
        return next((m for m, mode in enumerate(self.activities[place].modes) if mode.name == name), None)

    def mode_with_id(self, place: int, mode_id: int | None) -> int | None:
        return next((m for m, mode in enumerate(self.activities[place].modes) if mode.id == mode_id), None)

    def is_milestone(self, place: int) -> bool:
        return place not in self.spans and all(map(is_milestone, self.activities[place].modes))

    def is_elastic(self, place: int, mode: document.Mode) -> bool:
        """As `Problem.is_elastic` has it for work that has started."""
        if not (mode.work and mode.fewest and mode.fewest < sum(mode.needs.values())):
            return False
        return mode.shares.keys() <= mode.needs.keys() and place not in self._with_crew_links

    @cached_property
    def _with_crew_links(self) -> set[int]:
        return {end for link in self.precedences if link.crew for end in (link.before, link.after)}

    @cached_property
    def precedences(self) -> list[Precedence]:
        """Links from projects that are archived or left out are dropped."""
        places: dict[tuple[str, str | int], int] = {}
        for place, activity in enumerate(self.activities):
            project = self.projects[self.project_of[place]].name
            places[project, activity.name] = places[project, self.numbers[place]] = place
        links = []
        for place, activity in enumerate(self.activities):
            for link in activity.after:
                before = places.get((link.project or self.projects[self.project_of[place]].name, link.activity))
                if before is not None:
                    links.append(self._precedence(before, place, link))
        return links

    def _precedence(self, before: int, after: int, link: document.Precedence) -> Precedence:
        most = max_lag_minutes(link, self.portfolio.day_hours)
        if link.lag_hours is None and not link.elapsed:
            return Precedence(before, after, link.type, link.lag, crew=link.crew, max_lag_minutes=most)
        days, minutes = lag_days(link, self.portfolio.day_hours), lag_minutes(link, self.portfolio.day_hours)
        return Precedence(before, after, link.type, days, minutes, link.elapsed, link.crew, most)

    @cached_property
    def spans(self) -> dict[int, list[int]]:
        """By place, what each span spans. One with nothing to span is planned as a milestone."""
        spans, directory, first = {}, cache(lambda: Directory(self.portfolio)), 0
        for project in self.projects:
            for row, activity in enumerate(project.activities):
                if activity.spans and (rows := spanned_rows(directory(), project, activity)):
                    spans[first + row] = [first + other for other in rows]
            first += len(project.activities)
        return spans

    @cached_property
    def links_into(self) -> list[list[Precedence]]:
        links: list[list[Precedence]] = [[] for _ in self.activities]
        for link in self.precedences:
            links[link.after].append(link)
        return links

    @cached_property
    def order(self) -> list[int]:
        """Predecessors first. Documents and edits with a cycle are refused before they get here."""
        graph = {place: [link.before for link in links] for place, links in enumerate(self.links_into)}
        return list(TopologicalSorter(graph).static_order())

    @cached_property
    def closes_day(self) -> list[bool]:
        """A milestone that follows the finish of work happens at the end of its day; any other, at the start."""
        closes = [False] * len(self.activities)
        for place in self.order:
            ends = (link.before for link in self.links_into[place] if link.from_end)
            closes[place] = any(closes[before] or not self.is_milestone(before) for before in ends)
        return closes

    def start_of(self, place: int, first_day: date) -> int:
        if self.is_milestone(place) and self.closes_day[place]:
            return self.calendar.end(first_day)
        return self.calendar.day(first_day)


def _today(calendar: document.Calendar | None) -> date:
    return datetime.now(ZoneInfo(calendar.time_zone) if calendar and calendar.time_zone else None).date()
