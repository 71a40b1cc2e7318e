from django.test import Client
from django.urls import reverse

from projects.accounts.passwords import reset_path
from projects.models import User
from tests.support import PASSWORD
from tests.support.reading import link_in, words
from tests.support.workshop import client_of

NEW = {"new_password1": "staple-battery-7", "new_password2": "staple-battery-7"}


def ask(email):
    return words(Client().post(reverse("password-forgotten"), {"email": email}, follow=True))


def choose(path):
    client = Client()
    return client.post(client.get(path, follow=True).request["PATH_INFO"], NEW)


def is_changed(user):
    return User.objects.get(pk=user.pk).check_password(NEW["new_password1"])


def test_a_mailed_link_sets_a_password_once_and_signs_out_other_devices(employee, mailoutbox):
    elsewhere = client_of(employee)
    ask("Employee@example.com")
    path = link_in(mailoutbox[0].body)
    assert choose(path).client.get(reverse("account")).status_code == 200
    assert is_changed(employee)
    assert elsewhere.get(reverse("account")).status_code == 302
    assert "no longer works" in words(choose(path))


def test_the_answer_is_the_same_for_any_address_and_mail_is_rationed(employee, mailoutbox):
    assert len({ask("employee@example.com"), ask("nobody@example.com"), ask("employee@example.com")}) == 1
    assert len(mailoutbox) == 1


def test_a_deactivated_login_gets_no_link_and_cannot_use_one(employee, mailoutbox):
    path = reset_path(employee)
    User.objects.update(is_active=False)
    ask("employee@example.com")
    choose(path)
    assert mailoutbox == []
    assert not is_changed(employee)


def test_a_link_is_for_one_login(employee, admin):
    token = reset_path(employee).split("/")[3]
    for coded_id in (reset_path(admin).split("/")[2], "AA", "OTk5" * 20):
        assert "no longer works" in words(choose(reverse("password-choose", args=[coded_id, token])))


def test_an_admins_link_works_without_mail_and_lifts_a_lock(employee, admin, client):
    for _ in range(5):
        client.post(reverse("sign-in"), {"username": "employee", "password": "wrong"})
    choose(link_in(client_of(admin).post(reverse("login-password-link", args=[employee.pk]), follow=True).text))
    assert (
        client.post(reverse("sign-in"), {"username": "employee", "password": NEW["new_password1"]}).status_code == 302
    )


def test_changing_needs_the_old_password_and_keeps_only_this_device(employee):
    here, elsewhere, url = client_of(employee), client_of(employee), reverse("password-change")
    assert "entered incorrectly" in words(here.post(url, NEW | {"old_password": "wrong"}))
    here.post(url, NEW | {"old_password": PASSWORD})
    assert is_changed(employee)
    assert (here.get(url).status_code, elsewhere.get(url).status_code) == (200, 302)
