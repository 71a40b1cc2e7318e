"""The buttons of a schedule, and the plans that follow from them."""

import html
import random
import re
from datetime import timedelta

import pytest
from django.urls import reverse

from projects import editing
from projects.models import Organisation, Plan, Progress, Unit
from projects.personal.overview import overview
from projects.personal.taps import likely_left
from projects.plans.clashes import is_outdated
from projects.portfolio.document import forget_ids
from projects.storage.snapshot import snapshot
from projects.storage.storing import store
from tests.planning.test_assumptions import hours_on_absences
from tests.support.mixed import mixed_portfolio
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import march
from tests.support.yard import Yard, job


def card(client, unit, activity):
    page = client.get(reverse("unit-schedule", args=[Unit.objects.get(name=unit).pk])).text
    return re.search(rf'<form[^>]*aria-label="Report on {activity}">.*?</form>', page, re.DOTALL)[0]


def tap(client, unit, activity, label):
    form = card(client, unit, activity)
    fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form))
    name, value = re.search(rf'name="(\w+)" value="([^"]*)"[^>]*(?:"{label} left"|>{label}<)', form).groups()
    return client.post(re.search(r'action="([^"]*)"', form)[1], fields | {name: html.unescape(value)}, follow=True)


def hours_of(plan):
    return sorted(
        (work.activity, stint.unit, day, hours)
        for work in plan.outcome.activities
        for stint in work.assignments
        for day, hours in stint.hours_by_day(plan.day_hours).items()
    )


@pytest.fixture
def firm(admin, monkeypatch):
    def build(document):
        yard = Yard(admin, document)
        monkeypatch.setattr(Organisation, "today", lambda organisation: yard.today)
        return yard

    return build


@pytest.fixture
def short_last_day(firm):
    cut = {"name": "Cut", "modes": [{"name": "normal", "hours": 42, "needs": {"Fitters": 1}}]}
    rows = [cut, job("Weld", 2, {"Fitters": 1}, "Cut")]
    pools = [{"name": "Fitters", "units": [{"name": "Ann"}]}]
    yard = firm(
        {"crewplan": 2, "pools": pools, "projects": [{"name": "Pump", "release": march(1), "activities": rows}]}
    )
    make_plan()
    yard.today = march(2)


@pytest.mark.parametrize(("label", "hours"), [("5 days", 34), ("6 days", 42), ("3 days", None)])
def test_tapped_days_are_the_days_of_the_card(client, short_last_day, label, hours):
    published = Plan.published()
    page = tap(client, "Ann", "Cut", label)
    assert "Day 2 of 6" in words(page) and f'"{label} left" aria-current' in page.text
    assert Progress.objects.get().remaining_hours == hours
    assert is_outdated(Plan.published()) == (label != "5 days")
    plan = make_plan()
    assert sum(day >= march(2) for name, _, day, _ in hours_of(plan) if name == "Cut") == int(label[0])
    assert (hours_of(plan) == hours_of(published)) == (label == "5 days")


@pytest.mark.parametrize(("label", "pias"), [("1 day", 2), ("My part is done", 2), ("2 days", 3)])
def test_a_tap_before_a_handover_leaves_the_next_persons_hours(client, yard, plan, label, pias):
    yard.today = march(2)
    assert ">Done<" not in card(client, "Pat", "Paint")
    assert "including after the handover" in words(tap(client, "Pat", "Paint", label))
    assert sum(unit == "Pia" for _, unit, _, _ in hours_of(make_plan())) == pias


def test_whoever_takes_over_is_not_asked_whether_it_has_started(client, yard, plan):
    yard.today = march(3)
    assert "tarted" not in card(client, "Pia", "Paint")
    tap(client, "Pia", "Paint", "2 days")
    assert hours_of(make_plan()) == hours_of(plan)


@pytest.fixture
def mixed(firm, admin, request):
    yard, document = firm({}), mixed_portfolio(request.param)
    forget_ids(document)
    store(document, admin)
    make_plan()
    return yard, random.Random(request.param)


def tap_as_planned(client, today, choose=lambda: True):
    """On every card for today, the number that the plan says."""
    for unit in Unit.objects.all():
        for work in overview(Organisation.get(), Plan.published(), unit).current:
            if not work.reported and today in work.worked and choose():
                taps, own = likely_left(work, today), [h for day, h in work.hours_by_day.items() if day >= today]
                hours = sum(own) * (1 + len(work.teammates) if "of work" in taps.legend else 100 / work.share)
                value = f"{len(own) if taps.field == 'remaining_days' else round(hours, 2):g}"
                assert value in [one.value for one in taps.taps]
                answer = client.post(reverse("progress", args=[work.activity_id]), {taps.field: value, "unit": unit.pk})
                assert answer.status_code == 302


@pytest.mark.parametrize("mixed", [*range(8), 68, 96, 103], indirect=True)
def test_agreeing_with_the_plan_changes_nothing(client, mixed):
    yard, rng = mixed
    yard.today = rng.choice([day for _, _, day, _ in hours_of(Plan.published())] or [yard.today])
    # So short a search may leave the next a gain, which is none of a tap's doing.
    assert any(hours_of(Plan.published()) == hours_of(make_plan()) for _ in range(5))
    tap_as_planned(client, yard.today)
    assert hours_of(make_plan(publish=False)) == hours_of(Plan.published())
    assert not is_outdated(Plan.published())


@pytest.mark.parametrize("mixed", range(4), indirect=True)
def test_no_plan_has_hours_on_an_absence(client, mixed):
    yard, rng = mixed
    for _ in range(4):
        yard.today += timedelta(rng.randint(1, 6))
        tap_as_planned(client, yard.today, lambda: rng.random() < 0.5)
        first = yard.today - timedelta(rng.randint(-2, 8))
        days = {"first_day": first, "last_day": first + timedelta(rng.randint(0, 3)), "hours": rng.choice([None, 3])}
        editing.save_absence(yard.admin, None, {"unit": rng.choice(Unit.objects.all()), **days})
        names = [project.name for project in snapshot(archived=True).projects]
        for name in names[1:]:
            yard.edit_project(name, archived=rng.random() < 0.3)
        plan = make_plan()
        assert not [*hours_on_absences(snapshot(), plan.outcome)]
