"""Each field of P6 XML and of MPX that bears on dates or work, and what becomes of it."""

import pytest

from tests.exchange.fields import found_in, with_changes
from tests.exchange.files import project_of, reading_of, tag

DAY, MORNING = "2027-03-15", "2027-03-15T08:00:00"
WEEK = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def cells(**values):
    return "".join(tag(name, str(value)) for name, value in values.items())


def week(days=5, until="15:59:00"):
    times = tag("WorkTime", Start="08:00:00", Finish=until)
    return tag(
        "StandardWorkWeek", *(tag("StandardWorkHours", times * (n < days), DayOfWeek=day) for n, day in enumerate(WEEK))
    )


def lasting(hours):
    return cells(PlannedDuration=hours, RemainingDuration=hours, AtCompletionDuration=hours, ActualDuration=0)


def activity(key, name, hours):
    usual = {"ProjectObjectId": 10, "CalendarObjectId": 1, "Status": "Not Started", "Type": "Task Dependent"}
    return tag("Activity", lasting(hours), ObjectId=key, Id=f"A{key}", Name=name, **usual)


def units(hours, rate):
    return cells(PlannedUnits=hours, RemainingUnits=hours, PlannedUnitsPerTime=rate, RemainingUnitsPerTime=rate)


P6 = tag(
    "APIBusinessObjects",
    tag("Calendar", week(), ObjectId=1, Name="Office", IsDefault=1, Type="Global"),
    tag("Calendar", week(7), ObjectId=2, Name="Site", Type="Global"),
    tag("Role", ObjectId=5, Id="W", Name="Welder"),
    tag("Resource", ObjectId=20, Id="R", Name="Ann", CalendarObjectId=1, ResourceType="Labor"),
    tag("ResourceRate", ObjectId=21, ResourceObjectId=20, EffectiveDate="2020-01-01T00:00:00", MaxUnitsPerTime=1),
    tag(
        "Project",
        *(activity(1, "Cut", 16), activity(2, "Weld", 16), activity(3, "Sweep", 80)),
        tag("ResourceAssignment", units(16, 1), ObjectId=30, ActivityObjectId=2, ResourceObjectId=20, ActualUnits=0),
        tag(
            "Relationship",
            cells(PredecessorActivityObjectId=1, SuccessorActivityObjectId=2, Type="Finish to Start", Lag=0),
            ObjectId=40,
        ),
        cells(ActivityDefaultCalendarObjectId=1, PlannedStartDate="2027-03-01T08:00:00"),
        ObjectId=10,
        Id="P",
        Name="Pump",
    ),
).replace(">", ' xmlns="http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects">', 1)
CUT, JOB, LINK = "Project/Activity", "Project/ResourceAssignment", "Project/Relationship"
ACTIVE = cells(Status="In Progress", ActualStartDate="2027-02-19T08:00:00", ActualDuration=8, RemainingDuration=8)
ACTIVE += cells(StartDate="2027-02-19T08:00:00", FinishDate="2027-02-22T16:00:00")


def constraint(kind, which="Primary"):
    return {CUT: cells(**{f"{which}ConstraintType": kind, f"{which}ConstraintDate": MORNING})}


def lags_by(whose):
    options = tag("ScheduleOptions", RelationshipLagCalendar=whose)
    return {CUT: cells(CalendarObjectId=2), LINK: cells(Lag=16), "Project": options}


P6_FIELDS = {
    "PlannedStartDate": ({"Project": cells(PlannedStartDate=MORNING)}, {"project.release": DAY}),
    "MustFinishByDate": ({"Project": cells(MustFinishByDate=MORNING)}, {"project.due": DAY}),
    "DataDate": ({CUT: ACTIVE, "Project": cells(DataDate="2027-02-19T17:00:00")}, "as of 2027-02-19"),
    "StandardWorkWeek": ({"Calendar": week(until="17:59:00")}, {"calendar.hours": 10}),
    "HolidayOrException": (
        {"Calendar": tag("HolidayOrExceptions", tag("HolidayOrException", Date="2027-03-26T00:00:00"))},
        {"calendar.holidays": ["2027-03-26"]},
    ),
    "RemainingDuration": ({CUT: lasting("2,5")}, {"Cut.hours": 2.5}),
    "PlannedDuration alone": ({CUT: lasting(0).replace("0", "24", 1)}, {"Cut.days": 3, "Cut.state": None}),
    "CalendarObjectId": ({CUT: cells(CalendarObjectId=2)}, {"Cut.elapsed": True}),
    "StartDate": ({CUT: cells(StartDate=MORNING, FinishDate="2027-03-16T16:00:00")}, {"Cut.not_before": DAY}),
    "Start On": (constraint("Start On"), {"Cut.pin": {"first_day": DAY}}),
    "Start On or After": (constraint("Start On or After"), {"Cut.not_before": DAY}),
    "Start On or Before": (constraint("Start On or Before"), {"Cut.due": "2027-03-16"}),
    "Finish On": (constraint("Finish On"), {"Cut.not_before": "2027-03-12", "Cut.due": DAY}),
    "Finish On or After": (constraint("Finish On or After"), {"Cut.not_before": "2027-03-12"}),
    "Finish On or Before": (constraint("Finish On or Before"), {"Cut.due": DAY}),
    "Mandatory Start": (constraint("Mandatory Start"), {"Cut.pin": {"first_day": DAY}}),
    "Mandatory Finish": (constraint("Mandatory Finish"), {"Cut.due": DAY}),
    "As Late As Possible": (constraint("As Late As Possible"), "As late as possible|Cut"),
    "SecondaryConstraintType": (constraint("Finish On or Before", "Secondary"), {"Cut.due": DAY}),
    "ExternalEarlyStartDate": ({CUT: cells(ExternalEarlyStartDate=MORNING)}, {"Cut.not_before": DAY}),
    "ExternalLateFinishDate": ({CUT: cells(ExternalLateFinishDate=MORNING)}, {"Cut.due": DAY}),
    "ExpectedFinishDate": ({CUT: cells(ExpectedFinishDate=MORNING)}, "expected finish|Cut"),
    "LevelingPriority": ({CUT: cells(LevelingPriority="Top")}, {"Cut.priority": 2}),
    "ActualStartDate": ({CUT: ACTIVE}, {"Cut.first_day": "2027-02-19", "Cut.remaining_days": 1}),
    "ActualFinishDate": (
        {CUT: cells(Status="Completed", ActualStartDate="2027-02-18T08:00:00", ActualFinishDate="2027-02-19T16:00:00")},
        {"Cut.last_day": "2027-02-19"},
    ),
    "ResumeDate": ({CUT: ACTIVE + cells(SuspendDate="2027-02-19T16:00:00", ResumeDate=MORNING)}, "resumes|Cut"),
    "Level of Effort": ({CUT: cells(Type="Level of Effort")}, "Level-of-effort|span other work|Cut"),
    "Finish Milestone": ({CUT: cells(Type="Finish Milestone") + lasting(0)}, {"Cut.days": 0}),
    "PlannedLaborUnits": ({CUT: cells(PlannedLaborUnits=48, RemainingLaborUnits=48)}, "nobody assigned|Cut"),
    "Type, Lag": ({LINK: cells(Type="Start to Start", Lag=3)}, {"Weld.link.type": "SS", "Weld.link.lag_hours": 3}),
    "a link with another project": ({LINK: cells(PredecessorActivityObjectId=99)}, "1 link with"),
    "lags by the predecessor": (lags_by("Predecessor Activity Calendar"), {"Weld.link.elapsed": True}),
    "lags by the successor": (lags_by("Successor Activity Calendar"), {"Weld.link.lag": 2, "Weld.link.elapsed": None}),
    "lags round the clock": (lags_by("24 Hour Calendar"), {"Weld.link.lag_hours": 16, "Weld.link.elapsed": True}),
    "PlannedUnits": ({JOB: units(4, 0.25)}, {"Weld.shares": {"Ann": 25}}),
    "PlannedUnitsPerTime": ({JOB: units(48, 3)}, {"Weld.needs": {"Ann": 3}}),
    "PlannedLag": ({JOB: units(8, 1) + cells(PlannedLag=8)}, "spread evenly|Weld"),
    "PrimaryRoleObjectId": ({"Resource": cells(PrimaryRoleObjectId=5)}, {"Ann.group": "Welder"}),
    "ResourceType": ({"Resource": cells(ResourceType="Nonlabor")}, {"Ann.kind": "machine"}),
    "a resource that is money": ({JOB: units(80_000, 5_000)}, "money|Ann"),
    "MaxUnitsPerTime": ({"ResourceRate": cells(MaxUnitsPerTime=3)}, {"Ann.units": 3}),
    "PricePerUnit": ({"ResourceRate": cells(PricePerUnit=62.5)}, {"Ann.rate": "62.50"}),
    "ActivityExpense": (
        {"Project": tag("ActivityExpense", ObjectId=50, ActivityObjectId=1, PlannedCost=500, RemainingCost=500)},
        {"Cut.cost": "500.00"},
    ),
}

# The numbers by which a record 61 names the fields of tasks.
COLUMNS = {"id": 90, "uid": 98, "name": 1, "level": 3, "duration": 40, "after": 70, "kind": 91, "on": 68, "start": 50}
COLUMNS |= {"finish": 51, "percent": 44, "began": 58, "ended": 59, "priority": 95, "cost": 35, "delay": 92, "work": 20}
MONDAY = "15/03/2027"


def mpx(cut=None, weld=None, job="1,1,16h", ann="1", own="", hours="08:00,16:00", days="", start="01/03/2027"):
    tasks = [{"name": "Cut"} | (cut or {}), {"name": "Weld", "after": 1} | (weld or {}), {"name": "Sweep"}]
    rows = [{"id": n, "uid": n, "level": 1, "duration": "10d" if n == 3 else "2d"} | t for n, t in enumerate(tasks, 1)]
    first, second, third = ("70," + ",".join(str(row.get(key, "")) for key in COLUMNS) for row in rows)
    lines = [
        *("MPX,Microsoft Project for Windows,4.0,ANSI", '10,$,1,2,",",.', "11,2,0,1,8.00,40.00"),
        *("12,1,0,480,/,:,am,pm,20,20", "20,Standard,0,1,1,1,1,1,0", *(f"25,{day},{hours}" for day in range(2, 7))),
        *(days, f"30,Pump,,,Standard,{start}", "41,40,49,1,41,42", f"50,1,1,Ann,{ann}", own),
        *("61," + ",".join(map(str, COLUMNS.values())), first, second, f"75,{job}", third),
    ]
    return "\r\n".join(filter(None, lines))


def held(kind):
    return {"cut": {"kind": kind, "on": MONDAY}}


MPX_FIELDS = {
    "the project's start": ({"start": MONDAY}, {"project.release": DAY}),
    "working times": ({"hours": "08:00,18:00"}, {"calendar.hours": 10}),
    "an exception": ({"days": "26,26/03/2027,26/03/2027,0"}, {"calendar.holidays": ["2027-03-26"]}),
    "Duration in hours": ({"cut": {"duration": "2.5h"}}, {"Cut.hours": 2.5}),
    "Duration in weeks": ({"cut": {"duration": "3w"}}, {"Cut.days": 15}),
    "Duration, elapsed": ({"cut": {"duration": "2ed"}}, {"Cut.days": 2, "Cut.elapsed": True}),
    "Start, Finish": ({"cut": {"start": MONDAY, "finish": "16/03/2027"}}, {"Cut.not_before": DAY, "Cut.days": 2}),
    "Outline Level": ({"weld": {"level": 2, "after": ""}}, {"Weld.group": "Cut"}),
    "Start No Earlier Than": (held("Start No Earlier Than"), {"Cut.not_before": DAY}),
    "Must Start On": (held("Must Start On"), {"Cut.pin": {"first_day": DAY}}),
    "Start No Later Than": (held("Start No Later Than"), {"Cut.due": "2027-03-16"}),
    "Finish No Earlier Than": (held("Finish No Earlier Than"), {"Cut.not_before": "2027-03-12"}),
    "Finish No Later Than": (held("Finish No Later Than"), {"Cut.due": DAY}),
    "Must Finish On": (held("Must Finish On"), {"Cut.not_before": "2027-03-12", "Cut.due": DAY}),
    "As Late As Possible": (held("As Late As Possible"), "As late as possible|Cut"),
    "% Complete, Actual Start": (
        {"cut": {"percent": "50%", "began": "19/02/2027"}},
        {"Cut.first_day": "2027-02-19", "Cut.remaining_days": 1},
    ),
    "Actual Finish": ({"cut": {"began": "18/02/2027", "ended": "19/02/2027"}}, {"Cut.last_day": "2027-02-19"}),
    "Priority": ({"cut": {"priority": "Highest"}}, {"Cut.priority": 2}),
    "Fixed Cost": ({"cut": {"cost": "$500.00"}}, {"Cut.cost": "500.00"}),
    "Delay": ({"cut": {"delay": "2ed"}}, "levelling|Cut"),
    "Work": ({"cut": {"work": "48h"}}, "nobody assigned|Cut"),
    "Predecessors": ({"weld": {"after": "1SS+3h"}}, {"Weld.link.type": "SS", "Weld.link.lag_hours": 3}),
    "a lag in per cent": ({"weld": {"after": "1FS+50%"}}, {"Weld.link.lag": 1}),
    "an elapsed lag": ({"weld": {"after": "1FS+2ed"}}, {"Weld.link.lag": 2, "Weld.link.elapsed": True}),
    "an assignment's work": ({"job": "1,0.25,4h"}, {"Weld.shares": {"Ann": 25}}),
    "an assignment's units": ({"job": "1,3,48h"}, {"Weld.needs": {"Ann": 3}}),
    "an assignment's delay": ({"job": "1,1,8h,,,,,,,,,1d"}, "spread evenly|Weld"),
    "Max Units": ({"ann": "0.5"}, {"Ann.duty.hours": 4}),
    "Standard Rate": ({"ann": "1,$10.00/h"}, {"Ann.rate": "10.00"}),
    "Standard Rate by the day": ({"ann": "1,$400.00/d"}, {"Ann.rate": "50.00"}),
    "a resource's week": ({"own": "55,Standard,2,2,2,2,2,0,2"}, {"Ann.week": ["mon", "tue", "wed", "thu"]}),
    "a resource's exception": (
        {"own": f"55,Standard,2,2,2,2,2,2,2\r\n57,{MONDAY},{MONDAY},0"},
        {"Ann.absence.first_day": DAY},
    ),
}


@pytest.mark.parametrize("field", P6_FIELDS)
def test_p6_xml(one_java, field):
    changes, wanted = P6_FIELDS[field]
    assert found_in(reading_of(with_changes(P6, changes).replace(" xmlnz=", " xmlns=")), wanted) == wanted


@pytest.mark.parametrize("field", MPX_FIELDS)
def test_mpx(one_java, field):
    changes, wanted = MPX_FIELDS[field]
    assert found_in(reading_of(mpx(**changes)), wanted) == wanted


def test_an_empty_row_of_mpx_is_nothing(one_java):
    text = mpx().replace("70,3,3,", "70,3,9\r\n70,4,3,")
    assert [(a.name, a.group) for a in project_of(text).activities] == [("Cut", ""), ("Weld", ""), ("Sweep", "")]


@pytest.mark.parametrize(("text", "fields"), [(P6, P6_FIELDS), (mpx(), MPX_FIELDS)], ids=["P6", "MPX"])
def test_none_of_that_holds_without_the_field(one_java, text, fields):
    base = reading_of(text)
    assert [field for field, (_, wanted) in fields.items() if found_in(base, wanted) == wanted] == []
