"""Anneals the state's window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, allowance, uniform
from optimizer.records import Records
from optimizer.scheduling.annealing.trial import decode_move
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.parameters import MOVE_SHARES
from optimizer.scheduling.moves.proposing import propose
from optimizer.scheduling.state import Cost, State, cost_with, keep, undo, window_cost


class Weights(NamedTuple):
    """What things cost while annealing, in days of delay at priority 1."""

    temperature: float
    cooling: float  # the temperature's factor at each move
    fault: float
    day_late: float
    last_finish: float
    load: float  # on behalf of the projects that wait behind the window
    load_hint: float  # for each project in the window that might gain: it breaks ties, and is no part of any score


class Best(NamedTuple):
    """The best state of the window so far."""

    rank: NDArray[np.float64]  # fault, days late, cost, last finish; and then its total project delay
    order: NDArray[np.uint32]
    placements: Records


@kernel
def anneal(
    network: Network, state: State, best: Best, loads: NDArray[np.float32], weights: Weights, stream: Stream, moves: int
) -> None:
    window, cost, load = state.window[0], window_cost(network, state), 0.0
    for position in range(window.first, window.end):
        load += loads[state.placements[state.order[position]].mode]
    _remember(network, state, best, cost, load, weights)
    temperature = weights.temperature
    for _ in range(moves):
        temperature *= weights.cooling
        move = propose(network, state, stream)
        extra_load = 0.0
        for index in state.changed[: window.changed_count]:
            extra_load += loads[state.placements[index].mode] - loads[state.kept_placements[index].mode]
        # Drawn before decoding, so that decoding can give up as soon as the move is clearly worse than this.
        allowed = allowance(stream, temperature)
        if extra_load:
            allowed -= extra_load * (weights.load + weights.load_hint * _priority_after(network, state))
        # A fault or a late day far down the order may be worth the delay that shows first.
        is_patient = (cost.fault > 0 or cost.days_late > 0) and uniform(stream) < MOVE_SHARES.patient
        is_whole, fault, changes, late = decode_move(network, state, move, cost, allowed, weights.day_late, is_patient)
        if is_whole:
            trial = cost_with(network, state, fault, changes, late)
            if _worsening(cost, trial, weights) <= allowed:
                keep(state, move.first)
                cost, load = trial, load + extra_load
                _remember(network, state, best, cost, load, weights)
                continue
        undo(network, state, move.first, max(move.end, window.booked))


@inline
def _worsening(old: Cost, new: Cost, weights: Weights) -> float:
    broken = weights.fault * (new.fault - old.fault) + weights.day_late * (new.days_late - old.days_late)
    paid = new.delay - old.delay + new.changes - old.changes
    return broken + paid + weights.last_finish * (new.last_finish - old.last_finish)


@inline
def _priority_after(network: Network, state: State) -> int:
    """Of the projects that finish no earlier than the one whose modes were changed."""
    end, priority = state.finishes[network.activities[state.changed[0]].project].kept, 0
    for project in state.projects[: state.window[0].project_count]:
        priority += network.projects[project].priority * (state.finishes[project].kept >= end)
    return priority


@inline
def _remember(network: Network, state: State, best: Best, cost: Cost, load: float, weights: Weights) -> None:
    window, value = state.window[0], cost.delay + cost.changes
    if window.end < len(state.order):
        value += weights.last_finish * cost.last_finish + weights.load * load
    rank = (float(cost.fault), float(cost.days_late), value, float(cost.last_finish))
    if rank < (best.rank[0], best.rank[1], best.rank[2], best.rank[3]):
        best.rank[0], best.rank[1], best.rank[2], best.rank[3] = rank
        best.rank[4] = 0
        for project in state.projects[: window.project_count]:
            best.rank[4] += state.finishes[project].kept - network.projects[project].undelayed
        for position in range(window.first, window.end):
            index = best.order[position] = state.order[position]
            best.placements[index] = state.placements[index]
