"""An activity that waited goes ahead of one that had the units it could have used.

A shift cannot do that past a predecessor of the one, or a successor of the other. Here those move along.
"""

from typing import Any

from optimizer.jit import inline, routine
from optimizer.randomness import Stream, below
from optimizer.records import Records
from optimizer.scheduling.encoding.network import NEVER, Detail, Network
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import LIMITS
from optimizer.scheduling.state import State


@routine
def overtake(detail: Any, network: Network, state: State, stream: Stream, position: int) -> Move:
    if detail is None:
        return no_move(position)
    first = _rival(detail, state, stream, position)
    if first < 0:
        return no_move(position)
    goes_later, order = state.keys, state.order
    if below(stream, 2):
        _mark_successors(network, state, first, position)
    else:
        _mark_all_but_predecessors(network, state, first, position)
    if goes_later[order[position]] or not goes_later[order[first]]:  # it waits for the rival itself
        return no_move(position)
    ahead, behind = first, 0
    for at in range(first, position + 1):
        if goes_later[order[at]]:
            state.spare_order[behind], behind = order[at], behind + 1
        else:
            order[ahead], ahead = order[at], ahead + 1
    for at in range(behind):
        order[ahead + at] = state.spare_order[at]
    return Move(first, position + 1, NEVER, True)


@inline
def _rival(detail: Detail, state: State, stream: Stream, position: int) -> int:
    """The position of a random one that was at work while it waited, or -1."""
    mine = state.placements[state.order[position]]
    able, found, count = _able(detail, detail.modes[mine.mode]), -1, 0
    for at in range(position - 1, max(state.window[0].first, position - LIMITS.overtaking) - 1, -1):
        other = state.placements[state.order[at]]
        if other.tier != mine.tier:
            break
        if other.crew & able and other.finish > mine.ready and other.begin < mine.finish and mine.begin > mine.ready:
            count += 1
            found = found if below(stream, count) else at
    return found


@inline
def _able(detail: Detail, mode: Records) -> int:
    units = 0
    for place in range(mode.word_count):
        units |= detail.masks[mode.first_mask + mode.role_count * mode.word_count + place].starters
    return units


@inline
def _mark_successors(network: Network, state: State, first: int, last: int) -> None:
    for at in range(first, last + 1):
        activity, follows = network.activities[state.order[at]], at == first
        for link in network.links[activity.first_link : activity.end_link]:
            follows |= first <= state.positions[link.other] < at and state.keys[link.other] > 0
        state.keys[state.order[at]] = follows


@inline
def _mark_all_but_predecessors(network: Network, state: State, first: int, last: int) -> None:
    for at in range(last, first - 1, -1):
        activity, leads = network.activities[state.order[at]], at == last
        for link in network.successors[activity.first_successor : activity.end_successor]:
            leads |= at < state.positions[link.other] <= last and state.keys[link.other] == 0
        state.keys[state.order[at]] = not leads
