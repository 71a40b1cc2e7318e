"""Questions that take several runs. The first, the baseline, re-plans today's data, and the rest change its copy."""

from datetime import date
from typing import Any

import msgspec
from django.db.models import Q

from projects.models import Activity, Event, Organisation, Plan, Project, Run, User
from projects.planning.what_if import WhatIf
from projects.plans.answers.promises import fits_of
from projects.plans.retention import delete_plan
from projects.runs.answering import answer_if_known
from projects.runs.control import RunRefused, has_real_work, new_run, queue
from projects.storage import history

QUESTION_SECONDS = 5  # for each of its runs


def ask_what_if(user: User | None, what_if: WhatIf, **search: Any) -> Run:
    """`search` is the time limit and whatever else `new_run` takes."""
    with history.locked() as organisation:
        run = new_run(user, what_if=what_if, **search)
        if has_real_work():
            run.baseline = _baseline(run, organisation, Run.Purpose.BASELINE)
        queue(run)
        history.record(user, Event.Kind.RUN, f"Started run {run.pk} (what-if, {run.seconds:g} s)")
        answer_if_known(run)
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
            around.baseline = freely.baseline = _baseline(around, organisation, Run.Purpose.HELD)
            queue(around)
        queue(freely)
        history.record(user, Event.Kind.RUN, f"Asked when {project.name} could be promised")


def ask_for_help(user: User | None, *, seconds: float = QUESTION_SECONDS) -> None:
    """Its trials are chosen once the baseline is done. Earlier ones go, unless they were of the same data."""
    with history.locked() as organisation:
        earlier = Run.objects.filter(purpose=Run.Purpose.HELP)
        if earlier.filter(status__in=Run.ACTIVE).exists():
            return
        first = new_run(user, seconds=seconds, what_if=WhatIf(), purpose=Run.Purpose.HELP)
        earlier = earlier.exclude(_of_todays_data(organisation), status_date=first.status_date)
        for plan in Plan.objects.filter(run__in=earlier):
            delete_plan(plan)
        earlier.delete()
        queue(first)
        history.record(user, Event.Kind.RUN, "Asked what would help most")


def _of_todays_data(organisation: Organisation) -> Q:
    return Q(revision=organisation.revision, started_from=Plan.published())


def _baseline(run: Run, organisation: Organisation, purpose: str) -> Run:
    """One that has the same data serves again."""
    same: dict[str, bool | str | date] = {name: getattr(run, name) for name in ("steady", "method", "status_date")}
    has_data = _of_todays_data(organisation) & (Q(status__in=Run.ACTIVE) | Q(plan__isnull=False))
    found = Run.objects.filter(
        Q(status=Run.Status.QUEUED, started_at=None) | has_data, purpose=purpose, baseline=None, stop="", **same
    ).first()
    if found is None:
        found = Run(created_by=run.created_by, purpose=purpose, seed=run.seed, seconds=run.seconds, **same)
        found.what_if = msgspec.to_builtins(WhatIf())
        queue(found)
    return found
