"""Builds a network's `Detail`, and remembers which unit each number is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import length_of
from optimizer.office import office_tables
from optimizer.problem import DAY, WHOLE, Problem
from optimizer.records import Flag, Index, Int, Long, Records, table
from optimizer.scheduling.booking.naming.diary import new_cells
from optimizer.scheduling.encoding.activities import activity_details
from optimizer.scheduling.encoding.crews import CrewLinkRow, CrewTable, HandoverRow
from optimizer.scheduling.encoding.links import LinkTable
from optimizer.scheduling.encoding.modes import ModeTable
from optimizer.scheduling.encoding.network import BROKEN_PIN, FREE, NEVER, PINNED, STARTED, Detail, Network
from optimizer.scheduling.encoding.pay import PayTable
from optimizer.scheduling.encoding.roles import MASK, RoleRow, RoleTable
from optimizer.scheduling.encoding.units import NamedUnits, Role
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.objective.prices import HIGHEST_PRICE, PRICES, above_any_delay
from optimizer.scheduling.objective.tariff import Tariff
from optimizer.size import MOST_BOOKINGS


class ModeDetail(NamedTuple):
    first_role: Index
    role_count: Index
    first_word: Index
    word_count: Index
    first_mask: Index  # there is one for each role and word, role by role, and then for each word with all roles in one
    seats: Int  # that are filled by name
    has_overlap: Flag  # some unit could fill two of its roles
    is_whole: Flag  # a crew that is wholly free takes exactly its days
    has_shares: Flag
    is_elapsed: Flag
    is_published: Flag
    has_overtime: Flag  # some unit could give it any
    has_extras: Flag  # that, or a reserve could do it; or it is elastic and thrifty
    needs_reserves: Flag  # the others are too few
    first_pinned: Index  # among the detail's `units`
    end_pinned: Index
    work: Int  # minutes in all, if it is elastic; else 0
    fewest: Int
    minutes: Int
    days: Int  # at the least
    longest: Int  # the most minutes that it can run in a day
    violations: Long  # for the pins that it breaks
    first_pay: Index  # where its project's prices begin in the detail's `pay`
    is_priced: Flag  # the cheapest units go first
    is_thrifty: Flag  # and it may wait for them
    least_pay: Long  # the prices of its cheapest crew, added up
    usual_price: Long  # the highest of those
    least_premium: Int  # that is worth trying, above none
    most_premium: Int


class DetailTables:
    def __init__(
        self, problem: Problem, network: Network, sources: list[int], links: LinkTable, modes: ModeTable, tariff: Tariff
    ) -> None:
        self._problem, self._network = problem, network
        self.named = named = NamedUnits(problem, modes.variants, modes.counted)
        self._longest = {pool: max(map(problem.longest_day, named.members[pool]), default=1) for pool in named.pools}
        self._crews, roles = CrewTable(problem, sources, modes.variants, named), RoleTable(problem)
        self.pay = PayTable(problem, tariff, named)
        units = [(ref, problem.unit(ref)) for ref in named.refs]
        self._reserves = named.mask([ref for ref, unit in units if unit.is_reserve])
        self._with_overtime = named.mask([ref for ref, unit in units if unit.timetable and unit.timetable.overtime])
        self._modes = table(ModeDetail, (self._mode(variant, roles) for variant in modes.variants))
        self._roles, self._words = table(RoleRow, roles.roles), np.array(roles.words, np.uint32)
        if tariff.has_money:
            self._roles["least_price"] = [tariff.least_price(role.pool) for role in roles.roles]
        self._masks = np.frombuffer(roles.masks, MASK).copy()
        self._activities = activity_details(problem, sources, links, self._crews)
        self._has_pinned_units = any(variant.pinned for variant in modes.variants)
        self._first_horizon = 0

    def detail(self, horizon: int) -> Detail:
        problem, named, crews = self._problem, self.named, self._crews
        lengths, free = problem.minutes(named.refs, horizon)
        rows = ([named.numbers[ref] for ref in named.members[pool]] for pool in named.pools)
        roles = self._roles.copy()
        roles["first_longest"] = np.searchsorted(named.pools, roles["pool"]) * horizon
        leaves = [problem.unit(ref).leaves for ref in named.refs]
        is_pinned, may_interrupt = self._network.activities["tier"] == PINNED, self._may_interrupt()
        interruption = float(min(above_any_delay(problem), HIGHEST_PRICE)) if may_interrupt.any() else 0.0
        is_held_up = is_pinned.any() or self._has_pinned_units or any(day is not None for day in leaves)
        return Detail(
            activities=self._activities,
            modes=self._modes,
            roles=roles,
            masks=self._masks,
            words=self._words,
            units=np.array(crews.units, np.int32),
            handovers=table(HandoverRow, crews.handovers),
            crew_links=table(CrewLinkRow, crews.crew_links),
            overlaps=np.array(crews.overlaps, np.int32),
            leaves=np.array([NEVER if day is None else day for day in leaves], np.int32),
            movable=np.flatnonzero(is_pinned | may_interrupt | self._may_slow_started_work()).astype(np.uint32),
            cells=new_cells(lengths, free).ravel(),
            longest=np.array([free[members].max(axis=0, initial=0) for members in rows], np.int16).ravel(),
            overtime=problem.overtime(named.refs if self._with_overtime else [], horizon).ravel(),
            reserves=np.frombuffer(self._reserves.to_bytes(8 * (len(named.refs) // 64 + 1), "little"), np.int64).copy(),
            pay=self.pay.rows(),
            usual=free.max(axis=1, initial=0),
            run_ends=self._run_ends(horizon),
            has_windows=bool((self._network.links["max_lag"] != NEVER).any()),
            office=office_tables(problem, horizon),
            prices=PRICES._replace(interruption=interruption),
            has_hours=problem.has_hours,
            has_handovers=bool(problem.has_days_off or problem.has_timetables or is_held_up),
            entries=self._entries(horizon),
        )

    def _run_ends(self, horizon: int) -> NDArray[np.int32]:
        """Only work in one go reads them. Where the days include days off, those are pauses."""
        if not self._activities["in_one_go"].any():
            return np.zeros(0, np.int32)
        dates = np.array(self._problem.calendar.dates(0, horizon + 1), "datetime64[D]").astype(np.int64)
        ends = np.append(np.flatnonzero(np.diff(dates) > 1) + 1, horizon + 1)
        return ends[np.searchsorted(ends, np.arange(horizon + 1), "right")].astype(np.int32)

    def _may_interrupt(self) -> NDArray[np.bool_]:
        """Work that is more urgent than some started work, and started work whose end waits for a predecessor."""
        activities, details = self._network.activities, self._activities
        is_running = activities["tier"] == STARTED
        lowest = self._network.projects["priority"][activities["project"][is_running]].min(initial=NEVER)
        is_urgent = (activities["tier"] == FREE) & (details["urgency"] > lowest) & (details["is_started"] == 0)
        found: NDArray[np.bool_] = is_urgent | (is_running & (activities["end_link"] > activities["first_link"]))
        return found

    def _may_slow_started_work(self) -> NDArray[np.bool_]:
        tiers = self._network.activities["tier"]
        found: NDArray[np.bool_] = (tiers == FREE) & (self._most(self._modes["has_shares"]) > 0)
        found &= (tiers == STARTED).any()
        return found

    def _entries(self, horizon: int) -> int:
        """Slow units take more. Work that overflows the journal has no room, so the horizon and this double, up to a
        size that no plan within the limits fills."""
        self._first_horizon = self._first_horizon or horizon
        seat_days = self._modes["seats"].astype(np.int64) * (self._modes["minutes"] // self._problem.day_minutes + 2)
        growth = 2 * -(-horizon // self._first_horizon)
        return min(growth * (int(self._most(seat_days).sum()) + len(self._activities) + 2048), 2 * MOST_BOOKINGS)

    def _most(self, by_mode: Records) -> Records:
        """By activity."""
        return np.maximum.reduceat(by_mode, self._network.activities["first_mode"]) if len(by_mode) else by_mode

    def _mode(self, variant: Variant, role_table: RoleTable) -> ModeDetail:
        problem, activity = self._problem, self._problem.activities[variant.activity]
        mode, minutes = activity.modes[variant.mode], length_of(problem, activity, variant.mode, variant.size)
        work = self._elastic_work(variant)
        roles = self._one_role(variant) if work else self.named.roles(variant)
        fewest = max(mode.fewest or 0, len(variant.pinned)) if work else 0
        first_pinned, crews = len(self._crews.units), self.pay.crews_of(variant, roles, fewest)
        if roles and (work or self._reserves or crews.is_thrifty):
            self._crews.units += [self.named.numbers[ref] for ref in variant.pinned]
        has_reserves = any(role.stand_ins & self._reserves for role in roles)
        longest = min((self._longest[role.pool] for role in roles), default=problem.day_minutes)
        has_shares = any(role.share < WHOLE for role in roles)
        has_overtime = any(role.stand_ins & self._with_overtime for role in roles) and not (has_shares or mode.elapsed)
        return ModeDetail(
            *role_table.ranges_of(variant, roles),
            is_whole=longest == problem.day_minutes and minutes % longest == 0 and not (has_shares or mode.elapsed),
            has_shares=has_shares,
            is_elapsed=mode.elapsed,
            is_published=activity.previous is not None and activity.previous.mode == variant.mode,
            has_overtime=has_overtime,
            has_extras=has_overtime or has_reserves or bool(work and crews.is_thrifty),
            needs_reserves=any(
                (role.starters & ~self._reserves).bit_count() < (fewest or role.units) for role in roles
            ),
            first_pinned=first_pinned,
            end_pinned=len(self._crews.units),
            work=work,
            fewest=fewest,
            minutes=minutes,
            days=max(minutes // DAY, 1) if mode.elapsed else -(-minutes // longest),
            longest=longest,
            violations=variant.broken * BROKEN_PIN,
            **crews._asdict(),
        )

    def _elastic_work(self, variant: Variant) -> int:
        activity = self._problem.activities[variant.activity]
        if not self._problem.is_elastic(variant.activity, variant.mode):
            return 0
        return (activity.actual.remaining_work if activity.actual else activity.modes[variant.mode].work) or 0

    def _one_role(self, variant: Variant) -> tuple[Role]:
        mode = self._problem.activities[variant.activity].modes[variant.mode]
        (pool,) = mode.needs
        members = self.named.mask(self.named.members[pool])
        return (Role(pool, variant.size, mode.share_of(pool), members, members),)
