"""Decodes a move, for no longer than it takes to see that the move is too bad to keep."""

import numpy as np

from optimizer.jit import inline
from optimizer.scheduling.decoder import differs, fault_of, lateness_of, place, price_of
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.proposing import Move
from optimizer.scheduling.state import Cost, State, rewind


@inline
def decode_move(
    network: Network, state: State, move: Move, cost: Cost, allowed: float, day_late: float, is_patient: bool
) -> tuple[bool, int, float, int]:
    """Returns whether it reached the window's end, and the new fault, prices and activities' days late. It gives up
    when the move has changed nothing, has added a fault, or has pushed projects' finishes back by too much."""
    window, marks, detail = state.window[0], state.profile.marks, network.detail
    fault, changes, late = cost.fault, cost.changes, cost.own_days_late
    for index in state.changed[: window.changed_count]:
        changes += (
            network.modes[state.placements[index].mode].price - network.modes[state.kept_placements[index].mode].price
        )
    if move.first == move.end or (move.is_local and allowed + cost.changes - min(changes, cost.changes) < 0):
        return False, fault, changes, late
    tolerance = allowed if move.is_local and not is_patient else np.inf
    rewind(network, state, move.first)
    for project in state.projects[: window.project_count]:
        state.finishes[project].feared = state.finishes[project].kept
    mark, slip, has_moved = marks[window.booked] + 0, 0.0, False
    for position in range(window.booked, window.end):
        index = state.order[np.uint32(position)]
        mark = marks[np.uint32(position + 1)] = place(
            detail, network, state.profile, state.diary, state.placements, index, mark
        )
        activity, placement, kept = network.activities[index], state.placements[index], state.kept_placements[index]
        has_moved |= differs(detail, placement, kept)
        fault += fault_of(detail, placement) - fault_of(detail, kept)
        late += lateness_of(detail, placement) - lateness_of(detail, kept)
        changes += price_of(detail, activity, placement) - price_of(detail, activity, kept)
        finish = state.finishes[activity.project]
        if placement.end + activity.tail > finish.feared or (activity.is_last and kept.end == finish.feared):
            project, feared = network.projects[activity.project], placement.end + activity.tail
            overdue = max(feared, project.due) - max(finish.feared, project.due)
            slip += project.priority * (feared - finish.feared + day_late * overdue)
            finish.feared = feared
        is_hopeless = fault > 0 and cost.fault == 0
        if slip > tolerance and fault >= cost.fault:
            is_hopeless |= slip + day_late * (late - cost.own_days_late) + min(changes - cost.changes, 0.0) > allowed
        if is_hopeless or (position == move.witness and not has_moved):
            window.booked = position + 1
            return False, fault, changes, late
    window.booked = window.end
    return True, fault, changes, late
