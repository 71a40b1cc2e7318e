"""Questions that take several runs. The first, the baseline, re-plans today's data, and the rest change its copy."""

from datetime import date
from typing import Any

import msgspec
from django.db.models import Q

from projects.models import Activity, Event, Organisation, Plan, Project, Run, RunInput, User
from projects.planning.what_if import WhatIf
from projects.plans.answers.promises import fits_of
from projects.plans.retention import delete_plan
from projects.runs.control import RunRefused, has_real_work, new_run, queue
from projects.storage import history

QUESTION_SECONDS = 5  # for each of its runs


def ask_what_if(user: User | None, what_if: WhatIf, *, seed: int | None = None, **search: Any) -> Run:
    """`search` is the time limit and whatever else `new_run` takes."""
    with history.locked() as organisation:
        run = new_run(user, what_if=what_if, seed=seed, **search)
        if has_real_work():
            run.baseline = _baseline(run, organisation, any_seed=seed is None)
            run.seed = run.baseline.seed
        queue(run)
        history.record(user, Event.Kind.RUN, f"Started run {run.pk} (what-if, {run.seconds:g} s)")
    return run


def ask_to_fit(user: User | None, project: Project, *, seconds: float = QUESTION_SECONDS) -> None:
    """Asking again while it is being answered changes nothing."""
    with history.locked() as organisation:
        if not Project.objects.filter(pk=project.pk, tentative=True, archived=False).exists():
            raise RunRefused(f"{project.name} is not a tentative project.")
        if not Activity.objects.filter(project=project).exists():
            raise RunRefused(f"{project.name} has no activities to fit in yet.")
        if fits_of(project).filter(status__in=Run.ACTIVE).exists():
            return
        around, freely = (
            new_run(user, seconds=seconds, what_if=WhatIf(confirmed=[project.name]), purpose=purpose)
            for purpose in (Run.Purpose.FIT_AROUND, Run.Purpose.FIT_FREELY)
        )
        if has_real_work():
            around.baseline = freely.baseline = _baseline(around, organisation, any_seed=True)
            queue(around)
        queue(freely)
        history.record(user, Event.Kind.RUN, f"Asked when {project.name} could be promised")


def ask_for_help(user: User | None, *, seconds: float = QUESTION_SECONDS) -> None:
    """Its trials are chosen once the baseline is done. They replace those of the last time that it was asked."""
    with history.locked():
        earlier = Run.objects.filter(purpose=Run.Purpose.HELP)
        if earlier.filter(status__in=Run.ACTIVE).exists():
            return
        first = new_run(user, seconds=seconds, what_if=WhatIf(), purpose=Run.Purpose.HELP)
        for plan in Plan.objects.filter(run__in=earlier):
            delete_plan(plan)
        earlier.delete()
        queue(first)
        history.record(user, Event.Kind.RUN, "Asked what would help most")


def _baseline(run: Run, organisation: Organisation, *, any_seed: bool) -> Run:
    """One that had the same data and limit serves again, which also lets its what-ifs be held against each other."""
    same: dict[str, float | bool | str | date] = {
        name: getattr(run, name) for name in ("seconds", "steady", "method", "status_date")
    }
    published = Plan.published()
    under_way = RunInput.objects.filter(revision=organisation.revision).values("run")
    has_same_data = Q(plan__revision=organisation.revision) | Q(pk__in=under_way)
    found = Run.objects.filter(
        Q(status=Run.Status.QUEUED, started_at=None) | (has_same_data & Q(started_from=published)),
        Q() if any_seed else Q(seed=run.seed),
        purpose=Run.Purpose.BASELINE,
        stop="",
        **same,
    ).first()
    if found is None:
        found = Run(created_by=run.created_by, purpose=Run.Purpose.BASELINE, seed=run.seed, **same)
        found.what_if = msgspec.to_builtins(WhatIf())
        queue(found)
    return found
