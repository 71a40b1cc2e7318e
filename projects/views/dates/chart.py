"""A project's forecast finish, plan after plan. Places are in per cent."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

from projects.models import Baseline, Forecast

LEVELS = 4


@dataclass(frozen=True)
class Chart:
    line: str
    points: list[tuple[str, str, Forecast]]  # the first, the last, and each that moved
    baseline: str  # the level of its finish, like the next; empty if there is none
    due: str
    levels: list[tuple[str, date]]  # from the top
    first: Forecast
    last: Forecast


def chart_of(forecasts: list[Forecast], baseline: Baseline | None, due: date | None) -> Chart | None:
    if not forecasts:
        return None
    days = [one.last_day for one in forecasts] + ([baseline.last_day] if baseline else [])
    reach = max((max(days) - min(days)) * 2, timedelta(30))  # a far due date would flatten the line
    due = due if due and min(days) - reach <= due <= max(days) + reach else None
    days += [due] if due else []
    step = ceil(((max(days) - min(days)).days + 2) / LEVELS)
    top = min(days) + timedelta(step * LEVELS - 1)

    def x(place: int) -> str:
        return f"{2 + 96 * place / max(len(forecasts) - 1, 1):.2f}"

    def y(day: date | None) -> str:
        return f"{100 * (top - day).days / (step * LEVELS):.2f}" if day else ""

    last = len(forecasts) - 1
    return Chart(
        line=" ".join(
            f"{x(n)},{y(one.last_day)} {x(n + (n < last))},{y(one.last_day)}" for n, one in enumerate(forecasts)
        ),
        points=[
            (x(n), y(one.last_day), one)
            for n, one in enumerate(forecasts)
            if n in (0, last) or one.last_day != forecasts[n - 1].last_day
        ],
        baseline=y(baseline.last_day if baseline else None),
        due=y(due),
        levels=[(y(day), day) for day in (top - timedelta(step * level) for level in range(LEVELS + 1))],
        first=forecasts[0],
        last=forecasts[-1],
    )
