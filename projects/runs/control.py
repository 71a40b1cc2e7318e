import secrets
from datetime import date
from typing import Any

import msgspec
from django.db import transaction
from django.db.models import Q

from projects import workers
from projects.models import Activity, Event, Organisation, Plan, Run, User
from projects.planning.what_if import WhatIf
from projects.plans.answers.what_ifs import FITS, SUPPORTING
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.runs import dispatch
from projects.storage import history
from projects.storage.run_ending import end_run

MAX_SECONDS = 3600
MAX_SEED = 2**31 - 1
MAX_ACTIVE_RUNS = 20


class RunRefused(Exception):
    """Its message is fit to show to a user."""


def start_run(user: User | None, **options: Any) -> Run:
    """Queues a run with the options of `new_run`.

    Runs take turns, so each has every worker and starts from the plan that the last one published.
    """
    with history.locked():
        run = new_run(user, **options)
        queue(run)
        kind = (
            "what-if" if run.what_if is not None else "nightly" if run.nightly else "steady" if run.steady else "fresh"
        )
        history.record(user, Event.Kind.RUN, f"Started run {run.pk} ({kind}, {run.seconds:g} s)")
    return run


def new_run(
    user: User | None,
    *,
    seconds: float,
    publish: bool = False,
    steady: bool = True,
    status_date: date | None = None,
    method: str = Run.Method.TUNED,
    seed: int | None = None,
    what_if: WhatIf | None = None,
    nightly: bool = False,
    purpose: str = "",
    draft: int | None = None,
) -> Run:
    """Not yet saved. The caller holds `history.locked()` until it is queued.

    With `draft`, it holds that plan's moves, and a steady run stays near that plan instead of the published one.
    """
    run = Run(
        created_by=user,
        seconds=seconds,
        publish=publish,
        steady=steady,
        status_date=status_date or Organisation.get().today(),
        method=method,
        seed=secrets.randbelow(1_000_000) if seed is None else seed,
        what_if=None if what_if is None else msgspec.to_builtins(what_if),
        nightly=nightly,
        purpose=purpose,
        draft=draft,
    )
    if refusal := _refusal(run, what_if or WhatIf()):
        raise RunRefused(refusal)
    return run


def queue(run: Run) -> None:
    run.save()
    # Background runs now wait for this one, and no longer for a worker.
    Run.objects.filter(purpose=Run.Purpose.HELP, status=Run.Status.QUEUED).update(waiting_since=None)
    transaction.on_commit(dispatch.advance, robust=True)


def has_real_work() -> bool:
    return Activity.objects.filter(project__archived=False, project__tentative=False).exists()


def stop_run(run: Run, user: User | None, *, keep: bool) -> None:
    """Cancelling needs no worker: the row ends at once, and a task that finds it ended gives up."""
    with history.locked():
        run.refresh_from_db()
        if not run.is_active or (keep and run.stop):
            return
        if keep and run.status != Run.Status.QUEUED:
            _stop_early(run, user)
        elif keep and run.baseline and run.baseline.status in (Run.Status.SCHEDULING, Run.Status.ASSIGNING):
            _stop_early(run.baseline, user)
        elif keep and run.attempt:  # it is between two searches, and its next one ends at once
            _stop_early(run, user)
            _cancel_spare_baselines(run)
        else:
            _cancel(run, "It had not started, so there was no plan to keep." if keep else "", keep=keep)
            history.record(user, Event.Kind.RUN, f"Cancelled run {run.pk}")
        transaction.on_commit(dispatch.advance, robust=True)


def _stop_early(run: Run, user: User | None) -> None:
    """Those that will be compared with it get as long as it has had."""
    if not run.stop:
        run.stop = Run.Stop.KEEP
        run.save(update_fields=["stop"])
        had = round(max(run.seconds * run.progress, min(run.seconds, 1)), 2)
        Run.objects.filter(baseline=run, status=Run.Status.QUEUED, seconds__gt=had).update(seconds=had)
        history.record(user, Event.Kind.RUN, f"Stopped run {run.pk} early, keeping its best plan")


def _cancel(run: Run, message: str, *, keep: bool) -> None:
    """With the other runs of its question."""
    active = Run.objects.filter(status__in=Run.ACTIVE)
    others = active.filter(baseline=run)
    if run.purpose == Run.Purpose.HELP:
        others = active.filter(purpose=run.purpose)
    elif run.purpose in FITS:
        others = active.filter(purpose__in=FITS, what_if=run.what_if)
    for one in [run, *others.exclude(pk=run.pk)]:
        one.stop = Run.Stop.KEEP if keep else Run.Stop.CANCEL
        one.save(update_fields=["stop"])
        end_run(one, Run.Status.CANCELLED, message)
    _cancel_spare_baselines(run)


def _cancel_spare_baselines(run: Run) -> None:
    """Those of its searches without the change that nothing else waits for."""
    active = Run.objects.filter(status__in=Run.ACTIVE)
    sharing = active.filter(baseline=run.baseline_id or 0)
    if not sharing.filter(stop="").exclude(purpose=Run.Purpose.BASELINE).exists():
        for one in [*sharing.filter(purpose=Run.Purpose.BASELINE), *active.filter(pk=run.baseline_id or 0)]:
            one.stop = Run.Stop.CANCEL
            one.save(update_fields=["stop"])
            end_run(one, Run.Status.CANCELLED)


def search_before(run: Run) -> Run | None:
    """The search without the change for which a what-if is waiting."""
    if run.status != Run.Status.QUEUED or run.baseline_id is None:
        return None
    searches = Q(pk=run.baseline_id) | Q(baseline=run.baseline_id, purpose=Run.Purpose.BASELINE)
    return Run.objects.filter(searches, status__in=Run.ACTIVE).exclude(pk=run.pk).last()


def run_warning(run: Run) -> str:
    """Why the run is not moving, or nothing if all is well."""
    if not run.is_active:
        return ""
    if trouble := workers.trouble():
        return trouble
    first = dispatch.current_run()
    if first and run not in (first, *first.trials.all()) and first != search_before(run):
        return f"Runs take turns, and this one is waiting for run {first.pk}."
    return ""


def _refusal(run: Run, what_if: WhatIf) -> str:
    if not 0 < run.seconds <= MAX_SECONDS:
        return f"The time limit must be above 0 and at most {MAX_SECONDS:,} seconds."
    if not 0 <= run.seed <= MAX_SEED:
        return f"The seed must be from 0 to {MAX_SEED:,}."
    if run.method not in Run.Method.values:
        return f"The method must be {' or '.join(Run.Method.values)}."
    if not FIRST_DATE <= run.status_date <= LAST_DATE:
        return f"The status date must be from {FIRST_DATE} to {LAST_DATE}."
    if run.what_if is not None and run.publish:
        return "A what-if cannot be published."
    if run.draft is not None and not Plan.objects.filter(pk=run.draft, is_what_if=False, publications=None).exists():
        return f"Plan {run.draft} is not a draft. It may have been published or discarded."
    if not (has_real_work() or what_if.confirmed):
        if Activity.objects.filter(project__archived=False).exists():
            return "There is nothing to plan yet: every project is tentative. Confirm one first."
        return "There is nothing to plan yet. Add a project with at least one activity."
    if Run.objects.filter(status__in=Run.ACTIVE).exclude(purpose__in=SUPPORTING).count() >= MAX_ACTIVE_RUNS:
        return f"{MAX_ACTIVE_RUNS} runs are waiting already. Cancel some, or let them finish."
    return ""
