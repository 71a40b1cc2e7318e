"""Hours, work, shares, due dates and skills in tables, and cells that could be misread."""

from dataclasses import replace
from datetime import date

import pytest

from projects.exchange.merging.portfolio import merge
from projects.exchange.reading import read
from projects.exchange.source import Options
from projects.portfolio.document import Calendar, Mode, NamedCalendar, Pool, Portfolio, Unit
from tests.exchange.files import TODAY, noted, previewed, problems_of, project_of, reading_of, rows_of, source_of


def mode_of(text):
    return project_of(text).activities[0].modes[0]


def units_of(reading):
    return {unit.name: (pool.name, unit) for pool in reading.portfolio.pools for unit in pool.units}


def known(*units, **more):
    return Portfolio(
        crewplan=2, start=TODAY, calendar=Calendar(), pools=[Pool(name="Fitters", units=[*units], id=1)], **more
    )


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Name,Hours\nCut,2.5", {"hours": 2.5}),
        ("Name,Days,Hours\nCut,2,12", {"hours": 12}),
        ("Name,Days,Hours,Needs\nCut,5,10,Ann", {"days": 5, "needs": {"Ann": 1}, "shares": {"Ann": 25}}),
        ("Name,Effort (days),Needs\nCut,3,Crew x1-3", {"work": 24, "needs": {"Crew": 3}, "fewest": 1}),
        ("Name,Duration,Needs\nCut,40 h work,Crew x2", {"work": 40, "needs": {"Crew": 2}}),
        ("Name,Work,Needs\nCut,8,Ann; Bo", {"hours": 4, "needs": {"Ann": 1, "Bo": 1}}),
        ("Name,Days,Needs\nCut,2,Crew x2 50%", {"days": 2, "needs": {"Crew": 2}, "shares": {"Crew": 50}}),
        ("Name,Days,Needs,Share\nCut,2,Crew x2,0.25", {"days": 2, "needs": {"Crew": 2}, "shares": {"Crew": 25}}),
        ("Name,Days,Elapsed\nCure,3,yes", {"days": 3, "elapsed": True}),
        ("Name,Duration\nCure,36 eh", {"hours": 36, "elapsed": True}),
        ("Name,Days,Optimistic,Pessimistic\nCut,4,3,2 wk", {"days": 4, "range": (3, 10)}),
        ("Name,Days,Effort\nCut,4,High", {"days": 4}),
    ],
)
def test_lengths(text, keys):
    assert mode_of(text) == Mode(name="normal", **keys)


def test_hours_are_exact_in_a_shorter_day():
    short = Portfolio(crewplan=2, calendar=Calendar(hours=7.5))
    reading = read(replace(source_of("Name,Duration\nCut,8 h\nWeld,15 h\nPaint,0.5"), known=short))
    modes = [activity.modes[0] for activity in reading.portfolio.projects[0].activities]
    assert [(mode.days, mode.hours) for mode in modes] == [(None, 8), (2, None), (None, 3.75)]


def test_due_dates_and_priorities_that_differ_are_the_activities():
    project = project_of(
        "Project,Name,Days,After,Due,Priority\nP,Cut,1,,2027-03-02,7\nP,Saw,1,,2027-03-04,2\nP,Fit,1,1;2"
    )
    assert [(a.due and a.due.day, a.priority) for a in project.activities] == [(2, 7), (4, 2), (None, 1)]
    assert (project.due, project.priority) == (None, 1)


def test_one_due_date_midway_is_not_the_projects():
    project = project_of("Name,Days,After,Due\nCut,1,,2027-03-02\nFit,9,1,")
    assert (project.due, project.activities[0].due) == (None, date(2027, 3, 2))


def test_a_workshops_routing():
    reading = reading_of(
        "Job,Op,Operation,Work centre,Operator,Setup (min),Run (min/pc),Qty,Due\n"
        "J-7,20,Mill,5 axis mill,Ann,30,6,25,2027-03-12\n"
        "J-7,10,Saw,Saw,,,2,25,2027-03-12\n"
        "J-8,10,Lift,20 t crane,,60,,,\n"
    )
    first, second = reading.portfolio.projects
    mill, saw = first.activities
    assert (first.name, first.due, [link.activity for link in mill.after]) == ("J-7", date(2027, 3, 12), [10])
    assert (mill.modes[0].hours, mill.modes[0].needs, saw.modes[0].hours) == (3, {"Ann": 1, "5 axis mill": 1}, 0.8333)
    assert second.activities[0].modes[0].needs == {"20 t crane": 1}
    assert noted(reading, "each operation follows")


@pytest.mark.parametrize(
    ("text", "projects", "names"),
    [
        ("Job,Days\nCut,1\nFit,1", ["Pump"], ["Cut", "Fit"]),
        ("Job,Op,Hours\nJ1,Cut,1\nJ1,Fit,1", ["J1"], ["Cut", "Fit"]),
        ("Job,Operation,Description,Hours\nJ1,10,Cut,1\nJ1,20,Fit,1", ["J1"], ["Cut", "Fit"]),
        ("Job,Description,Days\nA,Cut,1\nB,Fit,1", ["Pump"], ["Cut", "Fit"]),
        ("Order,Task,Days\n1,Cut,1\n2,Fit,1", ["Pump"], ["Cut", "Fit"]),
    ],
)
def test_a_job_is_a_project_only_where_it_has_operations(text, projects, names):
    found = reading_of(text).portfolio.projects
    assert ([project.name for project in found], [a.name for a in found[0].activities]) == (projects, names)


@pytest.mark.parametrize(
    ("cells", "pools", "note"),
    [
        (["Smith, John"], ["Smith", "John"], "two names"),
        (["Smith, J., Doe, K.[50%]"], ["Smith, J.", "Doe, K."], "one name"),
        (["Okafor, Amara", "Crane; Okafor, Amara"], ["Okafor, Amara", "Crane"], "one name"),
        (["Fitter, Crane"], ["Fitter", "Crane"], "two names"),
        (["Crane, John", "Crane"], ["Crane", "John"], ""),
        (["300 Press"], ["Press"], "read as a count"),
    ],
)
def test_commas_and_numbers_in_names(cells, pools, note):
    reading = reading_of("Name,Days,Needs\n" + "".join(f'Job {n},1,"{cell}"\n' for n, cell in enumerate(cells)))
    assert [pool.name for pool in reading.portfolio.pools] == pools
    assert noted(reading, note) if note else not reading.notes


def test_a_surname_first_is_the_person_who_exists():
    merged = previewed(source_of('Name,Days,Needs\nCut,1,"Okafor, Amara"'), known(Unit(name="Amara Okafor")))[1]
    assert merged.projects[0].activities[0].pin.units == ["Amara Okafor"]


def test_a_comma_in_a_name_is_asked_about():
    text = 'Name,Days,{}\nCut,1,"Smith, John"'
    for reading in (
        reading_of(text.format("Assigned To")),
        reading_of(text.format("Needs"), answers={"comma:smith, john": "one"}),
    ):
        assert [pool.name for pool in reading.portfolio.pools] == ["Smith, John"]


@pytest.mark.parametrize("cell", ["about 1250", "~1250", "ca. 1250 €", "1250 (approx)", "approx. EUR 1250", "1250?"])
def test_a_rough_cost(cell):
    reading = reading_of(f"Name,Days,Cost\nCut,1,{cell}")
    assert reading.portfolio.projects[0].budgets == {"Cost": 1250}
    assert noted(reading, "Rough amounts")


def test_other_words_beside_a_cost_are_noted_or_refused():
    assert noted(reading_of("Name,Days,Cost\nCut,1,Steel 5"), "“Steel” was read as the name of a budget")
    assert "“up to 5” is not an amount" in problems_of("Name,Days,Cost\nCut,1,up to 5")[0]


@pytest.mark.parametrize(
    ("rows", "days", "note"),
    [
        ("A,2,2027-03-01,2027-03-12\nB,1,2027-03-15,2027-03-19\nC,3,,", [10, 5, 15], "are weeks"),
        ("A,12,2027-03-01,2027-03-12\nB,4,2027-03-15,2027-03-18", [10, 4], "days off"),
        ("A,45,2027-03-01,2027-03-05\nB,2,2027-03-08,2027-03-09", [5, 2], "contradicts"),
        ("A,9,2027-03-01,2027-03-12\nB,2,2027-03-15,2027-03-16", [9, 2], ""),
    ],
)
def test_a_duration_that_contradicts_its_dates(rows, days, note):
    reading = reading_of(f"Name,Duration,Start,Finish\n{rows}")
    assert [length for _, length, _ in rows_of(reading.portfolio.projects[0])] == days
    assert noted(reading, note) if note else not noted(reading, "instead")


def test_hours_within_wider_dates_keep_both():
    mode = mode_of("Name,Duration,Start,Finish,Needs\nCut,4 h,2027-03-01,2027-03-05,Ann")
    assert (mode.days, mode.shares) == (5, {"Ann": 10})


def test_a_start_that_no_link_explains_is_kept():
    text = "Name,Days,After,Start\nCut,2,,2027-03-01\nFit,1,1,2027-03-03\nShip,1,2,2027-06-01"
    assert [a.not_before for a in project_of(text).activities] == [None, None, date(2027, 6, 1)]
    assert not any(a.not_before for a in project_of(text, free_dates=True).activities)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Pool\nAnn,Welders; Painters",
        'Name,Skills\nAnn,"Welders, Painters"',
        "Name,Pool\nAnn,Welders\nann,Painters\nAnn,welders",
        "Name,Team,Skills\nAnn,Welders,Painters; Welders",
        "Name,Skill 1,Skill 2\nAnn,Welders,Painters",
    ],
)
def test_several_skills(text):
    [(pool, ann)] = units_of(reading_of(text)).values()
    assert (pool, ann.also_in) == ("Welders", ["Painters"])


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("Hours", "6", 6),
        ("Hours a day", "7:30", 7.5),
        ("Hours/day", "50%", 4),
        ("Hours per week", "37.5", 7.5),
        ("Hours a day", "Mon-Tue 8; Fri 4 h", {"mon": 8, "tue": 8, "fri": 4}),
    ],
)
def test_hours_a_day(header, cell, hours):
    assert units_of(reading_of(f"Name,Pool,{header}\nAnn,Welders,{cell}"))["Ann"][1].hours == hours


def test_too_many_hours_a_day_are_refused():
    assert "Row 2, column “Hours a day”: “40”" in problems_of("Name,Pool,Hours a day\nAnn,Welders,40")[0]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Absent from,Absent to,Hours\nAnn,2027-03-01,,4",
        "Name,Date,Hours absent\nAnn,2027-03-01,half day",
        "Name,Pool,Absent from,Hours\nAnn,Fitters,2027-03-01,4",
        "Name,Pool,Absences\nAnn,,2027-03-01 (4 h)",
    ],
)
def test_part_day_absences(text):
    ann = units_of(read(replace(source_of(text), known=known(Unit(name="Ann")))))["Ann"][1]
    assert ([(absence.first_day.day, absence.hours) for absence in ann.absences], ann.hours) == ([(1, 4)], None)


def test_someone_who_exists_gains_a_skill_and_a_calendar():
    before = known(Unit(name="Ann Lee", id=1), calendars=[NamedCalendar(name="Nights", id=1)])
    text = "First name,Last name,Skills,Calendar,Hours\nAnn,Lee,Painters; Fitters,nights,6"
    after = merge(before, read(replace(source_of(text), known=before)), Options(), title="People").after
    [ann] = after.pools[0].units
    assert (ann.also_in, ann.calendar, ann.hours, len(after.calendars)) == (["Painters"], "Nights", 6, 1)


def test_namesakes_stay_apart_in_later_files():
    rows = ["John Smith,Fitters,a@example.com", "John Smith,Fitters,b@example.com"]
    first = reading_of("\n".join(["Name,Pool,E-mail", *rows]))
    again = read(replace(source_of("\n".join(["Name,Pool,E-mail", *reversed(rows)])), known=first.portfolio))
    assert units_of(first) == units_of(again) and len(units_of(first)) == 2
    assert noted(first, "kept apart", "John Smith")
    [problem] = problems_of("\n".join(["Name,Pool,E-mail", *rows, "John Smith,Welders,"]))
    assert "Row 4, column “Name”: Several people are called “John Smith”" in problem
