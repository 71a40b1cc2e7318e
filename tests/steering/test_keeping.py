"""Keeping moves, while others edit, publish and keep theirs; and what they mean a week later."""

from projects import editing
from projects.models import Event, Plan, Trial
from projects.plans.clashes import is_outdated
from tests.support.plans import make_plan
from tests.support.steering import Hand, pins, starts
from tests.support.workshop import march


def test_keeping_stores_the_answer_as_a_draft_and_pins_nothing(hand, plan):
    hand.move("Cut", 3)
    answer = hand.move("Drill", 8, to="Ann")
    draft = Plan.objects.get(pk=hand.keep(trial=answer["trial"])["plan"])
    assert (pins(), is_outdated(plan)) == ({}, False)
    assert starts(draft) == {"Cut": 3, "Weld": 5, "Ship": 8, "Drill": 8}
    assert (Plan.published(), is_outdated(draft), Trial.objects.count()) == (plan, False, 0)
    assert hand.get(f"runs/{draft.run_id}/")["moves"][1]["text"] == "“Drill” from Bob to Ann on Mon 8 Mar 2027"
    assert len(draft.outcome.odds.projects) == 2
    assert Event.objects.first().summary.startswith(
        f"Moved by hand, in plan {draft.pk}: “Cut” to Wed 3 Mar 2027 and “Drill”"
    )
    assert "no moves" in hand.keep(status=409)["detail"]


def test_an_answer_for_older_data_is_not_kept(yard, hand):
    hand.move("Cut", 3)
    yard.send_away("Wes", 5, 5)
    assert "has been edited" in hand.keep(status=409)["detail"]
    assert (hand.get("moves/")["state"], pins()) == ("stale", {})
    assert (hand.again()["state"], Trial.objects.count()) == ("ready", 1)
    assert starts(Plan.objects.get(pk=hand.keep()["plan"]))["Weld"] == 8


def test_a_move_that_an_edit_has_overtaken_is_dropped_by_name(yard, hand, admin):
    for where in (("Weld", 4), ("Drill", 8), ("Ship", 12)):
        hand.move(*where)
    editing.delete_activity(admin, yard.activity("Drill"))
    yard.edit("Cut", not_before=march(3))
    answer = hand.again()
    assert [move["text"] for move in answer["moves"]] == ["“Ship” to Fri 12 Mar 2027"]
    assert [note.split(" to ")[0] for note in answer["notes"]] == ["The move of “Drill”", "The move of “Weld”"]


def test_a_move_after_an_edit_is_not_refused_for_an_earlier_one_that_no_longer_holds(yard, hand):
    hand.move("Weld", 4)
    yard.edit("Ship", notes="Harmless")
    assert len(hand.move("Drill", 8)["moves"]) == 2
    yard.edit("Cut", not_before=march(3))
    answer = hand.move("Drill", 9)
    assert [move["first_day"] for move in answer["moves"]] == ["2027-03-08", "2027-03-09"]
    assert "“Weld” to Thu 4 Mar 2027 no longer holds" in answer["notes"][0]


def test_moves_go_on_with_a_plan_that_was_published_meanwhile(hand):
    hand.move("Cut", 3)
    newer = make_plan()
    assert f"Plan {newer.pk} has been published" in hand.keep(status=409)["detail"]
    answer = hand.again()
    assert (answer["state"], answer["plan"], len(answer["moves"])) == ("ready", newer.pk, 1)


def test_kept_moves_hold_next_week_until_life_overtakes_them(yard, hand, admin):
    hand.move("Drill", 15, to="Ann")
    Hand(admin).post(f"plans/{hand.keep()['plan']}/publish/", {}, status=200)
    yard.today = march(8)
    drill = make_plan().outcome.activities[3]
    assert (drill.first_day, drill.assignments[0].unit) == (march(15), "Ann")
    yard.send_away("Ann", 15, 16)
    assert [pin.activity for pin in make_plan(publish=False).outcome.broken_pins] == ["Drill"]
    answer = hand.move("Drill", 15, to="Bob")
    assert (answer["state"], Plan.objects.get(pk=hand.keep()["plan"]).broken_pins) == ("ready", 0)
