"""The search knows the price: cheapest people and modes, reserves and overtime by their cost, and paying to be late."""

import random
from collections import Counter
from decimal import Decimal
from itertools import combinations, permutations, product

import pytest

from optimizer import PlanningError, Search, assign, check, repair, schedule
from projects.planning.describe import describe
from projects.planning.possible import solve_possible
from projects.planning.problem import prepare
from tests.support.foreman import foremans_portfolio
from tests.support.mixed import activities_of, units_of
from tests.support.portfolios import away, day, find, portfolio, solve, task

SEARCH = Search(work=3000, threads=1)


def hours_by_unit(outcome):
    hours = Counter()
    for one in (one for activity in outcome.activities for one in activity.assignments):
        hours[one.unit] += sum(one.hours_by_day(8).values())
    return hours


def money_of(problem, solution):
    """A recount of what the search pays for, from the names that stage 2 has left. Nobody works overtime."""
    plan, cents = solution.schedule, 0
    for one, seat in solution.seated(problem.day_minutes):
        unit, project = problem.unit(one.unit), problem.projects[problem.activities[one.activity].project]
        cents += unit.rate * sum(seat.minutes) / 60 * (unit.is_reserve or project.is_thrifty)
    for activity, mode in zip(problem.activities, plan.modes, strict=True):
        cents += activity.modes[mode].cost * problem.projects[activity.project].is_thrifty
    for place, project in enumerate(problem.projects):
        end = max(end for one, end in zip(problem.activities, plan.ends, strict=True) if one.project == place)
        cents += (project.late_cost or 0) * problem.days_late(end, project.due)
    return cents


def small_portfolio(seed):
    """Four activities of whole days, for three fitters. A reserve is dearer than the others."""
    rng = random.Random(seed)
    fitters = [{"name": name, "rate": rng.choice([40, 41, 55, 90])} for name in ("Ann", "Bo", "Cy")]
    if rng.random() < 0.4:
        fitters[2] |= {"reserve": True, "rate": rng.choice([95, 150])}
    rows = [task(name, rng.randint(1, 4), {"Fitters": rng.choice([1, 1, 2])}) for name in "ABCD"]
    for row in rng.sample(rows, 2):
        quick = {"name": "bought in", "days": rng.randint(1, 2), "cost": rng.choice([300, 900, 2500])}
        row["modes"].append(quick | {"needs": rng.choice([{}, {"Fitters": 1}])})
    rows[1]["after"] = [{"activity": "A"}] * (rng.random() < 0.6)
    document = portfolio({"Door": rows[:2], "Gate": rows[2:]}, {"Fitters": fitters})
    for project in document.projects:
        project.due, project.aim = day(rng.choice([2, 3, 4, 8, 11])), rng.choice(["cheapest", "cheapest", "soonest"])
        project.late_cost = rng.choice([None, None, Decimal(150), Decimal(1200)])
    return document


def every_cost(problem):
    """Days late, and then money. No gap can help either, so each order of work and choice of crews gives one plan."""
    units, choices = problem.pools[0].units, []
    for activity in problem.activities:
        crews = ((mode, combinations(range(3), mode.needs.get(0, 0))) for mode in activity.modes)
        choices.append([(mode, crew) for mode, each in crews for crew in each])
    orders = [order for order in permutations(range(4)) if not problem.precedences or order.index(0) < order.index(1)]
    for chosen in product(*choices):
        cents = 0
        for activity, (mode, crew) in zip(problem.activities, chosen, strict=True):
            is_thrifty = problem.projects[activity.project].is_thrifty
            cents += sum(8 * mode.days * units[u].rate for u in crew if is_thrifty or units[u].is_reserve)
            cents += mode.cost * is_thrifty
        for order in orders:
            free, ends = [0, 0, 0], [0] * 4
            for index in order:
                mode, crew = chosen[index]
                ready = ends[0] if index == 1 and problem.precedences else 0
                ends[index] = max([ready, *(free[u] for u in crew)]) + mode.days
                for unit in crew:
                    free[unit] = ends[index]
            finishes = zip((max(ends[:2]), max(ends[2:])), problem.projects, strict=True)
            late = [(max(end - project.due, 0), project) for end, project in finishes]
            fines = sum(days * (project.late_cost or 0) for days, project in late)
            yield sum(days for days, project in late if project.late_cost is None), cents + fines


def test_small_portfolios_get_the_cheapest_plan_that_keeps_their_dates():
    on_time = 0
    for seed in range(40):
        problem = prepare(small_portfolio(seed)).problem
        solution = assign(problem, schedule(problem, SEARCH), SEARCH)
        check(problem, solution)
        plan = solution.schedule
        assert (plan.cost.days_late, money_of(problem, solution)) == min(every_cost(problem)), seed
        assert plan.money == money_of(problem, solution), seed
        on_time += not plan.cost.days_late
    assert on_time > 24


def test_plans_that_mix_money_with_every_other_rule_pass_the_checker_and_cost_what_they_say():
    recounted = 0
    for seed in range(40):
        document, rng = foremans_portfolio(seed, projects=3, activities=6), random.Random(seed)
        for unit in units_of(document):
            unit.rate = Decimal(rng.choice([120, 150] if unit.reserve else [40, 55, 90]))
        for mode in (mode for activity in activities_of(document) for mode in activity.modes):
            mode.cost = rng.choice([None, Decimal(500)])
        for project in document.projects:
            project.aim = rng.choice([project.aim, "cheapest"])
            project.late_cost = rng.choice([None, Decimal(400)]) if project.due else None
        try:
            prepared, solution = solve_possible(document, None, Search(work=300, threads=1))
        except PlanningError:
            continue
        problem = prepared.problem
        check(problem, solution)
        if not solution.schedule.overtime and not any(activity.spans for activity in problem.activities):
            # Shares and shared work are rounded to the minute.
            assert solution.schedule.money == pytest.approx(money_of(problem, solution), rel=1e-3), seed
            recounted += 1
    assert recounted > 10


def cheapest(rows, fitters, due=None, **more):
    body = {"activities": rows, "aim": "cheapest", "due": due, **more}
    return portfolio({"Pump": body}, {"Fitters": [{"name": name, **unit} for name, unit in fitters.items()]})


def test_the_cheapest_person_gets_all_that_there_is_time_for():
    rows = [task(f"Step {n}", 2, {"Fitters": 1}) for n in range(30)]
    fitters = {"Oda": {"rate": 90}, "Pim": {"rate": 40}, "Quin": {"rate": 60}}
    assert hours_by_unit(solve(cheapest(rows, fitters))) == {"Pim": 480}
    assert hours_by_unit(solve(cheapest(rows, fitters, day(53)))) == {"Pim": 320, "Quin": 160}


def test_the_dearer_member_of_an_elastic_crew_gives_no_more_hours_than_the_date_needs():
    rows = [{"name": "Build", "modes": [{"name": "normal", "work": 52, "fewest": 1, "needs": {"Fitters": 2}}]}]
    assert hours_by_unit(solve(cheapest(rows, {"Oda": {"rate": 90}, "Pim": {"rate": 40}}, day(4)))) == {
        "Pim": 40,
        "Oda": 12,
    }


def test_cheap_reserves_and_overtime_do_not_undercut_colleagues_who_are_in_time():
    fitters = {"Oda": {"rate": 90}, "Pim": {"rate": 40, "overtime": {"sat": 8}}, "Quin": {"rate": 30, "reserve": True}}
    rows = [task("Fit", 5, {"Fitters": 1}), task("Test", 1, {"Fitters": 1})]
    outcome = solve(cheapest(rows, fitters, day(5)))
    assert hours_by_unit(outcome) == {"Pim": 40, "Oda": 8} and not outcome.extra_hours


def test_the_next_cheapest_takes_over_when_the_cheapest_has_left():
    fitters = {"Oda": {"rate": 90}, "Pim": {"rate": 40, "leaves": day(4)}, "Quin": {"rate": 60}}
    rows = [task(name, 5, {"Fitters": 1}) for name in "AB"]
    assert hours_by_unit(solve(cheapest(rows, fitters))) == {"Pim": 40, "Quin": 40}


@pytest.mark.parametrize(("overtime_rate", "hours"), [(60, {"Oda": 48}), (120, {"Oda": 40, "Quin": 8})])
def test_the_cheapest_cure_is_taken(overtime_rate, hours):
    fitters = [
        {"name": "Oda", "rate": 50, "overtime_rate": overtime_rate, "overtime": {"sat": 8}},
        {"name": "Pim", "rate": 200, "reserve": True},
        {"name": "Quin", "rate": 80, "reserve": True},
    ]
    rows = [task("Fit", 5, {"Fitters": 1}), task("Test", 1, {"Fitters": 1})]
    assert hours_by_unit(solve(portfolio({"Pump": {"activities": rows, "due": day(5)}}, {"Fitters": fitters}))) == hours


def test_of_two_modes_that_are_as_quick_any_project_takes_the_cheaper():
    modes = [{"name": name, "days": 2, "cost": cost} for name, cost in (("hired", 900), ("bought", 400))]
    assert find(solve(portfolio({"Pump": [{"name": "Lift", "modes": modes}]})), "Lift").mode == "bought"


def test_a_re_plan_and_a_repair_keep_a_cheapest_plan_as_it_is():
    rows = [task(f"Step {n}", 2, {"Fitters": 1}) for n in range(6)]
    shared = {"name": "normal", "work": 60, "fewest": 1, "needs": {"Fitters": 2}}
    rows.append({"name": "Build", "modes": [shared], "after": [{"activity": row["name"]} for row in rows]})
    document = cheapest(rows, {"Oda": {"rate": 90}, "Pim": {"rate": 40, "absences": [away(2, 2)]}}, day(18))
    published = solve(document)
    assert hours_by_unit(published) == {"Pim": 112, "Oda": 44}
    prepared = prepare(document, published)
    for outcome in (solve(document, published), describe(prepared, repair(prepared.problem))):
        assert [one.assignments for one in outcome.activities] == [one.assignments for one in published.activities]


def test_the_highest_amounts_do_not_overflow():
    most = Decimal("999999999999.99")
    rows = [task(f"Step {n}", 300, {"Fitters": 1}) for n in range(4)]
    document = cheapest(rows, {"Oda": {"rate": most}, "Pim": {"rate": most / 3}}, day(9000), late_cost=most)
    assert list(hours_by_unit(solve(document))) == ["Pim"]


def test_a_cause_says_that_work_waits_for_the_cheapest_aim():
    rows = [task(name, 2, {"Fitters": 1}) for name in ("Fit", "Test")]
    cause = find(solve(cheapest(rows, {"Oda": {"rate": 90}, "Pim": {"rate": 40}})), "Test").cause
    assert cause.text.startswith("Its project aims to be cheapest, so it does not take whoever is free. Pim, ")
