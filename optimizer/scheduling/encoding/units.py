"""Numbers the units that are booked by name, and splits each mode's needs into roles, with who may fill them."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from optimizer.demands import fill_seats, length_of, needs_of, staying_members
from optimizer.problem import WHOLE, Problem, UnitRef
from optimizer.scheduling.encoding.variants import Variant


class Role(NamedTuple):
    """A need, or the part of one that a pinned or started unit fills."""

    pool: int
    units: int
    share: int
    starters: int  # masks over all units
    stand_ins: int


class NamedUnits:
    def __init__(self, problem: Problem, variants: list[Variant], counted: frozenset[int]) -> None:
        self._problem, self._counted, self.members = problem, counted, staying_members(problem)
        self.pools = sorted({pool for one in variants for pool in self._needs(one)})
        self.started = self._started_crews(variants)
        self.refs = self._by_demand(variants)
        self.numbers = {ref: number for number, ref in enumerate(self.refs)}
        self._masks = {pool: self.mask(self.members[pool]) for pool in self.pools}

    def mask(self, refs: list[UnitRef] | tuple[UnitRef, ...]) -> int:
        return sum(1 << self.numbers[ref] for ref in refs)

    def roles(self, variant: Variant) -> tuple[Role, ...]:
        """The scarcest first."""
        mode, needs = self._problem.activities[variant.activity].modes[variant.mode], self._needs(variant)
        named = self._seated(variant, self.started.get(variant.activity, []))
        others, roles = ~self.mask(variant.pinned if needs else ()), []
        for ref, pool in named.items():
            is_pinned, bit = ref in variant.pinned, 1 << self.numbers[ref]
            share = mode.share_of(pool, ref if is_pinned else None)
            roles.append(Role(pool, 1, share, bit, bit if is_pinned else self._masks[pool] & others | bit))
            needs[pool] -= 1
        for pool, units in needs.items():
            if units:
                mask = self._masks[pool] & others if variant.pinned else self._masks[pool]  # shared, where it can be
                roles.append(Role(pool, units, mode.share_of(pool), mask, mask))
        return tuple(sorted(roles, key=lambda role: role.starters.bit_count() / role.units))

    def started_crew(self, variant: Variant) -> list[UnitRef]:
        return list(self._seated(variant, self.started[variant.activity]))

    def _needs(self, variant: Variant) -> dict[int, int]:
        needs = needs_of(self._problem.activities[variant.activity], variant.mode, variant.size)
        return {pool: units for pool, units in needs.items() if pool not in self._counted} if self._counted else needs

    def _seated(self, variant: Variant, crew: list[UnitRef]) -> dict[UnitRef, int]:
        """The pinned units and as much of the crew as fits, in seats that leave the others possible."""
        needs, named = self._needs(variant), [*variant.pinned, *crew]
        if not named:
            return {}
        problem, actual = self._problem, self._problem.activities[variant.activity].actual
        others = [ref for pool in needs for ref in self.members[pool]] if problem.has_skills else []
        seated = fill_seats(problem, needs, [*named, *others])
        if actual and problem.has_skills:
            seated = self._as_before(needs, seated, actual.seats)
        return {ref: pool for ref, pool in seated.items() if ref in named}

    def _as_before(
        self, needs: dict[int, int], seated: dict[UnitRef, int], seats: Mapping[UnitRef, int]
    ) -> dict[UnitRef, int]:
        """The same units, with those who had a seat back in it, if the rest can fill what that leaves."""
        kept = {ref: seats[ref] for ref in seated if seats.get(ref) in self._problem.pools_of(ref)}
        vacant = Counter(needs) - Counter(kept.values())
        rest = fill_seats(self._problem, vacant, (ref for ref in seated if ref not in kept))
        is_whole = Counter(kept.values()) <= Counter(needs) and len(kept) + len(rest) == len(seated)
        return {ref: (kept | rest)[ref] for ref in seated} if is_whole else seated

    def _started_crews(self, variants: list[Variant]) -> dict[int, list[UnitRef]]:
        """Those who were on it last. Seats that nobody is known to have go to units that are there and have least."""
        problem = self._problem
        started = {v.activity: (v, actual) for v in variants if (actual := problem.activities[v.activity].actual)}
        loads = Counter(ref for _, actual in started.values() for ref in actual.crew)
        loads.update(ref for variant in variants for ref in variant.pinned)
        crews = {}
        for index, (variant, actual) in started.items():
            needs = self._needs(variant)
            refs = list(dict.fromkeys(ref for pool in needs for ref in self.members[pool] if ref not in actual.crew))
            days = slice(actual.resumes, actual.resumes + actual.remaining)
            missed = (problem.minutes(refs, days.stop)[1][:, days] == 0).sum(axis=1).tolist()
            keys = {ref: (loads[ref], gaps, len(problem.pools_of(ref))) for ref, gaps in zip(refs, missed, strict=True)}
            crews[index] = [*sorted(actual.crew), *sorted(refs, key=keys.__getitem__)]
            loads.update(self._seated(variant, crews[index]).keys() - actual.crew)
        return crews

    def _by_demand(self, variants: list[Variant]) -> list[UnitRef]:
        """Team by team. The decoder takes low numbers first, so those whose pools are busiest come last."""
        problem, demand = self._problem, Counter[int]()
        counts = Counter(variant.activity for variant in variants)
        for variant in variants:
            activity = problem.activities[variant.activity]
            minutes = length_of(problem, activity, variant.mode, variant.size) // counts[variant.activity]
            for pool, units in self._needs(variant).items():
                demand[pool] += minutes * units * activity.modes[variant.mode].share_of(pool) // WHOLE

        def wanted(ref: UnitRef) -> float:
            return sum(demand[pool] / max(len(self.members[pool]), 1) for pool in problem.pools_of(ref))

        needed = set(self.pools)
        teams = [dict.fromkeys(r for p in team if p in needed for r in problem.members[p]) for team in problem.teams]
        return [ref for team in teams for ref in sorted(team, key=wanted)]
