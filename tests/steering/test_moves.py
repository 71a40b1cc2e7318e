"""Trying moves: what the answer says, and that nothing binds."""

from datetime import date, timedelta

import pytest
from django.db.models import F

from projects import editing, workers
from projects.models import Activity, Event, Holiday, Organisation, Plan, Run, Trial
from projects.planning.what_if import WhatIf
from projects.steering import sketches, trying
from projects.steering.sketches import Sketch
from tests.support.plans import make_plan
from tests.support.workshop import march


def changed(answer):
    return {one["activity"]: one["text"] for one in answer["changed"]}


def finishes(answer):
    return {one["project"]: (one["shift"], one["days_late"]) for one in answer["finishes"]}


def test_a_move_shows_what_else_moves_and_binds_nothing(hand):
    def stored():
        pins = list(Activity.objects.values_list("pinned_day", "pinned_units", "version"))
        return pins, Organisation.get().revision, Plan.objects.count(), Run.objects.count(), Event.objects.count()

    before, answer = stored(), hand.move("Cut", 3)
    assert (answer["state"], answer["moves"][0]["text"]) == ("ready", "“Cut” to Wed 3 Mar 2027")
    assert changed(answer) == dict.fromkeys(("Cut", "Weld", "Ship"), "starts 2 days later")
    assert finishes(answer) == {"Pump": (2, 1)}
    assert stored() == before


def test_moves_gather_and_are_undone_one_by_one(hand):
    first, second = hand.move("Cut", 3), hand.move("Drill", 8)
    assert finishes(second) == {"Pump": (2, 1), "Gate": (3, 0)}
    assert "another window" in hand.post("moves/undo/", {"trial": first["trial"]}, status=409)["detail"]
    assert hand.post("moves/undo/", {"trial": second["trial"]}, status=200) == first
    assert hand.post("moves/undo/", {}, status=200)["state"] == "empty"
    assert not Trial.objects.exists()


def test_work_goes_to_another_person(hand):
    answer = hand.move("Drill", to="Ann")
    assert answer["moves"][0]["text"] == "“Drill” from Bob to Ann"
    assert (changed(answer), answer["finishes"]) == ({"Drill": "now with Ann"}, [])


def test_the_rest_of_a_crew_stays(yard, hand, admin):
    fitters = yard.unit("Ann").pool
    editing.add_units(admin, fitters, ["Cy", "Di", "Ed"], "person")
    yard.edit("Drill", modes=[{"days": 3, "needs": {fitters.pk: 3}}])
    crew = [stint.unit for stint in make_plan().outcome.activities[3].assignments]
    free = min({"Ann", "Bob", "Cy", "Di", "Ed"} - set(crew))
    assert "Choose whose place" in hand.move("Drill", to=free)["reason"]
    hand.move("Drill", 3, to=free, instead_of=crew[1])
    kept = Plan.objects.get(pk=hand.keep()["plan"])
    assert {stint.unit for stint in kept.outcome.activities[3].assignments} == {crew[0], crew[2], free}


def test_a_move_that_cannot_hold_says_why(yard, hand):
    Holiday.objects.create(day=march(17), name="Founders' Day")
    yard.send_away("Ann", 10, 11, note="Dentist")
    yard.edit("Weld", not_before=march(2))
    reasons = {
        ("Cut", 6): "“Cut” cannot start on Sat 6 Mar 2027. That is not a working day.",
        ("Cut", 17): "not a working day (Founders' Day)",
        ("Drill", 2): "Its project's earliest start is Wed 3 Mar 2027",
        ("Weld", 1): "It may not start before Tue 2 Mar 2027",
        ("Weld", 2): "It cannot start until “Cut” finishes",
        ("Cut", None, "Wes"): "Wes is not in Fitters",
        ("Cut", None, "Wes", "Ann"): "Wes is not in Fitters",
        ("Cut", None, "Ann"): "Ann is on “Cut” already",
        ("Ship", None, "Ann"): "“Ship” needs nobody",
        ("Cut", 2, "Bob"): "Bob does not join until Wed 3 Mar 2027",
        ("Drill", 10, "Ann"): "Ann is away from Wed 10 Mar to Thu 11 Mar 2027",
    }
    for where, reason in reasons.items():
        answer = hand.move(*where)
        assert (answer["state"], answer["moves"]) == ("refused", []), where
        assert reason in answer["reason"]
    assert "two years" in hand.move("Cut", first_day=date(2072, 3, 1))["reason"]
    assert Trial.objects.count() == 1


def test_a_refusal_offers_the_soonest_day_and_leaves_earlier_moves(hand):
    hand.move("Drill", 8)
    answer = hand.move("Weld", 2)
    assert (answer["instead"]["first_day"], len(answer["moves"])) == ("2027-03-03", 1)
    assert hand.move("Weld", 3)["state"] == "ready"


def test_a_move_breaks_neither_a_pin_nor_an_earlier_move(yard, hand):
    hand.move("Weld", 4)
    assert hand.move("Cut", 8)["state"] == "refused"
    hand.keep()
    answer = hand.move("Cut", 8, plan=Plan.objects.first().pk)
    assert answer["state"] == "refused"
    assert "“Weld” (Pump) is held on Thu 4 Mar 2027" in answer["reason"]


def test_started_and_finished_work_stays(yard, hand, admin):
    yard.today = march(4)
    editing.report_progress(admin, yard.activity("Cut"), "done", first_day=march(1), last_day=march(2))
    editing.report_progress(admin, yard.activity("Weld"), "started", first_day=march(3))
    assert "was finished on Tue 2 Mar 2027" in hand.move("Cut", 8)["reason"]
    assert "started on Wed 3 Mar 2027" in hand.move("Weld", 8)["reason"]
    assert "report it as not started" in hand.move("Drill", 8)["reason"]
    editing.report_progress(admin, yard.activity("Drill"), "waiting")
    assert "Nothing new starts before Thu 4 Mar 2027" in hand.move("Drill", 3)["reason"]
    assert hand.move("Drill", 8)["state"] == "ready"


def test_a_move_is_not_blamed_for_what_an_edit_did(yard, hand):
    yard.send_away("Wes", 3, 5)
    answer = hand.move("Drill", 4)
    assert (list(changed(answer)), finishes(answer), answer["caught_up"]) == (["Drill"], {"Gate": (1, 0)}, 2)


def test_a_draft_that_was_never_published_is_not_taken_to_have_happened(yard, planner, hand):
    hand.move("Drill", 15)
    draft = hand.keep()["plan"]
    yard.today = march(4)
    assert "was due to start on Wed 3 Mar" in hand.move("Drill", 16, plan=draft)["reason"]


def test_only_a_draft_or_the_published_plan_is_steered_and_one_at_a_time(hand, plan):
    tried, draft, _ = make_plan(what_if=WhatIf(left_out=["Gate"])), make_plan(publish=False), make_plan()
    assert "what-if" in hand.ask_to_move("Cut", 3, plan=tried.pk, status=409)["detail"]
    assert "no longer the published" in hand.ask_to_move("Cut", 3, plan=plan.pk, status=409)["detail"]
    hand.move("Cut", 3)
    assert "Keep or undo those first" in hand.ask_to_move("Cut", 4, plan=draft.pk, status=409)["detail"]
    hand.ask_to_move("Cut", status=400)


@pytest.mark.parametrize(("queues", "words"), [((), "No worker is running"), (["search"], "still starting")])
def test_without_a_worker_a_move_is_refused_at_once(hand, monkeypatch, queues, words):
    monkeypatch.setattr(workers, "present", lambda: [workers.Worker("w", queue, 1) for queue in queues])
    assert words in hand.ask_to_move("Cut", 3, status=409)["detail"]
    assert not Trial.objects.exists()


def test_a_lost_trial_does_not_block_the_next(hand):
    hand.ask_to_move("Cut", 3)
    assert "still being tried" in hand.ask_to_move("Cut", 4, status=409)["detail"]
    Trial.objects.update(created_at=F("created_at") - sketches.LONGEST_TRY)
    assert "No answer came" in hand.get("moves/")["reason"]
    assert [move["first_day"] for move in hand.move("Cut", 4)["moves"]] == ["2027-03-04"]


def test_a_trial_that_is_undone_while_it_is_tried_leaves_nothing(hand, planner, monkeypatch):
    effects = trying.effects
    monkeypatch.setattr(trying, "effects", lambda *given: sketches.undo(planner) or effects(*given))
    assert hand.move("Cut", 3)["state"] == "empty"
    assert not Trial.objects.exists()


def test_trials_are_few_and_do_not_last(hand, teammate, plan, monkeypatch):
    monkeypatch.setattr(sketches, "MOST_MOVES", 1)
    Trial.objects.create(user=teammate, plan=plan)
    Trial.objects.update(created_at=F("created_at") - timedelta(days=8))
    assert Sketch(teammate).state == "empty"
    hand.move("Cut", 3)
    assert "Keep them" in hand.ask_to_move("Cut", 4, status=409)["detail"]
    assert Trial.objects.count() == 1
