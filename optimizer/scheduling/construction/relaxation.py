"""A head start is a search that counts heads, and ignores what makes units special. It is many times as fast as one by
name, so a large portfolio of whole days takes its modes and its order from there."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import staying_members
from optimizer.errors import PlanningError
from optimizer.problem import Activity, Mode, Pool, Precedence, Problem, Project, Unit
from optimizer.records import Records
from optimizer.scheduling.encoding.capacity import MOST_COUNT
from optimizer.scheduling.encoding.encoder import Encoding, Options
from optimizer.scheduling.encoding.network import HANDOVER_RULES
from optimizer.scheduling.encoding.teams import Counting
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.moves.sorting import order_by
from optimizer.scheduling.parameters import RELAXATION
from optimizer.search import Clock


class HeadStart:
    def __init__(self, island: Island, rough: Encoding, absence: float) -> None:
        self._island, self._rough = island, rough
        self.is_close = bool(absence < RELAXATION.close_absence)

    def run(self, placements: Records, seconds: float, evolve: Callable[[Island], None]) -> list[Individual]:
        """Decoded by name, in the tiers of these placements. The best comes first."""
        island, search = self._island, self._island.clock.search
        if search.seconds:
            search = replace(search, seconds=max(seconds, 1e-3) * RELAXATION.shares_of_lap[self.is_close])

        def should_stop() -> bool:
            island.poll()
            return island.clock.stopped

        inner = Island(self._rough, Clock(search), None, should_stop, None)
        with inner.threads:
            evolve(inner)
        return self._named(inner.best, placements.copy()) if inner.best else []

    def _named(self, rough: Individual, placements: Records) -> list[Individual]:
        encoding, state = self._island.encoding, self._island.state
        network, owners, broken = encoding.network, encoding.owners, encoding.broken
        theirs = rough.placements[[self._rough.places[index] for index in encoding.sources]]
        modes, keys = theirs["mode"][owners], theirs["start"].astype(float)
        unlike = (
            encoding.is_held != self._rough.is_held[modes],
            broken,
            encoding.source_modes != self._rough.source_modes[modes],
        )
        placements["mode"] = np.lexsort((*unlike, owners))[network.activities["first_mode"]]
        found = []
        for rule in HANDOVER_RULES:
            placements["handover"] = rule
            for hurried in (keys, np.minimum(keys, network.activities["latest"])):
                found.append(decode(network, state, order_by(network, placements, hurried), placements))
        return sorted(found, key=COST)[:2] if (state.spent <= network.budgets).all() else []


def head_start_for(island: Island, last_finish: int) -> HeadStart | None:
    """None where counting heads would be too unlike the real thing, or is not needed."""
    encoding, problem = island.encoding, island.encoding.problem
    is_large = len(encoding.sources) >= RELAXATION.fewest_activities
    if not (encoding.network.detail and is_large) or problem.has_hours or problem.has_skills:
        return None
    members, days = staying_members(problem), max(last_finish, 1)
    try:
        rough = encode_with_room(
            _without_names(problem, [len(refs) for refs in members]),
            Options(counting=Counting(frozenset(range(len(problem.pools))), is_plain=True)),
        )
    except PlanningError:
        return None
    rough = rough.with_room_for(max(rough.network.horizon, 2 * days))
    horizon, counts = rough.network.horizon, rough.network.capacity.reshape(-1, rough.stride)
    heads = counts[:, :days].sum()
    for pool, refs in enumerate(members):
        counts[pool, :horizon] = (problem.minutes(refs, horizon)[1] > 0).sum(axis=0).clip(max=MOST_COUNT)
    absence = 1 - counts[:, :days].sum() / max(heads, 1)
    _fill_dips(encoding, counts[:, :horizon], days)
    return HeadStart(island, rough, absence)


def _fill_dips(encoding: Encoding, counts: NDArray[np.int16], days: int) -> None:
    """Work cannot pause where heads are counted. So a need that would seldom find enough days in a row is let through
    the days on which its pool is short."""
    longest: dict[tuple[int, int], int] = {}
    for index in encoding.sources:
        activity = encoding.problem.activities[index]
        for mode in encoding.usable[index]:
            for need in activity.modes[mode].needs.items():
                longest[need] = max(longest.get(need, 0), activity.days_to_work(mode))
    for (pool, units), length in sorted(longest.items(), reverse=True):
        dips = np.count_nonzero(np.diff((counts[pool, :days] < units).astype(int)) > 0)
        if dips * (length - 1) > RELAXATION.most_blocked * days:
            counts[pool] = counts[pool].clip(min=units)


def _without_names(problem: Problem, sizes: list[int]) -> Problem:
    def plain(activity: Activity) -> Activity:
        dates = [day for day in (activity.not_before, activity.pinned_start) if day is not None]
        return replace(
            activity,
            not_before=max(dates, default=None),
            pinned_start=None,
            pinned_units=(),
            actual=activity.actual and replace(activity.actual, crew=frozenset(), earlier=frozenset()),
            due=None,
            may_split=False,
        )

    projects, activities = list(problem.projects), [plain(activity) for activity in problem.activities]
    links = [replace(link, crew=None) for link in problem.precedences]
    # Only projects have due dates there, so each pin or due date gets a project of one milestone that follows it.
    for index, activity in enumerate(problem.activities):
        pin = None if activity.actual else activity.pinned_start
        day = activity.due if pin is None else pin
        if day is not None and not activity.is_finished and len(projects) < RELAXATION.most_projects:
            links.append(Precedence(index, len(activities), "FS" if pin is None else "SS"))
            activities.append(Activity("", len(projects), [Mode("", 0)]))
            projects.append(Project("", day, day, problem.projects[activity.project].priority))
    return replace(
        problem,
        projects=projects,
        activities=activities,
        precedences=links,
        pools=[Pool(pool.name, [Unit("")] * size) for pool, size in zip(problem.pools, sizes, strict=True)],
    )
