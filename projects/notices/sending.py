"""Tells people what a publishing changed for them: once each, or twice if a worker dies just after sending."""

import logging
from contextlib import suppress
from datetime import timedelta
from smtplib import SMTPRecipientsRefused
from zoneinfo import ZoneInfo

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from projects.addresses import absolute_url
from projects.mail import compose
from projects.models import Event, Mailing, Notice, Organisation, Publication, User
from projects.notices.duties import coming_duties
from projects.plans.comparing import unit_changes
from projects.storage import history
from projects.storage.leavers import end_logins_of_leavers

logger = logging.getLogger(__name__)

PATIENCE = timedelta(minutes=2)  # a task silent for longer is taken to be lost
RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (1, 5, 30, 120)]
MOST_LINES = 50


def send_mailing(pk: int) -> None:
    row = Mailing.objects.filter(pk=pk)
    mailing = row.exclude(due_at=None).select_related("publication__plan", "publication__previous").first()
    if mailing is None:
        return
    if mailing.due_at and mailing.due_at <= timezone.now():
        release_claims(pk)
    row.update(attempts=F("attempts") + 1)
    if mailing.attempts > len(RETRY_AFTER):  # every attempt died before it could say why
        _give_up(mailing, "sending was interrupted each time")
        return
    messages = _messages(mailing.publication)
    failure = _send_all(mailing, messages)
    # Judged by the notices, since a twin of this task may have failed on a message that this one left to it.
    if messages.keys() <= _told(mailing):
        row.update(due_at=None)
    elif mailing.attempts < len(RETRY_AFTER):
        logger.warning("The e-mail about %s will be tried again: %s", mailing.publication.plan, failure)
        row.update(due_at=timezone.now() + RETRY_AFTER[mailing.attempts])
    else:
        _give_up(mailing, failure)


def release_claims(pk: int) -> None:
    """For an overdue mailing. Whoever was sending a message has died, and nobody can tell whether it went."""
    Notice.objects.filter(mailing_id=pk, claimed_at__isnull=False).delete()


def _send_all(mailing: Mailing, messages: dict[User, EmailMessage]) -> str:
    """Gives the last failure, if there was one."""
    failure = ""
    connection, told = get_connection(), _told(mailing)
    for user in (user for user in messages if user not in told):
        # A slow mail server must not look like a lost task.
        Mailing.objects.filter(pk=mailing.pk).update(due_at=timezone.now() + PATIENCE)
        try:
            connection.open()
        except OSError as error:
            return f"the mail server cannot be reached ({error})"
        failure = _send_once(connection, mailing, user, messages[user]) or failure
    _close(connection)
    return failure


def _told(mailing: Mailing) -> set[User]:
    return set(User.objects.filter(pk__in=mailing.notices.filter(claimed_at=None).values("user")))


def _send_once(connection: BaseEmailBackend, mailing: Mailing, user: User, message: EmailMessage) -> str:
    notice, is_ours = Notice.objects.get_or_create(mailing=mailing, user=user, defaults={"claimed_at": timezone.now()})
    if not is_ours:
        return ""
    try:
        connection.send_messages([message])
    except (OSError, ValueError) as error:
        notice.delete()
        if not isinstance(error, SMTPRecipientsRefused):
            _close(connection)  # it may be broken; the next message opens another
        return f"the message to {user.username} was not accepted ({error})"
    except BaseException:  # such as a worker that is told to stop
        notice.delete()
        raise
    if not Notice.objects.filter(pk=notice.pk).update(claimed_at=None):  # the claim was released meanwhile
        Notice.objects.update_or_create(mailing=mailing, user=user, defaults={"claimed_at": None})
    return ""


def _messages(publication: Publication) -> dict[User, EmailMessage]:
    changes = unit_changes(publication.previous, publication.plan)
    day = publication.at.astimezone(ZoneInfo(Organisation.get().time_zone)).date()
    messages, duties = {}, coming_duties(day)
    end_logins_of_leavers()
    for user in User.objects.filter(is_active=True, wants_mail=True, unit__isnull=False).select_related("unit"):
        own, address = changes.get(user.unit.pk), user.email or user.unit.email
        if own and address:
            context = {
                "name": user.unit.name,
                "day": day,
                "changes": own[:MOST_LINES],
                "more": len(own[MOST_LINES:]),
                "duties": duties.get(user.unit.pk),
                "schedule_url": absolute_url(reverse("my-schedule")),
                "account_url": absolute_url(reverse("account")),
            }
            messages[user] = compose(address, "Your schedule has changed", "mail/changes.txt", context)
    return messages


def _close(connection: BaseEmailBackend) -> None:
    with suppress(OSError):
        connection.close()


def _give_up(mailing: Mailing, reason: str) -> None:
    Mailing.objects.filter(pk=mailing.pk).update(due_at=None)
    summary = f"Gave up e-mailing the changes of plan {mailing.publication.plan_id}: {reason}"
    logger.error(summary)
    history.record(None, Event.Kind.PUBLISHING, summary)
