"""How long the organisation's finished work took, against its estimates."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import cache

import numpy as np

from projects.portfolio.attendance import Attendance, Minutes
from projects.portfolio.document import Mode, Portfolio, Progress, Unit
from projects.portfolio.lengths import DAY_MINUTES, length_minutes, to_minutes

ENOUGH = 20  # activities, before a spread is fitted to their record
SHORTEST_DAYS = 2  # reports give whole days, which say little about shorter work
REMEMBERED = timedelta(730)


def length_ratios(portfolio: Portfolio, today: date, by_hours: Mapping[int, float] | None = None) -> list[float]:
    """Actual over estimated length, for recent work that was reported done and had no range.

    Days on which its crew was away or on duty do not count, since the odds play those out separately.
    `by_hours` has the ratios that hours worked give, by the activities' ids. Those are exact, however short the work.
    """
    first = today - REMEMBERED
    attendance, whole = Attendance.between(portfolio, first, today), to_minutes(portfolio.day_hours)
    units = {unit.name: unit for pool in portfolio.pools for unit in pool.units}
    homes = {unit.name: pool.name for pool in portfolio.pools for unit in pool.units}
    office = attendance.at_work(Unit(name=""))

    @cache
    def days_of(name: str) -> tuple[Minutes, Minutes]:
        return attendance.at_work(units[name]), attendance.free(units[name])

    def share_of(name: str, mode: Mode) -> float:
        return next((mode.shares[key] for key in (name, homes[name], *units[name].also_in) if key in mode.shares), 100)

    ratios = []
    for key, mode, report in _finished(portfolio):
        if key and by_hours and key in by_hours:
            ratios.append(by_hours[key])
            continue
        if not (report.first_day and report.last_day and first <= report.first_day <= report.last_day <= today):
            continue
        span = slice((report.first_day - first).days, (report.last_day - first).days + 1)
        shares = {name: share_of(name, mode) / 100 for name in report.units if name in units}
        if mode.elapsed:
            paces = np.full(span.stop - span.start, DAY_MINUTES)
        else:
            each = [np.minimum(days_of(n)[0][span], days_of(n)[1][span] / share) for n, share in shares.items()]
            paces = np.min(each or [office[span]], axis=0)
        crew = sum(shares.values()) or sum(mode.needs.values())
        estimate = length_minutes(mode, portfolio.day_hours, crew)
        if estimate >= SHORTEST_DAYS * (DAY_MINUTES if mode.elapsed else whole) and paces.any():
            taken = float(paces.sum())
            is_as_estimated = taken - paces[-1] < estimate <= taken  # it was meant to end on that day
            ratios.append(1 if is_as_estimated else taken / estimate)
    return ratios


def _finished(portfolio: Portfolio) -> Iterator[tuple[int | None, Mode, Progress]]:
    for activity in (activity for project in portfolio.projects for activity in project.activities):
        if (report := activity.progress) and report.state == "done":
            mode = next((mode for mode in activity.modes if mode.name == report.mode), activity.modes[0])
            if mode.range is None:
                yield activity.id, mode, report
