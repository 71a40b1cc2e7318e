"""What people are told of publishing."""

import pytest
from django.urls import reverse

from projects.plans.comparing import unit_changes
from tests.support.reading import words
from tests.support.workshop import USUAL, client_of, march


def now(client):
    return words(client.get(reverse("my-schedule")))


def read(client):
    return words(client.get(reverse("my-changes")))


def test_changes_add_up_until_they_are_read(workshop, ada, planner):
    workshop.publish()
    for days in ([11, 12], [15, 16]):
        workshop.publish(USUAL | {"Test pump": {"Ada": days}})
    for _ in range(2):
        workshop.publish(USUAL | {"Test pump": {"Ada": [15, 16]}, "Oil": {"Ada": [17]}})
    client_of(planner).get(reverse("unit-changes", args=[workshop.ada.pk]))
    assert "See 2 changes" in now(ada)
    assert "Mon 15 Mar to Tue 16 Mar 2027 · 2 days Was Wed 10 Mar to Thu 11 Mar 2027" in read(ada)
    assert "changes since" not in now(ada) and "Oil New" in read(ada)

    workshop.publish(USUAL | {"Test pump": {"Ada": [15, 16]}})
    assert "See 1 change " in now(ada)
    assert "Oil Taken off" in read(ada) and "Test pump" not in read(ada)


def test_work_that_moves_back_is_still_news(workshop, ada):
    for work in (USUAL, USUAL | {"Test pump": {"Ada": [15, 16]}}, USUAL):
        workshop.publish(work)
    assert "Test pump Moved" in read(ada)


def test_changes_to_days_that_have_passed_are_no_news(workshop, ada):
    workshop.publish()
    workshop.publish(USUAL | {"Test pump": {"Ada": [11, 12]}})
    workshop.today = march(15)
    assert "See 1 change" not in now(ada)


@pytest.mark.parametrize(
    ("old", "new", "state", "text"),
    [
        ([1, 2], [1, 2, 3, 4], "started", "Runs on: Cut (Harbour), now Wed 3 Mar to Thu 4 Mar 2027 (was Mon 1 Mar to"),
        ([2, 3], [2, 3, 4], "started", "Runs on: "),
        ([2, 3, 4, 5], [2, 3], "done", "Finished: Cut (Harbour), which frees Thu 4 Mar to Fri 5 Mar 2027"),
        ([1, 2], [1, 2, 3], "done", "Finished: Cut (Harbour), on Wed 3 Mar 2027"),
        ([2, 3, 4, 5], [2, 3, 4], "started", "Ends sooner: "),
        ([1, 2], [4, 5], "waiting", "Moved: "),
    ],
)
def test_a_change_is_called_what_it_is(workshop, ada, old, new, state, text):
    before = workshop.publish({"Cut": {"Ada": old}}).plan
    after = workshop.plan({"Cut": {"Ada": new}}, details={"Cut": {"state": state}})
    after.status_date = march(3)
    (change,) = unit_changes(before, after)[workshop.ada.pk]
    assert change.text.startswith(text)
