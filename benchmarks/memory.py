"""Portfolios at the limits on a plan, with every process of an installation capped at 3 GB of address space.

Each is imported, planned, published and planned again. Then its heaviest pages and exports are fetched.

python -m benchmarks.memory [CASE ...]
"""

import json
import random
import resource
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import requests

from benchmarks.admin import Admin
from tests.support.installation import Installation, Process

CAP = 3 * 2**30
PAGES = ("", "team/?weeks=12", "pools/", "load/", "delays/", "changes/")
ROUTES = ("assignments/", "pools/", "comparison/", "export/xlsx", "export/hours.csv", "export/xml")
AWAY = {"absences": [{"first_day": str(date.today() + timedelta(7)), "last_day": str(date.today() + timedelta(13))}]}
SIGN_IN = (
    "from django.test import Client; client = Client(); client.force_login(User.objects.get());"
    "print(client.session.session_key)"
)

Part = dict[str, Any]


def pool(name: str, size: int, **unit: object) -> Part:
    return {"name": name, "units": [{"name": f"{name}-{n}", **unit} for n in range(size)]}


def project(count: int, *, in_turn: bool = False, pin: Part | None = None, **mode: object) -> Part:
    activities = [
        {"name": f"a{n}", "modes": [{"name": "normal", **mode}], "pin": pin}
        | {"after": [{"activity": f"a{n - 1}"}] * (in_turn and n > 0)}
        for n in range(count)
    ]
    return {"name": "Large", "activities": activities}


def most_of_everything() -> tuple[list[Part], list[Part]]:
    dice = random.Random(1)

    def activity(number: int) -> Part:
        modes = [
            {"name": f"m{n}", "days": dice.randint(1, 9), "needs": {f"p{dice.randrange(5000)}": 1 for _ in range(8)}}
            for n in range(5)
        ]
        return {"name": f"a{number}", "modes": modes, "after": [{"activity": f"a{n}"} for n in range(number)]}

    projects = [{"name": f"P{n}", "activities": list(map(activity, range(10)))} for n in range(2000)]
    return [pool(f"p{n}", 4, **AWAY) for n in range(5000)], projects


# Each gives pools and projects.
CASES: dict[str, Callable[[], tuple[list[Part], list[Part]]]] = {
    "long": lambda: ([pool("W", 398, hours=7)], [project(5, in_turn=True, days=7_500, needs={"W": 53})]),
    "busy": lambda: ([pool("W", 390, hours=5.5)], [project(20_000, days=33, needs={"W": 3})]),
    "crews": lambda: ([pool("W", 10_000, **AWAY)], [project(49, in_turn=True, days=6, needs={"W": 10_000})]),
    "lopsided": lambda: ([pool("W", 20_000)], [project(20_000, pin={"units": ["W-0"]}, hours=0.25, needs={"W": 1})]),
    "wide": most_of_everything,
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}; default: all")
    names = parser.parse_args().cases or list(CASES)
    if unknown := set(names) - set(CASES):
        parser.error(f"there is no case {min(unknown)}")
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    print("| Case | Largest process, MB | Minutes | Failed |\n|---|--:|--:|---|")
    failures = [path for name in names for path in measure(name)]
    sys.exit(bool(failures))


def measure(name: str) -> list[str]:
    """Returns what failed."""
    began, (pools, projects) = time.monotonic(), CASES[name]()
    with TemporaryDirectory() as folder, Installation(Path(folder), EMAIL_URL="dummymail://") as site:
        instance = Path(folder) / "portfolio.json"
        instance.write_text(json.dumps({"crewplan": 2, "pools": pools, "projects": projects}))
        admin = Admin(site, instance)
        server = site.serve()
        admin.optimise(2, publish=True)
        plan = admin.optimise(2, steady=True)["plan"]
        cookies = {"sessionid": site.run("shell", "-v0", "-c", SIGN_IN).stdout.strip()}
        paths = [*(f"/plans/{plan}/{page}" for page in PAGES), *(f"/api/v1/plans/{plan}/{one}" for one in ROUTES)]
        failed = [path for path in paths if not answers(site.url + path, admin.headers, cookies)]
        failed += ["a process"] * ("MemoryError" in server.output)
        print(f"| {name} | {peak(server) / 2**10:,.0f} | {(time.monotonic() - began) / 60:.0f} | {', '.join(failed)} |")
    return failed


def answers(url: str, headers: dict[str, str], cookies: dict[str, str]) -> bool:
    try:
        with requests.get(url, headers=headers, cookies=cookies, stream=True, timeout=600) as answer:
            return answer.status_code == 200 and sum(map(len, answer.iter_content(2**20))) > 0
    except requests.RequestException:
        return False


def peak(server: Process) -> int:
    """The most kilobytes that any one of its processes has had in memory."""
    lines = (line for one in server.descendants() for line in Path(f"/proc/{one.pid}/status").read_text().splitlines())
    return max(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


if __name__ == "__main__":
    main()
