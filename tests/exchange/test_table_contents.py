from datetime import date, datetime

import pytest
from openpyxl.styles import Alignment

from tests.exchange.files import noted, problems_of, project_of, reading_of, rows_of, workbook

NESTED = [("Dig", 2, []), ("Pour", 3, []), ("Roof", 1, [("Dig", "FS", 0), ("Pour", "FS", 0)])]


def test_modes_budgets_and_several_projects():
    pump, valve = reading_of(
        "Project,ID,Activity,Mode,Days,Predecessors,Needs,Spends: Cash,Budget: Cash,Due date,Priority\n"
        "Pump,1,Cut,normal,4,,Fitters,20,70,2027-04-01,3\n"
        ",,,rush,2,,2 Fitter,60.5\n"
        ",2,Weld,,1,1,,5\n"
        "Valve,1,Fit,,1,Pump:2SS+1,fitters\n"
        "Valve,2,Test,,1,Fit\n"
    ).portfolio.projects
    assert [(mode.name, mode.days, mode.needs, mode.spends) for mode in pump.activities[0].modes] == [
        ("normal", 4, {"Fitters": 1}, {"Cash": 20}),
        ("rush", 2, {"Fitters": 2}, {"Cash": 60.5}),
    ]
    assert (pump.budgets, pump.due, pump.priority) == ({"Cash": 70}, date(2027, 4, 1), 3)
    links = [(link.project, link.activity, link.type, link.lag) for a in valve.activities for link in a.after]
    assert links == [("Pump", 2, "SS", 1), (None, 1, "FS", 0)]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Name,Days,After\n1,Shell,5,\n2,   Dig,2,\n3,   Pour,3,\n4,Roof,1,1",
        "ID,Name,Days,After,Outline Level\n1,Shell,5,,1\n2,Dig,2,,2\n3,Pour,3,,2\n4,Roof,1,1,1",
        "WBS,Name,Days,After\n1,Shell,,\n1.1,Dig,2,\n1.2,Pour,3,\n2,Roof,1,1.1;1.2",
        "ID,Name,Days,After\n1,Shell,,\n1.1,Dig,2,\n1.2,Pour,3,\n2,Roof,1,1",
        "ID,Name,Days,After,Parent\nA,Shell,,,\nB,Dig,2,,A\nC,Pour,3,,Shell\nD,Roof,1,A,",
        "Name,Days,After\nShell\nDig,2\nPour,3\nTop\nRoof,1,Dig;Pour\nTotal,6",
    ],
)
def test_ways_to_show_an_outline(text):
    project = project_of(text)
    assert rows_of(project) == NESTED
    assert project.activities[0].group == "Shell"


def test_an_outline_shown_by_cell_format():
    def indent(book):
        book["Plan"]["A3"].alignment = book["Plan"]["A4"].alignment = Alignment(indent=1)

    rows = [["Name", "Days", "After"], ["Shell", 5], ["Dig", 2], ["Pour", 3], ["Roof", 1, 1]]
    assert rows_of(project_of(workbook(indent, Plan=rows))) == NESTED


def test_a_stray_space_is_no_outline():
    assert len(project_of("Name,Days\nCut,2\n Weld,3\n").activities) == 2


def test_ganttprojects_csv_with_its_table_of_resources():
    reading = reading_of(
        "ID,Name,Begin date,End date,Duration,Completion,Cost,Predecessors,Outline number,Resources,Notes\n"
        "0,Shell,3/1/27,3/5/27,5,0,0,,1,,\n"
        '4,  Dig,3/1/27,3/2/27,2,0,0,,1.1,Ann Lee;Bo,"Two\nlines"\n'
        "5,  Pour,3/3/27,3/5/27,3,0,0,,1.2,,\n"
        "9,Roof,3/15/27,3/15/27,1,0,0,0,2,Bo,\n\n\n"
        "ID,Name,e-mail,Phone,Default role,Standard rate\n"
        "0,Ann Lee,ann@example.com,,Default:0,0\n1,Bo,,,Default:0,0\n"
    )
    [project] = reading.portfolio.projects
    assert (rows_of(project), project.release, project.activities[0].notes) == (NESTED, date(2027, 3, 1), "Two\nlines")
    assert [(pool.name, pool.units[0].email) for pool in reading.portfolio.pools] == [
        ("Ann Lee", "ann@example.com"),
        ("Bo", ""),
    ]


def test_ms_projects_workbook_of_three_sheets():
    reading = reading_of(
        workbook(
            Task_Table=[
                ["ID", "Active", "Task Mode", "Name", "Duration", "Start", "Finish", "Predecessors", "Outline Level"],
                [1, "Yes", "Auto Scheduled", "Dig", "2 days", "March 1, 2027 8:00 AM", datetime(2027, 3, 2), None, 1],
                [2, "Yes", "Auto Scheduled", "Pour", "3 days?", "NA", "NA", 1, 1],
            ],
            Resource_Table=[
                ["ID", "Name", "Initials", "Type", "Group", "Email Address", "Max Units", "Standard Rate"],
                [1, "Diggers", "D", "Work", "Site", None, "300%", "$10.00/h"],
                [2, "Sand", "S", "Material", None, None, None, "$2.00"],
            ],
            Assignment_Table=[
                ["Task Name", "Resource Name", "% Work Complete", "Work", "Units"],
                ["Dig", "Diggers", 0, "32h", "200%"],
                ["Pour", "Sand", 0, "5 t", "5 t"],
            ],
        )
    )
    [project], [pool] = reading.portfolio.projects, reading.portfolio.pools
    assert rows_of(project) == [("Dig", 2, []), ("Pour", 3, [("Dig", "FS", 0)])]
    assert (project.activities[0].modes[0].needs, len(pool.units), project.budgets) == ({"Diggers": 2}, 3, {"Sand": 5})


def test_primaveras_workbook_with_a_sheet_of_links():
    data = workbook(
        TASK=[
            ["task_code", "status_code", "task_name", "target_drtn_hr_cnt"],
            ["Activity ID", "Activity Status", "Activity Name", "Original Duration(h)"],
            ["A1000", "Not Started", "Dig", 16],
            ["A1010", "Not Started", "Pour", 24],
        ],
        TASKPRED=[
            ["pred_task_id", "task_id", "pred_type", "lag_hr_cnt"],
            ["Predecessor", "Successor", "Relationship Type", "Lag(h)"],
            ["A1000", "A1010", "SS", -8],
        ],
    )
    assert rows_of(project_of(data)) == [("Dig", 2, []), ("Pour", 3, [("Dig", "SS", -1)])]


def test_days_are_counted_from_dates_where_there_is_no_duration():
    assert rows_of(project_of("Task,Start,End\nDig,2027-03-04,2027-03-09")) == [("Dig", 4, [])]


@pytest.mark.parametrize("shares", [("100%", "50%"), ("100", "50"), ("1", "0.5")])
def test_progress(shares):
    text = "Name,Days,% Complete,Start,Finish\nDig,2,{},2027-02-01,2027-02-02\nPour,6,{},2027-02-17,\nRoof,1,0"
    done, started, waiting = (activity.progress for activity in project_of(text.format(*shares)).activities)
    assert (done.state, done.last_day, waiting) == ("done", date(2027, 2, 2), None)
    assert (started.state, started.first_day, started.remaining_days) == ("started", date(2027, 2, 17), 3)


def test_people_with_pools_and_absences():
    fitters, cranes = reading_of(
        "Mitarbeiter;Team;Art;Woche;Abwesend von;Abwesend bis;Grund\n"
        "Jörg;Monteure;;Mo-Do;01.03.2027;05.03.2027;Urlaub\n"
        "jörg;;;;12.04.2027\n"
        "Kran 1;Kräne;Maschine\n"
    ).portfolio.pools
    [unit] = fitters.units
    assert (unit.week, cranes.units[0].kind) == (["mon", "tue", "wed", "thu"], "machine")
    assert [(str(a.first_day), str(a.last_day), a.note) for a in unit.absences] == [
        ("2027-03-01", "2027-03-05", "Urlaub"),
        ("2027-04-12", "2027-04-12", ""),
    ]


def test_a_need_may_name_a_person_of_the_same_workbook():
    reading = reading_of(
        workbook(
            Plan=[["Name", "Days", "Needs", "Fitters"], ["Cut", 1, "ann"], ["Weld", 1, None, 2]],
            People=[["Name", "Pool"], ["Ann", "Fitters"], ["Bo", "Fitters"]],
            Absences=[["Name", "Start", "End"], ["Bo", date(2027, 3, 1), date(2027, 3, 2)]],
            Readme=[["Fill in the other sheets"]],
        )
    )
    [pool], (cut, weld) = reading.portfolio.pools, reading.portfolio.projects[0].activities
    assert [(unit.name, len(unit.absences)) for unit in pool.units] == [("Ann", 0), ("Bo", 1)]
    assert (cut.modes[0].needs, cut.pin.units, weld.modes[0].needs) == ({"Fitters": 1}, ["Ann"], {"Fitters": 2})
    assert noted(reading, "left out", "Readme")


def test_all_faults_are_listed_by_row_and_column():
    problems = problems_of(
        "ID,Name,Days,After,Not before,Cost\n1,Cut,,1,,\n1,Saw,1\n2,,2\n3,Weld,1,x,never,-4\n\n"
        "Name,Pool,E-mail\nAnn,,\nBo,Fitters,nowhere\n"
    )
    assert sorted(problem.partition(":")[0] for problem in problems) == [
        "Row 2, column “After”",
        "Row 3, column “ID”",
        "Row 4, column “Name”",
        "Row 5, column “After”",
        "Row 5, column “Cost”",
        "Row 5, column “Not before”",
        "Row 8, column “Pool”",
        "Row 9, column “E-mail”",
    ]


def test_a_spreadsheets_error_is_no_empty_cell():
    [problem] = problems_of(workbook(Plan=[["Name", "Days", "After"], ["Dig", 2], ["Pour", 3, "#REF!"]]))
    assert "row 3, column “After”: “#REF!”" in problem


def test_a_textbooks_table():
    reading = reading_of(
        "Activity,Description,Immediate predecessor,Time (weeks)\nA,Dig,-,1\nB,Pour,,2\nC,Roof,A & B,1"
    )
    assert rows_of(reading.portfolio.projects[0]) == [("Dig", 5, []), ("Pour", 10, []), ("Roof", 5, NESTED[2][2])]
    assert noted(reading, "week was taken as 5 days")


def test_two_spellings_of_an_accent_are_one_pool():
    assert len(reading_of("Name,Days,Needs\nDig,1,Ing\u00e9nieur\nPour,1,Inge\u0301nieur").portfolio.pools) == 1


@pytest.mark.parametrize("columns", ["Needs,Share", "Needs,Crew size", "Assignee,Share"])
def test_a_share_or_a_crew_of_nothing_needs_nobody(columns):
    reading = reading_of(f"Name,Days,{columns}\nCut,1,Ann,0\nFit,1,Ann,1")
    assert [activity.modes[0].needs for activity in reading.portfolio.projects[0].activities] == [{}, {"Ann": 1}]
    assert noted(reading, "of 0", "Cut")


def test_a_dash_is_no_priority_and_no_project():
    project = project_of("Project,Name,Days,Priority\nNA,Cut,1,5\n-,Fit,1,2\nNA,Saw,1,-")
    assert (project.name, [activity.priority for activity in project.activities]) == ("NA", [5, 2, 1])


def test_listed_people_replace_a_pools_maximum_and_keep_their_own():
    people = "Name,Pool\nAnn,Fitters\nBo,Fitters\n\nResource,Max units\nFitters,150%\nbo,50%"
    portfolio = reading_of(f"Name,Days,Needs\nCut,1,Fitters\n\n{people}").portfolio
    assert [(duty.unit, duty.hours) for duty in portfolio.duties] == [("Bo", 4)]


@pytest.mark.parametrize("rows", ["Cut,4,Ann,0.5,0.5\nTotal,,,1.5,1.5", "Cut,4,Ann,5.00E-01,5.00E-01"])
def test_fractions_stay_fractions_beside_a_total_or_with_an_exponent(rows):
    cut = project_of(f"Name,Days,Needs,Share,% Complete\nFit,1,Ann,1,1\n{rows}").activities[1]
    assert (cut.modes[0].shares, cut.progress.remaining_days) == ({"Ann": 50}, 2)
