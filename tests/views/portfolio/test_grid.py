import pytest

from projects import editing
from projects.models import Activity, Event, Mode, Unit
from projects.views.portfolio.grid.names import MARK
from tests.support.entry import named, stored


@pytest.fixture
def save(planners_client, pump):
    def save(*rows, **changes):
        return planners_client.post(f"/projects/{pump.pk}/grid/", {"rows": rows, **changes}, "application/json").json()

    return save


def new(number, after="", days="1", **mode):
    return {"number": number, "name": f"Row {number}", "after": after, "modes": [{"days": days, **mode}]}


def edit(name, /, **cells):
    activity = named(name)
    return {"id": activity.pk, "number": activity.number, "version": activity.version, **cells}


def test_many_rows_with_links_forward_are_one_edit(save, pump):
    events = Event.objects.count()
    answer = save(new(4, "5SS"), new(5, "3"))
    assert not answer["refusals"]
    assert [row["after"] for row in answer["rows"]] == ["", "1", "2", "5SS", "3"]
    assert Event.objects.count() == events + 1


def test_a_bad_row_holds_back_only_itself_and_its_followers(save, pump):
    refusals = save(new(4, days="x"), new(5, "4"), new(6, "5"), new(7, "99"), new(8, "7"), new(9, "1"))["refusals"]
    assert {place: (*each["cells"], each["waits"]) for place, each in refusals.items()} == {
        "0": ("modes.0.days", False),
        "1": ("after", True),
        "2": ("after", True),
        "3": ("after", False),
        "4": ("after", True),
    }
    assert [row[0] for row in stored(pump)] == [1, 2, 3, 9]


def test_cells_that_are_not_sent_are_kept(save, pump):
    mode = named("Build").modes.get()
    save(edit("Build", modes=[{"id": mode.pk, "days": "6"}]))
    assert stored(pump)[1] == (2, "Build", "6", "1", "Fitters x2")


def test_a_deletion_based_on_an_old_version_is_refused(save):
    build = named("Build")
    save(edit("Build", name="Rebuild"))
    assert "Someone else changed" in save(delete={build.pk: build.version})["failure"]
    assert named("Rebuild") == build


def test_a_row_of_another_project_cannot_be_reached(save):
    assert save(edit("Dredge", name="Mine"))["refusals"]
    assert named("Dredge").project.name == "Quay, east"


def test_unstorable_text_and_huge_numbers_are_refused_at_their_cell(save, pump):
    for text in ("\x00", "9" * 6000, f"{MARK}1{MARK}" * 900, "1e999", "²"):
        row = new(4, text, text, needs=text, spends=text)
        cells = save(row)["refusals"]["0"]["cells"]
        assert cells.keys() >= {"after", "modes.0.days", "modes.0.spends"}, text[:10]
    assert "name" in save(new(4) | {"name": "a\x00"})["refusals"]["0"]["cells"]
    assert len(stored(pump)) == 3


@pytest.mark.parametrize("body", [b"", b"\xff", b'{"rows": [{"number": 1e30}]}', b'{"delete": {"x": 1}}'])
def test_a_body_that_cannot_be_read_is_a_bad_request(planners_client, pump, body):
    for url in (f"/projects/{pump.pk}/grid/", "/projects/paste/"):
        assert planners_client.post(url, body, "application/json").status_code == 400


def test_predecessors_are_found_by_name_in_every_project(planners_client, pump):
    def found(text):
        answer = planners_client.get(f"/projects/{pump.pk}/predecessors/", {"q": text}).json()
        return [each["text"] for each in answer["suggestions"]]

    assert found("d") == ["2", "Quay, east:1"]
    assert found("quay:") == ["Quay, east:1"]
    assert found("\x00zzz") == []


def retype(name, /, place=0, **cells):
    modes = [{"id": mode.pk} for mode in named(name).modes.all()]
    modes[place] |= cells
    return edit(name, modes=modes)


def pinned(name):
    return [unit.name for unit in named(name).pinned_units.all()]


def test_a_name_pins_and_its_pool_in_its_place_lifts_the_pin(save, pump):
    save(retype("Build", needs="ana 50%, fitter", days="1.5"))
    assert (stored(pump)[1], pinned("Build")) == ((2, "Build", "12 h", "1", "Ana 50%, Fitters"), ["Ana"])
    save(retype("Build", needs="Ben"))
    assert pinned("Build") == ["Ben"]
    save(retype("Build", needs="Fitters"))
    assert pinned("Build") == []


def test_a_pin_shows_in_every_mode_and_is_lifted_in_any(save):
    row = retype("Survey", needs="Ana")
    row["modes"].append({"name": "pair", "days": "1", "needs": "Fitters x2"})
    answer = save(row)
    assert [mode["needs"] for mode in answer["rows"][0]["modes"]] == ["Ana", "Ana, Fitters"]
    assert "whichever mode" in answer["notes"][0]
    answer = save(retype("Survey", 1, needs="Fitters x2"))
    assert [mode["needs"] for mode in answer["rows"][0]["modes"]] == ["Fitters", "Fitters x2"]


def test_a_rule_about_a_mode_is_shown_at_a_cell(save):
    refusals = save(new(4, days="8 h work"), new(5, needs="Fitters x1-2"), new(6, needs="Fitters 0.5%"))["refusals"]
    assert [list(each["cells"]) for each in refusals.values()] == [["modes.0.days"], *[["modes.0.needs"]] * 2]


def test_a_pin_that_cannot_hold_holds_back_only_its_row(save, pump):
    Unit.objects.filter(name="Ben").update(leaves="2020-01-01")
    refusals = save(new(4, needs="Ana"), new(5, needs="Ben"), new(6))["refusals"]
    assert (list(refusals), [row[0] for row in stored(pump)]) == (["1"], [1, 2, 3, 4, 6])


def test_what_is_shown_can_be_typed_again(save, pump):
    typed = [
        ("2 h (1-4 h)", "1FS+1h20min same, 2SS-2", "Ana 25%, Fitters 50%"),
        ("40 h work", "4 different", "Fitters x1-2"),
        ("3 ed", "Quay, east:1FF+2ed", ""),
    ]
    for first in (4, 7):
        save(*(new(number, after, days, needs=needs) for number, (days, after, needs) in enumerate(typed, first)))
        assert [row[2:] for row in stored(pump)[-3:]] == typed


@pytest.fixture
def take(planners_client, pump):
    return lambda step: planners_client.post(f"/projects/{pump.pk}/grid/undo/", step, "application/json").json()


def test_any_run_of_edits_is_undone_and_redone(save, take, pump, planner):
    quay = named("Dredge").project
    editing.save_activity(planner, quay, {"id": named("Dredge").pk, "after": [{"predecessor": named("Build").pk}]})

    def state():
        return [(row[0:3], sorted(row[3].split(", ")), row[4]) for row in stored(pump) + stored(quay)], modes()

    def modes():
        return list(Mode.objects.order_by("activity", "position").values_list("activity", "name", "days"))

    edits = [
        lambda: save(new(4, "1 same, 2", "2 h", needs="Ana"), edit("Test", after="2, 4FS+4h")),
        lambda: save(edit("Row 4", after="2", name="Check")),
        lambda: save(edit("Survey", modes=[{"name": "rush", "days": "1"}, {"id": named("Survey").modes.get().pk}])),
        lambda: save(edit("Survey", modes=[{"id": named("Survey").modes.first().pk}])),
        lambda: save(moves=[{"ids": [named("Test").pk], "beside": [named("Survey").pk]}]),
        lambda: save(retype("Check", needs="Ben 50%", days="3")),
        lambda: save(delete={named(name).pk: named(name).version for name in ("Build", "Check")}),
        lambda: save(new(4, "3"), moves=[{"new": [4], "below": True}]),
    ]
    states, steps = [state()], []
    for make in edits:
        steps.append(make()["undo"])
        states.append(state())
    for _ in range(4):  # back, forth, and both again
        states.reverse()
        taken, steps = steps[::-1], []
        for step, expected in zip(taken, states[1:], strict=True):
            answer = take(step)
            assert (answer["failure"], state()) == ("", expected)
            steps.append(answer["undo"])


def test_a_removed_mode_comes_back_with_a_fixed_cost_that_the_page_never_had(save, take):
    normal = {"id": named("Survey").modes.get().pk}
    save(edit("Survey", modes=[normal, {"name": "rush", "days": "1"}]))
    Mode.objects.filter(name="rush").update(cost=7531)
    answer = save(edit("Survey", modes=[normal]))
    for costs in ([None, 7531], [None], [None, 7531]):
        assert "7531" not in str(answer)
        answer = take(answer["undo"])
        assert [mode.cost for mode in named("Survey").modes.all()] == costs


def test_an_undo_never_takes_away_anothers_edit(save, take, pump):
    step = save(retype("Build", days="6"), edit("Test", name="Trial"))["undo"]
    save(edit("Build", group="Frame"))
    redo = take(step)["undo"]
    assert (stored(pump)[1][2], named("Build").group) == ("5", "Frame")
    save(edit("Test", name="Theirs"))
    assert take(redo)["failure"] == "“Theirs” has been changed since."
    assert stored(pump)[1][2] == "5"


def test_links_are_typed_and_undone_by_identity_in_any_project(save, take):
    def predecessors():
        return sorted(named("Test").links_in.values_list("predecessor__name", flat=True))

    answer = save(edit("Test", after="1, Quay, east:1"))
    for name, number in (("Survey", 9), ("Build", 1), ("Survey", 2), ("Dredge", 7)):
        Activity.objects.filter(name=name).update(number=number)
    step = save(edit("Test", after="1SS, Quay, east:1", links=answer["rows"][2]["links"]))["undo"]
    assert predecessors() == ["Dredge", "Survey"]
    assert [take(each)["failure"] for each in (step, answer["undo"])] == ["", ""]
    assert predecessors() == ["Build"]


def test_a_move_is_saved_beside_a_row_that_is_refused(save, pump):
    Unit.objects.filter(name="Ben").update(leaves="2020-01-01")
    assert save(new(4, needs="Ben"), moves=[{"ids": [named("Survey").pk]}])["refusals"]
    assert [row[0] for row in stored(pump)] == [2, 3, 1]
