"""Picks the operator for the next move. Each operator has a file of its own."""

from optimizer.cost import cost_of
from optimizer.jit import inline, routine
from optimizer.randomness import Stream, uniform
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.change_crew import change_crew, wants_other_crew
from optimizer.scheduling.moves.change_extra import change_extra, wants_other_extra
from optimizer.scheduling.moves.change_modes import change_modes
from optimizer.scheduling.moves.change_premium import change_premium, wants_other_premium
from optimizer.scheduling.moves.change_tier import change_tier, wants_other_tier
from optimizer.scheduling.moves.justify import justify
from optimizer.scheduling.moves.mend_crew_links import mend_crew_links, wants_mending
from optimizer.scheduling.moves.move import Move, whole_window
from optimizer.scheduling.moves.overtake import overtake
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.moves.shift_activity import shift_activity
from optimizer.scheduling.moves.shift_projects import shift_projects
from optimizer.scheduling.moves.sorting import sort_by_start
from optimizer.scheduling.objective.parts import placement_cost
from optimizer.scheduling.state import State


@inline
def propose(network: Network, state: State, is_late: bool, shares: Shares, stream: Stream) -> Move:
    if uniform(stream) < shares.reorder:
        return _reorder(network, state, shares, stream)
    position = _next_position(network, state, shares, stream)
    index = state.order[position]
    activity = network.activities[index]
    if wants_mending(network.detail, index, state.placements[index], stream):
        return mend_crew_links(network.detail, state, stream, position)
    if wants_other_extra(network.detail, state.placements[index], is_late, shares, stream):
        return change_extra(network.detail, network, state, is_late, stream, position)
    if wants_other_premium(network.detail, state.placements[index], is_late, shares, stream):
        return change_premium(network.detail, state, stream, position)
    if shares.overtake and uniform(stream) < shares.overtake:
        move = overtake(network.detail, network, state, stream, position)
        if move.end > move.first:
            return move
    if wants_other_crew(network.detail, state.placements[index], shares, stream):
        return change_crew(network.detail, state, shares, stream, position)
    if activity.end_mode - activity.first_mode > 1 and uniform(stream) < shares.mode:
        return change_modes(network, state, shares, stream, position)
    return shift_activity(network, state, stream, position)


@inline
def _next_position(network: Network, state: State, shares: Shares, stream: Stream) -> int:
    """Walking along the order leaves the bookings nearly right for the next move."""
    window = state.window[0]
    while True:
        position: int = window.cursor + 1 if window.cursor + 1 < window.end else window.first
        window.cursor, index = position, state.order[position]
        if not shares.skip_unchanged or uniform(stream) >= shares.skip_unchanged:
            return position
        if placement_cost(network.detail, network.activities[index], state.placements[index]) != cost_of():
            return position


@routine
def _reorder(network: Network, state: State, shares: Shares, stream: Stream) -> Move:
    draw = uniform(stream)
    if wants_other_tier(network.detail, state, shares, stream):
        change_tier(network.detail, network, state, stream)
    elif draw < shares.justify:
        justify(network, state)
    elif draw < shares.justify + shares.sort:
        sort_by_start(network, state)
    else:
        shift_projects(network, state, stream)
    return whole_window(state)
