"""The days that the decoder can book: how many there are, and each pool's units on them."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import staying_members
from optimizer.options import earliest_start
from optimizer.problem import Problem
from optimizer.scheduling.booking.lanes import BLOCK, LANES

MOST_DAYS = 50_000
MOST_UNIT_DAYS = 20_000_000  # each unit and pool has a row of days, in the search and again in the plan
MOST_COUNT = 2**14 - 1


def most_days(problem: Problem) -> int:
    """The longest plan: less with very many pools or units."""
    rows = len(problem.pools) + sum(len(pool.units) for pool in problem.pools)
    return min(MOST_DAYS, MOST_UNIT_DAYS // max(rows, 1))


def estimate_days(problem: Problem, usable: list[list[int]], sources: list[int]) -> int:
    """A few times the length that dates, links and the busiest pool call for."""
    ends = [0] * len(problem.activities)
    work: Counter[int] = Counter()
    for index in sources:
        activity = problem.activities[index]
        bounds = [ends[link.before] + max(link.lag, 0) for link in problem.links_into[index]]
        fixed = max(activity.pinned_start or 0, activity.previous.start if activity.previous else 0)
        longest = max(usable[index], key=activity.days_to_work)
        days = activity.days_to_work(longest)
        ends[index] = max(earliest_start(problem, activity), fixed, *bounds) + days
        for pool, units in activity.modes[longest].needs.items():
            work[pool] += units * days
    busiest = max((days // max(len(problem.members[pool]), 1) for pool, days in work.items()), default=0)
    return max(ends, default=0) + 3 * busiest + 256


def horizon_for(problem: Problem, days: int) -> int:
    blocks = min(days // BLOCK, most_days(problem) // BLOCK + 1)
    return (blocks | 1) * BLOCK  # an odd number of blocks spreads the pools over the processor's cache


def stride_of(horizon: int) -> int:
    """The length of a pool's row."""
    return horizon + 2 * LANES


def rough_scale(problem: Problem) -> int:
    """Into how many parts a head is divided, so that hours and shares can be counted too."""
    return 8 if problem.has_hours else 1


def team_rows(problem: Problem) -> dict[int, int]:
    """Pools that share units also share a row, after the pools' own."""
    teams = [team for team in problem.teams if len(team) > 1]
    return {pool: row for row, team in enumerate(teams, len(problem.pools)) for pool in team}


def count_units(problem: Problem, horizon: int) -> NDArray[np.int16]:
    members = staying_members(problem)
    members += [list({ref for pool in team for ref in members[pool]}) for team in problem.teams if len(team) > 1]
    counts = np.zeros((len(members), stride_of(horizon)), np.int16)
    sizes = np.array([len(refs) * rough_scale(problem) for refs in members], np.int64)
    counts[:, :horizon] = sizes.clip(max=MOST_COUNT)[:, None]
    return counts
