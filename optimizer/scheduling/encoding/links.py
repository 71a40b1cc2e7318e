"""The precedences as the decoder needs them, by each unfinished activity's place in the network."""

from dataclasses import replace
from typing import NamedTuple

from optimizer.demands import length_of, longest_day
from optimizer.moments import happened, is_live, max_lag_deadline
from optimizer.problem import DAY, Activity, Precedence, Problem
from optimizer.records import Flag, Index, Int
from optimizer.scheduling.encoding.network import FREE, NEVER, PINNED, STARTED


class LinkRow(NamedTuple):
    other: Index
    lag: Int  # days in a plain network, and else minutes
    max_lag: Int  # minutes, or NEVER
    from_end: Flag
    to_end: Flag
    is_loose: Flag  # the successor may go to the decoder first, and then sets its predecessor a deadline
    elapsed: Flag


def is_loose(problem: Problem, link: Precedence) -> bool:
    """Whether the successor may need to take its units first: it is pinned or started, or may start the sooner."""
    before, after = problem.activities[link.before], problem.activities[link.after]
    if after.actual or first_tier(after) == PINNED:
        return True
    if is_alongside(problem, link):
        return True
    lead = -problem.lag_of(link)
    if link.type == "FS" and lead > 0:
        return lead > min(length_of(problem, before, mode) for mode in range(len(before.modes)))
    return link.type == "SF" or lead > 0


def is_alongside(problem: Problem, link: Precedence) -> bool:
    """A share that runs beside its predecessor must take its hours first, for the other to slow down and leave them."""
    return link.type in ("SS", "FF") and any(mode.shares for mode in problem.activities[link.after].modes)


def with_implied(problem: Problem, index: int) -> list[Precedence]:
    """The links into an activity. One that starts alongside another also gets what holds back the other's start."""
    links = list(problem.links_into[index])
    for link in problem.links_into[index]:
        if link.type == "SS" and is_alongside(problem, link) and is_live(problem, link) and problem.lag_of(link) >= 0:
            links += [
                replace(one, after=index, crew=None, max_lag_minutes=None)
                for one in problem.links_into[link.before]
                if not one.to_end
            ]
    return links


def deadlines(problem: Problem, index: int) -> tuple[int, int]:
    """The latest moments for its start and its end, by maximum lags from what has happened."""
    latest = [NEVER, NEVER]
    for link in problem.links_into[index]:
        actual = problem.activities[link.before].actual
        if link.max_lag_minutes is not None and actual and not is_live(problem, link):
            moment = max_lag_deadline(problem, link, link.max_lag_minutes, happened(problem, actual)[link.from_end])
            latest[link.to_end] = min(latest[link.to_end], moment)
    return latest[0], latest[1]


def first_tier(activity: Activity) -> int:
    if activity.actual:
        may_pause = activity.may_split and not activity.modes[activity.actual.mode].elapsed
        return FREE if may_pause else STARTED
    return PINNED if activity.pinned_start is not None and _needs_units(activity) else FREE


def _needs_units(activity: Activity) -> bool:
    return any(mode.needs and mode.days for mode in activity.modes)


def urgencies(problem: Problem) -> list[int]:
    """By activity: its project's priority if a due date hangs on it, and else 0. Started work of less may give way."""
    projects = [problem.projects[activity.project] for activity in problem.activities]
    is_due = [a.due is not None or p.due is not None for a, p in zip(problem.activities, projects, strict=True)]
    for index in reversed(problem.precedence_order):
        for link in problem.links_into[index] if is_due[index] else ():
            is_due[link.before] |= projects[link.before] is projects[index]
    return [project.priority * due for project, due in zip(projects, is_due, strict=True)]


class LinkTable:
    def __init__(self, problem: Problem, usable: list[list[int]], sources: list[int], is_detailed: bool) -> None:
        self._problem, self._activities = problem, [problem.activities[index] for index in sources]
        places = {source: place for place, source in enumerate(sources)}
        self._into = [
            [(places[link.before], link) for link in with_implied(problem, index) if is_live(problem, link)]
            for index in sources
        ]
        self.links: list[list[LinkRow]] = [[] for _ in sources]
        self.successors: list[list[LinkRow]] = [[] for _ in sources]
        for after, into in enumerate(self._into):
            for before, link in into:
                lag = problem.lag_of(link) if is_detailed else link.lag
                most = NEVER if link.max_lag_minutes is None else link.max_lag_minutes
                fields = (lag, most, link.from_end, link.to_end, is_detailed and is_loose(problem, link), link.elapsed)
                self.links[after].append(LinkRow(before, *fields))
                self.successors[before].append(LinkRow(after, *fields))
        self._longest = max([problem.day_minutes, *(longest_day(problem, r) for refs in problem.members for r in refs)])
        shortest = [self._shortest(problem.activities[index], usable[index]) for index in sources]
        self.tails, self.is_last = self._tails(shortest)
        self.deadlines = [deadlines(problem, index) for index in sources]
        self.latest = self._latest_starts(shortest)

    def _shortest(self, activity: Activity, modes: list[int]) -> int:
        """In working days, rounded down."""
        if not self._problem.has_hours:
            return min(map(activity.days_to_work, modes))
        return min(self._days(length_of(self._problem, activity, m), activity.modes[m].elapsed) for m in modes)

    def _days(self, minutes: int, elapsed: bool) -> int:
        return minutes // (2 * DAY if elapsed else self._longest)

    def _lag(self, link: Precedence) -> int:
        lag = self._problem.lag_of(link)
        return self._days(lag, link.elapsed) if lag >= 0 else min(link.lag, lag // self._problem.day_minutes)

    def _tails(self, shortest: list[int]) -> tuple[list[int], list[bool]]:
        tails, is_last = [0] * len(shortest), [True] * len(shortest)
        for after, activity in reversed(list(enumerate(self._activities))):
            for before, link in self._into[after]:
                gap = self._lag(link) + (0 if link.to_end else shortest[after])
                is_sure = link.from_end and gap >= 0 and not (self._problem.office and self._lag(link) < 0)
                if is_sure and self._activities[before].project == activity.project:
                    tails[before], is_last[before] = max(tails[before], gap + tails[after]), False
        return tails, is_last

    def _latest_starts(self, shortest: list[int]) -> list[int]:
        """About when each must start, for the pins, deadlines and activities' due dates that wait for it."""
        latest, office_day = [NEVER] * len(shortest), self._problem.office_day
        for after, activity in reversed(list(enumerate(self._activities))):
            if activity.pinned_start is not None and not activity.actual:
                latest[after] = min(latest[after], office_day(activity.pinned_start))
            if activity.due is not None:
                latest[after] = min(latest[after], office_day(activity.due) - shortest[after])
            for is_end, moment in enumerate(self.deadlines[after]):
                if moment < NEVER:
                    latest[after] = min(latest[after], office_day(moment // DAY) - is_end * shortest[after])
            for before, link in self._into[after] if latest[after] < NEVER else ():
                day = latest[after] + link.to_end * shortest[after] - self._lag(link) - link.from_end * shortest[before]
                latest[before] = min(latest[before], day)
        return latest
