import socket
from datetime import UTC, datetime, timedelta
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller
from django.core.mail.backends import locmem
from django.utils import timezone

from projects.models import Event, Mailing, Notice, Plan, Publication, User
from projects.notices import queue_overdue
from projects.notices.sending import RETRY_AFTER
from projects.notices.tasks import mail_changes
from tests.support.workshop import USUAL

MOVED = USUAL | {"Fit pump": {"Ada": [3, 4, 5, 8, 9], "Ben": [3, 4, 5, 8, 9]}}


class MailServer:
    def __init__(self):
        self.received, self.refused = [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "450 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content)["To"])
        return "250 OK"


@pytest.fixture
def held_port(settings):
    """Mail goes to a port that this test holds, and on which nothing listens yet."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = held.getsockname()
        yield held


@pytest.fixture
def smtp(held_port, settings):
    held_port.close()
    controller = Controller(MailServer(), settings.EMAIL_HOST, settings.EMAIL_PORT, server_hostname="localhost")
    controller.start()
    yield controller.handler
    controller.stop()


@pytest.fixture
def queued(monkeypatch):
    calls = []
    monkeypatch.setattr(mail_changes, "apply_async", lambda args, **options: calls.append(args[0]))
    return calls


@pytest.fixture
def mailing(workshop):
    workshop.publish()
    Mailing.objects.all().delete()
    return workshop.publish(MOVED).mailing.pk


def make_due():
    Mailing.objects.exclude(due_at=None).update(due_at=timezone.now() - timedelta(seconds=1))


def test_it_goes_to_just_those_whose_schedule_changed_and_says_how(mailing, mailoutbox, settings):
    mail_changes(mailing)
    assert sorted(message.to for message in mailoutbox) == [["ben@example.com"], ["employee@example.com"]]
    moved = "- Moved: Fit pump (Harbour), now Wed 3 Mar to Tue 9 Mar 2027 (was Tue 2 Mar to Mon 8 Mar 2027)\n"
    assert moved in mailoutbox[0].body
    assert f"{settings.SITE_URL}/schedule/" in mailoutbox[0].body
    assert "Test pump" not in mailoutbox[0].body


@pytest.mark.parametrize("setting", [{"wants_mail": False}, {"is_active": False}, {"email": ""}])
def test_who_gets_none(mailing, mailoutbox, setting):
    User.objects.filter(username="ben").update(**setting)
    mail_changes(mailing)
    assert [message.to for message in mailoutbox] == [["employee@example.com"]]


def test_someone_past_their_last_day_gets_none(workshop, mailing, mailoutbox):
    workshop.fitters.units.filter(name="Ben").update(leaves="2001-01-01")
    mail_changes(mailing)
    assert [message.to for message in mailoutbox] == [["employee@example.com"]]


def test_names_are_neither_escaped_nor_headers(workshop, mailoutbox):
    mail_changes(workshop.publish({"R&D <b>\nBcc: x@example.com": {"Ada": [3]}}).mailing.pk)
    assert "R&D <b>" in mailoutbox[0].body
    assert mailoutbox[0].message()["Bcc"] is None


def test_it_is_queued_after_the_commit_unless_turned_off(
    workshop, queued, settings, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        mailing = workshop.publish().mailing
        assert queued == []
        settings.MAIL_CHANGES = False
        workshop.publish(MOVED)
    assert queued == [mailing.pk]


def test_a_broker_that_is_down_delays_it_and_publishing_stands(workshop, queued, django_capture_on_commit_callbacks):
    def down(*args, **options):
        raise ConnectionError("down")

    with pytest.MonkeyPatch.context() as patch, django_capture_on_commit_callbacks(execute=True):
        patch.setattr(mail_changes, "apply_async", down)
        publication = workshop.publish()
    assert Plan.published() == publication.plan
    queue_overdue()
    assert queued == []
    make_due()
    queue_overdue()
    queue_overdue()
    assert queued == [publication.mailing.pk]


def test_a_task_delivered_twice_sends_once(mailing, smtp):
    mail_changes(mailing)
    mail_changes(mailing)
    Mailing.objects.update(due_at=timezone.now())  # as after a crash just before the end
    mail_changes(mailing)
    assert sorted(smtp.received) == ["ben@example.com", "employee@example.com"]


def test_a_refused_message_holds_up_no_other_and_is_sent_later(mailing, smtp, queued):
    smtp.refused.add("employee@example.com")
    mail_changes(mailing)
    assert smtp.received == ["ben@example.com"]
    smtp.refused.clear()
    make_due()
    queue_overdue()
    mail_changes(*queued)
    assert smtp.received == ["ben@example.com", "employee@example.com"]
    assert Mailing.objects.get().due_at is None


def test_a_dead_mail_server_is_given_up_on_and_publishing_stands(mailing, held_port):
    plan = Plan.published()
    for _ in range(len(RETRY_AFTER) + 1):
        assert Mailing.objects.get().due_at
        mail_changes(mailing)
    assert Mailing.objects.get().due_at is None
    assert "the mail server cannot be reached" in Event.objects.first().summary
    assert Plan.published() == plan


def test_a_message_that_fails_while_a_twin_task_finishes_is_still_owed(mailing, mailoutbox, monkeypatch):
    def fail_after_a_twin_has_run(backend, messages):
        monkeypatch.setattr(locmem.EmailBackend, "send_messages", send)
        mail_changes(mailing)
        raise ConnectionResetError

    send = locmem.EmailBackend.send_messages
    monkeypatch.setattr(locmem.EmailBackend, "send_messages", fail_after_a_twin_has_run)
    mail_changes(mailing)
    assert len(mailoutbox) == 1
    mail_changes(mailing)
    assert sorted(message.to for message in mailoutbox) == [["ben@example.com"], ["employee@example.com"]]


@pytest.mark.parametrize("is_cleaned_up", [True, False], ids=["stopped", "killed"])
def test_a_worker_that_dies_while_sending_loses_nothing(mailing, mailoutbox, queued, is_cleaned_up):
    def die(backend, messages):
        raise SystemExit

    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(locmem.EmailBackend, "send_messages", die)
        if not is_cleaned_up:
            patch.setattr(Notice, "delete", lambda notice: None)
        mail_changes(mailing)
    make_due()
    queue_overdue()
    mail_changes(*queued)
    assert sorted(message.to for message in mailoutbox) == [["ben@example.com"], ["employee@example.com"]]
    assert Mailing.objects.get().due_at is None


def test_it_has_hours_and_the_coming_duties(workshop, mailoutbox):
    publication = workshop.publish({"Review": {"Ada": {3: 2.5}}})
    Publication.objects.update(at=datetime(2027, 3, 3, tzinfo=UTC))
    workshop.ada.duties.create(name="Support", week=["fri"], hours=2)
    mail_changes(publication.mailing.pk)
    assert "- New: Review (Harbour), Wed 3 Mar 2027, 2.5 h\n" in mailoutbox[0].body
    assert "weeks:\n\n- Support: Fri 5 Mar 2027, 2 h\n- Support: Fri 12 Mar 2027, 2 h\n\n" in mailoutbox[0].body
