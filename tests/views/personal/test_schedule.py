import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from projects.models import Holiday, Organisation
from projects.personal.schedule import schedule_of
from tests.support.reading import words
from tests.support.workshop import USUAL, client_of, march

TABS = ("my-schedule", "my-month", "my-work", "my-changes")


def names(jobs):
    return [job.activity for job in jobs]


def test_it_shows_today_what_is_next_and_with_whom(workshop, ada):
    workshop.publish()
    response = ada.get(reverse("my-schedule"))
    now = response.context["now"]
    assert (names(now.current), names(now.overdue), names(now.next)) == (["Fit pump"], ["Survey"], ["Test pump"])
    assert "Wednesday 3 March Fit pump Harbour Tue 2 Mar to Mon 8 Mar 2027 · 5 days With Ben Day 2 of 5" in words(
        response
    )
    assert [names(day.jobs) for day in now.weeks[0]] == [["Survey"], *[["Fit pump"]] * 4, [], []]


@pytest.mark.parametrize("tab", TABS)
def test_it_shows_nobody_elses_work_and_no_draft(workshop, ada, tab):
    workshop.publish()
    workshop.plan({"Draft": {"Ada": [3]}})
    text = words(ada.get(reverse(tab)))
    assert "Fit pump" in text
    assert "Paint" not in text
    assert "Draft" not in text


@pytest.mark.parametrize("tab", TABS)
def test_without_a_plan_or_a_person_it_says_so(ada, planner, tab):
    assert "No plan has been published yet" in words(ada.get(reverse(tab)))
    assert "Your login has no schedule" in words(client_of(planner).get(reverse(tab)))


def test_a_planner_opens_a_machines_schedule_and_an_employee_cannot(workshop, ada, planner):
    workshop.publish()
    url = reverse("unit-schedule", args=[workshop.crane.pk])
    assert "Paint Harbour Wed 3 Mar to Thu 4 Mar 2027 · 2 days With Cy" in words(client_of(planner).get(url))
    assert ada.get(url).status_code == 403


def test_next_week_appears_once_this_one_has_no_more_days_at_work(workshop, ada):
    workshop.publish()
    workshop.today = march(4)
    assert "Next week" not in words(ada.get(reverse("my-schedule")))
    workshop.today = march(5)
    assert "Next week Week 10 · Later Mon 8 Fit pump Harbour Tue 9 Nothing" in words(ada.get(reverse("my-schedule")))


def test_handovers_name_both_sides_and_are_not_teammates(workshop, ada):
    workshop.publish({"Weld": {"Ben": [1, 2], "Ada": [3, 4], "Cy": [5, 8], "Crane": [1, 2, 3, 4, 5, 8]}})
    assert "With Crane Taking over from Ben Handing over to Cy" in words(ada.get(reverse("my-schedule")))


def test_a_pause_books_nobody(workshop, ada):
    workshop.publish({"Weld": {"Ada": [2, 4]}}, pauses=[3])
    text = words(ada.get(reverse("my-schedule")))
    assert "Work is paused today" in text
    assert "Paused on Wed 3 Mar 2027" in text
    assert "Wed 3 Paused: Weld Harbour Thu 4 Weld Harbour" in text
    workshop.publish({"Weld": {"Ada": [2, 8]}}, pauses=[3, 4, 5])
    assert "Paused on 3 days from Wed 3 Mar to Fri 5 Mar 2027" in words(ada.get(reverse("my-schedule")))


def test_work_that_was_handed_over_is_not_asked_about(workshop, ada):
    workshop.publish({"Weld": {"Ada": [1], "Ben": [2, 3]}})
    assert ada.get(reverse("my-schedule")).context["now"].overdue == []


def test_days_off_come_from_live_data(workshop, ada):
    workshop.publish()
    workshop.ada.absences.create(first_day=march(3), last_day=march(3), note="Dentist")
    Holiday.objects.create(day=march(4), name="Founding day")
    workshop.ada.week = ["mon", "tue", "wed", "thu"]
    workshop.ada.save()
    response = ada.get(reverse("my-schedule"))
    offs = [day.off for day in response.context["now"].weeks[0]]
    assert offs == ["", "", "Absent: Dentist", "Founding day", "Day off", "Day off", "Day off"]
    assert "still has work today" in words(response)


def test_a_deleted_activity_stays_but_is_marked(workshop, ada):
    workshop.publish()
    pk = workshop.activity("Fit pump").pk
    workshop.activity("Fit pump").delete()
    response = ada.get(reverse("my-schedule"))
    assert "Fit pump Cancelled" in words(response)
    assert reverse("progress", args=[pk]) not in response.text


def test_the_month_has_whole_weeks_and_public_holidays(workshop, ada):
    workshop.publish()
    Organisation.objects.update(country="DE")
    weeks = ada.get(reverse("my-month")).context["weeks"]
    days = {day.date: day for week in weeks for day, _ in week}
    assert [width for _, width in weeks[0]] == [1, 4, 0, 0, 0, 2, 0]
    assert (min(days), len(days)) == (march(1), 35)
    assert [day.day for day in days if "Fit pump" in names(days[day].jobs)] == [2, 3, 4, 5, 8]
    assert days[march(26)].is_away  # Good Friday
    assert "Nothing is planned in this month" in words(ada.get(reverse("my-month"), {"of": "2027-04"}))


@pytest.mark.parametrize(
    ("month", "status"),
    [("1970-01", 200), ("2199-12", 200), ("9999-12", 404), ("0001-01", 404), ("2027-13", 404), ("\0", 404), ("", 404)],
)
def test_odd_months_and_weeks(workshop, ada, month, status):
    workshop.publish()
    assert ada.get(reverse("my-month"), {"of": month}).status_code == status
    assert ada.get(reverse("my-week"), {"of": f"{month}-01"}).status_code == status


def test_all_work_is_paged_and_split_at_today(workshop, ada, monkeypatch):
    workshop.publish()
    monkeypatch.setattr("projects.views.personal.schedule.PAGE_SIZE", 1)
    queries = ({}, {"page": 2}, {"page": 10**30}, {"past": 1})
    shown = [names(ada.get(reverse("my-work"), query).context["jobs"]) for query in queries]
    assert shown == [["Fit pump"], ["Test pump"], ["Test pump"], ["Survey"]]


def test_changes_are_those_of_the_last_publishing(workshop, ada):
    workshop.publish()
    assert "changes since" not in words(ada.get(reverse("my-schedule")))
    workshop.publish(USUAL | {"Test pump": {"Ada": [11, 12]}})
    assert "See 1 change" in words(ada.get(reverse("my-schedule")))
    moved = "Test pump Moved Harbour Thu 11 Mar to Fri 12 Mar 2027 · 2 days Was Wed 10 Mar to Thu 11 Mar 2027"
    assert moved in words(ada.get(reverse("my-changes")))
    assert "Nothing changed" in words(client_of(workshop.ben.user).get(reverse("my-changes")))
    assert "See 1 change" not in words(ada.get(reverse("my-schedule")))


def test_a_range_gives_the_jobs_that_touch_it(workshop):
    workshop.publish()
    assert names(schedule_of(workshop.ada, march(8), march(10)).jobs) == ["Fit pump", "Test pump"]
    assert names(schedule_of(workshop.ada, march(9), march(9)).jobs) == []


@pytest.mark.parametrize("tab", TABS)
def test_names_stay_text(workshop, ada, tab):
    workshop.publish({'<i>"x</i>': {"Ada": [3]}})
    assert "<i>" not in ada.get(reverse(tab)).text


@pytest.mark.parametrize("tab", [*TABS, "my-absences"])
def test_queries_do_not_grow_with_the_plan(workshop, ada, tab):
    def queries(days):
        for last in (30, 31):
            workshop.publish({f"Job {day}": {"Ada": [day], "Ben": [day]} for day in (*days, last)})
        for day in days:
            workshop.ada.absences.create(first_day=march(day), last_day=march(day))
        with CaptureQueriesContext(connection) as captured:
            assert ada.get(reverse(tab)).status_code == 200
        return len(captured)

    assert queries([3]) == queries(range(1, 20))
