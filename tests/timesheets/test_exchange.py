"""Hours worked as CSV and by the API, and against estimates."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from projects import editing
from projects.models import ClosedMonth, Event, HoursWorked, Organisation
from projects.portfolio.errors import Refused
from projects.timesheets.recording import record
from projects.timesheets.tables import export_hours, import_hours
from tests.api.client import Api
from tests.support.reading import words
from tests.support.workshop import client_of, march

HEAD = "Date,Person,Project,Activity,Hours\n"
IRA = "Íra Müller"


def confirm(shop, name, *days):
    record(shop.admin, [], [(shop.unit(name), march(day)) for day in days])


def load(user, text, encoding="utf-8", **options):
    return import_hours(user, "hours.csv", text.encode(encoding), **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEAD}2027-03-02,{IRA},Pump,Paint,7.5\n", "utf-8-sig"),
        (f"Hours of March\r\n\r\nDate;Employee;Task;Hours;\r\n2.3.2027;{IRA};paint;7,5;\r\nTotal;;;7,5;\r\n", "cp1252"),
        ("User\tEmail\tTask\tStart date\tDuration\nI.M.\tIRA@example.com\tPaint\t2 Mar 2027\t07:30:00\n", "utf-16"),
        (
            "Date,Task,Hours,First Name,Last Name\n2027-03-02,Paint,3,Íra,Müller\n2027-03-02,Paint,4h 30m,Íra,Müller",
            "utf-8",
        ),
    ],
    ids=["own", "spreadsheet", "tracker", "entries"],
)
def test_tables_as_people_save_them_give_the_same_hours_however_often(shop, planner, text, encoding):
    assert [load(planner, text, encoding).days for _ in range(2)] == [1, 0]
    assert shop.lines(IRA) == {("Paint", 2): 7.5}


@pytest.mark.parametrize(
    ("row", "refusal"),
    [
        ("2027-03-02,Oda,Pump,Weld,-1", "Row 3: hours must be from 0 to 24, and not -1."),
        ("2027-03-02,Oda,Pump,Weld,-1:30", "Row 3, column “Hours”: “-1:30” is not a number of hours"),
        ("2027-03-02,Oda,Pump,Weld,25", "Row 3: Oda on Tue 2 Mar 2027: hours must be from 0 to 24"),
        ("2027-03-01,Oda,Pump,Paint,17", "Row 3: Oda would have 25 h on Mon 1 Mar 2027"),
        ("2027-03-08,Oda,Pump,Weld,1", "Row 3: Mon 8 Mar 2027 is still to come."),
        ("2027-02-01,Oda,Pump,Weld,1", "Row 3: Oda on “Weld”, Mon 1 Feb 2027: February 2027 is closed"),
        ("02/03/2027,Oda,Pump,Weld,1", "Row 3, column “Date”: “02/03/2027” could be 2 March or 3 February. Say"),
        ("2027-03-02,Odo,Pump,Weld,1", "Row 3: there is no person or machine called “Odo”."),
        ("2027-03-02,Oda,Gate,Weld,1", "Row 3: there is no activity or retainer “Weld” in “Gate”."),
        ("2027-03-02,Oda,Pump,Weld,", "Row 3, column “Hours”: The hours must be given."),
        ("2027-03-02,Oda,Pump,Weld,7,5", "Row 3: There are more cells than headers."),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_saved(shop, planner, row, refusal):
    ClosedMonth.objects.create(month=march(1).replace(month=2))
    with pytest.raises(Refused) as refused:
        load(planner, f"{HEAD}2027-03-01,Oda,Pump,Weld,8\n{row}\n")
    assert refusal in str(refused.value) and not HoursWorked.objects.exists()


def test_an_export_imports_unchanged_after_deletions_and_closing(shop, admin):
    shop.edit("Weld", name="=Weld")
    confirm(shop, "Oda", 1, 5)
    confirm(shop, "Pim", 1)
    for change in (lambda: None, shop.activity("=Weld").delete, shop.unit("Pim").delete):
        change()
        text = export_hours(admin, march(1), march(31)).content.decode()
        assert '"\'=Weld"' in text and "47.31" in text and load(admin, text)[:2] == (3, 0)
    ClosedMonth.objects.create(month=march(1))
    assert load(admin, text).days == 0


def test_no_rate_reaches_an_employee_or_a_planner_without_the_right_and_they_set_none(shop, admin, planner, employee):
    own = f"units/{shop.unit('Oda').pk}/timesheet/"
    upload = SimpleUploadedFile("h.csv", b"Date,Person,Activity,Hours,Rate\n2027-03-01,Oda,Weld,1,5\n")
    assert "rates were left out" in words(client_of(planner).post(reverse("timesheets"), {"file": upload}, follow=True))
    Api(employee).post(own, {"lines": [{"day": "2027-03-01", "activity_id": 1, "hours": 1, "rate": 5}]}, status=400)
    assert HoursWorked.objects.get().cost_cents == 4731

    def seen_by(user):
        pages = [reverse(name) for name in ("timesheets", "export-hours", "estimates", "history", "my-timesheet")]
        answers = [*map(client_of(user).get, pages), *(Api(user).send("get", x) for x in ("hours/", "hours/csv/", own))]
        return sum("47.31" in answer.text for answer in answers)

    assert [seen_by(user) for user in (employee, planner, admin)] == [0, 0, 3]
    Organisation.objects.update(planners_see_money=True)
    assert [seen_by(user) for user in (employee, planner)] == [0, 3]


def test_the_api_confirms_changes_and_lists_hours(shop, employee, admin):
    api, own, weld = Api(employee), f"units/{shop.unit('Oda').pk}/timesheet/", shop.activity("Weld").pk
    confirm(shop, "Pim", 1)
    assert api.values(own, "to_confirm") == [True] * 5 + [False] * 2
    assert api.values(own, "lines")[0][0]["recorded"] is False
    lines = [{"day": "2027-03-02", "activity_id": shop.activity("Paint").pk, "hours": 3}]
    days = api.post(own, {"as_planned": ["2027-03-01"], "lines": lines}, status=200)["results"]
    assert [(x["name"], x["hours"], x["recorded"]) for x in days[1]["lines"]] == [("Weld", 0, True), ("Paint", 3, True)]
    assert api.values("hours/", "hours") == [8, 3] and Api(admin).get("hours/?since=2027-03-01")["count"] == 3
    events, line = Event.objects.count(), {"day": "2027-03-01", "activity_id": weld, "hours": 2}
    api.post(own, {"lines": [line | {"seen": 7}]}, status=409)
    assert "lines.1: Sat 6 Mar 2027 is still to come." in str(
        api.post(own, {"lines": [line, line | {"day": "2027-03-06"}]}, status=400)
    )
    api.post(f"units/{shop.unit('Pim').pk}/timesheet/", {"lines": [line]}, status=404)
    assert Event.objects.count() == events
    assert Api(admin).post("closed-months/", {"month": "2027-03-09"}) == {"month": "2027-03-01"}
    assert "is closed" in api.post(own, {"lines": [line]}, status=400)["detail"]
    Api(admin).delete("closed-months/?month=2027-03-01")
    api.post(own, {"lines": [line]}, status=200)


def test_estimates_show_from_the_first_finished_activity_once_its_hours_are_all_in(shop, planner):
    load(planner, HEAD + "".join(f"2027-03-0{day},Oda,Pump,Weld,12\n" for day in (1, 2, 3, 4)))
    editing.report_progress(planner, shop.activity("Weld"), "done", last_day=march(4))
    assert "Left out: 1 with hours still to be confirmed." in words(client_of(planner).get(reverse("estimates")))
    confirm(shop, "Pim", 1, 2, 3, 4)
    shown = words(client_of(planner).get(reverse("estimates")))
    assert "1 finished activity took 80 h, against an estimated 64 h." in shown and "Oda" not in shown
    assert shown.count("+25%") == 3
    assert Api(planner).get("hours/estimates/")["pools"] == [
        {"name": "Welders", "activities": 1, "estimated": 64, "worked": 80}
    ]
    assert "the typical one took 125% of its estimate" in words(client_of(planner).get(reverse("odds")))
