"""What money costs the search. A price is an hourly rate in hundredths, and an amount is a price times minutes.

Wages are paid anyway, so only a thrifty project counts them. Every project counts its reserves and overtime.
"""

from functools import cached_property

from optimizer.demands import length_of, needs_of, staying_members
from optimizer.problem import WHOLE, Activity, Problem, UnitRef

# Past these, all prices are scaled down, so that no sum overflows.
HIGHEST_RATE, HIGHEST_AMOUNT = 2**24, 2**44


class Tariff:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        rates = [max(unit.rate, unit.overtime_rate or 0) for pool in problem.pools for unit in pool.units]
        amounts = [mode.cost for activity in problem.activities for mode in activity.modes]
        amounts += [project.late_cost or 0 for project in problem.projects]
        self.has_money = any(rates) or any(amounts)
        self.scale = 1 + max(max(rates, default=0) // HIGHEST_RATE, 60 * max(amounts, default=0) // HIGHEST_AMOUNT)

    def amount(self, hundredths: int) -> int:
        return 60 * hundredths // self.scale

    def is_thrifty(self, activity: Activity) -> bool:
        return self._problem.projects[activity.project].is_thrifty

    def price(self, ref: UnitRef, is_thrifty: bool) -> int:
        unit = self._problem.unit(ref)
        return self._of_extra(ref, unit.rate, is_thrifty) if unit.is_reserve else unit.rate // self.scale * is_thrifty

    def overtime_price(self, ref: UnitRef, is_thrifty: bool) -> int:
        unit = self._problem.unit(ref)
        rate = unit.rate if unit.overtime_rate is None else unit.overtime_rate
        return max(self._of_extra(ref, rate, is_thrifty), self.price(ref, is_thrifty) + 1)

    def least_price(self, pool: int) -> int:
        """For a thrifty project, like the next."""
        return self._ranges[pool][0]

    def has_choice(self, pool: int) -> bool:
        return self._ranges[pool][0] < self._ranges[pool][1]

    def least_cost(self, activity: Activity, mode: int) -> int:
        """Of what is left to do, by the cheapest people. Booking adds what the real ones cost beyond that."""
        chosen, needs = activity.modes[mode], needs_of(activity, mode, 0)
        if chosen.elapsed:  # its hours hang on its dates, so booking counts them all
            return self.amount(chosen.cost)
        work = activity.actual.remaining_work if activity.actual else chosen.work
        length = length_of(self._problem, activity, mode)
        return self.amount(chosen.cost) + sum(
            self.least_price(pool) * (work or length * units * chosen.share_of(pool) // WHOLE)
            for pool, units in needs.items()
        )

    def _of_extra(self, ref: UnitRef, rate: int, is_thrifty: bool) -> int:
        """With no rate, its hours count. It is there to cut days late, so it never undercuts a colleague."""
        price = max(rate // self.scale, 1)
        dearest = max(self._ranges[pool][1] for pool in self._problem.pools_of(ref)) * is_thrifty
        return price if price > dearest else dearest + 1 + price // 100

    @cached_property
    def _ranges(self) -> list[tuple[int, int]]:
        """By pool: the lowest and the highest price of its members, reserves apart."""
        staff = ([self._problem.unit(ref) for ref in refs] for refs in staying_members(self._problem))
        prices = ([unit.rate // self.scale for unit in units if not unit.is_reserve] or [0] for units in staff)
        return [(min(each), max(each)) for each in prices]
