"""How long an edit holds the lock in a large, published portfolio, without pins and with them.

python -m benchmarks.editing [--projects 100] [--activities 200] [--rename-ms 100] [--database-url postgres://…/empty]
"""

import sys
import time
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import msgspec

from projects.portfolio import document
from tests.support.installation import Installation

POOLS = 20
REPEATS = 7


def portfolio(projects: int, activities: int) -> document.Portfolio:
    """Each project is four chains of work, over pools that all projects share."""

    def activity(project: int, place: int) -> document.Activity:
        mode = document.Mode(name="normal", days=2 + place % 4, needs={f"Pool {(project + place) % POOLS}": 1})
        after = [document.Precedence(activity=f"Step {place - 4}")] * (place >= 4)
        return document.Activity(name=f"Step {place}", modes=[mode], after=after)

    return document.Portfolio(
        crewplan=1,
        start=date.today(),
        pools=[
            document.Pool(name=f"Pool {pool}", units=[document.Unit(name=f"Person {pool}.{n}") for n in range(25)])
            for pool in range(POOLS)
        ],
        projects=[
            document.Project(name=f"Project {project}", activities=[activity(project, n) for n in range(activities)])
            for project in range(projects)
        ],
    )


def measure() -> dict[str, list[float]]:
    """By edit, the median milliseconds without pins and with them."""
    from projects import editing
    from projects.editing import ActivityEdit
    from projects.models import Activity, Project, Role, User
    from tests.support.plans import make_plan

    user, plan = User.objects.create_user("planner", role=Role.PLANNER), make_plan()
    near, far = Project.objects.order_by("pk")[:2]
    first, other = near.activities.get(number=1), far.activities.get(number=1)
    pinned = near.activities.get(number=5)

    def timed(activity: Activity, edits: list[ActivityEdit]) -> float:
        times = []
        for edit in edits:
            began = time.perf_counter()
            editing.save_activity(user, activity.project, {"id": activity.pk, **edit})
            times.append(1000 * (time.perf_counter() - began))
        return median(times)

    times: dict[str, list[float]] = {}
    for turn in range(2):
        names: list[ActivityEdit] = [{"name": f"Name {turn}.{n}"} for n in range(REPEATS)]
        lengths: list[ActivityEdit] = [{"modes": [{"days": 1 + (n + turn) % 2}]} for n in range(REPEATS)]
        times.setdefault("Rename", []).append(timed(first, names))
        times.setdefault("Change a length in another project", []).append(timed(other, lengths))
        times.setdefault("Change a length just before the pin", []).append(timed(first, lengths))
        day = next(planned.first_day for planned in plan.outcome.activities if planned.id == pinned.pk)
        editing.move_pin(user, pinned, day)
    return times


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--projects", type=int, default=100)
    parser.add_argument("--activities", type=int, default=200, help="in each project")
    parser.add_argument("--database-url", default="", help="default: SQLite in a temporary folder")
    parser.add_argument("--rename-ms", type=float, default=100, help="fail if a renaming beside a pin takes longer")
    options = parser.parse_args()
    with TemporaryDirectory() as folder, Installation(Path(folder), DATABASE_URL=options.database_url) as site:
        file = Path(folder, "portfolio.json")
        file.write_bytes(msgspec.json.encode(portfolio(options.projects, options.activities)))
        site.run("migrate")
        site.run("import", file)
        site.load_django(CREWPLAN_MAIL_CHANGES="0")
        times = measure()

    print(f"{options.projects * options.activities:,} activities: median milliseconds of {REPEATS} edits\n")
    print("| Edit | No pin | One pin |\n|---|--:|--:|")
    for edit, (without, beside) in times.items():
        print(f"| {edit} | {without:.0f} | {beside:.0f} |")
    sys.exit(times["Rename"][1] > options.rename_ms)


if __name__ == "__main__":
    main()
