import pytest
from django.urls import reverse

from projects.models import Event, Plan, Run
from projects.plans.publishing import PublishRefused, publish
from tests.support.office import with_shortfalls
from tests.support.reading import words
from tests.support.workshop import client_of, march


@pytest.fixture
def draft(office, office_plan):
    return with_shortfalls(office)


def mend(client, plan, activity, **data):
    return words(client.post(reverse("plan-pin", args=[plan.pk, activity.pk]), data, follow=True))


def test_the_review_lists_them_all_with_reasons_and_links(office, draft, client, read):
    page = read("plan-changes", draft.pk)
    assert "Broken pins 3" in page
    assert "Review Mugs Copy must finish first. Move to Tue 2 Mar" in page
    assert page.count("Lift the pin") == 3
    assert "Nobody can weld. Open Pool: Writers Project: Signs" in page
    assert (
        reverse("pool", args=[office.unit("Wu").pool_id]) in client.get(reverse("plan-changes", args=[draft.pk])).text
    )


def test_other_pages_mark_such_a_plan(office, draft, read):
    for page in (read("plans"), read("run", draft.run_id)):
        assert "3 broken pins 1 project left out" in page
    for page in (read("home"), read("plan", draft.pk)):
        assert "breaks 3 pins and leaves out 1 project" in page
    assert "Broken pin Copy must finish first." in read("plan-activity", draft.pk, office.activity("Review").pk)


def test_it_is_never_published_unseen(office_plan, draft, client, read):
    with pytest.raises(PublishRefused, match="breaks 3 pins and leaves out 1 project, so it must be reviewed"):
        publish(draft, None)
    address = reverse("plan-publish", args=[draft.pk])
    client.post(address, {"replacing": office_plan.pk})
    assert Plan.published() == office_plan
    assert 'name="reviewed"' in client.get(reverse("plan-changes", args=[draft.pk])).text
    client.post(address, {"replacing": office_plan.pk, "reviewed": "on"})
    assert Plan.published() == draft
    assert "although it breaks 3 pins" in Event.objects.first().summary
    assert "The published plan leaves out Signs Nobody can weld." in read("home")
    assert "The published plan breaks 3 pins" in read("home")


def test_a_planner_moves_or_lifts_each_pin_with_one_click(office, draft, planner):
    client, (review, fire, icons) = client_of(planner), map(office.activity, ("Review", "Fire", "Icons"))
    assert "Moved to Tue 2 Mar" in mend(client, draft, review, kind="start", seen="2027-03-01", move_to="2027-03-02")
    mend(client, draft, fire, kind="mode", seen="slow")
    ana = office.unit("Ana").pk
    page = mend(client, draft, icons, kind="unit", unit=ana, seen=ana)
    assert (page.count("Lifted"), page.count("Lift the pin")) == (2, 0)
    assert (office.activity("Review").pinned_day, office.activity("Fire").pinned_mode) == (march(2), None)
    assert [unit.name for unit in icons.pinned_units.all()] == ["Ben"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"kind": "start", "seen": "2027-02-26"}, "changed this pin in the meantime"),
        ({"kind": "mode"}, "changed this pin in the meantime"),
        ({"kind": "other", "seen": "2027-03-01"}, "damaged"),
        ({"kind": "start", "seen": "2027-03-01", "move_to": "9999-01-01", "back": "//elsewhere"}, "damaged"),
    ],
)
def test_a_stale_or_bad_click_changes_nothing(office, draft, client, data, message):
    assert message in mend(client, draft, office.activity("Review"), **data)
    assert office.activity("Review").pinned_day == march(1)


def test_a_failed_run_links_to_what_must_be_changed_if_it_is_still_there(office, client):
    fire = office.activity("Fire")
    culprits = [("activity", fire.pk), ("budget", fire.project_id), ("unit", office.unit("Wu").pk), ("pool", 10**6)]
    named = [{"kind": kind, "id": pk, "name": "It"} for kind, pk in culprits]
    run = Run.objects.create(seconds=1, status_date=march(1), status="failed", message="No.", culprits=named)
    expected = [
        reverse(name, args=[pk]) for name, (_, pk) in zip(("activity", "budgets", "unit"), culprits, strict=False)
    ]
    for page in (reverse("home"), reverse("run", args=[run.pk])):
        response = client.get(page)
        assert [address for _, address in response.context["culprits"]] == expected
        assert all(f'href="{address}"' in response.text for address in expected)
