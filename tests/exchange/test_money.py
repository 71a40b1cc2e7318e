"""Rates, fixed costs and hours worked, from other tools' files."""

from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from tests.exchange.files import PLANNER, TODAY, mspdi, noted, project_of, reading_of, tag, task
from tests.exchange.test_situations import FOLDER


def rates(text):
    return [
        (unit.rate, unit.overtime_rate, unit.bill_rate)
        for pool in reading_of(text).portfolio.pools
        for unit in pool.units
    ]


def test_ms_project():
    ann = tag("Resource", UID=1, Name="Ann", StandardRate=50, StandardRateFormat=3, OvertimeRate=75.5, CostPerUse=2000)
    fares = tag("Resource", UID=2, Name="Fares", Type=0, IsCostResource=1)
    assignments = [
        tag("Assignment", TaskUID=1, ResourceUID=1, Units=1, Work="PT40H0M0S", ActualWork="PT12H0M0S"),
        tag("Assignment", TaskUID=1, ResourceUID=2, Cost=3000),
    ]
    cut = task(1, "Cut", 40, FixedCost=10050, ActualStart="2027-02-18T08:00:00")
    text = mspdi(cut, resources=[ann, fares], assignments=assignments, CurrencyCode="CHF")
    assert (rates(text), reading_of(text).portfolio.currency) == ([(50, 75.5, None)], "CHF")
    [activity] = project_of(text).activities
    assert activity.modes[0].cost == Decimal("150.50")
    assert [(line.unit, line.day.day, line.hours) for line in activity.progress.worked] == [
        ("Ann", 19, 6),
        ("Ann", 18, 6),
    ]


def test_ganttproject_has_day_rates_and_a_typed_cost_is_the_total():
    text = (FOLDER / "day-rate.gan").read_text()
    assert rates(text) == [(25, None, None)]
    assert [activity.modes[0].cost for activity in project_of(text).activities] == [None, 100]
    assert noted(reading_of(text.replace('"500"', '"300"')), "cost below", "Seal porch")


def test_planner():
    assert rates(PLANNER.replace('std-rate="0"', 'std-rate="12.5" ovt-rate="20"')) == [(12.5, 20, None)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Rate", "50"),
        ("Day rate", "400"),
        ("Std. Rate", "$50.00/hr"),
        ("Rate", "400 € a day"),
        ("Rate (per week)", "2000"),
    ],
)
def test_a_table_of_people(header, cell):
    assert rates(f"Name,Pool,{header},Bill rate\nAnn,Crew,{cell},90\n") == [(50, None, 90)]


@pytest.mark.parametrize("resolved", ["2027-02-19", "2027-06-01"])
def test_totals_fit_into_days_that_have_passed(resolved):
    rows = "".join(f"Job {n},K-{n},Ann,Done,{resolved},{50 * 3600}\n" for n in range(5))
    project = project_of("Summary,Issue key,Assignee,Status,Resolved,Time Spent\n" + rows)
    days = Counter()
    for activity in project.activities:
        assert sum(line.hours for line in activity.progress.worked) == pytest.approx(50, abs=0.01)
        for line in activity.progress.worked:
            days[line.day] += line.hours
    assert max(days.values()) < 24.001
    assert date(2027, 2, 1) < min(days) <= max(days) < TODAY


def test_hours_of_nobody_are_noted():
    assert noted(reading_of("Summary,Issue key,Time Spent\nCut,K-1,3600\n"), "Hours worked with nobody", "Cut")
