"""What every request goes through: its session, the queries of a schedule, and the writing of JSON."""

import json
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy
from rest_framework.exceptions import ErrorDetail
from rest_framework.renderers import JSONRenderer

from projects.accounts.keys import create_key
from projects.api.rendering import JsonRenderer
from projects.models import User
from tests.support.workshop import Workshop, client_of


@pytest.fixture
def workshop(employee, monkeypatch):
    workshop = Workshop(employee, monkeypatch)
    workshop.publish()
    return workshop


@pytest.mark.parametrize("ending", ["expired", "deleted", "deactivated", "new password"])
def test_a_session_ends_at_once(employee, ending):
    browser = client_of(employee)
    assert browser.get(reverse("account")).status_code == 200
    {
        "expired": lambda: Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1)),
        "deleted": Session.objects.all().delete,
        "deactivated": lambda: User.objects.update(is_active=False),
        "new password": lambda: User.objects.update(password="another"),
    }[ending]()
    assert browser.get(reverse("account")).status_code == 302


def test_expired_sessions_do_not_pile_up(employee, planner):
    client_of(employee)
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    kept = {client_of(user).session.session_key for user in (employee, planner)}
    assert set(Session.objects.values_list("pk", flat=True)) == kept


def test_upgrading_signs_nobody_out(employee):
    browser = Client()
    browser.force_login(employee, backend="django.contrib.auth.backends.ModelBackend")
    assert browser.get(reverse("account")).status_code == 200


@pytest.mark.parametrize("cookie", ['"abcdefgh\\000"', "short", "äöüäöüäöü"])
def test_a_damaged_cookie_leads_to_signing_in(db, cookie):
    assert Client().get(reverse("account"), HTTP_COOKIE=f"sessionid={cookie}").status_code == 302


def test_json_is_that_of_the_rest_framework():
    data = {
        ErrorDetail("name"): [ErrorDetail("Too long.", "max_length"), gettext_lazy("Not found.")],
        "when": [date(2027, 3, 1), datetime(2027, 3, 1, 8, 30, 0, 1500, UTC)],
        "numbers": (1, 0.1, Decimal("2.5"), None, True),
        7: "Überholung \u2028 <b>",
    }
    assert json.loads(JsonRenderer().render(data)) == json.loads(JSONRenderer().render(data))


@pytest.mark.parametrize("path", ["/schedule/", "/api/v1/me/schedule/"])
def test_the_mornings_requests_read_only_one_units_work(workshop, employee, path):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL reads a table this small whole")
    workshop.publish()
    browser, key = client_of(employee), {"Authorization": f"Token {create_key(employee)}"}
    asked = []
    with connection.execute_wrapper(lambda run, *query: asked.append(query[:2]) or run(*query)):
        assert browser.get(path, headers=key).status_code == 200
    steps = [
        step[-1] for sql, values in asked for step in connection.cursor().execute(f"EXPLAIN QUERY PLAN {sql}", values)
    ]
    reads = [step for step in steps if "projects_assignment" in step]
    assert reads and all("unit_id=?" in step for step in reads)
