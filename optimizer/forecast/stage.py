"""Plays a plan out many times, with drawn lengths."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.calendar import Calendar
from optimizer.cores import usable_cores
from optimizer.cost import cost_of
from optimizer.forecast.laying import Layout
from optimizer.forecast.lengths import Doubt, draw
from optimizer.forecast.playing import Factors, play, trace
from optimizer.forecast.tables import Course, Notes, Results, new_notes, new_results
from optimizer.problem import Activity, Mode, Problem, Project, UnitRef
from optimizer.solution import Schedule, Solution

# Effort is counted in steps, not seconds, so that a forecast repeats.
FEWEST_FUTURES, USUAL_FUTURES, MOST_FUTURES = 100, 1_000, 4_000
PILOT_FUTURES = 8  # that measure how many steps a future takes
FREE_STEPS = 3_000_000  # too few to notice, so a small plan spends them on more futures
MOST_STEPS = 400_000_000
LONGEST_FUTURE = 50_000_000  # steps
MOST_DRAWS = 4_000_000  # futures times activities
MOST_DAYS = 100_000
MOST_UNIT_DAYS = 24_000_000  # each takes 8 bytes for a thread; more threads run only if they fit in this too
RISKS = 5  # for each project


class Risk(NamedTuple):
    activity: int
    days: float  # that it overruns while the project's finish waits for it, on average over all futures
    chance: float  # that the finish waits for it


@dataclass(frozen=True)
class Forecast:
    horizon: int
    # By future and project: the day after its unfinished work, or 0 if it has none. Past the horizon, it is unknown.
    ends: NDArray[np.int32]
    risks: list[list[Risk]]  # by project
    replaced: dict[UnitRef, float]  # how often each leaves with work that nobody can take over
    activities: list[int]  # those that were played
    lengths: NDArray[np.float32]  # by future and each of those: its length over the planned one


def play_out(
    problem: Problem,
    solution: Solution,
    doubts: Sequence[Doubt],
    closes_day: list[bool],
    *,
    futures: int | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Forecast | None:
    """`doubts` and `closes_day` are by activity. The threads do not change the result.

    Without `futures`, a large plan gets fewer. One that would take too much memory or time gets None.
    """
    layout = Layout(problem, solution, closes_day)
    longest = min(MOST_UNIT_DAYS // max(len(layout.refs), 1), MOST_DAYS)
    if longest <= layout.end + 1:
        return None
    horizon, doubts = min(3 * layout.end + 130, longest), [doubts[index] for index in layout.sources]
    while True:
        course, can_grow = layout.course(horizon, LONGEST_FUTURE), horizon < longest
        count = min(threads or usable_cores(), MOST_UNIT_DAYS // max(len(course.days), 1))
        notes, projects = [new_notes(course) for _ in range(count)], len(problem.projects)
        play(course, notes[0], np.ones((1, len(doubts)), np.float32), new_results(course, 1, projects), True)
        factors, results = _play(course, notes, doubts, projects, PILOT_FUTURES, seed)
        if not (_gave_up(course, notes) or (can_grow and _overflows(course, results))):
            factors, results = _play(course, notes, doubts, projects, futures or _affordable(course, notes), seed)
        if _gave_up(course, notes):
            return None
        if not (can_grow and _overflows(course, results)):
            break
        horizon = min(4 * horizon, longest)
        del course, notes  # before the larger ones are made
    replaced = np.sum([each.units["replaced"] for each in notes], axis=0) / len(factors)
    return Forecast(
        horizon,
        results.ends,
        [_risks(course, factors, results, project, layout.sources) for project in range(projects)],
        {layout.refs[unit]: float(replaced[unit]) for unit in np.flatnonzero(replaced)},
        layout.sources,
        factors,
    )


def compile_forecast() -> None:
    """Compiles the kernels, or loads them from the cache, so that no run waits for it."""
    problem = Problem(Calendar(date(2024, 1, 1)), [Project("")], [Activity("", 0, [Mode("", 1)])])
    schedule = Schedule([0], [0], [1], [[]], [0], 0, cost_of())
    play_out(problem, Solution(schedule, []), [Doubt()], [False], futures=1, threads=1)


def _play(
    course: Course, notes: list[Notes], doubts: Sequence[Doubt], projects: int, futures: int, seed: int
) -> tuple[Factors, Results]:
    factors, results = draw(doubts, course.jobs["project"], futures, seed), new_results(course, futures, projects)

    def play_part(own: Notes, edges: tuple[int, int]) -> None:
        own.tally["steps"], own.units["replaced"], part = 0, 0, slice(*edges)
        play(course, own, factors[part], Results(*(array[part] for array in results)), False)

    with ThreadPoolExecutor(len(notes), "crewplan-forecast") as pool:
        list(pool.map(play_part, notes, pairwise(futures * at // len(notes) for at in range(len(notes) + 1))))
    return factors, results


def _gave_up(course: Course, notes: list[Notes]) -> bool:
    return any(each.tally["longest"][0] > course.most_steps for each in notes)


def _overflows(course: Course, results: Results) -> bool:
    return bool((results.ends > course.horizon).mean(axis=0).max(initial=0) > 0.01)


def _affordable(course: Course, notes: list[Notes]) -> int:
    """In hundreds, by the steps that the pilot took."""
    steps = max(sum(int(each.tally["steps"][0]) for each in notes) // PILOT_FUTURES, 1)
    wanted = min(max(FREE_STEPS // steps, USUAL_FUTURES), MOST_FUTURES)
    most = min(MOST_STEPS // steps, MOST_DRAWS // max(len(course.jobs), 1))
    return max(min(wanted, most) // 100 * 100, FEWEST_FUTURES)


def _risks(course: Course, factors: Factors, results: Results, project: int, sources: list[int]) -> list[Risk]:
    sums = np.zeros((4, len(course.jobs)))
    trace(course, factors, results, project, sums)
    days, chances = sums[:2] / len(factors)
    jobs = np.flatnonzero(days)
    worst = jobs[np.argsort(-days[jobs], kind="stable")[:RISKS]]
    return [Risk(sources[job], float(days[job]), float(chances[job])) for job in worst]
