"""Stage 2, then one transaction that saves the plan, publishes it if asked and ends the run."""

import logging
import time

import msgspec
from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now

import optimizer
from optimizer.errors import PlanningError
from projects.models import Plan, Run
from projects.planning.holding import as_published, fit_around
from projects.planning.odds import describe_with_odds
from projects.plans.clashes import clashes
from projects.plans.publishing import PublishRefused, publish
from projects.plans.saving import save_plan
from projects.portfolio.outcome import Outcome
from projects.priority import behind_pages
from projects.runs import dispatch
from projects.runs.answering import keep_answer
from projects.runs.heartbeat import repeating
from projects.runs.inputs import Inputs, load_inputs, search_for
from projects.storage import history
from projects.storage.run_ending import end_run, reason_for

logger = logging.getLogger(__name__)


def finish(run_id: int) -> None:
    with history.locked():
        waiting = Run.objects.filter(pk=run_id, status=Run.Status.ASSIGNING, heartbeat_at=None)
        if not waiting.update(heartbeat_at=Now(), waiting_since=None, attempt=F("attempt") + 1):
            return
        run = Run.objects.get(pk=run_id)
        found = [schedule for schedule in run.islands.values_list("schedule", flat=True) if schedule]
    # Empty once the run is cancelled, or handed to another task because this one seemed lost.
    held = Run.objects.filter(pk=run_id, status=Run.Status.ASSIGNING, attempt=run.attempt)
    try:
        with repeating(lambda: held.update(heartbeat_at=Now())):
            schedules = [msgspec.json.decode(schedule, type=optimizer.Schedule) for schedule in found]
            result = _assign(run, min(schedules, key=lambda schedule: schedule.cost))
        with history.locked():
            if result and held.exists():
                _keep(run, *result)
    except Exception as error:
        reason = reason_for(error)
        with history.locked():
            if held.exists():
                end_run(run, Run.Status.FAILED, reason)
    dispatch.advance()


def _assign(run: Run, schedule: optimizer.Schedule) -> tuple[Inputs, Outcome] | None:
    inputs = load_inputs(run)
    if inputs is None:
        return None
    with behind_pages() as thread:
        return inputs, thread.submit(_outcome, run, inputs, schedule).result()


def _outcome(run: Run, inputs: Inputs, schedule: optimizer.Schedule) -> Outcome:
    solution = as_published(inputs.prepared, inputs.published) if run.purpose == Run.Purpose.HELD else None
    solution = solution or optimizer.assign(inputs.searched, schedule, search_for(run, seconds=run.seconds))
    if run.purpose == Run.Purpose.FIT_AROUND:
        if inputs.published is None:
            raise PlanningError("The other work has no plan to fit it round.")
        solution = fit_around(inputs.prepared, inputs.published, solution)
    return describe_with_odds(inputs.prepared, solution, threads=settings.SEARCH_THREADS)


def _keep(run: Run, inputs: Inputs, outcome: Outcome) -> None:
    if run.what_if is not None:
        keep_answer(run, inputs.portfolio, outcome)
        return
    began, notes = time.monotonic(), [run.message]
    plan = save_plan(run, inputs.portfolio, outcome, inputs.revision)
    if run.publish:
        try:
            _publish_unseen(run, plan, inputs.published_id)
        except PublishRefused as refusal:
            notes.append(f"It was not published. {refusal}")
    run.progress, run.best_delay = 1, outcome.tpd
    run.save(update_fields=["progress", "best_delay"])
    end_run(run, Run.Status.DONE, " ".join(notes).strip())
    transaction.on_commit(lambda: logger.info("Saved plan %d in %.1f s", plan.pk, time.monotonic() - began))


def _publish_unseen(run: Run, plan: Plan, replacing: int | None) -> None:
    """Nobody has looked at this plan, so it stays a draft if the world has moved on while it was made."""
    if run.created_by and not run.created_by.may_publish:
        raise PublishRefused(f"{run.created_by.username} may no longer publish.")
    if clashes(plan):
        raise PublishRefused("The portfolio was edited during the run, and the plan clashes with the edits.")
    publish(plan, run.created_by, replacing=replacing)
