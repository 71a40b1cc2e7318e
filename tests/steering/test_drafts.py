"""Moves belong to their draft, and become pins only when it, or a run from it, is published."""

import pytest
from django.urls import reverse

import optimizer
from projects import editing
from projects.models import Event, Organisation, Plan, Run, Trial
from projects.plans.clashes import clashes, is_outdated
from projects.plans.moves import review_moves
from projects.runs import RunRefused, finishing, islands, start_run
from projects.runs.inputs import load_inputs
from tests.support.plans import make_plan
from tests.support.steering import Hand, pins, starts
from tests.support.workshop import client_of, march


@pytest.fixture
def boss(admin):
    return Hand(admin)


def finish(run):
    """A worker's part, in this process."""
    islands._claim(run, Organisation.get().revision, 1)
    inputs = load_inputs(run)
    schedule = optimizer.schedule(inputs.searched, optimizer.Search(work=2000, threads=1))
    finishing._keep(run, inputs, finishing._outcome(run, inputs, schedule))
    return Plan.objects.get(run=run)


def lapses(plan):
    return [one.lapse for one in review_moves(plan)]


@pytest.mark.parametrize("options", [{"nightly": True}, {"publish": True}])
def test_other_runs_know_nothing_of_a_kept_move(hand, plan, admin, options):
    hand.draft("Cut", 3)
    later = finish(start_run(admin, seconds=1, **options))
    assert (starts(later), later.is_published, pins()) == (starts(plan), "publish" in options, {})


def test_publishing_pins_the_moves_and_the_plan_is_up_to_date(yard, hand, boss):
    hand.move("Cut", 3)
    draft, version = hand.draft("Drill", 8, to="Ann"), yard.activity("Cut").version
    assert not boss.publish(draft)["is_outdated"]
    assert pins() == {"Cut": (march(3), []), "Drill": (march(8), ["Ann"])}
    assert (is_outdated(Plan.published()), yard.activity("Cut").version) == (False, version + 1)
    assert Event.objects.first().summary.startswith(f"Pinned the moves of plan {draft.pk}: “Cut” to Wed 3 Mar")
    hand.post(f"plans/{draft.pk}/discard/", status=409)
    assert "Publishing replaces the pin of “Drill” to Mon 8 Mar 2027" in hand.move("Drill", 9)["notes"][0]


def test_publishing_a_plan_again_does_not_bring_back_a_lifted_pin(yard, hand, boss):
    boss.publish(draft := hand.draft("Cut", 3))
    yard.edit("Cut", pinned_day=None)
    make_plan()
    boss.publish(draft)
    assert pins() == {}


def test_discarding_leaves_nothing_behind(yard, hand):
    yard.edit("Drill", pinned_day=march(4), pinned_units=[yard.unit("Bob").pk])
    published = make_plan()

    def stored():
        return pins(), yard.activity("Drill").version, list(Plan.objects.all()), list(Run.objects.all())

    before = stored()
    hand.post(f"plans/{hand.draft('Drill', 8, to='Ann').pk}/discard/", status=204)
    assert (stored(), is_outdated(published), Trial.objects.count()) == (before, False, 0)


@pytest.mark.parametrize("order", [1, -1])
def test_two_planners_keep_the_same_bar_and_both_discard(hand, teammate, plan, order):
    drafts = [(who, who.draft("Cut", day)) for who, day in ((hand, 3), (Hand(teammate), 4))]
    for who, draft in drafts[::order]:
        who.post(f"plans/{draft.pk}/discard/", status=204)
    assert (pins(), list(Plan.objects.all()), is_outdated(plan)) == ({}, [plan], False)


def test_two_planners_drafts_are_independent(hand, teammate, boss):
    other = Hand(teammate)
    other.move("Drill", 8)
    first = hand.draft("Cut", 3)
    second = Plan.objects.get(pk=other.keep()["plan"])
    assert [(starts(one)["Cut"], starts(one)["Drill"], is_outdated(one)) for one in (first, second)] == [
        (3, 3, False),
        (1, 8, False),
    ]
    boss.publish(second)
    assert (pins(), is_outdated(first)) == ({"Drill": (march(8), [])}, True)
    assert [clash.text for clash in clashes(first)] == [
        "Drill (Gate) is pinned to Mon 8 Mar 2027, but starts on Wed 3 Mar 2027."
    ]


def test_of_two_drafts_that_move_one_bar_the_last_published_holds(hand, teammate, boss):
    for draft in (hand.draft("Drill", 8), Hand(teammate).draft("Drill", 9)):
        boss.publish(draft)
    assert (pins(), clashes(Plan.published())) == ({"Drill": (march(9), [])}, [])


def test_keeping_never_deletes_an_earlier_draft(hand, plan, boss):
    first = hand.draft("Cut", 3)
    beside, onward = hand.draft("Drill", 9), hand.draft("Drill", 8, plan=first.pk)
    assert list(Plan.objects.all()) == [onward, beside, first, plan]
    assert [len(one.run.moves) for one in (first, beside, onward)] == [1, 1, 2]
    hand.post(f"plans/{first.pk}/discard/", status=204)
    boss.publish(onward)
    assert pins() == {"Cut": (march(3), []), "Drill": (march(8), [])}


def test_moves_on_a_discarded_draft_go_on_without_its_moves(hand, teammate):
    draft, other = hand.draft("Cut", 3), Hand(teammate)
    other.move("Drill", 8, plan=draft.pk)
    hand.post(f"plans/{draft.pk}/discard/", status=204)
    assert other.again()["state"] == "ready"
    kept = Plan.objects.get(pk=other.keep()["plan"])
    assert (starts(kept)["Cut"], len(kept.run.moves)) == (1, 1)


def test_a_pin_that_a_move_replaces_is_no_clash(yard, hand, boss):
    yard.edit("Drill", pinned_day=march(4), pinned_units=[yard.unit("Bob").pk])
    draft = hand.draft("Drill", 8, to="Ann")
    yard.edit("Ship", notes="Harmless")
    assert clashes(draft) == []
    assert boss.publish(draft)["is_outdated"]
    assert pins() == {"Drill": (march(8), ["Ann"])}


def test_a_pin_typed_after_keeping_stays_and_the_review_says_so(yard, hand, boss, admin):
    hand.move("Cut", 3)
    draft = hand.draft("Drill", 8)
    yard.edit("Drill", pinned_day=march(10))
    page = client_of(admin).get(reverse("plan-changes", args=[draft.pk])).text
    assert "1 of them will not be pinned" in page
    assert "given another pin since" in page
    boss.publish(draft)
    assert pins() == {"Cut": (march(3), []), "Drill": (march(10), [])}


def test_a_move_of_what_has_been_deleted_lapses(yard, hand, boss, admin):
    hand.move("Drill", 8, to="Ann")
    hand.move("Weld", 4)
    draft = hand.draft("Ship", 12)
    editing.delete_activity(admin, yard.activity("Ship"))
    editing.delete_unit(admin, yard.unit("Ann"))
    assert [bool(lapse) for lapse in lapses(draft)] == [True, False, True]
    assert clashes(draft)
    boss.publish(draft)
    assert pins() == {"Weld": (march(4), [])}


def test_a_run_from_a_draft_holds_its_moves_and_pins_them_once_published(hand, boss):
    draft = hand.draft("Drill", 8, to="Ann")
    better = finish(Run.objects.get(pk=hand.post("runs/", {"draft": draft.pk}, status=202)["id"]))
    drill = better.outcome.activities[3]
    assert (drill.first_day, drill.assignments[0].unit, pins()) == (march(8), "Ann", {})
    hand.post(f"plans/{draft.pk}/discard/", status=204)
    assert not boss.publish(better)["is_outdated"]
    assert pins() == {"Drill": (march(8), ["Ann"])}


def test_a_run_from_a_draft_starts_from_it_and_can_publish_when_done(hand, admin):
    draft = hand.draft("Cut", 3)
    client_of(admin).post(reverse("optimise"), {"seconds": 1, "draft": draft.pk, "publish": True})
    run = Run.objects.first()
    islands._claim(run, Organisation.get().revision, 1)
    assert [one.previous.start for one in load_inputs(run).searched.activities[:2]] == [2, 4]
    assert (finish(run).is_published, pins()) == (True, {"Cut": (march(3), [])})


def test_a_run_from_a_draft_takes_the_past_from_the_published_plan(yard, hand, admin):
    draft = hand.draft("Drill", 15)
    yard.today = march(4)
    later = finish(start_run(admin, seconds=1, draft=draft.pk, publish=True))
    assert (starts(later)["Drill"], lapses(later), pins()) == (3, ["The work has started."], {})


def test_a_move_that_a_run_cannot_hold_is_not_pinned(yard, hand, boss, admin):
    draft = hand.draft("Weld", 4)
    yard.send_away("Wes", 4, 5)
    later = finish(start_run(admin, seconds=1, draft=draft.pk))
    assert lapses(later) == ["This plan could not hold it."]
    assert "A move, not yet a pin" in client_of(admin).get(reverse("plan-changes", args=[later.pk])).text
    boss.publish(later, reviewed=True)
    assert pins() == {}


def test_discarding_cancels_a_run_from_the_draft(hand, admin, plan):
    draft = hand.draft("Cut", 3)
    run = start_run(admin, seconds=1, draft=draft.pk, publish=True)
    hand.post(f"plans/{draft.pk}/discard/", status=204)
    assert Run.objects.get(pk=run.pk).status == "cancelled"
    for other in (draft, plan):
        with pytest.raises(RunRefused, match="is not a draft"):
            start_run(admin, seconds=1, draft=other.pk)
