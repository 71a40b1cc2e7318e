"""A project's cost as it adds up over time, against its fee or what it bills. Places are in per cent."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate
from math import ceil, floor, log10

from projects.planning.money.figures import ProjectMoney
from projects.portfolio.rates import to_cents

Point = tuple[date, int]


@dataclass(frozen=True)
class Chart:
    so_far: str  # the points of a line, like the next two
    to_come: str
    income: str
    today: str  # empty if it lies outside
    levels: list[tuple[str, float]]  # each line of the grid, from the top, and its amount
    first_day: date
    last_day: date


def chart_of(money: ProjectMoney, today: date) -> Chart | None:
    periods = money.periods
    if not periods or not (money.whole.cost or money.whole.income):
        return None
    fee = None if money.terms.fee is None else to_cents(money.terms.fee)
    first, end = periods[0].day, periods[-1].day + timedelta(1)
    step = _step(max(money.whole.spent + money.whole.coming, money.whole.earned, fee or 0))
    steps = ceil(max(money.whole.spent + money.whole.coming, money.whole.earned, fee or 0) * 1.02 / step)

    def x(day: date) -> float:
        return 100 * (day - first).days / (end - first).days

    def y(cents: float) -> float:
        return 100 - 100 * cents / (step * steps)

    def line(points: list[Point]) -> str:
        return " ".join(f"{x(day):.2f},{y(cents):.2f}" for day, cents in points)

    now = min(max(today, first), end)
    spent = _rising([(one.day, one.spent) for one in periods if one.spent], first, 0)
    spent.append((max(now, spent[-1][0]), spent[-1][1]))
    coming = _rising([(one.day, one.coming) for one in periods if one.coming], *spent[-1])
    billed = _rising([(one.day, one.earned) for one in periods if one.earned], first, 0)
    return Chart(
        so_far=line(spent) * bool(money.whole.spent),
        to_come=line(coming) * bool(money.whole.coming),
        income=line(billed) * bool(money.whole.earned) if fee is None else line([(first, fee), (end, fee)]),
        today=f"{x(today):.2f}" * (first < today < end),
        levels=[(f"{y(step * level):.2f}", step * level / 100) for level in range(steps + 1)],
        first_day=first,
        last_day=periods[-1].day,
    )


def _rising(amounts: list[Point], since: date, base: int) -> list[Point]:
    """Each amount is spent in the course of its day."""
    points = [(since, base)]
    for (day, amount), total in zip(amounts, accumulate(amount for _, amount in amounts), strict=True):
        points += [(max(day, since), base + total - amount), (day + timedelta(1), base + total)]
    return points


def _step(most: int) -> int:
    """A round amount that goes into it up to five times."""
    power = 10 ** max(floor(log10(most)) - 1, 0)
    return int(next(power * times for times in (1, 2, 5, 10, 20) if most <= 5 * power * times))
