"""An update takes what the file has changed since its last import, and nothing else."""

from datetime import date, timedelta

import pytest

from projects import editing
from projects.models import Activity, Deletion, ImportMemory, Mode, Organisation, Pool, Precedence, Progress, Project
from projects.storage import importing
from projects.storage.snapshot import snapshot
from tests.exchange.files import TODAY, noted, rows_of, source_of
from tests.storage.test_importing import imported, needs_of
from tests.support.plans import make_plan

HEAD = "ID,Name,Days,After,Needs,Notes,Group,% Complete\n"
FILE = HEAD + "1,Cut,4,,Fitters,Sharp,Shell,25\n2,Weld,2,1,Fitters,,Shell,\n3,Paint,1,2,Painters,,Finish,\n"
WITHOUT_PAINT = FILE.rpartition("3,Paint")[0]


@pytest.fixture(autouse=True)
def pump(db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda self: TODAY)
    imported(FILE)


def update(content=FILE, **options):
    return imported(content, update=True, **options)


def row(name):
    return Activity.objects.get(name=name)


def edit(user, which, **values):
    activity = row(which)
    editing.save_activity(user, activity.project, {"id": activity.pk, **values})


def edit_mode(user, name, **values):
    edit(user, name, modes=[{"id": row(name).modes.get().pk, **values}])


def rows():
    return rows_of(snapshot().projects[0])


def names():
    return [name for name, *_ in rows()]


def conflicts(result):
    return [(one.name, one.what, one.crewplan, one.file) for one in result.conflicts]


def type_everything(user):
    edit(user, "Weld", notes="Use argon", group="Frame", after=[{"predecessor": row("Cut").pk, "lag": 2}])
    edit_mode(user, "Weld", days=6, range=[5, 9])
    edit(user, "Paint", name="Spray", after=[{"predecessor": row(name).pk} for name in ("Weld", "Cut")])
    edit(user, "Cut", notes="")
    editing.report_progress(user, row("Cut"), "started", remaining_days=9)
    editing.save_activities(user, Project.objects.get(), [], order=[2, 1, 3])


def test_the_same_file_changes_nothing_that_was_typed_even_days_later(admin, monkeypatch):
    type_everything(admin)
    monkeypatch.setattr(Organisation, "today", lambda self: TODAY + timedelta(9))
    result = update()
    assert (result.changes_nothing, result.conflicts) == (True, [])


def test_a_date_that_has_passed_is_not_taken_for_an_emptied_cell(monkeypatch):
    content = "Name,Days,Start,Deadline\nCut,1,2027-03-01,2027-03-05\nFit,9,2027-03-01,"
    imported(content, name="Valve")
    monkeypatch.setattr(Organisation, "today", lambda self: TODAY + timedelta(40))
    assert update(content, name="Valve").changes_nothing


def test_a_changed_cell_is_taken_and_its_neighbours_stay(admin):
    type_everything(admin)
    expected = snapshot()
    expected.projects[0].activities[2].modes[0].days = 3
    assert update(FILE.replace("Paint,1", "Paint,3")).conflicts == []
    assert snapshot() == expected


def test_an_emptied_cell_clears_but_a_missing_column_does_not():
    assert update("ID,Name,Days\n1,Cut,4\n2,Weld,2\n3,Paint,1").changes_nothing
    assert noted(update(FILE.replace("Sharp", "")), "clears the notes", "Cut")
    assert row("Cut").notes == ""


@pytest.mark.parametrize(("side", "days", "asked_again"), [(None, 6, 1), ("crewplan", 6, 0), ("file", 3, 0)])
def test_a_conflict_is_asked_until_it_has_a_choice(admin, side, days, asked_again):
    edit_mode(admin, "Weld", days=6)
    newer = FILE.replace("Weld,2", "Weld,3")
    assert conflicts(update(newer, conflicts=side)) == [("Weld", "length", "6 days", "3 days")]
    assert row("Weld").modes.get().days == days
    assert len(update(newer).conflicts) == asked_again


def test_the_same_change_on_both_sides_is_no_conflict(admin):
    edit_mode(admin, "Weld", days=3)
    assert update(FILE.replace("Weld,2", "Weld,3")).conflicts == []
    update(FILE.replace("Weld,2", "Weld,5"))
    assert row("Weld").modes.get().days == 5


def test_a_range_stays_through_a_new_length_and_follows_its_unit(admin):
    edit_mode(admin, "Weld", range=[1, 4])
    update(FILE.replace("Weld,2", "Weld,3"))
    assert row("Weld").modes.get().range == [1, 4]
    update(FILE.replace("Weld,2", "Weld,6h"))
    assert row("Weld").modes.get().range == [2, 8]
    [(_, what, *_)] = conflicts(update(FILE.replace("Weld,2", "Weld,0")))
    assert "range" in what
    assert row("Weld").modes.get().range == [2, 8]


def test_a_links_type_and_lag_merge_apart(admin):
    edit(admin, "Weld", after=[{"predecessor": row("Cut").pk, "lag": 2}])
    update(FILE.replace("Weld,2,1", "Weld,2,1SS"))
    assert rows()[1][2] == [("Cut", "SS", 2)]
    assert conflicts(update(FILE.replace("Weld,2,1", "Weld,2,"))) == [
        ("Cut → Weld", "link", "keep it (changed here)", "delete it")
    ]


def test_progress_conflicts_unless_the_work_has_simply_gone_on(admin):
    editing.report_progress(admin, row("Cut"), "started", first_day=date(2027, 2, 15), remaining_days=9)
    [(_, what, here, there)] = conflicts(update(FILE.replace(",25", ",50")))
    assert (what, here.endswith("9 days left"), there.endswith("2 days left")) == ("progress", True, True)
    assert update(FILE.replace(",25", ",100")).conflicts == []
    assert (row("Cut").progress.state, row("Cut").progress.first_day) == ("done", date(2027, 2, 15))


def test_a_files_report_overrules_what_the_plan_assumed():
    make_plan(status_date=TODAY - timedelta(14))
    assert update(FILE.replace("Fitters,,Shell,", "Fitters,,Shell,50")).conflicts == []
    assert row("Weld").progress.remaining_days == 1


def test_deleted_rows_and_links_do_not_return(admin):
    editing.delete_activity(admin, row("Paint"))
    edit(admin, "Weld", after=[])
    for _ in range(2):
        assert update().changes_nothing
    longer = FILE.replace("Paint,1", "Paint,3")
    assert [one.crewplan for one in update(longer).conflicts] == ["leave it deleted"]
    update(longer, conflicts="file")
    assert rows()[1:] == [("Weld", 2, []), ("Paint", 3, [("Weld", "FS", 0)])]


def test_a_restored_row_follows_the_file_again(admin):
    editing.delete_activity(admin, row("Paint"))
    update()
    editing.restore(admin, Deletion.objects.get())
    assert update(FILE.replace("Paint,1,2", "Paint,3,")).conflicts == []
    assert rows()[2] == ("Paint", 3, [])


def test_a_row_that_the_import_deletes_can_be_restored(admin):
    before = snapshot()
    update(WITHOUT_PAINT)
    assert names() == ["Cut", "Weld"]
    editing.restore(admin, Deletion.objects.get(name="activity “Paint” of “Pump”"))
    assert snapshot() == before
    assert update(WITHOUT_PAINT).changes_nothing


@pytest.mark.parametrize("change", ["notes", "mode", "link in", "link out"])
def test_a_row_that_was_edited_goes_only_by_choice(admin, change):
    paint, project = row("Paint"), Project.objects.get()
    if change == "link out":
        new = {"name": "Dry", "modes": [{"days": 1}], "after": [{"predecessor": paint.pk}]}
        editing.save_activity(admin, project, new)
    else:
        edits = {
            "notes": {"notes": "Red"},
            "mode": {"modes": [{"id": paint.modes.get().pk, "days": 7}]},
            "link in": {"after": [{"predecessor": row("Cut").pk}]},
        }
        edit(admin, "Paint", **edits[change])
    assert update(WITHOUT_PAINT).changes_nothing
    update(WITHOUT_PAINT, conflicts="file")
    assert "Paint" not in names()


@pytest.mark.parametrize("name", ["Inspect", "Paint again"])
def test_new_work_under_an_old_id_inherits_nothing(admin, name):
    editing.report_progress(admin, row("Paint"), "done", first_day=TODAY, last_day=TODAY)
    newer = FILE.replace("Paint,", f"{name},")
    assert [one.what for one in update(newer).conflicts] == ["ID"]
    assert (row("Paint").progress.state, Progress.objects.filter(activity__name=name).exists()) == ("done", False)
    assert update(newer).changes_nothing


def test_nor_does_it_inherit_what_the_plan_assumed(monkeypatch):
    make_plan(status_date=TODAY)
    monkeypatch.setattr(Organisation, "today", lambda self: TODAY + timedelta(30))
    old = row("Paint").pk
    update(FILE.replace("Paint,", "Paint again,"))
    assert row("Paint").pk == old != row("Paint again").pk


def test_a_row_can_be_renamed_by_choice(admin):
    edit(admin, "Paint", notes="Red")
    update(FILE.replace("Paint,", "Coat,"), conflicts="file")
    assert (names(), row("Coat").notes) == (["Cut", "Weld", "Coat"], "Red")


def test_a_new_row_goes_in_its_place_and_two_orders_conflict(admin):
    editing.save_activities(admin, Project.objects.get(), [], order=[3, 1, 2])
    head, cut, weld, paint = FILE.splitlines()
    update("\n".join([head, cut, "4,Grind,1,,,,,", weld, paint]))
    assert names() == ["Paint", "Cut", "Grind", "Weld"]
    for side in (None, "file"):
        result = update("\n".join([head, weld, cut, "4,Grind,1,,,,,", paint]), conflicts=side)
        assert [one.what for one in result.conflicts] == ["order of rows"]
    assert names() == ["Weld", "Cut", "Grind", "Paint"]


def test_a_new_last_row_comes_last_after_deletions_here(admin):
    for name in ("Cut", "Weld"):
        editing.delete_activity(admin, row(name))
    update(FILE + "4,Dry,1,,,,,")
    assert names() == ["Paint", "Dry"]


def test_a_renamed_project_and_pool_are_still_the_files(admin):
    editing.save_project(admin, Project.objects.get(), {"name": "Station"})
    editing.save_pool(admin, Pool.objects.get(name="Fitters"), {"name": "Mechanics"})
    assert update(FILE.replace("2,1,Fitters", "2,1,Fitters; Painters")).conflicts == []
    assert (Project.objects.get().name, Pool.objects.count()) == ("Station", 2)
    assert needs_of("Weld") == {"Mechanics": 1, "Painters": 1}


def test_needs_that_would_strand_a_pinned_person_conflict(admin):
    edit(admin, "Weld", pinned_units=[Pool.objects.get(name="Fitters").units.get().pk])
    newer = FILE.replace("2,1,Fitters", "2,1,Painters")
    assert conflicts(update(newer)) == [("Weld", "needs", "Fitters", "Painters")]
    assert noted(update(newer, conflicts="file"), "let go", "Weld")
    assert not row("Weld").pinned_units.exists()


def test_a_project_from_before_imports_were_remembered_loses_nothing(admin):
    type_everything(admin)
    ImportMemory.objects.all().delete()
    edit(admin, "Cut", notes="Sharp")
    edit(admin, "Spray", due=date(2027, 6, 1))
    for _ in range(2):
        result = update(WITHOUT_PAINT)
        assert result.changes_nothing
        assert {one.what for one in result.conflicts} == {"length", "group", "progress", "activity", "order of rows"}
    update(WITHOUT_PAINT, conflicts="crewplan")
    assert update(WITHOUT_PAINT.replace("Cut,4", "Cut,8")).conflicts == []
    assert (row("Cut").modes.get().days, Precedence.objects.count()) == (8, 3)


def test_a_preview_is_overtaken_by_an_edit_that_the_import_would_replace(admin):
    source = source_of(FILE.replace("Weld,2", "Weld,3"), update=True, conflicts="file")
    shown = importing.preview(source, admin)
    edit_mode(admin, "Weld", days=6)
    with pytest.raises(importing.Outdated):
        importing.apply(shown, admin, shown.fingerprint)
    assert Mode.objects.get(activity__name="Weld").days == 6


def test_a_preview_outlasts_edits_of_other_projects(admin):
    shown = importing.preview(source_of(FILE.replace("Weld,2", "Weld,3"), update=True), admin)
    editing.save_project(admin, None, {"name": "Other", "release": TODAY})
    assert importing.apply(shown, admin, shown.fingerprint).id
