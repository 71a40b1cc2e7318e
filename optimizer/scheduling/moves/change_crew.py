"""The moves that only booking by name has: another way to pick a crew, and another tier."""

from typing import Any

from optimizer.jit import inline, unless_none
from optimizer.randomness import Stream, below, uniform
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.encoding.detail import EAGER, LOYAL, PATIENCE, STRICT, Detail
from optimizer.scheduling.encoding.network import FREE, URGENT, Network
from optimizer.scheduling.moves.parameters import MOVE_SHARES
from optimizer.scheduling.moves.sorting import sort_by_keys
from optimizer.scheduling.state import State


@unless_none(lambda detail, placement, stream: False)
def may_restyle(detail: Any, placement: Records, stream: Stream) -> bool:
    return bool(placement.crew != 0 and uniform(stream) < MOVE_SHARES.crew)


@unless_none(lambda detail, placements, index, stream: None)
def restyle(detail: Any, placements: Records, index: int, stream: Stream) -> None:
    job, placement = detail.jobs[index], placements[index]
    shape, draw = detail.shapes[placement.mode], uniform(stream)
    if detail.has_handovers and not job.one_crew and (draw < MOVE_SHARES.patience or job.is_started):
        placement.style = placement.style & ~PATIENCE | ((placement.style & PATIENCE) + 1 + below(stream, 2)) % 3
        placement.style ^= LOYAL if job.end_cue > job.first_cue and below(stream, 2) else 0
    elif placement.style & LOYAL or (job.end_wish > job.first_wish and below(stream, 2)):
        placement.style, placement.avoided = placement.style & ~STRICT ^ LOYAL, 0
    elif placement.avoided and below(stream, 3) == 0:
        placement.style, placement.avoided = placement.style & ~STRICT, 0
    elif draw > 0.95 and (detail.has_handovers or detail.has_hours):
        placement.style ^= EAGER
    elif shape.seats == 1 and below(stream, 2):  # this unit and no other
        able = detail.masks[shape.first_mask + below(stream, shape.word_count)].starters
        placement.style, placement.avoided = placement.style | STRICT, ~_any_unit(stream, able & ~placement.crew)
        placement.style &= ~STRICT if placement.avoided == -1 or below(stream, 2) else -1
    else:  # without one of those that it has
        placement.avoided = (placement.avoided if below(stream, 4) else 0) | _any_unit(stream, placement.crew)
        is_strict = below(stream, 4) == 0 and _can_do_without(detail, shape, placement.avoided)
        placement.style = placement.style & ~STRICT | (STRICT if is_strict else 0)


@unless_none(lambda detail, placement, patience: False)
def other_style(detail: Any, placement: Records, patience: int) -> bool:
    """Gives the placement that patience, unless it has it or it cannot matter."""
    if not (detail.has_handovers and placement.crew) or placement.style & PATIENCE == patience:
        return False
    placement.style = placement.style & ~PATIENCE | patience
    return True


@inline
def _any_unit(stream: Stream, units: int) -> int:
    for _ in range(below(stream, count_units(units))):
        units &= units - 1
    return units & -units


@inline
def _can_do_without(detail: Detail, shape: Records, avoided: int) -> bool:
    """It spares the decoder a search to the horizon."""
    at = shape.first_mask + 0
    for role in range(shape.role_count + 1):
        count = 0
        for _ in range(shape.word_count):
            count, at = count + count_units(detail.masks[at].starters & ~avoided), at + 1
        if count < (detail.roles[shape.first_role + role].units if role < shape.role_count else shape.seats):
            return False
    return True


@unless_none(lambda detail, state, stream: False)
def may_retier(detail: Any, state: State, stream: Stream) -> bool:
    is_whole = state.window[0].first == 0 and state.window[0].end == len(state.order)
    return bool(is_whole and len(detail.movable) > 0 and uniform(stream) < MOVE_SHARES.tier)


@unless_none(lambda detail, network, state, stream: None)
def retier(detail: Any, network: Network, state: State, stream: Stream) -> None:
    """A pin or started work goes first, or follows its predecessors; urgent work goes ahead of started work, or not."""
    index = detail.movable[below(stream, len(detail.movable))]
    activity, placement = network.activities[index], state.placements[index]
    placement.tier = FREE if placement.tier != FREE else URGENT if activity.tier == FREE else activity.tier
    for position in range(len(state.order) - 1, -1, -1):
        other = state.order[position]
        state.keys[other] = state.placements[other].start
        for at in range(network.activities[other].first_link, network.activities[other].end_link):
            link = network.links[at]
            if placement.tier == URGENT and state.placements[other].tier == URGENT and not link.is_loose:
                state.placements[link.other].tier = min(state.placements[link.other].tier, URGENT)
    for at in range(activity.first_link, activity.end_link):
        state.keys[index] = max(state.keys[index], state.placements[network.links[at].other].start + 1)
    sort_by_keys(network, state)
