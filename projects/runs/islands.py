"""Stage 1. The task that claims a run searches as island 0, and sends a Celery group for the other workers."""

from celery import Task
from django.db import transaction
from django.db.models.functions import Now
from django.utils import timezone

import optimizer
from optimizer.problem import Previous
from projects import workers
from projects.models import Island, Run
from projects.planning.holding import as_published
from projects.priority import behind_pages
from projects.runs import dispatch
from projects.runs.failures import failure_text
from projects.runs.heartbeat import repeating
from projects.runs.inputs import Inputs, freeze_inputs, load_inputs, search_for, starts_for
from projects.runs.radio import Radio
from projects.storage import history
from projects.storage.run_ending import end_run, reason_for

SHORTEST_SEARCH = 0.1  # seconds, for an island that joins at the last moment


def begin(task: Task, run_id: int) -> None:
    count = max(1, len(workers.searchers()))
    with history.locked() as organisation:
        run = dispatch.current_run()
        if not run or run.pk != run_id or run.status != Run.Status.QUEUED:
            return
        islands = _claim(run, organisation.revision, count)
    if islands:
        dispatch.send_islands(run, islands[1:])
        _search(task, islands[0])
    dispatch.advance()


def join(task: Task, island_id: int) -> None:
    with history.locked():
        unclaimed = Island.objects.filter(pk=island_id, heartbeat_at=None, run__status=Run.Status.SCHEDULING)
        island = unclaimed.select_related("run").first()
        if island is None:
            return
        unclaimed.update(heartbeat_at=Now())
    _search(task, island)
    dispatch.advance()


def _claim(run: Run, revision: int, count: int) -> list[Island]:
    try:
        with transaction.atomic():
            freeze_inputs(run, revision)
    except Exception as error:
        end_run(run, Run.Status.FAILED, reason_for(error))
        return []
    run.status, run.started_at, run.waiting_since = Run.Status.SCHEDULING, timezone.now(), None
    run.save(update_fields=["status", "started_at", "waiting_since"])
    islands = Island.objects.bulk_create(Island(run=run, number=number) for number in range(count))
    run.islands.filter(number=0).update(heartbeat_at=Now())
    return islands


def _search(task: Task, island: Island) -> None:
    radio, failure = Radio(task, island), ""
    with repeating(radio.beat), behind_pages() as thread:
        inputs = None
        try:
            if inputs := load_inputs(island.run):
                starts = starts_for(island.run, inputs.prepared)
                radio.best = thread.submit(_schedule, inputs, starts, island, radio).result()
        except Exception as error:
            failure = failure_text(error, inputs.prepared if inputs else None)
        finally:
            radio.stopping = True  # or a worker that is being shut down would wait for the search
    radio.sign_off(failure)


def _schedule(inputs: Inputs, starts: list[list[Previous | None]], island: Island, radio: Radio) -> optimizer.Schedule:
    run = island.run
    if run.purpose == Run.Purpose.HELD and (kept := as_published(inputs.prepared, inputs.published)):
        return kept.schedule
    seconds = max(run.seconds * (1 - run.progress), min(run.seconds, SHORTEST_SEARCH))
    return optimizer.schedule(
        inputs.searched,
        search_for(run, seconds=seconds, island=island.number, again=run.attempt),
        starts=starts,
        on_progress=radio.on_progress,
        should_stop=radio.should_stop,
        exchange=radio.exchange,
    )
