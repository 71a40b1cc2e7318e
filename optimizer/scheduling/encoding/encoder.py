"""Turns a problem into a network."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.options import usable_modes
from optimizer.paths import critical_paths
from optimizer.problem import Activity, Problem
from optimizer.records import Records
from optimizer.scheduling.encoding import network as net
from optimizer.scheduling.encoding.capacity import MOST_COUNT, count_units, estimate_days, horizon_for, stride_of
from optimizer.scheduling.encoding.detail_tables import Register
from optimizer.scheduling.encoding.links import LinkTable, first_tier
from optimizer.scheduling.encoding.modes import ModeTable
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.encoding.teams import needs_names
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.objective.prices import DATE_PRICE, MOST_BREAK


@dataclass(frozen=True)
class Encoding:
    problem: Problem
    network: Network
    usable: list[list[int]]  # by the problem's activity
    sources: list[int]  # the problem's activity behind each of the network's
    need_rows: NDArray[np.uint32]  # the row that each of the network's needs draws on
    variants: list[Variant]  # like the next, for each of the network's modes
    shares: NDArray[np.float64]  # of its project's budgets, that it spends
    register: Register | None  # where work is booked by name

    @cached_property
    def places(self) -> dict[int, int]:
        return {source: place for place, source in enumerate(self.sources)}

    @cached_property
    def owners(self) -> NDArray[np.int64]:
        """The activity of each of the network's modes."""
        activities = self.network.activities
        return np.repeat(np.arange(len(activities)), activities["end_spare"] - activities["first_mode"])

    @cached_property
    def broken(self) -> NDArray[np.int64]:
        """How many pins each of the network's modes breaks."""
        return np.array([variant.broken for variant in self.variants])

    @cached_property
    def stake(self) -> float:
        """The most that one move can save in prices. A day late must weigh more."""
        detail = self.network.detail
        return max(float(self.network.modes["price"].max(initial=0)), MOST_BREAK * detail.break_price if detail else 0)

    @property
    def stride(self) -> int:
        return stride_of(self.network.horizon)

    def with_room_for(self, days: int) -> "Encoding":
        horizon = horizon_for(self.problem, days)
        needs = self.network.needs.copy()
        needs["offset"] = self.need_rows * stride_of(horizon)
        network = self.network._replace(
            needs=needs,
            capacity=count_units(self.problem, horizon).ravel(),
            horizon=horizon,
            detail=self.register.detail(horizon) if self.register else None,
        )
        return replace(self, network=network)


def encode(problem: Problem, *, prune: bool = True, by_name: bool | None = None) -> Encoding:
    """With an estimated horizon. `prune` sets aside modes that another beats in every way, and `by_name` overrules
    the choice of decoder."""
    usable, by_name = usable_modes(problem), needs_names(problem) if by_name is None else by_name
    sources = [index for index in problem.precedence_order if not problem.activities[index].is_finished]
    links, table = LinkTable(problem, usable, sources, by_name), ModeTable(problem, usable, sources, prune)
    activities = _activities([problem.activities[index] for index in sources], links, table)
    choosers = np.flatnonzero(activities["end_mode"] - activities["first_mode"] > 1)
    modes = np.array(table.modes, net.MODE)
    modes["price"] += table.thrift_prices()
    network = Network(
        activities=activities,
        modes=modes,
        links=np.array([link for row in links.links for link in row], net.LINK),
        successors=np.array([link for row in links.successors for link in row], net.LINK),
        needs=np.array([(0, min(units, MOST_COUNT)) for _, units in table.needs], net.NEED),
        spends=np.array(table.spends, net.SPEND),
        projects=_projects(problem, activities["project"][choosers]),
        members=choosers[np.argsort(activities["project"][choosers], kind="stable")].astype(np.uint32),
        budgets=np.array([table.limits.get(index, 0) for index in range(len(problem.budgets))], np.int64),
        capacity=np.zeros(0, np.int16),
        horizon=0,
        detail=None,
    )
    rows = np.array([row for row, _ in table.needs], np.uint32)
    register = Register(problem, network, sources, table) if by_name else None
    encoding = Encoding(
        problem, network, usable, sources, rows, table.variants, np.array(table.shares, float), register
    )
    return encoding.with_room_for(estimate_days(problem, usable, sources))


def _activities(activities: list[Activity], links: LinkTable, modes: ModeTable) -> Records:
    table = np.zeros(len(activities), net.ACTIVITY)
    table["project"], table["tier"] = [one.project for one in activities], [first_tier(one) for one in activities]
    table["tail"], table["is_last"], table["latest"] = links.tails, links.is_last, links.latest
    table["first_link"], table["end_link"] = _ranges_of(links.links)
    table["first_successor"], table["end_successor"] = _ranges_of(links.successors)
    table["first_mode"], table["end_spare"] = _ranges([count for _, count in modes.counts])
    table["end_mode"] = table["first_mode"] + np.array([count for count, _ in modes.counts], np.uint32)
    table["previous_start"] = [one.previous.start if one.previous else 0 for one in activities]
    # A milestone follows its links, at no price.
    is_priced = [bool(one.previous) and not one.actual and any(mode.days for mode in one.modes) for one in activities]
    table["move_price"] = DATE_PRICE * np.array(is_priced)
    return table


def _projects(problem: Problem, of_choosers: NDArray[np.uint32]) -> Records:
    finished = [-NEVER] * len(problem.projects)
    for activity in problem.activities:
        if activity.actual and activity.actual.end is not None:
            end = problem.finish_of(activity.project, activity.actual.end)
            finished[activity.project] = max(finished[activity.project], end)
    busy, office_day = {activity.project for activity in problem.activities}, problem.office_day
    members = _ranges(np.bincount(of_choosers, minlength=len(finished)).tolist())
    rows = zip(problem.projects, critical_paths(problem), finished, *members, strict=True)
    return np.array(
        [
            (p.priority, NEVER if p.due is None else office_day(p.due), office_day(p.release) + path, end, first, last)
            if index in busy
            else (0, NEVER, 0, 0, first, last)
            for index, (p, path, end, first, last) in enumerate(rows)
        ],
        net.PROJECT,
    )


def _ranges_of(rows: Sequence[Sized]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    return _ranges([len(row) for row in rows])


def _ranges(sizes: list[int]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    ends = np.cumsum(sizes, dtype=np.int64)
    return ends - np.array(sizes, np.int64), ends
