"""Overtime, reserves, spans, retainers and missed windows, from a plan to its pages, schedules and feeds."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.models import Organisation, Unit
from projects.personal.availability import Availability
from projects.personal.days import days_of
from projects.personal.feed_entries import entries_of
from projects.personal.schedule import schedule_of
from projects.personal.time_left import time_left
from projects.steering.moves import Move, MoveRefused
from projects.steering.obstacles import Obstacles
from projects.storage.snapshot import snapshot
from projects.storage.storing import store
from tests.support.entry import named
from tests.support.plans import make_plan
from tests.support.portfolios import MONDAY, day, find, portfolio, solve, task
from tests.support.workshop import client_of


def firm():
    manage = {"name": "Manage", "modes": [{"name": "normal", "needs": {"Managers": 1}, "shares": {"Managers": 25}}]}
    return portfolio(
        {
            "Door": {"due": day(11), "activities": [task("Fit", 11, {"Fitters": 1}), manage | {"spans": True}]},
            "Gate": {"due": day(4), "activities": [task(name, 5, {"Painters": 1}) for name in ("Prime", "Paint")]},
            "Sign": {"due": day(18), "buffer": 4, "activities": [task("Dry", 5)]},
        },
        {
            "Fitters": [{"name": "Oda", "overtime": {"sat": 8}}],
            "Painters": ["Pim", {"name": "Quin", "reserve": True}],
            "Managers": ["Ria"],
        },
        duties=[{"name": "Care", "unit": "Ria", "hours": 1, "project": "Sign"}],
    )


@pytest.fixture
def plan(db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda self: MONDAY)
    store(firm(), None)
    return make_plan()


def test_a_plan_lists_what_it_uses_and_shows_it(plan, planner):
    outcome, client = plan.outcome, client_of(planner)
    uses = [(use.kind, use.unit, use.total, [one.project for one in use.saves]) for use in outcome.extra_hours]
    assert uses == [("reserve", "Quin", 40, ["Gate"]), ("overtime", "Oda", 8, ["Door"])]
    loads = {unit.name: (unit.fair_hours, unit.overtime_hours) for pool in outcome.pools for unit in pool.units}
    assert [loads[name] for name in ("Oda", "Pim", "Quin")] == [(80, 8), (40, 0), (0, 0)]
    sign = outcome.projects[2]
    assert (sign.buffer, sign.room, sign.retainers[0].hours) == (4, 10, 5)
    pages = {
        "": ("Reserves and overtime", "10 days of room", "Spans other work"),
        "changes/": ("Reserves and overtime",),
        "team/?weeks=2": ("with overtime",),
        f"projects/{sign.id}/": ("10 working days of room", "Care"),
        f"activities/{named('Fit').pk}/": ("8 h of overtime",),
        f"activities/{named('Manage').pk}/": ("It spans its whole project",),
    }
    for path, words in pages.items():
        text = client.get(f"/plans/{plan.pk}/{path}").text
        assert [word for word in words if word not in text] == [], path


def test_overtime_is_marked_in_a_schedule_until_an_absence_rules_it_out(plan):
    oda = Unit.objects.get(name="Oda")

    def saturday():
        return days_of(Availability(Organisation.get(), oda, day(5), day(5)), schedule_of(oda).jobs)[0]

    assert (saturday().overtime, saturday().clashes) == (8, False)
    assert entries_of(oda)[0].summary == "Fit (Door), with 8 h of overtime"
    oda.absences.create(first_day=day(4), last_day=day(7))
    assert (saturday().overtime, saturday().clashes) == (0, True)
    assert not any("overtime" in entry.summary for entry in entries_of(oda))


def test_a_span_takes_no_report(plan, planner):
    with pytest.raises(ValidationError, match="needs no report"):
        editing.report_progress(planner, named("Manage"), "started")


def test_a_span_and_overtime_keep_their_past():
    document = firm()
    published = solve(document)
    document.start += timedelta(7)
    outcome = solve(document, published)
    span, fit = find(outcome, "Manage"), find(outcome, "Fit")
    assert (span.first_day, span.last_day, span.state) == (MONDAY, day(11), "started")
    assert [sum(one.hours) for one in span.assignments] == [20]
    assert [one.overtime for one in fit.assignments] == [{day(5): 8}]
    assert outcome.extra_hours == []


def test_a_missed_window_says_why():
    done = {"state": "done", "first_day": day(-7), "last_day": day(-7)}
    work = [task("Prime", 1, progress=done), task("Topcoat", 1, after=[{"activity": "Prime", "max_lag": 2}])]
    (pin,) = solve(portfolio({"Door": work}), bend=True).broken_pins
    assert pin.kind == "max_lag"
    assert pin.reason.startswith("It should start within 2 days after “Prime” finishes, on Mon 22 Feb 2027, but does")


def test_a_span_is_not_moved_by_hand(plan):
    with pytest.raises(MoveRefused, match="moves when they do"):
        Obstacles(snapshot(), plan.outcome).check(Move(activity=named("Manage").pk, first_day=day(2)), [])


def test_days_left_of_an_elastic_crew_are_reported_as_its_own_hours(db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda self: MONDAY)
    mode = {"name": "normal", "work": 120, "fewest": 1, "needs": {"Fitters": 2}}
    store(
        portfolio({"App": [{"name": "Build", "modes": [mode]}]}, {"Fitters": ["Oda", {"name": "Pim", "hours": 4}]}),
        None,
    )
    make_plan()
    left = time_left(named("Build").pk, None, MONDAY)
    assert left.as_report(left.of_days(10)) == {"remaining_days": None, "remaining_hours": 120}
