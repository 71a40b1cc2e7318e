"""One project's fault is kept to itself."""

import pytest

from optimizer import Impossible, Search
from tests.support.portfolios import day, plan_possible, portfolio, solve, task

POOLS = {"Fitters": ["Ann"], "Welders": [{"name": "Wu", "leaves": day(1)}]}
SOUND = {"Gate": [task("Hang", 2, {"Fitters": 1})]}
DEAR = {"name": "Buy", "modes": [{"name": "normal", "days": 1, "spends": {"Cash": 5}}]}


def plan(projects):
    return plan_possible(portfolio(projects, POOLS), None, Search(work=500, threads=1))


@pytest.mark.parametrize(
    ("project", "words", "culprit"),
    [
        ([task("Weld", 5, {"Welders": 1})], "Weld", ("pool", "Welders")),
        ([task("Lift", 1, {"Fitters": 2})], "Lift", ("pool", "Fitters")),
        ({"budgets": {"Cash": 4}, "activities": [DEAR]}, "Cash", ("budget", "Cash")),
    ],
)
def test_an_impossible_project_is_left_out_with_its_reason(project, words, culprit):
    outcome = plan({"Pump": project, **SOUND})
    assert [one.name for one in outcome.projects] == ["Gate"]
    (left_out,) = outcome.left_out
    assert left_out.project == "Pump" and words in left_out.reason
    assert culprit in [(one.kind, one.name) for one in left_out.culprits]


def test_a_project_that_waits_for_it_is_left_out_too():
    waiting = [task("Fill", 1, after=[{"activity": "Weld", "project": "Pump"}])]
    outcome = plan({"Pump": [task("Weld", 5, {"Welders": 1})], "Tank": waiting, **SOUND})
    assert [(one.project, "waits for" in one.reason) for one in outcome.left_out] == [("Pump", False), ("Tank", True)]


def test_with_nothing_left_to_plan_it_fails():
    with pytest.raises(Impossible, match="Weld"):
        plan({"Pump": [task("Weld", 5, {"Welders": 1})]})


def test_the_library_stays_strict_unless_asked():
    with pytest.raises(Impossible, match="Weld"):
        solve(portfolio({"Pump": [task("Weld", 5, {"Welders": 1})], **SOUND}, POOLS))
