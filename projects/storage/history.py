"""Every edit of the portfolio goes through `changing`; other acts worth remembering go through `record`."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import F

from projects.models import Event, Organisation, User
from projects.storage import logins
from projects.storage.rate_changes import note_rates


@contextmanager
def locked() -> Iterator[Organisation]:
    """A transaction in which nobody else edits the portfolio or publishes, on either database."""
    with transaction.atomic():
        Organisation.get()
        yield Organisation.objects.select_for_update().get()


@contextmanager
def changing(user: User | None, summary: str = "") -> Iterator[Event]:
    """Makes an edit all or nothing, outdates plans, adds a line to the history and ends the logins of those it removes.

    It also notes any change of rate. Edits take turns, so a check made inside (for a cycle, or of a version) still
    holds at the commit. The summary may be set later, on the event.
    """
    with locked() as organisation:
        event = _event(user, Event.Kind.CHANGE, summary)
        last_days = logins.last_days()
        yield event
        note_rates(organisation)
        Organisation.objects.update(revision=F("revision") + 1)
        event.revision = organisation.revision + 1
        event.save()
        for line in logins.follow_people(user, last_days):
            record(user, Event.Kind.ACCOUNT, line)


def record(user: User | None, kind: Event.Kind, summary: str) -> None:
    _event(user, kind, summary).save()


def _event(user: User | None, kind: Event.Kind, summary: str) -> Event:
    return Event(user=user, username=user.username if user else "", kind=kind, summary=summary)
