"""Web, workers and beat started separately, around a Redis on a port."""

import asyncio
import os
from datetime import UTC, date, datetime
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller

from projects.models import Mailing, Plan, Run, Unit
from projects.runs import stop_run
from tests.support.installation import free_port, wait_for
from tests.support.plans import make_plan
from tests.support.server import on_test_database
from tests.system.firm import assert_published_whole, checkpointed, closed_gate, ended


class Inbox(list):
    stalls = False
    stalled = None  # the address of whoever is kept waiting

    async def handle_DATA(self, server, session, envelope):
        if self.stalls:
            self.stalled, self.stalls = session.peer, False
            await asyncio.sleep(600)
        self.append(message_from_bytes(envelope.content))
        return "250 OK"


@pytest.fixture(scope="module")
def mail_server():
    controller = Controller(Inbox(), hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    controller.start()
    yield controller
    controller.stop()


@pytest.fixture(scope="module")
def site(django_db_setup, tmp_path_factory, mail_server):
    settings = {
        "CREWPLAN_PATIENCE": "4",
        "CREWPLAN_NIGHTLY": f"{datetime.now(UTC):%H:%M}",
        "CREWPLAN_NIGHTLY_SECONDS": "1",
        "EMAIL_URL": f"smtp://127.0.0.1:{mail_server.port}",
    }
    with on_test_database(tmp_path_factory.mktemp("production"), **settings) as installation:
        if redis := os.environ.get("CREWPLAN_TEST_REDIS_URL"):
            installation.env["REDIS_URL"] = redis
        else:
            installation.start_redis()
        installation.start_web()
        yield installation


@pytest.fixture(scope="module")
def two_workers(site):
    started = [site.start("worker", "--threads", 1), site.start("worker", "--only", "search", "--threads", 1)]
    wait_for(lambda: site.health()["search_workers"] == 2 and site.health()["status"] == "ok", "two workers", 300)
    return started


def test_a_run_with_no_worker_says_so_at_once_and_waits(site, api, request):
    answer = api.send("POST", "runs/", {"seconds": 0.3, "publish": True}).json()
    assert (answer["status"], site.health()["status"]) == ("queued", "degraded")
    assert "No worker is running" in answer["warning"]
    request.getfixturevalue("two_workers")
    assert_published_whole(Run(pk=answer["id"]))


def test_islands_share_one_run_and_hear_each_other(site, api, admin, two_workers):
    with closed_gate(site, "arrival") as gate:
        run = api.optimise(seconds=600)
        assert gate.held() != gate.held()
    stop_run(run, admin, keep=True)
    run = assert_published_whole(run)
    assert (run.islands_used, run.message) == (2, "")


def test_mail_does_not_wait_behind_a_search(api, two_workers, mail_server):
    Unit.objects.get(name="A0").absences.create(first_day=date(2000, 1, 1), last_day=date(2199, 1, 1))
    draft, search = make_plan(publish=False), api.optimise(seconds=600)
    checkpointed(search, islands=2)
    mail_server.handler.clear()
    api.send("POST", f"plans/{draft.pk}/publish/").raise_for_status()
    wait_for(Mailing.objects.filter(publication__plan=draft, due_at=None).exists, "the e-mail to go")
    assert "employee@example.com" in mail_server.handler[-1]["To"]
    assert Run.objects.get(pk=search.pk).status == "scheduling"


def test_a_message_outlives_the_worker_that_was_sending_it(api, two_workers, mail_server):
    Unit.objects.get(name="A0").absences.create(first_day=date(2000, 1, 1), last_day=date(2199, 1, 1))
    draft, inbox = make_plan(publish=False), mail_server.handler
    inbox.clear()
    inbox.stalls = True
    api.send("POST", f"plans/{draft.pk}/publish/").raise_for_status()
    wait_for(lambda: not inbox.stalls, "the message to be under way")
    senders = two_workers[0].child("short").children()
    (sender,) = (one for one in senders if any(link.laddr == inbox.stalled for link in one.net_connections()))
    sender.kill()
    mailing = Mailing.objects.filter(publication__plan=draft)
    mailing.update(due_at=datetime.now(UTC))  # spares the test the two minutes of silence
    wait_for(mailing.filter(due_at=None).exists, "the e-mail to go")
    assert ["employee@example.com" in message["To"] for message in inbox] == [True]


def test_beat_leaves_a_draft(site, two_workers, last_good_plan):
    beat = site.start("beat")
    run = ended(wait_for(Run.objects.filter(nightly=True).first, "the nightly run"))
    assert beat.stop() == 0
    assert (run.status, run.plan.is_published, Plan.published()) == ("done", False, last_good_plan)


def test_losing_the_leading_island_does_not_lose_the_run(site, api, admin, two_workers):
    with closed_gate(site, "leading") as gate:
        run = api.optimise(seconds=600)
        leader = gate.held()
        with closed_gate(site, "stage-1") as later_gate:
            gate.open()
            later_gate.held(), later_gate.held()
            leader.kill()
    wait_for(lambda: api.get(f"runs/{run.pk}/")["best_delay"], "the other island to speak for the run")
    stop_run(run, admin, keep=True)
    run = assert_published_whole(run)
    assert (run.islands_used, run.losses, run.message) == (1, 0, "")
