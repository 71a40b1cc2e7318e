import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from projects.accounts.keys import create_key
from projects.models import Mode, Project
from tests.exchange.files import CLEAN, TABLES
from tests.support.plans import make_plan

IMPORTS = "/api/v1/imports/"


@pytest.fixture
def api(planner):
    return Client(headers={"Authorization": f"Token {create_key(planner)}"})


def test_preview_then_import(api):
    def send(**more):
        return api.post(IMPORTS, {"file": SimpleUploadedFile("Pump.csv", CLEAN.encode()), **more})

    shown = send(dry_run="true").json()
    pump = {"id": None, "name": "Pump", "is_new": True, "activities": 5, "links": 5, "critical_path": 12}
    pump |= {"work_hours": 144, "file_work_hours": 144, "file_finish": None, "differences": []}
    pump["unlevelled_finish"] = shown["projects"][0]["unlevelled_finish"]
    assert (shown["projects"], Project.objects.count()) == ([pump], 0)
    saved = send(fingerprint=shown["fingerprint"])
    assert (saved.status_code, saved.json()["projects"]) == (201, [pump | {"id": Project.objects.get().pk}])
    assert send(fingerprint=shown["fingerprint"]).status_code == 409


def test_text_with_mapped_columns(api):
    body = {"text": "Cosa,Durata\nTaglio,2", "name": "Pompa", "columns": ["Cosa=name", "Durata=duration"]}
    assert api.post(IMPORTS, body, "application/json").json()["projects"][0]["critical_path"] == 2


def test_refusals(api):
    answer = api.post(IMPORTS, {"text": (TABLES / "refuse-bad-cells.csv").read_text()})
    assert (answer.status_code, len(answer.json()["problems"])) == (400, 2)
    for body in ({}, {"text": CLEAN, "encoding": "zlib"}, {"text": CLEAN, "columns": ["x"]}):
        assert api.post(IMPORTS, body).status_code == 400


def test_exports(api):
    api.post(IMPORTS, {"text": CLEAN})
    assert len(api.get("/api/v1/portfolio/").json()["projects"][0]["activities"]) == 5
    address = f"/api/v1/plans/{make_plan().pk}/export/"
    assert b"Order parts" in api.get(address + "activities.csv", headers={"Accept": "text/csv"}).content
    assert api.get(address + "pdf").status_code == 404


def test_conflicts_choices_and_undoing(api):
    api.post(IMPORTS, {"text": "Name,Days\nCut,1"})
    Mode.objects.update(days=5)
    newer = {"text": "Name,Days\nCut,3", "update": True}
    shown = api.post(IMPORTS, newer | {"dry_run": True}).json()
    [conflict] = shown["conflicts"]
    assert [conflict[key] for key in ("name", "what", "crewplan", "file", "choice")] == [
        *("Cut", "length", "5 days", "3 days", None)
    ]
    assert api.post(IMPORTS, newer | {"choices": ["gone=file"]}).status_code == 409
    assert api.post(IMPORTS, newer | {"choices": ["mine"]}).status_code == 400
    done = api.post(IMPORTS, newer | {"choices": [f"{conflict['key']}=file"], "fingerprint": shown["fingerprint"]})
    assert (done.status_code, Mode.objects.get().days) == (201, 3)
    assert api.post(f"{IMPORTS}{done.json()['id'] - 1}/undo/").status_code == 409
    assert api.post(f"{IMPORTS}{done.json()['id']}/undo/").json() == {"notes": []}
    assert Mode.objects.get().days == 5
