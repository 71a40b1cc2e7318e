"""A report that is tapped after the sign-in has expired."""

import pytest
from django.urls import reverse

from projects.models import Progress
from tests.support import PASSWORD
from tests.support.reading import words
from tests.support.workshop import march


@pytest.fixture
def sign_in(workshop, client, employee):
    workshop.publish()
    url = reverse("progress", args=[workshop.activity("Fit pump").pk])
    asked = client.post(url, {"state": "done", "version": 0, "sender": employee.pk, "next": "/schedule/week/"})
    assert not Progress.objects.exists()
    return lambda username: client.post(asked.url, {"username": username, "password": PASSWORD}, follow=True)


def test_it_is_saved_on_signing_in(sign_in, employee):
    page = sign_in("employee")
    assert "“Fit pump” is reported as done" in words(page) and page.redirect_chain[-1][0] == "/schedule/week/"
    assert Progress.objects.values_list("last_day", "reported_by").get() == (march(3), employee.pk)


def test_on_a_later_day_it_waits_in_the_form_with_its_own_day(sign_in, workshop):
    workshop.today = march(4)
    form = sign_in("employee").context["form"]
    assert (form["state"].value(), form["last_day"].value(), Progress.objects.count()) == ("done", "2027-03-03", 0)


def test_it_is_not_sent_in_a_teammates_name(sign_in):
    assert "Nobody has reported" in words(sign_in("ben"))
