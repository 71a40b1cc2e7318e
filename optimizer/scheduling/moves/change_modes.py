"""Changes an activity's mode, and as few others of its project as bring the budgets back within their limits."""

from optimizer.jit import inline
from optimizer.randomness import Stream, below, uniform
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import LIMITS, Shares
from optimizer.scheduling.objective.spending import switch_mode
from optimizer.scheduling.state import State


@inline
def change_modes(network: Network, state: State, shares: Shares, stream: Stream, position: int) -> Move:
    window, index = state.window[0], state.order[position]
    project = network.projects[network.activities[index].project]
    overrun = switch_mode(network, state, index, _other_mode(network, state, stream, index))
    state.changed[0], window.changed_count = index, 1
    wanted, first = 2 if uniform(stream) < shares.pair else 1, position
    for _ in range(LIMITS.repair_tries):
        if (overrun == 0 and window.changed_count >= wanted) or window.changed_count == LIMITS.mode_changes:
            break
        other = network.members[project.first_member + below(stream, project.end_member - project.first_member)]
        old_mode = state.kept_placements[other].mode
        if not window.first <= state.positions[other] < window.end or state.placements[other].mode != old_mode:
            continue
        change = switch_mode(network, state, other, _other_mode(network, state, stream, other))
        if change < 0 or overrun + change == 0:
            overrun, first = overrun + change, min(first, state.positions[other])
            state.changed[window.changed_count] = other
            window.changed_count += 1
        else:
            switch_mode(network, state, other, old_mode)
    return no_move(first) if overrun else Move(first, first + 1, NEVER, True)


@inline
def _other_mode(network: Network, state: State, stream: Stream, index: int) -> int:
    activity = network.activities[index]
    mode: int = activity.first_mode + below(stream, activity.end_mode - activity.first_mode - 1)
    return mode + int(mode >= state.placements[index].mode)
