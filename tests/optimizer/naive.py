"""Counting heads, written the slow, obvious way, to hold the kernels against."""

from collections import Counter
from itertools import combinations, count, permutations, product

from optimizer.paths import buffer_of, critical_paths
from optimizer.scheduling.objective.prices import PRICES


def decode(problem, order, modes):
    """Serial generation by counting heads, a day at a time. Returns each activity's start and end."""
    used, spans = Counter(), {}
    for index in order:
        activity = problem.activities[index]
        mode = activity.modes[modes[index]]
        bounds = [(link.to_end, spans[link.before][link.from_end] + link.lag) for link in problem.links_into[index]]
        for start in count(max(0, problem.projects[activity.project].release, activity.not_before or 0)):
            end = start + mode.days
            wanted = {(pool, day): units for pool, units in mode.needs.items() for day in range(start, end)}
            has_room = all(used[key] + units <= len(problem.pools[key[0]].units) for key, units in wanted.items())
            if has_room and all((end if to_end else start) >= bound for to_end, bound in bounds):
                break
        used.update(wanted)
        spans[index] = start, end
    return [spans[index] for index in range(len(order))]


def buffer_price(problem, project, finish, path):
    """Day by day, each dearer than the last."""
    own, days = problem.projects[project], buffer_of(problem, project, path)
    rise = round(64 * (PRICES.last_of_buffer - PRICES.buffer) / max(days, 4)) / 64
    used = [n for n in range(days) if finish > problem.office_day(own.due) - days + n]
    return own.priority * sum(PRICES.buffer + n * rise for n in used)


def score(problem, ends):
    finishes = [
        max(e for a, e in zip(problem.activities, ends, strict=True) if a.project == p)
        for p in range(len(problem.projects))
    ]
    rows = list(zip(problem.projects, finishes, critical_paths(problem), strict=True))
    return (
        sum(project.priority * max(0, end - project.due) for project, end, _ in rows if project.due is not None),
        sum(project.priority * (end - project.release - path) for project, end, path in rows)
        + sum(buffer_price(problem, place, end, path) for place, (_, end, path) in enumerate(rows)),
        max(finishes),
    )


def affordable_modes(problem):
    for modes in product(*(range(len(activity.modes)) for activity in problem.activities)):
        spent = Counter()
        for activity, mode in zip(problem.activities, modes, strict=True):
            spent.update(activity.modes[mode].spends)
        if all(spent[index] <= budget.limit for index, budget in enumerate(problem.budgets)):
            yield modes


def best_score(problem):
    """Over every order and every choice of modes."""
    everything = permutations(range(len(problem.activities)))
    orders = [o for o in everything if all(o.index(link.before) < o.index(link.after) for link in problem.precedences)]
    return min(
        score(problem, [end for _, end in decode(problem, order, modes)])
        for modes in affordable_modes(problem)
        for order in orders
    )


def least_imbalance(problem, schedule):
    """Of pool 0, over every crew for every activity."""
    units = range(len(problem.pools[0].units))
    needs = [a.modes[mode].needs.get(0, 0) for a, mode in zip(problem.activities, schedule.modes, strict=True)]
    imbalances = []
    for crews in product(*(combinations(units, need) for need in needs)):
        booked = [
            (unit, day) for index, crew in enumerate(crews) for unit in crew for day in schedule.days_worked(index)
        ]
        if len(booked) == len(set(booked)):
            loads = Counter(unit for unit, _ in booked)
            imbalances.append(sum((loads[unit] - len(booked) / len(units)) ** 2 for unit in units))
    return min(imbalances)
