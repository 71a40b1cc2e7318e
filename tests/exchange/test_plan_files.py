"""MS Project XML and GanttProject files."""

from datetime import date

import pytest

from tests.exchange.files import (
    GANTTPROJECT,
    TODAY,
    link,
    mspdi,
    noted,
    problems_of,
    project_of,
    reading_of,
    rows_of,
    tag,
    task,
)


def exception(first, last, **more):
    period = tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return tag("Exceptions", tag("Exception", period, **{"DayWorking": 0} | more))


def test_links_lags_and_durations():
    reading = reading_of(
        mspdi(
            task(0, "Pump", level=0),
            task(7, "Cut", 36),
            task(8, "", IsNull=1),
            task(3, "Cure", 168, link(7, Type=3, LinkLag=-5400), DurationFormat=40),
            task(4, "Weld", 10, link(7, Type=0, LinkLag=50, LagFormat=19), link(3, Type=2), link(99)),
            task(5, "Done", 0, link(4)),
            MinutesPerDay=540,
        )
    )
    assert rows_of(reading.portfolio.projects[0]) == [
        ("Cut", 4, []),
        ("Cure", 7, [("Cut", "SS", -1)]),
        ("Weld", None, [("Cut", "FF", 2), ("Cure", "SF", 0)]),
        ("Done", 0, [("Weld", "FS", 0)]),
    ]
    _, cure, weld, _ = (activity.modes[0] for activity in reading.portfolio.projects[0].activities)
    assert (reading.portfolio.day_hours, cure.elapsed, weld.hours) == (9, True, 10)
    for words in (("per cent", "Weld"), ("not in the file", "Weld")):
        assert noted(reading, *words)


def test_a_summary_is_told_by_levels_and_binds_all_its_tasks():
    project = project_of(
        mspdi(
            task(1, "All", level=0, Summary=0),
            task(2, "Start"),
            task(3, "Shell", 8, link(2), ConstraintType=4, ConstraintDate="2027-04-01T08:00:00"),
            task(4, "Dig", 8, link(3, Type=3), level=2),
            task(5, "Pour", level=2),
            task(6, "Roof", 8, link(3)),
        )
    )
    assert [(name, [before for before, *_ in links]) for name, _, links in rows_of(project)] == [
        ("Start", []),
        ("Dig", ["Start"]),
        ("Pour", ["Start"]),
        ("Roof", ["Dig", "Pour"]),
    ]
    assert (project.activities[1].group, project.activities[1].not_before) == ("Shell", date(2027, 4, 1))


def test_a_link_between_long_chains_needs_only_their_ends():
    def chain(first):
        return [task(n, n, 8, *([link(n - 1)] if n > first else []), level=2) for n in range(first, first + 30)]

    rows = rows_of(project_of(mspdi(task(1, "A"), *chain(100), task(2, "B", 8, link(1)), *chain(200))))
    assert sum(len(links) for *_, links in rows) == 59
    assert rows[30] == ("200", 1, [("129", "FS", 0)])


def test_resources_become_pools_and_budgets():
    resources = [
        tag("Resource", UID=0),
        tag("Resource", UID=1, Name="Fitters, site", Type=1, MaxUnits=3),
        tag("Resource", UID=2, Name="Clerk"),
        tag("Resource", UID=3, Name="clerk"),
        tag("Resource", UID=4, Name="Sand", Type=0),
        tag("Resource", UID=5, Name="Travel", Type=0, IsCostResource=1),
    ]
    uses = {-65535: {}, 1: {"Units": 0.25}, 2: {"Units": 2}, 4: {"Units": 2.5}, 5: {"Cost": 12050}}
    assignments = [tag("Assignment", TaskUID=1, ResourceUID=uid, **more) for uid, more in uses.items()]
    reading = reading_of(mspdi(task(1, "Cut"), resources=resources, assignments=assignments))
    [project] = reading.portfolio.projects
    sizes = {pool.name: len(pool.units) for pool in reading.portfolio.pools}
    assert sizes == {"Fitters, site": 3, "Clerk": 2, "clerk (2)": 1}
    assert project.activities[0].modes[0].needs == {"Fitters, site": 1, "Clerk": 2}
    assert project.activities[0].modes[0].spends == project.budgets == {"Sand": 2.5, "Travel": 120.5}
    assert noted(reading, "raised", "Clerk")
    assert project.activities[0].modes[0].shares == {"Fitters, site": 25}


def test_holidays_weeks_and_leave():
    friday_off = tag("WeekDays", tag("WeekDay", DayType=6, DayWorking=0))
    calendars = [
        tag("Calendar", exception("2027-03-26", "2027-03-29", Name="Easter"), UID=1),
        tag("Calendar", friday_off, exception("2027-07-05", "2027-07-16"), UID=2, BaseCalendarUID=1),
    ]
    resources = [tag("Resource", UID=1, Name="Ann", CalendarUID=2)]
    portfolio = reading_of(mspdi(task(1, "Cut"), calendars=calendars, resources=resources, CalendarUID=1)).portfolio
    assert portfolio.calendar.holiday_names == {date(2027, 3, 26): "Easter", date(2027, 3, 29): "Easter"}
    [unit] = portfolio.pools[0].units
    assert unit.week == ["mon", "tue", "wed", "thu"]
    assert [(absence.first_day, absence.last_day) for absence in unit.absences] == [
        (date(2027, 7, 5), date(2027, 7, 15))
    ]


@pytest.mark.parametrize(
    ("rule", "last", "days"),
    [
        ({"Type": 2, "Month": 2, "MonthDay": 17}, "2028-12-31", ["2027-03-17", "2028-03-17"]),
        ({"Type": 3, "Month": 4, "MonthItem": 4, "MonthPosition": 4}, "2028-12-31", ["2027-05-31", "2028-05-29"]),
        ({"Type": 4, "MonthDay": 31}, "2027-04-30", ["2027-03-31", "2027-04-30"]),
        ({"Type": 5, "Period": 2, "MonthItem": 8, "MonthPosition": 0}, "2027-06-30", ["2027-03-05", "2027-05-07"]),
        ({"Type": 6, "Period": 2, "DaysOfWeek": 8}, "2027-03-20", ["2027-03-03", "2027-03-17"]),
        ({"Type": 7, "Period": 3}, "2027-03-05", ["2027-03-01", "2027-03-04"]),
    ],
)
def test_a_recurring_exception_is_not_a_block_of_days_off(rule, last, days):
    calendars = [tag("Calendar", exception("2027-03-01", last, **rule), UID=1)]
    assert list(map(str, reading_of(mspdi(task(1, "Cut"), calendars=calendars)).portfolio.calendar.holidays)) == days


def test_an_old_start_counts_only_if_work_began():
    old = {"StartDate": "2003-01-06T08:00:00"}
    reading = reading_of(mspdi(task(1, "Cut", Deadline="2003-02-01T17:00:00"), **old))
    assert (reading.portfolio.projects[0].release, reading.portfolio.projects[0].due) == (None, None)
    assert noted(reading, "2003-01-06")
    project = project_of(mspdi(task(1, "Cut", 80, PercentComplete=30, ActualStart="2003-01-07T08:00:00"), **old))
    progress = project.activities[0].progress
    assert (project.release, progress.remaining_days, progress.as_of) == (date(2003, 1, 6), 7, TODAY)


def test_only_a_deadline_on_the_last_work_is_the_due_date():
    first, last = task(1, "Cut", Deadline="2027-03-05T17:00:00"), task(2, "Weld", 8, link(1))
    reading = reading_of(mspdi(first, last))
    assert reading.portfolio.projects[0].due is None
    assert [activity.due for activity in reading.portfolio.projects[0].activities] == [date(2027, 3, 5), None]
    assert project_of(mspdi(first, task(2, "Weld", 8, link(1), Deadline="2027-04-01T17:00:00"))).due == date(2027, 4, 1)


def test_an_inactive_task_takes_no_time():
    tasks = task(1, "Cut", Active=1), task(2, "Spare", Active=0)
    assert rows_of(project_of(mspdi(*tasks))) == [("Cut", 1, []), ("Spare", 0, [])]
    assert rows_of(project_of(mspdi(tasks[1]))) == [("Spare", 1, [])]


def test_bad_values_are_all_named():
    first, second = problems_of(mspdi(task(1, "Cut", Duration="long"), task(2, "Weld", Start="2027-13-01")))
    assert first.startswith("Task “Cut”: “long”")
    assert second.startswith("Task “Weld”: “2027-13-01”")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_ganttproject(encoding):
    portfolio = reading_of(GANTTPROJECT.replace("UTF-8", encoding).encode(encoding)).portfolio
    [project], [pool] = portfolio.projects, portfolio.pools
    assert rows_of(project) == [
        ("Dig", 3, []),
        ("Pour", 4, [("Dig", "SS", -2)]),
        ("Ready", 0, [("Dig", "FS", 1), ("Pour", "FS", 1)]),
    ]
    assert [activity.not_before for activity in project.activities] == [None, date(2027, 3, 4), date(2027, 3, 11)]
    assert (project.name, project.release, project.activities[0].modes[0].cost) == ("Barn", date(2027, 3, 1), 250.5)
    assert (pool.name, pool.units[0].absences[0].last_day) == ("Zoë", date(2027, 4, 11))
    assert portfolio.calendar.week[-1] == "sat"
    assert portfolio.calendar.holidays[:3] == [date(2027, 5, 3), date(2027, 12, 25), date(2028, 12, 25)]
