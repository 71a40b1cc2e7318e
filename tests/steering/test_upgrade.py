"""Drafts from the release in which keeping a move pinned it at once."""

from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection

from projects.models import Organisation, Plan, Run
from projects.plans.clashes import is_outdated
from projects.runs import islands, start_run
from tests.support.plans import make_plan
from tests.support.steering import Hand, pins
from tests.support.workshop import march


def kept_as_released(yard, name, day, to=None):
    def pinned():
        activity = yard.activity(name)
        day = activity.pinned_day and activity.pinned_day.isoformat()
        return {"first_day": day, "units": [unit.pk for unit in activity.pinned_units.all()]}

    before, unit = pinned(), to and yard.unit(to).pk
    yard.edit(name, pinned_day=march(day), **({"pinned_units": [unit]} if to else {}))
    move = {"activity": yard.activity(name).pk, "first_day": march(day).isoformat(), "unit": unit, "text": name}
    draft = make_plan(publish=False)
    Run.objects.filter(pk=draft.run_id).update(moves=[{"move": move, "before": before, "after": pinned()}])
    return draft


def upgrade():
    migration = import_module("projects.migrations.0007_moves_belong_to_drafts")
    migration.unpin_unpublished_moves(apps, SimpleNamespace(connection=connection))


def test_an_unpublished_move_goes_back_into_its_draft(yard, plan, admin):
    draft = kept_as_released(yard, "Drill", 8, "Ann")
    islands._claim(run := start_run(admin, seconds=1, publish=True), Organisation.get().revision, 1)
    upgrade()
    assert (pins(), is_outdated(Plan.objects.get(pk=draft.pk))) == ({}, False)
    assert not Run.objects.get(pk=run.pk).publish
    assert not Hand(admin).publish(draft)["is_outdated"]
    assert pins() == {"Drill": (march(8), ["Ann"])}


def test_two_drafts_of_one_bar_give_back_the_typed_pin(yard, plan, admin):
    yard.edit("Drill", pinned_day=march(4))
    kept_as_released(yard, "Drill", 8)
    second = kept_as_released(yard, "Drill", 9)
    upgrade()
    assert pins() == {"Drill": (march(4), [])}
    Hand(admin).publish(second)
    assert pins() == {"Drill": (march(9), [])}


def test_pins_that_were_published_or_edited_since_stay(yard, plan):
    kept_as_released(yard, "Cut", 3)
    make_plan()
    kept_as_released(yard, "Drill", 8)
    yard.edit("Drill", pinned_day=march(10))
    revision = Organisation.get().revision
    upgrade()
    assert (pins(), Organisation.get().revision) == ({"Cut": (march(3), []), "Drill": (march(10), [])}, revision)
