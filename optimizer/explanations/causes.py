"""Why each activity starts when it does, while all other work stays as planned.

A rule that can hold work back has one of three places. If it sets the day outright, whatever the activity could have
done, it goes in `_fixed`. If it gives an earliest day, it goes in `_bounds`. If it rules out some days and not others,
it goes in `obstacle`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import binds_crews
from optimizer.explanations.workload import Need, Workload
from optimizer.moments import end_day, link_bound, moments_of
from optimizer.problem import DAY, Precedence

Kind = Literal["status_date", "release", "not_before", "predecessor", "pin", "shortage", "progress", "steady", "choice"]


@dataclass(frozen=True, slots=True)
class Cause:
    kind: Kind
    link: Precedence | None = None
    need: Need | None = None  # of a shortage, with its day
    day: int = 0


@dataclass(frozen=True, slots=True)
class Wait:
    days: range  # from the first on which its dates and links let it start, to its start
    ready: Cause  # what sets the first of those
    cause: Cause  # what keeps it from starting on the last


class Causes:
    def __init__(self, workload: Workload) -> None:
        self.workload, self.problem, self.schedule = workload, workload.problem, workload.schedule
        self._waits: dict[int, Wait] = {}
        self._open: dict[tuple[tuple[object, int], ...], NDArray[np.bool_]] = {}

    def wait(self, index: int) -> Wait:
        if index not in self._waits:
            self._waits[index] = self._wait(index)
        return self._waits[index]

    def _wait(self, index: int) -> Wait:
        start = self.schedule.starts[index]
        if fixed := self._fixed(index):
            return Wait(range(0), fixed, fixed)
        ready, bound = max(self._bounds(index), key=lambda bound: bound[0])
        days = (np.flatnonzero(self._open_days(index)[ready:start]) + ready).tolist() if ready < start else []
        if not days:
            return Wait(range(0), bound, bound)
        return Wait(range(days[0], start), bound, self.obstacle(index, days[-1]))

    def _fixed(self, index: int) -> Cause | None:
        activity = self.problem.activities[index]
        if activity.actual:
            return Cause("progress")
        return Cause("pin") if activity.pinned_start == self.schedule.starts[index] else None

    def _bounds(self, index: int) -> Iterator[tuple[int, Cause]]:
        """Each earliest start. Of those that tie, the first is the cause."""
        problem, schedule, activity = self.problem, self.schedule, self.problem.activities[index]
        span = schedule.ends[index] - schedule.starts[index]
        for link in sorted(problem.links_into[index], key=self._link_moment, reverse=True):
            yield self._link_day(link) - link.to_end * span, Cause("predecessor", link)
        if activity.pinned_start is not None:
            yield activity.pinned_start, Cause("pin")
        if activity.not_before is not None:
            yield activity.not_before, Cause("not_before")
        yield problem.projects[activity.project].release, Cause("release")
        yield 0, Cause("status_date")

    def obstacle(self, index: int, start: int) -> Cause:
        """What stops the activity if it starts on this day.

        The plainest answer comes first: a pool with no time at all, then one with too little, and then its own crew.
        """
        needs, previous = self.workload.needs(index), self.problem.activities[index].previous
        tries = [[Need(need.supply, need.units, 1) for need in needs], needs] if self.problem.has_hours else [needs]
        for wanted in tries:
            if cause := self._clash(index, start, wanted):
                return cause
        if previous and previous.start == self.schedule.starts[index]:
            return Cause("steady")
        bonds = (link for link in self.problem.links_into[index] if binds_crews(self.problem, link))
        return self._clash(index, start, self.workload.first_crew(index)) or Cause("choice", next(bonds, None))

    def _clash(self, index: int, start: int, needs: list[Need]) -> Cause | None:
        """Walks through the days that it would take. Once started, it may pause for those who are away."""
        workload, schedule, is_open = self.workload, self.schedule, self._open_days(index)
        day, left = start, schedule.ends[index] - schedule.starts[index] - len(schedule.pauses[index])
        while left and day < workload.end:
            if is_open.item(day):
                short = [need for need in needs if workload.is_short(index, need, day)]
                for need in short:
                    if day == start or workload.is_short(index, need, day, count_away=True):
                        return Cause("shortage", need=need, day=day)
                left -= not short
            day += 1
        late = (link for link in self.problem.links_into[index] if link.to_end and day < self._link_day(link))
        return next((Cause("predecessor", link) for link in late), None)

    def _link_moment(self, link: Precedence) -> int:
        return link_bound(self.problem, link, moments_of(self.problem, self.schedule, link.before)[link.from_end])

    def _link_day(self, link: Precedence) -> int:
        """The first day on which the link lets its successor start, or the soonest end that it allows."""
        problem, bound = self.problem, self._link_moment(link)
        if link.to_end or self.schedule.starts[link.after] == self.schedule.ends[link.after]:
            return end_day(bound)
        days = [problem.longest_day(one.unit) for one in self.workload.crews[link.after]]
        is_elapsed = problem.activities[link.after].modes[self.schedule.modes[link.after]].elapsed
        return bound // DAY + (bound % DAY >= min(days, default=DAY if is_elapsed else problem.day_minutes))

    def _open_days(self, index: int) -> NDArray[np.bool_]:
        """A weekend is nothing to explain, unless all the people that it needs work then."""
        workload = self.workload
        if self.problem.office is None:
            return workload.is_working
        needs = workload.needs(index)
        key = tuple((need.supply, need.units) for need in needs)
        if key not in self._open:
            staffed = [workload.with_time(need.supply, 0) >= need.units for need in needs]
            self._open[key] = workload.is_working | (np.all(staffed, axis=0) if staffed else False)
        return self._open[key]
