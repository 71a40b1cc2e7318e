"""Makes the fixtures by using an installation of a release. They are made once, and then never change.

python -m tests.released.make COMMIT RELEASED/.venv/bin/crewplan postgres://…/an_empty_database
"""

import json
import lzma
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import requests

from benchmarks.admin import Admin
from tests.released.firm import boatyard, boatyard_in_hours
from tests.released.kept import FIXTURES
from tests.support.installation import Installation, wait_for

ROUTES = """projects/ budgets/ activities/ modes/ precedences/ pools/ units/ absences/ holidays/ runs/ plans/ logins/
keys/ history/ me/ portfolio/ plans/published/ runs/1/ runs/3/ activities/2/progress/ units/1/schedule/ calendar/
invitations/ runs/assumptions/"""
LATER_ROUTES = "calendars/ duties/ settings/ deletions/"
OF_A_PLAN = """ activities/ assignments/ projects/ pools/ explanations/ comparison/ clashes/ activities/?state=done
activities/?project=2&since={day} assignments/?unit=1&until={day} assignments/?activity=3 assignments/?project=2"""
EMPLOY = """
from projects.models import Feed, Unit, User
user = User.objects.create_user("asa", "asa@example.com", "correct-horse-9")
Unit.objects.filter(pk=1).update(user=user)
Feed.objects.create(user=user, secret="secret")
"""


def main(release, program, postgres_url):
    def keep(name, content):
        (FIXTURES / release / f"{name}.xz").write_bytes(lzma.compress(content))

    (FIXTURES / release).mkdir(exist_ok=True)
    is_first = release == "9ea9a40"
    monday = date.today() + timedelta(-date.today().weekday() % 7)
    for vendor, url in (("sqlite", ""), ("postgresql", postgres_url)):
        with TemporaryDirectory() as folder, Installation(Path(folder), [program], DATABASE_URL=url) as site:
            document = site.folder / "boatyard.json"
            document.write_text(json.dumps((boatyard if is_first else boatyard_in_hours)(monday)))
            admin = Admin(site, document)
            site.run("shell", "-c", EMPLOY)
            server = site.serve()
            work(admin, monday, is_first)
            keep(f"{vendor}-answers.json", json.dumps(answers(admin, monday, is_first)).encode())
            if not url:
                keep("schema.json", json.dumps(admin.ask("GET", "schema/")).encode())
            site.run("backup", site.folder / "backup")
            keep(f"{vendor}-backup", (site.folder / "backup").read_bytes())
            server.stop()
            keep(f"{vendor}-database", dump(url) if url else checkpointed(site.data / "crewplan.sqlite3"))


def work(admin, monday, is_first):
    """Leaves a plan published long ago, a draft, a what-if, one replaced and one published; later, also a move."""
    search = {"status_date": str(monday), "seconds": 0.3}
    admin.optimise(publish=True, **search)
    admin.ask("POST", "absences/", {"unit": 2, "first_day": str(monday), "last_day": str(monday + timedelta(4))})
    admin.optimise(**search)
    run = admin.ask(
        "POST", "what-ifs/", {"what_if": {"units": {"Shipwrights": 1}, "priorities": {"Ketch": 5}}, **search}
    )
    wait_for(lambda: admin.ask("GET", f"runs/{run['id']}/")["plan"], "the what-if")
    admin.optimise(publish=True, **search)
    modes = [{"days": 2, "needs": [{"pool": 1, "units": 1}]}]
    latest = admin.ask("POST", "activities/", {"project": 2, "name": "Name boards", "modes": modes})
    admin.optimise(publish=True, **search)
    if not is_first:
        admin.ask("POST", "moves/", {"activity": 10, "first_day": str(monday + timedelta(28))})
        wait_for(lambda: admin.ask("GET", "moves/")["state"] == "ready", "the move")
        admin.ask("POST", "moves/keep/", {})
    # The highest id is now known to plans alone.
    requests.delete(f"{admin.site.url}/api/v1/activities/{latest['id']}/", headers=admin.headers).raise_for_status()
    admin.ask("POST", "invitations/", {"role": "planner", "email": "new@example.com"})


def answers(admin, monday, is_first):
    parts = OF_A_PLAN.format(day=monday + timedelta(10)).replace("\n", " ").split(" ")
    plans = [plan["id"] for plan in admin.ask("GET", "plans/")["results"]]
    routes = [*ROUTES.split(), *(f"plans/{plan}/{part}" for plan in plans for part in parts)]
    routes += [] if is_first else LATER_ROUTES.split()
    return {
        "at": datetime.now(UTC).isoformat(),
        "headers": admin.headers,
        "api": {route: admin.ask("GET", route) for route in routes},
        "feed": re.findall(r"UID:\S+", requests.get(f"{admin.site.url}/feeds/secret.ics").text),
    }


def checkpointed(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return path.read_bytes()


def dump(url):
    """Plain SQL, without comments and psql's own commands."""
    text = subprocess.run(["pg_dump", "--inserts", "--no-owner", url], check=True, capture_output=True).stdout
    return re.sub(rb"(?m)^(--|\\).*\n", b"", text)


if __name__ == "__main__":
    main(*sys.argv[1:])
