import pytest

from projects.models import Plan, Unit
from projects.plans.comparing import compare, unit_changes
from projects.storage.storing import store
from tests.support.plans import make_plan
from tests.support.portfolios import day, portfolio, task
from tests.support.workshop import USUAL, Workshop, march


@pytest.fixture
def workshop(employee, monkeypatch):
    return Workshop(employee, monkeypatch)


def texts(changes):
    return {own[0].unit: [change.text for change in own] for own in changes.values()}


def test_each_kind_of_change_is_told_to_its_unit_soonest_first(workshop):
    old = workshop.plan()
    new = workshop.plan(
        USUAL | {"Fit pump": {"Ada": [2, 3, 5, 8], "Cy": [5, 8]}, "Test pump": {"Ada": [11, 12]}},
    )
    changes = unit_changes(old, new)
    assert texts(changes) == {
        "Ada": [
            "Other days: Fit pump (Harbour), now 4 days within Tue 2 Mar to Mon 8 Mar 2027",
            "Moved: Test pump (Harbour), now Thu 11 Mar to Fri 12 Mar 2027 (was Wed 10 Mar to Thu 11 Mar 2027)",
        ],
        "Ben": ["Taken off: Fit pump (Harbour), was Tue 2 Mar to Mon 8 Mar 2027"],
        "Cy": ["New: Fit pump (Harbour), Fri 5 Mar to Mon 8 Mar 2027"],
    }
    for unit in (workshop.ada, workshop.ben, workshop.cy, workshop.crane):
        assert unit_changes(old, new, unit.pk) == {key: own for key, own in changes.items() if key == unit.pk}


def test_days_before_the_status_date_are_not_changes(workshop):
    old, new = (
        workshop.plan(),
        workshop.plan({"Fit pump": {"Ada": [5, 8], "Ben": [4, 5, 8]}, "Test pump": {"Ada": [10, 11]}}),
    )
    Plan.objects.filter(pk=new.pk).update(status_date=march(5))
    new.refresh_from_db()
    assert unit_changes(old, new) == unit_changes(new, old) == {}


def test_with_no_earlier_plan_everything_is_new(plan):
    comparison = compare(None, plan)
    assert len(comparison.added) == 5
    assert {change.kind for own in comparison.units.values() for change in own} == {"added"}


def test_shifts_are_in_working_days(yard, plan):
    yard.edit("Fit", not_before=march(8))
    comparison = compare(plan, make_plan(publish=False))
    assert [(change.new.activity, change.shift) for change in comparison.moved] == [("Fit", 2)]
    assert {change.name: change.shift for change in comparison.projects} == {"Pump": 0, "Gate": 2}
    assert set(texts(comparison.units)) == {"Ann", "Bob"}


def test_a_change_says_how_much_of_it_is_overtime(db):
    fitter = {"name": "Oda", "overtime": {"sat": 8}}
    body = {"activities": [task("Fit", 6, {"Fitters": 1})], "due": day(5)}
    store(portfolio({"Pump": body}, {"Fitters": [fitter]}), None)
    plan, unit = make_plan(status_date=day(0)), Unit.objects.get().pk
    (change,) = unit_changes(None, plan)[unit]
    assert unit_changes(None, plan, unit)[unit] == [change]
    assert change.text == "New: Fit (Pump), Mon 1 Mar to Sat 6 Mar 2027. It has 8 h of overtime"
