"""The rules that make a plan fit to hand out: mixed with all others, and against brute force."""

import random
from collections import Counter
from itertools import combinations, product

import pytest

from optimizer import PlanningError, Search, assign, check, schedule
from optimizer.paths import critical_paths
from optimizer.scheduling.objective.prices import PRICES
from projects.planning.possible import solve_possible
from projects.planning.problem import prepare
from tests.optimizer.naive import buffer_price
from tests.support.foreman import foremans_portfolio
from tests.support.portfolios import away, day, portfolio, task

SEARCH = Search(work=1500, threads=1)


def solved(document):
    problem = prepare(document).problem
    solution = assign(problem, schedule(problem, SEARCH), SEARCH)
    check(problem, solution)
    return problem, solution


def test_plans_that_mix_every_rule_pass_the_checker():
    tally = Counter()
    for seed in range(70):
        try:
            document = foremans_portfolio(seed, projects=3, activities=6)
            prepared, solution = solve_possible(document, None, Search(work=300, threads=1))
        except PlanningError:  # all its projects have work that cannot go in one go
            continue
        check(prepared.problem, solution)
        plan, activities = solution.schedule, prepared.problem.activities
        tally["plans"] += 1
        tally["extras"] += bool(plan.cost.money)
        tally["spans"] += any(activities[one.activity].spans for one in solution.assignments)
        tally["elastic"] += any(prepared.problem.is_elastic(index, mode) for index, mode in enumerate(plan.modes))
    assert tally["plans"] > 65 and min(tally.values()) > 10


def small_portfolio(seed):
    """Three activities of whole days, for one of two fitters each."""
    rng = random.Random(seed)
    has_reserve, rows = rng.random() < 0.4, [task(name, rng.randint(1, 3), {"Fitters": 1}) for name in "ABC"]
    for row in rows:
        row["one_crew"], row["in_one_go"] = True, rng.random() < 0.4
    lag = rng.randint(0, 2)
    rows[1]["after"] = [{"activity": "A", "lag": lag, "max_lag": rng.choice([None, lag, lag + 1])}]
    rows[1]["not_before"] = rng.choice([None, day(4), day(8)])
    fitters = [{"name": "Ann"}, {"name": "Bo", "reserve": has_reserve}][: 1 + (has_reserve or rng.random() < 0.3)]
    document = portfolio({"Door": rows[:2], "Gate": rows[2:]}, {"Fitters": fitters})
    for project in document.projects:
        project.due, project.buffer = day(rng.choice([3, 4, 9, 11, 16])), rng.choice([None, 0, 2])
        project.aim = rng.choice(["soonest", "just_in_time", "soonest" if has_reserve else "first"])
    return document


def every_cost(problem):
    days, paths = [one.modes[0].days for one in problem.activities], critical_paths(problem)
    (link,), units = problem.precedences, problem.pools[0].units
    choices = [
        [start for start in range(one.not_before or 0, 21) if not one.in_one_go or start % 5 + length <= 5]
        for one, length in zip(problem.activities, days, strict=True)
    ]
    for starts in product(*choices):
        ends = [start + length for start, length in zip(starts, days, strict=True)]
        most = 99 if link.max_lag_minutes is None else link.max_lag_minutes // problem.day_minutes
        if not link.lag <= starts[1] - ends[0] <= most:
            continue
        first = late = delay = 0
        for place, (project, end) in enumerate(zip(problem.projects, ends[1:], strict=True)):
            first += (end - paths[place]) * project.is_first
            late += max(end - project.due, 0)
            delay += (end - paths[place]) * (not project.is_first and not project.is_just_in_time)
            delay += buffer_price(problem, place, end, paths[place])
        for one, start in zip(problem.activities, starts, strict=True):
            if (project := problem.projects[one.project]).is_just_in_time:
                buffer = -(-paths[one.project] // 4) if project.buffer is None else project.buffer
                delay += PRICES.earliness * max(project.due - buffer - start, 0)
        overlaps = [(a, b) for a, b in combinations(range(3), 2) if starts[a] < ends[b] and starts[b] < ends[a]]
        for crews in product(range(len(units)), repeat=3):
            if all(crews[a] != crews[b] for a, b in overlaps):
                extra = sum(
                    length * problem.day_minutes for length, u in zip(days, crews, strict=True) if units[u].is_reserve
                )
                yield first, late, extra, delay


def test_small_portfolios_get_the_least_cost_of_any_days_and_people():
    """But work is postponed one activity at a time, so a few that are just in time stay a day or two early."""
    early = 0
    for seed in range(80):
        problem, solution = solved(small_portfolio(seed))
        cost, (*parts, delay) = solution.schedule.cost, min(every_cost(problem))
        assert [cost.first_delay, cost.days_late, cost.money] == parts, seed
        is_just_in_time = any(project.is_just_in_time for project in problem.projects)
        assert delay <= cost.delay <= delay + 2 * PRICES.earliness * is_just_in_time, seed
        early += cost.delay > delay
    assert early <= 2


@pytest.mark.parametrize("seed", range(12))
def test_an_elastic_crew_gives_every_hour_that_it_has(seed):
    rng = random.Random(seed)
    hours, work = [rng.choice([4, 6, 8]) for _ in range(3)], rng.randint(60, 150)
    fitters = [{"name": f"Fitter {n}", "hours": own, "absences": [away(n + 1, n + 1)]} for n, own in enumerate(hours)]
    mode = {"name": "normal", "work": work, "fewest": 1, "needs": {"Fitters": 3}}
    _, solution = solved(portfolio({"App": [{"name": "Build", "modes": [mode]}]}, {"Fitters": fitters}))
    assert solution.schedule.ends == [-(-(work + sum(hours)) // sum(hours))]


@pytest.mark.parametrize(("hours", "overtime"), [(40, 0), (41.5, 1.5), (47, 7), (50, 10), (51, 3)])
def test_no_more_overtime_is_worked_than_cuts_days_late(hours, overtime):
    fitter = {"name": "Ann", "overtime": dict.fromkeys(["mon", "tue", "wed", "thu", "fri"], 2)}
    rows = [{"name": name, "modes": [{"name": "normal", "hours": hours / 2, "needs": {"Fitters": 1}}]} for name in "AB"]
    document = portfolio({"Door": rows}, {"Fitters": [fitter]})
    document.projects[0].due = day(4)
    assert solved(document)[1].schedule.cost.money == 60 * overtime


def test_a_project_that_goes_first_buys_no_overtime():
    document = portfolio(
        {"Door": [task("Fit", 5, {"Fitters": 1})], "Gate": [task("Fit", 1, {"Fitters": 1})]},
        {"Fitters": [{"name": "Ann", "overtime": {"mon": 8, "tue": 8, "wed": 8}}]},
    )
    document.projects[0].aim, document.projects[1].due = "first", day(4)
    assert solved(document)[1].schedule.cost.money == 8 * 60


@pytest.mark.parametrize("shares", [(33.3, 33.3, 33.4), (12.6, 12.6, 12.6, 62.2), (14.3, 85.7)])
@pytest.mark.parametrize("days", [1, 7])
def test_shares_that_add_up_to_a_whole_day_fit_in_it(shares, days):
    modes = [{"name": "normal", "days": days, "needs": {"Fitters": 1}, "shares": {"Fitters": one}} for one in shares]
    rows = [{"name": f"Part {n}", "modes": [mode]} for n, mode in enumerate(modes)]
    assert set(solved(portfolio({"Care": rows}, {"Fitters": ["Ann"]}))[1].schedule.ends) == {days}
