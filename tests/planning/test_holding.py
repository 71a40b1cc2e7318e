"""New work is fitted round a plan that is under way, and nothing in that plan moves."""

import pytest
from msgspec.structs import replace

from optimizer import Search, assign, schedule
from projects.planning.describe import describe
from projects.planning.holding import fit_around, hold, moved_work
from projects.planning.problem import prepare
from tests.support.portfolios import day, portfolio, random_portfolio, solve, task


def to_come(outcome, since):
    return {
        work.id: (
            work.first_day,
            work.last_day,
            work.mode,
            sorted((d, a.unit) for a in work.assignments for d in a.worked if d >= since),
        )
        for work in outcome.activities
        if work.days and work.last_day >= since
    }


@pytest.mark.parametrize("seed", range(12))
def test_no_date_mode_or_name_moves_even_for_an_urgent_project(seed):
    document = random_portfolio(seed, projects=4, fewest_projects=3)
    *others, last = document.projects
    published = solve(replace(document, projects=[*others, replace(last, tentative=True)]))
    later = replace(document, start=day(seed % 9), projects=[*others, replace(last, priority=100, due=day(5))])
    prepared, search = prepare(later, published, bend_pins=True), Search(work=3000, threads=1)
    held = hold(prepared)
    outcome = describe(prepared, fit_around(prepared, published, assign(held, schedule(held, search), search)))
    before, after = to_come(published, later.start), to_come(outcome, later.start)
    assert {key: after.get(key) for key in before} == before
    assert last.name in [project.name for project in outcome.projects]


SHARED = {"name": "Build", "modes": [{"name": "normal", "work": 52, "fewest": 1, "needs": {"Fitters": 2}}]}
ARRIVAL = [task("Arrives", 0), task("Fit", 2, {"Fitters": 1}, ["Arrives"])]


@pytest.mark.parametrize(
    "body",
    [
        {"aim": "just_in_time", "due": day(25), "activities": ARRIVAL},
        {"aim": "cheapest", "due": day(4), "activities": [SHARED]},
        {"late_cost": 100, "due": day(0), "activities": ARRIVAL},
    ],
)
def test_a_project_with_any_aim_is_held_as_it_is(body):
    fitters = [{"name": "Oda", "rate": 90}, {"name": "Pim", "rate": 40}]
    document = portfolio({"Pump": body, "Gate": [task("Hang", 1, {"Fitters": 1})]}, {"Fitters": fitters})
    published = solve(replace(document, projects=document.projects[:1]))
    prepared, search = prepare(document, published, bend_pins=True), Search(work=1000, threads=1)
    held = hold(prepared)
    outcome = describe(prepared, fit_around(prepared, published, assign(held, schedule(held, search), search)))
    assert not moved_work(published, outcome) and outcome.weighted_days_late == published.weighted_days_late
