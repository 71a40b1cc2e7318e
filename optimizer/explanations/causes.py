"""Why each activity starts when it does, while all other work stays as planned.

A rule that can hold work back has one of three places. If it sets the day outright, whatever the activity could have
done, it goes in `_fixed`. If it gives an earliest day, it goes in `_bounds`. If it rules out some days and not others,
it goes in `obstacle`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import binds_crews
from optimizer.explanations.workload import Need, Workload
from optimizer.moments import end_day, link_bound, max_lag_bound, moment_at, moments_of, office_minutes
from optimizer.paths import buffer_of, critical_paths
from optimizer.problem import DAY, Precedence

Kind = Literal[
    "status_date",
    "release",
    "not_before",
    "predecessor",
    "pin",
    "shortage",
    "progress",
    "steady",
    "choice",
    "max_lag",
    "just_in_time",
    "rest_of_day",
    "day_off",
    "too_few_hours",
]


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

        The plainest answer comes first: its aim, the calendar, a pool with no time at all, then one with too little,
        a maximum lag, and then its own crew.
        """
        activity = self.problem.activities[index]
        if activity.project in self._just_in_time:
            return Cause("just_in_time")
        return self._break(index, start) or self._lack(index, start) or self._preference(index, start)

    def shortage_before(self, index: int) -> Cause | None:
        """On the eve of its start, even if its links would not let it start then."""
        days = np.flatnonzero(self._open_days(index)[: self.schedule.starts[index]])
        found = self._lack(index, int(days[-1])) if len(days) and not self._fixed(index) else None
        return found if found and found.kind == "shortage" else None

    def is_in_one_go(self, index: int) -> bool:
        activity = self.problem.activities[index]
        return activity.in_one_go and not activity.actual and not activity.modes[self.schedule.modes[index]].elapsed

    @cached_property
    def late_projects(self) -> set[int]:
        """Those that miss a due date, of their own or of an activity."""
        problem = self.problem
        return {
            activity.project
            for activity, end in zip(problem.activities, self.schedule.ends, strict=True)
            if any(due is not None and end > due for due in (activity.due, problem.projects[activity.project].due))
        }

    @cached_property
    def _just_in_time(self) -> set[int]:
        """The projects with that aim that keep their buffer. The others are in a hurry like any project."""
        problem = self.problem
        found = {place for place, project in enumerate(problem.projects) if project.is_just_in_time}
        if found:
            paths = critical_paths(problem)
            found -= self.late_projects
            for activity, end in zip(problem.activities, self.schedule.ends, strict=True):
                if (place := activity.project) in found:
                    room = problem.office_day(problem.projects[place].due or 0) - problem.office_day(end)
                    if room < buffer_of(problem, place, paths[place]):
                        found.remove(place)
        return found

    def _break(self, index: int, start: int) -> Cause | None:
        """The end of a day, or a day off, that would fall within work in one go."""
        if not self.is_in_one_go(index) or not (length := self._length(index)):
            return None
        problem, is_open = self.problem, self._open_days(index)
        pace = min((problem.longest_day(one.unit) for one in self.workload.crews[index]), default=problem.day_minutes)
        links = [link for link in problem.links_into[index] if not link.to_end]
        link = max(links, key=self._link_moment, default=None)
        gone = min(max(self._link_moment(link) - start * DAY, 0), pace) if link else 0
        if length <= pace:
            return Cause("rest_of_day", link, day=start) if gone + length > pace else None
        for day in range(start + 1, min(start - (gone + length) // -pace, self.workload.end)):
            if not is_open[day] or (problem.calendar.date(day) - problem.calendar.date(day - 1)).days > 1:
                return Cause("day_off", day=start)
        return None

    def _length(self, index: int) -> int:
        if self.schedule.timings:
            return sum(self.schedule.timings[index].paces)
        return len(self.schedule.days_worked(index)) * self.problem.day_minutes

    def _lack(self, index: int, start: int) -> Cause | None:
        needs = self.workload.needs(index)
        tries = [[Need(need.supply, need.units, 1) for need in needs], needs] if self.problem.has_hours else [needs]
        for wanted in tries:
            if cause := self._clash(index, start, wanted):
                return cause
        if self.is_in_one_go(index) and self.schedule.ends[index] - self.schedule.starts[index] == 1:
            for need in needs:
                if (self.workload.left_for(index, need, start)[0] >= need.minutes).sum() < need.units:
                    return Cause("too_few_hours", need=need, day=start)
        return None

    def _preference(self, index: int, start: int) -> Cause:
        """There are people for it, but it is better off where it is."""
        previous = self.problem.activities[index].previous
        for link in self._windows.get(index, ()):
            if self._would_miss(link, start):
                return Cause("max_lag", link)
        if previous and previous.start == self.schedule.starts[index]:
            return Cause("steady")
        bonds = (link for link in self.problem.links_into[index] if binds_crews(self.problem, link))
        crew = self.workload.first_crew(index)
        if self.problem.is_elastic(index, self.schedule.modes[index]):  # its later days could have other people
            short = next((need for need in crew if self.workload.is_short(index, need, start)), None)
            return Cause("shortage", need=short, day=start) if short else Cause("choice")
        return self._clash(index, start, crew) or Cause("choice", next(bonds, None))

    @cached_property
    def _windows(self) -> dict[int, list[Precedence]]:
        """By predecessor, the links with a maximum lag that the plan keeps."""
        broken = {(pin.before, pin.activity) for pin in self.schedule.broken_pins}
        windows: dict[int, list[Precedence]] = {}
        for link in (link for links in self.problem.links_into for link in links):
            if link.max_lag_minutes is not None and (link.before, link.after) not in broken:
                windows.setdefault(link.before, []).append(link)
        return windows

    def _would_miss(self, link: Precedence, start: int) -> bool:
        """Whether the predecessor would be too early for a maximum lag, however late on this day it started."""
        problem, schedule, index = self.problem, self.schedule, link.before
        begin, finish = moments_of(problem, schedule, index)
        moment = start * DAY + (problem.day_minutes - 1) * (problem.has_hours and begin < finish)
        if link.from_end and problem.activities[index].modes[schedule.modes[index]].elapsed:
            moment += finish - begin
        elif link.from_end and begin < finish:
            length = office_minutes(problem, finish) - office_minutes(problem, begin)
            moment = moment_at(problem, office_minutes(problem, moment) + length, closing=True)
        if self.is_in_one_go(index) and schedule.ends[index] - schedule.starts[index] == 1:
            moment = min(moment, start * DAY + problem.day_minutes - (finish - begin) * (not link.from_end))
        later = moments_of(problem, schedule, link.after)[link.to_end]
        return moment < max_lag_bound(problem, link, link.max_lag_minutes or 0, later)

    def _clash(self, index: int, start: int, needs: list[Need]) -> Cause | None:
        """Walks through the days that it would take. Unless in one go, it may pause for those who are away."""
        workload, schedule, is_open = self.workload, self.schedule, self._open_days(index)
        day, left = start, schedule.ends[index] - schedule.starts[index] - len(schedule.pauses[index])
        while left and day < workload.end:
            if is_open.item(day):
                short = [need for need in needs if workload.is_short(index, need, day)]
                for need in short:
                    if day == start or self.is_in_one_go(index) or workload.is_short(index, need, day, count_away=True):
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
