"""Builds the tables for booking by name, and remembers which unit each number is."""

from array import array

import numpy as np

from optimizer.demands import length_of
from optimizer.errors import Culprit, Impossible
from optimizer.moments import office_tables
from optimizer.problem import DAY, WHOLE, Problem
from optimizer.scheduling.booking.naming.diary import new_cells
from optimizer.scheduling.encoding import detail as tables
from optimizer.scheduling.encoding.crews import JobTable
from optimizer.scheduling.encoding.detail import Detail
from optimizer.scheduling.encoding.modes import ModeTable
from optimizer.scheduling.encoding.network import BROKEN_PIN, FREE, NEVER, PINNED, STARTED, Network
from optimizer.scheduling.encoding.roles import Casting, Role, in_words, words_of
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.objective.prices import BREAK_STAKE, HIGHEST_PRICE
from optimizer.size import MOST_BOOKINGS

MOST_MASKS = 16_000_000  # of 16 bytes: one for each need of a mode and each word of the units that the mode may take


class Register:
    def __init__(self, problem: Problem, network: Network, sources: list[int], table: ModeTable) -> None:
        self._problem, self._casting = problem, Casting(problem, table.variants)
        self.refs = self._casting.refs
        self._longest = {
            pool: max(map(problem.longest_day, self._casting.members[pool]), default=1) for pool in self._casting.pools
        }
        self._roles: list[tuple[int, ...]] = []
        self._masks = array("q")  # the fields of one after another
        self._words: list[int] = []
        self._casts: dict[tuple[Role, ...], tuple[int, ...]] = {}  # many modes have the same needs
        self._last_cast: dict[tuple[Role, ...], tuple[int, ...]] = {}
        shapes = np.array([*map(self._shape, table.variants, table.moments)], tables.SHAPE)
        jobs = JobTable(problem, network, sources, table.variants, self._casting)
        activities, is_running = network.activities, network.activities["tier"] == STARTED
        lowest = network.projects["priority"][activities["project"][is_running]].min(initial=NEVER)
        is_urgent = (activities["tier"] == FREE) & (jobs.jobs["urgency"] > lowest) & (jobs.jobs["is_started"] == 0)
        is_waiting = is_running & (activities["end_link"] > activities["first_link"])
        has_shares = np.maximum.reduceat(shapes["has_shares"], activities["first_mode"]) if len(shapes) else is_running
        is_beside = (activities["tier"] == FREE) & (has_shares > 0) & is_running.any()  # it may slow started work down
        stake = min(BREAK_STAKE * sum(project.priority for project in problem.projects), HIGHEST_PRICE)
        units = [problem.unit(ref) for ref in self.refs]
        seat_days = shapes["seats"].astype(np.int64) * (shapes["minutes"] // problem.day_minutes + 2)
        self._seat_days = int(np.maximum.reduceat(seat_days, activities["first_mode"]).sum()) if len(shapes) else 0
        self._first_horizon = 0
        self._detail = Detail(
            jobs=jobs.jobs,
            shapes=shapes,
            roles=np.array(self._roles, tables.ROLE),
            masks=np.frombuffer(self._masks, tables.MASK).copy(),
            words=np.array(self._words, np.uint32),
            units=np.array(jobs.units, np.int32),
            cues=np.array(jobs.cues, tables.CUE),
            bonds=np.array(jobs.bonds, tables.BOND),
            commons=np.array(jobs.commons, np.int32),
            leaves=np.array([NEVER if unit.leaves is None else unit.leaves for unit in units], np.int32),
            movable=np.flatnonzero((activities["tier"] == PINNED) | is_urgent | is_waiting | is_beside).astype(
                np.uint32
            ),
            cells=np.zeros(0, np.int64),
            ideals=np.zeros(0, np.int16),
            office_days=np.zeros(0, np.int32),
            working_days=np.zeros(0, np.int32),
            day_minutes=problem.day_minutes,
            has_hours=problem.has_hours,
            has_handovers=bool(
                problem.has_days_off
                or problem.has_timetables
                or (activities["tier"] == PINNED).any()
                or any(variant.pinned for variant in table.variants)
                or any(unit.leaves is not None for unit in units)
            ),
            break_price=float(stake) if is_urgent.any() or is_waiting.any() else 0.0,
            entries=0,
        )

    def detail(self, horizon: int) -> Detail:
        problem, casting = self._problem, self._casting
        lengths, free = problem.minutes(self.refs, horizon)
        rows = ([casting.numbers[ref] for ref in casting.members[pool]] for pool in casting.pools)
        ideals = np.array([free[members].max(axis=0, initial=0) for members in rows], np.int16)
        roles = self._detail.roles.copy()
        roles["first_ideal"] = np.searchsorted(casting.pools, roles["pool"]) * horizon
        office_days, working_days = office_tables(problem, horizon)
        # Slow units take more entries. Work that overflows the journal has no room, so the horizon and this double,
        # up to a size that no plan within the limits fills.
        self._first_horizon = self._first_horizon or horizon
        growth = 2 * -(-horizon // self._first_horizon)
        return self._detail._replace(
            roles=roles,
            cells=new_cells(lengths, free).ravel(),
            ideals=ideals.ravel(),
            office_days=office_days,
            working_days=working_days,
            entries=min(growth * (self._seat_days + len(self._detail.jobs) + 2048), 2 * MOST_BOOKINGS),
        )

    def _shape(self, variant: Variant, moments: tuple[int, int]) -> tuple[int, ...]:
        problem, activity = self._problem, self._problem.activities[variant.activity]
        mode, minutes = activity.modes[variant.mode], length_of(problem, activity, variant.mode, variant.size)
        roles = tuple(self._casting.roles(variant))
        longest = min((self._longest[role.pool] for role in roles), default=problem.day_minutes)
        cast = self._casts.get(roles) or self._last_cast.get(roles) or self._cast(variant, roles)
        *places, seats, has_overlap = cast
        if variant.pinned or activity.actual:  # its masks are its own, and only its held twin comes next with the same
            self._last_cast = {roles: cast}
        else:
            self._casts[roles] = cast
        has_shares = any(role.share < WHOLE for role in roles)
        is_whole = longest == problem.day_minutes and minutes % longest == 0 and not (has_shares or mode.elapsed)
        days = max(minutes // DAY, 1) if mode.elapsed else -(-minutes // longest)
        is_published = activity.previous is not None and activity.previous.mode == variant.mode
        return (
            *(variant.broken * BROKEN_PIN, minutes, days, longest, *(min(moment, NEVER) for moment in moments)),
            *(*places, seats, is_whole, has_shares, has_overlap, mode.elapsed, is_published),
        )

    def _cast(self, variant: Variant, roles: tuple[Role, ...]) -> tuple[int, ...]:
        starters = everyone = 0
        for role in roles:
            starters, everyone = starters | role.starters, everyone | role.stand_ins
        words = words_of(everyone)
        if len(self._masks) // 2 + (len(roles) + 1) * len(words) > MOST_MASKS:
            raise Impossible(
                "The modes have too many needs, among too many people and machines, to be booked by name. "
                f"The limit on a plan was reached at {self._problem.label(variant.activity)}.",
                culprits=[Culprit("activity", variant.activity)],
            )
        places = len(self._roles), len(roles), len(self._words), len(words), len(self._masks) // 2
        self._roles += [(role.units, role.share, role.pool, 0) for role in roles]
        self._words += words
        pairs = [*((role.starters, role.stand_ins) for role in roles), (starters, everyone)]
        for first, later in pairs:
            self._masks.frombytes(in_words(first, later, words))
        has_overlap = sum(role.starters.bit_count() for role in roles) > starters.bit_count()
        return *places, sum(role.units for role in roles), has_overlap
