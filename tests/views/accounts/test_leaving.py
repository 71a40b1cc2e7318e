"""A person's planning and their login end together."""

import json
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse

from projects import editing, tasks
from projects.accounts.invitations import invite
from projects.accounts.keys import create_key
from projects.accounts.passwords import reset_path
from projects.editing.imports import undo_import
from projects.models import Event, Import, Organisation, Unit, User
from projects.storage.logins import active_admins
from tests.storage.test_importing import imported
from tests.support import PASSWORD
from tests.support.reading import link_in, words
from tests.support.workshop import client_of

DAY = timedelta(days=1)


@pytest.fixture
def today(workshop):
    return Organisation.get().today()


@pytest.fixture
def wait_a_day(today, monkeypatch):
    return lambda: monkeypatch.setattr(Organisation, "today", lambda self: today + DAY)


@pytest.fixture
def ways_in(ada, employee):
    """Each says whether it still works."""
    program = Client(headers={"Authorization": f"Token {create_key(employee)}"})
    feed = link_in(ada.post(reverse("subscription"), follow=True).text)
    reset = reset_path(User.objects.get(pk=employee.pk))
    return {
        "page": lambda: ada.get(reverse("account")).status_code == 200,
        "key": lambda: program.get("/api/v1/me/").status_code == 200,
        "feed": lambda: Client().get(feed).status_code == 200,
        "reset link": lambda: Client().get(reset).status_code == 302,
        "password": lambda: (
            Client().post(reverse("sign-in"), {"username": "employee", "password": PASSWORD}).status_code == 302
        ),
    }


def is_active(user):
    return User.objects.get(pk=user.pk).is_active


@pytest.mark.parametrize("way", ["page", "key", "feed", "reset link", "password"])
def test_each_way_in_works_through_the_last_day_and_no_longer(workshop, admin, today, wait_a_day, ways_in, way):
    editing.save_unit(admin, workshop.ada, {"leaves": today})
    assert ways_in[way]()
    wait_a_day()
    assert not ways_in[way]()
    assert Event.objects.first().summary == "Deactivated the login employee, whose person has left"


def test_the_sweep_ends_a_login_that_nobody_uses(workshop, employee, admin, today, wait_a_day):
    editing.save_unit(admin, workshop.ada, {"leaves": today})
    wait_a_day()
    tasks.sweep()
    assert not is_active(employee)


@pytest.mark.parametrize("how", ["person", "project"])
def test_deleting_a_person_ends_their_login_and_restoring_them_revives_nothing(workshop, admin, ways_in, how):
    if how == "person":
        editing.delete_unit(admin, workshop.ada)
    else:
        Unit.objects.filter(name="Ada").update(pool=workshop.project.pools.create(name="Divers"))
        editing.delete_project(admin, workshop.project)
    assert not any(works() for works in ways_in.values())
    editing.restore(admin, editing.restorable().get())
    assert not any(works() for works in ways_in.values())
    assert "Ada is still planned" in words(client_of(admin).get(reverse("unit", args=[workshop.ada.pk])))


def test_deactivating_gives_the_last_day_and_reactivating_takes_it_away(workshop, employee, admin, today):
    def save(**fields):
        fields |= {"role": "employee", "unit": workshop.ada.pk}
        client_of(admin).post(reverse("login", args=[employee.pk]), fields)
        return is_active(employee), Unit.objects.get(name="Ada").leaves

    revision = Organisation.get().revision
    assert save() == (False, today)
    assert Organisation.get().revision > revision
    assert save(is_active=True) == (True, None)
    assert save(stays_planned=True) == (False, None)
    assert "Ada Login deactivated" in words(client_of(admin).get(reverse("people")))
    assert "Ada still planned" in words(client_of(admin).get(reverse("logins")))


def test_the_last_admin_stays_until_there_is_another(workshop, admin, today, wait_a_day):
    other = User.objects.create_user("other", role="admin")
    for user, last_day in ((admin, today), (other, today - DAY)):
        workshop.fitters.units.create(name=user.username, user=user, leaves=last_day)
    wait_a_day()
    client = client_of(admin)
    assert "admin is the only admin" in words(client.get(reverse("login", args=[admin.pk])))
    assert list(active_admins()) == [admin]
    User.objects.create_user("next", role="admin")
    assert client.get(reverse("logins")).status_code == 302


def test_deleting_the_last_admins_person_leaves_the_login(workshop, admin):
    editing.delete_unit(admin, workshop.fitters.units.create(name="Boss", user=admin))
    assert is_active(admin)


def test_a_planner_cannot_end_an_admins_login(workshop, planner, admin, today):
    User.objects.create_user("other", role="admin")
    boss = workshop.project.pools.create(name="Divers").units.create(name="Boss", user=admin)
    for edit in (
        lambda: editing.save_unit(planner, boss, {"leaves": today - DAY}),
        lambda: editing.delete_unit(planner, boss),
        lambda: editing.delete_project(planner, workshop.project),
    ):
        with pytest.raises(PermissionDenied, match="end the login admin"):
            edit()
    assert (is_active(admin), Unit.objects.get(name="Boss").leaves) == (True, None)


def test_an_invitation_ends_with_its_persons_last_day(workshop, admin, today, wait_a_day, client):
    dee = workshop.fitters.units.create(name="Dee", leaves=today)
    link = reverse("join", args=[invite(admin, role="employee", unit=dee, email="")[1]])
    assert client.get(link).status_code == 200
    wait_a_day()
    assert client.get(link).status_code == 404


def test_a_login_given_to_another_person_loses_its_calendar_address(workshop, employee, admin, ways_in):
    fields = {"role": "employee", "is_active": True, "email": employee.email}
    for unit, works in ((workshop.ada, True), (workshop.fitters.units.create(name="Dee"), False)):
        client_of(admin).post(reverse("login", args=[employee.pk]), fields | {"unit": unit.pk})
        assert (ways_in["page"](), ways_in["feed"]()) == (True, works)


@pytest.mark.parametrize("was_active", [True, False])
def test_undoing_an_import_brings_back_only_the_login_that_it_ended(admin, employee, today, was_active):
    User.objects.filter(pk=employee.pk).update(is_active=was_active)
    unit = Unit.objects.get(user=employee)
    pools = [{"name": unit.pool.name, "units": [{"name": unit.name, "leaves": str(today - DAY)}]}]
    document = json.dumps({"crewplan": 2, "pools": pools})
    done = imported(document, admin, filename="people.json", update=True, conflicts="file")
    assert not User.objects.get(pk=employee.pk).is_active
    undo_import(admin, Import.objects.get(pk=done.id))
    assert User.objects.get(pk=employee.pk).is_active == was_active
