"""Limits, callbacks and repeatability."""

import gc
import subprocess
import sys
from dataclasses import replace

import msgspec
import pytest

from optimizer import Schedule, Search, assign, check, schedule
from optimizer.problem import Activity, Actual, Mode, Project
from optimizer.scheduling.annealing import local_search
from optimizer.scheduling.state import new_state
from optimizer.scheduling.window import open_window
from projects.planning.problem import prepare
from projects.portfolio.document import Absence
from tests.support.portfolios import ALL_FEATURES, day, portfolio, random_portfolio, task


@pytest.fixture(scope="module")
def problem():
    return prepare(
        random_portfolio(5, ALL_FEATURES - {"budgets"}, projects=9, activities=12, fewest_projects=9)
    ).problem


def solution(problem, search, **callbacks):
    result = assign(problem, schedule(problem, search, **callbacks), search)
    check(problem, result)
    return result


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_a_seed_and_a_limit_on_work_repeat_exactly(problem, method):
    first, again, other = (solution(problem, Search(work=2000, threads=2, seed=s, method=method)) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_a_stop_returns_the_best_so_far(problem, method):
    seen = []
    result = solution(
        problem, Search(seconds=3600, method=method), on_progress=seen.append, should_stop=lambda: bool(seen)
    )
    assert seen[0].fraction < 0.1
    assert seen[-1].tpd == result.schedule.tpd


def test_a_search_that_meets_the_lower_bound_stops():
    projects = {f"Project {days}": [task("Fit", days, {"Fitters": 1})] for days in (3, 1, 2)}
    result = schedule(prepare(portfolio(projects, {"Fitters": ["Ann"]})).problem, Search(seconds=3600))
    assert (result.tpd, result.optimal) == (4, True)


def test_a_project_that_finished_late_does_not_pass_for_the_lower_bound():
    problem = prepare(random_portfolio(5, set(), projects=9, activities=12, fewest_projects=9)).problem
    done = Activity("Done", len(problem.projects), [Mode("", 1)], actual=Actual(0, -2, -1))
    longer = replace(
        problem, projects=[*problem.projects, Project("Late", -9000)], activities=[*problem.activities, done]
    )
    seen = []
    result = schedule(longer, Search(work=60_000, threads=1), on_progress=seen.append)
    assert not result.optimal
    assert result.moves >= 60_000
    assert seen[-1].tpd == result.tpd


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_an_island_takes_up_a_better_migrant(problem, method):
    sent = msgspec.json.encode(schedule(problem, Search(work=100_000, threads=2)))
    migrant, search = msgspec.json.decode(sent, type=Schedule), Search(work=1500, threads=1, seed=7, method=method)
    assert solution(problem, search, exchange=lambda best: [migrant]).schedule.cost <= migrant.cost
    assert migrant.cost < schedule(problem, search).cost


def test_a_portfolio_too_large_for_one_window_is_planned():
    problem = prepare(
        random_portfolio(5, ALL_FEATURES - {"long"}, projects=120, activities=12, fewest_projects=120)
    ).problem
    assert len(problem.activities) > 700
    assert solution(problem, Search(work=4000, threads=2)).schedule.cost < schedule(problem, Search(work=1)).cost


@pytest.mark.parametrize("features", [set(), ALL_FEATURES - {"long"}], ids=["counting", "naming"])
def test_each_window_of_a_rolling_horizon_has_just_the_work_before_it_booked(monkeypatch, features):
    """With any other bookings the search is misled, and the journal may overflow."""
    agreed = []

    def open_and_compare(network, state, first, end):
        cost, fresh = open_window(network, state, first, end), new_state(network)
        if first:
            fresh.order[:], fresh.placements[:] = state.order, state.placements
            open_window(network, fresh, 0, end)
            agreed.append((fresh.placements["start"] == state.placements["start"]).all())
        return cost

    monkeypatch.setattr(local_search, "open_window", open_and_compare)
    document = random_portfolio(5, features, projects=120, activities=12, fewest_projects=120)
    schedule(prepare(document).problem, Search(work=5000, threads=1))
    assert len(agreed) > 5
    assert all(agreed)


@pytest.mark.parametrize("limits", [{}, {"seconds": 1, "work": 1}, {"seconds": 0}, {"work": 1, "threads": 0}])
def test_senseless_limits_are_refused(limits):
    with pytest.raises(ValueError, match="Give"):
        Search(**limits)


@pytest.mark.parametrize(
    ("module", "unwanted"), [("scheduler_site.commands.solve", "django"), ("projects.planning.describe", "numba")]
)
def test_imports_run_one_way(module, unwanted):
    assert (
        subprocess.run(
            [sys.executable, "-c", f"import sys, {module}; sys.exit({unwanted!r} in sys.modules)"]
        ).returncode
        == 0
    )


def test_a_large_portfolio_with_one_absence_does_as_well_as_by_counting_heads():
    document = random_portfolio(4, {"budgets"}, projects=12, fewest_projects=12, activities=20)
    search = Search(work=3000, threads=1)
    counted = schedule(prepare(document).problem, search)
    document.pools[0].units[0].absences = [Absence(first_day=day(30), last_day=day(30))]
    problem = prepare(document).problem
    named = schedule(problem, search)
    check(problem, assign(problem, named, search))
    assert named.timings and not counted.timings
    assert named.cost.delay <= 1.02 * counted.cost.delay


def test_nothing_is_left_to_compile_during_a_search():
    """In a process of its own, since other tests load kernels too."""
    script = """
import sys, numba, optimizer
from tests.support.mixed import mixed_portfolio
from tests.support.portfolios import solve

def loaded():
    parts = [part for name, one in sys.modules.items() if name.startswith("optimizer") for part in vars(one).values()]
    return {(p.__name__, len(p.signatures)) for p in parts if isinstance(p, numba.core.dispatcher.Dispatcher)}

optimizer.compile_kernels()
before = loaded()
for seed in range(12):
    solve(mixed_portfolio(seed, projects=4, activities=8))
print(loaded() - before)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_search_lets_go_of_its_memory_without_the_garbage_collector(problem):
    gc.collect()
    gc.disable()
    try:
        schedule(problem, Search(work=200, threads=2))
        assert not [one for one in gc.get_objects() if type(one).__name__ == "State"]
    finally:
        gc.enable()
