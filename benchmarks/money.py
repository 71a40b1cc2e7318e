"""How long the pages of money take with years of hours worked.

python -m benchmarks.money [--people 500] [--years 3] [--serve-ms 300]
"""

import sys
import time
from argparse import ArgumentParser
from datetime import timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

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
        from benchmarks.years_of_hours import build
        from projects.models import HoursWorked, Project

        build(options.people, options.years)
        counts = f"{Project.objects.count():,} projects, {HoursWorked.objects.count():,} lines of hours"
        print(f"{options.people} people, {counts}; milliseconds\n")
        pages = time_pages(options.repeats)
    print("| Page | First | Median | Processor time | |\n|---|--:|--:|--:|---|")
    medians = {name: [median(column) for column in zip(*taken, strict=True)] for name, taken in pages.items()}
    slow = [name for name, (served, _) in medians.items() if served > options.serve_ms and name != WORKBOOK]
    for name, (served, used) in medians.items():
        verdict = "too slow" * (name in slow)
        print(f"| {name} | {pages[name][0][0]:.0f} | {served:.0f} | {used:.0f} | {verdict} |")
    sys.exit(bool(slow))


def time_pages(repeats: int) -> dict[str, list[tuple[float, float]]]:
    """In this process, with a plan that was published two weeks ago and that nobody has confirmed since."""
    from django.db.models import F
    from django.test import Client
    from django.urls import reverse

    from projects.accounts.keys import create_key
    from projects.models import Organisation, Project, User
    from projects.storage.history import changing
    from tests.support.plans import make_plan

    today, admin = Organisation.get().today(), User.objects.create_superuser("admin")
    with changing(admin, "Gave every other project a fee"):
        Project.objects.alias(half=F("pk") % 2).filter(half=0).update(fee=400_000)
    make_plan(status_date=today - timedelta(today.weekday() + 7), with_odds=True)
    client = Client(headers={"host": "localhost", "authorization": f"Token {create_key(admin)}"})
    client.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")
    client.get(reverse("logins"))  # loads the views and the templates that all pages share
    live, ended = (Project.objects.filter(archived=archived)[0].pk for archived in (False, True))

    def taken(address: str) -> tuple[float, float]:
        began, used = time.perf_counter(), time.process_time()
        answer = client.get(address)
        assert answer.status_code == 200, (address, answer.status_code)
        return 1000 * (time.perf_counter() - began), 1000 * (time.process_time() - used)

    addresses = {
        "The firm": reverse("money"),
        "The firm in one month": f"{reverse('money')}?month={today - timedelta(365):%Y-%m}",
        "A project under way": reverse("project-money", args=[live]),
        "An archived project": reverse("project-money", args=[ended]),
        "Rates": reverse("rates"),
        "The firm, by the API": reverse("api-money"),
        "A page of projects, by the API": reverse("api-money-projects"),
        WORKBOOK: reverse("money-export"),
    }
    return {name: [taken(address) for _ in range(repeats)] for name, address in addresses.items()}


if __name__ == "__main__":
    main()
