"""A search on a plain network, which ignores what makes units and activities special. It is many times as fast, so a
large portfolio that is nearly plain takes its modes and its order from there."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import length_of, staying_members
from optimizer.errors import PlanningError
from optimizer.problem import WHOLE, Activity, Mode, Pool, Precedence, Problem, Project, Unit, UnitRef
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


class Relaxation:
    def __init__(self, island: Island, plain: Encoding, error: float) -> None:
        """`error` is the part of the units' time that it gets wrong."""
        self._island, self._plain = island, plain
        self.is_close, self.is_all_but_exact = error < RELAXATION.close, error < RELAXATION.all_but_exact
        self._share = RELAXATION.shares[self.is_close + self.is_all_but_exact]

    def run(self, placements: Records, seconds: float, evolve: Callable[[Island], None]) -> list[Individual]:
        """Decoded in detail, in the tiers of these placements. The best comes first."""
        island, search = self._island, self._island.clock.search
        if search.seconds:
            search = replace(search, seconds=max(seconds, 1e-3) * self._share)

        def should_stop() -> bool:
            island.poll()
            return island.clock.stopped

        inner = Island(self._plain, Clock(search), None, should_stop, None)
        with inner.threads:
            evolve(inner)
        island.earlier_moves += inner.moves
        return self._in_detail(inner.best, placements.copy()) if inner.best else []

    def _in_detail(self, found: Individual, placements: Records) -> list[Individual]:
        encoding, state, plain = self._island.encoding, self._island.state, self._plain
        network, owners = encoding.network, encoding.owners
        theirs = found.placements[[plain.places[index] for index in encoding.sources]]
        modes, starts = theirs["mode"][owners], theirs["start"].astype(float)
        is_other = encoding.source_modes != plain.source_modes[modes]
        by_likeness = np.lexsort((encoding.is_held != plain.is_held[modes], encoding.broken, is_other, owners))
        placements["mode"] = by_likeness[network.activities["first_mode"]]
        individuals = []
        for rule in HANDOVER_RULES:
            placements["handover"] = rule
            for keys in (starts, np.minimum(starts, network.activities["latest"])):
                individuals.append(decode(network, state, order_by(network, placements, keys), placements))
        return sorted(individuals, key=COST)[:2] if (state.spent <= network.budgets).all() else []


def relaxation_for(island: Island, last_finish: int) -> Relaxation | None:
    """None where a plain network would be too unlike the real thing, or is not needed."""
    encoding, problem, days = island.encoding, island.encoding.problem, max(last_finish, 1)
    if not encoding.network.detail or len(encoding.sources) < RELAXATION.fewest_activities or problem.office:
        return None
    if any(link.max_lag_minutes is not None for link in problem.precedences):
        return None
    if encoding.network.modes["money"].any() or encoding.network.detail.modes["is_thrifty"].any():
        return None
    members = staying_members(problem)
    own = [
        [ref for ref in refs if ref.pool == pool and not problem.unit(ref).is_reserve]
        for pool, refs in enumerate(members)
    ]
    error = _part_in_hours(encoding) + 1 - sum(map(len, own)) / max(sum(map(len, members)), 1)
    if error > RELAXATION.close:
        return None
    counting = Counting(frozenset(range(len(problem.pools))), is_plain=True)
    try:
        plain = encode_with_room(_plain_problem(problem, own, 2 * days), Options(counting=counting))
    except PlanningError:
        return None
    plain = plain.with_room_for(max(plain.network.horizon, 2 * days))
    horizon, counts = plain.network.horizon, plain.network.capacity.reshape(-1, plain.stride)
    heads = counts[:, :days].sum()
    for pool in (pool for pool in range(len(own)) if pool not in encoding.counting.pools):
        is_at_work = 2 * problem.minutes(own[pool], horizon)[1] > problem.day_minutes
        counts[pool, :horizon] = is_at_work.sum(axis=0).clip(max=MOST_COUNT)
    error += 1 - counts[:, :days].sum() / max(heads, 1)
    _fill_dips(encoding, counts[:, :horizon], days)
    return Relaxation(island, plain, float(error))


def _part_in_hours(encoding: Encoding) -> float:
    """Of all the work's days, those of activities that do not take just whole days."""
    problem, rounded, total = encoding.problem, 0, 0
    for activity in (problem.activities[index] for index in encoding.sources):
        for mode, chosen in enumerate(activity.modes):
            days = activity.days_to_work(mode)
            is_whole = length_of(problem, activity, mode) == days * problem.day_minutes and not chosen.elapsed
            rounded += (
                0 if is_whole and not activity.in_one_go and min([WHOLE, *chosen.shares.values()]) == WHOLE else days
            )
            total += days
    return rounded / max(total, 1)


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


def _plain_problem(problem: Problem, members: list[list[UnitRef]], last_due: int) -> Problem:
    """Lengths are rounded up to days, and each unit has only its own pool. Due dates past `last_due` cannot matter."""
    projects, activities = list(problem.projects), [_plain_activity(activity) for activity in problem.activities]
    links = [Precedence(link.before, link.after, link.type, link.lag) for link in problem.precedences]
    # Only projects have due dates there, so each pin or due date gets a project of one milestone that follows it.
    for index, activity in enumerate(problem.activities):
        pin = None if activity.actual else activity.pinned_start
        day = activity.due if pin is None else pin
        if day is not None and day < last_due and not activity.is_finished and len(projects) < RELAXATION.most_projects:
            links.append(Precedence(index, len(activities), "FS" if pin is None else "SS"))
            activities.append(Activity("", len(projects), [Mode("", 0)]))
            projects.append(Project("", day, day, problem.projects[activity.project].priority))
    pools = [Pool(pool.name, [Unit("")] * len(refs)) for pool, refs in zip(problem.pools, members, strict=True)]
    return replace(problem, projects=projects, activities=activities, precedences=links, pools=pools)


def _plain_activity(activity: Activity) -> Activity:
    dates = [day for day in (activity.not_before, activity.pinned_start) if day is not None]
    nobody = frozenset[UnitRef]()
    return Activity(
        name=activity.name,
        project=activity.project,
        modes=[Mode(mode.name, mode.days, mode.needs, mode.spends) for mode in activity.modes],
        not_before=max(dates, default=None),
        pinned_mode=activity.pinned_mode,
        actual=activity.actual
        and replace(
            activity.actual,
            crew=nobody,
            earlier=nobody,
            remaining_minutes=None,
            remaining_work=None,
            begins=0,
            ends=None,
        ),
        previous=activity.previous,
    )
