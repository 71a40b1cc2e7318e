"""What an hour costs and what it is billed at, and the one rule for rounding.

A line is the hours of one unit, on one activity or duty, on one day. Each line is rounded half up to the cent once, and
every total is a sum of such lines. So totals agree to the cent, however they are grouped.
"""

from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from projects.portfolio.document import Portfolio


class UnitRates(NamedTuple):
    """By the hour, with the defaults filled in. None where nobody gave one."""

    rate: Decimal | None = None
    overtime_rate: Decimal | None = None
    bill_rate: Decimal | None = None


class Rates:
    """Of a portfolio's units, by name. A unit or a project that it does not have has none."""

    def __init__(self, portfolio: Portfolio) -> None:
        self.units: dict[str, UnitRates] = {}
        self._own_pools = {unit.name: pool.name for pool in portfolio.pools for unit in pool.units}
        self._projects = {project.name: project.bill_rates for project in portfolio.projects}
        for pool in portfolio.pools:
            for unit in pool.units:
                rate = first_given(unit.rate, pool.rate)
                overtime, bill = first_given(unit.overtime_rate, rate), first_given(unit.bill_rate, pool.bill_rate)
                self.units[unit.name] = UnitRates(rate, overtime, bill)

    def rate(self, unit: str) -> Decimal | None:
        return self.units.get(unit, UnitRates()).rate

    def overtime_rate(self, unit: str) -> Decimal | None:
        return self.units.get(unit, UnitRates()).overtime_rate

    def bill_rate(self, unit: str, project: str | None = None, pool: str | None = None) -> Decimal | None:
        """`pool` is the one that the work needs, and by default the unit's own."""
        agreed = self._projects.get(project or "", {}).get(pool or self._own_pools.get(unit, ""))
        return first_given(agreed, self.units.get(unit, UnitRates()).bill_rate)


def line_cents(hours: float, rate: Decimal | None, overtime: float = 0, overtime_rate: Decimal | None = None) -> int:
    """`overtime` is the part of the hours that has the other rate. Hours count as written, and no rate as 0."""
    extra = Decimal(str(overtime))
    return to_cents((Decimal(str(hours)) - extra) * (rate or 0) + extra * (first_given(overtime_rate, rate) or 0))


def to_cents(amount: Decimal) -> int:
    return int(amount.scaleb(2).to_integral_value(ROUND_HALF_UP))


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def first_given(*amounts: Decimal | None) -> Decimal | None:
    """A rate of 0 is given."""
    return next((amount for amount in amounts if amount is not None), None)
