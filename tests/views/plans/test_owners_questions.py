"""What an owner asks every week is near Home, in one set of words, and takes no more navigation than before."""

import re
from decimal import Decimal
from html import unescape
from pathlib import Path

import pytest
from django.urls import resolve, reverse

from projects import editing
from projects.models import Organisation, Pool, Progress, Project, Run
from projects.storage.storing import store
from projects.templatetags import ui
from projects.templatetags.palette import COLOURS, Palette
from projects.views.plans.frame import TABS
from projects.views.plans.gantt import gantt_data
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import client_of, march
from tests.support.yard import more_work

QUESTIONS = {
    "Who is free?": "plan-free-hours",
    "What is someone doing then?": "unit-month",
    "Who does what this week?": "plan-team",
    "Why is it late?": "plan-project",
    "What did we promise, and how has it slipped?": "project-dates",
    "What do I send the client?": "project-client",
    "Fifteen orders like this one?": "project-many",
    "What does it earn?": "project-money",
}
MOST_LINKS_AND_TABS = 35


@pytest.fixture
def priced(yard, admin):
    editing.save_pool(admin, Pool.objects.get(name="Fitters"), {"rate": Decimal(10)})
    yard.edit_project("Gate", fee=Decimal(1000))
    return make_plan()


def test_each_question_is_two_clicks_from_home(priced, client):
    Project.objects.create(name="Order", release=march(1), template=True, archived=True)

    def links(address):
        page = client.get(address)
        found = re.findall(r'<a\b[^>]*\bhref="(/[^"#]*)', page.text) if "html" in page["Content-Type"] else []
        return {resolve(link.partition("?")[0]).url_name: unescape(link) for link in reversed(found)}

    first = links("/")
    reached = set(first).union(*map(links, first.values()))
    assert [question for question, page in QUESTIONS.items() if page not in reached] == []


def test_the_navigation_does_not_grow():
    sidebar = [value for name, value in vars(ui).items() if name.isupper() and isinstance(value, list)]
    sources = (path.read_text() for path in (Path(__file__).parents[3] / "templates").rglob("*.html"))
    bars = [bar for source in sources for bar in re.findall(r'<nav class="tabs".*?</nav>', source, re.S)]
    assert len(bars) >= 4
    # The plan's bar is a loop over its overview and TABS.
    assert sum(map(len, sidebar)) + sum(bar.count("<a ") for bar in bars) + len(TABS) <= MOST_LINKS_AND_TABS


def test_home_has_the_figures_of_the_api(priced, admin, planner, read):
    api, page = Api(admin), read("home")
    assert sum(api.get("free-hours/?by=week&periods=4")["people"]["free"]) == 440
    assert re.search(r"Free hours 440 ?72% of people's time to 28 Mar", page)
    assert Decimal(str(api.get("money/")["total"]["margin"])) == 1000 - 14 * 8 * 10
    assert "Margin \N{MINUS SIGN}120.00" in page
    assert "Dates late or at risk 1" in page
    assert "Margin" not in words(client_of(planner).get("/"))


def test_a_firm_with_no_rates_sees_no_margin(yard, read):
    yard.edit_project("Gate", fee=Decimal(1000))
    make_plan()
    assert "Margin" not in read("home")


def test_a_project_has_one_verdict_wherever_it_shows(yard, admin, read):
    Organisation.objects.update(spread=0)
    yard.edit("Cut", modes=[{"range": [3, 9]}])
    plan = make_plan(with_odds=True)
    pump = next(project for project in plan.outcome.projects if project.name == "Pump")
    assert not pump.days_late
    assert Api(admin).values(f"plans/{plan.pk}/projects/", "verdict") == ["at_risk", "late"]
    for page in (read("home"), read("plan", plan.pk), read("plan-project", plan.pk, pump.id), read("plan-changes")):
        assert re.search(r"At risk: \d+% sure", page)
        assert not re.search("On time|[Ww]aiting|Handovers|ast their due", page)
    assert "Late 1 project At risk 1 project" in read("plan", plan.pk)


def test_shared_work_is_labelled_with_all_its_hours(yard, read):
    yard.edit("Fit", modes=[{"days": None, "work": 120}])
    plan = make_plan()
    assert "normal, 120 h of work" in read("plan-activity", plan.pk, yard.activity("Fit").pk)
    assert [one["length"] for one in gantt_data(plan, march(1))["activities"] if "length" in one] == ["120 h of work"]


def test_a_status_date_far_ahead_needs_a_second_press(plan, client, read):
    asked = {"seconds": 1, "status_date": "2028-03-01"}
    warned = client.post(reverse("optimise"), asked)
    assert "is 366 days from today" in words(warned)
    assert "What a run from 1 Mar 2028 assumes" in words(warned)
    assert 'name="far_ahead" value="2028-03-01"' in warned.text
    assert client.post(reverse("optimise"), asked | {"far_ahead": "2028-02-01"}).status_code == 200
    assert Run.objects.count() == 1
    assert client.post(reverse("optimise"), asked | {"far_ahead": "2028-03-01"}).status_code == 302
    assert "is far ahead" not in read("plan", plan.pk)
    assert "is far ahead" in read("plan", make_plan(status_date=march(31), publish=False).pk)


def test_team_gives_each_days_booked_and_free_hours_without_work_that_is_done(yard, plan, client):
    def days(name):
        row = client.get(reverse("plan-team")).text.partition(f'aria-label="{name}"')[2].partition("timeline-name")[2]
        return re.findall(r'title="(\S+) h booked, (\S+) h free"', row)[:3]

    assert days("Ann") == [("8", "0")] * 3
    Progress.objects.create(activity=yard.activity("Cut"), state="done", first_day=march(1), last_day=march(2))
    assert days("Ann") == [("8", "0"), ("8", "0"), ("0", "8")]
    assert "Cut (Pump), Mon 1 Mar to Tue 2 Mar 2027" in client.get(reverse("plan-team")).text


def test_jobs_that_follow_one_another_within_a_day_share_a_lane(yard, client):
    yard.edit("Cut", modes=[{"days": None, "hours": 20}])
    make_plan()
    ann = next(row for row in client.get(reverse("plan-team")).context["rows"] if row.unit.name == "Ann")
    assert [(bar.label, bar.lane, bar.before, bar.after) for bar in ann.bars] == [
        ("Cut", 1, 0, 0.5),
        ("Fit", 1, 0.5, 0),
    ]


def test_projects_share_no_colour_and_have_the_same_on_every_page(admin, client):
    store(more_work(13, 1), admin)
    plan = make_plan()
    on_gantt = {
        one["name"]: one["colour"] for one in client.get(reverse("plan", args=[plan.pk])).context["gantt"]["projects"]
    }
    rows = client.get(reverse("plan-team"), {"start": march(1)}).context["rows"]
    on_team = {bar.detail: bar.style.removeprefix("work ") for row in rows for bar in row.bars if bar.activity}
    assert on_team == on_gantt
    assert len(set(on_team.values())) == Project.objects.count() == 13
    many = Palette(list(range(1, 500)))
    assert len({many.of(10 * key) for key in range(COLOURS)}) == COLOURS
