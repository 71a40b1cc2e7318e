"""An employee's week of hours, through its page."""

import html
import re

import pytest
from django.urls import reverse

from projects import editing
from projects.models import BookedHours, ClosedMonth, Event, HoursWorked, Organisation, Plan, Progress
from projects.personal.feed_entries import entries_of
from projects.plans.clashes import clashes, is_outdated
from projects.plans.retention import delete_old_plans
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import client_of, march

WEEK = "/schedule/timesheet/?of=2027-03-01"
AS_PLANNED = {**{("Weld", day): 8 for day in (1, 2, 3, 4)}, ("Care", 5): 1}


class Page:
    def __init__(self, client, address=WEEK):
        self.client, self.address, self.answer = client, address, client.get(address)

    def send(self, confirm=(), typed=None, status=302):
        """`confirm` has days of March, and `typed` values by field."""
        fields = re.findall(r'<input (?:type="hidden" )?name="([^"]+)" value="([^"]*)"', self.answer.text)
        sent = {name: html.unescape(value) for name, value in fields} | (typed or {})
        answer = self.client.post(self.address, sent | {"confirm": " ".join(str(march(day)) for day in confirm)})
        assert answer.status_code == status, words(answer)
        self.answer = self.client.get(self.address) if status == 302 else answer
        return words(self.answer)


def sheet_of(shop, user, name):
    return Page(client_of(user), reverse("unit-timesheet", args=[shop.unit(name).pk]) + "?of=2027-03-01")


def left_of(plan, name):
    work = next(one for one in plan.outcome.activities if one.activity == name)
    days = (one.hours_by_day(8).items() for one in work.assignments)
    return sum(hours for own in days for day, hours in own if day >= plan.status_date)


def test_one_tap_confirms_the_week_as_planned_and_the_plan_stays_current(shop, oda):
    page = Page(oda)
    assert 'value="2027-03-01 2027-03-02 2027-03-03 2027-03-04 2027-03-05 "' in page.answer.text
    assert "Confirmed 5 days." in page.send(range(1, 6))
    assert shop.lines() == AS_PLANNED and not shop.lines("Pim")
    assert (Progress.objects.get().state, Progress.objects.get().first_day) == ("started", march(1))
    assert not is_outdated(Plan.published())
    assert "Nothing needed saving." in page.send(range(1, 6)) and shop.lines() == AS_PLANNED
    assert Event.objects.first().summary == "Recorded the hours of Oda: 5 days, Mon 1 Mar to Fri 5 Mar 2027"


def test_a_changed_day_is_saved_with_the_one_that_is_tapped_and_long_days_have_overtime(shop, oda):
    weld = shop.key("Weld")
    Page(oda).send([1], {f"hours-1-{weld}": "9:30", f"hours-2-{weld}": "7,5"})
    assert shop.lines() == {("Weld", 1): 8, ("Weld", 2): (9.5, 1.5), ("Weld", 3): 7.5}
    assert HoursWorked.objects.get(day=march(2)).cost_cents == 8 * 4731 + 10500


def test_fewer_hours_leave_more_to_do_while_a_teammate_who_has_not_confirmed_counts_as_planned(shop, oda):
    weld = shop.key("Weld")
    Page(oda).send([1, 2, 3, 4], {f"hours-2-{weld}": "", f"hours-3-{weld}": "4"})
    assert [clash.text for clash in clashes(Plan.published())] == [
        "Weld (Pump) has had 12 h less than was planned, so more of it is left."
    ]
    for _ in range(2):
        plan = make_plan()
        assert left_of(plan, "Weld") == 12
    assert not plan.portfolio.projects[0].activities[0].progress.worked


def test_saying_what_is_left_and_then_that_it_is_done(shop, oda):
    page, pk = Page(oda), shop.activity("Weld").pk
    assert "Reported on 1 activity." in page.send([1, 2, 3, 4], {f"left-{pk}": "10"})
    assert left_of(make_plan(), "Weld") == 20
    shop.today = march(8)
    page = Page(oda)
    page.send([5])
    assert (shop.lines()["Weld", 5], left_of(make_plan(), "Weld")) == (7, 6)
    Page(oda).send([], {f"done-{pk}": "on"})
    assert (Progress.objects.get().state, Progress.objects.get().last_day) == ("done", march(5))


def test_an_estimate_that_is_used_up_asks_what_is_left(shop, oda, planner):
    sheet_of(shop, planner, "Pim").send([1, 2, 3, 4])
    assert "64 h confirmed, of an estimated 64 h. The estimate is used up." in Page(oda).send([1, 2, 3, 4])


def test_work_that_nobody_did_has_not_started(shop, oda):
    shop.today = march(2)
    page = Page(oda)
    page.send([1], {f"hours-0-{shop.key('Weld')}": "0"})
    assert Progress.objects.get().state == "waiting" and left_of(make_plan(publish=False), "Weld") == 64
    page.send([], {f"hours-0-{shop.key('Weld')}": "8"})
    assert Progress.objects.get().state == "started"


def test_unplanned_work_is_found_added_and_taken_off_again(shop, oda):
    paint = shop.key("Paint")
    found = oda.get(reverse("timesheet-work", args=[shop.unit("Oda").pk]), {"q": "pump pai"}).text
    assert re.findall(r'value="(\w+)"', found) == [paint]
    page = Page(oda)
    page.send([], {"add_work": paint, "add_day": "2027-03-02", "add_hours": "2", f"hours-1-{shop.key('Weld')}": "6"})
    assert shop.lines() == {("Weld", 2): 6, ("Paint", 2): 2}
    page.send([], {f"hours-1-{paint}": "0"})
    assert not HoursWorked.objects.filter(name="Paint") and not Progress.objects.filter(activity__name="Paint")


def test_past_days_stay_as_they_were_published_through_later_plans(shop, oda):
    shop.today = march(3)
    editing.report_progress(shop.admin, shop.activity("Weld"), "waiting")
    shop.edit("Weld", not_before=march(15))
    make_plan(), make_plan(), make_plan()
    shop.today = march(5)
    make_plan()
    delete_old_plans(None, march(31))
    Page(oda).send(range(1, 6))
    assert shop.lines() == {("Weld", 1): 8, ("Weld", 2): 8, ("Care", 5): 1}
    assert set(BookedHours.objects.values_list("unit_id", flat=True)) == {shop.unit("Pim").pk}


def test_days_of_illness_and_days_after_work_was_done_are_not_filled(shop, oda):
    shop.send_away("Oda", 2, 2)
    editing.report_progress(shop.admin, shop.activity("Weld"), "done", last_day=march(3))
    Page(oda).send(range(1, 6))
    assert shop.lines() == {("Weld", 1): 8, ("Weld", 3): 8, ("Care", 5): 1}


def test_two_people_at_once_lose_nothing(shop, oda, planner):
    weld, hers, theirs = shop.key("Weld"), Page(oda), sheet_of(shop, planner, "Oda")
    added = {"add_work": shop.key("Paint"), "add_day": "2027-03-03", "add_hours": "1"}
    theirs.send([], {f"hours-0-{weld}": "5", f"hours-1-{weld}": "6", **added})
    refusal = hers.send([1, 2, 3], {f"hours-1-{weld}": "7", f"hours-3-{weld}": "3"}, status=409)
    assert "Someone else has entered 6 h for “Weld” on Tue 2 Mar 2027" in refusal and ("Weld", 4) not in shop.lines()
    hers.send([1, 2, 3])
    assert shop.lines() == {("Weld", 1): 5, ("Weld", 2): 7, ("Weld", 3): 8, ("Paint", 3): (1, 1), ("Weld", 4): 3}


def test_anothers_report_is_not_overwritten_unseen_but_their_hours_are_in_nobodys_way(shop, oda, planner):
    pk, first, second = shop.activity("Weld").pk, Page(oda), Page(oda)
    sheet_of(shop, planner, "Pim").send([1])
    first.send([1], {f"left-{pk}": "30"})
    assert "in the meantime" in second.send([2], {f"done-{pk}": "on"}, status=409)
    assert (shop.lines(), Progress.objects.get().remaining_hours) == ({("Weld", 1): 8}, 30)


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ({"hours-1-WELD": "-1"}, "Tue 2 Mar 2027: hours must be from 0 to 24, and not -1."),
        ({"hours-1-WELD": "lots"}, "Tue 2 Mar 2027: “lots” is not a number of hours"),
        ({"hours-5-WELD": "2"}, "Sat 6 Mar 2027 is still to come."),
        ({"add_work": "PAINT", "add_day": "2027-03-02", "add_hours": "17"}, "Oda would have 25 h on Tue 2 Mar 2027"),
        ({"add_work": "a999", "add_day": "2027-03-02", "add_hours": "1"}, "unknown, or has been deleted"),
        ({"add_hours": "1"}, "To add work, choose it"),
    ],
)
def test_a_bad_value_saves_nothing_and_keeps_what_was_typed(shop, oda, typed, refusal):
    page, weld = Page(oda), shop.key("Weld")
    typed = {name.replace("WELD", weld): value.replace("PAINT", shop.key("Paint")) for name, value in typed.items()}
    assert refusal in page.send([1, 2], typed | {f"hours-0-{weld}": "6.25"}, status=400)
    assert not HoursWorked.objects.exists() and 'value="6.25"' in page.answer.text


def test_a_closed_month_takes_no_change_until_it_is_reopened(shop, oda, admin):
    page, boss = Page(oda), client_of(admin)
    boss.post(reverse("timesheets-month"), {"month": "2027-03-01"})
    assert "March 2027 is closed" in page.send([1], status=400) and "hours-0" not in page.answer.text
    boss.post(reverse("timesheets-month"), {"month": "2027-03-01", "reopen": "on"})
    Page(oda).send([1])
    assert shop.lines() and not ClosedMonth.objects.exists()


def test_entries_wait_for_a_sign_in_that_had_expired(shop, oda, employee):
    page = Page(oda)
    oda.logout()
    oda.post(WEEK, {f"hours-0-{shop.key('Weld')}": "6.25", "sender": employee.pk})
    assert not shop.lines()
    oda.force_login(employee, backend="django.contrib.auth.backends.ModelBackend")
    page.answer = oda.get(WEEK)
    assert "Your sign-in had expired." in words(page.answer) and "Still to confirm" not in page.send()
    assert shop.lines() == {("Weld", 1): 6.25}


def test_taps_cannot_contradict_hours(shop, oda):
    Page(oda).send([2, 3])
    address = reverse("progress", args=[shop.activity("Weld").pk])
    assert "so it has started" in words(oda.post(address, {"state": "waiting"}))
    assert "hours worked after that" in words(oda.post(address, {"last_day": "2027-03-02"}))
    oda.post(address, {"state": "done"})
    oda.post(address + "withdraw/")
    assert (Progress.objects.get().state, Progress.objects.get().first_day) == ("started", march(1))
    assert "follows from the hours worked" in words(oda.post(address + "withdraw/", follow=True))


def test_planners_see_who_has_not_confirmed(shop, oda, planner):
    Page(oda).send(range(1, 6))
    shown = words(client_of(planner).get(reverse("timesheets")))
    assert "1 of 3 has past days to confirm" in shown
    assert re.search(r"Pim Welders( ?To confirm){4} 0 h .*Oda Welders 8 ?8 ?8 ?8 ?1 33 h", shown)


def test_without_timesheets_the_taps_stay_and_nothing_else_shows(shop, oda, planner):
    Organisation.objects.update(timesheets=False)
    for page in (oda.get(reverse("my-schedule")), client_of(planner).get(reverse("projects"))):
        assert "timesheet" not in page.text
    assert "Done as planned" in words(oda.get(reverse("my-schedule")))
    assert oda.post(WEEK, {f"hours-0-{shop.key('Weld')}": "8"}).url == reverse("my-schedule") and not shop.lines()


def test_work_that_is_done_leaves_the_rest_of_the_week_and_the_feed_and_the_week_names_projects(shop, oda):
    shop.today = march(2)
    editing.report_progress(shop.admin, shop.activity("Weld"), "done")
    week = words(oda.get(reverse("my-week")))
    assert "Mon 1 Weld Pump Tue 2 Weld (done) Pump Wed 3 Nothing planned" in week
    assert [(x.first_day, x.last_day) for x in entries_of(shop.unit("Oda")) if "Weld" in x.summary] == [
        (march(1), march(2))
    ]
