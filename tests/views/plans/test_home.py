from datetime import UTC, datetime

from django.db.models import F
from django.urls import reverse

from projects.models import Absence, Organisation, Plan, Pool, Run, Unit, User
from projects.storage.storing import store
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march
from tests.support.yard import more_work


def test_an_employee_lands_on_their_schedule(employee):
    assert client_of(employee).get(reverse("home")).url == reverse("my-schedule")


def test_a_newcomer_is_led_step_by_step(admin, planner, client):
    def offered():
        return [step.links[0][0] for step in client.get(reverse("home")).context["steps"] if step.is_next]

    assert offered() == ["Open the calendar", "Add people", "New project"]
    Organisation.objects.update(country="DE")
    assert offered() == ["Add people", "New project"]
    Pool.objects.create(name="Fitters").units.create(name="Ann")
    assert offered() == ["New project"]
    store(more_work(1, 1), admin)
    assert offered() == ["Optimise"]
    assert reverse("optimise") in client_of(planner).get(reverse("home")).text
    make_plan(publish=False)
    assert offered() == ["Review and publish"]


def test_empty_pages_point_to_the_first_steps(read):
    for name in ("plan-published", "plan-team", "optimise", "what-if"):
        assert "Add your people and machines" in read(name)
    for name in ("plans", "plan-free-hours"):
        assert "See the first steps" in read(name)


def test_it_says_what_needs_attention(yard, plan, read):
    draft = yard.draft_with_longer_fit()
    run = Run.objects.create(seconds=10, status_date=march(1), status="scheduling")
    page = read("home")
    assert f"{run} is in progress" in page
    assert f"{draft} is ready for review" in page
    assert "The published plan is outdated" in page
    assert page.index("Gate 9 Mar 2027 2 days late") < page.index("Pump 9 Mar 2027 On time")
    assert "What would help most?" in page
    assert "Needs a decision 2" in page


def test_a_good_plan_needs_none(admin, read):
    store(more_work(1, 2), admin)
    make_plan(publish=False)
    make_plan()
    assert "Needs a decision Nothing" in read("home")


def test_absences_that_do_not_fit_are_counted(plan, read):
    today, unit = Organisation.get().today(), Unit.objects.first()
    Absence.objects.all().delete()
    Absence.objects.bulk_create(Absence(unit=unit, first_day=today, last_day=today, hours=n + 1) for n in range(7))
    assert "and 2 more absences" in read("home")


def test_an_edit_ends_a_plans_claim_to_be_optimal_on_its_runs_page_too(admin, read):
    store(more_work(1, 2), admin)
    run = make_plan().run
    assert "This plan is optimal" in read("run", run.pk)
    Organisation.objects.update(revision=F("revision") + 1)
    assert "This plan is optimal" not in read("run", run.pk)


def test_moments_fall_on_the_organisations_days(admin, plan, read):
    Organisation.objects.update(time_zone="America/Los_Angeles")
    night = datetime(2026, 3, 2, 3, tzinfo=UTC)
    Plan.objects.update(created_at=night)
    User.objects.update(date_joined=night, last_login=night)
    for page in (read("system"), read("logins"), read("login", admin.pk)):
        assert "1 Mar 2026" in page and "2 Mar 2026" not in page
