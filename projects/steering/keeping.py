"""Kept moves are pins, and a draft that follows them. Each person has one such draft until a plan is published."""

import time
from datetime import date, timedelta

import msgspec
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from projects.editing.rights import require
from projects.models import Activity, Plan, Publication, Run, Trial, Unit, User
from projects.plans.retention import delete_plan
from projects.plans.saving import save_plan
from projects.portfolio.wording import listed
from projects.steering.moves import Move, MoveRefused
from projects.steering.sketches import Sketch, Stale, undo_all
from projects.steering.trying import seconds_for
from projects.storage import history

ODDS_TAKE = timedelta(seconds=3)  # after that, the draft goes without


class Pinned(msgspec.Struct):
    first_day: date | None
    units: list[int]


class Kept(msgspec.Struct):
    move: Move
    before: Pinned
    after: Pinned


def kept_moves(run: Run) -> list[Kept]:
    return msgspec.convert(run.moves, list[Kept])


def open_drafts() -> QuerySet[Plan]:
    """Those made by hand since a plan was last published, so that nobody's schedule rests on their pins yet."""
    published_since = Publication.objects.filter(at__gte=OuterRef("created_at"))
    return Plan.objects.exclude(run__moves=[]).exclude(Exists(published_since)).select_related("run")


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
        earlier = list(open_drafts().filter(run__created_by=user).reverse())
        kept = [one for draft in earlier for one in kept_moves(draft.run)]
        with history.changing(user, f"Moved by hand: {listed([move.text for move in sketch.report.moves])}"):
            kept += map(_pin, sketch.report.moves)
        run = Run.objects.create(
            created_by=user,
            seconds=round(seconds_for(record.portfolio), 1),
            status_date=record.outcome.status_date,
            moves=msgspec.to_builtins(kept),
            status=Run.Status.DONE,
            progress=1,
            best_delay=record.outcome.tpd,
            started_at=timezone.now(),
            finished_at=timezone.now(),
        )
        plan = save_plan(run, record.portfolio, record.outcome, organisation.revision + 1)
        undo_all(user)
        for draft in earlier:
            Trial.objects.filter(plan=draft).update(plan=plan)
            delete_plan(draft)
    return plan


def discard(user: User, plan: Plan) -> None:
    """Deletes a draft made by hand and puts back the pins that it replaced, except those that were edited since."""
    require(may_discard(user, plan), "Only its maker, or someone who may publish, can discard a draft.")
    with history.locked():
        if not open_drafts().filter(pk=plan.pk).exists():
            raise MoveRefused("Only a draft made by hand can be discarded, and only until a plan is published.")
        kept = kept_moves(plan.run)
        with history.changing(user, f"Discarded plan {plan.pk} and its moves: {listed([k.move.text for k in kept])}"):
            for one in reversed(kept):
                activity = Activity.objects.filter(pk=one.move.activity).first()
                if activity and _pinned(activity) == one.after:
                    _write(activity, one.before)
            delete_plan(plan)


def _with_odds(user: User) -> Sketch:
    """They follow the answer by a moment, which has usually passed by the time that someone has read it."""
    deadline = timezone.now() + ODDS_TAKE
    while (sketch := Sketch(user)).state == "ready" and not sketch.report.is_whole and timezone.now() < deadline:
        time.sleep(0.05)
    return sketch


def _pin(move: Move) -> Kept:
    activity = Activity.objects.get(pk=move.activity)
    before = _pinned(activity)
    after = Pinned(move.first_day or before.first_day, move.pinned_units(before.units))
    _write(activity, after)
    return Kept(move, before, after)


def _pinned(activity: Activity) -> Pinned:
    return Pinned(activity.pinned_day, sorted(activity.pinned_units.values_list("pk", flat=True)))


def _write(activity: Activity, pins: Pinned) -> None:
    Activity.objects.filter(pk=activity.pk).update(pinned_day=pins.first_day, version=F("version") + 1)
    activity.pinned_units.set(Unit.objects.filter(pk__in=pins.units))
