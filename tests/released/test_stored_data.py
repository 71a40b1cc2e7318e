"""A database, a backup, a plan and a document of each release open whole."""

import csv
import io
import json
import re
from datetime import date, datetime
from urllib.parse import urlsplit
from xml.etree import ElementTree

import psycopg
import pytest
import requests
from django.db import connection
from django.utils import timezone
from openpyxl import load_workbook

from projects.backups import back_up, restore
from projects.models import Organisation, Plan, User
from projects.plans.publishing import publish
from tests.api.client import Api
from tests.released.kept import answers, fixture, losses, upgraded
from tests.support import PASSWORD
from tests.support.installation import Installation
from tests.support.plans import make_plan
from tests.support.server import database_url
from tests.support.workshop import client_of

ASKS_THE_DATE = ("calendar/", "invitations/", "clashes/", "assumptions/")
NEW_ACTIVITY = {"project": 2, "name": "Oars", "modes": [{"days": 1}]}


def published(kept):
    return kept["api"]["plans/published/"]["id"]


def highest_planned_id(kept):
    return max(row["activity_id"] for row in kept["api"][f"plans/{published(kept)}/activities/"]["results"])


@pytest.fixture
def old_installation(db, tmp_path, release):
    if connection.vendor == "sqlite":
        with Installation(tmp_path) as site:
            site.data.mkdir()
            (site.data / "crewplan.sqlite3").write_bytes(fixture(release, "sqlite-database"))
            yield site
        return
    name = f"{connection.settings_dict['NAME']}_released"
    url = database_url(connection.settings_dict | {"NAME": name})
    with psycopg.connect(database_url(connection.settings_dict), autocommit=True) as server:
        server.execute(f"DROP DATABASE IF EXISTS {name}")
        server.execute(f"CREATE DATABASE {name}")
        with psycopg.connect(url) as database:
            database.execute(fixture(release, "postgresql-database"))
        with Installation(tmp_path, DATABASE_URL=url) as site:
            yield site
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.database
def test_its_database_is_migrated_and_gives_the_same_answers(old_installation, release):
    site, kept = old_installation, upgraded(answers(release, connection.vendor))
    site.run("migrate", "--skip-checks")
    site.start_web()
    old = {route: answer for route, answer in kept["api"].items() if not route.endswith(ASKS_THE_DATE)}
    organisation = Organisation(time_zone=kept["api"]["calendar/"]["time_zone"])
    asked_on = organisation.today()
    new = {route: requests.get(f"{site.url}/api/v1/{route}", headers=kept["headers"]).json() for route in old}
    assert asked_on <= date.fromisoformat(new["portfolio/"]["start"]) <= organisation.today()
    del old["portfolio/"]["start"]
    assert not [*losses(old, new)]
    made = requests.post(f"{site.url}/api/v1/activities/", json=NEW_ACTIVITY, headers=kept["headers"]).json()
    assert made["id"] > highest_planned_id(kept)


@pytest.fixture
def restored(transactional_db, tmp_path, monkeypatch, request, release):
    """The old answers, on the day when they were given."""
    vendor = getattr(request, "param", "sqlite")
    kept = upgraded(answers(release, vendor))
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(kept["at"]))
    (tmp_path / "backup").write_bytes(fixture(release, f"{vendor}-backup"))
    restore(tmp_path / "backup")
    return kept


@pytest.mark.parametrize("restored", ["sqlite", "postgresql"], indirect=True)
@pytest.mark.database
def test_its_backup_is_migrated_and_gives_the_same_answers(restored, client, settings, tmp_path):
    back_up(tmp_path / "again")
    restore(tmp_path / "again")
    restored["api"].pop("plans/3/clashes/", None)  # 9ea9a40 took the unit that this what-if adds for a removed one
    new = {route: client.get(f"/api/v1/{route}", headers=restored["headers"]).json() for route in restored["api"]}
    new["history/"]["count"] -= 2
    assert [new["history/"]["results"].pop(0)["summary"] for _ in range(2)] == ["Restored a backup"] * 2
    assert not [*losses(restored["api"], new)]
    assert re.findall(r"UID:\S+", client.get("/feeds/secret.ics").text) == restored["feed"] != []
    assert Api(User.objects.get(username="admin")).post("activities/", NEW_ACTIVITY)["id"] > highest_planned_id(
        restored
    )
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    assert client.post("/sign-in/", {"username": "asa", "password": PASSWORD}).status_code == 302


def test_its_plans_open_everywhere_and_can_be_followed_replanned_and_published_again(restored):
    open_every_page_and_export(restored)
    follow_replan_and_publish(restored)


def open_every_page_and_export(restored):
    admin = client_of(User.objects.get(username="admin"))
    for plan in (row["id"] for row in restored["api"]["plans/"]["results"]):
        tabs = ["", "team/", "free-hours/", "delays/", "changes/", "clashes/", "projects/1/"]
        pages = {tab: admin.get(f"/plans/{plan}/{tab}") for tab in [*tabs, "activities/3/"]}
        assert {tab: page.status_code for tab, page in pages.items()} == dict.fromkeys(pages, 200)
        assert "Plank" in pages["activities/3/"].text and "Åsa Lind" in pages["free-hours/"].text
        assert admin.get(f"/runs/{plan}/", follow=True).status_code == 200

        formats = ("xlsx", "activities.csv", "assignments.csv", "xml")
        files = {name: admin.get(f"/export/plans/{plan}/{name}").getvalue() for name in formats}
        activities, assignments = (restored["api"][f"plans/{plan}/{rows}/"] for rows in ("activities", "assignments"))
        names = {row["activity"] for row in activities["results"]}
        for name, old in (("activities.csv", activities), ("assignments.csv", assignments)):
            assert len([*csv.DictReader(io.StringIO(files[name].decode()))]) == old["count"]
        assert names <= {cell for sheet in load_workbook(io.BytesIO(files["xlsx"])) for r in sheet.values for cell in r}
        assert names <= {element.text for element in ElementTree.fromstring(files["xml"]).iter()}

    # Pages that later versions add are found by their links.
    waiting = ["/", "/plans/", "/plans/1/", f"/plans/{published(restored)}/"]
    own_pages = rf'(?:href|hx-get)="(/plans/[1{published(restored)}]/[^"]*)'
    for path in waiting:
        page = admin.get(path, follow=True)
        assert page.status_code == 200, path
        links = {urlsplit(link).path for link in re.findall(own_pages, page.text)}
        waiting += sorted(links - set(waiting))


def follow_replan_and_publish(restored):
    asa = client_of(User.objects.get(username="asa"))
    for page in ("", "month/", "work/", "changes/"):
        assert asa.get(f"/schedule/{page}").status_code == 200
    assert "Strip" in asa.get("/schedule/work/").text
    assert make_plan(status_date=date.fromisoformat(restored["api"]["plans/5/"]["status_date"])).is_published

    publish(Plan.objects.get(pk=1), None)
    api = Api(User.objects.get(username="admin"))
    for route in ("plans/1/activities/", "plans/1/assignments/"):
        assert not [*losses(restored["api"][route], api.get(route))]


def test_its_document_imports_and_exports_unchanged(admin, monkeypatch, release):
    kept = answers(release, "sqlite")
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(kept["at"]))
    document = kept["api"]["portfolio/"]
    api = Api(admin)
    api.post("imports/", {"text": json.dumps(document)})
    assert api.get("portfolio/") == document | {"crewplan": 3}
