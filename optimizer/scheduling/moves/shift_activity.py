"""Moves an activity to another position between its predecessors and its successors."""

from optimizer.jit import inline
from optimizer.randomness import Stream, below
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import LIMITS
from optimizer.scheduling.state import State


@inline
def shift_activity(network: Network, state: State, stream: Stream, position: int) -> Move:
    window, order = state.window[0], state.order
    index = order[position]
    activity = network.activities[index]
    low, high = max(window.first, position - LIMITS.reach), min(window.end - 1, position + LIMITS.reach)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        low = max(low, 0 if link.is_loose else state.positions[link.other] + 1)
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        high = min(high, NEVER if link.is_loose else state.positions[link.other] - 1)
    target = low + below(stream, high - low)
    target += target >= position
    if target > high or state.placements[order[target]].tier != state.placements[index].tier:
        return no_move(position)
    step = 1 if target > position else -1
    for at in range(position, target, step):
        order[at] = order[at + step]
    order[target] = index
    return Move(min(position, target), max(position, target) + 1, target, True)
