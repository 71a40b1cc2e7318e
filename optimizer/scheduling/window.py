"""The part of a state's order that search may change: opening it, its cost, and keeping or undoing a move in it."""

import numpy as np

from optimizer.cost import Cost, added, cost_of
from optimizer.jit import inline, kernel, routine
from optimizer.scheduling.decoder import decode_between, rewind
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.objective.parts import mode_cost, placement_cost, project_cost
from optimizer.scheduling.objective.spending import spend, switch_mode
from optimizer.scheduling.state import State


def open_window(network: Network, state: State, first: int, end: int) -> Cost:
    """Decodes the order up to `end`, lets search loose from `first` on, and returns the cost of those activities. The
    order before `first` must not have changed since it was last decoded."""
    decode_between(network, state, first, end)
    return set_window(network, state, first, end)


@kernel
def set_window(network: Network, state: State, first: int, end: int) -> Cost:
    window = state.window[0]
    window.first, window.end, window.cursor = first, end, first
    window.project_count = window.closer_count = 0
    for project in range(len(network.projects)):
        state.finishes[project].fixed, state.finishes[project].kept = network.projects[project].finished, NEVER
    state.spent[:] = 0
    for position in range(len(state.order)):
        index = state.order[position]
        activity, placement = network.activities[index], state.placements[index]
        state.positions[index] = position
        spend(network, state, placement.mode, 1)
        finish = state.finishes[activity.project]
        if position < first:
            finish.fixed = max(finish.fixed, placement.end)
        elif position < end and finish.kept == NEVER:
            finish.kept = 0
            state.projects[window.project_count] = activity.project
            window.project_count += 1
    for position in range(first, end):
        if _can_close(network, state, state.order[position]):
            state.closers[window.closer_count] = state.order[position]
            window.closer_count += 1
    cost = activities_cost(network, state)
    with_projects(network, state, cost)
    keep(state, first)
    return cost


@routine
def activities_cost(network: Network, state: State) -> Cost:
    cost = cost_of()
    for index in state.order[state.window[0].first : state.window[0].end]:
        placement = state.placements[index]
        cost = added(cost, placement_cost(network.detail, network.activities[index], placement))
        cost = added(cost, mode_cost(network.modes[placement.mode]))
    return cost


@inline
def with_projects(network: Network, state: State, cost: Cost) -> Cost:
    """Adds the cost of the window's projects as the placements now stand. It leaves each one's finish in `trial`."""
    window = state.window[0]
    for at in range(window.project_count):
        finish = state.finishes[state.projects[at]]
        finish.trial = finish.fixed
    for at in range(window.closer_count):
        index = state.closers[at]
        finish = state.finishes[network.activities[index].project]
        finish.trial = max(finish.trial, state.placements[index].end)
    for at in range(window.project_count):
        project = state.projects[at]
        cost = added(cost, project_cost(network.projects[project], state.finishes[project].trial))
    return cost


@inline
def keep(state: State, first: int) -> None:
    """Makes the trial, which differs from a position on, the schedule to move from."""
    window = state.window[0]
    first = max(min(first, window.first_retried), window.first)
    window.first_retried, window.end_retried = NEVER, 0
    for position in range(first, window.end):
        index = state.order[np.uint32(position)]
        state.kept_order[np.uint32(position)], state.positions[index] = index, position
        state.kept_placements[index] = state.placements[index]
    for at in range(window.project_count):
        finish = state.finishes[state.projects[at]]
        finish.kept = finish.trial
    window.changed_count = 0


@inline
def undo(network: Network, state: State, first: int, end: int) -> None:
    """Returns to the kept schedule from a trial that has reordered or decoded these positions."""
    window = state.window[0]
    first, end = min(first, window.first_retried), max(end, window.end_retried)
    window.first_retried, window.end_retried = NEVER, 0
    rewind(network, state, first)
    for index in state.changed[: window.changed_count]:
        switch_mode(network, state, index, state.kept_placements[index].mode)
    window.changed_count = 0
    for position in range(first, end):
        index = state.order[np.uint32(position)] = state.kept_order[np.uint32(position)]
        state.placements[index] = state.kept_placements[index]


@inline
def _can_close(network: Network, state: State, index: int) -> bool:
    activity = network.activities[index]
    can_close = bool(activity.is_last)
    for at in range(activity.first_successor, activity.end_successor):
        can_close |= state.positions[network.successors[at].other] >= state.window[0].end
    return can_close
