"""A project's page for its client, and its link."""

import re

import pytest
from django.test import Client

from projects import editing
from projects.models import Deletion, Event, Pool, Project, Unit
from tests.api.client import Api
from tests.support.money import shop  # noqa: F401
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march


def share(user, name, **choices):
    path = f"projects/{Project.objects.get(name=name).pk}/client-page/"
    return Api(user).patch(path, {"shared": True, **choices})["link"]


def words(response):
    return re.sub(r"<[^>]*>", " ", response.text)


def test_the_link_shows_no_other_project_no_person_no_amount_and_no_odds(shop, planner):  # noqa: F811
    shop.edit("Drill", notes="Ask Ann", after=[{"predecessor": shop.activity("Cut").pk}])
    shop.edit_project("Gate", notes="Slow payer", due=march(12), fee=77777)
    make_plan(with_odds=True)
    assert Api(planner).get(f"projects/{Project.objects.get(name='Gate').pk}/client-page/")["link"] is None
    link = share(planner, "Gate")
    page = Client().get(link)
    others = ["Pump", "Flyer", "Cut", "Weld", "Slow payer", "EUR", "sure", "Chance"]
    hidden = [*others, *Pool.objects.values_list("name", flat=True), *Unit.objects.values_list("name", flat=True)]
    assert [word for word in hidden if word in page.text] == []
    assert set(re.findall(r"\d[\d,.]*", words(page))) == {"1", "4", "8", "12", "2027", "0"}  # dates, and 0% done
    assert "<title>Gate</title>" in page.text
    assert "Drill" in page.text
    assert "<a " not in page.text
    assert not page.cookies
    assert client_of(shop.admin).get(link).text == page.text
    assert "noindex" in page["X-Robots-Tag"]
    assert (page["Referrer-Policy"], page["Cache-Control"]) == ("no-referrer", "private, no-store")

    assert share(planner, "Gate", shows_people=True, shows_odds=True) == link
    assert [word for word in hidden if word in Client().get(link).text] == ["sure", "Chance", "Bob"]


def test_it_follows_the_published_plan_and_agrees_with_a_recount(yard, plan, planner):
    link, path = share(planner, "Pump"), f"projects/{Project.objects.get(name='Pump').pk}/client-page/"
    yard.today = march(4)
    report = Api(planner).get(path)["report"]
    assert (report["percent_done"], report["percent_reported"]) == (100 * 3 // 6, 0)
    assert "Due to be done" in Client().get(link).text
    editing.report_progress(yard.admin, yard.activity("Cut"), "done", first_day=march(1), last_day=march(3))
    yard.edit("Weld", modes=[{"days": 5}])
    make_plan(publish=False)
    assert Api(planner).get(path)["report"]["last_day"] == "2027-03-09"
    make_plan()
    report = Api(planner).get(path)["report"]
    assert (report["last_day"], report["percent_done"], report["percent_reported"]) == ("2027-03-11", 37, 37)
    assert [(one["name"], one["state"]) for one in report["steps"] if one["is_milestone"]] == [("Ship", "waiting")]
    assert "Thu 11 Mar 2027" in Client().get(link).text


@pytest.mark.parametrize("end", ["revoke", "archive", "delete"])
def test_a_link_that_has_ended_stays_dead_and_out_of_the_logs(yard, plan, planner, end, caplog):
    link, pump = share(planner, "Pump"), Project.objects.get(name="Pump")
    assert Client(enforce_csrf_checks=True).post(link).status_code == 403
    assert not hasattr(editing.copy_project(planner, pump), "client_page")
    if end == "revoke":
        client_of(planner).post(f"/projects/{pump.pk}/client/", {"do": "revoke"})
    elif end == "archive":
        editing.archive_project(planner, pump)
        editing.archive_project(planner, pump, False)
    else:
        editing.delete_project(planner, pump)
        editing.restore(planner, Deletion.objects.get())
    gone = Client().get(link)
    assert (gone.status_code, gone["Referrer-Policy"], "Pump" in gone.text) == (404, "no-referrer", False)
    assert Client().get(share(planner, "Pump")).status_code == 200
    assert Client().get(link).status_code == 404
    assert link.split("/")[-2] not in str([caplog.text, *Event.objects.values(), *Deletion.objects.values()])
