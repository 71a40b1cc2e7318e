"""Why each activity starts when it does, and which work sets each project's finish."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizer.demands import binds_crews, needs_of
from optimizer.moments import end_day, link_bound, moments_of
from optimizer.problem import DAY, Minutes, Precedence, Problem, UnitRef
from optimizer.solution import Solution

Kind = Literal[
    "status_date", "release", "not_before", "predecessor", "pin", "absence", "pool", "progress", "steady", "choice"
]
KEPT_COUNTS = 25_000_000  # days of them, at 8 bytes each
Supply = int | UnitRef  # a pool, or one unit


@dataclass(frozen=True, slots=True)
class Cause:
    kind: Kind
    link: Precedence | None = None
    # For an absence or a full pool: what was lacking, on which day, and which activities had it.
    supply: Supply | None = None
    day: int = 0
    activities: tuple[int, ...] = ()


@dataclass(frozen=True)
class Chain:
    activities: list[int]  # first to last
    days_lost: Counter[int]  # by pool, waiting or paused


class Explainer:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.schedule = problem, solution.schedule
        self._end = max([0, *self.schedule.ends]) + 1
        self.refs = [
            UnitRef(place, unit) for place, pool in enumerate(problem.pools) for unit in range(len(pool.units))
        ]
        self.rows = {ref: row for row, ref in enumerate(self.refs)}
        self.lengths, self.free = problem.minutes(self.refs, self._end)
        self.booked: Minutes = np.zeros_like(self.free)  # by unit and day, like those two
        self._own: dict[int, list[tuple[UnitRef, int, int, list[int]]]] = defaultdict(list)
        self._work: dict[UnitRef, list[tuple[int, int, list[int]]]] = defaultdict(list)
        for (index, ref, start, end), (pool, minutes) in solution.seated(problem.day_minutes):
            self.booked[self.rows[ref], start:end] += minutes if solution.seats else problem.day_minutes
            self._own[index].append((ref, pool, start, minutes))
            self._work[ref].append((index, start, minutes))
        self._counts: dict[tuple[Supply, int], tuple[memoryview, memoryview]] = {}
        self._users: dict[Supply, dict[int, dict[int, None]]] = {}
        self._needs: dict[tuple[int, bool], list[tuple[Supply, int, int]]] = {}

    def cause(self, index: int) -> Cause:
        """What keeps the activity from starting a day sooner."""
        activity, start = self.problem.activities[index], self.schedule.starts[index]
        if activity.actual:
            return Cause("progress")
        if self._is_on_its_pin(index):
            return Cause("pin")
        ready, cause = self._ready(index)
        if ready >= start:
            return cause
        return self._obstacle(index, next(day for day in range(start - 1, ready - 1, -1) if self._is_open(index, day)))

    def chain(self, activities: list[int]) -> Chain:
        """Back from the last of these activities, through whatever each one had to wait for."""
        problem, schedule, chain = self.problem, self.schedule, Chain([], Counter())
        index: int | None = max(activities, key=lambda i: (schedule.ends[i], *moments_of(problem, schedule, i)[::-1]))
        while index is not None:
            chain.activities.append(index)
            lost = [self._shortage(index, day, by_name=True) for day in self._working(schedule.pauses[index])]
            link = None
            if not problem.activities[index].actual and not self._is_on_its_pin(index):
                ready, cause = self._ready(index)
                lost += [
                    self._obstacle(index, day).supply for day in self._working(range(ready, schedule.starts[index]))
                ]
                link = cause.link
            chain.days_lost.update(self.pool_of(index, supply) for supply in lost if supply is not None)
            index = link.before if link else None
        chain.activities.reverse()
        return chain

    def pool_of(self, index: int, supply: Supply) -> int:
        """For a unit, the pool whose seat it has on the activity."""
        if isinstance(supply, UnitRef):
            return next((pool for ref, pool, _, _ in self._own[index] if ref == supply), supply.pool)
        return supply

    def _working(self, days: range | list[int]) -> list[int]:
        return [day for day in days if self.problem.office_day(day + 1) > self.problem.office_day(day)]

    def _is_on_its_pin(self, index: int) -> bool:
        activity = self.problem.activities[index]
        return activity.pinned_start == self.schedule.starts[index]

    def _link_day(self, link: Precedence) -> int:
        """The first day on which the link lets its successor start, or the soonest end that it allows."""
        problem = self.problem
        bound = link_bound(problem, link, moments_of(problem, self.schedule, link.before)[link.from_end])
        if link.to_end or self.schedule.starts[link.after] == self.schedule.ends[link.after]:
            return end_day(bound)
        days = [problem.longest_day(ref) for ref, *_ in self._own[link.after]]
        is_elapsed = problem.activities[link.after].modes[self.schedule.modes[link.after]].elapsed
        return bound // DAY + (bound % DAY >= min(days, default=DAY if is_elapsed else problem.day_minutes))

    def _ready(self, index: int) -> tuple[int, Cause]:
        """The earliest start by links and dates, and what sets it."""
        activity, start = self.problem.activities[index], self.schedule.starts[index]
        span = self.schedule.ends[index] - start
        links = sorted(
            self.problem.links_into[index], key=lambda x: -moments_of(self.problem, self.schedule, x.before)[1]
        )
        bounds = [(self._link_day(link) - link.to_end * span, Cause("predecessor", link)) for link in links]
        if activity.pinned_start is not None:
            bounds.append((activity.pinned_start, Cause("pin")))
        if activity.not_before is not None:
            bounds.append((activity.not_before, Cause("not_before")))
        bounds += [(self.problem.projects[activity.project].release, Cause("release")), (0, Cause("status_date"))]
        ready, cause = max(bounds, key=lambda bound: bound[0])
        while ready < start and not self._is_open(index, ready):
            ready += 1
        return ready, cause

    def _is_open(self, index: int, day: int) -> bool:
        """A weekend is nothing to explain, unless some of its people work then."""
        pools = {pool for _, pool, _, _ in self._own[index]}
        members = (ref for pool in pools for ref in self.problem.members[pool])
        return bool(self._working([day])) or any(self.lengths[self.rows[ref], day] > 0 for ref in members)

    def _obstacle(self, index: int, start: int) -> Cause:
        """What stops the activity if it starts on this day and all other work stays as it is. Failing a pool that is
        short, it is the crew that it waits for."""
        activity = self.problem.activities[index]
        days = self.schedule.ends[index] - self.schedule.starts[index] - len(self.schedule.pauses[index])
        for by_name in (False, True) if self.schedule.timings else (False,):
            day, left = start, days
            while left and day < self._end:
                short = self._shortage(index, day, by_name=by_name)
                if short is not None and (day == start or self._is_open(index, day)):
                    full = self._shortage(index, day, by_name=by_name, count_away=True)
                    if full is not None or day == start:
                        supply = short if full is None else full
                        others = tuple(other for other in self._users_of(supply).get(day, ()) if other != index)
                        return Cause("absence" if full is None or not others else "pool", None, supply, day, others)
                left -= short is None
                day += 1
            for link in self.problem.links_into[index]:
                if link.to_end and day < self._link_day(link):
                    return Cause("predecessor", link)
            if activity.previous and activity.previous.start == self.schedule.starts[index]:
                return Cause("steady")
        bonds = (x for x in self.problem.links_into[index] if binds_crews(self.problem, x))
        return Cause("choice", next(bonds, None))

    def _shortage(self, index: int, day: int, *, by_name: bool, count_away: bool = False) -> Supply | None:
        own = {
            ref: m[day - start] for ref, _, start, m in self._own[index] if 0 <= day - start < len(m) and m[day - start]
        }
        for supply, units, wanted in self._needs_of(index, by_name):
            have = self._count(supply, wanted)[count_away][day]
            if have < units:
                mine = [r for r in own if r == supply or supply in self.problem.pools_of(r)]
                have += sum(int(self.free[self.rows[r], day] - self.booked[self.rows[r], day]) < wanted for r in mine)
            if have < units:
                return supply
        return None

    def _needs_of(self, index: int, by_name: bool) -> list[tuple[Supply, int, int]]:
        """Each supply, how many of it, and the minutes that it takes of each on its busiest day."""
        if (index, by_name) not in self._needs:
            activity, mode, own = self.problem.activities[index], self.schedule.modes[index], self._own[index]
            size = self.schedule.timings[index].size if self.schedule.timings else 0
            first = min((start for _, _, start, _ in own), default=0)
            wanted = {pool: max(minutes) for _, pool, _, minutes in own}
            needs: list[tuple[Supply, int, int]] = [
                (ref, 1, max(minutes))
                for ref, _, start, minutes in own
                if start == first and (by_name or ref in activity.pinned_units)
            ]
            pools = needs_of(activity, mode, size).items()
            needs += [(pool, units, wanted[pool]) for pool, units in pools if pool in wanted]
            self._needs[index, by_name] = needs
        return self._needs[index, by_name]

    def _count(self, supply: Supply, wanted: int) -> tuple[memoryview, memoryview]:
        """By day, the units that have those minutes left; and with them, those whose day is too short anyway."""
        if (supply, wanted) not in self._counts:
            if len(self._counts) * self._end > KEPT_COUNTS:
                self._counts.clear()
            rows = [self.rows[ref] for ref in self._units(supply)]
            free, booked = self.free[rows], self.booked[rows]
            have = (free - booked >= wanted).sum(axis=0, dtype=np.int32)
            away = ((free < wanted) & (self.lengths[rows] >= 0) & (booked == 0)).sum(axis=0, dtype=np.int32)
            self._counts[supply, wanted] = have.data, (have + away).data
        return self._counts[supply, wanted]

    def _users_of(self, supply: Supply) -> dict[int, dict[int, None]]:
        """By day, the activities that have any of its units."""
        if supply not in self._users:
            users = self._users[supply] = defaultdict(dict)
            spans = {(index, start, len(m)): m for ref in self._units(supply) for index, start, m in self._work[ref]}
            for (index, start, _), minutes in sorted(spans.items()):
                for day, one in enumerate(minutes, start):
                    if one:
                        users[day][index] = None
        return self._users[supply]

    def _units(self, supply: Supply) -> list[UnitRef]:
        return [supply] if isinstance(supply, UnitRef) else self.problem.members[supply]
