"""Moves a project's work by some days, or has it change places with one that finishes soon after."""

from optimizer.jit import inline
from optimizer.randomness import Stream, below
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.sorting import sort_by_keys
from optimizer.scheduling.state import State


@inline
def shift_projects(network: Network, state: State, stream: Stream) -> None:
    window = state.window[0]
    one = other = state.projects[below(stream, window.project_count)]
    gap = NEVER
    for project in state.projects[: window.project_count]:
        distance = state.finishes[project].kept - state.finishes[one].kept
        if project != one and 0 <= distance < gap and below(stream, 4):
            other, gap = project, distance
    if other == one or below(stream, 2):
        other, gap = one, (1 + below(stream, 1 << below(stream, 6))) * (2 * below(stream, 2) - 1)
    for index in state.order[window.first : window.end]:
        project = network.activities[index].project
        state.keys[index] = state.placements[index].start + (gap if project == one else -gap if project == other else 0)
    sort_by_keys(network, state)
