"""Which teams are counted, and that a plan which counts some and names others is as good as one by name."""

import random

import pytest

from optimizer import Search, assign, check, schedule
from optimizer.scheduling.encoding.teams import choose_counting
from projects.planning.describe import describe
from projects.planning.problem import prepare
from projects.portfolio.document import Absence, Pin
from tests.optimizer import naive_names
from tests.support.mixed import activities_of, cut_down, live_a_while, pin_as_planned
from tests.support.portfolios import away, day, portfolio, random_portfolio, task

POOLS = {"Welders": ["Ada", "Ben"], "Painters": ["Cy", "Di"], "Cranes": ["Big"]}


def counted(rows, pools=POOLS):
    problem = prepare(portfolio({"Pump": rows}, pools)).problem
    return {problem.pools[pool].name for pool in choose_counting(problem, 300).pools}


def work(**weld):
    return [task("Paint", 2, {"Painters": 1}), task("Weld", 3, {"Welders": 1, "Cranes": 1}, ["Paint"], **weld)]


def test_dates_on_activities_need_no_names():
    assert counted(work(due=day(9), pin={"first_day": day(7)})) == set(POOLS)


def test_an_absence_names_its_team_and_those_that_would_pause_with_it():
    assert counted(work(), POOLS | {"Welders": [{"name": "Ada", "absences": [away(2, 3)]}]}) == {"Painters"}


def test_an_absence_after_the_plan_changes_nothing():
    assert counted(work(), POOLS | {"Welders": [{"name": "Ada", "absences": [away(7000, 7001)]}]}) == set(POOLS)


def test_a_second_skill_names_only_the_pools_that_share_someone():
    assert counted(work(), POOLS | {"Welders": [{"name": "Ada", "also_in": ["Painters"]}]}) == {"Cranes"}


def test_part_days_spread_to_successors_but_not_to_predecessors():
    def errand(pool):
        return {"name": "Errand", "modes": [{"name": "normal", "hours": 1, "needs": {pool: 1}}]}

    assert counted([*work(), errand("Cranes")]) == {"Painters"}
    assert counted([*work(), errand("Painters")]) == set()


def test_an_absence_that_a_longer_plan_reaches_is_kept():
    """The first horizon is reckoned from pools alone, and these jobs wait for each other through two."""
    pools = {f"Pool {n}": [{"name": f"Unit {n}", "absences": [away(2800, 2806)]}] for n in range(12)}
    rows = [
        task(f"Job {a} {b}", 40, {f"Pool {n}": 1 for n in range(12) if n // 4 == a % 3 or n % 4 == b})
        for a in range(15)
        for b in range(4)
    ]
    problem, search = prepare(portfolio({"Long": rows}, pools)).problem, Search(work=1, threads=1)
    plan = schedule(problem, search)
    check(problem, assign(problem, plan, search))
    assert max(plan.ends) == 60 * 40 + 5


def with_one_detail(seed, **sizes):
    document, rng = random_portfolio(seed, {"link types", "dates"}, **sizes), random.Random(seed)
    document.in_one_go_hours = 0
    activity, unit = rng.choice(activities_of(document)), rng.choice(document.pools[-1].units)
    match seed % 5:
        case 0:
            unit.also_in = [pool.name for pool in document.pools[-2:-1]]
        case 1:
            unit.absences = [Absence(first_day=day(2), last_day=day(3))]
        case 2:
            activity.due = day(rng.randint(2, 12))
        case 3:
            activity.pin = Pin(first_day=day(21))
        case 4:
            activity.modes[0].days, activity.modes[0].hours = None, 2
    return document, rng


def test_plans_that_mix_counting_and_names_pass_the_checker_week_after_week():
    mixed = 0
    for seed in range(80):
        (document, rng), outcome, search = with_one_detail(seed, projects=3, activities=6), None, Search(work=300)
        for _ in range(2):
            prepared = prepare(document, outcome, bend_pins=True)
            plan = schedule(prepared.problem, search)
            outcome = describe(prepared, assign(prepared.problem, plan, search))
            mixed += bool(plan.timings) and len(plan.named_pools) < len(document.pools)
            pin_as_planned(document, outcome, rng, share=0.1)
            live_a_while(document, outcome, rng)
            for unit in (unit for pool in document.pools for unit in pool.units):
                unit.leaves, unit.absences = None, unit.absences[: rng.random() < 0.3]
    assert mixed > 40


@pytest.mark.parametrize("seed", [seed for seed in range(15) if seed % 5 != 3])
def test_counting_loses_nothing_to_any_order_modes_and_crews(seed):
    problem = prepare(cut_down(with_one_detail(seed, projects=2, activities=2)[0])).problem
    cost = schedule(problem, Search(work=4000, threads=1)).cost
    assert naive_names.better_score(problem, (cost.days_late, cost.delay)) is None
