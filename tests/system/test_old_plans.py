from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from projects.accounts.choices import save_choices
from projects.models import Event, Mailing, Organisation, Plan, Publication, Run, RunInput
from projects.plans.comparing import unit_changes
from projects.plans.publishing import publish
from projects.plans.retention import delete_old_plans
from projects.plans.saving import save_plan
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.workshop import client_of
from tests.system.firm import assert_all_plans_whole

TOMORROW = date.today() + timedelta(2)  # in any time zone

OFF = dict.fromkeys(("employees_see_team", "planners_publish", "planners_see_money", "timesheets"), False)


def copy_of(plan):
    run = Run.objects.create(seconds=1, status_date=plan.status_date, status="done")
    return save_plan(run, plan.portfolio, plan.outcome, plan.revision)


@pytest.fixture
def plans(firm):
    """Seven: the first three were published in turn, and the rest are drafts."""
    made = [make_plan()]
    for number in range(1, 7):
        made.append(copy_of(made[0]))
        if number < 3:
            publish(made[-1], None)
    Mailing.objects.update(due_at=None)
    return made


def places(plans, **conditions):
    return sorted(plans.index(plan) for plan in Plan.objects.filter(**conditions))


def test_only_plans_in_use_keep_their_rows_and_publishing_brings_them_back(plans):
    assert places(plans, has_rows=True) == [1, 2, 4, 5, 6]
    publish(Plan.objects.get(pk=plans[3].pk), None)
    assert places(plans, has_rows=True) == [1, 2, 3, 4, 5, 6]
    assert_all_plans_whole()


def test_a_plan_without_rows_answers_as_the_same_plan_with_them(plans, admin):
    api, work = Api(admin), plans[2].assignments.all()[7]
    old, published = Plan.objects.get(pk=plans[0].pk), plans[2]
    filters = (
        *("", "page_size=5&page=2", "page=9", "project=0", "since=never", "state=waiting", f"unit={work.unit_id}"),
        f"activity={work.planned.activity_id}",
        f"project={work.planned.project_id}&since={work.last_day}&until={work.last_day}",
    )
    for route in (f"{rows}/?{query}" for rows in ("activities", "assignments") for query in filters):
        texts = [api.send("get", f"plans/{p.pk}/{route}").text.replace(f"/{p.pk}/", "/") for p in (old, published)]
        assert texts[0] == texts[1], route
    assert unit_changes(None, old, work.unit_id)[work.unit_id] == unit_changes(None, published)[work.unit_id]


def test_an_admin_counts_old_plans_and_then_deletes_them(plans, admin, employee):
    client, before = client_of(admin), {"before": TOMORROW}
    assert "5 plans made before" in client.get(reverse("old-plans"), before).text
    assert Plan.objects.count() == 7
    assert "Deleted 5 plans." in client.post(reverse("old-plans"), before, follow=True).text
    assert places(plans) == [1, 2]
    assert_all_plans_whole()
    assert Event.objects.filter(summary__startswith="Published plan").count() == 3
    for page in ("/plans/", f"/plans/{plans[1].pk}/changes/", "/plan/changes/"):
        assert client.get(page, follow=True).status_code == 200
    assert client_of(employee).get(reverse("my-changes")).status_code == 200


def test_the_api_deletes_only_what_is_older_than_the_day(plans, admin):
    Plan.objects.filter(pk__lte=plans[3].pk).update(created_at="2020-01-01T12:00Z")
    api = Api(admin)
    assert [api.get(f"old-plans/?before=2020-01-0{day}")["count"] for day in (1, 2)] == [0, 2]
    api.delete("old-plans/", status=400)
    assert api.delete("old-plans/?before=2020-01-02", status=200) == {"count": 2}
    assert places(plans) == [1, 2, 4, 5, 6]


def test_plans_that_a_run_or_unsent_mail_needs_stay(plans):
    run = Run.objects.create(seconds=1, status_date=TOMORROW)
    RunInput.objects.create(run=run, portfolio=b"", revision=0, published=plans[4])
    Mailing.objects.update_or_create(publication=Publication.objects.last(), defaults={"due_at": timezone.now()})
    delete_old_plans(None, TOMORROW)
    assert places(plans) == [0, 1, 2, 4]


def test_nothing_expires_until_an_admin_says_how_long_to_keep_plans(plans, admin):
    Plan.objects.update(created_at=timezone.now() - timedelta(4000))
    Plan.objects.filter(pk=plans[6].pk).update(created_at=timezone.now() - timedelta(29))
    plans.append(copy_of(plans[2]))
    assert Plan.objects.count() == 8
    client_of(admin).post(reverse("keep-plans"), {"keep_plans_days": 30})
    plans.append(copy_of(plans[2]))
    assert places(plans) == [1, 2, 6, 7, 8]


def test_choices_are_an_admins_and_outdate_no_plan(admin, planner):
    api, revision = Api(admin), Organisation.get().revision
    assert api.get("settings/") == OFF | {"keep_plans_days": None}
    Api(planner).patch("settings/", {"planners_publish": True}, status=403)
    api.patch("settings/", {"keep_plans_days": 0}, status=400)
    save_choices(admin, {"keep_plans_days": 9, "employees_see_team": True})
    client_of(admin).post(reverse("roles"), {"planners_publish": "on"})
    chosen = api.get("settings/")
    assert chosen == OFF | {"planners_publish": True, "keep_plans_days": 9}
    assert Event.objects.first().summary == "Let planners publish"
    events = Event.objects.count()
    assert api.patch("settings/", chosen) == chosen
    assert (Event.objects.count(), Organisation.get().revision) == (events, revision)
