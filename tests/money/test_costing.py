"""Pump costs 24 hours of Ann at 50, 200.50, and 16 hours of Wes at 60."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from projects import editing
from projects.editing.money import backdate_rates, rate_changes
from projects.models import ClosedMonth, Deletion, HoursWorked, Pool, Project
from projects.planning.money.lines import HOUR, LINE
from projects.planning.money.tariff import Tariff
from projects.plans.money import firm_money
from projects.portfolio.document import FIRST_DATE, MAX_RATE
from projects.portfolio.rates import UnitRates, line_cents
from projects.storage.history import changing
from projects.storage.worked import save_lines
from tests.support.plans import make_plan
from tests.support.workshop import march

RATES = st.none() | st.decimals(0, MAX_RATE, places=2)
HOURS = st.integers(0, 24 * HOUR)


@pytest.fixture
def plan(shop):
    return make_plan()


@given(HOURS, HOURS, RATES, RATES)
def test_arrays_round_as_single_lines_do(hours, overtime, rate, overtime_rate):
    overtime, rates = min(overtime, hours), UnitRates(rate, rate if overtime_rate is None else overtime_rate, rate)
    priced = Tariff({1: [(FIRST_DATE, rates)]}).price(np.array([(1, 1, 1, 1, 740_000, hours, overtime)], LINE))
    assert priced.cost[0] == line_cents(hours / HOUR, rate, overtime / HOUR, overtime_rate)
    assert priced.billed[0] == line_cents(hours / HOUR, rate)


def test_each_kind_of_project_has_its_figures(shop, plan):
    pump, gate, flyer = firm_money().projects
    assert (pump.cost, pump.income, pump.margin) == (Decimal("2360.50"), 9000, Decimal("6639.50"))
    # 321.20 twice and 180.68, and 87.51 twice; 650.96 twice and 366.17, and 150.04 twice.
    assert (gate.cost, gate.income) == (Decimal("998.10"), Decimal("1968.17"))
    assert (flyer.cost, flyer.income, flyer.margin) == (None, None, None)


def test_days_that_pass_are_assumed_until_they_are_recorded(shop, plan):
    shop.today = march(3)
    assert shop.figures("Pump") == (1000.5, 800, 1360)
    shop.work("Ann", "Cut", 1, 8)
    assert shop.figures("Pump") == (1000.5, 400, 1360)
    shop.today = march(11)
    assert shop.figures("Pump") == (2360.5, 1760, 0)


@pytest.mark.parametrize(
    ("worked", "figures"),
    [
        ([("Ann", "Cut", 1, 10), ("Ann", "Cut", 2, 10)], (1200.5, 0, 1160)),
        ([("Ann", "Cut", 1, 8), ("Ann", "Cut", 2, 0)], (600.5, 0, 1760)),
        ([("Ann", "Cut", 1, 8), ("Ann", "Cut", 2, 8), ("Ann", "Cut", 3, 3)], (1150.5, 0, 1210)),
        ([("Ann", "Cut", 1, 14), ("Ann", "Cut", 2, 14)], (1600.5, 0, 960)),
        ([("Wes", "Weld", 2, 5)], (1300.5, 800, 1060)),
    ],
    ids=["ahead", "behind", "today", "overrun", "before its days"],
)
def test_hours_that_differ_from_the_plan_count_once_and_as_a_re_plan_counts_them(shop, plan, worked, figures):
    shop.today = march(3)
    for line in worked:
        shop.work(*line)
    assert shop.figures("Pump") == figures
    make_plan()
    assert shop.figures("Pump") == figures


@pytest.mark.parametrize(
    ("report", "figures"),
    [
        ({"state": "done", "last_day": march(2)}, (1000.5, 800, 960)),
        ({"state": "started", "remaining_days": 4}, (1000.5, 800, 2560)),
        ({"state": "started", "remaining_hours": 2}, (1000.5, 800, 1060)),
        ({"state": "waiting"}, (0, 0, 2360.5)),
    ],
)
def test_a_report_counts_at_once_and_as_a_re_plan_counts_it(shop, plan, report, figures):
    shop.today = march(3)
    editing.report_progress(shop.admin, shop.activity("Cut"), **report)
    assert shop.figures("Pump") == figures
    make_plan()
    assert shop.figures("Pump") == figures


def test_a_retainers_day_counts_once(shop, plan):
    shop.today = march(8)
    shop.work("Lee", "Care", 5, 2)
    assert shop.figures("Gate") == (963.1, 823.08, 87.51)


def test_a_pay_rise_rewrites_no_history(shop, plan):
    shop.today = march(3)
    shop.work("Ann", "Cut", 1, 8)
    shop.edit_unit("Ann", rate=Decimal(100))
    assert shop.figures("Pump") == (1000.5, 400, 1760)
    make_plan()
    assert shop.figures("Pump") == (1000.5, 400, 1760)
    shop.work("Ann", "Cut", 2, 8)
    assert shop.figures("Pump") == (1000.5, 0, 1760)


def test_nor_does_a_pools_rate_or_a_projects_bill_rate(shop, plan):
    shop.today, fitters = march(3), Pool.objects.get(name="Fitters")
    editing.save_pool(shop.admin, fitters, {"rate": Decimal(100)})
    shop.edit_project("Gate", bill_rates={fitters.pk: Decimal(200)})
    assert (shop.figures("Gate"), shop.money("Gate").income) == ((642.4, 642.4, 625.02), Decimal("2502.00"))


def test_a_first_rate_holds_for_the_past_too(shop):
    editing.save_unit(shop.admin, None, {"pool": Pool.objects.get(name="Welders"), "name": "Wyn"})
    shop.edit("Weld", pinned_units=[shop.unit("Wyn").pk])
    make_plan()
    shop.today = march(8)
    shop.work("Wyn", "Weld", 4, 8)
    assert (firm_money().unrated, shop.figures("Pump")) == ([shop.unit("Wyn").pk], (1400.5, 1200, 0))
    shop.edit_unit("Wyn", rate=Decimal(10))
    assert (firm_money().unrated, shop.figures("Pump")) == ([], (1560.5, 1280, 0))


@pytest.mark.parametrize(("is_closed", "so_far"), [(False, 280.5), (True, 640.5)])
def test_a_mistaken_rate_can_be_corrected_for_the_past(shop, plan, is_closed, so_far):
    shop.today = march(3)
    shop.work("Ann", "Cut", 1, 8)
    shop.edit_unit("Ann", rate=Decimal(5))
    if is_closed:
        ClosedMonth.objects.create(month=march(1))
    (change,) = rate_changes()
    assert (change.name, change.differences) == ("Ann", [("Cost rate", 50, 5)])
    assert bool(backdate_rates(shop.admin, [change.key])) == is_closed
    assert (shop.figures("Pump"), rate_changes()) == ((so_far, 40, 1000), [])
    with pytest.raises(editing.Conflict):
        backdate_rates(shop.admin, [change.key])


def test_an_archived_project_keeps_its_past_and_has_nothing_to_come(shop, plan):
    shop.today = march(3)
    shop.edit_project("Pump", archived=True)
    assert shop.figures("Pump") == (1000.5, 800, 0)
    assert shop.money("Pump", make_plan(publish=False)).cost == Decimal("1000.50")
    shop.today = march(4)
    make_plan()
    shop.work("Ann", "Cut", 2, 1)
    assert shop.figures("Pump") == (1050.5, 800, 0)
    assert shop.money("Pump").margin == Decimal("7949.50")


def test_a_deleted_person_keeps_their_rate_and_a_deleted_project_its_hours_worked(shop, plan):
    shop.today = march(8)
    shop.work("Ann", "Cut", 1, 8)
    editing.delete_unit(shop.admin, shop.unit("Wes"))
    assert shop.figures("Pump") == (2360.5, 1760, 0)
    editing.delete_project(shop.admin, Project.objects.get(name="Pump"))
    pump = firm_money().projects[-1]
    assert (pump.name, pump.terms.standing, pump.cost) == ("Pump", "deleted", 400)
    editing.restore(shop.admin, Deletion.objects.get(kind="project"))
    assert shop.figures("Pump") == (2360.5, 1760, 0)


def test_a_fee_is_shared_between_months_as_the_cost_is(shop):
    shop.edit("Weld", not_before=march(31))
    make_plan()
    months = [(one.day.month, one.cost, one.income) for one in shop.money("Pump").periods]
    assert months == [(3, Decimal("1880.50"), Decimal("7169.87")), (4, 480, Decimal("1830.13"))]


def test_the_odds_give_the_margin_of_a_known_range(shop):
    """Cut alone is in doubt: one time in ten under half its length, and one in ten over twice."""
    editing.save_organisation(shop.admin, {"spread": 0})
    shop.edit("Cut", modes=[{"range": [1.5, 6]}])
    shop.edit("Drill", modes=[{"range": [10.25, 41]}])
    make_plan(with_odds=True)
    pump, gate, p80 = shop.money("Pump"), shop.money("Gate"), 2 ** (0.8416 / 1.2816)
    assert float(pump.margin_p50) == pytest.approx(6639.5, abs=3)
    assert float(pump.margin_p80) == pytest.approx(6639.5 - 1200 * (p80 - 1), abs=3)
    assert gate.margin_p80 < gate.margin_p50 - 200  # billed hours earn less if they are fewer


def test_a_months_total_follows_lines_that_are_removed(shop, plan):
    shop.today = march(3)
    shop.work("Ann", "Cut", 1, 2)
    with changing(shop.admin):
        save_lines([], list(HoursWorked.objects.all()))
    assert (shop.money("Pump").hours_worked, shop.figures("Pump")) == (0, (1000.5, 800, 1360))
