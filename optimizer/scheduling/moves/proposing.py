"""Picks the operator for the next move. Each operator has a file of its own."""

from optimizer.jit import inline, routine
from optimizer.randomness import Stream, uniform
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.change_crew import change_crew, wants_other_crew
from optimizer.scheduling.moves.change_modes import change_modes
from optimizer.scheduling.moves.change_tier import change_tier, wants_other_tier
from optimizer.scheduling.moves.justify import justify
from optimizer.scheduling.moves.move import Move, whole_window
from optimizer.scheduling.moves.parameters import SHARES
from optimizer.scheduling.moves.shift_activity import shift_activity
from optimizer.scheduling.moves.shift_projects import shift_projects
from optimizer.scheduling.moves.sorting import sort_by_start
from optimizer.scheduling.state import State


@inline
def propose(network: Network, state: State, stream: Stream) -> Move:
    window = state.window[0]
    if uniform(stream) < SHARES.reorder:
        return _reorder(network, state, stream)
    # Walking along the order leaves the bookings nearly right for the next move.
    position = window.cursor = window.cursor + 1 if window.cursor + 1 < window.end else window.first
    index = state.order[position]
    activity = network.activities[index]
    if wants_other_crew(network.detail, state.placements[index], stream):
        return change_crew(network.detail, state, stream, position)
    if activity.end_mode - activity.first_mode > 1 and uniform(stream) < SHARES.mode:
        return change_modes(network, state, stream, position)
    return shift_activity(network, state, stream, position)


@routine
def _reorder(network: Network, state: State, stream: Stream) -> Move:
    draw = uniform(stream)
    if wants_other_tier(network.detail, state, stream):
        change_tier(network.detail, network, state, stream)
    elif draw < SHARES.justify:
        justify(network, state)
    elif draw < SHARES.justify + SHARES.sort:
        sort_by_start(network, state)
    else:
        shift_projects(network, state, stream)
    return whole_window(state)
