"""Small portfolios with one right answer each."""

import pytest

from optimizer import Impossible, NoPlanFound
from projects.planning.problem import check_pins
from projects.planning.progress import assumptions
from projects.portfolio.document import Absence, Progress
from tests.support.portfolios import MONDAY, away, day, find, portfolio, solve, task

FITTER = {"Fitters": 1}
ONE, TWO = {"Fitters": ["Ann"]}, {"Fitters": ["Ann", "Bo"]}
FOUR_DAYS = ["mon", "tue", "wed", "thu"]


def span(outcome, name):
    return (find(outcome, name).first_day - MONDAY).days, (find(outcome, name).last_day - MONDAY).days


def crew(outcome, name):
    return [
        (one.unit, (one.first_day - MONDAY).days, (one.last_day - MONDAY).days)
        for one in find(outcome, name).assignments
    ]


@pytest.mark.parametrize(
    ("kind", "lag", "expected"),
    [
        ("FS", 1, (7, 8)),
        ("FS", -1, (3, 4)),
        ("SS", 1, (1, 2)),
        ("FF", 0, (2, 3)),
        ("SF", 3, (1, 2)),
        ("SS", -9, (0, 1)),
    ],
)
def test_link_types_and_lags_count_working_days(kind, lag, expected):
    link = {"activity": "Cut", "type": kind, "lag": lag}
    assert span(solve(portfolio({"Pump": [task("Cut", 4), task("Weld", 2, after=[link])]})), "Weld") == expected


def test_milestones_open_or_close_their_day():
    rows = [
        task("Go", 0),
        task("Cut", 5, after=["Go"]),
        task("Cut done", 0, after=["Cut"]),
        task("Weld", 1, after=["Cut done"]),
    ]
    outcome = solve(portfolio({"Pump": rows}))
    assert [span(outcome, row["name"]) for row in rows] == [(0, 0), (0, 4), (4, 4), (7, 7)]


def test_public_holidays_follow_the_region():
    def last_day(region):  # 8 March is a holiday in Berlin only
        return span(solve(portfolio({"Pump": [task("Fit", 6)]}, calendar={"country": "DE", "region": region})), "Fit")[
            1
        ]

    assert (last_day("BE"), last_day("HH")) == (8, 7)


def test_a_paused_activity_frees_the_rest_of_its_crew():
    pools = {"Fitters": ["Ann", {"name": "Bo", "week": FOUR_DAYS}]}
    projects = {
        "Pump": {"priority": 9, "activities": [task("Lift", 6, {"Fitters": 2})]},
        "Valve": [task("Oil", 1, FITTER)],
    }
    outcome = solve(portfolio(projects, pools))
    assert (find(outcome, "Lift").pauses, outcome.handovers) == ([day(4)], 0)
    assert crew(outcome, "Lift") == [("Ann", 0, 3), ("Bo", 0, 8), ("Ann", 7, 8)]
    assert crew(outcome, "Oil") == [("Ann", 4, 4)]


def test_work_does_not_pause_for_someone_who_has_not_joined():
    pools = {"Fitters": [{"name": "Ann", "leaves": day(1)}, {"name": "Bo", "joins": day(3)}]}
    outcome = solve(portfolio({"Pump": [task("Fit", 3, FITTER)]}, pools))
    assert crew(outcome, "Fit") == [("Bo", 3, 7)]
    assert find(outcome, "Fit").cause.kind == "absence"


def test_a_pinned_unit_is_waited_for():
    pools = {"Fitters": ["Ann", {"name": "Bo", "absences": [away(1, 2)]}]}
    outcome = solve(portfolio({"Pump": [task("Fit", 2, FITTER, pin={"units": ["Bo"]})]}, pools))
    assert (crew(outcome, "Fit"), find(outcome, "Fit").pauses) == ([("Bo", 0, 3)], [day(1), day(2)])


def test_work_far_in_the_future_is_found():
    pools = {"Fitters": [{"name": "Ann", "absences": [away(0, 3499)]}]}
    assert span(solve(portfolio({"Pump": [task("Fit", 2, FITTER)]}, pools)), "Fit") == (3500, 3501)


def test_the_chain_counts_the_days_lost_to_each_pool():
    projects = {
        "Pump": {"priority": 9, "activities": [task("Lift", 3, FITTER)]},
        "Valve": [task("Draw", 1), task("Oil", 1, FITTER, ["Draw"])],
    }
    outcome = solve(portfolio(projects, ONE))
    valve = outcome.projects[1]
    assert (valve.delay, valve.path, valve.days_lost) == (2, [1, 2], {"Fitters": 2})
    assert find(outcome, "Oil").cause.text == "Fitters is full on Wed 3 Mar 2027 with “Lift” (Pump)."


def pinned(name, offset, days=2, **more):
    return task(name, days, FITTER, **{"pin": {"first_day": day(offset)}, **more})


@pytest.mark.parametrize(
    ("rows", "pools", "names"),
    [
        ([pinned("Cut", 0), pinned("Weld", 1)], ONE, ["Cut", "Weld", "Fitters"]),
        ([task("Cut", 4), pinned("Weld", 1, after=["Cut"])], ONE, ["Cut", "Weld"]),
        ([pinned("Cut", 5)], ONE, ["Cut", "not a working day"]),
        ([pinned("Cut", -7)], ONE, ["Cut", "before the status date"]),
        ([pinned("Cut", 1)], {"Fitters": [{"name": "Ann", "absences": [away(1, 1)]}]}, ["Cut", "Fitters"]),
        (
            [task(n, 2, FITTER, pin={"first_day": day(0), "units": ["Bo"]}) for n in ("Cut", "Weld")],
            TWO,
            ["Cut", "Weld", "Bo"],
        ),
        ([task("Cut", 2, FITTER, pin={"units": ["Ann", "Bo"]})], TWO, ["Cut", "Ann", "Bo"]),
    ],
)
def test_pins_that_cannot_hold_are_refused_by_name(rows, pools, names):
    for attempt in (check_pins, solve):
        with pytest.raises(Impossible) as refusal:
            attempt(portfolio({"Pump": rows}, pools))
        assert [name for name in names if name not in str(refusal.value)] == []


def test_work_that_outlasts_its_only_unit_is_impossible():
    with pytest.raises(Impossible, match=r"Fit.*Fitters"):
        solve(portfolio({"Pump": [task("Fit", 4, FITTER)]}, {"Fitters": [{"name": "Ann", "leaves": day(2)}]}))


@pytest.mark.parametrize("needs", [{}, FITTER])
def test_a_plan_of_centuries_is_refused(needs):
    rows = [task(f"Step {n}", 10_000, needs, [f"Step {n - 1}"] * (n > 0)) for n in range(70)]
    with pytest.raises(Impossible, match=r"Step.*50,000 working days"):
        solve(portfolio({"Pump": rows}, ONE))


def test_budgets_that_only_fail_together_are_named():
    modes = [{"name": name, "days": 1, "spends": {name: 10}} for name in ("Cash", "Steel")]
    project = {"budgets": {"Cash": 15, "Steel": 15}, "activities": [{"name": name, "modes": modes} for name in "ABC"]}
    with pytest.raises(Impossible, match=r"Pump.*Cash.*Steel"):
        solve(portfolio({"Pump": project}))


def test_a_failure_without_proof_is_not_called_impossible():
    rows = [
        task("Cut", 2, FITTER),
        task("Drill", 2, FITTER),
        task("Weld", 1, after=["Cut", "Drill"], pin={"first_day": day(3)}),
    ]
    with pytest.raises(NoPlanFound, match=r"in the time allowed.*Weld"):
        solve(portfolio({"Pump": rows}, ONE))


@pytest.fixture
def under_way():
    """A portfolio on the Thursday of its first week, and the plan published on the Monday."""
    rows = [task("Cut", 2, FITTER), task("Weld", 4, FITTER, ["Cut"]), task("Paint", 1, FITTER, ["Weld"])]
    document = portfolio({"Pump": rows}, TWO)
    published = solve(document)
    document.start = day(3)
    return document, published


def test_due_work_with_no_report_is_assumed_to_have_gone_to_plan(under_way):
    document, published = under_way
    assert [(one.activity, one.state) for one in assumptions(document, published)] == [
        ("Cut", "done"),
        ("Weld", "started"),
    ]
    outcome = solve(document, published)
    assert [one.assignments for one in outcome.activities] == [one.assignments for one in published.activities]
    assert [one.assumed for one in outcome.activities] == [True, True, False]


def test_a_late_report_holds_back_what_follows(under_way):
    document, published = under_way
    document.projects[0].activities[0].progress = Progress(
        state="started", first_day=day(0), remaining_days=1, as_of=day(3)
    )
    assert [(one.activity, one.state) for one in assumptions(document, published)] == [("Weld", "waiting")]
    outcome = solve(document, published)
    assert (span(outcome, "Cut"), span(outcome, "Weld")) == ((0, 3), (4, 9))
    assert crew(outcome, "Cut") == [(crew(published, "Cut")[0][0], 0, 3)]


@pytest.mark.parametrize(("reported", "state", "last_day"), [(0, "done", 1), (2, "started", 3)])
def test_started_work_whose_days_ran_out_is_done_unless_reported_since(under_way, reported, state, last_day):
    document, published = under_way
    document.projects[0].activities[0].progress = Progress(state="started", first_day=day(0), as_of=day(reported))
    assert assumptions(document, published)[0].state == state
    assert span(solve(document, published), "Cut") == (0, last_day)


def test_started_work_is_handed_over_when_its_unit_falls_ill(under_way):
    document, published = under_way
    welder = crew(published, "Weld")[0][0]
    next(unit for unit in document.pools[0].units if unit.name == welder).absences = [
        Absence(first_day=day(4), last_day=day(9))
    ]
    outcome = solve(document, published)
    assert crew(outcome, "Weld") == [(welder, 2, 3), (({"Ann", "Bo"} - {welder}).pop(), 4, 7)]
    assert [one.handover for one in find(outcome, "Weld").assignments] == [False, True]


def test_finished_work_still_counts_against_the_budget():
    modes = [{"name": "rush", "days": 1, "spends": {"Cash": 60}}, {"name": "slow", "days": 3, "spends": {"Cash": 20}}]
    done = {"state": "done", "first_day": day(-3), "last_day": day(-3), "mode": "rush"}
    rows = [{"name": "Cut", "modes": modes, "progress": done}, {"name": "Weld", "modes": modes}]
    assert find(solve(portfolio({"Pump": {"budgets": {"Cash": 100}, "activities": rows}})), "Weld").mode == "slow"


def test_a_portfolio_that_is_all_done_still_has_a_plan(under_way):
    document, published = under_way
    document.start = day(30)
    outcome = solve(document, published)
    assert ({one.state for one in outcome.activities}, outcome.tpd, outcome.last_day) == ({"done"}, 0, day(8))


def test_a_steady_re_plan_brings_work_forward_only_for_a_gain():
    document = portfolio({"Pump": [task("Long", 9), task("Cut", 3), task("Weld", 1, after=["Cut"])]})
    published = solve(document)
    document.projects[0].activities[1].modes[0].days = 1
    steady = solve(document, published)
    assert (span(steady, "Weld"), find(steady, "Weld").cause.kind) == ((3, 3), "steady")
    assert span(solve(document, published, steady=False), "Weld") == (1, 1)
    document.projects[0].activities[0].modes[0].days = 1
    assert span(solve(document, published), "Weld") == (1, 1)


def test_work_that_is_taken_back_does_not_interrupt_its_started_successor():
    document = portfolio({"Pump": [task("Cut", 1, FITTER), task("Fit", 3, FITTER, ["Cut"])]}, ONE)
    published, (cut, fit) = solve(document), document.projects[0].activities
    document.start, cut.progress = day(2), Progress(state="waiting", as_of=day(2))
    fit.progress = Progress(state="started", first_day=day(0), as_of=day(2), remaining_days=2)
    outcome = solve(document, published)
    assert (span(outcome, "Fit"), span(outcome, "Cut")) == ((0, 3), (4, 4))
