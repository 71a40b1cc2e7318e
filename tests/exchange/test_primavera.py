"""Primavera and MPX files, which MPXJ turns into MS Project XML."""

from datetime import date

import pytest

from projects.exchange.readers import converted
from tests.exchange.fields import found_in
from tests.exchange.files import noted, problems_of, project_of, reading_of, rows_of
from tests.exchange.primavera import activity, assignment, calendar, heading, project, relation, resource, xer
from tests.exchange.test_situations import FOLDER

DAY, MORNING = "2027-03-15", "2027-03-15 08:00"
ACTIVE = {"status_code": "TK_Active", "act_start_date": "2027-02-15 08:00", "remain_drtn_hr_cnt": 24}
BASE = {
    "TASK": [activity(1, "Cut", 16), activity(2, "Weld", 16), activity(3, "Sweep", 80)],
    "TASKPRED": [relation(1, 2)],
    "RSRC": [resource(1, "Ann")],
    "TASKRSRC": [assignment(2, 1, 16)],
    "PROJECT": [project()],
    "CALENDAR": [calendar(1, "Office"), calendar(2, "Site", 7)],
    "ROLES": [{"role_id": 5, "seq_num": 0, "role_name": "Welder", "role_short_name": "W"}],
}


def cut(**cells):
    return {"TASK": [BASE["TASK"][0] | cells, *BASE["TASK"][1:]]}


def constraint(kind, which=""):
    return cut(**{f"cstr_type{which}": kind, f"cstr_date{which}": MORNING})


def lags_by(whose):
    options = {"schedoptions_id": 1, "proj_id": 1, "sched_calendar_on_relationship_lag": whose}
    return cut(clndr_id=2) | {"SCHEDOPTIONS": [options], "TASKPRED": [relation(1, 2, lag=16)]}


def rates(*each):
    rows = (
        {"rsrc_rate_id": n, "rsrc_id": 1, "max_qty_per_hr": most, "start_date": f"{day} 00:00"}
        for n, (day, most) in enumerate(each, 1)
    )
    return {"RSRCRATE": list(rows)}


FIELDS = {
    "plan_start_date": ({"PROJECT": [project(plan_start_date=MORNING)]}, {"project.release": DAY}),
    "plan_end_date": ({"PROJECT": [project(plan_end_date=MORNING)]}, {"project.due": DAY}),
    "last_recalc_date": (
        cut(**ACTIVE) | {"PROJECT": [project(last_recalc_date="2027-02-19 08:00")]},
        "as of 2027-02-19",
    ),
    "clndr_data": (
        {"CALENDAR": [calendar(1, "Office", 5, 10, [date(2027, 3, 26)])]},
        {"calendar.hours": 10, "calendar.holidays": ["2027-03-26"]},
    ),
    "target_drtn_hr_cnt": (cut(target_drtn_hr_cnt="2,5", remain_drtn_hr_cnt="2,5"), {"Cut.hours": 2.5}),
    "target_drtn_hr_cnt alone": (cut(target_drtn_hr_cnt=24, remain_drtn_hr_cnt=""), {"Cut.days": 3, "Cut.state": None}),
    "clndr_id of a task": (cut(clndr_id=2), {"Cut.elapsed": True}),
    "early_start_date, target_start_date": (
        cut(target_start_date=MORNING, target_end_date="2027-03-16 16:00"),
        {"Cut.not_before": DAY},
    ),
    "CS_MSO": (constraint("CS_MSO"), {"Cut.pin": {"first_day": DAY}}),
    "CS_MSOA": (constraint("CS_MSOA"), {"Cut.not_before": DAY}),
    "CS_MSOB": (constraint("CS_MSOB"), {"Cut.due": "2027-03-16"}),
    "CS_MEO": (constraint("CS_MEO"), {"Cut.not_before": "2027-03-12", "Cut.due": DAY}),
    "CS_MEOA": (constraint("CS_MEOA"), {"Cut.not_before": "2027-03-12"}),
    "CS_MEOB": (constraint("CS_MEOB"), {"Cut.due": DAY}),
    "CS_MANDSTART": (constraint("CS_MANDSTART"), {"Cut.pin": {"first_day": DAY}}),
    "CS_MANDFIN": (constraint("CS_MANDFIN"), {"Cut.due": DAY}),
    "CS_ALAP": (constraint("CS_ALAP"), "As late as possible|Cut"),
    "cstr_type2": (constraint("CS_MEOB", 2), {"Cut.due": DAY}),
    "external_early_start_date": (cut(external_early_start_date=MORNING), {"Cut.not_before": DAY}),
    "external_late_end_date": (cut(external_late_end_date=MORNING), {"Cut.due": DAY}),
    "expect_end_date": (cut(expect_end_date=MORNING), "expected finish|Cut"),
    "priority_type": (cut(priority_type="PT_Top"), {"Cut.priority": 2}),
    "act_start_date, remain_drtn_hr_cnt": (cut(**ACTIVE), {"Cut.first_day": "2027-02-15", "Cut.remaining_days": 3}),
    "act_end_date": (
        cut(**ACTIVE | {"status_code": "TK_Complete", "act_end_date": "2027-02-17 16:00", "remain_drtn_hr_cnt": 0}),
        {"Cut.last_day": "2027-02-17"},
    ),
    "suspend_date, resume_date": (cut(**ACTIVE, suspend_date="2027-02-17 16:00", resume_date=MORNING), "resumes|Cut"),
    "TT_LOE": (cut(task_type="TT_LOE"), {"Cut.spans": True, "Cut.days": None}),
    "TT_FinMile": (cut(task_type="TT_FinMile", target_drtn_hr_cnt=0, remain_drtn_hr_cnt=0), {"Cut.days": 0}),
    "target_work_qty": (cut(target_work_qty=48, remain_work_qty=48), "nobody assigned|Cut"),
    "pred_type, lag_hr_cnt": (
        {"TASKPRED": [relation(1, 2, "SS", 3)]},
        {"Weld.link.type": "SS", "Weld.link.lag_hours": 3},
    ),
    "lags by the predecessor's calendar": (
        lags_by("rcal_Predecessor"),
        {"Weld.link.lag": 2, "Weld.link.elapsed": True},
    ),
    "lags by the successor's calendar": (lags_by("rcal_Successor"), {"Weld.link.lag": 2, "Weld.link.elapsed": None}),
    "lags round the clock": (lags_by("rcal_24Hour"), {"Weld.link.lag_hours": 16, "Weld.link.elapsed": True}),
    "target_qty": ({"TASKRSRC": [assignment(2, 1, 4, 0.25)]}, {"Weld.shares": {"Ann": 25}}),
    "target_qty_per_hr": ({"TASKRSRC": [assignment(2, 1, 48, 3)]}, {"Weld.needs": {"Ann": 3}}),
    "target_lag_drtn_hr_cnt": ({"TASKRSRC": [assignment(2, 1, 8, target_lag_drtn_hr_cnt=8)]}, "spread evenly|Weld"),
    "role_id": ({"TASKRSRC": [assignment(2, None, 32, 2, role_id=5)]}, {"Weld.needs": {"Welder": 2}}),
    "role_id of a resource": ({"RSRC": [resource(1, "Ann", role_id=5)]}, {"Ann.group": "Welder"}),
    "rsrc_type": ({"RSRC": [resource(1, "Ann", rsrc_type="RT_Equip")]}, {"Ann.kind": "machine"}),
    "a resource that is money": ({"TASKRSRC": [assignment(2, 1, 80_000, 5_000)]}, "money|Ann"),
    "clndr_id of a resource": (
        {
            "RSRC": [resource(1, "Ann", clndr_id=2)],
            "TASK": [activity(2, "Weld", 16, task_type="TT_Rsrc"), activity(3, "Sweep")],
            "TASKPRED": [],
        },
        {"Ann.calendar": "Site"},
    ),
    "max_qty_per_hr": (rates(("2020-01-01", 1), (DAY, 3)), {"Ann.units": 3, "Ann.joins": DAY}),
    "cost_per_qty": (
        {"RSRCRATE": [rates(("2020-01-01", 1))["RSRCRATE"][0] | {"cost_per_qty": 45}]},
        {"Ann.rate": "45.00"},
    ),
    "act_reg_qty, act_ot_qty": (
        cut(**ACTIVE) | {"TASKRSRC": [assignment(1, 1, 16) | {"act_reg_qty": 0.5, "act_ot_qty": 0.25}]},
        {"Cut.worked": [{"unit": "Ann", "day": "2027-02-19", "hours": 0.75, "overtime": 0.25}]},
    ),
    "an expense": (
        {"PROJCOST": [{"cost_item_id": 1, "task_id": 1, "proj_id": 1, "target_cost": 500, "remain_cost": 500}]},
        {"Cut.cost": "500.00"},
    ),
}


@pytest.mark.parametrize("field", FIELDS)
def test_every_field_of_dates_or_work_is_kept_or_noted(one_java, field):
    tables, wanted = FIELDS[field]
    assert found_in(reading_of(xer(**BASE | tables)), wanted) == wanted


def test_none_of_that_holds_without_the_field(one_java):
    base = reading_of(xer(**BASE))
    assert [field for field, (_, wanted) in FIELDS.items() if found_in(base, wanted) == wanted] == []


def test_several_projects_in_one_file(with_mpxj):
    reading = reading_of(
        xer(
            PROJECT=[project(1), project(2)],
            PROJWBS=[heading(10, "Pump"), heading(11, "Nothing here", 10), heading(20, "Valve", project=2)],
            TASK=[activity(1, "Dig", 16), activity(2, "Pour", 24), activity(3, "Fit", proj_id=2, wbs_id=20)],
            TASKPRED=[relation(1, 2, "SS", 8), relation(2, 3, proj_id=2), relation(999, 3, proj_id=2, pred_proj_id=9)],
        )
    )
    pump, valve = reading.portfolio.projects
    assert rows_of(pump) == [("Dig", 2, []), ("Pour", 3, [("Dig", "SS", 1)])]
    assert noted(reading, "1 link with")
    [link] = valve.activities[0].after
    assert (link.project, link.activity) == ("Pump", pump.activities[1].number)


def mpx(name, page="ANSI", mark=","):
    return (
        f"MPX|Microsoft Project for Windows|4.0|{page}\r\n10|$|1|2|'|.\r\n11|2|0|1|8.00|40.00\r\n"
        "12|1|0|480|/|:|am|pm|20|20\r\n"
        "30|Pump|||Standard|01/03/2027\r\n41|40|49|1|41\r\n50|1|1|Ann|0.5\r\n61|90|98|1|3|40|70|91|68\r\n"
        f"70|1|1|{name}|1|2ed||Start No Earlier Than|15/03/2027\r\n70|2|2|Weld|1|2d|1SS+3h\r\n75|1|0.25|4h\r\n"
    ).replace("|", mark)


def test_the_separator_of_mpx_makes_no_difference(one_java):
    assert reading_of(mpx("Cut")).portfolio == reading_of(mpx("Cut", mark=";")).portfolio


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "Größe 基礎 🎉"),
        ("utf-16", "Größe 基礎"),
        ("cp1252", "Größe prüfen"),
        ("cp1250", "Wykończenie ścian"),
        ("cp1251", "Монтаж опалубки"),
        ("cp1256", "صب الخرسانة"),
        ("gb18030", "基础施工"),
    ],
)
def test_any_code_page(one_java, encoding, name):
    p6 = (FOLDER / "p6-cost-loaded.xml").read_text().replace("Design the kiln", name).replace("utf-8", encoding)
    for text in (xer(TASK=[activity(1, name)]), mpx(name), p6):
        assert project_of(text.encode(encoding), encoding=encoding).activities[0].name == name
    several = xer(TASK=[activity(number, name) for number in range(1, 7)])
    assert project_of(several.encode(encoding)).activities[0].name == name


def test_a_stray_byte_spoils_only_itself(one_java):
    data = xer(TASK=[activity(1, "Größe prüfen"), activity(2, "Cut")]).encode().replace(b"Cut", b"Cut\xff")
    reading = reading_of(data, encoding="utf-8")
    assert [a.name for a in reading.portfolio.projects[0].activities] == ["Größe prüfen", "Cut\ufffd"]
    assert "became \ufffd, first in line" in reading.notes[0]


def test_a_damaged_file(with_mpxj):
    assert "damaged" in problems_of(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(range(256)) * 8)[0]


def test_without_java(with_mpxj, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+NoSuchOption")
    assert "needs Java" in problems_of(xer(**BASE))[0]


def test_without_the_extra(monkeypatch):
    monkeypatch.setattr(converted, "find_spec", lambda name: None)
    [problem] = problems_of(xer(**BASE))
    assert 'pip install ".[mpxj]"' in problem
    assert "save it as XML" in problem
