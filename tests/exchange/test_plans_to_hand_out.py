"""Work in one go, maximum lags, spans, reserves, overtime and aims, into files and out of them."""

from datetime import date

import msgspec
import pytest

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.spans import span_hammocks
from projects.exchange.readers.outline.tasks import Outline, Resource, Task, TaskLink, Way
from projects.exchange.writers.mspdi.writing import as_mspdi
from projects.exchange.writers.plan_tables import activities_table, workbook_tables
from projects.exchange.writers.sheets import as_csv, as_xlsx
from projects.portfolio.document import Portfolio
from tests.exchange.files import (
    link,
    mspdi,
    noted,
    previewed,
    problems_of,
    project_of,
    reading_of,
    source_of,
    tag,
    task,
)
from tests.support.portfolios import solve

EVENINGS = dict.fromkeys(["mon", "tue", "wed", "thu", "fri"], 2)
ODA = [tag("Resource", UID=1, Name="Oda")]


def march(day):
    return date(2027, 3, day)


def dated(uid, name, first, last, *inner, **more):
    dates = {"Start": f"{march(first)}T08:00:00", "Finish": f"{march(last)}T17:00:00"}
    return task(uid, name, 8 * (last - first + 1), *inner, **dates | more)


def fair(stand, leaflets, **more):
    """The two are types of constraint. Late leaflets start a day after the stand."""
    return mspdi(
        dated(1, "Stand", 22, 24, ConstraintType=stand),
        dated(2, "Leaflets", 22 + leaflets, 23 + leaflets, ConstraintType=leaflets),
        dated(3, "Set up", 25, 26, link(1), link(2)),
        StartDate="2027-03-22T08:00:00",
        **more,
    )


def test_a_plan_from_its_finish_is_levelled_backwards():
    jobs = [tag("Assignment", TaskUID=uid, ResourceUID=1) for uid in (1, 2, 3)]
    file = fair(1, 1, ScheduleFromStart=0, FinishDate="2027-03-26T17:00:00", resources=ODA, assignments=jobs)
    [project] = solve(reading_of(file).portfolio, work=500).projects
    assert (project.first_day, project.last_day, project.days_late) == (march(18), march(26), 0)
    [sums] = previewed(source_of(file))[2]
    assert (sums.unlevelled_finish, sums.differences) == (march(26), [])


def test_late_tasks_make_a_project_just_in_time_unless_that_would_put_off_others():
    late, mixed = project_of(fair(0, 1)), project_of(fair(1, 0))
    assert (late.aim, late.due, late.buffer, late.activities[1].not_before) == ("just_in_time", march(26), 0, None)
    assert (mixed.aim, mixed.due) == ("soonest", None)


def test_overtime_keeps_the_files_work_and_finish():
    job = tag("Assignment", TaskUID=1, ResourceUID=1, Work="PT20H0M0S", OvertimeWork="PT4H0M0S")
    portfolio = reading_of(mspdi(dated(1, "Weld", 22, 23), resources=ODA, assignments=[job])).portfolio
    outcome = solve(portfolio, work=500)
    assert (portfolio.pools[0].units[0].overtime, outcome.last_day) == (EVENINGS, march(23))
    assert [use.total for use in outcome.extra_hours] == [4]


@pytest.mark.parametrize(("start", "in_one_go"), [("", None), ("2027-03-22", False)])
def test_short_work_with_its_own_dates_need_not_go_in_one_go(start, in_one_go):
    assert project_of(f"Name,Duration,Needs,Start\nMeet,2 h,Ann,{start}").activities[0].in_one_go is in_one_go


def test_a_hammock_spans_what_it_is_tied_to_unless_that_leaves_nobody_for_the_work():
    ann = Resource("Ann")
    cut, weld, paint = Task("1", "Cut", ways=[Way(shares={ann: 1})]), Task("2", "Weld"), Task("3", "Paint")
    watch = Task("4", "Watch", links=[TaskLink(cut, "SS"), TaskLink(weld, "FF")])
    guard = Task("5", "Guard", ways=[Way(shares={ann: 1})])
    span_hammocks({watch, guard}, [Outline("Pump", [cut, weld, paint, watch, guard])], Notes())
    assert (watch.spans, guard.spans) == ([cut, weld], False)


def test_a_table_says_each_rule():
    reading = reading_of(
        "ID,Name,Days,After,Needs,In one go,Spans,Aim,Due,Project buffer,Project\n"
        "1,Prime max 2,1,,Ann,yes,,just in time,2027-03-26,0,Door\n"
        "2,Coat,1,1FS+4eh max 2ed,Ann,,no,,,,\n"
        "3,Pack,1,Prime max 2; 2,Ann,,,,,,\n"
        "4,Watch,,,Bo 50%,,1; 2,,,,\n"
        "5,Manage,,,,,all,,,,\n"
    )
    [project] = reading.portfolio.projects
    prime, coat, pack, watch, manage = project.activities
    assert (project.aim, project.buffer, prime.in_one_go) == ("just_in_time", 0, True)
    assert [(one.max_lag, one.elapsed) for one in coat.after + pack.after] == [(2, True), (None, False), (None, False)]
    assert (watch.spans, watch.modes[0].shares, manage.spans) == ([1, 2], {"Bo": 50}, True)
    assert not noted(reading, "default")
    [unit] = reading_of("Name,Pool,Reserve,Overtime\nAnn,Fitters,yes,2").portfolio.pools[0].units
    assert (unit.reserve, unit.overtime) == (True, EVENINGS)


def test_a_maximum_lag_on_another_clock_is_refused():
    assert "both be elapsed" in str(problems_of("ID,Name,Days,After\n1,Prime,1,\n2,Coat,1,1FS+1 max 3ed"))


@pytest.fixture(scope="module")
def planned():
    def job(name, mode, **more):
        return {"name": name, "modes": [{"name": "normal", "needs": {"Fitters": 1}} | mode]} | more

    work = [
        job("Prime", {"days": 2}, in_one_go=True),
        job("Coat", {"days": 3}, after=[{"activity": "Prime", "max_lag_hours": 4}]),
        job("Watch", {"needs": {"Leads": 1}, "shares": {"Leads": 25}}, spans=["Prime", "Coat"]),
    ]
    pools = {
        "Fitters": [{"name": "Ann", "overtime": EVENINGS}],
        "Leads": [{"name": "Lee"}, {"name": "Rex", "reserve": True}],
    }
    document = {
        "crewplan": 3,
        "start": march(1),
        "pools": [{"name": name, "units": units} for name, units in pools.items()],
        "duties": [{"name": "Support", "unit": "Lee", "hours": 1, "project": "Door"}],
        "projects": [{"name": "Door", "due": march(4), "buffer": 1, "activities": work}],
    }
    portfolio = msgspec.convert(document, Portfolio)
    return portfolio, solve(portfolio, work=500)


def test_a_workbook_has_the_extra_hours_the_room_and_the_retainers(planned):
    tables = {
        one.title: [dict(zip(one.headers, row, strict=True)) for row in one.rows]
        for one in workbook_tables(*planned[::-1])
    }
    for title in ("Assignments", "Hours", "Load"):
        assert sum(row["Hours of overtime"] or 0 for row in tables[title]) == 8
    assert sum(row["Hours"] for row in tables["Reserves and overtime"]) == 8
    assert [(row["Buffer"], row["Room"]) for row in tables["Projects"]] == [(1, 0)]
    assert [(row["Duty"], row["Hours"]) for row in tables["Retainers"]] == [("Support", 4)]


@pytest.mark.parametrize("format", ["csv", "xlsx", "xml"])
def test_an_export_reads_back_with_its_rules(planned, format):
    portfolio, outcome = planned
    files = {
        "csv": as_csv(activities_table(outcome, portfolio)),
        "xlsx": as_xlsx(workbook_tables(outcome, portfolio)),
        "xml": as_mspdi("Plan", portfolio, outcome),
    }
    reading, _, [sums] = previewed(source_of(files[format], f"Plan.{format}"))
    prime, coat, watch = reading.portfolio.projects[0].activities
    assert (prime.in_one_go, coat.after[0].max_lag_hours, watch.spans) == (True, 4, [prime.number, coat.number])
    assert sums.work_hours == 40 + 40 / 4  # before levelling there is no overtime, so the span lasts five days
    if format == "xml":
        units = [(one.reserve, one.overtime) for pool in reading.portfolio.pools for one in pool.units]
        assert units == [(False, EVENINGS), (False, {}), (True, {})]
