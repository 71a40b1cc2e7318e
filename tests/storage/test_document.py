import json

import msgspec
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects.models import Holiday, Mode, Organisation, Pool, Project
from projects.portfolio.document import Portfolio
from projects.storage import importing
from projects.storage.exporting import export_portfolio
from projects.storage.snapshot import snapshot
from projects.storage.storing import store
from tests.exchange.files import problems_of, reading_of, source_of

ANN = {
    "name": "Ann",
    "email": "ann@example.com",
    "week": ["mon", "tue"],
    "absences": [{"first_day": "2027-04-05", "last_day": "2027-04-09", "note": "Leave"}],
    "joins": "2020-01-06",
    "leaves": "2040-01-06",
}
CUT = {
    "name": "Cut",
    "number": 7,
    "modes": [
        {"name": "normal", "days": 2, "needs": {"Fitters": 1}, "spends": {"Cash": "10.50"}},
        {"name": "rush", "days": 1, "needs": {"Fitters": 1, "Rig": 1}},
    ],
    "group": "Shell",
    "notes": "Two\nlines",
    "not_before": "2027-03-02",
    "pin": {"first_day": "2037-03-02", "mode": "rush", "units": ["Ann"]},
    "source_id": "A10",
}
STARTED = {"state": "started", "first_day": "2026-01-05", "remaining_days": 1, "as_of": "2026-01-06", "mode": "normal"}
ONE_DAY = [{"name": "normal", "days": 1}]
EVERYTHING = {
    "crewplan": 1,
    "calendar": {
        "week": ["mon", "tue", "wed", "thu"],
        "holidays": ["2027-05-04", "2027-05-05"],
        "holiday_names": {"2027-05-04": "Fair"},
        "country": "DE",
        "region": "BY",
        "time_zone": "Europe/Berlin",
    },
    "pools": [
        {"name": "Fitters", "units": [ANN]},
        {"name": "Rig", "project": "Pump", "units": [{"name": "Rig 1", "kind": "machine"}]},
    ],
    "projects": [
        {
            "name": "Pump",
            "release": "2026-01-05",
            "due": "2027-06-01",
            "priority": 3,
            "notes": "Urgent",
            "budgets": {"Cash": "99.99"},
            "activities": [
                CUT,
                {"name": "Check", "number": 2, "modes": ONE_DAY, "progress": STARTED | {"units": ["Ann"]}},
                {"name": "Check", "number": 3, "modes": ONE_DAY, "after": [{"activity": 2, "type": "SS", "lag": -1}]},
            ],
        },
        {
            "name": "Old",
            "release": "2020-01-06",
            "archived": True,
            "activities": [
                {"name": "Fit", "number": 1, "modes": ONE_DAY, "after": [{"activity": "Cut", "project": "Pump"}]}
            ],
        },
    ],
}


def test_export_gives_back_what_was_imported_and_imports_to_the_same(db):
    def import_and_export(content):
        importing.apply(importing.preview(source_of(content), None), None)
        return export_portfolio().content

    exported = import_and_export(json.dumps(EVERYTHING))
    given = msgspec.convert(EVERYTHING | {"crewplan": 3, "start": json.loads(exported)["start"]}, Portfolio)
    assert msgspec.json.decode(exported, type=Portfolio) == given
    assert importing.preview(source_of(exported, update=True), None).changes_nothing
    for model in (Project, Pool, Holiday, Organisation):
        model.objects.all().delete()
    assert import_and_export(exported) == exported


def test_a_snapshot_leaves_out_archived_projects(db):
    store(msgspec.convert(EVERYTHING, Portfolio), None)
    Project.objects.update(archived=False)
    Project.objects.filter(name="Pump").update(archived=True)
    portfolio = snapshot()
    assert [pool.name for pool in portfolio.pools] == ["Fitters"]
    assert [(project.name, project.activities[0].after) for project in portfolio.projects] == [("Old", [])]


def test_queries_do_not_grow_with_the_data(db):
    def queries(name, rows):
        text = "Name,Days,After,Needs,Cost\n" + "".join(f"T{n},1,{n or ''},{name}{n},5\n" for n in range(rows))
        with CaptureQueriesContext(connection) as captured:
            store(reading_of(text, filename=name).portfolio, None)
        return len(captured)

    queries("First", 2)
    assert queries("Small", 2) == queries("Large", 40)
    assert Mode.objects.count() == 44


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"modes": [{"name": "normal", "days": -1}]}, "$.projects[0].activities[0].modes[0].days"),
        ({"duration": 3}, "unknown field `duration`"),
        (
            {"modes": [{"name": "rush", "days": 1, "needs": {"Divers": 1}}]},
            "“Cut” in “Pump”: there is no pool “Divers”",
        ),
        ({"modes": [{"name": "rush", "days": 1, "spends": {"Cash": "0.001"}}]}, "two decimal places"),
        ({"modes": [{"name": "rush", "days": 1, "spends": {"Cash": "NaN"}}]}, "two decimal places"),
        ({"after": [{"activity": "Paint"}]}, "has no activity “Paint”"),
        ({"after": [{"activity": "Cut"}]}, "cycle: Cut → Cut"),
        ({"not_before": "9999-01-01"}, "not between 1970 and 2199"),
        ({"notes": "a\0b"}, "NUL"),
        ({"pin": {"units": ["Zed"]}}, "“Zed”, which is no unit"),
        ({"progress": {"state": "done", "first_day": "2026-01-05"}}, "needs a last day"),
    ],
)
def test_faults_are_named(change, problem):
    projects = [EVERYTHING["projects"][0] | {"activities": [CUT | change]}]
    [found] = problems_of(json.dumps(EVERYTHING | {"projects": projects}))
    assert problem in found


@pytest.mark.parametrize(
    ("text", "problem"),
    [('{"crewplan": 4, "new": 1}', "version “4”"), ('{"a": 1}', "not a portfolio"), ('{\n"crewplan": 1,\n}', "Line 3")],
)
def test_other_json(text, problem):
    assert problem in problems_of(text)[0]
