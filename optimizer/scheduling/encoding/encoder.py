"""Turns a problem into a network, and keeps the way back."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from optimizer.options import usable_modes
from optimizer.problem import Problem
from optimizer.records import table
from optimizer.scheduling.encoding.activities import activity_table
from optimizer.scheduling.encoding.capacity import MOST_COUNT, count_units, estimate_days, horizon_for, stride_of
from optimizer.scheduling.encoding.detail import DetailTables
from optimizer.scheduling.encoding.links import LinkRow, LinkTable
from optimizer.scheduling.encoding.modes import ModeRow, ModeTable, NeedRow, SpendRow
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.encoding.projects import project_table
from optimizer.scheduling.encoding.teams import Counting, choose_counting
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.objective.prices import HIGHEST_PRICE, PRICES
from optimizer.scheduling.objective.tariff import Tariff


@dataclass(frozen=True)
class Options:
    prune: bool = True  # sets aside modes that another beats in every way
    counting: Counting | None = None  # overrules the choice


@dataclass(frozen=True)
class Encoding:
    problem: Problem
    options: Options
    counting: Counting
    network: Network
    usable: list[list[int]]  # by the problem's activity
    sources: list[int]  # the problem's activity behind each of the network's
    need_rows: NDArray[np.uint32]  # the row that each of the network's needs draws on
    variants: list[Variant]  # like the next, for each of the network's modes
    dearness: NDArray[np.float64]  # by its cost, and then its share of its project's budgets
    tariff: Tariff
    least_money: int  # that the thrifty projects must cost, and that a `Cost` leaves out
    tables: DetailTables | None

    @cached_property
    def places(self) -> dict[int, int]:
        return {source: place for place, source in enumerate(self.sources)}

    @cached_property
    def owners(self) -> NDArray[np.int64]:
        """The activity of each of the network's modes."""
        activities = self.network.activities
        return np.repeat(np.arange(len(activities)), activities["end_spare"] - activities["first_mode"])

    @cached_property
    def source_modes(self) -> NDArray[np.int64]:
        """The place of each of the network's modes among those of the problem's activity."""
        return np.array([variant.mode for variant in self.variants], np.int64)

    @cached_property
    def is_held(self) -> NDArray[np.bool_]:
        return np.array([variant.is_held for variant in self.variants], bool)

    @cached_property
    def broken(self) -> NDArray[np.int64]:
        """How many pins each of the network's modes breaks."""
        return np.array([variant.broken for variant in self.variants], np.int64)

    @cached_property
    def highest_price(self) -> float:
        """The most that one move can save in prices. A day late must weigh more."""
        prices = self.network.detail.prices if self.network.detail else PRICES
        return max(
            float((self.network.modes["price"] + self.network.modes["spending"]).max(initial=0)),
            prices.most_interruptions * prices.interruption,
        )

    @cached_property
    def mode_prices(self) -> NDArray[np.float64]:
        """All that each of the network's modes costs, as one number, for the first choice of modes."""
        modes = self.network.modes
        money = modes["money"] * (HIGHEST_PRICE / max(modes["money"].max(initial=0), 1))
        prices: NDArray[np.float64] = money + modes["price"] + modes["spending"] / (64 if money.any() else 1)
        return prices

    @cached_property
    def usual_price(self) -> float:
        """Of a minute that costs money; or 0, if no choice does."""
        network, detail = self.network, self.network.detail
        if detail and (detail.modes["has_extras"] | detail.modes["is_thrifty"]).any():
            pay = detail.pay[: None if detail.modes["first_pay"].any() else len(detail.pay) // 2]
            return max(float(np.median(pay["price"] + pay["surcharge"])), 1.0)
        amounts = np.concatenate([network.modes["money"], network.projects["late_cost"]])
        return float(np.median(amounts[amounts > 0])) / self.problem.day_minutes if amounts.any() else 0.0

    @property
    def has_names(self) -> bool:
        return bool(self.tables and self.tables.named.refs)

    @property
    def stride(self) -> int:
        return stride_of(self.network.horizon)

    def with_room_for(self, days: int) -> "Encoding":
        horizon = horizon_for(self.problem, days)
        if horizon > self.counting.holds_until:
            return encode(self.problem, self.options, days)
        needs = self.network.needs.copy()
        needs["offset"] = self.need_rows * stride_of(horizon)
        network = self.network._replace(
            needs=needs,
            capacity=count_units(self.problem, horizon).ravel(),
            horizon=horizon,
            detail=self.tables.detail(horizon) if self.tables else None,
        )
        return replace(self, network=network)


def encode(problem: Problem, options: Options, days: int = 0) -> Encoding:
    """With room for these days, or for an estimate."""
    usable, tariff = usable_modes(problem), Tariff(problem)
    sources = [index for index in problem.precedence_order if not problem.activities[index].is_finished]
    days = days or estimate_days(problem, usable, sources)
    counting = options.counting or choose_counting(problem, horizon_for(problem, days))
    links = LinkTable(problem, usable, sources, not counting.is_plain)
    modes = ModeTable(problem, usable, sources, counting, tariff, options.prune)
    activities = activity_table(problem, sources, links, modes)
    choosers = np.flatnonzero(activities["end_mode"] - activities["first_mode"] > 1)
    projects = activities["project"][choosers]
    network = Network(
        activities=activities,
        modes=table(ModeRow, modes.rows),
        links=table(LinkRow, chain.from_iterable(links.links)),
        successors=table(LinkRow, chain.from_iterable(links.successors)),
        needs=table(NeedRow, (NeedRow(min(units, MOST_COUNT)) for _, units in modes.needs)),
        spends=table(SpendRow, modes.spends),
        projects=project_table(problem, tariff, np.bincount(projects, minlength=len(problem.projects)).tolist()),
        members=choosers[np.argsort(projects, kind="stable")].astype(np.uint32),
        budgets=np.array([modes.limits.get(index, 0) for index in range(len(problem.budgets))], np.int64),
        capacity=np.zeros(0, np.int16),
        horizon=0,
        detail=None,
    )
    network.modes["spending"] = modes.thrift_prices()
    encoding = Encoding(
        problem=problem,
        options=options,
        counting=counting,
        network=network,
        usable=usable,
        sources=sources,
        need_rows=np.array([row for row, _ in modes.needs], np.uint32),
        variants=modes.variants,
        dearness=np.array(modes.dearness, float),
        tariff=tariff,
        least_money=modes.least_money,
        tables=DetailTables(problem, network, sources, links, modes, tariff) if not counting.is_plain else None,
    )
    return encoding.with_room_for(days)
