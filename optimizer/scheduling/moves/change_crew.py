"""Changes one of the genes by which an activity's crew is picked."""

from typing import Any

from optimizer.jit import inline
from optimizer.randomness import Stream, below, uniform
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.encoding.network import HANDOVER_RULES, Detail
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.state import State


@inline
def wants_other_crew(detail: Any, placement: Records, shares: Shares, stream: Stream) -> bool:
    if detail is None:
        return False
    return bool(placement.crew != 0 and uniform(stream) < shares.crew)


@inline
def change_crew(detail: Any, state: State, shares: Shares, stream: Stream, position: int) -> Move:
    if detail is None:
        return no_move(position)
    activity, placement = detail.activities[state.order[position]], state.placements[state.order[position]]
    mode, draw = detail.modes[placement.mode], uniform(stream)
    if mode.work and draw < shares.handover:
        placement.stays_as_it_starts = not placement.stays_as_it_starts
    elif (
        not mode.work
        and detail.has_handovers
        and not activity.one_crew
        and (draw < shares.handover or activity.is_started)
    ):
        _change_handovers(activity, placement, stream)
    elif placement.keeps_published or (activity.end_published > activity.first_published and below(stream, 2)):
        placement.keeps_published = not placement.keeps_published
        _avoid_nobody(placement)
    elif placement.avoided and below(stream, 3) == 0:
        _avoid_nobody(placement)
    elif draw > 1 - shares.starts_first and (detail.has_handovers or detail.has_hours):
        placement.starts_first = not placement.starts_first
    elif mode.seats == 1 and below(stream, 2):
        _ask_for_one(detail, mode, placement, stream)
    else:
        _avoid_a_member(detail, mode, placement, stream)
    return Move(position, position + 1, position, True)


@inline
def _change_handovers(activity: Records, placement: Records, stream: Stream) -> None:
    placement.handover = (placement.handover + 1 + below(stream, len(HANDOVER_RULES) - 1)) % len(HANDOVER_RULES)
    if activity.end_handover > activity.first_handover and below(stream, 2):
        placement.keeps_published = not placement.keeps_published


@inline
def _avoid_nobody(placement: Records) -> None:
    placement.avoided, placement.is_strict = 0, False


@inline
def _ask_for_one(detail: Detail, mode: Records, placement: Records, stream: Stream) -> None:
    able = detail.masks[mode.first_mask + below(stream, mode.word_count)].starters
    wanted = any_unit(stream, able & ~placement.crew)
    placement.avoided, placement.is_strict = ~wanted, wanted != 0 and below(stream, 2) == 0


@inline
def _avoid_a_member(detail: Detail, mode: Records, placement: Records, stream: Stream) -> None:
    placement.avoided = (placement.avoided if below(stream, 4) else 0) | any_unit(stream, placement.crew)
    placement.is_strict = below(stream, 4) == 0 and can_do_without(detail, mode, placement.avoided)


@inline
def any_unit(stream: Stream, units: int) -> int:
    for _ in range(below(stream, count_units(units))):
        units &= units - 1
    return units & -units


@inline
def can_do_without(detail: Detail, mode: Records, avoided: int) -> bool:
    """It spares the decoder a search to the horizon."""
    at = mode.first_mask + 0
    for role in range(mode.role_count + 1):
        count = 0
        for _ in range(mode.word_count):
            count, at = count + count_units(detail.masks[at].starters & ~avoided), at + 1
        if count < (detail.roles[mode.first_role + role].units if role < mode.role_count else mode.seats):
            return False
    return True
