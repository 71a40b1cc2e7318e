"""Schedules whose days are divided."""

import pytest
from django.urls import reverse

from projects.models import Absence, NamedCalendar, Progress
from tests.api.client import Api
from tests.support.reading import words
from tests.support.workshop import client_of, march

WORK = {
    "Review": {"Ada": {3: 2}},
    "Sketch": {"Ada": {2: 6, 3: 3}},
    "Oversee": {"Ada": dict.fromkeys([1, 2, 3, 4, 5], 2)},
}
DETAILS = {
    "Review": {"begins": 240, "hours": 2, "due": march(2)},
    "Sketch": {"hours": 9, "due": march(9)},
    "Oversee": {"share": 25},
}


@pytest.fixture
def divided(workshop):
    workshop.ada.duties.create(name="Stand-up", week=["wed"], hours=1)
    workshop.publish(WORK, details=DETAILS)


def test_a_days_work_is_in_order_with_hours_and_duties(divided, ada):
    response = ada.get(reverse("my-schedule"))
    assert [job.activity for job in response.context["now"].current] == ["Sketch", "Oversee", "Review"]
    text = words(response)
    assert "Wed 3 Stand-up 1 h Sketch Harbour 3 h Oversee Harbour 2 h Review Harbour 2 h Thu 4 Oversee" in text
    assert "Stand-up 1 h Duty Sketch 3 h Harbour Tue 2 Mar to Wed 3 Mar 2027 · 9 h over 2 days Due Tue 9 Mar" in text
    assert "5 days, 2 h a day 25% of the time" in text
    assert "Due Tue 2 Mar, before it is planned to end" in text
    assert "than fits" not in text


def test_a_day_that_an_absence_has_made_too_short_says_so(divided, workshop, ada):
    workshop.ada.absences.create(first_day=march(4), last_day=march(4), hours=7)
    text = words(ada.get(reverse("my-week"), {"of": "2027-03-07"}))
    assert "Thu 4 Absent 7 h Oversee Harbour 2 h More than fits Fri 5 Oversee Harbour 2 h Sat 6" in text


@pytest.mark.parametrize("tab", ["my-schedule", "my-month", "my-work", "my-changes"])
def test_every_tab_has_duties_with_a_plan_or_without(workshop, ada, tab):
    workshop.fitters.duties.create(name="<i>Support", first_day=march(1), hours=2)
    assert "&lt;i&gt;Support" in ada.get(reverse(tab)).text
    workshop.publish(WORK, details=DETAILS)
    response = ada.get(reverse(tab))
    assert "&lt;i&gt;Support" in response.text
    assert "2 h a day" in words(response) or "5 days, 10 h" in words(response)


def test_a_turn_passes_to_the_next_when_someone_falls_ill(workshop, ada):
    workshop.fitters.duties.create(name="Support", first_day=march(1))
    ben = client_of(workshop.ben.user)
    assert "Support" not in words(ben.get(reverse("my-schedule")))
    workshop.ada.absences.create(first_day=march(3), last_day=march(4))
    assert "Support 8 h" in words(ben.get(reverse("my-schedule")))
    assert "Support" not in words(ada.get(reverse("my-schedule")))


def test_work_on_ones_own_weekend_shows(workshop, ada):
    workshop.ada.calendar = NamedCalendar.objects.create(name="Site", week=["fri", "sat"], holidays=["2027-03-05"])
    workshop.ada.save()
    workshop.publish({"Pour": {"Ada": [6]}})
    week = ada.get(reverse("my-schedule")).context["now"].weeks[0]
    assert [day.off for day in week[3:]] == ["Day off", "Holiday", "", "Day off"]
    assert (len(week[5].jobs), week[5].clashes) == (1, False)


def test_half_a_days_leave_is_half_of_ones_own_day(workshop, ada):
    workshop.ada.hours = {"wed": 7, "thu": 8, "fri": 4}
    workshop.ada.save()
    workshop.publish({"Weld": {"Ada": {3: 7, 5: 2}}})

    def enter(first, last="", **more):
        days = {"first_day": march(first), "last_day": last and march(last)}
        return words(ada.post(reverse("my-absences"), {**days, "part": "half", **more}, follow=True))

    assert "for 3.5 h. It clashes with your work on “Weld”" in enter(3)
    assert "It clashes" not in enter(5)
    assert "differ in length" in enter(11, 12)
    assert "not a day at work" in enter(8)
    assert "Say how many hours" in enter(10, part="hours")
    assert "before the first" in enter(11, 10)
    enter(10, part="all", hours=3)
    assert list(Absence.objects.values_list("hours", flat=True)) == [3.5, 2, None]
    text = words(ada.get(reverse("my-schedule")))
    assert "Absent 3.5 h The plan was made before" in text
    assert "Fri 5 Absent 2 h Weld Harbour 2 h" in text


def test_progress_in_hours(divided, workshop, ada):
    text = ada.get(reverse("my-schedule")).text
    assert 'name="remaining_hours" value="3"' in text
    assert 'name="remaining_days" value="5"' in text
    url = reverse("progress", args=[workshop.activity("Sketch").pk])
    assert "with 2.5 h left" in words(ada.post(url, {"remaining_hours": 2.5}, follow=True))
    assert Progress.objects.values_list("state", "first_day", "remaining_hours").get() == ("started", march(2), 2.5)
    assert "not both" in words(ada.post(url, {"remaining_hours": 2, "remaining_days": 1}))
    assert "Enter a number" in words(ada.post(url, {"remaining_hours": "nan"}))


def test_a_change_of_hours_alone_is_shown(workshop, ada):
    workshop.publish({"Weld": {"Ada": {3: 2, 4: 6}}})
    workshop.publish({"Weld": {"Ada": {3: 5, 4: 3}}})
    assert "Wed 3 Mar: 5 h, was 2 h; Thu 4 Mar: 3 h, was 6 h" in words(ada.get(reverse("my-changes")))


def test_the_api_has_hours_and_duties(divided, employee):
    api = Api(employee)
    answer = api.get("me/schedule/?since=2027-03-03&until=2027-03-10")
    sketch = answer["results"][1]
    assert (sketch["hours"], sketch["due"]) == ({"2027-03-02": 6, "2027-03-03": 3}, "2027-03-09")
    assert [(job["share"], job["begins"]) for job in answer["results"]] == [(25, 0), (100, 0), (100, 240)]
    assert [(duty["name"], duty["hours"]) for duty in answer["duties"]] == [
        ("Stand-up", {"2027-03-03": 1, "2027-03-10": 1})
    ]
    for period in ("since=0001-01-01&until=9999-12-31", "since=9999-12-31", "until=0001-01-01"):
        assert sum(len(duty["hours"]) for duty in api.get(f"me/schedule/?{period}")["duties"]) <= 53
