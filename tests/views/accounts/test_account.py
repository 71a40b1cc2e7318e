from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from projects.accounts.keys import create_key, user_for_key
from projects.models import ApiKey, Event, User
from tests.support.reading import words
from tests.support.workshop import client_of


def test_mail_can_be_turned_off_and_nothing_else_is_changed(employee):
    client_of(employee).post(reverse("account"), {"email": "new@example.com", "role": "admin"})
    assert User.objects.values_list("email", "wants_mail", "role").get() == ("new@example.com", False, "employee")


def test_a_key_is_shown_to_its_maker_through_a_reload_and_never_stored(employee):
    client = client_of(employee)
    response = client.post(reverse("api-keys"), {"name": "Wall screen"}, follow=True)
    key = response.context["new_key"]
    assert key in response.text
    assert user_for_key(key) == employee
    assert key in client.get(response.redirect_chain[-1][0]).text
    assert key not in client_of(employee).get(response.redirect_chain[-1][0]).text
    later = client.get(reverse("api-keys"))
    assert f"Wall screen {key[:8]}…" in words(later)
    assert key not in f"{later.text} {ApiKey.objects.values()} {Event.objects.values()} {client.session.items()}"


def test_only_the_key_itself_opens_an_active_login(employee):
    key = create_key(employee)
    assert {user_for_key(guess) for guess in ("", "\0", "\ud800", key[:8], ApiKey.objects.get().digest)} == {None}
    User.objects.update(is_active=False)
    assert user_for_key(key) is None


@pytest.mark.parametrize(("who", "is_revoked"), [("employee", True), ("admin", True), ("planner", False)])
def test_the_owner_or_an_admin_revokes_a_key(employee, request, who, is_revoked):
    key = create_key(employee)
    client_of(request.getfixturevalue(who)).post(reverse("api-key-revoke", args=[ApiKey.objects.get().pk]))
    assert user_for_key(key) == (None if is_revoked else employee)


def test_the_token_command_prints_only_a_key(employee):
    call_command("token", "employee", stdout=(out := StringIO()))
    assert user_for_key(out.getvalue().removesuffix("\n")) == employee


@pytest.mark.parametrize(
    ("name", "error"), [("nobody", "no login"), ("\udcff", "no login"), ("employee", "deactivated")]
)
def test_the_token_command_says_why_not(employee, name, error):
    User.objects.update(is_active=False)
    with pytest.raises(CommandError, match=error):
        call_command("token", name)
