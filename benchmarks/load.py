"""Employees read their schedules, on loopback and without a pause, while a run searches, saves and publishes.

python -m benchmarks.load INSTANCE [--database-url postgres://…/an_empty_database]
"""

import random
import re
import sys
import time
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from threading import Event, Timer
from urllib.parse import urlsplit

from benchmarks.admin import Admin
from tests.support.installation import Installation

Visit = tuple[str, dict[str, str]]  # a path, and the headers that sign its visitor in


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--database-url", default="", help="default: SQLite in a temporary folder")
    parser.add_argument("--employees", type=int, default=500)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=30, help="the run's time limit")
    parser.add_argument(
        "--load-seconds", type=float, default=30, help="the clients stop then, if the run has not ended"
    )
    options = parser.parse_args()
    settings = {"DATABASE_URL": options.database_url, "CREWPLAN_LOG_LEVEL": "info", "EMAIL_URL": "dummymail://"}
    with TemporaryDirectory() as folder, Installation(Path(folder), **settings) as site:
        admin = Admin(site, options.instance)
        visits = employ(site, options.employees)
        server = site.serve()
        admin.optimise(5, publish=True)

        over, began = Event(), time.monotonic()
        with ThreadPoolExecutor(options.clients) as threads:
            clients = [threads.submit(read, site.url, visits, over, seed) for seed in range(options.clients)]
            timer = Timer(options.load_seconds, over.set)  # the run gives way to pages, so it may take many minutes
            timer.start()
            try:
                run = admin.optimise(options.seconds, publish=True)
                time.sleep(5)  # so that the new plan is read too, while its e-mail goes out
            finally:
                timer.cancel()
                over.set()
        lasted = min(time.monotonic() - began, options.load_seconds)
        published = admin.ask("GET", "plans/published/")["id"] == run["plan"]
        log = server.output

    answers = [answer for client in clients for answer in client.result()]
    times = [1000 * seconds for seconds, _ in answers]
    errors, locked = sum(not good for _, good in answers), log.count("database is locked")
    print(f"{'PostgreSQL' if options.database_url else 'SQLite'}, {options.instance.name}")
    print(f"{len(visits) // 2} employees, {options.clients} clients: {len(times)} requests in {lasted:.0f} s")
    p95 = quantiles(times, n=20)[-1]
    print(f"median {median(times):.0f} ms, 95th percentile {p95:.0f} ms, worst {max(times):.0f} ms")
    print(f'{errors} errors, {locked} times "database is locked"')
    quiet, loaded = re.findall(r"Saved plan \d+ in ([\d.]+) s", log)
    print(f"saving and publishing: {quiet} s before the load, {loaded} s in this run")
    sys.exit(bool(errors or locked or not published))


def employ(site: Installation, count: int) -> list[Visit]:
    """Gives this many units a login. If the instance has fewer, its pools grow in proportion."""
    site.load_django(CREWPLAN_LOG_LEVEL="warning")
    from django.test import Client
    from django.urls import reverse

    from projects.accounts.keys import create_key
    from projects.models import Unit, User

    units = list(Unit.objects.all())
    more = [Unit(pool_id=units[n % len(units)].pool_id, name=f"Extra {n}") for n in range(len(units), count)]
    visits = []
    for unit in (units + Unit.objects.bulk_create(more))[:count]:
        unit.user = User.objects.create_user(f"employee{unit.pk}", f"employee{unit.pk}@example.com")
        unit.save()
        browser = Client()
        browser.force_login(unit.user)
        visits.append((reverse("my-schedule"), {"Cookie": f"sessionid={browser.cookies['sessionid'].value}"}))
        visits.append((reverse("api-my-schedule"), {"Authorization": f"Token {create_key(unit.user)}"}))
    return visits


def read(url: str, visits: list[Visit], over: Event, seed: int) -> list[tuple[float, bool]]:
    dice, answers = random.Random(seed), []
    connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
    while not over.is_set():
        (path, headers), began = dice.choice(visits), time.monotonic()
        try:
            connection.request("GET", path, headers={**headers, "Connection": "close"})  # as a proxy does
            response = connection.getresponse()
            good = bool(response.read()) and response.status == 200
        except (OSError, HTTPException):
            connection.close()
            good = False
        answers.append((time.monotonic() - began, good))
    return answers


if __name__ == "__main__":
    main()
