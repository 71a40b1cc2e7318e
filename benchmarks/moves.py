"""Moves a second and delay for each file: as it is, with calendars, and with priorities and pins as well."""

import argparse
import random
from dataclasses import replace
from pathlib import Path

from benchmarks.instances import print_header, print_row
from optimizer import NoPlanFound, Problem, Schedule, Search, compile_kernels, schedule
from optimizer.problem import Unit, UnitRef
from projects.exchange.reading import read_path
from projects.planning.problem import prepare


def with_calendars(problem: Problem, days: int, rng: random.Random) -> Problem:
    """Each unit is absent for a tenth of the days, a week at a time, and a fifth of units have a weekday off."""

    def changed(unit: Unit, is_part_time: bool) -> Unit:
        weeks = rng.sample(range(0, days, 5), round(days / 50))
        week = problem.calendar.week - {rng.randrange(5)} if is_part_time else None
        return replace(unit, absences=[range(first, first + 5) for first in weeks], week=week)

    pools = [replace(p, units=[changed(unit, n % 5 == 4) for n, unit in enumerate(p.units)]) for p in problem.pools]
    return replace(problem, pools=pools)


def with_priorities_and_pins(problem: Problem, plan: Schedule, rng: random.Random) -> Problem:
    """Priorities of 1 to 3. Of each project, the first work's start is pinned as in the plan, and one unit and mode."""
    activities = list(problem.activities)
    for project in range(len(problem.projects)):
        work = [i for i, a in enumerate(activities) if a.project == project and a.modes[plan.modes[i]].needs]
        first, other = min(work, key=plan.starts.__getitem__), rng.choice(work)
        pool = next(iter(activities[other].modes[plan.modes[other]].needs))
        activities[first] = replace(activities[first], pinned_start=plan.starts[first], pinned_mode=plan.modes[first])
        unit = UnitRef(pool, rng.randrange(len(problem.pools[pool].units)))
        if other != first:
            activities[other] = replace(activities[other], pinned_mode=plan.modes[other], pinned_units=[unit])
    return replace(
        problem, activities=activities, projects=[replace(p, priority=rng.randint(1, 3)) for p in problem.projects]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--plain", action="store_true", help="only as the files are")
    args = parser.parse_args()
    compile_kernels()

    def measure(name: str, problem: Problem) -> Schedule:
        tuned = schedule(problem, Search(args.seconds, threads=2))
        try:
            published = (
                ""
                if args.plain
                else f"{schedule(problem, Search(args.seconds, threads=2, method='published')).cost.delay:,.0f}"
            )
        except NoPlanFound:
            published = "no plan"
        print_row(name, f"{round(tuned.moves / args.seconds, -3):,.0f}", f"{tuned.cost.delay:,.0f}", published)
        return tuned

    print_header("Portfolio", "Moves a second", "Delay × priority", "Published method's")
    for path in args.files:
        problem, rng = prepare(read_path(path).portfolio).problem, random.Random(1)
        plan = measure(path.stem, problem)
        if not args.plain:
            problem = with_calendars(problem, 2 * plan.cost.last_finish, rng)
            plan = measure("with calendars", problem)
            measure("and priorities and pins", with_priorities_and_pins(problem, plan, rng))


if __name__ == "__main__":
    main()
