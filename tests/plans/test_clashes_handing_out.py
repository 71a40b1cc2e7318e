"""Clashes with the rules that make a plan fit to hand out."""

from copy import deepcopy
from datetime import timedelta
from types import SimpleNamespace

import pytest

from optimizer import PlanningError
from projects.plans.clashes import clashes_with
from projects.portfolio.document import Absence, Progress
from tests.support.foreman import foremans_portfolio
from tests.support.mixed import activities_of, units_of
from tests.support.portfolios import day, portfolio, solve, task

WELDER = {"Welders": 1}


def found(then, outcome, now):
    plan = SimpleNamespace(outcome=outcome, portfolio=then, status_date=outcome.status_date)
    return [clash.text for clash in clashes_with(plan, now, None)]


@pytest.fixture(scope="module")
def works():
    """Cut has Monday and Tuesday, Weld the rest of the week with Saturday's overtime, and Paint Friday and Monday."""
    lead = {
        "name": "Lead",
        "spans": True,
        "modes": [{"name": "normal", "needs": {"Leads": 1}, "shares": {"Leads": 10}}],
    }
    pump = [task("Cut", 2, WELDER), task("Weld", 4, WELDER, ["Cut"]), lead]
    gate = [task("Blast", 2), task("Paint", 2, {"Painters": 1}, [{"activity": "Blast", "max_lag": 2}])]
    pools = {
        "Welders": [{"name": "Ann", "overtime": {"sat": 8}}],
        "Painters": [{"name": "Pat", "joins": day(4)}],
        "Leads": ["Lea"],
    }
    projects = {"Pump": {"activities": pump, "due": day(5)}, "Gate": {"activities": gate, "due": day(11), "buffer": 0}}
    document = portfolio(projects, pools, crewplan=3)
    return document, solve(document)


def after(works, name, **values):
    now = deepcopy(works[0])
    named = {one.name: one for one in (*units_of(now), *activities_of(now), *now.projects)}
    named |= {"link": named["Paint"].after[0], "share": named["Lead"].modes[0]}
    for key, value in values.items():
        setattr(named[name], key, value)
    return found(*works, now)


@pytest.mark.parametrize(
    ("name", "values", "text"),
    [
        ("Paint", {"in_one_go": True}, "Paint (Gate) must now be done in one go, but breaks off on Sat 6 Mar 2027."),
        ("link", {"max_lag": 1}, "Paint (Gate) is planned too late for its maximum lag of 1 day from Blast (Gate)."),
        ("Blast", {"progress": Progress(state="done", first_day=day(-4), last_day=day(-3))}, "maximum lag of 2 days"),
        ("Lead", {"spans": ["Cut"]}, "Lead (Pump) now spans work on other days"),
        ("share", {"shares": {"Leads": 20}}, "Lead (Pump) now takes 20% of Leads"),
        ("Lea", {"leaves": day(2)}, "Lea leaves on Wed 3 Mar 2027, but is booked on Lead (Pump)"),
        ("Pat", {"reserve": True}, "Pat is now a reserve, but is booked on Paint (Gate)"),
        ("Ann", {"overtime": {}}, "Ann now has no overtime on Saturdays, but is booked on Weld (Pump): Sat 6 Mar"),
        ("Ann", {"overtime": {"sat": 4}}, "Ann now has 4 h of overtime on Saturdays"),
        ("Ann", {"absences": [Absence(first_day=day(5), last_day=day(5))]}, "Ann is now absent"),
        ("Gate", {"aim": "first"}, "Gate now goes first, but has 2 days of delay."),
        ("Gate", {"buffer": 5}, "Gate now has a buffer of 5 days, but finishes 4 working days before its due date."),
        ("Gate", {"aim": "just_in_time"}, "Gate should finish just in time, with a buffer of 0 days, but finishes 4"),
    ],
)
def test_an_edit_that_the_plan_does_not_meet_is_one_clash(works, name, values, text):
    (clash,) = after(works, name, **values)
    assert text in clash


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Weld", {"in_one_go": True}),
        ("link", {"max_lag": 3}),
        ("Lead", {"spans": ["Cut", "Weld"]}),
        ("Lea", {"absences": [Absence(first_day=day(1), last_day=day(2))]}),
        ("Ann", {"overtime": {"sat": 9, "mon": 1}}),
        ("Pump", {"aim": "first"}),
        ("Gate", {"buffer": 4, "aim": "just_in_time"}),
    ],
)
def test_an_edit_that_the_plan_meets_is_none(works, name, values):
    assert after(works, name, **values) == []


@pytest.mark.parametrize("seed", range(20))
def test_rules_that_a_plan_was_made_with_are_no_clash_when_they_seem_new(seed):
    now = foremans_portfolio(seed)
    try:
        outcome = solve(now, work=200, bend=True)
    except PlanningError:
        return
    then = deepcopy(now)
    for activity in activities_of(then):
        activity.in_one_go, activity.notes = False, "Edited since"
    for unit in units_of(then):
        unit.overtime = dict.fromkeys(("mon", "tue", "thu", "sat"), 9) if unit.overtime else {}
    now.start += timedelta(seed % 3)
    for link in () if outcome.broken_pins else outcome.links:
        link.max_lag = link.max_lag_hours = None
    assert found(then, outcome, now) == []
