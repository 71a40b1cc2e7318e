"""What projects that no plan holds would ask of each pool: at their earliest dates, in their first modes."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
from msgspec.structs import replace

from projects.planning.free_hours import Amounts
from projects.planning.unlevelled import Dates, unlevelled
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Portfolio, Project, Unit
from projects.portfolio.lengths import to_minutes

Need = tuple[str, date, date, float | None, float]  # pool, first and last day, minutes in all, or else units' worth


def demand_of(portfolio: Portfolio, today: date, first: date, last: date) -> dict[str, Amounts]:
    """Of all the portfolio's projects, by pool, for each day from `first` to `last`."""
    projects, size = portfolio.projects, (last - first).days + 1
    found = unlevelled(portfolio, projects, [max(project.release or today, today) for project in projects]) or []
    needs = [need for project, dates in zip(projects, found, strict=False) for need in _needs(project, dates)]
    end = max([last, *(need[2] for need in needs)])
    is_open = Attendance.between(portfolio, today, end).usual(Unit(name="")) > 0
    demand: dict[str, Amounts] = defaultdict(lambda: np.zeros(len(is_open), np.int64))
    for pool, begins, ends, minutes, units in needs:
        within = np.arange((begins - today).days, (ends - today).days + 1)
        days = within[is_open[within]] if is_open[within].any() else within
        total = units * to_minutes(portfolio.day_hours) * len(days) if minutes is None else minutes
        # Rounding the running total loses no minute.
        demand[pool][days] += np.diff(np.linspace(0, total, len(days) + 1).round()).astype(np.int64)
    ends_of = {p.name: max((d.last_day for d in own), default=None) for p, own in zip(projects, found, strict=False)}
    for pool, retained in _retainers(portfolio, ends_of, today, end):
        demand[pool] += retained
    skipped = (first - today).days
    return {pool: minutes[skipped : skipped + size] for pool, minutes in demand.items()}


def _needs(project: Project, found: list[Dates]) -> Iterator[Need]:
    rows = list(zip(project.numbers(), project.activities, found, strict=True))
    for _, activity, dates in rows:
        mode, spans = activity.modes[0], activity.spans
        crew = {pool: count * mode.shares.get(pool, 100) / 100 for pool, count in mode.needs.items() if count}
        if activity.progress and activity.progress.state == "done":
            continue
        if not spans:
            for pool, units in crew.items():
                yield pool, dates.first_day, dates.last_day, 60 * dates.work * units / sum(crew.values()), 0
        elif spanned := [d for n, a, d in rows if not a.spans and (spans is True or n in spans or a.name in spans)]:
            for pool, units in crew.items():
                yield pool, min(d.first_day for d in spanned), max(d.last_day for d in spanned), None, units


def _retainers(
    portfolio: Portfolio, ends: dict[str, date | None], first: date, last: date
) -> Iterator[tuple[str, Amounts]]:
    """Of tentative projects. Those of the others already take their holders' hours."""
    tentative = {project.name: project for project in portfolio.projects if project.tentative}
    duties = [duty for duty in portfolio.duties if duty.project in tentative]
    attendance = Attendance.between(replace(portfolio, projects=[], duties=duties), first, last)
    for pool in portfolio.pools if duties else ():
        for duty, minutes in (on_duty for unit in pool.units for on_duty in attendance.duties(unit)):
            end = duty.last_day or ends.get(duty.project or "") or last
            is_running = np.arange(len(minutes)) < (end + timedelta(1) - first).days
            yield duty.pool or pool.name, minutes.astype(np.int64) * is_running
