"""Looks for work that cannot be done even with all units to itself."""

from optimizer.jit import kernel
from optimizer.scheduling.decoder import decode_to, rewind
from optimizer.scheduling.encoding.network import AT_ONCE, NEVER, NO_ROOM, Network
from optimizer.scheduling.state import State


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
            placement.mode, placement.handover = mode, AT_ONCE
            decode_to(network, state, one)
            rewind(network, state, 0)
            if placement.violations < NO_ROOM:
                begin, finish = min(begin, network.modes[mode].earliest), min(finish, placement.finish)
        if finish == NEVER:
            return index
        placement.begin, placement.finish = begin, finish
    return -1
