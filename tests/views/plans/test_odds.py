# ruff: noqa: F811 (the imported fixtures are asked for by name)
import re
from datetime import timedelta

import msgspec
import pytest

from projects.models import Organisation, Plan, PlanRecord
from projects.models.plans import pack
from projects.storage.storing import store
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march
from tests.support.yard import job, portfolio_of, yard  # noqa: F401


def words(response):
    assert response.status_code == 200
    return " ".join(re.sub(r"<[^>]*>", " ", response.text).split())


@pytest.fixture
def plan(yard):
    """Only Cut is uncertain. Pump is on time if it takes up to 3 days, and Gate's fitters come from it."""
    Organisation.objects.update(spread=0)
    yard.edit("Cut", modes=[{"range": [1, 3]}])
    return make_plan(with_odds=True)


def test_the_plan_the_panel_and_the_home_page_give_the_odds(plan, planner):
    client, gate = client_of(planner), plan.outcome.projects[1]
    overview = words(client.get("/plan/"))
    assert re.search(
        r"Pump 9 Mar 2027 8 Mar 2027 9 Mar 2027 On time: 90% sure Planned for 9 Mar 2027, due on", overview
    )
    assert "Work with no range of its own is taken as certain" in overview
    assert re.search("On time: 90% sure due 9 Mar .*50% by 8 Mar 2027 · 80% by 9 Mar 2027", words(client.get("/")))
    assert "Cut (Pump) 100% 0.1 days" in words(client.get(f"/plans/{plan.pk}/projects/{gate.id}/"))


def test_the_api_gives_them(plan, planner):
    api = Api(planner)
    pump = api.get(f"plans/{plan.pk}/projects/")["results"][0]
    assert (pump["p50"], pump["p80"]) == ("2027-03-08", "2027-03-09")
    assert pump["chance_on_time"] == pytest.approx(0.9, abs=0.001)
    odds = api.get(f"plans/{plan.pk}/odds/")
    assert (odds["spread"], odds["futures"]) == (0, plan.outcome.odds.futures)
    assert [(risk["project"], risk["activity"]) for risk in odds["projects"][1]["risks"]] == [("Pump", "Cut")]


def test_a_plan_from_before_odds_still_opens(plan, planner):
    older = {key: value for key, value in msgspec.to_builtins(plan.outcome).items() if key != "odds"}
    PlanRecord.objects.update(outcome=pack(older))
    client = client_of(planner)
    assert Plan.published().outcome.odds is None
    assert "This plan has no odds" in words(client.get("/plan/"))
    assert "% chance" not in words(client.get("/"))
    assert Api(planner).values(f"plans/{plan.pk}/projects/", "p80") == [None, None]
    assert "has no odds" in str(Api(planner).get(f"plans/{plan.pk}/odds/", status=404))


def test_an_admin_sets_the_spread_and_can_return_to_the_usual(admin):
    client = client_of(admin)
    assert "The spread is 100% Work estimated at 10 days takes over 20 one time in ten, and under 5" in words(
        client.post("/odds/", {"spread": "100"}, follow=True)
    )
    for typed, error in {"-1": "greater than", "201": "less than", "nan": "a number", "much": "a number"}.items():
        assert error in words(client.post("/odds/", {"spread": typed}))
    assert Organisation.get().spread == 100
    assert "The spread is 45%" in words(client.post("/odds/", {"spread": ""}, follow=True))
    assert Organisation.get().spread is None


def test_the_firms_record_shows_once_enough_work_is_done(yard, admin):
    def finish(name, lengths):
        monday = march(1) - timedelta(14)
        reports = ({"state": "done", "first_day": monday, "last_day": monday + timedelta(n - 1)} for n in lengths)
        work = [job(f"Step {n}", 2, progress=report) for n, report in enumerate(reports)]
        store(portfolio_of({"projects": [{"name": name, "archived": True, "activities": work}]}), admin)
        return words(client_of(admin).get("/odds/"))

    assert "It takes 20 to say which spread fits" in finish("Old", [2] * 12 + [3] * 7)
    text = finish("Older", [5])
    assert "Of 20 finished activities, the typical one took 100% of its estimate. A spread of 50% fits" in text
    assert "Its estimate 60% 50% A quarter more 60% 78% Half as much again 95% 92%" in text
