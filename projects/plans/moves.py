"""A draft's moves by hand. They bind only that draft, and what is made from it, until one of those is published."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import msgspec

from projects.models import Activity, Plan, Run, Unit
from projects.planning.moves import Move


class Pinned(msgspec.Struct, frozen=True):
    first_day: date | None
    units: list[int]

    def after(self, move: Move) -> "Pinned":
        return Pinned(move.first_day or self.first_day, move.pinned_units(self.units))


class Kept(msgspec.Struct):
    move: Move
    before: Pinned  # the portfolio's pins when the draft was made, by which a later edit of them is known


class Pending(NamedTuple):
    move: Move
    lapse: str  # why it no longer counts; empty while it does


def kept_moves(run: Run) -> list[Kept]:
    return msgspec.convert(run.moves, list[Kept])


def to_keep(moves: Sequence[Move]) -> list[dict[str, object]]:
    """As a run stores them. The caller holds `history.locked()`."""
    pins = pins_of(moves)
    return [msgspec.to_builtins(Kept(move, pins[move.activity])) for move in moves]


def pins_of(moves: Iterable[Move]) -> dict[int, Pinned]:
    """The portfolio's pins on the moved activities, of those that are still being planned."""
    moved = Activity.objects.filter(
        pk__in=[move.activity for move in moves], project__archived=False, project__tentative=False
    )
    return {
        one.pk: Pinned(one.pinned_day, sorted(unit.pk for unit in one.pinned_units.all()))
        for one in moved.prefetch_related("pinned_units")
    }


def has_pending_moves(plan: Plan) -> bool:
    return bool(plan.run.moves) and not plan.publications.exists()


def standing_moves(plan: Plan) -> list[Move]:
    """Those that publishing the plan would pin. A plan that has been published has none left."""
    return [one.move for one in review_moves(plan) if not one.lapse] if has_pending_moves(plan) else []


def review_moves(plan: Plan) -> list[Pending]:
    """Each of the plan's moves against the portfolio as it is now."""
    kept = kept_moves(plan.run)
    moves = [one.move for one in kept]
    pins, planned = pins_of(moves), {work.id: work for work in plan.outcome.activities}
    people = Unit.objects.filter(pk__in=[move.unit for move in moves if move.unit])
    units = set(people.exclude(pool__project__archived=True).values_list("pk", flat=True))
    # A pin that only another draft's publishing has set gives way, as that draft does. One that was typed does not.
    others = Run.objects.filter(plan__publications__at__gte=plan.created_at).exclude(moves=[])
    published = [one.move for run in others for one in kept_moves(run)]

    def lapse(one: Kept) -> str:
        move = one.move
        if move.activity not in pins or move.activity not in planned:
            return "The activity has been deleted, or its project is not being planned."
        if move.unit and move.unit not in units:
            return "That person or machine is gone."
        if planned[move.activity].state != "waiting":
            return "The work has started."
        if any(move.stands_for(pin) for pin in plan.outcome.broken_pins):
            return "This plan could not hold it."
        if _is_repinned(one, pins[move.activity], [*moves, *published]):
            return "The activity has been given another pin since, which stays."
        return ""

    return [Pending(one.move, lapse(one)) for one in kept]


def _is_repinned(kept: Kept, now: Pinned, known: list[Move]) -> bool:
    move, before = kept.move, kept.before
    known = [one for one in known if one.activity == move.activity]
    has_new_day = now.first_day not in (None, before.first_day, *(one.first_day for one in known))
    new_units = set(now.units) - {*before.units, *(one.unit for one in known)}
    return bool((move.first_day and has_new_day) or (move.unit and new_units))
