"""Gives one busy person three days of leave, again and again, and compares a steady re-plan with a fresh one."""

import argparse
import os
import random
from copy import deepcopy
from datetime import date
from itertools import count
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import django

from benchmarks.instances import print_header, print_row
from optimizer import Search, assign, compile_kernels, schedule
from projects.exchange.reading import read_path
from projects.planning.describe import describe
from projects.planning.problem import prepare
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import Absence, Portfolio
from projects.portfolio.outcome import Outcome

LEAVE_DAYS = 3
AGENCY = Path(__file__).parents[1] / "tests/planning/firms/agency.json"


def plan(portfolio: Portfolio, published: Outcome | None, search: Search, *, steady: bool) -> Outcome:
    prepared = prepare(portfolio, published, steady=steady)
    return describe(prepared, assign(prepared.problem, schedule(prepared.problem, search), search))


def demo(start: date) -> Portfolio:
    with TemporaryDirectory() as folder:  # the demo's package loads Django, whose settings make a data folder
        os.environ.update(DJANGO_SETTINGS_MODULE="scheduler_site.settings", CREWPLAN_DATA_DIR=folder)
        django.setup()
    from projects.demo import CALENDAR, portfolio

    calendar = build_calendar(CALENDAR, start)
    document = portfolio(calendar.date)
    document.start = start
    return document


def give_ids(portfolio: Portfolio) -> None:
    """As the database would, since a re-plan finds things in the published plan by id."""
    activities = [activity for project in portfolio.projects for activity in project.activities]
    parts = [
        *activities,
        *(mode for one in activities for mode in one.modes),
        *(u for p in portfolio.pools for u in p.units),
    ]
    for part, id_ in zip(parts, count(1), strict=False):
        part.id = id_


def with_leave(portfolio: Portfolio, published: Outcome, rng: random.Random) -> Portfolio:
    """One of the busiest tenth of people is away from a day on which they were to work."""
    changed = deepcopy(portfolio)
    people = {unit.name: unit for pool in changed.pools for unit in pool.units if unit.kind == "person"}
    loads = [unit for pool in published.pools for unit in pool.units if unit.name in people]
    name = rng.choice(sorted(loads, key=lambda unit: -unit.days_worked)[: max(3, len(loads) // 10)]).name
    waiting = (activity for activity in published.activities if activity.state == "waiting" and not activity.pinned)
    first_day = rng.choice(
        [day for activity in waiting for one in activity.assignments if one.unit == name for day in one.worked]
    )
    last_day = build_calendar(portfolio.calendar, first_day).date(LEAVE_DAYS - 1)
    people[name].absences.append(Absence(first_day=first_day, last_day=last_day))
    return changed


def steadiness(old: Outcome, new: Outcome) -> tuple[float, int]:
    """The share of unstarted assignments that keep their unit, and how many activities move."""
    pairs = [pair for pair in zip(old.activities, new.activities, strict=True) if pair[0].state == "waiting"]
    kept = [
        any(one.unit == other.unit for other in after.assignments)
        for before, after in pairs
        for one in before.assignments
    ]
    return mean(kept), sum((a.first_day, a.last_day) != (b.first_day, b.last_day) for a, b in pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="run after the demo and an agency")
    parser.add_argument("--seconds", type=float, default=1, help="for each re-plan")
    parser.add_argument("--first-seconds", type=float, default=5, help="for the published plan")
    parser.add_argument("--times", type=int, default=20)
    args = parser.parse_args()
    compile_kernels()
    portfolios = {"demo": demo(date(2027, 3, 1))}
    portfolios |= {path.stem: read_path(path).portfolio for path in (AGENCY, *args.files)}
    print_header(
        "Portfolio", "Names kept", "Dates moved", "Delay", "Fresh: names kept", "Fresh: dates moved", "Fresh: delay"
    )
    for name, portfolio in portfolios.items():
        give_ids(portfolio)
        published, rng, rows = (
            plan(portfolio, None, Search(args.first_seconds, threads=2), steady=False),
            random.Random(1),
            [],
        )
        for seed in range(args.times):
            changed, search = with_leave(portfolio, published, rng), Search(args.seconds, threads=2, seed=seed)
            outcomes = [plan(changed, published, search, steady=steady) for steady in (True, False)]
            rows.append([figure for outcome in outcomes for figure in (*steadiness(published, outcome), outcome.tpd)])
        means = [mean(figures) for figures in zip(*rows, strict=True)]
        print_row(name, *(format(figure, form) for figure, form in zip(means, (".1%", ".1f", ".1f") * 2, strict=True)))


if __name__ == "__main__":
    main()
