"""What the pages do where the browser test does not go."""

import pytest
from django.urls import reverse

from projects.models import Trial
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import client_of


@pytest.fixture
def client(planner):
    return client_of(planner)


def test_a_page_whose_plan_was_replaced_sends_the_moves_on_to_the_new_one(hand, plan, client):
    hand.move("Cut", 3)
    newer = make_plan()
    answer = client.post(reverse("plan-moves", args=[plan.pk]) + "?chart=team", {"act": "keep"}).json()
    assert answer == {"go": reverse("plan-team", args=[newer.pk])}
    page = client.get(answer["go"])
    assert "Nothing was kept" in words(page)
    assert "Cut (Pump), Mon 1" in page.text  # the old answer does not hide the new plan


def test_the_form_works_from_a_page_without_a_chart(yard, hand, plan, client):
    address, move = reverse("plan-moves", args=[plan.pk]), {"act": "move", "activity": yard.activity("Cut").pk}
    for bad, reason in (({}, "Choose a day"), ({"first_day": "soon"}, "valid date"), ({"unit": "x"}, "damaged")):
        assert reason in words(client.post(address, move | bad, follow=True))
    assert not Trial.objects.exists()
    assert "data-has-moves" in client.post(address, move | {"first_day": "2027-03-03"}, follow=True).text
    hand.answer()
    panel = client.get(reverse("plan-move", args=[plan.pk, yard.activity("Weld").pk]), headers={"HX-Request": "true"})
    assert "Fri 5 Mar to Mon 8 Mar 2027" in panel.text


def test_names_stay_text(yard, hand, plan, client):
    yard.edit("Cut", name="<b>Cut")
    yard.edit("Weld", name="<b>Weld")
    hand.move("<b>Cut", 3)
    hand.move("<b>Weld", 2)
    dock = client.get(reverse("plan-moves", args=[plan.pk]) + "?chart=gantt").json()["dock"]
    review = client.get(reverse("plan-changes", args=[hand.keep()["plan"]])).text
    assert "&lt;b&gt;Weld" in dock
    assert "&lt;b&gt;Cut” to" in review
    assert "<b>Cut" not in dock + review
    assert "<b>Weld" not in dock + review
