"""What each unit has to do on each day of a solution, and who therefore has time for more."""

from collections import defaultdict
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import needs_of
from optimizer.problem import WHOLE, Minutes, Problem, UnitRef
from optimizer.solution import Solution, Tenure

KEPT_COUNTS = 25_000_000  # days of them, at 4 bytes each
EMPLOYED = -1  # in place of minutes: whoever has joined and has not left
Supply = int | UnitRef  # a pool without its reserves, or one unit


class Need(NamedTuple):
    supply: Supply
    units: int
    minutes: int  # of each, on the activity's busiest day


class Workload:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.schedule = problem, solution.schedule
        self.end = max([0, *self.schedule.ends]) + 1
        self.refs = [
            UnitRef(place, unit) for place, pool in enumerate(problem.pools) for unit in range(len(pool.units))
        ]
        self.rows = {ref: row for row, ref in enumerate(self.refs)}
        self.lengths, self.free = problem.minutes(self.refs, self.end)
        self.booked: Minutes = np.zeros_like(self.free)  # by unit and day, like those two
        self._full_time: Minutes = np.zeros_like(self.free)  # the part of that which is no share
        self.is_working = np.diff([problem.office_day(day) for day in range(self.end + 1)]) > 0
        self.crews: dict[int, list[Tenure]] = defaultdict(list)  # by activity
        self._tenures: dict[int, list[Tenure]] = defaultdict(list)  # by row
        for (index, ref, start, end), (pool, minutes) in solution.seated(problem.day_minutes):
            tenure, row = Tenure(index, ref, pool, start, minutes), self.rows[ref]
            self.booked[row, start:end] += minutes if solution.seats else problem.day_minutes
            if self._is_full_time(tenure):
                self._full_time[row, start:end] += minutes if solution.seats else problem.day_minutes
            self.crews[index].append(tenure)
            self._tenures[row].append(tenure)
        self._members = [
            np.array([self.rows[ref] for ref in refs if not problem.unit(ref).is_reserve], np.int64)
            for refs in problem.members
        ]
        self.needs, self.first_crew = cache(self._needs), cache(self._first_crew)
        self._counts: dict[tuple[Supply, int], NDArray[np.int32]] = {}
        self._diaries: dict[int, dict[int, list[int]]] = {}
        self._totals: dict[int, tuple[list[int], NDArray[np.int32]]] = {}

    def rows_of(self, supply: Supply) -> NDArray[np.int64]:
        return np.array([self.rows[supply]]) if isinstance(supply, UnitRef) else self._members[supply]

    def pool_of(self, index: int, supply: Supply) -> int:
        """For a unit, the pool whose seat it has on the activity."""
        if isinstance(supply, UnitRef):
            return next((one.pool for one in self.crews[index] if one.unit == supply), supply.pool)
        return supply

    def _needs(self, index: int) -> list[Need]:
        """The units that are pinned to it and the reserves that it starts with, and then the rest from its pools."""
        activity, crew = self.problem.activities[index], self.crews[index]
        size = self.schedule.timings[index].size if self.schedule.timings else 0
        wanted = {one.pool: max(one.minutes) for one in crew}
        mode = self.schedule.modes[index]
        pools = dict(needs_of(activity, mode, size))
        if self.problem.is_elastic(index, mode):
            pools = dict.fromkeys(pools, activity.modes[mode].fewest or 1)
        named = []
        for need in self.first_crew(index):
            is_reserve = isinstance(need.supply, UnitRef) and self.problem.unit(need.supply).is_reserve
            if is_reserve:
                pools[self.pool_of(index, need.supply)] -= 1
            if is_reserve or need.supply in activity.pinned_units:
                named.append(need)
        return named + [
            Need(pool, units, wanted[pool]) for pool, units in pools.items() if pool in wanted and units > 0
        ]

    def _first_crew(self, index: int) -> list[Need]:
        first = min((one.start for one in self.crews[index]), default=0)
        return [Need(one.unit, 1, max(one.minutes)) for one in self.crews[index] if one.start == first]

    def with_time(self, supply: Supply, minutes: int) -> NDArray[np.int32]:
        """By day, how many have time for that many minutes more. For 0, how many have any hours for projects."""
        if (supply, minutes) not in self._counts:
            if len(self._counts) * self.end > KEPT_COUNTS:
                self._counts.clear()
            rows = self.rows_of(supply)
            if minutes > 0:
                have = _has_time(self.free[rows] - self.booked[rows], self._full_time[rows], minutes)
            else:
                have = self.lengths[rows] >= 0 if minutes == EMPLOYED else self.free[rows] > 0
            self._counts[supply, minutes] = have.sum(axis=0, dtype=np.int32)
        return self._counts[supply, minutes]

    def left_for(self, index: int, need: Need, day: int) -> tuple[Minutes, NDArray[np.bool_]]:
        """By unit of the supply: the minutes that other work leaves it, and whether it has time for the activity."""
        rows = self.rows_of(need.supply)
        left, full_time = self.free[rows, day] - self.booked[rows, day], self._full_time[rows, day]
        for one in self.crews[index]:
            if one.start <= day < one.end:
                own = (rows == self.rows[one.unit]) * np.int16(one.minutes[day - one.start])
                left, full_time = left + own, full_time - own * self._is_full_time(one)
        return np.maximum(left, 0), _has_time(left, full_time, need.minutes)

    def is_short(self, index: int, need: Need, day: int, *, count_away: bool = False) -> bool:
        """Its own hours are no obstacle. With `count_away`, it asks whether there would be too few with nobody away."""
        have = self.with_time(need.supply, need.minutes).item(day)
        if have < need.units and count_away:
            have += self.with_time(need.supply, EMPLOYED).item(day) - self.with_time(need.supply, 0).item(day)
        for one in self.crews[index] if have < need.units and day >= self.schedule.starts[index] else ():
            pools = () if self.problem.unit(one.unit).is_reserve else self.problem.pools_of(one.unit)
            if need.supply in (one.unit, *pools) and one.start <= day < one.end:
                at, own = (self.rows[one.unit], day), one.minutes[day - one.start]
                left, full_time = self.free.item(at) - self.booked.item(at), self._full_time.item(at)
                have += _has_time(left + own, full_time - own * self._is_full_time(one), need.minutes)
                have -= _has_time(left, full_time, need.minutes)
        return bool(have < need.units)

    def work_on(self, row: int, day: int) -> list[int]:
        """Spans are left out, unless the unit has nothing else."""
        if row not in self._diaries:
            diary = self._diaries[row] = defaultdict(list)
            for one in self._tenures[row]:
                for when, minutes in enumerate(one.minutes, one.start):
                    if minutes:
                        diary[when].append(one.activity)
        work = self._diaries[row].get(day, [])
        return [index for index in work if not self.problem.activities[index].spans] or work

    def idle_reserves(self, pool: int, day: int) -> list[UnitRef]:
        reserves = (ref for ref in self.problem.members[pool] if self.problem.unit(ref).is_reserve)
        return [ref for ref in reserves if self.free[self.rows[ref], day] > 0 and not self.booked[self.rows[ref], day]]

    def has_overtime_left(self, supply: Supply, day: int) -> bool:
        if not self.problem.has_overtime:
            return False
        rows = self.rows_of(supply)
        return bool(((self._overtime[rows, day] > 0) & (self.booked[rows, day] <= self.free[rows, day])).any())

    @cached_property
    def _overtime(self) -> Minutes:
        return self.problem.overtime(self.refs, self.end)

    def busiest_project(self, pool: int, days: range) -> int | None:
        """The project that has the most of the pool's members' time on those days."""
        if pool not in self._totals:
            tenures = [one for row in self._members[pool].tolist() for one in self._tenures[row]]
            projects = sorted({self.problem.activities[one.activity].project for one in tenures})
            places = {project: place for place, project in enumerate(projects)}
            minutes = np.zeros((len(projects), self.end + 1), np.int32)
            for one in tenures:
                place = places[self.problem.activities[one.activity].project]
                minutes[place, one.start + 1 : one.end + 1] += one.minutes
            if sum(kept.size for _, kept in self._totals.values()) > KEPT_COUNTS:
                self._totals.clear()
            self._totals[pool] = projects, minutes.cumsum(axis=1, dtype=np.int32)
        projects, totals = self._totals[pool]
        had = totals[:, days.stop] - totals[:, days.start]
        return projects[had.argmax()] if had.any() else None

    def _is_full_time(self, one: Tenure) -> bool:
        activity = self.problem.activities[one.activity]
        mode = activity.modes[self.schedule.modes[one.activity]]
        return mode.share_of(one.pool, one.unit if one.unit in activity.pinned_units else None) == WHOLE


def _has_time(left: Any, full_time: Any, wanted: int) -> Any:
    """Of minutes, or of arrays of them. A short day, a duty or a share only slows work down."""
    return (left > 0) & ((left >= wanted) | (full_time == 0))
