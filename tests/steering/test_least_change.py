"""A move has one answer: the least change that makes it hold."""

from datetime import timedelta

import pytest

from projects import demo
from projects.models import Organisation, Project, User
from projects.portfolio.lengths import max_lag_text
from projects.steering.sketches import Sketch
from tests.support.plans import make_plan
from tests.support.steering import Hand, starts, without_workers
from tests.support.workshop import march

WEEK = timedelta(7)


def test_the_gap_that_a_move_leaves_stays_open(yard, hand):
    yard.edit_project("Gate", release=march(1))
    yard.edit_unit("Bob", joins=march(22))
    assert starts(make_plan()) == {"Cut": 1, "Weld": 3, "Ship": 4, "Drill": 3}
    assert starts(hand.draft("Cut", 8)) == {"Cut": 8, "Weld": 10, "Ship": 11, "Drill": 3}


@pytest.fixture(params=["as it comes", "with its tentative project confirmed"])
def firm(request, db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda organisation: march(3))
    without_workers(monkeypatch)
    demo.fill()
    if "confirmed" in request.param:
        Project.objects.update(tentative=False)
    return make_plan().outcome, Hand(User.objects.get(username="planner"))


def a_week_later(hand, work):
    hand.delete("moves/")
    hand.post("moves/", {"activity": work.id, "first_day": work.first_day + WEEK}, status=202)
    return hand.answer() | {"trial": None}


def crew(work):
    return {stint.unit for stint in work.assignments}


def unrelated(before, after, moved):
    """What changed although nothing that the move pushed leads to it, or wants or frees its people on its days."""
    pairs = list(enumerate(zip(before.activities, after.activities, strict=True)))
    changed = {
        place
        for place, (old, new) in pairs
        if (old.first_day, old.last_day, old.mode, crew(old)) != (new.first_day, new.last_day, new.mode, crew(new))
    }
    touched = changed | {place for place, (old, new) in pairs if old.assignments != new.assignments}  # in its hours

    def pushes(one, other):
        new, old = after.activities[one], before.activities[other]
        shares_a_pool = {stint.pool for stint in new.assignments} & {stint.pool for stint in old.assignments}
        overlaps = new.first_day <= old.last_day and old.first_day <= new.last_day
        is_linked = any((link.before, link.after) == (one, other) for link in before.links)
        is_linked |= any((link.before, link.after) == (other, one) and max_lag_text(link) for link in before.links)
        was = before.activities[one]  # work that shared its people takes up the hours that it leaves
        frees = crew(was) & crew(old) and was.first_day <= old.last_day and old.first_day <= was.last_day
        return is_linked or frees or one in old.spans or (overlaps and (shares_a_pool or crew(new) & crew(old)))

    reached = [place for place in changed if before.activities[place].id == moved.id]
    for one in reached:
        reached += [other for other in touched - set(reached) if pushes(one, other)]
    return [before.activities[place].activity for place in changed - set(reached)]


def test_a_bar_dragged_later_has_one_answer_that_leaves_unrelated_work_alone(firm):
    before, hand = firm
    waiting = [work for work in before.activities if work.state == "waiting" and work.assignments]
    held = []
    for work in waiting[::12]:
        answer = a_week_later(hand, work)
        if answer["state"] == "ready":
            held.append((len(answer["changed"]), work, answer))
            assert unrelated(before, Sketch(User.objects.get(username="planner")).record.outcome, work) == []
    count, work, answer = max(held, key=lambda one: one[0])
    assert (len(held) > 3, count > 3) == (True, True)
    assert [a_week_later(hand, work) for _ in range(4)] == [answer] * 4
