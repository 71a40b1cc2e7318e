"""The modes that the search may pick, with what each needs and spends."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import bound_activities, length_of, needs_of, staying_members
from optimizer.moments import end_day, happened, is_live, link_bound
from optimizer.options import earliest_start
from optimizer.problem import DAY, WHOLE, Activity, Mode, Problem
from optimizer.records import Index, Int, Long, Price
from optimizer.scheduling.encoding.capacity import rough_scale, team_rows
from optimizer.scheduling.encoding.links import is_alongside
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.encoding.teams import Counting
from optimizer.scheduling.encoding.variants import Variant, crew_size, variants_of
from optimizer.scheduling.objective.prices import HIGHEST_PRICE, PRICES, above_any_delay
from optimizer.scheduling.objective.tariff import Tariff

COST_BEFORE_BUDGETS = 1024  # in a tie, a mode's cost counts for this many times its share of budgets


class ModeRow(NamedTuple):
    days: Int
    first_need: Index
    end_counted: Index  # the needs after these are filled by name, and only guide loads and the order
    end_need: Index
    first_spend: Index
    end_spend: Index
    earliest: Int = 0  # by dates and by what has happened; days in a plain network, and else moments
    earliest_end: Int = 0
    price: Price = 0  # paid for leaving the published mode
    spending: Price = 0
    money: Long = 0


class NeedRow(NamedTuple):
    units: Int
    offset: Index = 0  # where its pool's days begin in the network's `capacity`


class SpendRow(NamedTuple):
    budget: Index
    amount: Long


class ModeTable:
    """`prune` sets aside modes that another beats in every way."""

    def __init__(
        self,
        problem: Problem,
        usable: list[list[int]],
        sources: list[int],
        counting: Counting,
        tariff: Tariff,
        prune: bool,
    ) -> None:
        self.counted, self._is_plain = counting.pools, counting.is_plain
        self._problem, self._usable, self._tariff, self._prune = problem, usable, tariff, prune
        self._members, self._team_rows, self._scale = staying_members(problem), team_rows(problem), rough_scale(problem)
        self._bound = bound_activities(problem)
        self._earliest: dict[int, int] = {}
        self.limits = self._binding_budgets()
        self.rows: list[ModeRow] = []
        self.variants: list[Variant] = []  # like the next two, one for each of those
        self.shares: list[float] = []  # of its project's budgets, that it spends
        self.dearness: list[float] = []  # which of two modes wins a tie
        self.least_money = 0  # that the thrifty projects must cost, which the modes' `money` leaves out
        self.needs: list[tuple[int, int]] = []  # a row of the profile, and units
        self.spends: list[SpendRow] = []
        self.counts = [self._add_modes(index) for index in sources]  # for the search, and with the spare ones

    def thrift_prices(self) -> NDArray[np.float64]:
        """What each mode of a thrifty project pays for spending more than its activity's cheapest."""
        problem = self._problem
        if not any(project.is_thrifty for project in problem.projects) or not self.variants:
            return np.zeros(len(self.variants))
        owners = np.array([variant.activity for variant in self.variants])
        is_thrifty = np.array([problem.projects[activity.project].is_thrifty for activity in problem.activities])
        least = np.full(len(is_thrifty), np.inf)
        np.minimum.at(least, owners, self.shares)
        extra = (self.shares - least[owners]) * is_thrifty[owners]
        if not (extra > 1e-12).any():
            return np.zeros(len(extra))
        smallest = above_any_delay(problem)  # for the smallest saving
        prices: NDArray[np.float64] = extra * min(smallest / extra[extra > 1e-12].min(), HIGHEST_PRICE / extra.max())
        return (prices * 16).round() / 16

    def _binding_budgets(self) -> dict[int, int]:
        """What finished work has left of each budget that some choice of modes would break."""
        most: Counter[int] = Counter()
        spent: Counter[int] = Counter()
        for activity, modes in zip(self._problem.activities, self._usable, strict=True):
            dearest: dict[int, int] = {}
            for mode in modes:
                for budget, amount in activity.modes[mode].spends.items():
                    dearest[budget] = max(amount, dearest.get(budget, 0))
            (spent if activity.is_finished else most).update(dearest)
        left = {index: budget.limit - spent[index] for index, budget in enumerate(self._problem.budgets)}
        return {index: limit for index, limit in left.items() if most[index] > limit}

    def _add_modes(self, index: int) -> tuple[int, int]:
        activity, first, bounds = self._problem.activities[index], len(self.rows), self._bounds(index)
        shares = {mode: self._share(activity.modes[mode]) for mode in self._usable[index]}
        costs = {mode: self._tariff.least_cost(activity, mode) for mode in shares} if self._tariff.has_money else {}
        dearest, least = max(costs.values(), default=0), min(costs.values(), default=0)
        dearness = {m: shares[m] + COST_BEFORE_BUDGETS * costs[m] / dearest for m in shares} if dearest else shares
        kept = self._worthwhile_modes(index)
        spare = [mode for mode in shares if mode not in kept and dearness[mode] < max(map(dearness.__getitem__, kept))]
        is_thrifty, counts = bool(costs) and self._tariff.is_thrifty(activity), []
        self.least_money += least * is_thrifty
        for modes in (kept, spare):
            for mode in modes:
                before = len(self.rows)
                for variant in variants_of(self._problem, index, mode, self._members, index in self._bound):
                    self._add_variant(variant, bounds, costs[mode] - least if is_thrifty else 0)
                self.shares += [shares[mode]] * (len(self.rows) - before)
                self.dearness += [dearness[mode]] * (len(self.rows) - before)
            counts.append(len(self.rows) - first)
        return counts[0], counts[1]

    def _bounds(self, index: int) -> tuple[int, int]:
        """Its earliest start and end, by dates and by what has already happened."""
        problem, activity = self._problem, self._problem.activities[index]
        day = earliest_start(problem, activity)
        if problem.office and not any(mode.days for mode in activity.modes):  # a milestone opens a working day
            day = problem.calendar.day(problem.office.date(problem.office_day(day)))
        if activity.pinned_start is not None and not activity.actual:
            day = max(earliest_start(problem, activity), activity.pinned_start)
        bounds = [day * DAY, 0]
        if activity.actual and activity.actual.start == day:
            bounds[0] += activity.actual.begins
        for link in problem.links_into[index]:
            if not is_live(problem, link) and (actual := problem.activities[link.before].actual):
                bound = link_bound(problem, link, happened(problem, actual)[link.from_end])
                bounds[link.to_end] = max(bounds[link.to_end], bound)
            elif link.type == "SS" and is_alongside(problem, link):  # it may be placed first, yet cannot start first
                bounds[0] = max(bounds[0], link_bound(problem, link, self._earliest[link.before]))
        self._earliest[index] = bounds[0]
        return bounds[0], bounds[1]

    def _add_variant(self, variant: Variant, bounds: tuple[int, int], money: int) -> None:
        activity, mode = self._problem.activities[variant.activity], variant.mode
        previous = None if activity.actual else activity.previous
        is_published = previous and previous.mode == mode
        is_published = is_published and (not variant.size or variant.size == crew_size(previous))
        row = self._add_demands(activity, variant)
        choices = [(variant, bounds)]
        has_own_day = row.days or self._problem.projects[activity.project].is_just_in_time
        may_be_held = previous and is_published and has_own_day and activity.pinned_start in (None, previous.start)
        if previous and may_be_held and (begin := previous.start * DAY + previous.begins) > bounds[0]:
            choices.append((variant._replace(is_held=True), (begin, bounds[1])))
        for choice, moments in choices:
            earliest, earliest_end = (end_day(one) if self._is_plain else min(one, NEVER) for one in moments)
            price = PRICES.mode if previous and not is_published else 0.0
            self.rows.append(ModeRow(*row[:6], earliest, earliest_end, price, money=money))
            self.variants.append(choice)

    def _add_demands(self, activity: Activity, variant: Variant) -> ModeRow:
        problem, mode = self._problem, activity.modes[variant.mode]
        days, needs = activity.days_to_work(variant.mode), needs_of(activity, variant.mode, variant.size)
        if problem.has_hours and days:
            length = length_of(problem, activity, variant.mode, variant.size) / (
                DAY if mode.elapsed else problem.day_minutes
            )
            days = int(np.ceil(length))
            each = length / days * self._scale / WHOLE
            needs = {pool: max(round(units * mode.share_of(pool) * each), 1) for pool, units in needs.items()}
        for pool, units in list(needs.items()) if self._team_rows else ():
            if pool in self._team_rows:
                needs[self._team_rows[pool]] = needs.get(self._team_rows[pool], 0) + units
        first_need, first_spend = len(self.needs), len(self.spends)
        self.needs += [need for need in needs.items() if need[0] in self.counted]
        end_counted = len(self.needs)
        self.needs += [need for need in needs.items() if need[0] not in self.counted]
        self.spends += [SpendRow(budget, x) for budget, x in mode.spends.items() if budget in self.limits]
        return ModeRow(days, first_need, end_counted, len(self.needs), first_spend, len(self.spends))

    def _share(self, mode: Mode) -> float:
        return sum(amount / max(self._problem.budgets[budget].limit, 1) for budget, amount in mode.spends.items())

    def _worthwhile_modes(self, index: int) -> list[int]:
        problem, usable = self._problem, self._usable[index]
        activity = problem.activities[index]
        is_special = activity.pinned_mode is not None or activity.pinned_units or index in self._bound
        if not self._prune or len(usable) == 1 or is_special or problem.projects[activity.project].is_thrifty:
            return usable
        # When a link binds its end, a longer mode starts sooner, which can help the work that follows its start.
        if any(link.to_end for link in problem.links_into[index]):
            return usable
        if problem.has_hours and any(m.minutes or m.work or m.shares for m in activity.modes):
            return usable
        kept = list(usable)
        for mode in reversed(usable):
            is_published = activity.previous and activity.previous.mode == mode
            others = (activity.modes[other] for other in kept if other != mode)
            if not is_published and any(self._is_no_worse(other, activity.modes[mode]) for other in others):
                kept.remove(mode)
        return kept

    def _is_no_worse(self, one: Mode, other: Mode) -> bool:
        return (
            one.days <= other.days
            and (one.needs.keys() == other.needs.keys() or not self._problem.has_timetables)
            and all(units <= other.needs.get(pool, 0) for pool, units in one.needs.items())
            and all(x <= other.spends.get(budget, 0) for budget, x in one.spends.items() if budget in self.limits)
        )
