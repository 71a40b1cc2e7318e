"""The work that leads to each project's finish, where it waits, and which of it cannot slip."""

from collections import Counter
from dataclasses import dataclass

from optimizer.explanations.causes import Causes
from optimizer.explanations.workload import Workload
from optimizer.moments import end_day, link_bound, moment_at, moments_of, office_minutes
from optimizer.problem import DAY, Precedence


@dataclass(frozen=True)
class Chain:
    path: list[int]  # first to last, each the predecessor that the next was ready after
    critical: list[int]  # the end of the path: a day's slip in any of these moves the finish
    days_lost: Counter[int]  # by pool, waiting or paused along the path


def chain_of(causes: Causes, activities: list[int]) -> Chain:
    """Back from the last of these activities."""
    workload, schedule = causes.workload, causes.schedule
    path = [max(activities, key=lambda i: (schedule.ends[i], *moments_of(causes.problem, schedule, i)[::-1]))]
    links: list[Precedence] = []
    while link := causes.wait(path[-1]).ready.link:
        path.append(link.before)
        links.append(link)
    lost = Counter[int]()
    for index in path:
        crew = [*workload.needs(index), *workload.first_crew(index)]
        pauses = (day for day in schedule.pauses[index] if workload.is_working[day])
        needs = [next((need for need in crew if workload.is_short(index, need, day)), None) for day in pauses]
        needs += [causes.obstacle(index, day).need for day in causes.wait(index).days if workload.is_working[day]]
        lost.update(workload.pool_of(index, need.supply) for need in needs if need)
    return Chain(path[::-1], path[: _count_critical(workload, path, links)][::-1], lost)


def _count_critical(workload: Workload, path: list[int], links: list[Precedence]) -> int:
    """Slips each activity by a day, from the last backwards, and follows the links to see whether the finish moves."""
    problem, schedule = workload.problem, workload.schedule
    enough: list[tuple[int, int]] = []  # by step, moments that are known to move the finish
    for step, index in enumerate(path):
        if problem.activities[index].is_finished:
            break
        begin = moments_of(problem, schedule, index)[0]
        if _works_closed_days(workload, index):
            slipped = moments = _pushed(workload, index, False, begin + DAY)
        else:
            later = moment_at(problem, office_minutes(problem, begin) + problem.day_minutes, closing=False)
            slipped = moments = _pushed(workload, index, False, later, may_absorb=False)
        while step:
            step -= 1
            link = links[step]
            moments = _pushed(workload, link.after, link.to_end, link_bound(problem, link, moments[link.from_end]))
            if moments[0] >= enough[step][0] and moments[1] >= enough[step][1]:
                break
        else:
            if index != path[0] and end_day(moments[1]) <= schedule.ends[path[0]]:
                break
        enough.append(slipped)
    return len(enough)


def _pushed(workload: Workload, index: int, to_end: bool, bound: int, may_absorb: bool = True) -> tuple[int, int]:
    """The activity's start and end, if one of them may come no sooner than `bound`. In doubt they move less."""
    problem, activity = workload.problem, workload.problem.activities[index]
    begin, finish = was = moments_of(problem, workload.schedule, index)
    if bound <= was[to_end]:
        return was
    if begin == finish:
        return bound, bound
    if _works_closed_days(workload, index):
        moved = begin + bound - was[to_end], finish + bound - was[to_end]
    else:
        shift = office_minutes(problem, bound) - office_minutes(problem, was[to_end])
        moved = (
            max(moment_at(problem, office_minutes(problem, begin) + shift, closing=False), begin) if shift else begin,
            max(moment_at(problem, office_minutes(problem, finish) + shift, closing=True), finish),
        )
    if may_absorb and activity.may_split and (to_end or workload.schedule.pauses[index]):
        moved = (begin, moved[1]) if to_end else (moved[0], finish)
    return begin if activity.actual else moved[0], moved[1]


def _works_closed_days(workload: Workload, index: int) -> bool:
    problem, schedule = workload.problem, workload.schedule
    if problem.office is None:
        return False
    days = slice(schedule.starts[index], schedule.ends[index] + 7)
    rows = [workload.rows[one.unit] for one in workload.crews[index]]
    is_staffed = bool(rows) and ((workload.free[rows, days] > 0).all(axis=0) & ~workload.is_working[days]).any()
    return problem.activities[index].modes[schedule.modes[index]].elapsed or bool(is_staffed)
