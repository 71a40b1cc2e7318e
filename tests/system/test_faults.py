"""Faults made in the real processes of one `crewplan serve`."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from threading import Event

import pytest
import requests
from celery import Celery

from projects.models import Plan, Project, Publication, Role, Run, User
from projects.runs import dispatch
from scheduler_site.data_folder import broker_socket
from tests.support.installation import is_alive, wait_for
from tests.support.plans import make_plan
from tests.support.server import on_test_database
from tests.support.workshop import client_of
from tests.system.firm import Api, assert_all_plans_whole, assert_published_whole, checkpointed, closed_gate, ended


@pytest.fixture(scope="module")
def shared_site(django_db_setup, tmp_path_factory):
    settings = {"CREWPLAN_PATIENCE": "4", "CREWPLAN_MAIL_CHANGES": "0"}
    with on_test_database(tmp_path_factory.mktemp("faults"), **settings) as installation:
        installation.serve()
        yield installation


@pytest.fixture
def site(shared_site):
    # A killed worker counts as present for a few seconds, and would give the next run a second island.
    one_of_each = {"search_workers": 1, "short_workers": 1}
    wait_for(lambda: one_of_each.items() <= shared_site.health().items(), "the workers to be back")
    return shared_site


def kill_search_worker(site):
    worker = site.processes[-1].child("search")
    for process in [worker, *worker.children()]:
        process.kill()


@contextmanager
def broker_down(site):
    """The supervisor is paused meanwhile, or it would bring the broker back at once."""
    server = site.processes[-1]
    broker = server.child("valkey-server")
    server.popen.send_signal(signal.SIGSTOP)
    try:
        broker.kill()
        wait_for(lambda: not site.health()["broker"], "the broker to be missed")
        yield
    finally:
        server.popen.send_signal(signal.SIGCONT)


def test_worker_killed_in_stage_1_leaves_its_best_plan(site, api):
    run = api.optimise(seconds=600)
    checkpointed(run)
    kill_search_worker(site)
    assert "cut short" in assert_published_whole(run).message


@pytest.mark.parametrize("step", ["stage-1", "stage-2", pytest.param("saving", marks=pytest.mark.database)])
def test_killed_step_is_done_again(site, api, own_schedule, last_good_plan, step):
    before = own_schedule()
    with closed_gate(site, step) as gate:
        run = api.optimise()
        gate.held()
        assert own_schedule() == before
        kill_search_worker(site)
        assert list(Plan.objects.all()) == [last_good_plan] == [Plan.published()]
        assert own_schedule() == before
    assert assert_published_whole(run).losses == 1


def test_run_that_keeps_killing_its_worker_fails(site, api, last_good_plan):
    with closed_gate(site, "stage-1") as gate:
        run = api.optimise()
        Run.objects.filter(pk=run.pk).update(losses=dispatch.MAX_LOSSES - 1)
        gate.held().kill()  # only the child, as the kernel does when memory runs out
        run = ended(run)
    assert (run.status, Plan.published()) == ("failed", last_good_plan)
    assert "stopped 3 times" in run.message


def test_broker_restart_with_one_run_searching_and_one_queued(site, api):
    with closed_gate(site, "stage-1") as gate:
        first, second = api.optimise(), api.optimise()
        gate.held()
        with broker_down(site):
            pass
    assert_published_whole(second)
    assert (ended(first).status, ended(first).losses) == ("done", 0)


def test_message_lost_with_the_broker_is_sent_again(site, api):
    worker = site.processes[-1].child("search")
    worker.suspend()  # it still counts as present, so the task is sent and stays in the broker
    try:
        run = api.optimise()
        with broker_down(site):
            assert Run.objects.get(pk=run.pk).status == "queued"
    finally:
        worker.resume()
    assert_published_whole(run)


def test_optimise_while_the_broker_is_down(site, api, own_schedule):
    before = own_schedule()
    with broker_down(site):
        run = api.optimise()
        assert "broker cannot be reached" in api.get(f"runs/{run.pk}/")["warning"]
        assert own_schedule() == before
    assert_published_whole(run)


@pytest.mark.database
def test_tasks_delivered_twice(site, api):
    def deliver_again(run):
        with Celery(broker=f"redis+socket://{broker_socket(site.data)}", set_as_current=False, fixups=[]) as app:
            for task in (dispatch.SCHEDULE_RUN, dispatch.ASSIGN_RUN):
                app.send_task(task, (run.pk,), queue="search")

    with closed_gate(site, "stage-1") as gate:
        run = api.optimise()
        gate.held()
        deliver_again(run)
    assert_published_whole(run)
    deliver_again(run)
    assert_published_whole(api.optimise())  # behind the copies in the queue, so they have been dealt with
    assert (Plan.objects.filter(run=run).count(), ended(run).attempt) == (1, 1)


@pytest.mark.database
def test_data_deleted_during_a_run_leaves_a_draft(site, api, admin, last_good_plan):
    with closed_gate(site, "stage-1") as gate:
        run = api.optimise()
        gate.held()
        assert api.send("DELETE", f"projects/{Project.objects.first().pk}/").status_code == 204
    run = ended(run)
    assert (run.status, Plan.published()) == ("done", last_good_plan)
    assert "edited during the run" in run.message
    assert len(run.plan.outcome.projects) == 4
    assert_all_plans_whole()


def test_harmless_edit_during_a_run_does_not_stop_publishing(site, api):
    with closed_gate(site, "stage-2") as gate:
        run = api.optimise()
        gate.held()
        assert api.send("PATCH", f"projects/{Project.objects.first().pk}/", {"notes": "Ring first"}).status_code == 200
    assert_published_whole(run)


@pytest.mark.database
def test_two_admins_optimise_at_once(site, api):
    other = Api(site, User.objects.create_user("other", role=Role.ADMIN))
    body = {"seconds": 0.3, "publish": True, "steady": False}
    with ThreadPoolExecutor() as threads:
        answers = list(threads.map(lambda client: client.send("POST", "runs/", body), [api, other]))
    first, second = Run.objects.filter(pk__in=[answer.json()["id"] for answer in answers]).order_by("pk")
    assert assert_published_whole(second).plan.publications.get().previous == ended(first).plan


@pytest.mark.database
def test_two_admins_publish_at_once(site, api, last_good_plan):
    drafts = [make_plan(publish=False) for _ in range(4)]

    def publish(plan):
        return api.send("POST", f"plans/{plan.pk}/publish/", {"replacing": last_good_plan.pk}).status_code

    with ThreadPoolExecutor() as threads:
        codes = list(threads.map(publish, drafts))
    assert sorted(codes) == [200, 409, 409, 409]
    assert list(Plan.objects.filter(is_published=True)) == [drafts[codes.index(200)]]
    assert Publication.objects.count() == 2


@pytest.mark.database
def test_backup_and_restore_while_people_read_and_write_and_a_run_searches(site, api, own_schedule):
    schedule, over, made = own_schedule(), Event(), []

    def read():
        while not over.wait(0.02):
            assert own_schedule() == schedule

    def write():
        for number in count():
            if over.wait(0.02):
                return
            answer = api.send("POST", "projects/", {"name": f"New {number}", "release": "2027-03-01"})
            assert answer.status_code == 201, answer.text
            made.append(f"New {number}")

    search = api.optimise(seconds=600)
    checkpointed(search)
    with ThreadPoolExecutor() as threads:
        users = [threads.submit(read), threads.submit(write)]
        try:
            saved = list(wait_for(lambda: made, "an edit"))
            site.run("backup", "backup.sqlite3")
            api.send("POST", "projects/", {"name": "After the backup", "release": "2027-03-01"}).raise_for_status()
            site.run("restore", "backup.sqlite3")
        finally:
            over.set()
        for user in users:
            user.result()
    names = set(Project.objects.values_list("name", flat=True))
    assert set(saved) <= names
    assert "After the backup" not in names
    assert Run.objects.get(pk=search.pk).message == "It was under way when the backup was made."
    assert_published_whole(api.optimise())


def test_cancel_frees_the_worker_and_keep_makes_a_plan(site, api, admin, last_good_plan):
    cookies = {"sessionid": client_of(admin).session.session_key}

    def is_shown_searching():
        return ">Searching</span>" in requests.get(f"{site.url}/system/", cookies=cookies, timeout=60).text

    cancelled, kept = api.optimise(seconds=600), api.optimise(seconds=600)
    checkpointed(cancelled)
    wait_for(is_shown_searching, "the worker to be busy")
    api.send("POST", f"runs/{cancelled.pk}/cancel/").raise_for_status()
    assert (ended(cancelled).status, Plan.published()) == ("cancelled", last_good_plan)
    wait_for(lambda: api.get(f"runs/{kept.pk}/")["best_delay"], "a best delay so far")
    api.send("POST", f"runs/{kept.pk}/stop/").raise_for_status()
    assert assert_published_whole(kept).trace
    wait_for(lambda: not is_shown_searching(), "the worker to be ready")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def test_whole_server_restarts_during_a_run(site, api, how):
    run = api.optimise(seconds=600)
    checkpointed(run)
    server = site.processes[-1]
    everything = server.descendants()
    server.stop(how)
    wait_for(lambda: not any(map(is_alive, everything)), "every process to end")
    site.serve()
    assert_published_whole(run)
