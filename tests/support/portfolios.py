"""Seeded random portfolios, and short ways to type and solve small ones."""

import random
from datetime import date, timedelta
from itertools import count

import msgspec

from optimizer import Search, assign, schedule
from projects.planning.describe import describe
from projects.planning.odds import describe_with_odds
from projects.planning.possible import solve_possible
from projects.planning.problem import prepare
from projects.portfolio.document import WEEKDAYS, Portfolio

MONDAY = date(2027, 3, 1)
ALL_FEATURES = frozenset({"calendars", "link types", "dates", "budgets", "unit pins", "long"})


def day(offset):
    return MONDAY + timedelta(offset)


def away(first, last):
    return {"first_day": day(first), "last_day": day(last)}


def task(name, days, needs=None, after=(), **more):
    links = [{"activity": link} if isinstance(link, str) else link for link in after]
    return {"name": name, "modes": [{"name": "normal", "days": days, "needs": needs or {}}], "after": links, **more}


def portfolio(projects, pools=None, **more):
    """Projects and pools map names to activities and units; a project may be a dict, and a unit just its name."""
    return _with_ids(
        {
            "crewplan": 2,
            "start": MONDAY,
            "pools": [
                {"name": name, "units": [{"name": unit} if isinstance(unit, str) else unit for unit in units]}
                for name, units in (pools or {}).items()
            ],
            "projects": [
                {"name": name, "release": MONDAY, **(body if isinstance(body, dict) else {"activities": body})}
                for name, body in projects.items()
            ],
            **more,
        }
    )


def _with_ids(raw):
    document, ids = msgspec.convert(raw, Portfolio), count(1)
    activities = [activity for project in document.projects for activity in project.activities]
    units = [unit for pool in document.pools for unit in pool.units]
    for part in (*document.projects, *activities, *(m for a in activities for m in a.modes), *document.pools, *units):
        part.id = next(ids)
    return document


def solve(document, published=None, *, steady=True, work=1000, bend=False, **options):
    prepared = prepare(document, published, steady=steady, bend_pins=bend)
    search = Search(work=work, **{"threads": 1, **options})
    return describe(prepared, assign(prepared.problem, schedule(prepared.problem, search), search))


def find(outcome, name):
    return next(activity for activity in outcome.activities if activity.activity == name)


def random_portfolio(seed, features=ALL_FEATURES, *, projects=3, activities=5, fewest_projects=1):
    """It always has a plan: budgets are cut to fit one choice of modes, and only spare units ever leave."""
    rng = random.Random(seed)
    sizes = {f"Pool {number}": rng.randint(1, 4) for number in range(rng.randint(1, 3))}
    pools = {name: _units(rng, name, size, features) for name, size in sizes.items()}
    earlier, bodies = [], {}
    for name in (f"Project {number}" for number in range(rng.randint(fewest_projects, projects))):
        rows = []
        for number in range(rng.randint(2, activities)):
            rows.append(_activity(rng, f"{name} step {number}", sizes, features, earlier, name))
            earlier.append((name, rows[-1]["name"]))
        bodies[name] = {"activities": rows, "priority": rng.choice([1, 1, 2, 5])}
        if "dates" in features:
            bodies[name] |= {"release": day(rng.randint(-3, 9)), "due": rng.choice([None, day(rng.randint(8, 40))])}
        if "budgets" in features:
            chosen = [rng.choice(row["modes"])["spends"] for row in rows]
            bodies[name]["budgets"] = {key: sum(spends[key] for spends in chosen) for key in ("Cash", "Steel")}
    holidays = [day(rng.randint(0, 40)) for _ in range(3 * ("calendars" in features))]
    return portfolio(bodies, pools, calendar={"holidays": holidays})


def _units(rng, pool, size, features):
    units = [{"name": f"{pool} unit {number}"} for number in range(size)]
    if "calendars" in features:
        for unit in units:
            unit["week"] = ["mon", *rng.sample(WEEKDAYS[1:5], rng.randint(2, 3))] if rng.random() < 0.3 else None
            firsts = [rng.randint(-2, 50) for _ in range(rng.randint(0, 2))]
            unit["absences"] = [away(first, first + rng.choice([0, 2, 9, 100])) for first in firsts]
            unit["joins"] = day(rng.randint(1, 9)) if rng.random() < 0.1 else None
        if rng.random() < 0.3:
            units.append({"name": f"{pool} leaver", "leaves": day(rng.randint(0, 20))})
    return units


def _activity(rng, name, sizes, features, earlier, project):
    modes = []
    for number in range(rng.randint(1, 3)):
        days = rng.choice([0, 1, 2, 3, 4, 6, *([33, 70] if "long" in features and rng.random() < 0.2 else [])])
        needs = {pool: rng.randint(1, size) for pool, size in sizes.items() if days and rng.random() < 0.7}
        spends = {"Cash": rng.randint(0, 9), "Steel": rng.randint(0, 9)} if "budgets" in features else {}
        modes.append({"name": f"mode {number}", "days": days, "needs": needs, "spends": spends})
    row = {"name": name, "modes": modes, "after": []}
    for other_project, other in earlier:
        if rng.random() < (0.3 if other_project == project else min(0.04, 0.5 / len(earlier))):
            link = {"activity": other, "project": other_project}
            if "link types" in features:
                link |= {"type": rng.choice(["FS", "FS", "SS", "FF", "SF"]), "lag": rng.randint(-3, 4)}
            row["after"].append(link)
    if "dates" in features and rng.random() < 0.15:
        row["not_before"] = day(rng.randint(0, 15))
    if (
        "unit pins" in features
        and rng.random() < 0.2
        and (common := [p for p in sizes if all(p in m["needs"] for m in modes)])
    ):
        row["pin"] = {"units": [f"{common[0]} unit {rng.randrange(sizes[common[0]])}"]}
    return row


def plan_possible(document, published, search, *, steady=True, with_odds=False):
    prepared, solution = solve_possible(document, published, search, steady=steady)
    return describe_with_odds(prepared, solution, threads=search.threads) if with_odds else describe(prepared, solution)
