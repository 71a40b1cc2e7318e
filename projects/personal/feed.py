"""A person's schedule as an iCalendar subscription (RFC 5545)."""

import hashlib
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

import icalendar
from django.db import transaction
from django.utils import timezone

from projects.models import Event, Feed, Unit, User
from projects.personal.feed_entries import Entry, entries_of
from projects.storage import history
from projects.storage.tokens import new_token

DAY = timedelta(days=1)
REFRESH = timedelta(hours=1)
# RFC 5545 has no escape for control characters other than the line feed.
CONTROLS = dict.fromkeys([*range(10), *range(11, 32), 127], " ")


class _Text(icalendar.vText):
    def to_ical(self) -> bytes:
        """icalendar takes a backslash before an N for a line break, so the parts between backslashes go one by one."""
        return b"\\\\".join(icalendar.vText(part).to_ical() for part in self.translate(CONTROLS).split("\\"))


class Served(NamedTuple):
    fingerprint: str
    sequence: int
    changed_at: int
    domain: str = ""  # ends the UID; events that were first served without one keep that UID


@transaction.atomic
def renew_feed(user: User) -> None:
    Feed.objects.update_or_create(user=user, defaults={"secret": new_token()})
    history.record(user, Event.Kind.ACCOUNT, "Made a calendar address")


@transaction.atomic
def revoke_feed(user: User) -> None:
    if Feed.objects.filter(user=user, secret__isnull=False).update(secret=None):
        history.record(user, Event.Kind.ACCOUNT, "Revoked their calendar address")


def write_feed(feed: Feed, unit: Unit) -> bytes:
    entries = entries_of(unit)
    served = _revise(feed, entries)
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Crewplan//Schedule//EN")
    calendar.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        calendar.add(name, _Text(f"Crewplan: {unit.name}"))
    calendar.add("refresh-interval", icalendar.vDuration(REFRESH), parameters={"VALUE": "DURATION"})
    calendar.add("x-published-ttl", icalendar.vDuration(REFRESH))
    for entry in entries:
        calendar.add_component(_event(entry, served[entry.uid]))
    if not entries:
        calendar.add_component(_utc())  # a calendar must have a component
    text: bytes = calendar.to_ical()
    return text


def _revise(feed: Feed, entries: list[Entry]) -> dict[str, Served]:
    """Raises the sequence of each event that differs from what was last served, whatever made it differ."""
    fingerprints = {entry.uid: hashlib.sha256(repr(entry).encode()).hexdigest()[:16] for entry in entries}
    served = {uid: Served(*fields) for uid, fields in feed.served.items()}
    if fingerprints == {uid: last.fingerprint for uid, last in served.items() if last.fingerprint}:
        return served
    now = int(timezone.now().timestamp())
    # Ids repeat from one installation to the next, and secrets do not.
    domain = "." + hashlib.sha256(f"uid {feed.secret}".encode()).hexdigest()[:16]
    with transaction.atomic():
        row = Feed.objects.select_for_update().filter(pk=feed.pk)
        stored = row.values_list("served", flat=True).first() or {}
        served = {uid: Served(*fields) for uid, fields in stored.items()}
        # An event that has gone is remembered, so that its sequence goes on rising if it comes back.
        for uid, fingerprint in (dict.fromkeys(served, "") | fingerprints).items():
            if uid not in served:
                served[uid] = Served(fingerprint, 0, now, domain)
            elif served[uid].fingerprint != fingerprint:
                served[uid] = Served(fingerprint, served[uid].sequence + 1, now, served[uid].domain)
        row.update(served=served)
    return served


def _utc() -> icalendar.Timezone:
    zone, standard = icalendar.Timezone(), icalendar.TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime.combine(date(1970, 1, 1), time()))
    standard.add("tzoffsetfrom", timedelta())
    standard.add("tzoffsetto", timedelta())
    zone.add_component(standard)
    return zone


def _event(entry: Entry, served: Served) -> icalendar.Event:
    event = icalendar.Event()
    event.add("uid", entry.uid + served.domain)
    event.add("sequence", served.sequence)
    event.add("dtstamp", datetime.fromtimestamp(served.changed_at, UTC))
    event.add("dtstart", entry.first_day)
    event.add("dtend", entry.last_day + DAY)
    event.add("summary", _Text(entry.summary))
    event.add("description", _Text(entry.description))
    event.add("transp", "TRANSPARENT")  # whole days of work should not block meetings
    return event
