"""Decides how stage 1 books units. Counting heads is several times as fast, and is right while nobody is special."""

from collections import Counter
from typing import NamedTuple

from optimizer.moments import is_live
from optimizer.problem import Activity, Problem, UnitRef
from optimizer.scheduling.encoding.capacity import MOST_COUNT
from optimizer.scheduling.encoding.links import is_loose, urgencies
from optimizer.scheduling.encoding.network import NEVER


class Booking(NamedTuple):
    counted: frozenset[int]
    is_detailed: bool
    holds_until: int = NEVER


def choose_booking(problem: Problem, horizon: int) -> Booking:
    return Booking(frozenset(), True) if needs_names(problem) else Booking(frozenset(range(len(problem.pools))), False)


def needs_names(problem: Problem) -> bool:
    open_work = [activity for activity in problem.activities if not activity.is_finished]
    needed = {pool for activity in open_work for mode in activity.modes for pool in mode.needs}
    units = [problem.unit(ref) for pool in needed for ref in problem.members[pool]]
    week = problem.calendar.week
    return (
        problem.has_hours
        or any(
            u.also_in or u.absences or u.joins > 0 or u.leaves is not None or not week <= (u.week or week)
            for u in units
        )
        or any(len(problem.members[pool]) > MOST_COUNT for pool in needed)
        or any(unit.week == frozenset() for unit in units)
        or any(a.pinned_units or a.may_split or a.due is not None for a in open_work)
        or any(a.pinned_start is not None and not a.actual for a in open_work)
        or any(link.crew for link in problem.precedences)
        or any(is_live(problem, link) and is_loose(problem, link) for links in problem.links_into for link in links)
        or not _goes_straight_on(problem, [activity for activity in open_work if activity.actual])
    )


def _goes_straight_on(problem: Problem, started: list[Activity]) -> bool:
    """Whether all started work can keep its crew from the first day, with nothing to give way to."""
    most_urgent = max(urgencies(problem), default=0) if started else 0
    needs: Counter[int] = Counter()
    crews: list[UnitRef] = []
    for activity, actual in ((activity, activity.actual) for activity in started):
        assert actual
        if actual.resumes or problem.projects[activity.project].priority < most_urgent:
            return False
        needs.update(activity.modes[actual.mode].needs)
        crews += actual.crew
    return len(crews) == len(set(crews)) and all(units <= len(problem.members[pool]) for pool, units in needs.items())
