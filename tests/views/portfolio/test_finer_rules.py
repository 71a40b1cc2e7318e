"""Typing work in one go, maximum lags, spans, retainers, reserves, overtime, aims and buffers."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from projects import editing
from projects.models import Deletion, Duty, Event, Organisation, Unit
from projects.portfolio.validation import validate
from projects.storage.snapshot import people_snapshot, snapshot
from projects.views.portfolio.grid.rows import rows_of
from projects.views.portfolio.grid.saving import Changes, save_changes
from projects.views.portfolio.grid.typed import TypedMode, TypedRow
from projects.views.portfolio.grid.undoing import take_step
from tests.support.entry import named, opened, stored


@pytest.fixture
def type_in(planner, pump):
    def save(number, days=None, after=None):
        row = next((row for row in rows_of(pump) if row.number == number), None)
        modes = [TypedMode(row and row.modes[0].id, days=days)] if days else None
        typed = TypedRow(number, row and row.id, name=None if row else f"Row {number}", after=after, modes=modes)
        return save_changes(planner, pump, Changes([typed]))

    return save


def refusal(answer):
    return answer.refusals[0].cells


def activities():
    portfolio = snapshot()
    validate(portfolio)
    return {one.name: one for one in portfolio.projects[0].activities}


@pytest.mark.parametrize(
    ("typed", "shown", "in_one_go", "spans"),
    [
        ("4h, one go", "4 h in one go", True, False),
        ("1 h not in one go", "1 h not in one go", False, False),
        ("Span", "spans all", None, True),
        ("spans 3, 1", "spans 1, 3", None, ["Survey", "Test"]),
        ("spans 1-4", "spans 1-3", None, ["Survey", "Build", "Test"]),
    ],
)
def test_the_days_cell_is_read_shown_and_undone(type_in, pump, planner, typed, shown, in_one_go, spans):
    type_in(4, "2")
    answer = type_in(4, typed)
    assert stored(pump)[-1][2] == shown
    assert (activities()["Row 4"].in_one_go, activities()["Row 4"].spans) == (in_one_go, spans)
    take_step(planner, pump, answer.undo)
    assert (stored(pump)[-1][2], activities()["Row 4"].in_one_go, activities()["Row 4"].spans) == ("2", None, False)


@pytest.mark.parametrize(
    ("typed", "shown", "link"),
    [
        ("2 max 0", "2 max 0", (0, None, False)),
        ("2FS+16eh max 48eh", "2FS+16eh max 48eh", (None, 48, True)),
        ("2 max 2ed same", "2 max 2ed same", (2, None, True)),
        ("2SS-3 MAX -1, 1", "2SS-3 max -1, 1", (-1, None, False)),
    ],
)
def test_a_maximum_lag_is_read_shown_and_removed(type_in, pump, typed, shown, link):
    assert not type_in(3, after=typed).refusals
    first = activities()["Test"].after[0]
    assert (stored(pump)[2][3], (first.max_lag, first.max_lag_hours, first.elapsed)) == (shown, link)
    type_in(3, after="2")
    assert stored(pump)[2][3] == "2"


@pytest.mark.parametrize(
    ("number", "days", "after", "cell", "words"),
    [
        (3, None, "2, 1 max 4", "after", "between “Survey”, “Build” and “Test” in “Pump” cannot all hold"),
        (3, None, "2, 1 max 4ed", "after", "cannot all hold"),
        (3, None, "2FS+3 max 2", "after", "maximum lag is less than its lag"),
        (3, None, "2FS+3 max 48eh", "after", "both elapsed or neither"),
        (3, None, "max 2", "after", "after a number"),
        (2, "6 in one go", None, "modes.0.days", "at most 40 h can be worked between days off"),
        (2, "spans all", None, "modes.0.days", "cannot be linked"),
        (4, "spans 9", None, "modes.0.days", "no activity number 9"),
        (4, "spans 4", None, "modes.0.days", "Give the other activities"),
        (4, "spans all", "1", "after", "cannot be linked with “Survey”"),
    ],
)
def test_what_cannot_be_is_refused_in_its_cell(type_in, pump, number, days, after, cell, words):
    before = stored(pump)
    assert words in refusal(type_in(number, days, after))[cell]
    assert stored(pump) == before


def test_a_window_that_just_holds_refuses_longer_work_inside_it(type_in):
    assert not type_in(3, after="2, 1 max 5").refusals
    assert "cannot all hold" in refusal(type_in(2, "6"))["modes.0.days"]


def test_overtime_makes_room_for_longer_work_in_one_go(type_in, admin):
    editing.save_unit(admin, Unit.objects.get(name="Ana"), {"overtime": {"sat": 8}})
    assert not type_in(2, "6 in one go").refusals


def test_a_span_follows_renaming_deleting_restoring_and_copying(type_in, pump, planner):
    type_in(4, "spans 1, 3")
    editing.save_activity(planner, pump, {"id": named("Test").pk, "name": "Prove"})
    editing.delete_activity(planner, named("Survey"))
    assert activities()["Row 4"].spans == ["Prove"]
    with pytest.raises(ValidationError, match="nothing to span"):
        editing.delete_activity(planner, named("Prove"))
    editing.restore(planner, Deletion.objects.get())
    copy = editing.copy_project(planner, pump)
    assert stored(copy) == stored(pump)
    assert {one.project for one in copy.activities.get(number=4).spanned.all()} == {copy}


def test_a_link_does_not_come_back_to_what_has_become_a_span(type_in, planner):
    editing.delete_activity(planner, named("Build"))
    type_in(3, "spans all")
    assert "has no links" in editing.restore(planner, Deletion.objects.get()).notes[0]
    assert activities()["Test"].after == []


def test_the_activity_page_sets_one_go_by_its_choice_or_by_its_cell(pump, planners_client):
    url, days = reverse("activity", args=[named("Test").pk]), f"mode_{named('Test').modes.get().pk}_days"
    for change, wanted in (({"in_one_go": "True"}, True), ({days: "1"}, None), ({days: "1 not in one go"}, False)):
        assert planners_client.post(url, opened(planners_client, url) | change).status_code == 302
        assert named("Test").in_one_go is wanted


def test_the_forms_save_the_other_rules(pump, admins_client):
    def post(page, *args, **values):
        url = reverse(page, args=args)
        return admins_client.post(url, opened(admins_client, url) | values)

    ana = Unit.objects.get(name="Ana")
    post("unit", ana.pk, reserve="on", overtime_sat="8", overtime_mon="1.5")
    assert Event.objects.latest("pk").summary == "Changed person “Ana”: reserve, overtime"
    post("unit-duties", ana.pk, name="Care", hours="2", week=[], project=pump.pk)
    post("calendar", in_one_go_hours="0")
    assert "needs a due date" in post("project-settings", pump.pk, aim="just_in_time").text
    post("project-settings", pump.pk, aim="just_in_time", due="2099-05-01", buffer="3", tentative="")
    portfolio = snapshot()
    unit, project = portfolio.pools[0].units[0], portfolio.projects[0]
    assert (unit.reserve, unit.overtime, portfolio.duties[0].project) == (True, {"mon": 1.5, "sat": 8}, "Pump")
    assert (project.aim, project.buffer, Organisation.get().in_one_go_hours) == ("just_in_time", 3, 0)


def test_a_retainer_goes_and_comes_with_its_project(pump, admin):
    editing.save_duty(admin, None, {"name": "Care", "unit": Unit.objects.get(name="Ana"), "project": pump})
    assert editing.copy_project(admin, pump, name="Twin").duties.get().name == "Care"
    editing.archive_project(admin, pump)
    assert (
        [duty.project for duty in snapshot().duties] == [duty.project for duty in people_snapshot().duties] == ["Twin"]
    )
    editing.delete_project(admin, pump)
    assert Duty.objects.count() == 1
    editing.restore(admin, Deletion.objects.get())
    assert Duty.objects.count() == 2
