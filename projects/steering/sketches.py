"""One person's moves that are not kept yet. Each is a trial, so undoing one needs no search."""

import zlib
from copy import copy
from datetime import date, timedelta
from functools import cached_property

import msgspec
from celery import current_app
from django.utils import timezone
from msgspec.structs import replace

from projects import workers
from projects.editing.rights import require
from projects.models import Organisation, Plan, Trial, User
from projects.planning.money.as_planned import Price
from projects.planning.moves import Move
from projects.steering.effects import Finish, Shift
from projects.steering.moves import MoveRefused
from projects.steering.replanning import Record
from projects.storage import history

TRY_MOVES = "projects.tasks.try_moves"
MOST_MOVES = 30
LONGEST_TRY = timedelta(seconds=60)
KEPT_FOR = timedelta(days=7)
WAITING = (Trial.Status.QUEUED, Trial.Status.TRYING)
STATES = ("empty", "trying", "refused", "stale", "ready")


class Stamp(msgspec.Struct):
    """What an answer rests on."""

    plan: int
    published: int | None
    revision: int
    status_date: date


class Report(msgspec.Struct, kw_only=True):
    stamp: Stamp | None = None
    moves: list[Move] = []
    shifts: list[Shift] = []
    finishes: list[Finish] = []
    caught_up: int = 0
    price: Price | None = None
    notes: list[str] = []
    is_whole: bool = False  # its record has its odds by now
    refusal: str = ""
    instead: Move | None = None


class Stale(MoveRefused):
    """The answer was for other data."""


def can_be_steered(plan: Plan) -> bool:
    return plan.is_published or not (plan.is_what_if or plan.publications.exists())


def stamp_of(plan: Plan, organisation: Organisation) -> Stamp:
    published = Plan.published()
    status_date = max(organisation.today(), plan.status_date)
    return Stamp(plan.pk, published.pk if published else None, organisation.revision, status_date)


class Sketch:
    def __init__(self, user: User) -> None:
        self.rows = Trial.objects.filter(user=user)
        live = self.rows.filter(created_at__gte=timezone.now() - KEPT_FOR).select_related("plan")
        self.latest = live.defer("record").first()
        is_done = self.latest is None or self.latest.status == Trial.Status.DONE
        self.answer = self.latest if is_done else live.filter(status=Trial.Status.DONE).defer("record").first()

    @cached_property
    def plan(self) -> Plan | None:
        """Moves on a plan that has since been replaced go on with the published one."""
        if self.latest is None:
            return None
        return self.latest.plan if self.latest.plan and can_be_steered(self.latest.plan) else Plan.published()

    @cached_property
    def report(self) -> Report:
        return msgspec.convert(self.answer.report, Report) if self.answer else Report()

    @cached_property
    def record(self) -> Record | None:
        packed = self.rows.filter(pk=self.answer.pk).values_list("record", flat=True).first() if self.answer else None
        return msgspec.json.decode(zlib.decompress(packed), type=Record) if packed else None

    @cached_property
    def refused(self) -> Report | None:
        """Why the latest trial has no answer."""
        latest = self.latest
        if latest and latest.status == Trial.Status.REFUSED:
            return msgspec.convert(latest.report, Report)
        if latest and latest.status in WAITING:
            is_lost = timezone.now() - latest.created_at > LONGEST_TRY
            if why := workers.trouble_with_moves() or "No answer came within a minute. Try again." * is_lost:
                return Report(refusal=why)
        return None

    @cached_property
    def staleness(self) -> str:
        """Why the answer is out of date, if it is."""
        then = self.report.stamp
        if then is None or self.plan is None or then == (now := stamp_of(self.plan, Organisation.get())):
            return ""
        if then.published != now.published:
            return f"Plan {now.published} has been published since these moves were tried."
        if then.revision != now.revision:
            return "The portfolio has been edited since these moves were tried."
        return "These moves were tried on an earlier day." if then.plan == now.plan else f"Plan {then.plan} is gone."

    @property
    def state(self) -> str:
        if self.latest is None or self.plan is None:
            return "empty"
        if self.latest is not self.answer:
            return "refused" if self.refused else "trying"
        return "stale" if self.staleness else "ready"

    @property
    def trial(self) -> int | None:
        return self.answer.pk if self.answer else None

    @property
    def reason(self) -> str:
        return self.refused.refusal if self.refused else self.staleness

    def is_drawn_on(self, plan: Plan) -> bool:
        """An answer for an older plan must not hide the one that has been published since."""
        stamp = self.report.stamp
        return bool(self.report.moves and stamp and stamp.plan == plan.pk and self.plan == plan)

    def shown_on(self, plan: Plan) -> Plan | None:
        """A stand-in for the plan, as the moves would make it. It is only for drawing."""
        if not self.is_drawn_on(plan) or self.record is None:
            return None
        moved, outcome = copy(plan), self.record.outcome
        moved.outcome, moved.portfolio, moved.day_hours = outcome, self.record.portfolio, outcome.day_hours
        moved.status_date, moved.last_day = outcome.status_date, outcome.last_day
        return moved

    def require_seen(self, trial: int | None) -> None:
        if trial is not None and trial != self.trial:
            raise MoveRefused("Your moves have changed in another window. Look at them again.")


def add_move(user: User, plan: Plan, move: Move) -> None:
    """Queues the trial. `Sketch` gives its answer."""
    if not move.activity or not (move.first_day or move.unit):
        raise MoveRefused("Choose a day, or someone to give the work to.")
    _queue(user, plan, move if move.unit else replace(move, instead_of=None))


def try_again(user: User) -> None:
    """The same moves on the data as it is now."""
    _queue(user, None, None)


def undo(user: User, trial: int | None = None) -> None:
    """Takes back the move that is being tried, or else the last one that held."""
    with history.locked():
        sketch = Sketch(user)
        if sketch.state != "trying":
            sketch.require_seen(trial)
            sketch.rows.filter(pk=sketch.trial or 0).delete()
        dismiss(user)


def dismiss(user: User) -> None:
    """Forgets a move that was refused."""
    Trial.objects.filter(user=user).exclude(status=Trial.Status.DONE).delete()


def undo_all(user: User) -> None:
    Trial.objects.filter(user=user).delete()


def _queue(user: User, plan: Plan | None, move: Move | None) -> None:
    require(user.is_planner, "Only planners and admins can move work.")
    if trouble := workers.trouble_with_moves():
        raise MoveRefused(trouble)
    with history.locked():
        Trial.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
        sketch = Sketch(user)
        if sketch.state == "trying":
            raise MoveRefused("Your last move is still being tried.")
        plan = _plan_for(sketch, plan)
        if move and sketch.rows.filter(status=Trial.Status.DONE).count() >= MOST_MOVES:
            raise MoveRefused(f"{MOST_MOVES} moves are waiting. Keep them, and go on from the draft.")
        (dismiss if sketch.report.moves else undo_all)(user)
        trial = Trial.objects.create(user=user, plan=plan, move=msgspec.to_builtins(move))
    seconds = LONGEST_TRY.total_seconds()
    options = {"queue": workers.MOVES_QUEUE, "time_limit": seconds, "expires": seconds, "ignore_result": True}
    try:
        current_app.signature(TRY_MOVES, args=(trial.pk,), options=options).apply_async()
    except Exception as error:  # Celery passes on the errors of three libraries here
        trial.delete()
        raise MoveRefused(workers.NO_BROKER_FOR_MOVES) from error


def _plan_for(sketch: Sketch, asked: Plan | None) -> Plan:
    if sketch.report.moves and sketch.plan and sketch.latest:
        if asked not in (None, sketch.plan, sketch.latest.plan):
            raise MoveRefused(f"You have moves on plan {sketch.plan.pk}. Keep or undo those first.")
        return sketch.plan
    if asked is None:
        raise MoveRefused("There are no moves to try.")
    if asked.is_what_if:
        raise MoveRefused("Work cannot be moved in a what-if.")
    if not can_be_steered(asked):
        raise MoveRefused(f"{asked} is no longer the published plan. Open the published plan, and move the work there.")
    return asked
