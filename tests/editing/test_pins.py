from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing import keeping
from projects.storage.snapshot import snapshot
from tests.editing.workshop import MONDAY, edit

THURSDAY = date(2027, 3, 4)


def test_each_pin_is_set_and_lifted_on_its_own(planner, shop):
    slow = shop.weld.modes.last()
    edit(planner, shop.weld, pinned_day=THURSDAY)
    edit(planner, shop.weld, pinned_mode=slow.pk)
    weld = edit(planner, shop.weld, pinned_units=[shop.bob.pk])
    assert (weld.pinned_day, weld.pinned_mode, list(weld.pinned_units.all())) == (THURSDAY, slow, [shop.bob])
    weld = edit(planner, shop.weld, pinned_mode=None)
    assert (weld.pinned_day, weld.pinned_mode, list(weld.pinned_units.all())) == (THURSDAY, None, [shop.bob])


def test_a_new_mode_is_pinned_by_name_as_the_pinned_one_goes(planner, shop):
    edit(planner, shop.weld, pinned_mode="slow")
    modes = [{"name": "normal"}, {"name": "robot", "days": 1}]
    with pytest.raises(ValidationError, match="Unpin it first"):
        edit(planner, shop.weld, modes=modes)
    assert edit(planner, shop.weld, modes=modes, pinned_mode="robot").pinned_mode.name == "robot"


def test_a_pin_before_its_predecessor_can_end_is_refused_by_name(planner, shop):
    before = snapshot()
    with pytest.raises(ValidationError, match="Weld"):
        edit(planner, shop.weld, pinned_day=THURSDAY - timedelta(days=1))
    assert snapshot() == before


def test_two_pins_that_want_the_same_person_are_both_named(planner, shop):
    edit(planner, shop.cut, pinned_day=MONDAY)
    drill = {"name": "Drill", "modes": [{"days": 1, "needs": {shop.fitters.pk: 1}}], "pinned_day": MONDAY}
    with pytest.raises(ValidationError, match=r"Cut.*Drill|Drill.*Cut"):
        editing.save_activity(planner, shop.pump, drill)


@pytest.mark.parametrize("pin", ["pinned_mode", "pinned_units"])
def test_a_pin_must_be_of_use_to_the_activity(planner, shop, pin):
    foreign = {"pinned_mode": shop.cut.modes.get().pk, "pinned_units": [shop.ann.pk]}
    with pytest.raises(ValidationError):
        edit(planner, shop.weld, **{pin: foreign[pin]})


def test_other_edits_cannot_break_a_pin(planner, shop):
    edit(planner, shop.weld, pinned_day=THURSDAY)
    with pytest.raises(ValidationError, match="Weld"):
        edit(planner, shop.cut, modes=[{"days": 4}])
    with pytest.raises(ValidationError, match="Weld"):
        editing.save_project(planner, shop.pump, {"release": THURSDAY})


def test_a_pin_broken_by_leave_blocks_neither_other_work_nor_its_repair(admin, shop):
    edit(admin, shop.weld, pinned_day=THURSDAY)
    editing.save_absence(admin, None, {"unit": shop.bob, "first_day": THURSDAY, "last_day": THURSDAY})
    assert edit(admin, shop.survey, modes=[{"days": 2}]).version == 2
    assert edit(admin, shop.weld, notes="Ask Bob", pinned_day=THURSDAY).version == 3
    assert edit(admin, shop.ship, pinned_day=THURSDAY + timedelta(days=7)).version == 2
    assert edit(admin, shop.weld, pinned_day=THURSDAY + timedelta(days=1)).version == 4


def test_an_overtaken_pin_hides_no_new_contradiction(admin, shop):
    edit(admin, shop.cut, pinned_day=MONDAY)
    edit(admin, shop.weld, pinned_day=THURSDAY)
    editing.report_progress(admin, shop.cut, "started", remaining_days=6)
    assert edit(admin, shop.cut, modes=[{"days": 7}]).version == 3
    with pytest.raises(ValidationError, match=r"^[^W]*Ship"):
        edit(admin, shop.ship, pinned_day=THURSDAY)
    with pytest.raises(ValidationError, match="Weld"):
        edit(admin, shop.weld, pinned_day=THURSDAY + timedelta(days=1))


def test_only_an_edit_that_can_reach_a_pin_is_checked(planner, shop, monkeypatch):
    edit(planner, shop.weld, pinned_day=THURSDAY)
    checks = []
    monkeypatch.setattr(keeping, "overtaken_pins", lambda portfolio, published: checks.append(portfolio) or [])
    edit(planner, shop.weld, name="Braze", notes="Hot", due=THURSDAY, priority=2)
    edit(planner, shop.cut, name="Saw", modes=[{"name": "by hand", "range": [2, 4], "spends": {shop.steel.pk: 1}}])
    edit(planner, shop.ship, modes=[{"days": 9}], after=[{"number": 1}, {"number": 2, "lag": 3}])
    edit(planner, shop.survey, modes=[{"days": 9}], after=[{"predecessor": shop.ship.pk}], not_before=THURSDAY)
    editing.save_activity(planner, shop.pump, {"name": "Paint", "modes": [{"days": 1}], "after": [{"number": 1}]})
    editing.save_project(planner, shop.pier, {"release": THURSDAY})
    editing.delete_activity(planner, shop.ship)
    assert not checks
    edit(planner, shop.cut, modes=[{"days": 2}])
    assert [[project.name for project in portfolio.projects] for portfolio in checks] == [["Pump"]]


def test_a_pin_is_kept_from_edits_in_another_project(planner, shop):
    edit(planner, shop.cut, after=[{"predecessor": shop.survey.pk}])
    edit(planner, shop.weld, pinned_day=THURSDAY + timedelta(1))
    for values in ({"modes": [{"days": 2}]}, {"not_before": THURSDAY}, {"pinned_day": THURSDAY}):
        with pytest.raises(ValidationError, match="Weld"):
            edit(planner, shop.survey, **values)


def test_pins_in_projects_that_share_only_a_person_cannot_contradict(planner, shop):
    edit(planner, shop.cut, pinned_day=MONDAY)
    edit(planner, shop.survey, pinned_day=MONDAY)
    with pytest.raises(ValidationError, match="Survey"):
        edit(planner, shop.survey, modes=[{"needs": {shop.fitters.pk: 1}}])
