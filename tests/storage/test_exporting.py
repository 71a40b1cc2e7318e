import csv
import io
import json
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from projects.accounts.keys import create_key
from projects.exchange import limits
from projects.models import Duty, Pool, Project
from projects.storage import importing
from projects.storage.exporting import export_plan, export_portfolio, export_template
from projects.storage.storing import store
from tests.exchange.files import TODAY, reading_of, rows_of, source_of
from tests.support.plans import make_plan
from tests.support.workshop import client_of

FORMULA = '=HYPERLINK("x");=1+1 <&> Größe'


def activity(name, days, after=(), **needs):
    links = [{"activity": before, "type": kind, "lag": lag} for before, kind, lag in after]
    return {"name": name, "modes": [{"name": "normal", "days": days, "needs": needs}], "after": links}


@pytest.fixture
def plan(db):
    ann = {"name": "@Ann", "absences": [{"first_day": "2027-03-02", "last_day": "2027-03-02", "note": "Private"}]}
    activities = [
        activity(FORMULA, 3, Fitters=2),
        activity("Weld", 2, [(FORMULA, "SS", 1)], Welders=1),
        activity("#N/A", 4, [("Weld", "FS", -1), (FORMULA, "SF", 2)]),
        activity("Done", 0, [("#N/A", "FF", 0)]),
    ]
    document = {
        "crewplan": 1,
        "start": "2027-03-01",
        "calendar": {"holidays": ["2027-03-04"]},
        "pools": [
            {"name": "Fitters", "units": [ann, {"name": "Bo"}]},
            {"name": "Welders", "units": [{"name": "Cy", "week": ["mon", "tue", "wed", "thu"]}]},
        ],
        "projects": [{"name": "Pump", "activities": activities}],
    }
    store(reading_of(json.dumps(document)).portfolio, None)
    return make_plan(status_date=date(2027, 3, 1))


def test_csv_has_a_mark_for_excel_and_no_formulas(plan):
    response = export_plan(plan, "assignments.csv")
    assert response["Content-Disposition"] == f'attachment; filename="plan-{plan.pk}-assignments.csv"'
    assert response.content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))
    assert rows[1] == ["'@Ann", "Fitters", "Pump", f"'{FORMULA}", "2027-03-01", "2027-03-05", "3", "no"]
    assert len(rows) == 1 + plan.assignments.count()


def test_a_workbook_has_real_dates_and_no_formulas(plan):
    book = load_workbook(io.BytesIO(export_plan(plan, "xlsx").content))
    assert book.sheetnames == ["Activities", "Assignments", "Projects", "Load"]
    assert [cell.value for cell in book["Activities"][2]][2:8] == [
        *(FORMULA, None, "normal", 3),
        *(datetime(2027, 3, 1), datetime(2027, 3, 5)),
    ]
    assert not {cell.data_type for sheet in book for row in sheet for cell in row} & {"f", "e"}


@pytest.mark.parametrize("format", ["activities.csv", "xlsx"])
def test_a_table_of_activities_imports_again(plan, format):
    [project] = reading_of(export_plan(plan, format).content).portfolio.projects
    assert rows_of(project) == rows_of(plan.portfolio.projects[0])
    assert project.activities[0].modes[0].needs == {"Fitters": 2}


def test_a_workbook_imports_however_many_days_of_work_it_lists(plan):
    book = load_workbook(io.BytesIO(export_plan(plan, "xlsx").content))
    book.create_sheet("Hours").cell(limits.MAX_ROWS + 9, 1, "Bo")
    book.save(content := io.BytesIO())
    assert len(reading_of(content.getvalue()).portfolio.projects[0].activities) == 4


def test_mpxj_reads_the_same_dates_links_and_names(plan, with_mpxj, tmp_path):
    content = export_plan(plan, "xml").content
    (tmp_path / "plan.xml").write_bytes(content)
    week = [f"2027-03-0{day}" for day in range(1, 7)]
    command = [sys.executable, Path(__file__).with_name("mpxj_view.py"), tmp_path / "plan.xml", *week]
    seen = json.loads(subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1])
    assert seen["tasks"] == [
        {
            "name": planned.activity,
            "project": "Pump",
            "days": [str(planned.first_day), str(planned.last_day)],
            "links": [list(link) for link in links],
            "units": sorted({assignment.unit for assignment in planned.assignments}),
        }
        for planned, (_, _, links) in zip(plan.outcome.activities, rows_of(plan.portfolio.projects[0]), strict=True)
    ]
    assert seen["days_off"] == {"@Ann": week[1::2], "Bo": week[3::2], "Cy": week[3:]}
    assert b"Private" not in content


@pytest.mark.parametrize("names", [["workbook.xlsx"], ["people.csv", "activities.csv"]])
def test_the_templates_import_as_they_are(db, names):
    for name in names:
        result = importing.apply(importing.preview(source_of(export_template(name, TODAY).content), None), None)
    assert [(change.name, change.activities) for change in result.projects] == [("Pump station", 6), ("Valve refit", 2)]
    assert ([note for note in result.notes if "in several pools" not in note], result.warning) == ([], "")
    assert {a.unit_name for a in make_plan().assignments.all()} >= {"Amara Okafor", "Jonas Weber", "Lucía Marín"}


def test_a_workbook_has_the_odds_of_a_plan_that_has_them(plan):
    def projects_in(plan):
        headers, row = load_workbook(io.BytesIO(export_plan(plan, "xlsx").content))["Projects"].values
        return dict(zip(headers, row, strict=True))

    assert "P80" not in projects_in(plan)
    Project.objects.update(due=date(2028, 3, 1))
    forecast = make_plan(status_date=date(2027, 3, 1), with_odds=True)
    [odds], cells = forecast.outcome.odds.projects, projects_in(forecast)
    assert [cells[name].date() for name in ("P50", "P80", "P95")] == [odds.p50, odds.p80, odds.p95]
    assert cells["Chance on time"] == 1


def test_indents_do_not_take_an_export_past_the_usual_size_of_an_upload(plan, monkeypatch):
    indented = export_portfolio().content
    monkeypatch.setattr("projects.exchange.limits.MAX_BYTES", len(indented) - 1)
    compact = export_portfolio().content
    assert json.loads(compact) == json.loads(indented)
    assert [project.name for project in reading_of(compact.decode()).portfolio.projects] == ["Pump"]


@pytest.mark.parametrize("format", ["xlsx", "hours.csv", "xml"])
def test_an_export_with_too_many_days_of_duties_is_refused_in_words(plan, planner, monkeypatch, format):
    Duty.objects.create(name="Support", pool=Pool.objects.get(name="Fitters"), hours=1)
    plan, browser = make_plan(status_date=date(2027, 3, 1)), client_of(planner)
    assert browser.get(reverse("export-plan", args=[plan.pk, format])).status_code == 200
    monkeypatch.setattr("projects.exchange.limits.MAX_EXPORTED_DAYS", 2)
    page = browser.get(reverse("export-plan", args=[plan.pk, format]), follow=True)
    key = {"Authorization": f"Token {create_key(planner)}"}
    answer = browser.get(reverse("api-export-plan", args=[plan.pk, format]), headers=key)
    assert answer.status_code == 400 and "more than 2 days" in answer.json()["detail"]
    assert "more than 2 days" in page.text
    assert export_plan(plan, "assignments.csv").status_code == 200
