"""The moves that only booking by name has: another way to pick a crew, and another tier."""

from typing import Any

from optimizer.dice import Dice, below, uniform
from optimizer.jit import inline, unless_none
from optimizer.records import Records
from optimizer.scheduling.draft import Draft
from optimizer.scheduling.lanes import count_days as count_units
from optimizer.scheduling.move_tuning import MOVE_SHARES
from optimizer.scheduling.naming.tables import EAGER, LOYAL, PATIENCE, STRICT, Names
from optimizer.scheduling.network import FREE, URGENT, Network
from optimizer.scheduling.ordering import sort_by_keys


@unless_none(lambda names, slot, dice: False)
def may_restyle(names: Any, slot: Records, dice: Dice) -> bool:
    return bool(slot.crew != 0 and uniform(dice) < MOVE_SHARES.crew)


@unless_none(lambda names, slots, index, dice: None)
def restyle(names: Any, slots: Records, index: int, dice: Dice) -> None:
    job, slot = names.jobs[index], slots[index]
    shape, draw = names.shapes[slot.mode], uniform(dice)
    if names.has_handovers and not job.one_crew and (draw < MOVE_SHARES.patience or job.is_started):
        slot.style = slot.style & ~PATIENCE | ((slot.style & PATIENCE) + 1 + below(dice, 2)) % 3
        slot.style ^= LOYAL if job.end_cue > job.first_cue and below(dice, 2) else 0
    elif slot.style & LOYAL or (job.end_wish > job.first_wish and below(dice, 2)):
        slot.style, slot.avoided = slot.style & ~STRICT ^ LOYAL, 0
    elif slot.avoided and below(dice, 3) == 0:
        slot.style, slot.avoided = slot.style & ~STRICT, 0
    elif draw > 0.95 and (names.has_handovers or names.has_hours):
        slot.style ^= EAGER
    elif shape.seats == 1 and below(dice, 2):  # this unit and no other
        able = names.masks[shape.first_mask + below(dice, shape.word_count)].starters
        slot.style, slot.avoided = slot.style | STRICT, ~_any_unit(dice, able & ~slot.crew)
        slot.style &= ~STRICT if slot.avoided == -1 or below(dice, 2) else -1
    else:  # without one of those that it has
        slot.avoided = (slot.avoided if below(dice, 4) else 0) | _any_unit(dice, slot.crew)
        is_strict = below(dice, 4) == 0 and _can_do_without(names, shape, slot.avoided)
        slot.style = slot.style & ~STRICT | (STRICT if is_strict else 0)


@unless_none(lambda names, slot, patience: False)
def other_style(names: Any, slot: Records, patience: int) -> bool:
    """Gives the slot that patience, unless it has it or it cannot matter."""
    if not (names.has_handovers and slot.crew) or slot.style & PATIENCE == patience:
        return False
    slot.style = slot.style & ~PATIENCE | patience
    return True


@inline
def _any_unit(dice: Dice, units: int) -> int:
    for _ in range(below(dice, count_units(units))):
        units &= units - 1
    return units & -units


@inline
def _can_do_without(names: Names, shape: Records, avoided: int) -> bool:
    """It spares the decoder a search to the horizon."""
    at = shape.first_mask + 0
    for role in range(shape.role_count + 1):
        count = 0
        for _ in range(shape.word_count):
            count, at = count + count_units(names.masks[at].starters & ~avoided), at + 1
        if count < (names.roles[shape.first_role + role].units if role < shape.role_count else shape.seats):
            return False
    return True


@unless_none(lambda names, draft, dice: False)
def may_retier(names: Any, draft: Draft, dice: Dice) -> bool:
    is_whole = draft.window[0].first == 0 and draft.window[0].end == len(draft.order)
    return bool(is_whole and len(names.movable) > 0 and uniform(dice) < MOVE_SHARES.tier)


@unless_none(lambda names, network, draft, dice: None)
def retier(names: Any, network: Network, draft: Draft, dice: Dice) -> None:
    """A pin or started work goes first, or follows its predecessors; urgent work goes ahead of started work, or not."""
    index = names.movable[below(dice, len(names.movable))]
    activity, slot = network.activities[index], draft.slots[index]
    slot.tier = FREE if slot.tier != FREE else URGENT if activity.tier == FREE else activity.tier
    for position in range(len(draft.order) - 1, -1, -1):
        other = draft.order[position]
        draft.keys[other] = draft.slots[other].start
        for at in range(network.activities[other].first_link, network.activities[other].end_link):
            link = network.links[at]
            if slot.tier == URGENT and draft.slots[other].tier == URGENT and not link.is_loose:
                draft.slots[link.other].tier = min(draft.slots[link.other].tier, URGENT)
    for at in range(activity.first_link, activity.end_link):
        draft.keys[index] = max(draft.keys[index], draft.slots[network.links[at].other].start + 1)
    sort_by_keys(network, draft)
