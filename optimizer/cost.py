"""What stage 1 minimises. Kernels run these same functions."""

from typing import NamedTuple

NO_FINISH = -(2**30)


class Cost(NamedTuple):
    """Costs compare part by part, so no gain in a later part pays for a loss in an earlier one."""

    violations: int  # broken pins, and then the days that they are broken by; far more for what no plan may break
    first_delay: int  # of the projects that go first; like the next, times priority
    days_late: int  # where lateness has no price
    money: int  # reserves, overtime, the price of lateness, and what the cheapest projects cost beyond the least
    spending: float  # what the cheapest projects spend of their budgets, beyond the least that they could
    delay: float  # times priority, with the prices of used buffer, earliness, handovers and a re-plan's changes
    last_finish: int


WORST = Cost(2**63 - 1, 0, 0, 0, 0.0, 0.0, 0)


class Weights(NamedTuple):
    """What one more of each part counts for while annealing, in days of delay. Spending is in those already."""

    violations: float
    first_delay: float
    days_late: float
    money: float
    least_money: float  # for any change in it, however small
    last_finish: float


def cost_of(
    violations: int = 0,
    first_delay: int = 0,
    days_late: int = 0,
    money: int = 0,
    spending: float = 0.0,
    delay: float = 0.0,
    last_finish: int = NO_FINISH,
) -> Cost:
    """The sums widen kernels' narrow types."""
    return Cost(violations + 0, first_delay + 0, days_late + 0, money + 0, spending + 0.0, delay + 0.0, last_finish + 0)


def added(one: Cost, other: Cost) -> Cost:
    return Cost(
        one.violations + other.violations,
        one.first_delay + other.first_delay,
        one.days_late + other.days_late,
        one.money + other.money,
        one.spending + other.spending,
        one.delay + other.delay,
        max(one.last_finish, other.last_finish),
    )


def without(cost: Cost, part: Cost) -> Cost:
    """The last finish is no sum, so it stays."""
    return Cost(
        cost.violations - part.violations,
        cost.first_delay - part.first_delay,
        cost.days_late - part.days_late,
        cost.money - part.money,
        cost.spending - part.spending,
        cost.delay - part.delay,
        cost.last_finish,
    )


def weighed(cost: Cost, weights: Weights) -> float:
    """A change in all parts but the last finish, as one number."""
    total = weights.violations * cost.violations + weights.days_late * cost.days_late + cost.spending + cost.delay
    if cost.money:  # amounts differ by millions, yet each must weigh more than delay and less than a day late
        money = min(max(weights.money * abs(cost.money), weights.least_money), weights.days_late / 2)
        total += money if cost.money > 0 else -money
    return total + weights.first_delay * cost.first_delay


def worsening(old: Cost, new: Cost, weights: Weights) -> float:
    return weighed(without(new, old), weights) + weights.last_finish * (new.last_finish - old.last_finish)


def has_more_than_delay(cost: Cost) -> bool:
    return cost.violations > 0 or cost.first_delay > 0 or cost.days_late > 0 or cost.money > 0
