"""The prices of the units that are booked by name, and the cheapest crew of each mode."""

from itertools import pairwise
from typing import NamedTuple

from optimizer.demands import fill_seats
from optimizer.problem import Problem, UnitRef
from optimizer.records import Long, Records, table
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.encoding.units import NamedUnits, Role
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.objective.tariff import Tariff

PREMIUM_STEPS = 16  # the decoder doubles a premium from at least this part of the most


class PayRow(NamedTuple):
    price: Long
    surcharge: Long  # for overtime


class Crews(NamedTuple):
    """What a mode's crew may cost. A crew's *premium* is the sum of its prices, less that of the cheapest crew."""

    first_pay: int = 0
    is_priced: bool = False
    is_thrifty: bool = False
    least_pay: int = 0
    usual_price: int = 0
    least_premium: int = 0
    most_premium: int = 0


class PayTable:
    def __init__(self, problem: Problem, tariff: Tariff, named: NamedUnits) -> None:
        self._problem, self._tariff, self._named = problem, tariff, named
        self._prices = [{ref: tariff.price(ref, is_thrifty) for ref in named.refs} for is_thrifty in (False, True)]
        self._known: dict[tuple[tuple[Role, ...], tuple[UnitRef, ...], int, bool], Crews] = {}

    def rows(self) -> Records:
        """For each unit, and then for each again, as a thrifty project pays."""
        rows = (
            PayRow(price, self._tariff.overtime_price(ref, is_thrifty) - price)
            for is_thrifty in (False, True)
            for ref, price in self._prices[is_thrifty].items()
        )
        return table(PayRow, rows)

    def crews_of(self, variant: Variant, roles: tuple[Role, ...], fewest: int) -> Crews:
        """`fewest` is that of an elastic crew, or 0."""
        if not self._tariff.has_money or not roles:
            return Crews()
        key = roles, variant.pinned, fewest, self._tariff.is_thrifty(self._problem.activities[variant.activity])
        if key not in self._known:
            self._known[key] = self._crews(*key)
        return self._known[key]

    def price(self, ref: UnitRef) -> int:
        """As a premium counts it. Reserves have genes of their own."""
        return 0 if self._problem.unit(ref).is_reserve else self._prices[True].get(ref, 0)

    def _crews(self, roles: tuple[Role, ...], pinned: tuple[UnitRef, ...], fewest: int, is_thrifty: bool) -> Crews:
        problem, prices, needs = self._problem, self._prices[is_thrifty], dict[int, int]()
        for role in roles:
            needs[role.pool] = needs.get(role.pool, 0) + (fewest or role.units)
        able = list(dict.fromkeys(ref for pool in needs for ref in self._named.members[pool]))
        if not is_thrifty:
            return Crews(is_priced=len({prices[ref] for ref in able if prices[ref]}) > 1)
        able.sort(key=lambda ref: (problem.unit(ref).is_reserve, prices[ref]))
        # Taking the cheapest unit that still fits gives the cheapest crew: seats and units form a matroid.
        crew = list(fill_seats(problem, needs, [*pinned, *able]))
        least, dearest = sum(map(self.price, crew)), max(map(self.price, able), default=0)
        most = min(dearest * len(crew) - least, NEVER - 1)
        gaps = (higher - lower for lower, higher in pairwise(sorted(set(map(self.price, able)))))
        return Crews(
            first_pay=len(prices),
            is_priced=len({prices[ref] for ref in able}) > 1,
            is_thrifty=any(map(self._tariff.has_choice, needs)),
            least_pay=least,
            usual_price=max((self.price(ref) for ref in crew if ref not in pinned), default=self.price(able[0])),
            least_premium=max(min(gaps, default=1), most // PREMIUM_STEPS),
            most_premium=most,
        )
