"""Every field of MS Project XML that bears on dates or work is kept or noted. MPXJ's formats pass through it too."""

import re

import pytest

from projects.exchange.readers.xml import parse_xml
from tests.exchange.fields import found_in, with_changes
from tests.exchange.files import link, mspdi, reading_of, tag, task

BASE = mspdi(
    task(1, "Cut", 16),
    task(2, "Weld", 16, link(1)),
    task(3, "Sweep", 8),
    resources=[tag("Resource", UID=1, Name="Ann", CalendarUID=2), tag("Resource", UID=2, Name="Bo", CanLevel=1)],
    assignments=[tag("Assignment", TaskUID=2, ResourceUID=1)],
    calendars=[tag("Calendar", UID=1), tag("Calendar", UID=2, BaseCalendarUID=1), tag("Calendar", UID=3, Name="Site")],
    StartDate="2027-03-01T08:00:00",
    CalendarUID=1,
)
PROJECT, CUT, WELD, SWEEP = ".", "Tasks/Task[1]", "Tasks/Task[2]", "Tasks/Task[3]"
LINK, ANN, JOB = f"{WELD}/PredecessorLink", "Resources/Resource", "Assignments/Assignment"
STANDARD, OWN, SITE = (f"Calendars/Calendar[{n}]" for n in (1, 2, 3))
BEGUN = {"ActualStart": "2027-02-19T08:00:00"}


def xml(*inner, **children):
    return tag("x", *inner, **children)[3:-4]


def times(first, last):
    return tag("WorkingTimes", tag("WorkingTime", FromTime=first, ToTime=last))


def week(days, *inner, working=1):
    return tag("WeekDays", *(tag("WeekDay", *inner, DayType=day, DayWorking=working) for day in days))


def period(first, last):
    return tag("TimePeriod", FromDate=f"2027-{first}T00:00:00", ToDate=f"2027-{last}T23:59:00")


def exceptions(*each):
    return tag("Exceptions", *(tag("Exception", *inner, **more) for inner, more in each))


def constraint(kind):
    return {SWEEP: xml(ConstraintType=kind, ConstraintDate="2027-03-15T08:00:00")}


def dates(first, last, prefix=""):
    return {f"{prefix}Start": f"2027-{first}T08:00:00", f"{prefix}Finish": f"2027-{last}T17:00:00"}


FRIDAYS_OFF = [period("03-01", "03-14")], {"Type": 6, "DaysOfWeek": 32, "DayWorking": 0}
ONE_FRIDAY_ON = [period("03-05", "03-05")], {"Type": 1, "DayWorking": 1}
KEPT = {
    "StartDate": ({PROJECT: xml(StartDate="2027-03-08T08:00:00")}, {"project.release": "2027-03-08"}),
    "ScheduleFromStart FinishDate": (
        {PROJECT: xml(ScheduleFromStart=0, FinishDate="2027-03-04T17:00:00")},
        {"project.due": "2027-03-04", "project.aim": "just_in_time", "project.buffer": 0, "project.release": None},
    ),
    "MinutesPerDay": ({PROJECT: xml(MinutesPerDay=450)}, {"calendar.hours": 7.5}),
    "CalendarUID of the project": (
        {PROJECT: xml(CalendarUID=3), SITE: week(range(3, 7), working=0)},
        {"calendar.week": ["mon"]},
    ),
    "WeekDays WeekDay DayType DayWorking": ({STANDARD: week(range(3, 7), working=0)}, {"calendar.week": ["mon"]}),
    "WorkingTimes WorkingTime FromTime ToTime, whatever MinutesPerDay says": (
        {PROJECT: xml(MinutesPerDay=480), STANDARD: week(range(2, 7), times("07:00:00", "17:00:00"))},
        {"calendar.hours": 10, "Cut.hours": 16},
    ),
    "Exceptions Exception TimePeriod FromDate ToDate": (
        {OWN: exceptions(([period("03-08", "03-10")], {"DayWorking": 0}))},
        {"Ann.absence.first_day": "2027-03-08", "Ann.absence.last_day": "2027-03-10"},
    ),
    "an exception's WorkingTimes": (
        {OWN: exceptions(([period("03-08", "03-08"), times("08:00:00", "11:00:00")], {"DayWorking": 1}))},
        {"Ann.absence.hours": 5},
    ),
    "an exception that is worked": (
        {STANDARD: exceptions(([period("03-06", "03-06")], {"DayWorking": 1}))},
        {"calendar.extra_days": ["2027-03-06"]},
    ),
    "DaysOfWeek, before a one-off": (
        {STANDARD: exceptions(FRIDAYS_OFF, ONE_FRIDAY_ON)},
        {"calendar.holidays": ["2027-03-12"]},
    ),
    "DaysOfWeek, after a one-off": (
        {STANDARD: exceptions(ONE_FRIDAY_ON, FRIDAYS_OFF)},
        {"calendar.holidays": ["2027-03-12"]},
    ),
    "WorkWeeks WorkWeek": (
        {OWN: tag("WorkWeeks", tag("WorkWeek", period("03-08", "03-14"), week([6], working=0)))},
        {"Ann.absence.first_day": "2027-03-12"},
    ),
    "BaseCalendarUID": ({OWN: xml(BaseCalendarUID=3), SITE: week([7])}, {"Ann.calendar": "Site"}),
    "Duration": ({CUT: xml(Duration="PT2H30M0S")}, {"Cut.hours": 2.5}),
    "DurationFormat": ({CUT: xml(Duration="PT48H0M0S", DurationFormat=8)}, {"Cut.days": 2, "Cut.elapsed": True}),
    "Start": ({SWEEP: xml(**dates("03-15", "03-15"))}, {"Sweep.not_before": "2027-03-15"}),
    "Finish": ({SWEEP: xml(**dates("03-01", "03-05"))}, {"Sweep.days": 5}),
    "Manual ManualStart ManualFinish ManualDuration": (
        {SWEEP: xml(Manual=1, Duration="", ManualDuration="PT16H0M0S", **dates("03-15", "03-16", "Manual"))},
        {"Sweep.not_before": "2027-03-15", "Sweep.days": 2},
    ),
    "Milestone": ({SWEEP: xml(Duration="", Milestone=1)}, {"Sweep.days": 0}),
    "Work of a task": ({WELD: xml(Work="PT4H0M0S")}, {"Weld.shares": {"Ann": 25}}),
    "OutlineLevel": ({SWEEP: xml(OutlineLevel=2)}, {"Sweep.group": "Weld", "Sweep.needs": {"Ann": 1}}),
    "ConstraintType ConstraintDate, must start on": (constraint(2), {"Sweep.pin": {"first_day": "2027-03-15"}}),
    "must finish on": (constraint(3), {"Sweep.not_before": "2027-03-15", "project.due": "2027-03-15"}),
    "start no earlier than": (constraint(4), {"Sweep.not_before": "2027-03-15"}),
    "start no later than": (constraint(5), {"Sweep.due": "2027-03-15"}),
    "finish no earlier than": (constraint(6), {"Sweep.not_before": "2027-03-15"}),
    "finish no later than": (constraint(7), {"Sweep.due": "2027-03-15"}),
    "Deadline": ({CUT: xml(Deadline="2027-03-02T17:00:00")}, {"Cut.due": "2027-03-02", "project.due": None}),
    "Priority": ({SWEEP: xml(Priority=900)}, {"Sweep.priority": 2}),
    "LevelingCanSplit": ({WELD: xml(LevelingCanSplit=1)}, {"Weld.may_split": True}),
    "CalendarUID of a task": ({CUT: xml(CalendarUID=3), SITE: week([1, 7])}, {"Cut.elapsed": True}),
    "IgnoreResourceCalendar": (
        {WELD: xml(CalendarUID=3, IgnoreResourceCalendar=1), SITE: week([7])},
        {"Ann.calendar": "Site"},
    ),
    "ActualStart": ({CUT: xml(**BEGUN)}, {"Cut.state": "started", "Cut.first_day": "2027-02-19"}),
    "ActualFinish": (
        {CUT: xml(**dates("02-17", "02-18", "Actual"))},
        {"Cut.state": "done", "Cut.last_day": "2027-02-18"},
    ),
    "PercentComplete": ({CUT: xml(PercentComplete=50, **BEGUN)}, {"Cut.remaining_days": 1}),
    "RemainingDuration": ({CUT: xml(RemainingDuration="PT3H0M0S", **BEGUN)}, {"Cut.remaining_hours": 3}),
    "PredecessorLink PredecessorUID": ({SWEEP: link(2)}, {"Sweep.link.activity": 2}),
    "Type of a link": ({LINK: xml(Type=3)}, {"Weld.link.type": "SS"}),
    "LinkLag": ({LINK: xml(LinkLag=1200)}, {"Weld.link.lag_hours": 2}),
    "LagFormat": ({LINK: xml(LinkLag=28800, LagFormat=8)}, {"Weld.link.lag": 2, "Weld.link.elapsed": True}),
    "MaxUnits": ({ANN: xml(MaxUnits=3)}, {"Ann.units": 3}),
    "MaxUnits under one": ({ANN: xml(MaxUnits=0.75)}, {"Ann.duty.hours": 2}),
    "AvailableFrom": ({ANN: xml(AvailableFrom="2027-03-08T00:00:00")}, {"Ann.joins": "2027-03-08"}),
    "AvailableTo": ({ANN: xml(AvailableTo="2027-06-30T23:59:00")}, {"Ann.leaves": "2027-06-30"}),
    "AvailabilityPeriods AvailabilityPeriod AvailableUnits": (
        {ANN: tag("AvailabilityPeriods", tag("AvailabilityPeriod", AvailableFrom="2027-03-08", AvailableUnits=2))},
        {"Ann.units": 2, "Ann.joins": "2027-03-08"},
    ),
    "CalendarUID of a resource": ({OWN: week(range(2, 7), times("08:00:00", "12:00:00"))}, {"Ann.hours": 4}),
    "Group": ({ANN: xml(Group="Welders")}, {"Ann.group": "Welders"}),
    "Units": ({JOB: xml(Units=0.5)}, {"Weld.shares": {"Ann": 50}}),
    "Work of an assignment": ({JOB: xml(Work="PT2H0M0S")}, {"Weld.shares": {"Ann": 12.5}}),
}
NOTED = {
    "StatusDate": ({PROJECT: xml(StatusDate="2027-02-19T17:00:00"), CUT: xml(**BEGUN)}, "as of 2027-02-19"),
    "as late as possible": (constraint(1), "As late as possible|Sweep"),
    "LevelingDelay": ({SWEEP: xml(LevelingDelay=4800)}, "levelling|Sweep"),
    "LevelingCanSplit on all": (dict.fromkeys((CUT, WELD), xml(LevelingCanSplit=1)), "split most tasks"),
    "Stop Resume": ({CUT: xml(Stop="2027-02-19T17:00:00", Resume="2027-04-05T08:00:00", **BEGUN)}, "resumes|Cut"),
    "Active": ({CUT: xml(Active=1), SWEEP: xml(Active=0)}, "Inactive|Sweep"),
    "ExternalTask": ({CUT: xml(ExternalTask=1)}, "other files|Cut"),
    "IsSubproject": ({CUT: xml(IsSubproject=1)}, "Inserted|Cut"),
    "Work with no assignment": ({CUT: xml(Work="PT16H0M0S")}, "nobody assigned|Cut"),
    "a lag in per cent": ({LINK: xml(LinkLag=50, LagFormat=19)}, "per cent|Weld"),
    "a link from another file": ({LINK: xml(PredecessorUID=-1, CrossProject=1)}, "not in the file|Weld"),
    "a day that is longer than usual": (
        {OWN: exceptions(([period("03-08", "03-08"), times("06:00:00", "20:00:00")], {"DayWorking": 1}))},
        "longer than usual",
    ),
    "CanLevel": ({ANN: xml(CanLevel=0)}, "does not level|Ann"),
    "BookingType": ({ANN: xml(BookingType=1)}, "Proposed|Ann"),
    "IsInactive": ({ANN: xml(IsInactive=1)}, "Inactive|Ann"),
    "OvertimeWork": ({JOB: xml(Work="PT20H0M0S", OvertimeWork="PT4H0M0S")}, "overtime|Weld|2 h"),
    "Delay": ({JOB: xml(Delay=4800)}, "spread evenly|Weld"),
    "WorkContour TimephasedData": ({JOB: xml(WorkContour=8)}, "spread evenly|Weld"),
    "Start of an assignment": (
        {WELD: xml(**dates("03-03", "03-04")), JOB: xml(**dates("03-04", "03-04"))},
        "spread evenly|Weld",
    ),
}
# What MS Project works out from the fields above, and the settings by which it shows or edits them.
NO_BEARING = re.compile(
    r"(Early|Late|PreLeveled|Commitment)(Start|Finish)|.*(Variance|Slack|Text|Format|Protected|Cost.*)|"
    r"(Actual|Regular|Remaining|Percent|Budget).*Work.*|ActualDuration|PhysicalPercentComplete|PeakUnits|"
    r"(Default|New|Move|Spread|Fiscal|FY|Update|Keep|HasFixed|Baseline).*|(Creat|Current|Extended).*Date|"
    r"MinutesPerWeek|DaysPerMonth|WeekStartDay|HonorConstraints|LevelAssignments|WBSLevel|WorkGroup|IsBase.*Calendar|"
    r"Calendars?|(Outline|WBS).*|Level|AllLevelsRequired|NextAvailable.*"
)


@pytest.mark.parametrize("field", KEPT | NOTED)
def test_a_field(field):
    changes, wanted = (KEPT | NOTED)[field]
    assert found_in(reading_of(with_changes(BASE, changes)), wanted) == wanted
    assert found_in(reading_of(BASE), wanted) != wanted


def test_real_files_have_no_other_field_of_dates_or_work(shared_data):
    roots = [parse_xml(path.read_text("utf-8-sig")) for path in (shared_data / "plans").glob("mspdi*")]
    bearing = re.compile("Start|Finish|Date|Duration|Work|Units|Delay|Lag|Calendar|Level|Constraint|Complete|Avail")
    tags = {element.tag for root in roots for element in root.iter() if bearing.search(element.tag)}
    listed = set(re.findall(r"\w+", " ".join(KEPT | NOTED)))
    assert len(tags) > 50
    assert {tag for tag in tags - listed if not NO_BEARING.fullmatch(tag)} == set()
