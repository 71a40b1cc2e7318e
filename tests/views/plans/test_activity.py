import pytest
from django.urls import reverse

from projects.models import Unit
from projects.plans.clashes import clashes
from projects.plans.comparing import compare
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import client_of, march


@pytest.fixture
def pin(yard, plan, planner):
    def pin(name, **data):
        activity = yard.activity(name)
        address = reverse("plan-activity", args=[plan.pk, activity.pk])
        return client_of(planner).post(address, {"version": activity.version, **data}, follow=True)

    return pin


def test_it_shows_mode_people_pauses_handovers_and_cause(yard, plan, read):
    weld, paint, fit = (read("plan-activity", plan.pk, yard.activity(name).pk) for name in ("Weld", "Paint", "Fit"))
    assert "When Thu 4 Mar to Tue 9 Mar 2027 Mode normal, 3 working days Pauses Fri 5 Mar. " in weld
    assert "It pauses while Wes is not at work. Follows Cut" in weld
    assert "Pat Painters 1 Mar to 2 Mar Pia Painters Takes over 3 Mar to 4 Mar" in paint
    assert "Cut (Pump), until 3 Mar 2027" in fit
    assert "Sets the finish of Gate" in fit


def test_pins_are_saved_for_the_next_run_and_can_be_taken_off(yard, plan, pin):
    ann, mode = Unit.objects.get(name="Ann"), yard.activity("Fit").modes.get()
    assert "Pinned." in words(pin("Fit", pinned_day="2027-03-10", pinned_mode=mode.pk, pinned_units=[ann.pk]))
    fit = yard.activity("Fit")
    assert (fit.pinned_day, fit.pinned_mode, list(fit.pinned_units.all())) == (march(10), mode, [ann])
    assert make_plan(publish=False).activities.get(name="Fit").first_day == march(10)

    pin("Fit", pinned_day="2027-03-10", shortcut="unpin")
    fit = yard.activity("Fit")
    assert (fit.pinned_day, fit.pinned_mode, fit.pinned_units.count()) == (None, None, 0)


def test_pins_that_cannot_hold_are_refused_by_name(yard, pin):
    pin("Cut", shortcut="planned-start")
    assert yard.activity("Cut").pinned_day == march(1)
    (refusal,) = pin("Fit", pinned_day="2027-03-02").context["form"].non_field_errors()
    assert "Fit" in refusal
    assert yard.activity("Fit").pinned_day is None


def test_the_second_of_two_editors_is_told_and_keeps_what_was_typed(yard, pin):
    stale = yard.activity("Fit").version
    yard.edit("Fit", pinned_day=march(8))
    form = pin("Fit", pinned_day="2027-03-10", version=stale).context["form"]
    assert form.non_field_errors()
    assert yard.activity("Fit").pinned_day == march(8)
    pin("Fit", pinned_day=form["pinned_day"].value(), version=form["version"].value())
    assert yard.activity("Fit").pinned_day == march(10)


def test_work_that_has_begun_offers_no_pins(yard, plan, read):
    yard.today = march(2)
    page = read("plan-activity", make_plan().pk, yard.activity("Cut").pk)
    assert "Started (assumed)" in page
    assert "Save pins" not in page


@pytest.mark.parametrize("name", ["Weld", "Ship"])
def test_pinning_to_the_planned_start_moves_nothing(yard, plan, pin, name):
    assert "Pinned." in words(pin(name, shortcut="planned-start"))
    assert clashes(plan) == []
    assert compare(plan, make_plan(publish=False)).moved == []
