"""A joinery's and an agency's plans, read as by the person who hands them out."""

from datetime import timedelta
from pathlib import Path

import msgspec

from projects.portfolio.document import Portfolio
from tests.support.portfolios import solve

FIRMS = Path(__file__).with_name("firms")
WORK = 5000


def firm(name):
    return msgspec.json.decode((FIRMS / f"{name}.json").read_bytes(), type=Portfolio)


def test_a_joinery_paints_each_coat_in_a_day_and_in_its_window_and_finishes_just_in_time():
    outcome = solve(firm("joinery"), work=WORK)
    assert (outcome.broken_pins, outcome.handovers) == ([], 0)
    for order in outcome.projects:
        work = {one.activity: one for one in outcome.activities if one.project == order.name}
        prime, topcoat = work["Prime"], work["Topcoat"]
        assert (prime.first_day, topcoat.first_day) == (prime.last_day, topcoat.last_day)
        drying = topcoat.first_day - prime.last_day + timedelta(minutes=topcoat.begins - (prime.ends or 8 * 60))
        assert timedelta(hours=16) <= drying <= timedelta(hours=72)
        assert not order.days_late and order.room <= order.buffer + 5
    assert max(sum(one.first_day <= day <= one.last_day for one in outcome.projects) for day in outcome.days) <= 9


def test_an_agency_cuts_days_late_with_freelancers_and_keeps_its_meetings_whole():
    outcome = solve(firm("agency"), work=WORK)
    projects = {one.name: one for one in outcome.projects}
    alone = firm("agency")
    for pool in alone.pools:
        pool.units = [unit for unit in pool.units if not unit.reserve]
    assert outcome.extra_hours and outcome.weighted_days_late < solve(alone, work=WORK).weighted_days_late
    assert all(use.saves for use in outcome.extra_hours)
    assert projects["Elm campaign"].delay == 0 and projects["Acme site"].retainers
    for work in outcome.activities:
        if work.spans:
            assert (work.first_day, work.last_day) == (
                projects[work.project].first_day,
                projects[work.project].last_day,
            )
        elif work.activity.startswith(("Kick-off", "Client workshop")):
            assert work.first_day == work.last_day


def test_an_agency_with_time_in_hand_calls_on_nobody():
    document = firm("agency")
    for project in document.projects:
        project.due = project.due and project.due + timedelta(weeks=12)
    outcome = solve(document, work=WORK)
    assert (outcome.weighted_days_late, outcome.extra_hours) == (0, [])
