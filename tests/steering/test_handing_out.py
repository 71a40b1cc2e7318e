"""Moves keep maximum lags and work in one go, and may call in a reserve."""

import pytest

from projects.models import Activity, Precedence, Unit
from tests.support.plans import make_plan
from tests.support.steering import Hand
from tests.support.workshop import march


@pytest.fixture
def steer(yard, planner):
    def steer():
        make_plan()
        return Hand(planner)

    return steer


def test_a_predecessor_follows_a_move_to_keep_a_maximum_lag(steer):
    Precedence.objects.filter(successor__name="Weld").update(max_lag=1)
    assert "Cut" in {one["activity"] for one in steer().move("Weld", 10)["changed"]}


def test_a_move_that_would_break_a_maximum_lag_is_refused(steer):
    Precedence.objects.filter(successor__name="Weld").update(max_lag=1)
    Activity.objects.filter(name="Cut").update(pinned_day=march(1))
    refusal = steer().move("Weld", 10)["reason"]
    assert "maximum lag" in refusal and "within 1 day after" in refusal, refusal


def test_a_move_that_would_break_off_work_in_one_go_is_refused(steer):
    Activity.objects.filter(name="Drill").update(in_one_go=True)
    assert steer().move("Drill", 4)["reason"] == (
        "“Drill” cannot start on Thu 4 Mar 2027. "
        "It is done in one go, and a start from Thu 4 Mar to Fri 5 Mar 2027 would run into a day off."
    )


def test_work_can_be_given_to_a_reserve(steer):
    Unit.objects.get(name="Wes").pool.units.create(name="Rex", reserve=True)
    hand = steer()
    (use,) = hand.draft("Weld", to="Rex").outcome.extra_hours
    assert (use.unit, use.total) == ("Rex", 16)
