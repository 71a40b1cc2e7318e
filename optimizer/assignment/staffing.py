"""The first names where stage 1 counted heads. Taken by first day, work always finds enough units free."""

import numpy as np
from numpy.typing import NDArray

from optimizer.assignment.roster import Roster
from optimizer.jit import inline, kernel
from optimizer.problem import Problem, UnitRef
from optimizer.randomness import Stream, uniform
from optimizer.solution import Schedule, Tenure

NOBODY = UnitRef(-1, -1)


def open_tenures(problem: Problem, schedule: Schedule) -> list[Tenure]:
    """One for each seat where heads were counted. Only started work has names."""
    tenures: list[Tenure] = []
    named = set(schedule.named_pools)
    for index, activity in enumerate(problem.activities):
        start, end = schedule.starts[index], schedule.ends[index]
        if not activity.is_finished and end > start:
            minutes = [problem.day_minutes] * (end - start)
            for pool, units in activity.modes[schedule.modes[index]].needs.items():
                if pool in named:
                    continue
                crew = sorted(ref for ref in activity.actual.crew if ref.pool == pool) if activity.actual else []
                tenures += [Tenure(index, ref, pool, start, minutes) for ref in crew[:units]]
                tenures += [Tenure(index, NOBODY, pool, start, minutes)] * (units - len(crew))
    return tenures


def staff(roster: Roster, stream: Stream, *, at_random: bool) -> None:
    posts = roster.posts
    # By unit, in order, the first days of the work that the published plan gives it.
    spans = np.unique(np.column_stack((posts["first_published"], posts["end_published"], posts["first"])), axis=0)
    days = np.zeros(len(roster.published), np.int64)
    for first, end, day in spans[spans[:, 1] > spans[:, 0]].tolist():
        days[first:end] = day
    claims = np.r_[np.sort(roster.published.astype(np.int64) << 32 | days), 1 << 62]
    notes = np.zeros((3, len(roster.counts)))
    fill_posts(roster, np.argsort(posts["first"], kind="stable"), claims, notes, stream, at_random)


@kernel
def fill_posts(
    roster: Roster,
    by_first: NDArray[np.int64],
    claims: NDArray[np.int64],
    notes: NDArray[np.float64],
    stream: Stream,
    at_random: bool,
) -> None:
    """Of the work that starts on a day: started crews go on, then published names, and then the least loaded."""
    free_from, loads, next_claims, first = notes[0], notes[1], notes[2], 0
    for at in range(len(claims) - 2, -1, -1):
        next_claims[claims[at] >> 32] = at
    while first < len(by_first):
        day, end = roster.posts[by_first[first]].first, first
        while end < len(by_first) and roster.posts[by_first[end]].first == day:
            end += 1
        for turn in range(3):
            for index in by_first[first:end]:
                post, unit = roster.posts[index], roster.owners[index] + 0
                if turn and unit >= 0:
                    continue
                for at in range(post.first_published, post.end_published if turn == 1 else 0):
                    unit = roster.published[at] if unit < 0 and free_from[roster.published[at]] <= day else unit
                least = np.inf
                for other in range(len(loads) if turn == 2 else 0):
                    if free_from[other] <= day:
                        drawback = uniform(stream) if at_random else loads[other]
                        drawback += 1e9 * (_next_claim(claims, next_claims, other, day) < post.end)
                        unit, least = other if drawback < least else unit, min(drawback, least)
                if unit >= 0:
                    roster.owners[index], free_from[unit] = unit, post.end
                    loads[unit] += post.load
        first = end


@inline
def _next_claim(claims: NDArray[np.int64], next_claims: NDArray[np.float64], unit: int, day: int) -> int:
    at = int(next_claims[unit])
    while claims[at] >> 32 == unit and claims[at] & 0xFFFFFFFF <= day:
        at += 1
    next_claims[unit] = at
    return int(claims[at] & 0xFFFFFFFF) if claims[at] >> 32 == unit else 1 << 32
