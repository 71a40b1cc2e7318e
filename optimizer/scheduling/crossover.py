"""Crosses two schedules over a stretch of time, which carries the father's tight packing there into the mother's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.dice import Dice, below
from optimizer.jit import inline, kernel
from optimizer.records import Records
from optimizer.scheduling.draft import Draft, rewind, spend, switch_mode
from optimizer.scheduling.move_tuning import MOVE_LIMITS
from optimizer.scheduling.network import Network


class Parent(NamedTuple):
    order: NDArray[np.uint32]
    slots: Records


@kernel
def cross(network: Network, draft: Draft, mother: Parent, father: Parent, first: int, end: int, dice: Dice) -> None:
    """Gives the draft the father's activities and genes from one position to another. What he has before them and
    what he has after them each go in the mother's order, so the links still hold."""
    rewind(network, draft, 0)
    draft.spent[:] = 0
    for position, index in enumerate(father.order):
        draft.positions[index], draft.order[position] = position, index
        draft.slots[index] = father.slots[index] if first <= position < end else mother.slots[index]
        draft.slots[index].mode = mother.slots[index].mode
        spend(network, draft, mother.slots[index].mode, 1)
    before, after = 0, end
    for index in mother.order:
        if draft.positions[index] < first:
            draft.order[before], before = index, before + 1
        elif draft.positions[index] >= end:
            draft.order[after], after = index, after + 1
    for project in range(len(network.projects)):
        _inherit_modes(network, draft, mother, father, first, end, project, dice)


@inline
def _inherit_modes(
    network: Network, draft: Draft, mother: Parent, father: Parent, first: int, end: int, project: int, dice: Dice
) -> None:
    """Either parent's modes keep the budgets, so going back to the mother's always mends an overrun in the end."""
    members = network.members[network.projects[project].first_member : network.projects[project].end_member]
    overrun = tries = 0
    for index in members:
        if first <= draft.positions[index] < end and father.slots[index].mode != draft.slots[index].mode:
            overrun += switch_mode(network, draft, index, father.slots[index].mode)
    while overrun > 0:
        index, tries = members[below(dice, len(members))], tries + 1
        now, hers, his = draft.slots[index].mode, mother.slots[index].mode, father.slots[index].mode
        is_last_resort = tries > MOVE_LIMITS.mending_tries * len(members)
        if hers == his or (tries < MOVE_LIMITS.outside_tries * len(members) and first <= draft.positions[index] < end):
            continue
        change = switch_mode(network, draft, index, hers if now == his or is_last_resort else his)
        if change < 0 or is_last_resort:
            overrun += change
        else:
            switch_mode(network, draft, index, now)
