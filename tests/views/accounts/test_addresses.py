"""Only a verified e-mail address identifies anyone."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.test import Client
from django.urls import reverse

from projects.accounts.invitations import invite
from projects.accounts.provider import Visitor
from projects.accounts.sign_on import login_for
from projects.models import Event, Pool, User
from projects.storage.history import record
from tests.support import PASSWORD
from tests.support.reading import link_in, words
from tests.support.workshop import client_of


def type_address(user, email):
    return client_of(user).post(reverse("account"), {"email": email}, follow=True)


def signs_in_as(typed):
    client = Client()
    client.post(reverse("sign-in"), {"username": typed, "password": PASSWORD})
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_typing_a_colleagues_address_takes_nothing_from_them(employee, planner, client, mailoutbox):
    type_address(employee, planner.email)
    User.objects.create_user(planner.email, password=PASSWORD)
    assert "for another login" in words(client_of(planner).get(link_in(mailoutbox.pop().body), follow=True))
    assert signs_in_as(planner.email) == planner
    User.objects.update(reset_mailed_at=None)
    client.post(reverse("password-forgotten"), {"email": planner.email})
    assert ['"planner"' in message.body for message in mailoutbox] == [True]
    assert login_for(Visitor("1", planner.email, True)) == planner


def test_an_invitees_first_sign_on_is_theirs_whoever_has_typed_their_address(employee, admin):
    invite(admin, role="planner", unit=None, email="new@example.com")
    type_address(employee, "new@example.com")
    Pool.objects.create(name="Divers").units.create(name="Lee", user=employee, email="new@example.com")
    user = login_for(Visitor("1", "new@example.com", True))
    assert (user.username, user.role, user.own_unit) == ("new", "planner", None)


def test_the_mailed_link_verifies_just_the_address_that_it_went_to(employee, mailoutbox):
    assert "not verified" in words(type_address(employee, "first@example.com"))
    assert "No link was sent" in words(type_address(employee, "second@example.com"))
    client = client_of(employee)
    client.get(link_in(mailoutbox.pop().body))
    assert signs_in_as("second@example.com") is None
    User.objects.update(reset_mailed_at=None)
    client.post(reverse("email-link"))
    assert mailoutbox[0].to == ["second@example.com"]
    client.get(link_in(mailoutbox[0].body))
    assert signs_in_as("second@example.com") == employee


def test_an_admin_vouches_for_an_address_only_by_saying_so(employee, admin):
    type_address(employee, "own@example.com")
    fields = {"role": "employee", "is_active": True, "email": "own@example.com"}
    for ticked, expected in ((False, None), (True, employee)):
        client_of(admin).post(reverse("login", args=[employee.pk]), fields | {"email_verified": ticked})
        assert signs_in_as("own@example.com") == expected


@pytest.mark.parametrize(("typed", "is_verified"), [("Dee@example.com", True), ("lee@example.com", False)])
def test_joining_verifies_only_the_address_that_was_invited(admin, client, typed, is_verified):
    _, token = invite(admin, role="employee", unit=None, email="dee@example.com")
    fields = {"username": "dee", "email": typed, "password1": PASSWORD, "password2": PASSWORD}
    client.post(reverse("join", args=[token]), fields)
    assert User.objects.get(username="dee").email_verified == is_verified


def test_upgrading_trusts_the_addresses_that_someone_else_vouched_for(admin):
    joined, changed = "Joined (role: employee)", "Changed their e-mail to {}"
    histories = {
        "made": [],
        "invited": ["Invited {} (role: employee)", joined],
        "person": [joined],
        "provider": [joined, "Began to use single sign-on, as {}"],
        "edited": [joined, "Changed the login edited: role is employee, e-mail is {}"],
        "typed": [joined],
        "changed": [changed],
        "captor": ["Invited {} (role: admin)", joined, changed],
    }
    for name, lines in histories.items():
        user = User.objects.create_user(name, f"{name}@example.com")
        for line in lines:
            record(user, Event.Kind.ACCOUNT, line.format(user.email))
    record(admin, Event.Kind.ACCOUNT, joined)
    pool = Pool.objects.create(name="Fitters")
    pool.units.create(name="Kim", email="person@example.com", user=User.objects.get(username="person"))
    migration = import_module("projects.migrations.0006_unverified_addresses")
    migration.mark_unverified(apps, SimpleNamespace(connection=connection))
    assert {user.username for user in User.objects.filter(email_unverified=True)} == {"typed", "changed", "captor"}
