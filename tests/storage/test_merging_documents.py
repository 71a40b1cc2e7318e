"""People, calendars and duties merge as activities do, and a whole import can be undone."""

import json
from copy import deepcopy
from datetime import date
from unicodedata import normalize

import pytest
from django.core.exceptions import PermissionDenied

from projects import editing
from projects.editing.imports import undo_import
from projects.exchange import limits
from projects.models import Absence, Activity, Deletion, Duty, Holiday, Import, NamedCalendar, Pool, Project, Unit
from projects.storage.exporting import export_portfolio
from projects.storage.snapshot import snapshot
from tests.exchange.files import CLEAN, mspdi, noted, tag, task, zipped
from tests.storage.test_importing import imported

LEAVE = {"first_day": "2027-04-05", "last_day": "2027-04-09"}
MODE = {"name": "normal", "days": 2, "needs": {"Fitters": 1}}
FIRST = {
    "crewplan": 2,
    "start": "2027-03-01",
    "calendar": {"holidays": ["2027-05-04", "2027-05-05"]},
    "calendars": [{"name": "Nights", "hours": 6}],
    "pools": [
        {
            "name": "Fitters",
            "units": [{"name": "Ann", "email": "ann@example.com", "absences": [LEAVE]}, {"name": "Bo"}],
        },
        {"name": "Painters", "units": [{"name": "Cy", "calendar": "Nights", "also_in": ["Fitters"]}]},
        {"name": "Divers", "units": [{"name": "Di"}]},
    ],
    "duties": [{"name": "Support", "unit": "Ann", "hours": 1}, {"name": "Tidy", "pool": "Fitters", "hours": 2}],
    "projects": [
        {
            "name": "Pump",
            "due": "2027-06-01",
            "priority": 3,
            "budgets": {"Cash": 80},
            "activities": [
                {
                    "name": "Cut",
                    "modes": [MODE, MODE | {"name": "rush", "days": 1}],
                    "due": "2027-05-01",
                    "priority": 2,
                },
                {"name": "Weld", "modes": [MODE | {"spends": {"Cash": 5}}], "after": [{"activity": "Cut"}]},
            ],
        },
        {
            "name": "Valve",
            "activities": [{"name": "Fit", "modes": [MODE], "after": [{"activity": "Weld", "project": "Pump"}]}],
        },
    ],
}


def second():
    """Changes something of every kind."""
    new = deepcopy(FIRST)
    new["spread"], new["calendar"]["holidays"] = 30, ["2027-05-05", "2027-05-06"]
    new["calendars"] = [{"name": "Nights", "hours": 7}, {"name": "Site"}]
    fitters, painters, _ = new["pools"]
    fitters["units"][0] |= {"email": "a@example.com", "absences": [LEAVE | {"last_day": "2027-04-07"}]}
    fitters["units"].append({"name": "Ed"})
    painters["units"][0]["also_in"] = []
    new["pools"].append({"name": "Drivers", "units": [{"name": "Flo", "calendar": "Site"}]})
    new["duties"] = [{"name": "Support", "unit": "Ann", "hours": 3}, {"name": "Post", "unit": "Flo", "hours": 1}]
    pump = new["projects"][0]
    pump |= {"due": "2027-07-01", "budgets": {"Steel": 3}}
    pump["activities"] = [
        {"name": "Survey", "modes": [MODE | {"needs": {"Drivers": 1}, "spends": {"Steel": 1}}], "number": 1},
        {"name": "Cut", "modes": [MODE | {"days": 5}], "number": 7, "after": [{"activity": "Survey"}]},
    ]
    new["projects"][1]["activities"][0]["after"] = []
    new["projects"].append({"name": "Tank", "activities": [{"name": "Dig", "modes": [MODE]}]})
    return new


def update(document, **options):
    return imported(json.dumps(document), update=True, **options)


def ann():
    return Unit.objects.get(email__startswith="a")


@pytest.fixture
def first(db):
    update(FIRST)


def test_an_untouched_portfolio_becomes_what_the_file_says(first):
    assert update(second()).conflicts == []
    updated = snapshot(ids=False)
    for model in (Project, Pool, NamedCalendar, Holiday):
        model.objects.all().delete()
    update(second())
    assert updated == snapshot(ids=False)


def test_what_was_changed_or_deleted_here_stays_so(first, admin):
    editing.delete_project(admin, Project.objects.get(name="Valve"))
    editing.save_unit(
        admin, ann(), {"name": "Ann Lee", "email": "al@example.com", "pool": Pool.objects.get(name="Painters")}
    )
    editing.delete_absence(admin, Absence.objects.get())
    editing.delete_unit(admin, Unit.objects.get(name="Bo"))
    editing.delete_pool(admin, Pool.objects.get(name="Divers"))
    editing.save_unit(admin, Unit.objects.get(name="Cy"), {"calendar": None, "also_in": []})
    editing.delete_named_calendar(admin, NamedCalendar.objects.get())
    editing.delete_holiday(admin, Holiday.objects.first())
    editing.save_duty(admin, Duty.objects.get(name="Support"), {"name": "Phones", "hours": 4})
    editing.delete_duty(admin, Duty.objects.get(name="Tidy"))
    for _ in range(2):
        result = update(FIRST)
        assert (result.changes_nothing, result.conflicts) == (True, [])


def test_conflicts_about_people_calendars_and_duties(first, admin):
    editing.save_unit(admin, ann(), {"email": "al@example.com"})
    editing.save_absence(admin, Absence.objects.get(), {"note": "Spain"})
    editing.save_named_calendar(admin, NamedCalendar.objects.get(), {"hours": 5})
    for duty in Duty.objects.all():
        editing.save_duty(admin, duty, {"hours": 4})
    assert {(one.name, one.what) for one in update(second()).conflicts} == {
        ("Ann", "e-mail address"),
        ("Ann", "absence 2027-04-05 to 2027-04-09"),
        ("Nights", "hours"),
        ("Support (Ann)", "hours"),
        ("Tidy (Fitters)", "duty"),
    }
    assert (ann().email, Absence.objects.filter(note="Spain").count()) == ("al@example.com", 1)
    assert (NamedCalendar.objects.get(name="Nights").hours, Duty.objects.filter(hours=4).count()) == (5, 2)


def test_a_document_with_only_some_projects_clears_nothing_of_the_rest(first):
    pools = [{"name": "Fitters", "units": [{"name": "Ann"}]}]
    valve = {"name": "Valve", "activities": [{"name": "Fit", "modes": [MODE]}]}
    assert update({"crewplan": 2, "pools": pools, "projects": [valve]}).changes_nothing


def test_an_older_document_clears_nothing(db):
    older = {"start": "2027-02-01"}
    bare = {"name": "Cut", "modes": [{"name": "normal", "days": 1}]}
    project = {"name": "Pump", "due": "2027-06-01", "priority": 3}
    activities = [bare | {"due": "2027-05-01", "priority": 2}, bare | {"name": "Weld"}]
    head = {"crewplan": 2, "start": "2027-03-01"}
    update(head | {"projects": [project | {"activities": activities}]})
    for _ in range(2):
        assert update(head | older | {"projects": [{"name": "Pump", "activities": [bare]}]}).changes_nothing


def test_an_earlier_export_clears_nothing_that_was_typed_since(admin):
    imported(CLEAN)
    exported = export_portfolio().content
    project = editing.save_project(admin, Project.objects.get(), {"due": date(2027, 9, 1), "priority": 5})
    edit = {"id": Activity.objects.first().pk, "due": date(2027, 8, 1), "priority": 4}
    editing.save_activities(admin, project, [edit, {"name": "Paint", "modes": [{"days": 1}]}])
    editing.save_precedence(admin, Activity.objects.get(name="Build"), {"predecessor": edit["id"]})
    for content in (exported, export_portfolio().content, exported, exported):
        assert imported(content, update=True).changes_nothing


def test_a_table_of_people_moves_an_absence_but_removes_none(admin):
    head = "Name,Pool,E-mail,Absent from,Absent to\nAnn,Fitters,"
    imported(head + "a@example.com,2027-04-05,2027-04-09")
    editing.save_unit(admin, ann(), {"email": "al@example.com"})
    imported(head + "a@example.com,2027-04-06,2027-04-12")
    imported(head + ",2027-06-01,2027-06-01")
    assert [str(one) for one in ann().absences.all()] == ["2027-04-06 to 2027-04-12", "2027-06-01 to 2027-06-01"]
    assert ann().email == "al@example.com"


@pytest.mark.parametrize("options", [{}, {"pool_by_group": True}])
def test_a_plans_resource_keeps_what_was_typed_and_what_the_file_still_says(admin, options):
    people = [tag("Resource", UID=1, Name="Ann", Group="Crew", EmailAddress="a@example.com", MaxUnits=0.5)]
    plan = mspdi(task(1, "Cut"), resources=people, assignments=[tag("Assignment", TaskUID=1, ResourceUID=1, Units=0.5)])
    imported(plan, **options)
    editing.save_absence(admin, None, {"unit": ann(), "first_day": date(2027, 4, 5), "last_day": date(2027, 4, 5)})
    assert imported(plan, update=True).changes_nothing
    imported(plan.replace("a@example", "ann@example"), update=True)
    assert (ann().email, Duty.objects.count(), Absence.objects.count()) == ("ann@example.com", 1, 1)


def test_undoing_gives_back_the_portfolio_and_what_was_remembered(first, admin):
    before = snapshot()
    for _ in range(2):
        result = update(second())
        assert (result.conflicts, result.changes_nothing) == ([], False)
        assert undo_import(admin, Import.objects.get(pk=result.id)) == []
        assert snapshot() == before
    assert update(FIRST).changes_nothing


def test_undoing_a_first_import_leaves_nothing_but_recently_deleted(first, admin):
    undo_import(admin, Import.objects.get())
    left = snapshot()
    assert (left.projects, left.pools, left.duties, left.calendars, left.calendar.holidays) == ([], [], [], [], [])
    assert Deletion.objects.filter(kind="project").count() == 2


def test_undoing_keeps_later_edits(first, admin):
    done = Import.objects.get(pk=update(second()).id)
    cut, drivers = Activity.objects.get(name="Cut"), Pool.objects.get(name="Drivers")
    mode = {"id": cut.modes.get().pk, "days": 9, "needs": {drivers.pk: 1}}
    editing.save_activity(admin, cut.project, {"id": cut.pk, "notes": "Sharp", "modes": [mode]})
    notes = " ".join(undo_import(admin, done))
    cut, weld = snapshot().projects[0].activities
    assert ([mode.days for mode in cut.modes], cut.notes, cut.priority, weld.name) == ([9, 1], "Sharp", 2, "Weld")
    assert "“Cut” (length)" in notes
    assert "“Drivers”" in notes


def test_only_an_admin_undoes_what_only_an_admin_could_do(first, planner):
    with pytest.raises(PermissionDenied):
        undo_import(planner, Import.objects.get())
    undo_import(planner, Import.objects.get(pk=imported(CLEAN, planner, name="Own").id))
    assert not Project.objects.filter(name="Own").exists()


@pytest.mark.parametrize("pack", [bytes, lambda data: zipped({"portfolio.json": data})])
def test_an_export_imports_past_every_limit_on_other_files(first, monkeypatch, pack):
    Project.objects.filter(name="Pump").update(archived=True)
    exported = export_portfolio().content
    content = pack(exported)
    for name in ("PROJECTS", "ACTIVITIES", "MODES", "LINKS", "POOLS", "UNITS", "ABSENCES"):
        monkeypatch.setattr(limits, f"MAX_{name}", 0)
    monkeypatch.setattr(limits, "MAX_BYTES", len(exported) - 1)
    for model in (Project, Pool, NamedCalendar, Holiday):
        model.objects.all().delete()
    assert not noted(imported(content), "deleted")
    assert json.loads(export_portfolio().content) == json.loads(exported)


@pytest.mark.parametrize(("first", "second"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_a_name_matches_however_unicode_spells_it(db, first, second):
    mode = {"name": "zügig", "days": 2, "needs": {"Schweißer für Öl": 1}}
    rows = [{"name": "Prüfen", "modes": [mode], "pin": {"units": ["Zoë"]}}]
    pools = [{"name": "Schweißer für Öl", "units": [{"name": "Zoë"}]}]
    text = json.dumps(
        {"crewplan": 2, "pools": pools, "projects": [{"name": "Café", "activities": rows}]}, ensure_ascii=False
    )
    imported(normalize(first, text), filename="firm.json")
    assert imported(normalize(second, text), filename="firm.json", update=True).changes_nothing
