"""A newer export of a project that has been planned, edited and reported on since."""

from datetime import date

import pytest

from projects.models import Activity, Organisation, Precedence, Progress, Project, Unit
from projects.storage.snapshot import snapshot
from tests.exchange.files import TODAY, link, mspdi, noted, rows_of, tag, task
from tests.storage.test_importing import imported, needs_of
from tests.support.plans import make_plan

HEAD = "Summary,Issue key,Status,Assignee,Original estimate,Due date,Custom field (Start date),Resolved\n"
FIRST = f"""{HEAD}Draw,K-1,In Progress,Orla,57600,,2027-02-18,
Cut,K-2,To Do,Tam,28800,2027-03-05,,
Glaze,K-3,To Do,Tam,,,,
Fire,K-4,To Do,Orla,28800,,,
Gild,K-5,To Do,,,,,
Pack,K-7,To Do,Tam,57600,,,
"""
NEWER = f"""{HEAD}Pack,K-7,In Progress,Orla,57600,,,
Sweep,K-6,To Do,Ivo,7200,,,
Fire twice,K-4,To Do,Orla,57600,,,
Glaze,K-3,In Progress,Tam,,,,
Cut,K-2,To Do,Tam,28800,2027-03-12,,
Draw,K-1,Done,Orla,57600,,,2027-02-19
"""


@pytest.fixture(autouse=True)
def today(db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda self: TODAY)


def activities():
    return {activity.name: activity for activity in snapshot().projects[0].activities}


def test_a_trackers_second_week():
    imported(FIRST)
    make_plan()
    _, cut, glaze, fire, _, pack = Activity.objects.all()
    fire.links_in.create(predecessor=glaze)
    glaze.modes.update(days=4)
    Activity.objects.filter(pk=fire.pk).update(pinned_day=date(2027, 3, 8), may_split=True)
    Progress.objects.create(activity=cut, state="done", first_day=date(2027, 2, 19), last_day=date(2027, 2, 19))
    report = Progress.objects.create(activity=pack, state="started", first_day=date(2027, 2, 19))
    report.units.add(Unit.objects.get(name="Tam"))
    result = imported(NEWER, update=True)
    now = activities()
    assert [now[name].id for name in ("Cut", "Glaze", "Fire twice", "Pack")] == [cut.pk, glaze.pk, fire.pk, pack.pk]
    assert (now["Draw"].progress.state, now["Draw"].progress.first_day) == ("done", date(2027, 2, 18))
    assert (now["Cut"].progress.state, now["Cut"].due) == ("done", date(2027, 3, 12))
    assert (now["Glaze"].modes[0].days, now["Glaze"].progress.remaining_days) == (4, None)
    fired = now["Fire twice"]
    assert (fired.pin.first_day, fired.may_split, fired.after[0].activity) == (date(2027, 3, 8), True, "Glaze")
    assert Project.objects.get().release == date(2027, 2, 18)
    for words in (
        ("deleted", "Gild"),
        ("length", "8 h of work to 16 h"),
        ("needs", "Tam to Orla"),
    ):
        assert noted(result, *words)
    outcome = make_plan().outcome
    assert (result.warning, outcome.broken_pins, outcome.left_out, len(outcome.activities)) == ("", [], [], 6)
    assert imported(NEWER, update=True).changes_nothing


def test_a_link_that_goes_is_named():
    imported("Name,Days,After\nCut,1,\nWeld,1,Cut")
    assert imported("Name,Days\nCut,1\nWeld,1", update=True).changes_nothing
    assert noted(imported("Name,Days,After\nCut,1,\nWeld,1,", update=True), "deleted", "Cut → Weld")
    assert not Precedence.objects.exists()


def plan_file(weld_day, *more):
    dates = {"Start": f"2027-03-{weld_day:02}T08:00:00", "Finish": f"2027-03-{weld_day:02}T17:00:00"}
    return mspdi(
        task(1, "Cut"),
        task(2, "Weld", 8, link(1), **dates),
        *more,
        resources=[tag("Resource", UID=uid, Name=name, Group="Fitters") for uid, name in enumerate(["Ann", "Bo"], 1)],
        assignments=[tag("Assignment", TaskUID=uid, ResourceUID=1) for uid in range(1, 3 + len(more))],
        StartDate="2027-03-01T08:00:00",
    )


def test_a_kept_start_follows_the_file():
    imported(plan_file(15))
    assert noted(imported(plan_file(22), update=True), "2027-03-15 to 2027-03-22")
    assert noted(imported(plan_file(2), update=True), "clears", "Weld")
    assert activities()["Weld"].not_before is None


def test_people_who_were_pooled_stay_pooled():
    imported(plan_file(2), pool_by_group=True)
    imported(plan_file(2, task(3, "Paint")), update=True)
    assert [needs_of(name) for name, *_ in rows_of(snapshot().projects[0])] == [{"Fitters": 1}] * 3
    assert list(Unit.objects.values_list("name", "pool__name")) == [("Ann", "Fitters"), ("Bo", "Fitters")]
    first_days = {row.activity: row.first_day for row in make_plan().outcome.activities}
    assert first_days["Cut"] == first_days["Paint"]


def test_a_row_with_no_length_does_not_hide_the_new_lengths_of_others():
    imported("Name,Days\nCut,2\nFit,3")
    imported("Name,Days,Notes\nCut,7,\nFit,,Later", update=True)
    assert [activity.modes[0].days for activity in activities().values()] == [7, 3]


def test_a_projects_new_due_date_and_a_dropped_mode_are_noted():
    rows = "Project,ID,Name,Mode,Days,Due\nA,1,Cut,normal,4,{0}\nA,1,Cut,{1},2,{0}"
    imported(rows.format("2027-04-01", "rush"))
    result = imported(rows.format("2027-06-01", "nights"), update=True)
    assert noted(result, "2027-04-01 to 2027-06-01")
    assert noted(result, "Modes", "deleted", "rush")
