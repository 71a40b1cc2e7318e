"""The inner loop of simulated annealing, on a state's window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.cost import Cost, Weights, added, cost_of, has_more_than_delay, worsening
from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, allowance, uniform
from optimizer.records import Records
from optimizer.scheduling.annealing.trial import decode_move
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.moves.proposing import propose
from optimizer.scheduling.moves.release_holds import release_holds
from optimizer.scheduling.state import State
from optimizer.scheduling.window import activities_cost, keep, undo, with_projects


class Settings(NamedTuple):
    """In days of delay at priority 1."""

    temperature: float
    cooling: float  # the temperature's factor at each move
    weights: Weights
    shares: Shares
    has_late_costs: bool
    compactness: float  # for a day on any activity's end
    load: float  # for a day of the shared pools, on behalf of the projects that wait behind the window
    load_hint: (
        float  # the same for each project in the window that might gain: it breaks ties, and is no part of a cost
    )


class Best(NamedTuple):
    """The best state of the window so far."""

    order: NDArray[np.uint32]
    placements: Records
    finishes: NDArray[np.int64]  # by project


@kernel
def anneal(
    network: Network,
    state: State,
    best: Best,
    least: Cost,
    loads: NDArray[np.float32],
    settings: Settings,
    stream: Stream,
    moves: int,
) -> Cost:
    """Takes and returns the cost of the best."""
    window, weights, temperature = state.window[0], settings.weights, settings.temperature
    own, load = activities_cost(network, state), 0.0
    cost = with_projects(network, state, own)
    for index in state.order[window.first : window.end]:
        load += loads[state.placements[index].mode]
    least = _remember(state, best, least, _with_waiting_work(state, cost, load, settings))
    for _ in range(moves):
        temperature *= settings.cooling
        is_late = cost.days_late > 0 or (settings.has_late_costs and cost.money > 0)
        move = propose(network, state, is_late, settings.shares, stream)
        move = release_holds(network.detail, state, stream, move)
        extra_load = _extra_load(state, loads)
        # Drawn before decoding, so that decoding can give up as soon as the move is clearly worse than this.
        allowed = allowance(stream, temperature)
        if extra_load:
            allowed -= extra_load * (settings.load + settings.load_hint * _priority_after(network, state))
        # A broken pin or a late day far down the order may be worth the delay that shows first.
        may_give_up = not (has_more_than_delay(cost) and uniform(stream) < settings.shares.to_the_end)
        trial = decode_move(network, state, move, own, weights, allowed, may_give_up)
        total = with_projects(network, state, trial.cost) if trial.is_whole else cost
        if trial.is_whole and worsening(cost, total, weights) + settings.compactness * trial.later <= allowed:
            keep(state, move.first)
            own, cost, load = trial.cost, total, load + extra_load
            least = _remember(state, best, least, _with_waiting_work(state, cost, load, settings))
        else:
            undo(network, state, move.first, max(move.end, window.booked))
    return least


@inline
def _extra_load(state: State, loads: NDArray[np.float32]) -> float:
    extra = 0.0
    for index in state.changed[: state.window[0].changed_count]:
        extra += loads[state.placements[index].mode] - loads[state.kept_placements[index].mode]
    return extra


@inline
def _priority_after(network: Network, state: State) -> int:
    """Of the projects that finish no earlier than the one whose modes were changed."""
    end, priority = state.finishes[network.activities[state.changed[0]].project].kept, 0
    for project in state.projects[: state.window[0].project_count]:
        priority += network.projects[project].priority * (state.finishes[project].kept >= end)
    return priority


@inline
def _with_waiting_work(state: State, cost: Cost, load: float, settings: Settings) -> Cost:
    if state.window[0].end == len(state.order):
        return cost
    return added(cost, cost_of(delay=settings.weights.last_finish * cost.last_finish + settings.load * load))


@inline
def _remember(state: State, best: Best, least: Cost, cost: Cost) -> Cost:
    if not cost < least:
        return least
    window = state.window[0]
    for project in state.projects[: window.project_count]:
        best.finishes[project] = state.finishes[project].kept
    for position in range(window.first, window.end):
        index = best.order[position] = state.order[position]
        best.placements[index] = state.placements[index]
    return cost
