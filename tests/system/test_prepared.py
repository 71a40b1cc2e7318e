"""The quick ways to read and answer must give what Django's own ways give."""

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
from projects.models import Assignment, Plan, User
from projects.models.prepared import Given, PreparedQuery
from tests.support.workshop import Workshop, client_of


@pytest.fixture
def workshop(employee, monkeypatch):
    workshop = Workshop(employee, monkeypatch)
    workshop.publish()
    return workshop


def columns(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def test_rows_are_those_of_the_orm(workshop):
    names = [*(field.attname for field in Assignment._meta.concrete_fields), "planned__crew", "plan__created_at"]

    def since(day):
        return Assignment.objects.filter(last_day__gte=day).order_by("pk").values_list(*names)

    prepared, last = PreparedQuery(lambda: since(Given("day"))), Assignment.objects.latest("last_day").last_day
    found = [prepared.rows(day=day) for day in (date.min, last, date.max)]
    assert found == [list(since(day)) for day in (date.min, last, date.max)]
    assert len(found[0]) > len(found[1]) > len(found[2])


def test_whole_rows_bring_what_they_name_and_are_never_stale(workshop, employee, admin, django_assert_num_queries):
    login = PreparedQuery(lambda: User.objects.filter(pk=Given("pk")).select_related("unit"))
    with django_assert_num_queries(2):
        found = login.first(pk=employee.pk)
        unit = columns(found.unit)
        assert not hasattr(login.first(pk=admin.pk), "unit")
    stored = User.objects.get(pk=employee.pk)
    assert (columns(found), unit) == (columns(stored), columns(stored.unit))
    assert columns(Plan.published()) == columns(Plan.objects.get(is_published=True))
    User.objects.update(role="planner")
    assert login.first(pk=employee.pk).role == "planner"
    assert login.first(pk=0) is None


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


def test_postgresql_plans_a_prepared_query_once_and_not_for_each_value(employee):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite does not look at the values")
    names = PreparedQuery(lambda: User.objects.filter(pk=Given("pk")).values_list("username", "last_name"))
    assert [len(names.rows(pk=pk)) for pk in (0, 0, employee.pk)] == [0, 0, 1]
    with connection.cursor() as cursor:
        cursor.execute("SELECT generic_plans, custom_plans FROM pg_prepared_statements ORDER BY prepare_time DESC")
        assert cursor.fetchone() == (2, 0)
