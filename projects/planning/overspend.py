"""Work that has begun goes on although its budgets cannot hold. They stretch, by as little as they can."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import staying_members
from optimizer.options import obstacle
from optimizer.problem import Activity, Problem, UnitRef

MOST_TOTALS = 300  # ways to spend that are followed at once

Amounts = NDArray[np.int64]  # a row for each choice, and a column for each budget


def with_least_overspend(problem: Problem) -> Problem:
    running = {one.project for one in problem.activities if one.actual} & {one.project for one in problem.budgets}
    if not running:
        return problem
    members, budgets = staying_members(problem), list(problem.budgets)
    work: dict[int, list[Activity]] = {project: [] for project in running}
    for activity in problem.activities:
        work.get(activity.project, []).append(activity)
    for project, activities in work.items():
        own = [place for place, budget in enumerate(budgets) if budget.project == project]
        choices = [_spends(problem, activity, own, members) for activity in activities]
        totals = _least_totals(choices, np.array([budgets[place].limit for place in own]))
        for place, total in zip(own, totals.tolist(), strict=True):
            budgets[place] = replace(budgets[place], limit=max(budgets[place].limit, total))
    return problem if budgets == list(problem.budgets) else replace(problem, budgets=budgets)


def _spends(problem: Problem, activity: Activity, budgets: list[int], members: list[list[UnitRef]]) -> Amounts:
    """Of each mode that it can still be done in. A pinned mode gives way to a budget, as it does in any run."""
    modes = [activity.actual.mode] if activity.actual else list(range(len(activity.modes)))
    if len(modes) > 1:
        modes = [mode for mode in modes if not obstacle(problem, activity, mode, members, ())] or modes
    return np.array([[activity.modes[mode].spends.get(budget, 0) for budget in budgets] for mode in modes], np.int64)


def _least_totals(choices: list[Amounts], limits: Amounts) -> Amounts:
    """What each budget must allow. Where budgets trade against each other, overspend is a share of each."""
    floor: Amounts = np.sum([one.min(axis=0) for one in choices], axis=0)
    extras = [extra for extra in (one - one.min(axis=0) for one in choices) if extra.any(axis=1).all()]
    scale = np.maximum(limits, 1)
    if (floor + sum(one[(one / scale).sum(axis=1).argmin()] for one in extras) <= limits).all():
        return limits
    totals, is_exact = floor[None], True
    for extra in extras:
        totals = np.unique((totals[:, None] + extra).reshape(-1, len(limits)), axis=0)
        order = np.lexsort(((totals / scale).sum(axis=1), (np.maximum(totals - limits, 0) / scale).sum(axis=1)))
        is_exact &= len(order) <= 4 * MOST_TOTALS
        totals = totals[order[: 4 * MOST_TOTALS]]
        totals = totals[(totals[:, None] >= totals).all(axis=2).sum(axis=1) == 1]  # no other spends less of each
        is_exact &= len(totals) <= MOST_TOTALS
        totals = totals[:MOST_TOTALS]
    # Without proof that the budgets cannot hold, the search may yet find modes that keep them.
    least: Amounts = totals[0] if is_exact or (floor > limits).any() else limits
    return least
