"""The local search's moves. Each changes the state's order or modes and says which positions it touched."""

from typing import NamedTuple

from optimizer.jit import inline, routine
from optimizer.randomness import Stream, below, uniform
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.change_crew import may_restyle, may_retier, restyle, retier
from optimizer.scheduling.moves.justify import justify
from optimizer.scheduling.moves.parameters import MOVE_LIMITS, MOVE_SHARES
from optimizer.scheduling.moves.sorting import sort_by_keys, sort_by_start
from optimizer.scheduling.state import State, switch_mode


class Move(NamedTuple):
    first: int
    end: int  # equal to `first` if no move was found
    witness: int  # if nothing has moved once this position is decoded, nothing will
    is_local: bool


@inline
def propose(network: Network, state: State, stream: Stream) -> Move:
    window = state.window[0]
    if uniform(stream) < MOVE_SHARES.reorder:
        return _reorder_window(network, state, stream)
    # Walking along the order leaves the profile nearly right for the next move.
    window.cursor = window.cursor + 1 if window.cursor + 1 < window.end else window.first
    index = state.order[window.cursor]
    activity = network.activities[index]
    if may_restyle(network.detail, state.placements[index], stream):
        restyle(network.detail, state.placements, index, stream)
        return Move(window.cursor, window.cursor + 1, window.cursor, True)
    if activity.end_mode - activity.first_mode > 1 and uniform(stream) < MOVE_SHARES.mode:
        return _change_modes(network, state, stream, window.cursor)
    return _shift_activity(network, state, stream, window.cursor)


@inline
def _shift_activity(network: Network, state: State, stream: Stream, position: int) -> Move:
    """Moves an activity to another position between its predecessors and its successors."""
    window, order = state.window[0], state.order
    index = order[position]
    activity = network.activities[index]
    low, high = max(window.first, position - MOVE_LIMITS.reach), min(window.end - 1, position + MOVE_LIMITS.reach)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        low = max(low, 0 if link.is_loose else state.positions[link.other] + 1)
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        high = min(high, NEVER if link.is_loose else state.positions[link.other] - 1)
    target = low + below(stream, high - low)
    target += target >= position
    if target > high or state.placements[order[target]].tier != state.placements[index].tier:
        return Move(position, position, NEVER, True)
    step = 1 if target > position else -1
    for at in range(position, target, step):
        order[at] = order[at + step]
    order[target] = index
    return Move(min(position, target), max(position, target) + 1, target, True)


@inline
def _change_modes(network: Network, state: State, stream: Stream, position: int) -> Move:
    """Changes an activity's mode, and as few others of its project as bring the budgets back within their limits."""
    window, index = state.window[0], state.order[position]
    project = network.projects[network.activities[index].project]
    overrun = switch_mode(network, state, index, _other_mode(network, state, stream, index))
    state.changed[0], window.changed_count = index, 1
    wanted, first = 2 if uniform(stream) < MOVE_SHARES.pair else 1, position
    for _ in range(MOVE_LIMITS.repair_tries):
        if (overrun == 0 and window.changed_count >= wanted) or window.changed_count == MOVE_LIMITS.mode_changes:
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
    return Move(first, first + (overrun == 0), NEVER, True)


@inline
def _other_mode(network: Network, state: State, stream: Stream, index: int) -> int:
    activity = network.activities[index]
    mode: int = activity.first_mode + below(stream, activity.end_mode - activity.first_mode - 1)
    return mode + int(mode >= state.placements[index].mode)


@routine
def _reorder_window(network: Network, state: State, stream: Stream) -> Move:
    draw = uniform(stream)
    if may_retier(network.detail, state, stream):
        retier(network.detail, network, state, stream)
    elif draw < MOVE_SHARES.justify:
        justify(network, state)
    elif draw < MOVE_SHARES.justify + MOVE_SHARES.sort:
        sort_by_start(network, state)
    else:
        _shift_projects(network, state, stream)
    return Move(state.window[0].first, state.window[0].end, NEVER, False)


@inline
def _shift_projects(network: Network, state: State, stream: Stream) -> None:
    """Moves a project's turn by some days, or has it change places with one that finishes soon after."""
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
