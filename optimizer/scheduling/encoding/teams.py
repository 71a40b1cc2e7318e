"""Decides, for each team of pools that share units, whether stage 1 counts heads or books names.

Counting is several times as fast, and packs better, since no early choice of a name can stand in the way later. It
is exact while a team's units are alike and all its work takes whole days in a row.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from optimizer.demands import bound_activities
from optimizer.moments import happened, is_live
from optimizer.problem import DAY, Activity, Problem, Unit, UnitRef
from optimizer.scheduling.encoding.capacity import MOST_COUNT, rough_scale
from optimizer.scheduling.encoding.links import is_loose, urgencies
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.objective.tariff import Tariff


class Counting(NamedTuple):
    pools: frozenset[int]  # whose heads are counted
    is_plain: bool  # the network needs no detail
    holds_until: int = NEVER  # the first day on which a counted unit is away


BY_NAME = Counting(frozenset(), is_plain=False)


def choose_counting(problem: Problem, horizon: int) -> Counting:
    if problem.office:  # a pool's row has only working days
        return BY_NAME
    needs = {
        index: {pool for mode in activity.modes for pool in mode.needs}
        for index, activity in enumerate(problem.activities)
        if not activity.is_finished
    }
    needed = set[int]().union(*needs.values())
    alike_until = {pool: _alike_until(problem, pool) for pool in needed}
    uneven = {pool for pool in needed if alike_until[pool] < horizon}
    named = uneven | {pool for pool in needed if _has_names_that_matter(problem, pool)}
    named.update(pool for index in _needing_names(problem) for pool in needs.get(index, ()))
    tariff = Tariff(problem)
    thrifty = (index for index in needs if tariff.has_money and tariff.is_thrifty(problem.activities[index]))
    named.update(pool for index in thrifty for pool in needs[index] if tariff.has_choice(pool))
    named = _with_irregular_work(problem, needs, _teams_of(problem, named), _teams_of(problem, uneven))
    counted = frozenset(range(len(problem.pools))) - named
    is_plain = not (named or problem.has_hours or _has_own_dates(problem))
    return Counting(counted, is_plain, min((alike_until[pool] for pool in needed - named), default=NEVER))


def _alike_until(problem: Problem, pool: int) -> int:
    """The first day on which one of its units may not have a whole day."""

    def first_day_off(unit: Unit) -> int:
        if unit.timetable or unit.joins > 0 or (unit.week is not None and not unit.week >= problem.calendar.week):
            return 0
        return min([NEVER if unit.leaves is None else unit.leaves, *(absence.start for absence in unit.absences)])

    return min((first_day_off(problem.unit(ref)) for ref in problem.members[pool]), default=NEVER)


def _has_names_that_matter(problem: Problem, pool: int) -> bool:
    members = problem.members[pool]
    return len(members) * rough_scale(problem) > MOST_COUNT or any(
        problem.unit(ref).also_in or problem.unit(ref).is_reserve for ref in members
    )


def _needing_names(problem: Problem) -> set[int]:
    special = {
        index for index, activity in enumerate(problem.activities) if activity.pinned_units or activity.in_one_go
    }
    return special | bound_activities(problem)


def _has_own_dates(problem: Problem) -> bool:
    open_work = (activity for activity in problem.activities if not activity.is_finished)
    links = (link for links in problem.links_into for link in links)
    return (
        any(one.due is not None or _is_pinned(one) or one.in_one_go for one in open_work)
        or any(project.is_just_in_time for project in problem.projects)
        or any(x.max_lag_minutes is not None or (is_live(problem, x) and is_loose(problem, x)) for x in links)
    )


def _teams_of(problem: Problem, pools: set[int]) -> set[int]:
    return {pool for team in problem.teams if not pools.isdisjoint(team) for pool in team}


def _with_irregular_work(problem: Problem, needs: dict[int, set[int]], named: set[int], uneven: set[int]) -> set[int]:
    """Work that may pause, or take part of a day, has all its teams named. Part days spread: to the other work in
    those teams, and along links."""
    team_of = {pool: team for team in problem.teams for pool in team}
    users: dict[int, list[int]] = defaultdict(list)
    for index, pools in needs.items():
        for pool in pools:
            users[pool].append(index)
    successors: dict[int, list[int]] = defaultdict(list)
    for link in (link for links in problem.links_into for link in links):
        successors[link.before].append(link.after)

    def name_teams_of(indexes: Iterable[int], pools: set[int]) -> list[int]:
        """Returns the work in the teams that were not yet among these pools."""
        fresh = {other for index in indexes for pool in needs[index] - pools for other in team_of[pool]}
        pools |= fresh
        return [index for pool in fresh for index in users[pool]]

    in_hours: set[int] = set()
    pools_in_hours: set[int] = set()
    found = {index for index in needs if _takes_part_days(problem, index, needs[index])} if problem.has_hours else set()
    while found:
        in_hours |= found
        reached = [*name_teams_of(found, pools_in_hours), *(after for index in found for after in successors[index])]
        found = set(reached) - in_hours
    named = named | pools_in_hours
    pausing = (index for index, pools in needs.items() if problem.activities[index].may_split or pools & uneven)
    name_teams_of(pausing, named)
    started = [index for index in needs if problem.activities[index].actual]
    name_teams_of(_not_straight_on(problem, needs, started), named)
    while name_teams_of((index for index in started if needs[index] & named), named):  # it may wait for its own people
        pass
    return named


def _takes_part_days(problem: Problem, index: int, pools: set[int]) -> bool:
    activity = problem.activities[index]
    if any(mode.minutes is not None or mode.work or mode.shares or mode.elapsed for mode in activity.modes):
        return True
    if activity.actual and (activity.actual.remaining_minutes is not None or activity.actual.begins):
        return True
    for link in problem.links_into[index]:
        actual = problem.activities[link.before].actual
        minute = happened(problem, actual)[link.from_end] % DAY if actual else 0
        if link.lag_minutes is not None or link.elapsed or minute % problem.day_minutes:
            return True
    return problem.has_timetables and any(problem.unit(ref).timetable for p in pools for ref in problem.members[p])


def _not_straight_on(problem: Problem, needs: dict[int, set[int]], started: list[int]) -> list[int]:
    """The started work that may not be able to keep its crew from the first day, or may have to give way."""
    if not started:
        return []
    most_urgent, wanted, crews = max(urgencies(problem)), Counter[int](), Counter[UnitRef]()
    pinned = {pool for index, pools in needs.items() if _is_pinned(problem.activities[index]) for pool in pools}
    for activity in (problem.activities[index] for index in started):
        assert activity.actual
        wanted.update(activity.modes[activity.actual.mode].needs)
        crews.update(activity.actual.crew)
    contested = pinned | {pool for pool, units in wanted.items() if units > len(problem.members[pool])}
    contested.update(ref.pool for ref, count in crews.items() if count > 1)

    def may_wait(index: int) -> bool:
        activity = problem.activities[index]
        is_outranked = problem.projects[activity.project].priority < most_urgent
        is_held = bool(activity.actual and activity.actual.resumes) or bool(problem.links_into[index])
        return is_outranked or is_held or not contested.isdisjoint(needs[index])

    return list(filter(may_wait, started))


def _is_pinned(activity: Activity) -> bool:
    return activity.pinned_start is not None and not activity.actual
