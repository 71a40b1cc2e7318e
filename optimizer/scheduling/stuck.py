"""Looks for work that cannot be done even with all units to itself."""

from optimizer.jit import kernel
from optimizer.scheduling.encoding.detail import AT_ONCE
from optimizer.scheduling.encoding.network import NEVER, NO_ROOM, Network
from optimizer.scheduling.state import State, decode_to, rewind


@kernel
def find_stuck(network: Network, state: State) -> int:
    """An activity that fits nowhere in any mode, or -1.

    Each placement is left with its earliest start and its quickest end, which bound the activities that follow.
    """
    one = min(len(network.activities), 1)  # a constant would compile the decoder again
    for index in range(len(network.activities)):
        activity, placement = network.activities[index], state.placements[index]
        state.order[0], begin, finish = index, NEVER, NEVER
        for mode in range(activity.first_mode, activity.end_mode):
            placement.mode, placement.style = mode, AT_ONCE
            decode_to(network, state, one)
            rewind(network, state, 0)
            if placement.fault < NO_ROOM:
                begin, finish = min(begin, network.detail.shapes[mode].earliest), min(finish, placement.finish)  # type: ignore[union-attr]
        if finish == NEVER:
            return index
        placement.begin, placement.finish = begin, finish
    return -1
