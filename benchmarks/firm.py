"""An invented firm that uses skills, hours, shares, duties, leave and two sites, at any size.

python -m benchmarks.firm --seconds 2 60 --seeds 3     # delay and speed at each limit
python -m benchmarks.firm --scale 10 --seconds 30      # and the memory that it takes
"""

import argparse
import random
import time
from datetime import date, timedelta
from statistics import mean
from typing import Any

import msgspec

from benchmarks.instances import peak_memory, print_header, print_row
from optimizer import Search, assign, compile_kernels, schedule
from projects.planning.describe import describe
from projects.planning.problem import prepare
from projects.portfolio.document import Activity, Mode, Portfolio

MONDAY = date(2027, 3, 1)
SKILLS = ["Survey", "Design", "Structures", "Electrics", "Software", "Testing", "Buying", "Fitting", "Welding", "Docs"]
Record = dict[str, Any]
DUTIES: list[Record] = [{"name": "Inbox", "hours": 1}, {"name": "Front desk", "week": ["wed"]}]


def firm(scale: int = 1, seed: int = 1) -> Portfolio:
    """For each step of scale, 60 people and 20 projects of 30 activities, in one set of ten pools."""
    rng = random.Random(seed)
    people = [_person(rng, number) for number in range(60 * scale)]
    holidays = [[MONDAY + timedelta(rng.randrange(330)) for _ in range(9)] for _ in range(2)]
    duties = [{"name": "Support", "pool": "Software"}, {"name": "Call-outs", "pool": "Electrics", "hours": 3}]
    for person in rng.sample(people, 6 * scale):
        duties.append({**rng.choice(DUTIES), "unit": person["name"]})
    raw = {
        "crewplan": 2,
        "start": MONDAY,
        "calendar": {"holidays": holidays[0]},
        "calendars": [
            {"name": "South", "holidays": holidays[1], "hours": {"mon": 8, "tue": 8, "wed": 8, "thu": 8, "fri": 6}}
        ],
        "duties": duties,
        "pools": [{"name": skill, "units": people[place :: len(SKILLS)]} for place, skill in enumerate(SKILLS)],
        "projects": [_project(rng, number, scale) for number in range(20 * scale)],
    }
    return msgspec.convert(raw, Portfolio)


def _person(rng: random.Random, number: int) -> Record:
    others = [skill for skill in SKILLS if skill != SKILLS[number % len(SKILLS)]]
    firsts = [MONDAY + timedelta(weeks=week) for week in rng.sample(range(52), 5)]
    person: Record = {
        "name": f"Person {number + 1}",
        "also_in": rng.sample(others, rng.randint(1, 2)),
        "absences": [{"first_day": first, "last_day": first + timedelta(4)} for first in firsts],
    }
    if rng.random() < 1 / 3:
        person["calendar"] = "South"
    elif rng.random() < 0.15:
        person |= rng.choice([{"hours": 4}, {"week": ["mon", "tue", "wed", "thu"]}])
    return person


def _project(rng: random.Random, number: int, scale: int) -> Record:
    activities = []
    for row in range(30):
        earlier = rng.sample(range(max(row - 12, 0), row), min(row, rng.choice([0, 1, 1, 2])))
        after = [{"activity": f"Step {other + 1}"} for other in earlier]
        activities.append({"name": f"Step {row + 1}", "modes": [_mode(rng)], "after": after})
    release = MONDAY + timedelta(number * 3 // scale)
    return {"name": f"Order {number + 1}", "release": release, "activities": activities}


def _mode(rng: random.Random) -> Record:
    skill, second = rng.sample(SKILLS, 2)
    mode: Record = {"name": "normal", "needs": {skill: 1}}
    kind = rng.random()
    if kind < 1 / 6:
        return mode | {"hours": rng.choice([1, 2, 2.5, 4, 6, 12])}
    if kind < 1 / 3:
        return mode | {"days": rng.randint(4, 15), "shares": {skill: rng.choice([20, 25, 50])}}
    return mode | {
        "days": rng.randint(2, 12),
        "needs": rng.choice([{skill: 1}, {skill: 1}, {skill: 2}, {skill: 1, second: 1}]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--seconds", type=float, nargs="+", default=[2])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--quarter-hour", action="store_true", help="add one activity of 15 minutes")
    args = parser.parse_args()
    portfolio = firm(args.scale)
    if args.quarter_hour:
        call = Activity(name="Call", modes=[Mode(name="normal", hours=0.25, needs={SKILLS[0]: 1})])
        portfolio.projects[0].activities.append(call)
    compile_kernels()
    print_header("Limit, s", "Delay", "Handovers", "Moves a second", "Seconds in all", "Peak memory, MB")
    for seconds in args.seconds:
        rows = []
        for seed in range(1, args.seeds + 1):
            began, prepared, search = time.perf_counter(), prepare(portfolio), Search(seconds, threads=2, seed=seed)
            best = schedule(prepared.problem, search)
            outcome = describe(prepared, assign(prepared.problem, best, search))
            rows.append((outcome.tpd, outcome.handovers, best.moves / seconds, time.perf_counter() - began))
        delay, handovers, moves, taken = map(mean, zip(*rows, strict=True))
        memory = peak_memory()
        print_row(f"{seconds:g}", f"{delay:,.1f}", round(handovers), f"{round(moves, -1):,.0f}", f"{taken:.1f}", memory)


if __name__ == "__main__":
    main()
