"""A pin or started work goes first, or follows its predecessors; urgent work goes ahead of started work, or not."""

from typing import Any

from optimizer.jit import inline
from optimizer.randomness import Stream, below, uniform
from optimizer.scheduling.encoding.network import FREE, URGENT, Network
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.moves.sorting import sort_by_keys
from optimizer.scheduling.state import State


@inline
def wants_other_tier(detail: Any, state: State, shares: Shares, stream: Stream) -> bool:
    if detail is None:
        return False
    is_whole = state.window[0].first == 0 and state.window[0].end == len(state.order)
    return bool(is_whole and len(detail.movable) > 0 and uniform(stream) < shares.tier)


@inline
def change_tier(detail: Any, network: Network, state: State, stream: Stream) -> None:
    if detail is None:
        return
    index, placements = detail.movable[below(stream, len(detail.movable))], state.placements
    activity, placement = network.activities[index], placements[index]
    placement.tier = FREE if placement.tier != FREE else URGENT if activity.tier == FREE else activity.tier
    for other in state.order[::-1]:  # what urgent work waits for is urgent too
        state.keys[other] = placements[other].start
        for link in network.links[network.activities[other].first_link : network.activities[other].end_link]:
            if placement.tier == URGENT and placements[other].tier == URGENT and not link.is_loose:
                placements[link.other].tier = min(placements[link.other].tier, URGENT)
    for link in network.links[activity.first_link : activity.end_link]:
        state.keys[index] = max(state.keys[index], placements[link.other].start + 1)
    sort_by_keys(network, state)
