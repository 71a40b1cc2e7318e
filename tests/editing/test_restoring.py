from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from projects import editing, tasks
from projects.accounts.invitations import invite
from projects.models import Activity, Deletion, Event, Invitation, NamedCalendar, Pool, Precedence, Unit
from projects.portfolio.validation import validate
from projects.storage.snapshot import snapshot
from tests.editing.workshop import MONDAY, edit


def restore(user, name):
    notes = editing.restore(user, Deletion.objects.get(name__contains=name)).notes
    validate(snapshot())
    return notes


@pytest.fixture
def busy(admin, shop):
    """The shop with something in every table."""
    edit(admin, shop.survey, after=[{"predecessor": shop.ship.pk, "lag_hours": 2}])
    edit(admin, shop.weld, pinned_mode="slow", pinned_units=[shop.bob.pk], pinned_day=MONDAY + timedelta(7))
    edit(admin, shop.weld, modes=[{"name": "normal"}, {"name": "slow", "unit_shares": {shop.bob.pk: 50}}])
    editing.report_progress(admin, shop.cut, "started").units.add(shop.ann)
    shop.ann.also_in.add(shop.divers, shop.welders)
    shop.ann.absences.create(first_day=MONDAY, last_day=MONDAY, hours=2, note="Dentist")
    shop.ann.duties.create(name="Post", week=["mon"], hours=1)
    shop.divers.duties.create(name="Rinse", hours=1)
    Unit.objects.filter(name="Ann").update(calendar=NamedCalendar.objects.create(name="Yard"), hours={"mon": 6})
    return shop


@pytest.mark.parametrize(
    ("delete", "name"),
    [("project", "pump"), ("project", "pier"), ("unit", "ann"), ("activity", "weld"), ("activity", "cut")],
)
def test_it_comes_back_whole_under_its_ids(admin, busy, delete, name):
    before = snapshot()
    getattr(editing, f"delete_{delete}")(admin, getattr(busy, name))
    assert snapshot() != before
    assert ["stays deactivated" in note for note in restore(admin, name.title())] == [True] * (delete == "unit")
    assert snapshot() == before
    assert Event.objects.first().summary.startswith("Restored the deleted")
    assert not Deletion.objects.exists()


def test_a_pool_brings_its_people_and_their_logins_but_no_invitation(admin, employee, planner, busy):
    edit(admin, busy.cut, modes=[{"needs": {}}])
    busy.ann.also_in.clear()
    busy.dee.also_in.add(busy.fitters)
    invite(admin, role="employee", unit=busy.fitters.units.create(name="Cy"), email="")
    before = snapshot()
    editing.delete_pool(admin, busy.fitters)
    with pytest.raises(PermissionDenied):
        restore(planner, "Fitters")
    restore(admin, "Fitters")
    assert (snapshot(), Unit.objects.get(user=employee), Invitation.objects.count()) == (before, busy.ann, 0)


@pytest.mark.parametrize("order", [("Pump", "Pier", "Ann"), ("Ann", "Pier", "Pump"), ("Pier", "Ann", "Pump")])
def test_what_joins_two_deletions_waits_for_the_second(admin, busy, order):
    before = snapshot()
    editing.delete_project(admin, busy.pump)
    editing.delete_unit(admin, busy.ann)
    editing.delete_project(admin, busy.pier)
    for name in order:
        restore(admin, name)
    assert snapshot() == before


def test_what_has_been_taken_meanwhile_is_left_to_its_new_owner(admin, employee, busy):
    editing.delete_project(admin, busy.pier)
    editing.delete_unit(admin, busy.ann)
    editing.save_project(admin, None, {"name": "PIER", "release": MONDAY})
    Pool.objects.create(name="Divers").units.create(name="Ann", user=employee)
    NamedCalendar.objects.all().delete()
    assert restore(admin, "Ann") == [
        "The calendar of “Ann” is gone.",
        "The name “Ann” is in use, so this one is “Ann (restored)”.",
        "The login of “Ann (restored)” now belongs to someone else.",
    ]
    restore(admin, "Pier")
    assert Activity.objects.get(name="Survey").modes.get().needs.get().pool.name == "Divers (restored)"


def test_an_activity_gives_way_to_new_numbers_and_links(admin, shop):
    editing.delete_activity(admin, shop.weld)
    edit(admin, shop.cut, after=[{"number": 3}])
    editing.save_activity(admin, shop.pump, {"number": 2, "name": "Bolt", "modes": [{"days": 1}]})
    version = Activity.objects.get(name="Ship").version
    assert restore(admin, "Weld") == [
        "“Weld” is now number 4.",
        "“Weld” no longer comes after “Cut”: that would make a cycle.",
    ]
    assert Precedence.objects.get(predecessor=shop.weld).successor.version == version + 1


def test_what_is_gone_for_good_is_left_out(admin, shop):
    edit(admin, shop.cut, modes=[{"work": 6, "fewest": 1}])
    editing.delete_project(admin, shop.pump)
    editing.delete_pool(admin, shop.fitters)
    editing.forget(admin, Deletion.objects.get(name="Fitters"))
    assert "1 reference" in restore(admin, "Pump")[0]
    assert shop.cut.modes.values_list("hours", "work").get() == (6, None)


def test_a_refusal_restores_nothing(admin, shop):
    editing.delete_project(admin, shop.pump)
    editing.save_pool(admin, shop.welders, {"project": shop.pier})
    before = snapshot()
    with pytest.raises(ValidationError, match="“Welders”, which now belongs to “Pier”"):
        restore(admin, "Pump")
    assert (snapshot(), Deletion.objects.count()) == (before, 1)


def test_it_is_restored_once_and_within_thirty_days(admin, shop, set_today):
    editing.delete_project(admin, shop.pier)
    editing.delete_project(admin, shop.pump)
    pump, pier = Deletion.objects.all()
    set_today(MONDAY + timedelta(29))
    tasks.sweep()
    editing.restore(admin, pump)
    set_today(MONDAY + timedelta(31))
    for deletion in (pump, pier):
        with pytest.raises(editing.Conflict):
            editing.restore(admin, deletion)
    tasks.sweep()
    assert not Deletion.objects.exists()
