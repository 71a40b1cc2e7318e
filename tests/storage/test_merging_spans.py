"""Spans and retainers follow renaming and renumbering, on either side of an import."""

import json

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Duty, Import, Project
from tests.storage.test_importing import imported
from tests.support.entry import activity, named


def load(names, spans, **options):
    rows = [activity(name, 1) | {"source_id": name[0]} for name in names]
    rows.append({"name": "Manage", "source_id": "M", "modes": [{"name": "normal"}], "spans": spans})
    document = {
        "crewplan": 3,
        "pools": [{"name": "Fitters", "units": [{"name": "Ann"}]}],
        "duties": [{"name": "Care", "unit": "Ann", "hours": 1, "project": "Pump"}],
        "projects": [{"name": "Pump", "activities": rows}],
    }
    return imported(json.dumps(document).encode(), **options)


def spanned():
    return sorted(one.name for one in named("Manage").spanned.all())


def test_a_span_keeps_its_activities_when_either_side_renames_them(admin):
    load(["Cut", "Weld", "Paint"], ["Cut", "Weld"])
    editing.save_activity(admin, Project.objects.get(), {"id": named("Cut").pk, "name": "Saw"})
    editing.save_project(admin, Project.objects.get(), {"name": "Well"})
    assert load(["Cut", "Weld", "Paint"], [1, 2], update=True).changes_nothing
    load(["Dry", "Cut", "Weld", "Paint"], [2, 3], update=True)
    assert (spanned(), Duty.objects.get().project.name) == (["Saw", "Weld"], "Well")


def test_a_changed_list_is_taken_and_can_be_undone(admin):
    load(["Cut", "Weld", "Paint"], ["Cut", "Weld"])
    load(["Cut", "Welding", "Paint"], ["Welding", "Paint"], update=True)
    assert spanned() == ["Paint", "Welding"]
    undo_import(admin, Import.objects.latest("pk"))
    assert spanned() == ["Cut", "Weld"]


def test_a_retainer_follows_a_project_that_is_imported_under_another_name(db):
    load(["Cut"], True, name="Well")
    assert (Duty.objects.get().project.name, named("Manage").is_span) == ("Well", True)
