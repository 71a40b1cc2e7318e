"""A cost that no schedule can beat. A search that meets it has finished."""

from collections import Counter, defaultdict
from functools import partial

import numpy as np

from optimizer.cost import Cost, added, cost_of
from optimizer.demands import length_of, longest_day, needs_of, sizes_of
from optimizer.moments import end_day
from optimizer.paths import earliest_moments
from optimizer.problem import WHOLE, Problem
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.objective.parts import projects_cost


def lower_bound(encoding: Encoding) -> Cost:
    problem, projects = encoding.problem, encoding.network.projects
    finishes, priorities, own_days_late = projects["finished"].tolist(), projects["priority"].tolist(), 0
    for activity, moment in zip(problem.activities, earliest_moments(problem, encoding.usable)[1], strict=True):
        project, end = activity.project, end_day(moment)
        finishes[project] = max(finishes[project], problem.finish_of(project, end))
        own_days_late += 0 if activity.is_finished else priorities[project] * problem.days_late(end, activity.due)
    last_finish, pool_bounds, weights = 0, [], projects["delay_weight"].tolist()
    for work, size in _least_work(problem, encoding.usable):
        last_finish = max(last_finish, -(-work.total() // size))
        for project, minutes in work.items():
            finishes[project] = max(finishes[project], max(problem.projects[project].release, 0) - -minutes // size)
        # With the pool seen as one machine, Smith's rule gives the least weighted sum of its users' finishes.
        done = total = 0
        work = Counter({project: minutes for project, minutes in work.items() if weights[project]})
        for project in sorted(work, key=lambda project: work[project] / priorities[project]):
            done += work[project]
            total += priorities[project] * done
        pool_bounds.append((work, -(-total // size)))
    weighted = [priority * finish for priority, finish in zip(priorities, finishes, strict=True)]
    crowding = max((total - sum(weighted[project] for project in work) for work, total in pool_bounds), default=0)
    beside = cost_of(days_late=own_days_late, delay=max(crowding, 0), last_finish=last_finish)
    return added(projects_cost(projects, np.array(finishes, np.int64)), beside)


def _least_work(problem: Problem, usable: list[list[int]]) -> list[tuple[Counter[int], int]]:
    """For each pool, and each team of pools: by project, the minutes that any choice of modes takes; and the most
    that it can do in a day. There are none where units may work on days that do not count."""
    groups: dict[int, list[tuple[int, ...]]] = {pool: [(pool,)] for pool in range(len(problem.pools))}
    for team in (team for team in problem.teams if len(team) > 1):
        for pool in team:
            groups[pool].append(tuple(team))
    work: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
    for activity, modes in zip(problem.activities, usable, strict=True):
        if activity.is_finished or problem.office:
            continue
        choices = []
        for mode in modes:
            chosen, size = activity.modes[mode], sizes_of(activity, mode)[-1]
            length, minutes = length_of(problem, activity, mode, size), Counter[tuple[int, ...]]()
            for pool, units in () if chosen.elapsed else needs_of(activity, mode, size).items():
                least = (length - bool(size)) * units * min([WHOLE, *chosen.shares.values()]) // WHOLE
                for group in groups[pool]:
                    minutes[group] += least
            choices.append(minutes)
        for group in choices[0]:
            if least := min(choice[group] for choice in choices):
                work[group][activity.project] += least
    sizes = {
        g: sum(map(partial(longest_day, problem), {ref for pool in g for ref in problem.members[pool]})) for g in work
    }
    return [(work[group], size) for group, size in sizes.items()]
