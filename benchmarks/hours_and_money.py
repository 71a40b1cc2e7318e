"""How long the pages of timesheets and money take with years of hours worked, and whether those hours slow a run.

python -m benchmarks.hours_and_money [--people 500] [--years 3] [--serve-ms 300]
"""

import logging
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import msgspec

from tests.support.installation import Installation

WORKBOOK = "The workbook of money"  # a download, so the limit on pages does not hold for it


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=500)
    parser.add_argument("--years", type=float, default=3)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--serve-ms", type=float, default=300, help="fail if a page's median is above this")
    options = parser.parse_args()
    with TemporaryDirectory() as folder, Installation(Path(folder), EMAIL_URL="dummymail://") as site:
        site.run("migrate")
        site.load_django()
        logging.disable(logging.WARNING)  # there is no broker to take the e-mail of a published plan
        from benchmarks.years_of_hours import build
        from projects.models import HoursWorked, Project

        import_module("scheduler_site.wsgi")  # for the web server's way of collecting garbage
        build(options.people, options.years)
        counts = f"{Project.objects.count():,} projects, {HoursWorked.objects.count():,} lines of hours"
        print(f"{options.people} people, {counts}; median milliseconds\n\n| Page | Served | |\n|---|--:|---|")
        times = {name: _median(visit, options.repeats) for name, visit in visits().items()}
        slow = [name for name, taken in times.items() if taken > options.serve_ms and name != WORKBOOK]
        for name, taken in times.items():
            print(f"| {name} | {taken:.0f} | {'too slow' * (name in slow)} |")
        compare_runs(options.repeats)
    sys.exit(bool(slow))


def visits() -> dict[str, Callable[[], object]]:
    """In this process, with a plan that was published two weeks ago and that nobody has confirmed since."""
    from django.db.models import F
    from django.test import Client
    from django.urls import reverse

    from projects.accounts.keys import create_key
    from projects.models import Organisation, Project, Unit, User
    from projects.storage.history import changing
    from tests.support.plans import make_plan

    today, admin, unit = Organisation.get().today(), User.objects.create_superuser("admin"), Unit.objects.all()[0]
    with changing(admin, "Gave every other project a fee"):
        Project.objects.alias(half=F("pk") % 2).filter(half=0).update(fee=400_000)
        Unit.objects.filter(pk=unit.pk).update(user=admin)
    make_plan(status_date=today - timedelta(today.weekday() + 7), with_odds=True)
    client = Client(headers={"host": "localhost", "authorization": f"Token {create_key(admin)}"})
    client.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")
    live, ended = (Project.objects.filter(archived=archived)[0].pk for archived in (False, True))
    activity = unit.pool.needs.values_list("mode__activity", flat=True).last()
    week, year_ago, turns = reverse("my-timesheet"), today - timedelta(365), count()

    def ask(address: str, sent: dict[str, str] | None = None) -> None:
        answer = client.post(address, sent) if sent else client.get(address)
        assert answer.status_code == (302 if sent else 200), (address, answer.status_code)

    def save() -> None:
        turn = next(turns)
        ask(week, {f"seen-0-a{activity}": str(turn / 10), f"hours-0-a{activity}": str((turn + 1) / 10)})

    addresses = {
        "A week": week,
        "A week a year ago": f"{week}?of={year_ago}",
        "Finding work to add": f"{reverse('timesheet-work', args=[unit.pk])}?q=build",
        "Everyone's week": reverse("timesheets"),
        "Everyone's week a year ago": f"{reverse('timesheets')}?of={year_ago}",
        "Against estimates": reverse("estimates"),
        "The firm's money": reverse("money"),
        "The firm's money in one month": f"{reverse('money')}?month={year_ago:%Y-%m}",
        "A project under way": reverse("project-money", args=[live]),
        "An archived project": reverse("project-money", args=[ended]),
        "Rates": reverse("rates"),
        "The firm, by the API": reverse("api-money"),
        "A page of projects, by the API": reverse("api-money-projects"),
        WORKBOOK: reverse("money-export"),
    }
    return {name: partial(ask, address) for name, address in addresses.items()} | {"Saving a day": save}


def compare_runs(repeats: int) -> None:
    from projects.models import ActivityHours

    print("\n| | A run's copy | Its size, kB | Preparing it |\n|---|--:|--:|--:|")
    print(f"| With hours | {_time_run(repeats)} |")
    ActivityHours.objects.all().delete()
    print(f"| Without | {_time_run(repeats)} |")


def _time_run(repeats: int) -> str:
    from projects.models import Plan
    from projects.planning.problem import prepare
    from projects.storage.snapshot import snapshot

    portfolio, published = snapshot(), Plan.objects.get(is_published=True).outcome
    copying = _median(lambda: msgspec.json.encode(snapshot()), repeats)
    preparing = _median(lambda: prepare(portfolio, published), repeats)
    return f"{copying:.0f} | {len(msgspec.json.encode(portfolio)) / 1000:.0f} | {preparing:.0f}"


def _median(act: Callable[[], object], repeats: int) -> float:
    taken = []
    for _ in range(repeats):
        began = time.perf_counter()
        act()
        taken.append(1000 * (time.perf_counter() - began))
    return median(taken)


if __name__ == "__main__":
    main()
