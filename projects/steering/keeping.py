"""Keeping moves makes a draft that holds them. Neither that nor discarding it touches the portfolio."""

import time

from django.utils import timezone

from projects.editing.rights import require
from projects.models import Event, Plan, Run, User
from projects.plans.moves import has_pending_moves, standing_moves, to_keep
from projects.plans.retention import delete_plan
from projects.plans.saving import save_draft
from projects.portfolio.wording import listed
from projects.runs import stop_run
from projects.steering.moves import MoveRefused
from projects.steering.sketches import LONGEST_TRY, Sketch, Stale, undo_all
from projects.storage import history


def may_discard(user: User, plan: Plan) -> bool:
    return user.is_planner and (plan.run.created_by_id == user.pk or user.may_publish)


def keep(user: User, trial: int | None = None) -> Plan:
    """`trial` is the answer that the user saw. The draft is exactly that answer."""
    require(user.is_planner, "Only planners and admins can move work.")
    seen = _with_odds(user)
    record = seen.record  # unpacked before the lock is taken
    with history.locked() as organisation:
        sketch = Sketch(user)
        if record is None or not sketch.report.moves or sketch.plan is None:
            raise MoveRefused("There are no moves to keep.")
        sketch.require_seen(trial)
        sketch.require_seen(seen.trial)
        if sketch.state == "trying":
            raise MoveRefused("Your last move is still being tried.")
        if sketch.staleness:
            raise Stale(f"{sketch.staleness} Nothing was kept.")
        moves = to_keep([*standing_moves(sketch.plan), *sketch.report.moves])
        plan = save_draft(user, record.portfolio, record.outcome, organisation.revision, moves)
        moved = listed([move.text for move in sketch.report.moves])
        history.record(user, Event.Kind.RUN, f"Moved by hand, in plan {plan.pk}: {moved}")
        undo_all(user)
    return plan


def discard(user: User, plan: Plan) -> None:
    """With any run from it that has not ended, which might otherwise go on to publish its moves."""
    require(may_discard(user, plan), "Only its maker, or someone who may publish, can discard a draft.")
    with history.locked():
        if not has_pending_moves(plan) or not Plan.objects.filter(pk=plan.pk).exists():
            raise MoveRefused("Only a draft with moves by hand can be discarded, and only until it is published.")
        for run in Run.objects.filter(draft=plan.pk, status__in=Run.ACTIVE):
            stop_run(run, user, keep=False)
        history.record(user, Event.Kind.RUN, f"Discarded plan {plan.pk} and its moves")
        delete_plan(plan)


def _with_odds(user: User) -> Sketch:
    """They follow the answer by a moment. Only a trial whose worker was lost goes without."""
    while (sketch := Sketch(user)).state == "ready" and sketch.answer and not sketch.report.is_whole:
        if timezone.now() - sketch.answer.created_at > LONGEST_TRY:
            break
        time.sleep(0.05)
    return sketch
