"""Assumed progress outlives the plan that assumed it, and is asked about until it is confirmed."""

import re

import msgspec
import pytest
from django.urls import reverse

from projects import editing
from projects.models import AssumedProgress, Deletion, Progress, Project
from projects.plans.clashes import clashes
from projects.plans.publishing import NeedsReview, publish
from projects.portfolio.document import Portfolio
from projects.storage.exporting import export_portfolio
from tests.api.client import Api
from tests.plans.test_agreeing import hours_of, tap
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import march


def days_of(plan, activity):
    return sorted({day.day for name, _, day, _ in hours_of(plan) if name == activity})


@pytest.mark.parametrize("how", ["archived", "impossible", "deleted"])
@pytest.mark.parametrize("is_reported", [False, True])
def test_a_project_that_comes_back_goes_on_where_it_stopped(yard, plan, how, is_reported):
    yard.today = march(4)
    if is_reported:
        editing.report_progress(yard.admin, yard.activity("Weld"), "started", remaining_days=3)
    yard.today = march(5)
    if how == "deleted":
        editing.delete_project(yard.admin, Project.objects.get(name="Pump"))
    elif how == "archived":
        yard.edit_project("Pump", archived=True)
    else:
        yard.edit_unit("Wes", leaves=march(4))
    assert [project.name for project in make_plan().outcome.projects] == ["Gate"]
    yard.today = march(9)
    make_plan()

    yard.today = march(15)
    if how == "deleted":
        editing.restore(yard.admin, Deletion.objects.get())
    yard.edit_project("Pump", archived=False)
    yard.edit_unit("Wes", leaves=None, name="Wesley")
    for yard.today in (march(15), march(16)):
        back = make_plan()
        assert (days_of(back, "Cut"), days_of(back, "Weld")) == ([1, 2, 3], [4, 15, 16])
    assert back.outcome.activities[0].assumed and not AssumedProgress.objects.exists()


def test_an_absence_that_is_entered_while_it_is_away_still_counts(yard, plan):
    yard.today = march(5)
    yard.edit_project("Pump", archived=True)
    make_plan()
    yard.send_away("Wes", 4, 4)
    yard.edit_project("Pump", archived=False)
    assert days_of(make_plan(), "Weld") == [8, 9, 10]


def test_home_and_the_schedule_ask_until_somebody_confirms(client, yard, plan):
    yard.today = march(4).replace(month=6)
    make_plan()
    assert "5 activities should have finished" in words(client.get("/"))
    assert "Is this finished? Weld Assumed done" in words(client.get(f"/people/{yard.unit('Wes').pk}/schedule/"))
    tap(client, "Wes", "Weld", "Done as planned")
    keys = re.search(r'value="([^"]*)">Confirm these 4', client.get(reverse("assumptions")).text)[1]
    page = client.post(reverse("assumptions"), {"confirm": keys}, follow=True)
    assert "Confirmed 4 activities" in words(page)
    assert "should have finished" not in words(client.get("/"))
    assert hours_of(make_plan()) == hours_of(plan)


def test_what_is_no_longer_assumed_is_not_confirmed(client, yard, plan):
    yard.today = march(4)
    key = re.search(r'name="confirm" value="([^"]*)"', client.get(reverse("assumptions")).text)[1]
    yard.send_away("Ann", 2, 2)
    assert "went unconfirmed" in words(client.post(reverse("assumptions"), {"confirm": key}, follow=True))
    assert not Progress.objects.exists()


def test_a_running_project_over_its_budget_is_planned_and_reviewed(client, yard, plan):
    yard.today = march(2)
    Project.objects.get(name="Pump").budgets.update(amount=59)
    draft = make_plan(publish=False)
    assert hours_of(draft) == hours_of(plan)
    with pytest.raises(NeedsReview, match="overspends 1 budget"):
        publish(draft, None)
    answer = Api(yard.admin).get(f"plans/{draft.pk}/")
    assert answer["needs_review"] and [(one["project"], one["name"]) for one in answer["overspent"]] == [
        ("Pump", "Cash")
    ]
    review = client.get(f"/plans/{draft.pk}/changes/")
    assert "It is planned to spend 60 of “Cash”, which is 1 over its 59" in words(review)
    assert 'name="reviewed"' in review.text
    publish(draft, None, reviewed=True)
    assert "Pump is planned 1 over its budget “Cash”" in words(client.get("/"))
    yard.edit("Fit", notes="Any edit")
    assert clashes(draft) == []


def test_an_export_marks_it_and_another_installation_goes_on_from_it(yard, plan):
    yard.today = march(8)
    yard.send_away("Ann", 5, 5)
    exported, expected = export_portfolio().content, hours_of(make_plan(publish=False))
    document = msgspec.json.decode(exported, type=Portfolio)
    cut = document.projects[0].activities[0]
    assert (document.crewplan, cut.progress, cut.assumed.state) == (3, None, "done")

    for project in Project.objects.all():
        editing.delete_project(yard.admin, project)
    Api(yard.admin).post("imports/", {"text": exported.decode()})
    assert hours_of(make_plan()) == expected


def test_nothing_is_assumed_of_a_deleted_person_beyond_what_was_past_when_it_was_published(yard, plan):
    yard.today = march(2)
    make_plan()
    editing.save_unit(yard.admin, None, {"name": "Cy", "pool": yard.unit("Bob").pool, "joins": march(8)})
    editing.delete_unit(yard.admin, yard.unit("Bob"))
    yard.today = march(8)
    assert days_of(make_plan(), "Cut") == [1, 8, 9]
