"""How long the pages of timesheets take with years of hours worked, and whether those hours slow a run.

python -m benchmarks.timesheets [--people 500] [--years 3] [--serve-ms 300]
"""

import logging
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import msgspec

from tests.support.installation import Installation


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
        from projects.models import HoursWorked

        import_module("scheduler_site.wsgi")  # for the web server's way of collecting garbage

        build(options.people, options.years)
        print(f"{options.people} people, {HoursWorked.objects.count():,} lines of hours; median CPU milliseconds\n")
        pages = time_pages(options.repeats)
        print("| Page | Served | |\n|---|--:|---|")
        for name, taken in pages.items():
            print(f"| {name} | {taken:.0f} | {'too slow' * (taken > options.serve_ms)} |")
        compare_runs(options.repeats)
    sys.exit(max(pages.values()) > options.serve_ms)


def time_pages(repeats: int) -> dict[str, float]:
    """In this process, with a plan that was published two weeks ago and that nobody has confirmed since."""
    from django.test import Client
    from django.urls import reverse

    from projects.models import Organisation, Unit, User
    from tests.support.plans import make_plan

    today = Organisation.get().today()
    make_plan(status_date=today - timedelta(today.weekday() + 7))
    unit, client = Unit.objects.all()[0], Client(headers={"host": "localhost"})
    Unit.objects.filter(pk=unit.pk).update(user=(admin := User.objects.create_superuser("admin")))
    client.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")
    week, year_ago, hours = reverse("my-timesheet"), today - timedelta(365), iter(range(1, 1000))

    def ask(address: str, sent: dict[str, str] | None = None) -> None:
        answer = client.post(address, sent) if sent else client.get(address)
        assert answer.status_code == (302 if sent else 200), (address, answer.status_code)

    def save() -> None:
        activity = unit.pool.needs.values_list("mode__activity", flat=True).last()
        ask(
            week, {f"hours-0-a{activity}": str((turn := next(hours)) / 10), f"seen-0-a{activity}": str((turn - 1) / 10)}
        )

    addresses = {
        "A week": week,
        "A week a year ago": f"{week}?of={year_ago}",
        "Finding work to add": f"{reverse('timesheet-work', args=[unit.pk])}?q=build",
        "Everyone's week": reverse("timesheets"),
        "Everyone's week a year ago": f"{reverse('timesheets')}?of={year_ago}",
        "Against estimates": reverse("estimates"),
    }
    pages = {name: _median(lambda address=address: ask(address), repeats) for name, address in addresses.items()}  # type: ignore[misc]
    return pages | {"Saving a day": _median(save, repeats)}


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
    """Of the processor's time, which holds the database's too, and which other work on the machine changes least."""
    taken = []
    for _ in range(repeats):
        began = time.process_time()
        act()
        taken.append(1000 * (time.process_time() - began))
    return median(taken)


if __name__ == "__main__":
    main()
