"""Prices lines by the rates of their days. The rounding is that of `rates.line_cents`, for whole arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from projects.planning.money.lines import DAYS, HOUR, Keys, Table, places_in
from projects.portfolio.document import FIRST_DATE, Portfolio
from projects.portfolio.rates import Rates, UnitRates, to_cents

NONE = -1  # in place of a rate in cents
Cents = NDArray[np.int64]
History = list[tuple[date, UnitRates]]  # in order, each from its day on


class Priced(NamedTuple):
    """By line."""

    cost: Cents
    billed: Cents
    has_rate: NDArray[np.bool_]
    has_bill_rate: NDArray[np.bool_]


@dataclass(frozen=True)
class Tariff:
    units: dict[int, History] = field(default_factory=dict)
    agreed: dict[tuple[int, int], History] = field(default_factory=dict)  # bill rates, by project and pool
    costs: dict[int, Decimal] = field(default_factory=dict)  # by mode

    @classmethod
    def of(cls, portfolio: Portfolio, keys: Keys) -> "Tariff":
        modes = (mode for project in portfolio.projects for one in project.activities for mode in one.modes)
        return cls(
            {keys.units[name]: [(FIRST_DATE, rates)] for name, rates in Rates(portfolio).units.items()},
            {
                (keys.of(project), keys.pools[pool]): [(FIRST_DATE, UnitRates(bill_rate=rate))]
                for project in portfolio.projects
                for pool, rate in project.bill_rates.items()
                if pool in keys.pools
            },
            {keys.of(mode): mode.cost for mode in modes if mode.cost is not None},
        )

    def price(self, lines: Table) -> Priced:
        rate, overtime_rate, bill_rate = _rates_on(self.units, lines["unit"], lines["day"])
        if self.agreed:
            projects, pools = (np.unique(column) for column in zip(*self.agreed, strict=True))

            def pairs(project: Cents, pool: Cents) -> Cents:
                return (places_in(projects, project) + 1) * (len(pools) + 1) + places_in(pools, pool) + 1

            histories = dict(zip(pairs(*np.array(list(self.agreed)).T).tolist(), self.agreed.values(), strict=True))
            agreed = _rates_on(histories, pairs(lines["project"], lines["pool"]), lines["day"])[2]
            bill_rate = np.where(agreed == NONE, bill_rate, agreed)
        hours, overtime = lines["hours"], lines["overtime"]
        cost = (hours - overtime) * rate.clip(0) + overtime * overtime_rate.clip(0)
        has_rate = (rate != NONE) | ((overtime > 0) & (overtime_rate != NONE))
        return Priced(_rounded(cost), _rounded(hours * bill_rate.clip(0)), has_rate, bill_rate != NONE)

    def fixed(self, starts: Table) -> Cents:
        """NONE for a mode that has no cost."""
        modes = sorted(self.costs)
        cents = np.array([*(to_cents(self.costs[mode]) for mode in modes), NONE])
        found: Cents = cents[places_in(np.array(modes, np.int64), starts["mode"])]
        return found


def with_rates(history: History, rates: UnitRates, today: date) -> History:
    """They hold from today. One that is given for the first time holds for all earlier days too."""
    if rates == (history[-1][1] if history else UnitRates()):
        return history
    is_first = [all(one[place] is None for _, one in history) for place in range(len(rates))]
    earlier = [
        (since, UnitRates(*(new if first else old for old, new, first in zip(one, rates, is_first, strict=True))))
        for since, one in history or [(FIRST_DATE, UnitRates())]
        if since < today
    ]
    return earlier if earlier and earlier[-1][1] == rates else [*earlier, (today, rates)]


def rates_on(history: History, day: date) -> UnitRates:
    return next((rates for since, rates in reversed(history) if since <= day), UnitRates())


def _rates_on(histories: Mapping[int, History], keys: Cents, days: Cents) -> Sequence[Cents]:
    """In cents: the rate, overtime rate and bill rate of each key on its day."""
    known = sorted(histories)
    codes, cents = [-DAYS], [[NONE] * 3]
    for place, key in enumerate(known):
        for turn, (since, rates) in enumerate(histories[key]):
            codes.append(place * DAYS + (since.toordinal() if turn else 0))
            cents.append([NONE if rate is None else to_cents(rate) for rate in rates])
    rows = np.searchsorted(codes, places_in(np.array(known, np.int64), keys) * DAYS + days, "right") - 1
    return [column[rows] for column in np.array(cents).T]


def _rounded(amounts: Cents) -> Cents:
    return (amounts + HOUR // 2) // HOUR
