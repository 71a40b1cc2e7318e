from datetime import timedelta
from hashlib import sha256

import icalendar
import pytest
from django.urls import reverse
from django.utils import timezone

from projects.models import Feed, Holiday, User
from projects.plans.publishing import publish
from tests.support.reading import link_in, words
from tests.support.workshop import USUAL, march


@pytest.fixture
def address(ada):
    return link_in(ada.post(reverse("subscription"), follow=True).text)


@pytest.fixture
def events(client, address):
    return lambda: icalendar.Calendar.from_ical(client.get(address).content).events


def spans(events):
    return [(str(event["summary"]), event.start.day, event.end.day) for event in events]


def test_events_end_the_day_after_and_leave_out_weekends(workshop, client, address, events):
    workshop.publish()
    assert spans(events()) == [
        ("Survey (Harbour)", 1, 2),
        ("Fit pump (Harbour)", 2, 6),
        ("Fit pump (Harbour)", 8, 9),
        ("Test pump (Harbour)", 10, 12),
    ]
    assert len({event["uid"] for event in events()}) == 4
    assert events()[1]["description"] == "Project: Harbour\nWith: Ben"
    response = client.get(address)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    for line in ("DTSTART;VALUE=DATE:20270301", "REFRESH-INTERVAL;VALUE=DURATION:PT1H", "X-PUBLISHED-TTL:PT1H"):
        assert f"\r\n{line}\r\n" in response.text


def test_no_event_covers_a_pause_or_a_day_off_entered_later(workshop, events):
    workshop.publish({"Weld": {"Ada": [1, 3, 4, 5, 8, 9, 10]}}, pauses=[2])
    before = {event["uid"]: event["sequence"] for event in events()}
    workshop.ada.absences.create(first_day=march(5), last_day=march(5))
    Holiday.objects.create(day=march(8))
    assert [span[1:] for span in spans(events())] == [(1, 2), (3, 5), (9, 11)]
    assert [event["sequence"] - before[event["uid"]] for event in events()] == [0, 1, 1]


def test_the_uid_stays_and_the_sequence_rises_even_back_to_an_older_plan(workshop, events):
    first = workshop.publish().plan
    seen = [events()]
    workshop.publish(USUAL | {"Test pump": {"Ada": [15, 16]}})
    seen.append(events())
    workshop.publish(USUAL | {"Test pump": {"Cy": [15, 16]}})
    assert len(events()) == 3
    publish(first, None)
    seen.append(events())
    assert len({found[-1]["uid"] for found in seen}) == 1
    assert [(found[-1].start.day, found[-1]["sequence"]) for found in seen] == [(10, 0), (15, 1), (10, 3)]
    assert {found[0]["sequence"] for found in seen} == {0}


def test_an_unchanged_schedule_gives_the_same_bytes(workshop, client, address, monkeypatch):
    workshop.publish()
    first = client.get(address)
    later = timezone.now() + timedelta(days=40)
    monkeypatch.setattr(timezone, "now", lambda: later)
    workshop.today = later.date()
    workshop.publish(USUAL | {"Paint": {"Cy": [22]}})
    assert client.get(address).content == first.content
    assert client.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 304


def test_names_stay_text(workshop, events):
    workshop.publish({"Ü;a,b\\\r\nEND:VEVENT\x07" + "é" * 99: {"Ada": [3]}})
    assert spans(events()) == [("Ü;a,b\\ \nEND:VEVENT " + "é" * 99 + " (Harbour)", 3, 4)]


def test_a_backslash_before_an_n_is_no_line_break(workshop, client, address):
    workshop.publish({"C:\\New": {"Ada": [3]}})
    assert b"SUMMARY:C:\\\\New (Harbour)" in client.get(address).content


def test_without_a_plan_it_is_an_empty_calendar(events):
    assert events() == []


def test_a_revoked_or_replaced_address_stops_working(ada, client, address):
    replacement = link_in(ada.post(reverse("subscription"), follow=True).text)
    assert (client.get(address).status_code, client.get(replacement).status_code) == (404, 200)
    assert "Make my secret address" in words(ada.post(reverse("subscription-revoke"), follow=True))
    assert client.get(replacement).status_code == 404
    assert client.get(reverse("feed", args=["None"])).status_code == 404


def test_it_needs_an_active_login_with_a_person(workshop, client, address):
    User.objects.update(is_active=False)
    assert client.get(address).status_code == 404
    User.objects.update(is_active=True)
    workshop.ada.delete()
    assert client.get(address).status_code == 404


def test_a_feed_without_events_still_has_a_component(client, address):
    (zone,) = icalendar.Calendar.from_ical(client.get(address).content).subcomponents
    assert zone.name == "VTIMEZONE"
    assert {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"} <= zone.standard[0].keys()


def test_an_event_that_an_earlier_release_served_keeps_its_bytes(workshop, client, address):
    workshop.publish({"Survey": {"Ada": [1, 2]}})
    uid = f"activity-{workshop.activity('Survey').pk}-unit-{workshop.ada.pk}-part-1@crewplan"
    entry = (
        f"Entry(uid='{uid}', first_day=datetime.date(2027, 3, 1), last_day=datetime.date(2027, 3, 2), "
        "summary='Survey (Harbour)', description='Project: Harbour')"
    )
    Feed.objects.update(served={uid: [sha256(entry.encode()).hexdigest()[:16], 2, 1_800_000_000]})
    event = (
        "BEGIN:VEVENT\nSUMMARY:Survey (Harbour)\nDTSTART;VALUE=DATE:20270301\nDTEND;VALUE=DATE:20270303\n"
        f"DTSTAMP:20270115T080000Z\nUID:{uid}\nSEQUENCE:2\nDESCRIPTION:Project: Harbour\n"
        "TRANSP:TRANSPARENT\nEND:VEVENT\n"
    ).replace("\n", "\r\n")
    assert client.get(address).text.endswith(f"PT1H\r\n{event}END:VCALENDAR\r\n")
    workshop.publish({"Survey": {"Ada": [2, 3]}, "New": {"Ada": [4]}})
    moved, new = icalendar.Calendar.from_ical(client.get(address).content).events
    assert (moved["uid"], moved["sequence"]) == (uid, 3)
    assert not new["uid"].endswith("@crewplan")


def test_uids_outlive_a_new_address_and_differ_where_only_the_ids_are_the_same(workshop, ada, client):
    def uids():
        address = link_in(ada.post(reverse("subscription"), follow=True).text)
        return {event["uid"] for event in icalendar.Calendar.from_ical(client.get(address).content).events}

    workshop.publish()
    first = uids()
    assert uids() == first
    Feed.objects.all().delete()
    assert not uids() & first


def test_events_carry_hours_duties_and_due_dates(workshop, events):
    workshop.ada.duties.create(name="Support", week=["mon", "tue"], hours=1.5, first_day=march(1), last_day=march(8))
    workshop.publish({"Weld": {"Ada": {1: 6, 2: 6, 3: 8, 4: 0.5}}}, details={"Weld": {"due": march(5)}})
    workshop.ada.absences.create(first_day=march(4), last_day=march(4), hours=2)
    assert spans(events()) == [
        ("Weld (Harbour), 6 h a day", 1, 3),
        ("Weld (Harbour)", 3, 4),
        ("Weld (Harbour), 30 min", 4, 5),
        ("Support, 1.5 h a day", 1, 3),
        ("Support, 1.5 h", 8, 9),
    ]
    assert "Due: Fri 5 Mar 2027" in events()[0]["description"]
    workshop.today = march(16)
    assert {event["sequence"] for event in events()} == {0}


def test_the_address_is_under_the_configured_url(ada, settings):
    settings.SITE_URL = "https://plan.example.com"
    assert 'value="https://plan.example.com/feeds/' in ada.post(reverse("subscription"), follow=True).text
