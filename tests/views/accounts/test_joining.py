from datetime import timedelta
from smtplib import SMTPException

import pytest
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from projects.accounts.invitations import accept
from projects.accounts.logins import change_login
from projects.accounts.setup import setup_path
from projects.models import Invitation, Organisation, User
from tests.support import PASSWORD
from tests.support.reading import link_in, words
from tests.support.workshop import client_of


def join(path, username="dee", password=PASSWORD, **fields):
    return Client().post(path, {"username": username, "password1": password, "password2": password, **fields})


@pytest.fixture
def dee(workshop):
    return workshop.fitters.units.create(name="Dee", email="dee@example.com")


@pytest.fixture
def invite(admin):
    return lambda **fields: client_of(admin).post(reverse("invite"), {"role": "employee"} | fields, follow=True)


def test_the_first_admins_link_works_once(db, client):
    first, second = setup_path(), setup_path()
    assert "There is no admin yet" in words(client.get(reverse("sign-in")))
    assert client.get(reverse("setup", args=["guess"])).status_code == 404
    assert join(first).url == reverse("home")
    assert User.objects.get().is_admin
    assert setup_path() is None
    User.objects.all().delete()
    assert [join(path).status_code for path in (first, second)] == [404, 404]


def test_the_first_admins_link_dies_with_an_admin_made_another_way(db):
    path = setup_path()
    User.objects.create_superuser("root")
    assert join(path).status_code == 404


def test_an_invitation_is_mailed_and_makes_one_login_for_that_person(dee, invite, mailoutbox):
    revision = Organisation.get().revision
    path = link_in(invite(unit=dee.pk, role="planner").text)
    assert (mailoutbox[0].to, link_in(mailoutbox[0].body)) == (["dee@example.com"], path)
    assert path.split("/")[2] not in str(Invitation.objects.values().get())
    assert "Welcome, Dee" in words(Client().get(path))
    response = join(path, role="admin", is_superuser="on")
    user = User.objects.get(username="dee")
    assert (user.shown_role, user.unit) == ("planner", dee)
    assert response.client.get(reverse("my-schedule")).status_code == 200
    assert join(path, "again").status_code == 404
    assert Organisation.get().revision == revision


def test_a_form_sent_twice_makes_one_login_and_signs_in_both_times(invite):
    path = link_in(invite().text)
    for response in (join(path), join(path)):
        assert response.client.get(reverse("account")).context["user"].username == "dee"
    assert join(path, password="a guess at it").status_code == 404


def test_a_link_used_between_the_form_and_the_saving_makes_no_second_login(invite):
    path = link_in(invite().text)
    join(path)
    with pytest.raises(ValidationError, match="just been used"):
        accept(path.split("/")[2], User(username="late"))


@pytest.mark.parametrize(
    ("fields", "error"),
    [({"username": "ADMIN"}, "already exists"), ({"password": "123"}, "too short"), ({"username": "a\0"}, "Null")],
)
def test_a_mistake_does_not_use_the_link_up(invite, fields, error):
    path = link_in(invite().text)
    assert error in words(join(path, **fields))
    assert join(path).status_code == 302


def test_a_replaced_withdrawn_or_expired_link_is_refused(dee, invite, admin):
    replaced, withdrawn = (link_in(invite(unit=dee.pk).text) for _ in range(2))
    assert join(replaced).status_code == 404
    client_of(admin).post(reverse("invitation-withdraw", args=[Invitation.objects.get().pk]))
    assert join(withdrawn).status_code == 404
    expired = link_in(invite().text)
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "no longer works" in words(join(expired))


def test_a_former_admins_invitations_go_with_their_role(invite, admin):
    path = link_in(invite(role="admin").text)
    change_login(User.objects.create_superuser("root"), admin.pk, role="planner", email="", unit=None, is_active=True)
    assert join(path).status_code == 404


def test_machines_and_people_with_a_login_cannot_be_invited(workshop, invite, admin):
    for unit in (workshop.ada.pk, workshop.crane.pk, 10**30, "\0"):
        assert invite(unit=unit).context["form"].has_error("unit")
        assert "or cannot have one" in words(client_of(admin).get(reverse("invite"), {"unit": unit}))
    assert not Invitation.objects.exists()


def test_the_form_opens_on_the_person_asked_for(dee, admin):
    assert f'<option value="{dee.pk}" selected>' in client_of(admin).get(reverse("invite"), {"unit": dee.pk}).text


def test_when_mail_fails_the_admin_still_gets_the_link(invite, monkeypatch):
    def refuse(message):
        raise SMTPException("refused")

    monkeypatch.setattr(EmailMessage, "send", refuse)
    response = invite(email="new@example.com")
    assert "could not be sent" in words(response)
    assert join(link_in(response.text)).status_code == 302
