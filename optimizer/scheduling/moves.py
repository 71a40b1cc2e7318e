"""The local search's moves. Each changes the draft's order or modes and says which positions it touched."""

from typing import NamedTuple

from optimizer.dice import Dice, below, uniform
from optimizer.jit import inline, routine
from optimizer.scheduling.draft import Draft, switch_mode
from optimizer.scheduling.justification import justify
from optimizer.scheduling.move_tuning import MOVE_LIMITS, MOVE_SHARES
from optimizer.scheduling.naming.moves import may_restyle, may_retier, restyle, retier
from optimizer.scheduling.network import NEVER, Network
from optimizer.scheduling.ordering import sort_by_keys, sort_by_start


class Move(NamedTuple):
    first: int
    end: int  # equal to `first` if no move was found
    witness: int  # if nothing has moved once this position is decoded, nothing will
    is_local: bool


@inline
def propose(network: Network, draft: Draft, dice: Dice) -> Move:
    window = draft.window[0]
    if uniform(dice) < MOVE_SHARES.reorder:
        return _reorder_window(network, draft, dice)
    # Walking along the order leaves the board nearly right for the next move.
    window.cursor = window.cursor + 1 if window.cursor + 1 < window.end else window.first
    index = draft.order[window.cursor]
    activity = network.activities[index]
    if may_restyle(network.names, draft.slots[index], dice):
        restyle(network.names, draft.slots, index, dice)
        return Move(window.cursor, window.cursor + 1, window.cursor, True)
    if activity.end_mode - activity.first_mode > 1 and uniform(dice) < MOVE_SHARES.mode:
        return _change_modes(network, draft, dice, window.cursor)
    return _shift_activity(network, draft, dice, window.cursor)


@inline
def _shift_activity(network: Network, draft: Draft, dice: Dice, position: int) -> Move:
    """Moves an activity to another position between its predecessors and its successors."""
    window, order = draft.window[0], draft.order
    index = order[position]
    activity = network.activities[index]
    low, high = max(window.first, position - MOVE_LIMITS.reach), min(window.end - 1, position + MOVE_LIMITS.reach)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        low = max(low, 0 if link.is_loose else draft.positions[link.other] + 1)
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        high = min(high, NEVER if link.is_loose else draft.positions[link.other] - 1)
    target = low + below(dice, high - low)
    target += target >= position
    if target > high or draft.slots[order[target]].tier != draft.slots[index].tier:
        return Move(position, position, NEVER, True)
    step = 1 if target > position else -1
    for at in range(position, target, step):
        order[at] = order[at + step]
    order[target] = index
    return Move(min(position, target), max(position, target) + 1, target, True)


@inline
def _change_modes(network: Network, draft: Draft, dice: Dice, position: int) -> Move:
    """Changes an activity's mode, and as few others of its project as bring the budgets back within their limits."""
    window, index = draft.window[0], draft.order[position]
    project = network.projects[network.activities[index].project]
    overrun = switch_mode(network, draft, index, _other_mode(network, draft, dice, index))
    draft.changed[0], window.changed_count = index, 1
    wanted, first = 2 if uniform(dice) < MOVE_SHARES.pair else 1, position
    for _ in range(MOVE_LIMITS.repair_tries):
        if (overrun == 0 and window.changed_count >= wanted) or window.changed_count == MOVE_LIMITS.mode_changes:
            break
        other = network.members[project.first_member + below(dice, project.end_member - project.first_member)]
        old_mode = draft.kept_slots[other].mode
        if not window.first <= draft.positions[other] < window.end or draft.slots[other].mode != old_mode:
            continue
        change = switch_mode(network, draft, other, _other_mode(network, draft, dice, other))
        if change < 0 or overrun + change == 0:
            overrun, first = overrun + change, min(first, draft.positions[other])
            draft.changed[window.changed_count] = other
            window.changed_count += 1
        else:
            switch_mode(network, draft, other, old_mode)
    return Move(first, first + (overrun == 0), NEVER, True)


@inline
def _other_mode(network: Network, draft: Draft, dice: Dice, index: int) -> int:
    activity = network.activities[index]
    mode: int = activity.first_mode + below(dice, activity.end_mode - activity.first_mode - 1)
    return mode + int(mode >= draft.slots[index].mode)


@routine
def _reorder_window(network: Network, draft: Draft, dice: Dice) -> Move:
    draw = uniform(dice)
    if may_retier(network.names, draft, dice):
        retier(network.names, network, draft, dice)
    elif draw < MOVE_SHARES.justify:
        justify(network, draft)
    elif draw < MOVE_SHARES.justify + MOVE_SHARES.sort:
        sort_by_start(network, draft)
    else:
        _shift_projects(network, draft, dice)
    return Move(draft.window[0].first, draft.window[0].end, NEVER, False)


@inline
def _shift_projects(network: Network, draft: Draft, dice: Dice) -> None:
    """Moves a project's turn by some days, or has it change places with one that finishes soon after."""
    window = draft.window[0]
    one = other = draft.projects[below(dice, window.project_count)]
    gap = NEVER
    for project in draft.projects[: window.project_count]:
        distance = draft.finishes[project].kept - draft.finishes[one].kept
        if project != one and 0 <= distance < gap and below(dice, 4):
            other, gap = project, distance
    if other == one or below(dice, 2):
        other, gap = one, (1 + below(dice, 1 << below(dice, 6))) * (2 * below(dice, 2) - 1)
    for index in draft.order[window.first : window.end]:
        project = network.activities[index].project
        draft.keys[index] = draft.slots[index].start + (gap if project == one else -gap if project == other else 0)
    sort_by_keys(network, draft)
