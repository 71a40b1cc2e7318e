"""Moves the current run on by one step. It is called after every change, and every few seconds in case one was lost."""

import logging
from datetime import timedelta

import msgspec
from celery import Signature, current_app, group
from django.db.models import Case, Exists, OuterRef, Q, When
from django.db.models.functions import Now
from django.utils import timezone

from projects import workers
from projects.models import Island, Run, RunInput
from projects.runs.failures import read_failure
from projects.runs.heartbeat import beating
from projects.storage import history
from projects.storage.run_ending import end_run

logger = logging.getLogger(__name__)

SCHEDULE_RUN = "projects.tasks.schedule_run"
SEARCH_ISLAND = "projects.tasks.search_island"
ASSIGN_RUN = "projects.tasks.assign_run"

MAX_LOSSES = 3
LONGEST_WAIT = timedelta(hours=1)
OVERRUN_SECONDS = 900  # past the run's limit, after which Celery kills a task as hung


def current_run() -> Run | None:
    """The one under way, or else the oldest. The trials of what would help most wait for all others.

    A what-if that goes on also waits for the search without its change that it has asked for.
    """
    active = Run.objects.filter(status__in=Run.ACTIVE)
    awaits = Q(purpose="") & Exists(active.filter(purpose=Run.Purpose.BASELINE, baseline=OuterRef("baseline")))
    turn = Case(
        When(~Q(status=Run.Status.QUEUED), then=0), When(Q(purpose=Run.Purpose.HELP) | awaits, then=2), default=1
    )
    return active.order_by(turn, "pk").first()


def advance() -> None:
    if not current_run():
        return  # spares an idle installation the lock
    task = None
    with history.locked():
        while run := current_run():
            task = _review(run)
            if run.is_active:
                break
    # With no worker, messages would only pile up. The first one to start calls this again.
    if task and workers.searchers():
        _send(task)


def send_islands(run: Run, islands: list[Island]) -> None:
    if islands:
        _send(group(_task(SEARCH_ISLAND, island.pk, run) for island in islands))


def _review(run: Run) -> Signature | None:
    if run.status == Run.Status.SCHEDULING:
        _review_stage_1(run)
    elif run.status == Run.Status.ASSIGNING:
        _review_stage_2(run)
    if run.status == Run.Status.QUEUED:
        return _await_worker(run, SCHEDULE_RUN)
    if run.status == Run.Status.ASSIGNING and run.heartbeat_at is None:
        return _await_worker(run, ASSIGN_RUN)
    return None


def _review_stage_1(run: Run) -> None:
    if run.islands.filter(beating(), finished=False).exists():
        return
    found = run.islands.filter(schedule__isnull=False)
    if found.exists():
        if not found.filter(finished=True).exists():
            run.message = "The search was cut short because its worker stopped. This is the best plan found by then."
        run.status, run.islands_used = Run.Status.ASSIGNING, found.count()
        run.save(update_fields=["status", "islands_used", "message"])
    elif failed := run.islands.exclude(failure="").first():
        failure = read_failure(failed.failure)
        if failure.left_out:
            RunInput.objects.filter(run=run).update(left_out=msgspec.to_builtins(failure.left_out))
            queue_again(run)
        else:
            Run.objects.filter(pk=run.pk).update(culprits=msgspec.to_builtins(failure.culprits))
            end_run(run, Run.Status.FAILED, failure.message)
    elif run.stop:
        end_run(run, Run.Status.FAILED, "The worker stopped before it had found a plan to keep.")
    elif _try_again(run):
        RunInput.objects.filter(run=run).delete()
        queue_again(run)


def queue_again(run: Run) -> None:
    run.islands.all().delete()
    run.status, run.progress, run.best_delay, run.trace = Run.Status.QUEUED, 0, None, []
    run.heartbeat_at = None
    run.save(update_fields=["status", "progress", "best_delay", "trace", "heartbeat_at"])


def _review_stage_2(run: Run) -> None:
    if run.heartbeat_at and not Run.objects.filter(beating(), pk=run.pk).exists() and _try_again(run):
        run.heartbeat_at = None
        run.save(update_fields=["heartbeat_at"])


def _try_again(run: Run) -> bool:
    run.losses += 1
    run.save(update_fields=["losses"])
    if run.losses >= MAX_LOSSES:
        message = f"Its worker stopped {run.losses} times, perhaps for lack of memory. The worker's log may say why."
        end_run(run, Run.Status.FAILED, message)
    return run.is_active


def _await_worker(run: Run, task: str) -> Signature | None:
    if run.waiting_since is None:
        Run.objects.filter(pk=run.pk).update(waiting_since=Now())
    elif timezone.now() - run.waiting_since > LONGEST_WAIT:
        end_run(run, Run.Status.FAILED, "No worker took it within an hour.")
        return None
    return _task(task, run.pk, run)


def _task(name: str, key: int, run: Run) -> Signature:
    options = {"queue": workers.SEARCH_QUEUE, "time_limit": run.seconds + OVERRUN_SECONDS, "ignore_result": True}
    return current_app.signature(name, args=(key,), options=options)


def _send(task: Signature) -> None:
    try:
        task.apply_async()
    except Exception as error:  # Celery passes on the errors of three libraries here
        logger.warning("A run's task could not be queued: %s", error)
