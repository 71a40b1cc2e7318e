"""Compiles the kernels, or loads them from the cache, so that no search is charged for it."""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from optimizer.assignment.roster import Team, listed
from optimizer.assignment.stage import assign
from optimizer.assignment.tuned import WEIGHTS, anneal_roster
from optimizer.calendar import Calendar
from optimizer.jit import CACHE_FOLDER
from optimizer.problem import Activity, Budget, Mode, Pool, Problem, Project, Unit
from optimizer.randomness import new_stream
from optimizer.scheduling.construction.targets import find_slack
from optimizer.scheduling.encoding.encoder import Options, encode
from optimizer.scheduling.evolution.crossover import Parent, cross
from optimizer.scheduling.individual import decode
from optimizer.scheduling.moves.sorting import sort_by_start
from optimizer.scheduling.stage import schedule
from optimizer.scheduling.state import new_state
from optimizer.search import Search

if sys.platform != "win32":
    import fcntl


def compile_kernels(on_compile: Callable[[], object] | None = None) -> None:
    """`on_compile` is called first if the cache is empty, in which case this takes a minute or two."""
    marker = CACHE_FOLDER / "complete"
    is_cached = marker.exists()
    if is_cached:
        _run_every_kernel()
        return
    if on_compile:
        on_compile()
    with (CACHE_FOLDER / "lock").open("w") as lock:
        if sys.platform != "win32":  # processes that start together wait for one to do the work
            fcntl.flock(lock, fcntl.LOCK_EX)
        _run_every_kernel()
        marker.touch()


@cache
def _run_every_kernel() -> None:
    modes = [Mode("quick", 1, {0: 2}, {0: 2}), Mode("slow", 3, {0: 1}, {0: 1})]
    problem = Problem(
        Calendar(date(2024, 1, 1)),
        [Project("")],
        [Activity("", 0, modes)] * 2 + [Activity("", 0, [Mode("", 7, {0: 2})])],
        pools=[Pool("", [Unit("")] * 3)],
        budgets=[Budget("", 0, 3)],
    )
    for each in (problem, replace(problem, activities=[replace(one, may_split=True) for one in problem.activities])):
        for search in (Search(work=200, threads=1), Search(work=1, threads=1, method="published")):
            assign(each, best := schedule(each, search), search)
        # A short search may not reach these.
        network = encode(each, Options()).network
        state, stream = new_state(network), new_stream(np.random.default_rng(0))
        one = decode(network, state, np.arange(len(network.activities), dtype=np.uint32), state.placements.copy())
        find_slack(
            network.activities, network.successors, one.placements, one.finishes, np.zeros(len(one.order), np.int64)
        )
        sort_by_start(network, state)
        cross(network, state, Parent(one.order, one.placements), Parent(one.order, one.placements), 0, 0, stream)
    anneal_roster(listed(Team(each, best, [0], best.tenures).roster()), WEIGHTS, 1.0, stream, 0)
