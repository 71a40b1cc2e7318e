"""Decodes a move, for no longer than it takes to see that the move is too bad to keep."""

from typing import Any, NamedTuple

import numpy as np

from optimizer.cost import Cost, Weights, added, cost_of, weighed, without
from optimizer.jit import expanded, inline
from optimizer.records import Records
from optimizer.scheduling.decoder import RETRIES, place, rewind
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.move import Move
from optimizer.scheduling.objective.parts import mode_cost, placement_cost, project_cost
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.windows import hold_back


class Trial(NamedTuple):
    is_whole: bool  # it was decoded to the window's end
    cost: Cost  # of the window's activities
    later: int  # the days by which they end later, in all


@expanded
def decode_move(
    network: Network, state: State, move: Move, old: Cost, weights: Weights, allowed: float, may_give_up: bool
) -> Trial:
    """`old` is the cost of the window's activities. Decoding stops when the move has changed nothing or has broken
    something; and, if it may, when projects' finishes have slipped by more than is allowed."""
    window, detail, cost = state.window[0], network.detail, _with_changed_modes(network, state, old)
    if move.first == move.end or (move.is_local and allowed + max(weighed(without(old, cost), weights), 0.0) < 0):
        return Trial(False, cost, 0)
    tolerance = allowed if move.is_local and may_give_up else np.inf
    rewind(network, state, move.first)
    for project in state.projects[: window.project_count]:
        state.finishes[project].expected = state.finishes[project].kept
    slip, later, has_moved, position = 0.0, 0, False, window.booked
    window.retries_left = RETRIES * (window.end - position + 8) // 2
    while position < window.end:
        place(detail, network, state, position)
        back = hold_back(detail, network, state, position, window.first)
        if back >= 0:
            for index in state.order[back:position]:
                cost, later = without(cost, _change(network, state, index)), later - _later(state, index)
            window.booked, has_moved = position + 1, True
            rewind(network, state, back)
            position = back
            continue
        index = state.order[np.uint32(position)]
        activity, new, kept = network.activities[index], state.placements[index], state.kept_placements[index]
        later += _later(state, index)
        has_moved |= _differs(detail, new, kept)
        cost = added(cost, _change(network, state, index))
        slip += _slip(network, state, activity, new, kept, weights)
        is_hopeless = cost.violations > 0 and old.violations == 0
        if slip > tolerance and cost.violations >= old.violations:
            is_hopeless |= slip + _likely_change(old, cost, weights) > allowed
        if is_hopeless or (position == move.decided_at and not has_moved):
            window.booked = position + 1
            return Trial(False, cost, 0)
        position += 1
    window.booked = window.end
    return Trial(True, cost, later)


@inline
def _change(network: Network, state: State, index: int) -> Cost:
    detail, activity = network.detail, network.activities[index]
    new, kept = state.placements[index], state.kept_placements[index]
    return without(placement_cost(detail, activity, new), placement_cost(detail, activity, kept))


@inline
def _later(state: State, index: int) -> int:
    return int(state.placements[index].end - state.kept_placements[index].end)


@inline
def _with_changed_modes(network: Network, state: State, cost: Cost) -> Cost:
    for index in state.changed[: state.window[0].changed_count]:
        new, kept = network.modes[state.placements[index].mode], network.modes[state.kept_placements[index].mode]
        cost = added(cost, without(mode_cost(new), mode_cost(kept)))
    return cost


@inline
def _slip(network: Network, state: State, activity: Records, new: Records, kept: Records, weights: Weights) -> float:
    """What it adds to the cost of its project's expected finish."""
    finish, end = state.finishes[activity.project], new.end + activity.tail
    if end <= finish.expected and not (activity.is_last and kept.end == finish.expected):
        return 0.0
    project = network.projects[activity.project]
    change = without(project_cost(project, end), project_cost(project, finish.expected))
    finish.expected = end
    return weighed(change, weights)


@inline
def _likely_change(old: Cost, new: Cost, weights: Weights) -> float:
    """A price that is paid so far may be won back further down the order."""
    change = without(new, old)
    return weighed(without(change, cost_of(violations=change.violations, delay=max(change.delay, 0.0))), weights)


@inline
def _differs(detail: Any, one: Records, other: Records) -> bool:
    if detail is None:
        return bool(one.end != other.end)
    return bool(
        (one.finish != other.finish)
        | (one.crew != other.crew)
        | (one.price != other.price)
        | (one.money != other.money)
    )
