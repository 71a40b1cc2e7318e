"""Imports into a portfolio that has data already."""

from datetime import date

import pytest

from projects.models import Activity, Event, Holiday, Organisation, Pool, Precedence, Progress, Project, Unit
from projects.portfolio.errors import Refused
from projects.storage import importing
from projects.storage.snapshot import snapshot
from tests.exchange.files import (
    CLEAN,
    GANTTPROJECT,
    MISTA,
    PSPLIB,
    link,
    mspdi,
    noted,
    rows_of,
    source_of,
    task,
    zipped,
)

PEOPLE = "Name,Pool\nAnn,FITTER\n"


def imported(content, user=None, **options):
    return importing.apply(importing.preview(source_of(content, **options), user), user)


def needs_of(name):
    return {need.pool.name: need.units for need in Activity.objects.get(name=name).modes.first().needs.all()}


def test_a_preview_saves_nothing_and_an_import_is_in_the_history(planner):
    shown = importing.preview(source_of(CLEAN), planner)
    assert not Project.objects.exists()
    importing.apply(shown, planner, shown.fingerprint)
    assert Activity.objects.count() == 5
    assert (Event.objects.get().user, Organisation.get().revision) == (planner, 1)


def test_a_failure_while_saving_leaves_nothing(db, monkeypatch):
    monkeypatch.setattr(Precedence.objects, "bulk_create", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        imported(CLEAN)
    assert not Project.objects.exists()
    assert not Pool.objects.exists()


def test_an_edit_after_the_preview_is_noticed(planner):
    shown = importing.preview(source_of(CLEAN), planner)
    imported(PEOPLE)
    with pytest.raises(importing.Outdated):
        importing.apply(shown, planner, shown.fingerprint)
    assert not Project.objects.exists()


def test_an_admins_import_grows_a_shared_pool_only_when_told_to(admin):
    imported(PEOPLE)
    unasked = importing.preview(source_of(CLEAN), admin)
    assert [pool.units for pool in unasked.pools][-1] == 1 and noted(unasked, "cut to fit", "Build")
    result = imported(CLEAN, admin, answers={"size:Fitter": "add"})
    assert [(pool.name, pool.is_new, pool.units) for pool in result.pools][-1] == ("FITTER", False, 2)
    assert (needs_of("Build"), result.warning) == ({"FITTER": 2}, "")


def test_a_planners_import_leaves_shared_pools_and_the_calendar_alone(planner):
    imported(PEOPLE)
    result = imported(CLEAN, planner)
    assert (needs_of("Build"), result.warning) == ({"FITTER": 1}, "")
    assert noted(result, "only an admin", "Build")
    result = imported("Name,Pool,E-mail\nAnn,Fitter,thief@example.com\nBo,Fitter,\n", planner)
    assert result.changes_nothing
    assert list(Unit.objects.filter(pool__name="FITTER").values_list("name", "email")) == [("Ann", "")]
    assert noted(imported(GANTTPROJECT, planner), "Only an admin", "holidays")
    assert not Holiday.objects.exists()


def test_a_files_week_is_taken_only_by_an_organisation_without_projects(admin):
    imported(GANTTPROJECT, admin)
    assert "sat" in Organisation.get().week
    assert Holiday.objects.get(day=date(2027, 5, 3)).name == "May Day"
    assert noted(imported(GANTTPROJECT.replace('sun="1"', 'sun="0"'), admin), "week stays")
    assert "sun" not in Organisation.get().week


def test_a_resource_that_is_a_known_person_is_not_made_twice(db):
    imported(PEOPLE)
    imported("Name,Days,Resources\nCut,2,ann")
    assert needs_of("Cut") == {"FITTER": 1}
    assert list(Activity.objects.get().pinned_units.all()) == [Unit.objects.get()]


def test_absences_are_added_once_and_nobody_changes_pool_by_accident(db):
    imported(PEOPLE)
    for _ in range(2):
        imported("Person,From,To\nann,2027-03-01,2027-03-05")
    assert Unit.objects.get().absences.count() == 1
    with pytest.raises(Refused, match="“Ann” is in the pool “FITTER”"):
        imported("Name,Pool\nAnn,Welders")


def test_the_same_file_again_is_a_copy_unless_it_is_an_update(db):
    imported(CLEAN)
    assert imported(CLEAN, update=True).changes_nothing
    assert imported(CLEAN).namesakes == ["Pump"]
    assert list(Project.objects.values_list("name", flat=True)) == ["Pump", "Pump (2)"]
    assert Pool.objects.count() == 3


def test_instances_never_share_pools(db):
    instance = zipped({"A.txt": MISTA, "j/small.mm": PSPLIB})
    for _ in range(3):
        imported(instance, filename="A-1.zip")
    shared = Pool.objects.filter(project=None)
    assert {pool.name: pool.units.count() for pool in shared} == {"R1": 4, "A-1 R1": 4, "A-1 (2) R1": 4}


def test_an_update_keeps_progress_pins_and_what_was_added_by_hand(db):
    imported(CLEAN)
    imported("Name,Days\nOpen,1", filename="Other")
    survey, design, order, build, test = Activity.objects.filter(project__name="Pump")
    Progress.objects.create(activity=survey, state="done", first_day=date(2026, 1, 5), last_day=date(2026, 1, 6))
    rush = build.modes.create(name="rush", days=2, position=1)
    Activity.objects.filter(pk=build.pk).update(pinned_mode=rush)
    build.pinned_units.add(Unit.objects.get(name="Fitter 1"))
    paint = build.project.activities.create(name="Paint", number=6, position=9)
    paint.modes.create(days=1)
    paint.links_in.create(predecessor=build)
    Activity.objects.get(name="Open").links_in.create(predecessor=test)
    newer = "ID,Name,Duration,Predecessors\n1,Permit,1,\n2,Build,6,4\n4,Design,3,1\n5,Test run,2,2FF+1\n6,Tidy,1,5"
    result = imported(newer, filename="Pump v2.csv", name="pump", update=True)
    pump, other = snapshot().projects
    assert rows_of(pump) == [
        ("Survey", 2, []),
        ("Permit", 1, []),
        ("Build", 6, [("Design", "FS", 0)]),
        ("Design", 3, [("Survey", "FS", 0), ("Permit", "FS", 0)]),
        ("Test run", 2, [("Build", "FF", 1)]),
        ("Paint", 1, [("Build", "FS", 0)]),
        ("Tidy", 1, [("Test run", "FS", 0)]),
    ]
    assert [activity.id for activity in pump.activities[2:5]] == [build.pk, design.pk, test.pk]
    assert (pump.activities[1].progress, pump.activities[0].progress.state) == (None, "done")
    assert (pump.activities[2].pin.mode, pump.activities[2].pin.units) == ("rush", ["Fitter 1"])
    assert needs_of("Build") == {"Fitter": 2}
    assert other.activities[0].after[0].activity == "Test run"
    assert not Activity.objects.filter(pk=order.pk).exists()
    assert noted(result, "deleted", "Order parts")
    assert Activity.objects.get(pk=build.pk).version > build.version


def test_an_update_follows_uids_through_new_names_and_a_new_order(db):
    done = {"PercentComplete": 100, "ActualStart": "2026-01-05", "ActualFinish": "2026-01-06"}
    started = {"PercentComplete": 50, "ActualStart": "2026-01-05"}
    imported(mspdi(task(1, "Cut", **done), task(2, "Weld", 16, link(1), **started)))
    ids = list(Activity.objects.values_list("pk", flat=True))
    imported(mspdi(task(2, "Weld frame", 16, **done), task(1, "Cut steel", **started)), update=True)
    assert list(Activity.objects.values_list("pk", "name", "progress__state")) == [
        (ids[1], "Weld frame", "done"),
        (ids[0], "Cut steel", "started"),
    ]
    assert not Precedence.objects.exists()


@pytest.mark.parametrize(("side", "links"), [(None, {("Cut", "Fit"), ("Fit", "Weld")}), ("file", {("Weld", "Cut")})])
def test_a_link_that_closes_a_cycle_through_another_project_is_a_conflict(db, side, links):
    imported("Project,Name,Days,After\nPump,Cut,1,\nPump,Weld,1,Fit\nValve,Fit,1,Cut")
    [conflict] = imported("Name,Days,After\nCut,1,Weld\nWeld,1,", update=True, conflicts=side).conflicts
    assert conflict.file == "“Weld” before “Cut”"
    assert set(Precedence.objects.values_list("predecessor__name", "successor__name")) == links


def test_the_preview_warns_of_what_could_not_be_optimised(db):
    assert "Cash" in importing.preview(source_of("Name,Days,Spends: Cash,Budget: Cash\nCut,1,50,10"), None).warning
