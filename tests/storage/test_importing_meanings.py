"""Answers that later imports remember, and files' totals of hours worked beside those that are stored."""

import json
from datetime import timedelta
from xml.etree.ElementTree import fromstring

import pytest
from django.db.models import Sum
from django.test import Client

from projects.accounts.keys import create_key
from projects.models import Activity, ClosedMonth, HoursWorked, Organisation, Pool, Unit
from projects.storage import importing
from projects.storage.exporting import export_portfolio
from tests.exchange.files import noted, reading_of, rows_of, source_of, workbook
from tests.storage.test_importing import imported
from tests.support.plans import make_plan

PEOPLE = "Name,Pool,Rate\nDan Smith,Designers,40\nEve Ott,Designers,50\n"


def spent(project, hours, who="Dan Smith", days_ago=1):
    day = Organisation.get().today() - timedelta(days_ago)
    headers = "Project,Task,Days,Needs,Status,Actual start,Actual finish,Actual work,Fixed cost"
    return f"{headers}\n{project},Cut,1,{who},Done,{day - timedelta(1)},{day},{hours},7\n"


def test_an_answer_is_remembered_only_once_it_is_imported(db):
    text = "Card ID,Card Name,List Name\na,Cut,Valmis\n"
    importing.preview(source_of(text, answers={"list:Valmis": "done"}), None)
    assert importing.preview(source_of(text), None).questions[0].answer == "waiting"
    imported(text, answers={"list:Valmis": "done"})
    imported(text.replace("Cut", "Fit"), filename="Other.csv")
    assert Activity.objects.get(name="Fit").progress.state == "done"


def test_a_first_name_keeps_its_person_when_a_namesake_joins(db):
    imported(PEOPLE)
    imported("Name,Days,Needs\nCut,1,Dan\nFit,1,Desingers\n")
    imported("Name,Pool\nDan Brown,Desingers\n")
    result = imported("Name,Days,Needs\nSaw,1,Dan\n", filename="Other.csv")
    assert result.projects[0].project.activities[0].pin.units == ["Dan Smith"]
    assert (Pool.objects.count(), Unit.objects.count()) == (1, 3)


def test_an_update_that_leaves_out_a_damaged_row_does_not_delete_it(db):
    imported("Name,Days,After\nCut,1,\nFit,2,1\nSaw,1,2\n")
    result = imported("Name,Days,After\nCut,3,\nFit,soon,1\nSaw,1,2\n", update=True, skip_damaged=True)
    assert [row[:2] for row in rows_of(result.projects[0].project)] == [("Cut", 3), ("Fit", 2), ("Saw", 1)]
    assert result.projects[0].links == 2


@pytest.mark.parametrize("options", [{}, {"pools": {"Dan": "Crew", "Ida": "Crew"}}])
def test_hours_reach_their_people_however_these_are_named(db, options):
    imported(PEOPLE)
    people = [["Name", "Pool"], ["Bo Ek", "Fitters"], ["Cy", "Fitters"]]
    needs = ["Dan", "eve ott", "bo ek", "Fitters x2", "Desingers", "Ida"]
    work = [["Task", "Days", "Needs", "Actual work"], *([f"Job {n}", 2, who, 1] for n, who in enumerate(needs))]
    imported(workbook(Plan=work, People=people), **options)
    named = HoursWorked.objects.exclude(unit_id=None).values_list("unit_name", flat=True)
    assert sorted(named) == ["Bo Ek", "Dan Smith", "Eve Ott", "Ida"]
    assert set(HoursWorked.objects.filter(unit_id=None).values_list("pool_name", flat=True)) == {"Fitters", "Designers"}
    assert reading_of(export_portfolio().content).portfolio.projects


def test_a_mistyped_key_is_said(db):
    shown = importing.preview(source_of("Name,Days\nCut,1", answers={"status:Gone": "done"}), None)
    assert any("status:Gone" in note for note in shown.all_notes())


def test_totals_of_several_files_never_overfill_a_day(db):
    imported(PEOPLE)
    for project in "ABC":
        imported(spent(project, 30))
    days = HoursWorked.objects.values("day").annotate(total=Sum("hours"))
    assert max(day["total"] for day in days) == pytest.approx(24)
    assert HoursWorked.objects.aggregate(total=Sum("cost_cents"))["total"] == 90 * 40 * 100
    assert imported(spent("C", 30), update=True).changes_nothing
    imported(spent("C", 35), update=True)
    assert HoursWorked.objects.aggregate(total=Sum("hours"))["total"] == pytest.approx(95)


def test_a_closed_month_gets_no_hours_and_stops_no_import(db):
    imported(PEOPLE)
    today = Organisation.get().today()
    for month in {(today - timedelta(days)).replace(day=1) for days in range(70, 90)}:
        ClosedMonth.objects.create(month=month)
    assert noted(imported(spent("A", 4, days_ago=80)), "closed month", "Cut")
    assert not HoursWorked.objects.exists()


def test_hours_of_a_pool_are_kept_and_can_be_exported(db):
    imported(PEOPLE)
    imported(spent("A", 4, "Designers x2"))
    assert set(HoursWorked.objects.values_list("pool_name", flat=True)) == {"Designers"}
    [activity] = reading_of(export_portfolio().content).portfolio.projects[0].activities
    assert sum(line.hours for line in activity.progress.worked) == 4


def test_the_ms_project_export_has_actuals_and_only_for_admins_money(admin, planner):
    imported(PEOPLE)
    imported(spent("A", 5) + "A,Fit,1,Eve Ott,,,,,\n")
    address = f"/api/v1/plans/{make_plan().pk}/export/xml"
    shown, hidden = (
        Client().get(address, headers={"Authorization": f"Token {create_key(user, 'Test')}"})
        for user in (admin, planner)
    )
    assert b"<Assignment>" in hidden.content and b"Rate>" not in hidden.content and b"Cost>" not in hidden.content
    root = fromstring(shown.content)
    done, waiting = root.findall(".//{*}Assignment")
    assert [done.findtext(f"{{*}}{tag}") for tag in ("ActualWork", "RemainingWork")] == ["PT5H0M0S", "PT0H0M0S"]
    assert done.findtext("{*}ActualFinish") == done.findtext("{*}Finish")
    assert waiting.find("{*}ActualStart") is None
    assert [rate.text for rate in root.findall(".//{*}StandardRate")] == ["40.00", "50.00"]
    assert [cost.text for cost in root.findall(".//{*}FixedCost")] == ["700"]


@pytest.mark.parametrize("order", [1, -1])
def test_started_work_lists_people_under_the_skill_that_they_use(db, order):
    imported("Name,Pool\nAnn,Fitters; Welders\nBo,Fitters\nCy,Welders\n")
    today = Organisation.get().today()
    report = {
        "state": "started",
        "first_day": str(today - timedelta(7)),
        "remaining_days": 2,
        "units": ["Ann", "Bo"][::order],
    }
    mode = {"name": "normal", "days": 9, "needs": {"Fitters": 1, "Welders": 1}}
    document = json.loads(export_portfolio().content)
    document["projects"] = [{"name": "Pump", "activities": [{"name": "Fit", "modes": [mode], "progress": report}]}]
    imported(json.dumps(document))
    [activity] = make_plan().outcome.activities
    assert {(one.unit, one.pool) for one in activity.assignments} == {("Ann", "Welders"), ("Bo", "Fitters")}
