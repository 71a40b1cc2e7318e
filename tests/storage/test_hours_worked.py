"""Hours worked come and go with the portfolio document, and are never doubled, lost or copied into a run."""

import json
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Activity, ClosedMonth, HoursWorked, Import, Organisation, Progress, Project, Unit
from projects.portfolio.errors import Refused
from projects.storage.exporting import export_portfolio
from projects.storage.snapshot import snapshot
from tests.storage.test_importing import imported
from tests.support.workshop import march


def line(day, hours, unit="Oda", **more):
    return {"unit": unit, "day": str(march(day)), "hours": hours, **more}


def document(*worked, retained=()):
    mode = {"name": "normal", "hours": 40, "needs": {"Fitters": 1}}
    progress = {"state": "started", "first_day": "2027-03-01", "worked": worked}
    activities = [{"name": "Fit", "modes": [mode], "progress": progress}]
    return json.dumps(
        {
            "crewplan": 3,
            "pools": [
                {"name": "Fitters", "bill_rate": 100, "units": [{"name": "Oda", "rate": 50, "overtime_rate": 75}]}
            ],
            "duties": [{"name": "Care", "unit": "Oda", "hours": 1, "project": "Pump"}],
            "projects": [{"name": "Pump", "activities": activities, "worked": retained}],
        }
    )


USUAL = document(line(1, 8, rate=40), line(2, 10, overtime=2), retained=[line(2, 1, name="Care")])
STORED = [("Care", 2, 1, 5000, 10000), ("Fit", 1, 8, 32000, 80000), ("Fit", 2, 10, 55000, 100000)]


@pytest.fixture(autouse=True)
def today(db, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda self: march(10))


def stored():
    return sorted((x.name, x.day.day, x.hours, x.cost_cents, x.billed_cents) for x in HoursWorked.objects.all())


def exported():
    return export_portfolio(with_money=True).content.decode()


def test_a_run_gets_totals_and_an_export_gets_the_lines(admin):
    imported(USUAL)
    fit = snapshot().projects[0].activities[0]
    assert stored() == STORED and HoursWorked.objects.get(name="Care").duty_id
    assert (fit.progress.worked, [(x.unit, x.hours) for x in fit.worked_totals]) == ([], [("Oda", 18)])
    text = exported()
    assert "worked_totals" not in text
    editing.save_unit(admin, Unit.objects.get(), {"name": "Odette"})
    Unit.objects.update(rate=Decimal(99))
    assert imported(text, update=True).hours.changes_any is False and stored() == STORED


@pytest.mark.parametrize("model", [Activity, Unit, Project])
def test_deleting_keeps_hours_and_importing_again_does_not_double_them(admin, model):
    imported(USUAL)
    text = exported()
    model.objects.get().delete()
    assert stored() == STORED
    for again in (exported(), text, text):
        imported(again, update=True, conflicts="file")
        assert stored() == STORED
    imported(text)  # beside its namesake
    assert stored() == STORED


def test_an_export_after_deletions_carries_every_cent_to_another_installation(admin):
    imported(USUAL)
    for model in (Activity, Unit):
        model.objects.get().delete()
    text = exported()
    for model in (HoursWorked, Project):
        model.objects.all().delete()
    imported(text)
    assert stored() == STORED


def test_a_newer_document_adds_and_corrects_and_undoing_takes_that_back(admin):
    imported(USUAL)
    newer = imported(document(line(2, 6), line(3, 8)), update=True)
    assert [(day, hours) for name, day, hours, *_ in stored() if name == "Fit"] == [(1, 8), (2, 6), (3, 8)]
    assert "Hours worked: 4 h more, in 2 lines." in newer.notes
    ClosedMonth.objects.create(month=march(1))
    with pytest.raises(ValidationError, match="March 2027 is closed"):
        undo_import(admin, Import.objects.get(pk=newer.id))
    ClosedMonth.objects.all().delete()
    undo_import(admin, Import.objects.get(pk=newer.id))
    assert stored() == STORED
    undo_import(admin, Import.objects.get())
    assert stored() == []


def test_hours_entered_here_outlast_a_file_that_differs():
    imported(USUAL)
    HoursWorked.objects.update(source="")
    again = imported(document(line(1, 3)), update=True)
    assert stored() == STORED and "entered here stay" in " ".join(again.notes)


def test_a_file_without_the_report_does_not_unstart_work_with_hours():
    imported(USUAL)
    bare = json.loads(USUAL)
    del bare["projects"][0]["activities"][0]["progress"]
    imported(json.dumps(bare), update=True, conflicts="file")
    assert (stored(), Progress.objects.get().first_day) == (STORED, march(1))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (line(11, 1), "Oda on “Fit”, Thu 11 Mar 2027: that day is still to come."),
        ({**line(1, 1), "day": "2027-02-26"}, "February 2027 is closed"),
        (line(2, 24), "Oda would have 25 h on Tue 2 Mar 2027"),
    ],
)
def test_a_bad_line_stops_the_whole_import(more, words):
    imported(USUAL)
    ClosedMonth.objects.create(month=march(1).replace(month=2))
    with pytest.raises(Refused, match=words):
        imported(document(line(4, 8), more).replace('"hours": 40', '"hours": 50'), update=True)
    assert (stored(), Activity.objects.get().modes.get().hours) == (STORED, 40)


def test_a_planner_who_may_not_see_money_sets_no_rate(planner):
    imported(USUAL)
    newer = json.loads(document(line(1, 8, rate=1), line(3, 1, rate=1)))
    newer["pools"] = [{"name": "Fitters", "units": [{"name": "Oda"}]}]
    imported(json.dumps(newer), planner, update=True)
    assert set(HoursWorked.objects.values_list("rate", flat=True)) == {40, 50}
