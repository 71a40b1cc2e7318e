"""Each decision shows its price to those who may see money, and to nobody else."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse

import optimizer
from projects.models import Project
from projects.planning.what_if import WhatIf
from projects.runs import answering, ask_for_help, ask_to_fit
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.steering import Hand, without_workers
from tests.support.studio import do_all_runs
from tests.support.workshop import client_of, march


@pytest.fixture(autouse=True)
def plan(shop, monkeypatch):
    schedule = optimizer.schedule

    def counted(problem, search, **callbacks):
        return schedule(problem, replace(search, seconds=None, work=200, threads=1), **callbacks)

    monkeypatch.setattr(optimizer, "schedule", counted)
    return make_plan()


def test_the_review_of_a_draft(shop, read, planner):
    shop.edit("Weld", modes=[{"days": 3}])
    draft = make_plan(publish=False)
    page = read("plan-changes", draft.pk)
    assert "Cost 3,358.60 3,838.60 +480.00" in page
    assert "Pump margin 6,639.50 6,159.50 \N{MINUS SIGN}480.00" in page and "Gate margin" not in page
    price = {"cost": "480.00", "income": "0.00", "margin": "-480.00", "cost_of_lateness": "0.00"}
    assert [Api(user).get(f"plans/{draft.pk}/comparison/")["price"] for user in (shop.admin, planner)] == [price, None]


def test_a_what_if_pays_a_newcomer_as_the_others_in_the_pool(shop, read):
    what_if = make_plan(what_if=WhatIf(units={"Welders": 1}, confirmed=["Flyer"], releases={"Flyer": march(4)}))
    assert {one.unit for work in what_if.outcome.activities for one in work.assignments} >= {"Welders (extra 1)"}
    assert "Margin 7,609.57 8,129.57 +520.00" in read("plan-changes", what_if.pk)


def test_a_move_by_hand(shop, planner, monkeypatch):
    without_workers(monkeypatch)
    shop.edit("Cut", pinned_units=[])
    shop.edit("Drill", not_before=march(8))
    plan = make_plan()
    was = plan.outcome.activities[0].assignments[0].unit
    to, more = ("Bob", "-236.40") if was == "Ann" else ("Ann", "236.40")
    for user, cost in ((shop.admin, more), (planner, None)):
        assert Hand(user).move("Cut", to=to)["price"]["cost"] == cost
        dock = client_of(user).get(reverse("plan-moves", args=[plan.pk]), {"chart": "team"}).json()["dock"]
        assert ("It costs EUR\N{NO-BREAK SPACE}236.40" in dock, "236" in dock) == (bool(cost),) * 2


def test_a_promise_shows_the_margin_that_it_would_have(shop, read, planner):
    flyer = Project.objects.get(name="Flyer")
    assert "To see what its margin would be, fit it in" in read("project-money", flyer.pk)
    ask_to_fit(None, flyer)
    do_all_runs()
    page = read("project-promise", flyer.pk)
    assert "Its margin would be EUR 520.00" in page and "For the other projects: the cost stays the same." in page
    assert "Margin 520.00 EUR" in read("project-money", flyer.pk)
    path = f"projects/{flyer.pk}/promise/"
    assert (Api(shop.admin).get(path)["around"]["money"]["margin"], Api(planner).get(path)["around"]["money"]) == (
        "520.00",
        None,
    )
    assert "520" not in words(client_of(planner).get(reverse("project-promise", args=[flyer.pk])))


def test_what_would_help_most_sets_the_cost_beside_the_days(shop, read, planner, monkeypatch):
    monkeypatch.setattr(answering, "remedies", lambda *_: [WhatIf(overtime={"Welders": {"sat": 8}})])
    shop.edit_unit("Wes", overtime_rate=Decimal(90))
    shop.edit("Weld", modes=[{"days": 3}])
    shop.edit_project("Pump", due=march(6))
    ask_for_help(None, seconds=1)
    do_all_runs()
    assert "EUR 240.00" in read("what-if")
    assert "240" not in words(client_of(planner).get(reverse("what-if")))
    costs = [Api(user).get("what-ifs/help/")["remedies"][0]["price"]["cost"] for user in (shop.admin, planner)]
    assert costs == ["240.00", None]
