from datetime import date

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing.edits import ACTIVITY_FIELDS, LINK_FIELDS, MODE_FIELDS, PROJECT_FIELDS
from projects.models import Activity, Event, Mode, Precedence, Project, UnitShare
from projects.portfolio import document
from projects.portfolio.validation import validate
from projects.storage.columns import columns_of
from projects.storage.snapshot import snapshot
from tests.editing.workshop import edit


def length(activity):
    return activity.modes.values_list("days", "hours", "work").get()


@pytest.mark.parametrize(
    ("model", "fields"),
    [(Project, PROJECT_FIELDS), (Activity, ACTIVITY_FIELDS), (Mode, MODE_FIELDS), (Precedence, LINK_FIELDS)],
)
def test_every_field_of_the_document_can_be_edited(model, fields):
    assert set(columns_of(model, getattr(document, model.__name__))) - {"id", "number", "source_id"} <= set(fields)


def test_a_new_length_replaces_the_old_kind(planner, shop):
    steps = [
        ({"hours": 1 / 3}, (None, 0.3333, None)),
        ({"work": 40, "fewest": 1, "range": [30, 60]}, (None, None, 40)),
        ({"days": 5}, (None, None, 40)),  # which is what that work comes to
        ({"days": 6}, (6, None, None)),
        ({"days": 6, "hours": 0.001}, (None, 0.0167, None)),
        ({"days": 1, "hours": None}, (1, None, None)),
    ]
    for mode, expected in steps:
        assert length(edit(planner, shop.cut, modes=[mode])) == expected, mode
        validate(snapshot())
    assert shop.cut.modes.values_list("fewest", "range").get() == (None, None)


@pytest.mark.parametrize(
    ("mode", "message"),
    [
        ({"hours": 2, "work": 4}, "one of days, hours or work"),
        ({"hours": 2, "days": 9}, "one of days, hours or work"),
        ({"days": None}, "needs its length"),
        ({"hours": float("nan")}, "Enter a number"),
        ({"hours": -1}, "greater than or equal to 0"),
        ({"work": 8, "needs": {}}, "from one pool"),
        ({"work": 8, "elapsed": True}, "cannot be elapsed"),
        ({"work": 8, "fewest": 2}, "smallest crew"),
        ({"work": 9_000_000}, "more than 10,000 days"),
        ({"fewest": 1}, "only where the length is given as work"),
        ({"range": [5, 2]}, "low end"),
        ({"unit_shares": {1: 50}}, "is not pinned"),
    ],
)
def test_a_mode_that_no_document_could_hold_is_refused(planner, shop, mode, message):
    before = snapshot()
    with pytest.raises(ValidationError, match=message):
        edit(planner, shop.cut, modes=[mode])
    assert snapshot() == before


def test_a_units_share_goes_with_its_pin(planner, shop):
    mode = {"shares": {shop.fitters.pk: 50}, "unit_shares": {shop.ann.pk: 25}}
    edit(planner, shop.cut, modes=[mode], pinned_units=[shop.ann.pk])
    assert snapshot().projects[0].activities[0].modes[0].shares == {"Fitters": 50, "Ann": 25}
    editing.lift_pin(planner, shop.cut, "unit", shop.ann.pk)
    assert snapshot().projects[0].activities[0].modes[0].shares == {"Fitters": 50}
    assert not UnitShare.objects.exists()


def test_the_history_says_what_was_done(planner, shop):
    edit(planner, shop.cut, due=date(2027, 4, 1), one_crew=True)
    for values in (
        {"archived": True},
        {"archived": False},
        {"tentative": True},
        {"tentative": False, "aim": "cheapest"},
    ):
        editing.save_project(planner, shop.pump, values)
    assert [event.summary for event in Event.objects.all()[:5]][::-1] == [
        "In “Pump”, changed “Cut” (due date, handovers)",
        "Archived project “Pump”",
        "Restored project “Pump” from the archive",
        "Made project “Pump” tentative",
        "Confirmed project “Pump”. Changed project “Pump”: aim",
    ]


def test_a_copy_has_every_rule_and_its_dates_move(admin, shop):
    editing.save_project(admin, shop.pier, {"aim": "cheapest", "tentative": True, "due": date(2027, 3, 31)})
    mode = {"work": 12, "fewest": 1, "range": [10, 20], "shares": {shop.divers.pk: 50}}
    after = [{"predecessor": shop.cut.pk, "lag_hours": 3, "elapsed": True, "crew": "different"}]
    edit(admin, shop.survey, modes=[mode], after=after, due=date(2027, 3, 10), priority=4, may_split=True)
    shop.dee.also_in.add(shop.fitters)
    shop.bob.also_in.add(shop.divers)
    shop.divers.duties.create(name="Rinse", hours=1, first_day=date(2027, 3, 2))

    editing.copy_project(admin, shop.pier, release=date(2027, 3, 8))
    portfolio = snapshot(ids=False)
    validate(portfolio)
    _, pier, copy = portfolio.projects
    (original,), (survey,) = pier.activities, copy.activities
    assert (copy.aim, copy.tentative, copy.due) == ("cheapest", True, date(2027, 4, 7))
    assert (survey.due, survey.priority, survey.may_split) == (date(2027, 3, 17), 4, True)
    assert survey.after == original.after
    assert survey.modes == [
        document.Mode(
            name="normal", work=12, fewest=1, range=(10, 20), needs={"Divers (copy)": 1}, shares={"Divers (copy)": 50}
        )
    ]
    skills = {unit.name: unit.also_in for pool in portfolio.pools for unit in pool.units}
    assert (skills["Dee (copy)"], skills["Bob"]) == (["Fitters"], ["Divers", "Divers (copy)"])
    assert (portfolio.duties[1].pool, portfolio.duties[1].first_day) == ("Divers (copy)", date(2027, 3, 9))
