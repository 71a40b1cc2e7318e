"""A plan that would not fit in memory is refused. `benchmarks/memory.py` tries those that are just small enough."""

import pytest

from optimizer import Impossible, Search, schedule
from projects.planning.problem import prepare
from projects.portfolio.errors import Refused
from projects.portfolio.validation import validate
from tests.support.portfolios import day, portfolio, solve, task


def test_a_plan_too_large_to_hold_is_refused_before_memory_runs_out():
    rows = [task(f"Step {n}", 9_900, {"Staff": 1}, [f"Step {n - 1}"] * (n > 0)) for n in range(5)]
    document = portfolio({"Long": rows}, {"Staff": [f"Unit {n}" for n in range(3_990)]})
    with pytest.raises(Impossible, match="5,011 working days, which is the limit on a plan"):
        solve(document)


@pytest.mark.parametrize(("days", "steps", "words"), [(1_000, 3, "2,000,000"), (1, 501, "500,000")])
def test_too_much_work_is_refused(days, steps, words):
    rows = [task(f"Step {n}", days, {"Staff": 1_000}) for n in range(steps)]
    with pytest.raises(Impossible, match=f"the limit on a plan is {words}"):
        solve(portfolio({"Large": rows}, {"Staff": [f"Unit {n}" for n in range(1_000)]}))


def test_the_days_of_work_that_needs_nobody_count_too():
    rows = [task(f"Wait {n}", 10_000) for n in range(76)]
    with pytest.raises(Impossible, match="760,000 days of activities, and the limit on a plan is 750,000"):
        solve(portfolio({"Idle": rows}))


def test_a_mode_too_large_to_try_is_refused_although_another_is_small():
    rows = [task(f"Step {n}", 10_000, {"Staff": 1_000}) for n in range(4)]
    for row in rows:
        row["modes"].append({"name": "quick", "days": 1})
    with pytest.raises(Impossible, match=r"40,000,000 days .* in its largest modes"):
        solve(portfolio({"Large": rows}, {"Staff": [f"Unit {n}" for n in range(1_000)]}))


def test_a_plan_that_slow_people_stretch_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("optimizer.size.MOST_ACTIVITY_DAYS", 10)
    rows = [task("Weld", 10, {"Welders": 1})]
    assert solve(portfolio({"Pump": rows}, {"Welders": [{"name": "Ada", "hours": 6}]})).last_day == day(17)
    with pytest.raises(Impossible, match=r"20 days of activities as planned, .* is 15\. .* “Weld”"):
        solve(portfolio({"Pump": rows}, {"Welders": [{"name": "Ada", "hours": 4}]}))


def test_too_many_needs_to_book_by_name_are_refused(monkeypatch):
    monkeypatch.setattr("optimizer.scheduling.encoding.roles.MOST_MASKS", 4)
    rows = [task("Weld", 1, {"A": 1}, may_split=True), task("Fit", 1, {"A": 1, "B": 1}, may_split=True)]
    with pytest.raises(Impossible, match=r"too many needs.* reached at “Fit”"):
        solve(portfolio({"Pump": rows}, {"A": ["Ada"], "B": ["Ben"]}))


def test_a_first_schedule_that_is_too_large_does_not_end_a_search_that_trades(monkeypatch):
    monkeypatch.setattr("optimizer.size.MOST_BOOKINGS", 100)
    modes = [{"name": "slow", "days": 90, "needs": {"A": 1}}, {"name": "quick", "days": 92, "needs": {"B": 1}}]
    pools = {"A": [{"name": "Ada", "hours": 4.5}], "B": ["Ben"]}
    problem = prepare(portfolio({"Pump": [{"name": "Weld", "modes": modes}]}, pools)).problem
    assert schedule(problem, Search(seconds=1, threads=1), exchange=lambda best: []).modes == [1]


def test_a_full_journal_is_not_blamed_on_calendars(monkeypatch):
    for module in ("size", "scheduling.encoding.detail"):
        monkeypatch.setattr(f"optimizer.{module}.MOST_BOOKINGS", 100)
    rows = [task(f"Step {n}", 30, {"A": 1}) for n in range(3)]
    with pytest.raises(Impossible, match="over 150 days of people and machines"):
        solve(portfolio({"Pump": rows}, {"A": [{"name": name, "hours": 3} for name in ("Ada", "Ben", "Cy")]}))


def test_a_steady_re_plan_needs_no_more_masks_than_the_first(monkeypatch):
    monkeypatch.setattr("optimizer.scheduling.encoding.roles.MOST_MASKS", 24)
    rows = [task(f"Step {n}", 1, {"A": 1}, pin={"units": ["AB"[n % 2]]}) for n in range(10)]
    document = portfolio({"Pump": rows}, {"A": ["A", "B"]})
    assert solve(document, solve(document)).last_day == day(4)


def test_a_pool_too_large_to_count_is_booked_in_full():
    rows = [task(name, 1, {"Staff": 9_000}) for name in ("North", "South")]
    assert solve(portfolio({"Count": rows}, {"Staff": [f"Unit {n}" for n in range(18_000)]}), work=1).last_day == day(0)


def test_a_team_too_large_to_even_out_keeps_its_first_names(monkeypatch):
    monkeypatch.setattr("optimizer.assignment.stage.MOST_LISTED", 1)
    monkeypatch.setattr("optimizer.assignment.stage.listed", None)
    outcome = solve(portfolio({"Pump": [task(f"Step {n}", 2, {"A": 1}) for n in range(4)]}, {"A": ["Ada", "Ben"]}))
    assert sorted(stint.unit for one in outcome.activities for stint in one.assignments) == ["Ada"] * 2 + ["Ben"] * 2


def test_too_long_a_history_is_refused():
    report = {"state": "done", "first_day": "1987-03-02", "last_day": day(-3)}
    with pytest.raises(Impossible, match=r"reported work comes to 3,130,500 days.* Archive"):
        prepare(portfolio({"Old": [task(f"Step {n}", 1, progress=report) for n in range(300)]}))


@pytest.mark.parametrize(
    ("people", "duties", "words"), [(1, 1_001, "“Unit 0” has 1,001 duties"), (501, 100, "There are 50,100 duties")]
)
def test_too_many_duties_are_refused_in_a_file_and_in_a_run(people, duties, words):
    rotas = [{"name": f"Rota {n}", "pool": "Staff"} for n in range(duties)]
    document = portfolio({}, {"Staff": [f"Unit {n}" for n in range(people)]}, duties=rotas)
    with pytest.raises(Refused, match=words):
        validate(document)
    with pytest.raises(Impossible, match=words):
        prepare(document)
