import msgspec
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from projects import editing
from projects.models import Pool, Project, Run
from projects.planning.what_if import WhatIf
from projects.plans.saving import save_plan
from projects.portfolio.outcome import Cause
from projects.storage.storing import store
from projects.views.plans.frame import TABS
from tests.support.plans import make_plan
from tests.support.workshop import march
from tests.support.yard import more_work


def every_page(plan):
    first = plan.outcome.activities[0]
    return [
        *(reverse(name) for name in ("home", "plans", "optimise", "assumptions", "what-if", "plan-published")),
        *(reverse(name, args=[plan.pk]) for name in ("plan", "plan-clashes", *TABS)),
        reverse("run", args=[plan.run_id]),
        reverse("plan-activity", args=[plan.pk, first.id]),
        reverse("plan-project", args=[plan.pk, first.project_id]),
    ]


def test_the_overview_gives_finishes_delays_and_exports(plan, client, read):
    page = read("plan", plan.pk)
    assert "Late 1 project Last finish 9 Mar 2027" in page
    assert "Gate 1 1 Mar 2027 1 Mar 2027 9 Mar 2027 5 Mar 2027 2 days late 3 days" in page
    assert reverse("export-plan", args=[plan.pk, "xlsx"]) in client.get(reverse("plan-published")).text


def test_only_an_optimal_plan_is_said_to_be(admin, read):
    store(more_work(1, 2), admin)
    plan = make_plan()
    assert "This plan is optimal" in read("plan", plan.pk)
    plan.optimal = False
    plan.save()
    assert "optimal" not in read("plan", plan.pk)


def test_a_plan_outlives_what_it_was_made_from(yard, plan, client, read):
    before = read("plan", plan.pk).partition("Share planned")[2].replace(" Baseline", "")  # which is the project's
    for project in Project.objects.all():
        editing.delete_project(yard.admin, project)
    for pool in Pool.objects.all():
        editing.delete_pool(yard.admin, pool)
    assert {client.get(page).status_code for page in every_page(plan)} == {200}
    assert read("plan", plan.pk).partition("Share planned")[2] == before
    assert "has been deleted since" in read("plan-activity", plan.pk, plan.outcome.activities[0].id)


def test_the_team_timeline_shows_work_days_away_and_clashes(yard, plan, client):
    yard.send_away("Ann", 9, 10, "Course")
    rows = client.get(reverse("plan-team")).context["rows"]
    bars = {row.unit.name: [(bar.columns, bar.title) for bar in row.bars] for row in rows}
    assert bars["Ann"] == [
        ("9 / 11", "Course, Tue 9 Mar to Wed 10 Mar 2027"),
        ("1 / 4", "Cut (Pump), Mon 1 Mar to Wed 3 Mar 2027"),
        ("4 / 9", "Fit (Gate), Thu 4 Mar to Mon 8 Mar 2027"),
        ("9 / 10", "Fit (Gate), Tue 9 Mar 2027, but now away"),
    ]
    assert [columns for columns, title in bars["Wes"] if title.startswith("Weld")] == ["4 / 5", "8 / 10"]
    assert ("5 / 6", "Off, Fri 5 Mar 2027") in bars["Wes"]
    assert bars["Pia"] == [
        ("1 / 3", "Not joined yet, Mon 1 Mar to Tue 2 Mar 2027"),
        ("3 / 5", "Paint (Gate), Wed 3 Mar to Thu 4 Mar 2027, taking over"),
    ]


def test_budgets(plan, read):
    assert "Pump Cash 60.00 100.00 40.00 60%" in read("plan-published")


def test_a_late_project_is_explained_by_its_chain_and_pools(plan, read):
    gate = next(project for project in plan.outcome.projects if project.name == "Gate")
    page = read("plan-project", plan.pk, gate.id)
    assert "it would take 4 working days from its earliest start on 1 Mar 2027, so its delay is 3 days" in page
    assert "Days lost to each pool Fitters 3 days" in page
    assert plan.outcome.activities[gate.chain[-1]].cause.text in page
    everything = read("plan-delays")
    assert everything.index("Gate 2 days late") < everything.index("Pump On time")


@pytest.mark.parametrize("value", ["\x00", "9" * 30, "9999-12-31", "2199-12-31"])
def test_a_mangled_address_still_opens_the_page(plan, client, value):
    query = dict.fromkeys(("start", "weeks", "pool", "name", "by", "page", "show", "against", "status_date"), value)
    assert {client.get(page, query).status_code for page in every_page(plan)} == {200}


def test_what_is_not_there_is_not_found(plan, client):
    huge = 10**30
    pages = [reverse(name, args=[huge]) for name in ("plan", "run", *TABS)]
    pages += [reverse(name, args=[plan.pk, huge]) for name in ("plan-activity", "plan-project")]
    assert {client.get(page).status_code for page in pages} == {404}


def test_names_stay_text(yard, client):
    markup = "</script><i>x"
    yard.edit("Cut", name=markup, modes=[{"name": markup}])
    yard.edit_project("Pump", name=markup)
    yard.edit_unit("Ann", name=markup)
    editing.save_pool(yard.admin, Pool.objects.get(name="Fitters"), {"name": markup})
    plan = make_plan()
    make_plan(what_if=WhatIf(units={markup: 1}))
    yard.send_away(markup, 1, 2, markup)
    assert [page for page in every_page(plan) if "<i>x" in client.get(page).text] == []


def test_query_counts_do_not_grow_with_the_data(yard, client):
    def counts():
        plan = make_plan()
        make_plan(publish=False)
        make_plan(what_if=WhatIf(units={"Fitters": 1}))
        yard.send_away("Ann", *next(days_off))
        found = []
        for page in every_page(plan):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            found.append(len(queries))
        return found

    days_off = iter([(2, 2), (4, 4)])
    make_plan()
    few = counts()
    store(more_work(6, 8), yard.admin)
    assert counts() == few


def test_the_status_date_may_be_after_all_the_work(yard, plan, client):
    yard.today = march(22)
    finished = make_plan()
    assert {activity.state for activity in finished.outcome.activities} == {"done"}
    assert {client.get(page).status_code for page in every_page(finished)} == {200}


def test_a_plan_that_was_stored_before_there_were_hours_reads_the_same(plan, read):
    def without_later_fields(part):
        if isinstance(part, msgspec.Struct):
            required = [field.name for field in msgspec.structs.fields(part) if field.required]
            names = part.__struct_fields__ if isinstance(part, Cause) else {*required, "handover", "room", "buffer"}
            return type(part)(**{n: without_later_fields(getattr(part, n)) for n in names if hasattr(part, n)})
        return [without_later_fields(one) for one in part] if isinstance(part, list) else part

    run = Run.objects.create(seconds=1, status_date=plan.status_date, status="done")
    old = save_plan(run, plan.portfolio, without_later_fields(plan.outcome), plan.revision)
    for tab in ("plan", "plan-team", "plan-free-hours", "plan-delays"):
        then, now = (read(tab, one.pk).partition("Changes")[2] for one in (old, plan))
        assert then == now != ""
    assert "0 activities move and 0 schedules are touched" in read("plan-changes", old.pk)
