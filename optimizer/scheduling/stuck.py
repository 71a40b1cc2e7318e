"""Looks for work that cannot be done even with all units to itself."""

from optimizer.scheduling.decoder import decode_between
from optimizer.scheduling.encoding.network import AT_ONCE, NEVER, NO_ROOM, Network
from optimizer.scheduling.state import State


def find_stuck(network: Network, state: State) -> int:
    """An activity that fits nowhere in any mode, or -1.

    Each placement is left with its earliest start and its quickest end, which bound the activities that follow.
    """
    for index, (first_mode, end_mode) in enumerate(network.activities[["first_mode", "end_mode"]].tolist()):
        placement = state.placements[index]
        state.order[0], begin, finish = index, NEVER, NEVER
        for mode in range(first_mode, end_mode):
            placement["mode"], placement["handover"] = mode, AT_ONCE
            decode_between(network, state, 0, 1)
            if placement["violations"] < NO_ROOM:
                begin, finish = min(begin, network.modes["earliest"][mode]), min(finish, placement["finish"])
        if finish == NEVER:
            return index
        placement["begin"], placement["finish"] = begin, finish
    return -1
