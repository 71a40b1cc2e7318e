import pytest
from django.urls import reverse

from projects.models import Progress
from tests.support.reading import words
from tests.support.workshop import client_of, march


@pytest.fixture
def url(workshop):
    workshop.publish()
    return reverse("progress", args=[workshop.activity("Fit pump").pk])


def reports():
    return list(Progress.objects.values_list("state", "first_day", "last_day", "remaining_days"))


@pytest.mark.parametrize(
    ("tap", "report"),
    [
        ({"state": "started"}, ("started", march(3), None, None)),
        ({"state": "done"}, ("done", march(2), march(3), None)),
        ({"state": "waiting"}, ("waiting", None, None, None)),
        ({"remaining_days": 6}, ("started", march(2), None, 6)),
        ({"last_day": "2027-03-02"}, ("done", march(2), march(2), None)),
    ],
)
def test_one_tap_makes_a_report(ada, url, tap, report):
    assert ada.post(url, tap).url == reverse("my-schedule")
    assert reports() == [report]


def test_a_teammate_sees_the_report(workshop, ada, url):
    ada.post(url, {"state": "done"})
    assert "Fit pump Done" in words(client_of(workshop.ben.user).get(reverse("my-schedule")))


def test_work_started_early_moves_to_today(workshop, ada, url):
    ada.post(reverse("progress", args=[workshop.activity("Test pump").pk]), {"state": "started"})
    now = ada.get(reverse("my-schedule")).context["now"]
    assert ([job.activity for job in now.current], now.next) == (["Fit pump", "Test pump"], [])


def test_started_work_is_asked_about_however_long_it_overruns(workshop, ada, url):
    ada.post(url, {"state": "started"})
    workshop.today = march(3).replace(month=6)
    assert "Fit pump" in [job.activity for job in ada.get(reverse("my-schedule")).context["now"].overdue]


def test_fields_that_the_state_hides_are_ignored(ada, url):
    ada.post(url, {"state": "started", "first_day": "2027-03-01", "last_day": "2027-03-02", "remaining_days": ""})
    assert reports() == [("started", march(1), None, None)]


def test_an_outsider_cannot_tell_the_activity_from_none(workshop, ada, url):
    ada.post(url, {"state": "started"})
    cy, before = client_of(workshop.cy.user), reports()
    answers = [
        cy.get(url),
        cy.post(url, {"state": "done"}),
        cy.post(url + "withdraw/"),
        cy.get(reverse("progress", args=[10**30])),
    ]
    assert {(answer.status_code, words(answer)) for answer in answers} == {(404, words(answers[-1]))}
    assert reports() == before


def test_a_planner_reports_on_anything_even_if_unplanned(workshop, planner):
    client, url = client_of(planner), reverse("progress", args=[workshop.activity("New").pk])
    assert "not in a published plan" in words(client.get(url))
    text = words(client.post(url, {"state": "started", "first_day": "2027-03-01", "remaining_days": 2}, follow=True))
    assert "Reported as started with 2 days left on 3 Mar 2027 by planner" in text
    client.post(url + "withdraw/")
    assert reports() == []


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "Say whether"),
        ({"state": "\0"}, "Select a valid choice"),
        ({"remaining_days": -1}, "greater than or equal to 0"),
        ({"remaining_days": 10**30}, "less than or equal to 10000"),
        ({"state": "done", "last_day": "2027-03-04"}, "still to come"),
        ({"state": "done", "first_day": "2027-03-03", "last_day": "2027-03-02"}, "before the first"),
    ],
)
def test_bad_reports_are_explained(ada, url, fields, error):
    assert error in words(ada.post(url, fields))
    assert reports() == []


@pytest.mark.parametrize("way", ["//example.com/", "https://example.com/", "/\\example.com", "sign-out", "/a\nb"])
def test_the_way_back_stays_on_this_site(ada, url, way):
    assert ada.post(url, {"state": "done", "next": way}).url == reverse("my-schedule")
    assert ada.post(url, {"state": "done", "next": "/schedule/work/?past=1"}).url == "/schedule/work/?past=1"
