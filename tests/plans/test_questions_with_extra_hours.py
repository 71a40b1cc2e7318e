"""Questions about portfolios with reserves, overtime, aims, buffers and spans."""

import msgspec
import pytest
from django.urls import reverse

import optimizer
from projects.models import Pool, Run
from projects.planning.describe import describe
from projects.planning.holding import fit_around, hold, moved_work
from projects.planning.problem import prepare
from projects.planning.remedies import remedies
from projects.planning.totals import Totals, totals_of
from projects.planning.what_if import WhatIf, apply_what_if
from projects.portfolio.document import Duty, Portfolio
from tests.api.client import Api
from tests.support.portfolios import plan_possible
from tests.support.reading import words
from tests.support.studio import project
from tests.support.workshop import march
from tests.support.yard import job

SEARCH = optimizer.Search(work=500, threads=1)
EVENINGS = dict.fromkeys(["mon", "tue", "wed", "thu", "fri"], 2.0)


def firm(*projects, **ann):
    pools = [{"name": "Fitters", "units": [{"name": "Ann", **ann}]}, {"name": "Leads", "units": [{"name": "Lee"}]}]
    return msgspec.convert({"crewplan": 3, "start": march(1), "pools": pools, "projects": projects}, Portfolio)


def order(name, days, **more):
    return project(name, job("Fit", days, {"Fitters": 1}), **more)


def planned(portfolio):
    return plan_possible(portfolio, None, SEARCH)


@pytest.mark.parametrize(
    ("change", "hours", "idle"),
    [
        (WhatIf(overtime={"Fitters": EVENINGS, "Leads": EVENINGS}), 8, "This plan uses no overtime in Leads."),
        (WhatIf(reserves={"Fitters": 2}), 8, "This plan has no work for 1 of the 2 reserves in Fitters."),
    ],
)
def test_a_change_saves_the_date_with_the_hours_that_it_takes(change, hours, idle):
    portfolio = firm(order("Pump", 5, due=march(5)), order("Valve", 1, due=march(5)))
    outcome = planned(apply_what_if(portfolio, change))
    assert (totals_of(planned(portfolio)).days_late, totals_of(outcome).days_late) == (1, 0)
    assert (totals_of(outcome).extra_hours, change.unused(outcome)) == (hours, [idle])
    assert (change.covers(WhatIf()), WhatIf().covers(change)) == (True, False)


@pytest.mark.parametrize(("due", "tries"), [(12, []), (4, ["Overtime in Fitters: 2 h on Mon to Fri"])])
def test_work_that_waits_for_nobody_gets_overtime_only_if_it_is_late(due, tries):
    portfolio = firm(order("Pump", 5, due=march(due)))
    assert [line for one in remedies(portfolio, planned(portfolio)) for line in one.extra_lines()] == tries


def test_a_reserve_takes_no_turn_at_a_duty():
    portfolio = firm(order("Pump", 10))
    portfolio.duties = [Duty(name="Desk", pool="Fitters", hours=4)]
    assert planned(apply_what_if(portfolio, WhatIf(reserves={"Fitters": 1}))).last_day == march(26)


def test_totals_price_used_buffer_and_put_first_projects_ahead():
    totals = totals_of(planned(firm(order("Pump", 5, due=march(8), buffer=2))))
    assert (totals.weighted_delay, totals.priced_delay) == (0, 3)
    totals = totals_of(planned(firm(order("Pump", 2, aim="first"), order("Valve", 1, aim="first"))))
    assert (totals.first_delay, totals.priced_delay) == (1, 0)
    aims = ["first_delay", "weighted_days_late", "extra_minutes", "priced_delay"]
    worse = [msgspec.structs.replace(Totals.none(), **{aim: 10**place}) for place, aim in enumerate(aims)]
    assert worse == sorted(worse, reverse=True)


def test_totals_that_were_stored_before_these_rules_open():
    old = {"left_out": 0, "broken_pins": 0, "weighted_days_late": 2, "weighted_delay": 6, "days_late": 1, "delay": 3}
    assert Totals.stored(old) == Totals(**old, first_delay=0, cents=0, extra_minutes=0, priced_delay=6)


def test_new_work_that_goes_first_fits_around_overtime_spans_and_work_just_in_time():
    span = {"name": "Lead", "spans": True, "modes": [{"name": "normal", "needs": {"Leads": 1}}]}
    rush = project("Pump", job("Fit", 5, {"Fitters": 1}), span, due=march(4))
    work = [rush, order("Valve", 2, due=march(19), aim="just_in_time", buffer=0), order("New", 2, aim="first")]
    whole = firm(*work, overtime=EVENINGS)
    for place, one in enumerate(whole.projects, 1):
        one.id = place
        for row, activity in enumerate(one.activities):
            activity.id = activity.modes[0].id = 10 * place + row
    for place, pool in enumerate(whole.pools, 1):
        pool.id = pool.units[0].id = place
    held = planned(msgspec.structs.replace(whole, projects=whole.projects[:2]))
    prepared = prepare(whole, held)
    problem = hold(prepared)
    found = optimizer.assign(problem, optimizer.schedule(problem, SEARCH), SEARCH)
    outcome = describe(prepared, fit_around(prepared, held, found))
    assert (moved_work(held, outcome), [one.last_day.day for one in outcome.projects]) == ([], [4, 19, 8])
    assert [(use.total, [one.project for one in use.saves]) for use in outcome.extra_hours] == [(8, ["Pump"])]


def test_the_form_asks_for_overtime_and_a_reserve(studio, planner, client):
    client.force_login(planner)
    pool = Pool.objects.get(name="Coders").pk
    data = {"seconds": 1, "approach": "steady", "reserve": pool, "overtime": pool}
    assert "Give the hours of overtime." in words(client.post(reverse("what-if"), data))
    client.post(reverse("what-if"), data | {"daily": 2, "saturday": 6})
    changes = msgspec.convert(Run.objects.get(purpose="").what_if, WhatIf)
    assert changes.lines() == ["A reserve in Coders", "Overtime in Coders: 2 h on Mon to Fri, 6 h on Sat"]


def test_the_api_asks_for_them_too(studio, planner):
    api, changes = Api(planner), {"reserves": {"Coders": 1}, "overtime": {"Coders": {"sat": 8}}}
    assert api.post("what-ifs/", {"what_if": changes}, status=202)["what_if"] == changes
    assert "mon to sun" in str(api.post("what-ifs/", {"what_if": {"overtime": {"Coders": {"x": 8}}}}, status=400))
