from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.support import PASSWORD
from tests.support.reading import words
from tests.support.workshop import client_of


def sign_in(username, password=PASSWORD, address="127.0.0.1", **fields):
    return Client(REMOTE_ADDR=address).post(reverse("sign-in"), {"username": username, "password": password, **fields})


@pytest.mark.parametrize("typed", ["employee", "Employee", " EMPLOYEE@example.com"])
def test_a_username_or_address_in_any_case_will_do(employee, typed):
    assert sign_in(typed).url == reverse("home")


def test_an_employee_lands_on_their_schedule(ada):
    assert ada.get(reverse("home")).url == reverse("my-schedule")


def test_it_goes_on_to_the_page_asked_for_but_not_to_another_site(employee):
    assert sign_in("employee", next="/account/").url == "/account/"
    assert sign_in("employee", next="https://example.com/").url == reverse("home")


def test_failures_do_not_tell_who_has_a_login(employee, planner):
    planner.is_active = False
    planner.save()
    answers = {words(sign_in("employee", "wrong")), words(sign_in("nobody")), words(sign_in("planner"))}
    assert len(answers) == 1
    assert "do not match" in answers.pop()


@pytest.mark.parametrize("typed", ["a\0b", "x" * 5000, "", "%"])
def test_odd_usernames_are_refused(employee, typed):
    assert sign_in(typed).status_code == 200


def test_five_wrong_passwords_lock_that_login_at_that_address_for_a_while(employee, planner):
    for typed in ("employee", "Employee", "EMPLOYEE", "employee@example.com", "employeE"):
        sign_in(typed, "wrong")
    locked = sign_in("employee")
    assert locked.status_code == 429
    assert "After 5 wrong passwords, signing in rests for 15 minutes" in words(locked)
    assert sign_in("planner").status_code == 302
    assert sign_in("employee", address="127.0.0.2").status_code == 302
    assert sign_in("employee").status_code == 429
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in("employee").status_code == 302


def test_an_admin_sees_the_lock_and_lifts_it(employee, admin):
    for _ in range(5):
        sign_in("employee", "wrong")
    client = client_of(admin)
    assert "employee locked" in words(client.get(reverse("logins")))
    client.post(reverse("login-unlock", args=[employee.pk]))
    assert sign_in("employee").status_code == 302


def test_signing_out_takes_a_post_and_leaves_nothing_in_caches(ada):
    assert ada.get(reverse("sign-out")).status_code == 405
    assert "no-store" in ada.get(reverse("my-schedule"))["Cache-Control"]
    ada.post(reverse("sign-out"))
    assert ada.get(reverse("my-schedule")).url == "/sign-in/?next=/schedule/"
