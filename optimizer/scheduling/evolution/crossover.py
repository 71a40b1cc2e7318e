"""Crosses two schedules over a stretch of time, which carries the father's tight packing there into the mother's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, below
from optimizer.records import Records
from optimizer.scheduling.decoder import rewind
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.parameters import LIMITS
from optimizer.scheduling.objective.spending import spend, switch_mode
from optimizer.scheduling.state import State


class Parent(NamedTuple):
    order: NDArray[np.uint32]
    placements: Records


@kernel
def cross(network: Network, state: State, mother: Parent, father: Parent, first: int, end: int, stream: Stream) -> None:
    """Gives the state the father's activities and genes from one position to another. What he has before them and
    what he has after them each go in the mother's order, so the links still hold."""
    rewind(network, state, 0)
    state.spent[:] = 0
    for position, index in enumerate(father.order):
        state.positions[index], state.order[position] = position, index
        state.placements[index] = father.placements[index] if first <= position < end else mother.placements[index]
        state.placements[index].mode = mother.placements[index].mode
        spend(network, state, mother.placements[index].mode, 1)
    before, after = 0, end
    for index in mother.order:
        if state.positions[index] < first:
            state.order[before], before = index, before + 1
        elif state.positions[index] >= end:
            state.order[after], after = index, after + 1
    for project in range(len(network.projects)):
        _inherit_modes(network, state, mother, father, first, end, project, stream)


@inline
def _inherit_modes(
    network: Network, state: State, mother: Parent, father: Parent, first: int, end: int, project: int, stream: Stream
) -> None:
    """Either parent's modes keep the budgets, so going back to the mother's always mends an overrun in the end."""
    members = network.members[network.projects[project].first_member : network.projects[project].end_member]
    overrun = tries = 0
    for index in members:
        if first <= state.positions[index] < end and father.placements[index].mode != state.placements[index].mode:
            overrun += switch_mode(network, state, index, father.placements[index].mode)
    while overrun > 0:
        index, tries = members[below(stream, len(members))], tries + 1
        now, hers, his = state.placements[index].mode, mother.placements[index].mode, father.placements[index].mode
        is_last_resort = tries > LIMITS.mending_tries * len(members)
        if hers == his or (tries < LIMITS.outside_tries * len(members) and first <= state.positions[index] < end):
            continue
        change = switch_mode(network, state, index, hers if now == his or is_last_resort else his)
        if change < 0 or is_last_resort:
            overrun += change
        else:
            switch_mode(network, state, index, now)
