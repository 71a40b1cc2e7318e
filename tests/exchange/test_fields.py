"""Every field of GanttProject and Planner that bears on dates or work is kept or noted."""

import pytest

from tests.exchange.fields import found_in, with_changes
from tests.exchange.files import PLANNER, reading_of

GAN = """<project name="Barn">
<calendars><day-types><default-week sun="1" sat="1"/><only-show-weekends value="false"/></day-types></calendars>
<tasks>
  <task id="1" name="Cut" start="2027-03-01" duration="2"><depend id="2" type="2" difference="0"/></task>
  <task id="2" name="Weld" start="2027-03-03" duration="1"/>
</tasks>
<resources><resource id="0" name="Zoë"/></resources>
<allocations><allocation task-id="2" resource-id="0" load="100"/></allocations><vacations/><previous/>
</project>"""
CUT, WELD = "tasks/task[1]", "tasks/task[2]"


def gan_day(kind, year="2027"):
    return {"calendars": f'<date year="{year}" month="3" date="{13 if kind == "WORKING_DAY" else 12}" type="{kind}"/>'}


GANTTPROJECT_FIELDS = {
    "default-week": ({".//default-week": dict.fromkeys(["tue", "wed", "thu"], "1")}, {"calendar.week": ["mon", "fri"]}),
    "only-show-weekends": (
        {".//only-show-weekends": {"value": "true"}},
        {"calendar.week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]},
    ),
    "date, HOLIDAY": (gan_day("HOLIDAY"), {"calendar.holidays": ["2027-03-12"]}),
    "date, WORKING_DAY": (gan_day("WORKING_DAY"), {"calendar.extra_days": ["2027-03-13"]}),
    "date, with no year": (gan_day("HOLIDAY", ""), "Yearly holidays"),
    "start": ({WELD: {"start": "2027-03-15"}}, {"Weld.not_before": "2027-03-15"}),
    "duration": ({WELD: {"duration": "4"}}, {"Weld.days": 4}),
    "meeting": ({CUT: {"meeting": "true"}}, {"Cut.days": 0}),
    "complete": ({CUT: {"start": "2027-02-19", "complete": "50"}}, {"Cut.remaining_days": 1}),
    "thirdDate": ({CUT: {"thirdDate": "2027-03-01", "thirdDate-constraint": "1"}}, {"Cut.not_before": "2027-03-01"}),
    "priority": ({CUT: {"priority": "2"}}, {"Cut.priority": 2}),
    "task in a task": ({WELD: '<task id="3" name="Tack" duration="1"/>'}, {"Tack.links": 1, "Tack.needs": {"Zoë": 1}}),
    "depend type": ({".//depend": {"type": "1"}}, {"Weld.link.type": "SS"}),
    "depend difference": ({".//depend": {"difference": "-1"}}, {"Weld.link.lag": -1}),
    "depend hardness": (
        {".//depend": {"hardness": "Rubber"}, WELD: {"start": "2027-03-08"}},
        {"Weld.not_before": "2027-03-08"},
    ),
    "allocation load": ({".//allocation": {"load": "25.0"}}, {"Weld.shares": {"Zoë": 25}}),
    "resource function": ({".//resource": {"function": "SoftwareDevelopment:4"}}, {"Zoë.group": "Tester"}),
    "vacation": (
        {"vacations": '<vacation start="2027-04-05" end="2027-04-07" resourceid="0"/>'},
        {"Zoë.absence.first_day": "2027-04-05", "Zoë.absence.last_day": "2027-04-06"},
    ),
    "previous-tasks": ({"previous": '<previous-tasks name="One"/>'}, "Baselines"),
    "customproperty": ({CUT: '<customproperty taskproperty-id="tpc0" value="2027-03-01"/>'}, "Custom columns"),
}
TIMES = '<overridden-day-types><overridden-day-type id="0"><interval start="0800" end="1400"/></overridden-day-type>'
TIMES += "</overridden-day-types>"
OWN = {".//resource": {"calendar": "2"}}
PLANNER_FIELDS = {
    "project-start": ({".": {"project-start": "20270225T000000Z"}}, {"project.release": "2027-02-25"}),
    "project calendar, default-week": ({".": {"calendar": "2"}}, {"calendar.week": ["mon", "tue", "wed", "thu"]}),
    "interval": ({"calendars/calendar": TIMES}, {"calendar.hours": 6}),
    "interval of a derived calendar": (OWN | {"calendars/calendar/calendar": TIMES}, {"Zoë.hours": 6}),
    "day": (
        {"calendars/calendar": '<days><day date="20270312" type="day-type" id="1"/></days>'},
        {"calendar.holidays": ["2027-03-12"]},
    ),
    "start, work-start, end": (
        {WELD: {"work-start": "20270315T080000Z", "end": "20270315T170000Z"}},
        {"Weld.not_before": "2027-03-15", "Weld.days": 1},
    ),
    "work": ({WELD: {"work": "7200", "end": "20270303T100000Z"}}, {"Weld.hours": 2}),
    "duration, scheduling": (
        {WELD: {"scheduling": "fixed-duration", "duration": "57600", "end": "20270304T170000Z"}},
        {"Weld.days": 2, "Weld.shares": {"Zoë": 50}},
    ),
    "type": ({CUT: {"type": "milestone", "end": "20270301T000000Z"}}, {"Cut.days": 0}),
    "percent-complete": ({CUT: {"percent-complete": "50"}}, {"Cut.remaining_days": 1}),
    "priority": ({CUT: {"priority": "10"}}, {"Cut.priority": 2}),
    "constraint, no earlier": (
        {CUT: '<constraint type="start-no-earlier-than" time="20270301T000000Z"/>'},
        {"Cut.not_before": "2027-03-01"},
    ),
    "constraint, must start on": (
        {CUT: '<constraint type="must-start-on" time="20270301T000000Z"/>'},
        {"Cut.pin": {"first_day": "2027-03-01"}},
    ),
    "predecessor type": ({".//predecessor": {"type": "FF"}}, {"Weld.link.type": "FF"}),
    "predecessor lag": ({".//predecessor": {"lag": "172800"}}, {"Weld.link.lag": 2, "Weld.link.elapsed": True}),
    "allocation units": (
        {".//allocation": {"units": "200"}, WELD: {"work": "57600"}},
        {"Weld.needs": {"Zoë": 2}, "Weld.days": 1},
    ),
    "allocation on a milestone": ({WELD: {"type": "milestone"}}, "milestone|Weld"),
    "resource calendar": (OWN, {"Zoë.week": ["mon", "tue", "wed", "thu"]}),
    "resource group": ({".//resource": {"group": "1"}}, {"Zoë.group": "Welders"}),
    "resource type": ({".//resource": {"type": "2"}}, {"Zoë.kind": "machine"}),
    "property": ({".": '<properties><property name="Worst case" type="float"/></properties>'}, "Custom properties"),
}


def assert_becomes(wanted, base, changed):
    assert found_in(reading_of(changed), wanted) == wanted
    assert found_in(reading_of(base), wanted) != wanted


@pytest.mark.parametrize("field", GANTTPROJECT_FIELDS)
def test_ganttproject(field):
    changes, wanted = GANTTPROJECT_FIELDS[field]
    assert_becomes(wanted, GAN, with_changes(GAN, changes))


@pytest.mark.parametrize("field", PLANNER_FIELDS)
def test_planner(field):
    changes, wanted = PLANNER_FIELDS[field]
    assert_becomes(wanted, PLANNER, with_changes(PLANNER, changes))
