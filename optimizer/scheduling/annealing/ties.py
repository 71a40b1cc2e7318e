"""Breaks ties as a person would, once the search is over: no needless handover, the cheaper mode, and then the
activity of higher priority, or the one listed first, before the other. The score never gets worse."""

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel, routine
from optimizer.scheduling.decoder import begin_of
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import FREE, Network
from optimizer.scheduling.individual import Individual, decode, read
from optimizer.scheduling.moves.change_crew import other_style
from optimizer.scheduling.moves.sorting import lower_keys, order_by
from optimizer.scheduling.parameters import PACING
from optimizer.scheduling.state import Cost, State, decode_to, keep, open_window, rewind, switch_mode, undo, window_cost

STRIDE = 8  # positions that are decoded between looks at whether to give up
STYLES = 3


def tidy(encoding: Encoding, state: State, best: Individual, seconds: float | None) -> Individual:
    network, activities = encoding.network, [encoding.problem.activities[index] for index in encoding.sources]
    turns = np.zeros(len(activities))
    turns[np.lexsort((encoding.sources, [-activity.priority for activity in activities]))] = range(len(turns))
    lower_keys(network.activities, network.links, np.ones(len(turns), bool), turns)  # what it waits for hurries too
    listed = decode(network, state, order_by(network, best.placements, turns), best.placements)
    best = listed if listed.rank <= best.rank and not encoding.problem.is_steady else best
    decode(network, state, best.order, best.placements)
    slowness = 4 * PACING.naming_cost if network.detail else 1
    effort = int(PACING.tidying_placements * min(1, (seconds or 4) / 4) / slowness)
    break_ties(network, state, encoding.shares, turns, np.argsort(turns, kind="stable"), np.array([effort]))
    return read(network, state, open_window(network, state, 0, len(turns)))


@kernel
def break_ties(
    network: Network,
    state: State,
    shares: NDArray[np.float64],
    turns: NDArray[np.float64],
    by_turn: NDArray[np.int64],
    effort: NDArray[np.int64],
) -> None:
    """`effort` holds the placements that are left."""
    cost, window = window_cost(network, state), state.window[0]
    for index in by_turn:
        activity, placement, position = network.activities[index], state.placements[index], state.positions[index] + 0
        for choice in range(activity.first_mode - STYLES, activity.end_spare if effort[0] > 0 else 0):
            is_style = choice < activity.first_mode
            if is_style and not other_style(network.detail, placement, activity.first_mode - 1 - choice):
                continue
            if not is_style:
                if shares[choice] > shares[placement.mode] - 1e-12:
                    continue
                state.changed[0], window.changed_count = index, 1
                if switch_mode(network, state, index, choice) > 0:
                    undo(network, state, position, position + 1)
                    continue
            cost = _try(network, state, position, cost, is_style, ~index, turns, effort)
    for index in by_turn:
        for attempt in range(3 if effort[0] > 0 else 0):
            position, target = state.positions[index] + 0, _earlier_place(network, state, turns, index, attempt)
            if target < position:
                for at in range(position, target, -1):
                    state.order[at] = state.order[at - 1]
                state.order[target] = index
                cost = _try(network, state, target, cost, index < 0, index, turns, effort)


@inline
def _earlier_place(network: Network, state: State, turns: NDArray[np.float64], index: int, attempt: int) -> int:
    """Ahead of the first, the middle or the last of those that start before it though their turn is later."""
    activity, position, low = network.activities[index], state.positions[index] + 0, 0
    for at in range(activity.first_link, activity.end_link):
        low = max(low, state.positions[network.links[at].other] + 1)
    begin, first, last = begin_of(network.detail, state.placements[index]), position, position
    for at in range(position - 1, low - 1, -1):
        other = state.placements[state.order[at]]
        if other.tier == FREE and turns[state.order[at]] > turns[index] and begin_of(network.detail, other) < begin:
            first, last = at, at if last == position else last
    if attempt and last - first < 3 - attempt:
        return int(position)
    return int(first if attempt == 0 else (first + last) // 2 if attempt == 1 else last)


@routine
def _try(
    network: Network,
    state: State,
    first: int,
    cost: Cost,
    must_gain: bool,
    hurried: int,
    turns: NDArray[np.float64],
    effort: NDArray[np.int64],
) -> Cost:
    """Keeps the change from a position on if it is no worse; and, where an activity is hurried, if that now starts
    sooner and none with an earlier turn starts later. For none, `hurried` is below 0."""
    detail, end, is_good = network.detail, first, True
    rewind(network, state, first)
    while is_good and end < len(state.order):
        position, end = end, min(end + STRIDE, len(state.order))
        effort[0] -= end - min(state.window[0].booked, position)
        decode_to(network, state, end)
        for index in state.order[position:end]:
            activity, placement = network.activities[index], state.placements[index]
            later = begin_of(detail, placement) - begin_of(detail, state.kept_placements[index])
            is_good &= must_gain or placement.end <= state.finishes[activity.project].kept
            is_good &= hurried < 0 or (later < 0 if index == hurried else later <= 0 or turns[index] > turns[hurried])
    if is_good:
        trial = window_cost(network, state)
        old = (cost.fault, cost.days_late, cost.delay + cost.changes, cost.last_finish)
        new = (trial.fault, trial.days_late, trial.delay + trial.changes, trial.last_finish)
        if new < old or (new == old and not must_gain):
            keep(state, first)
            return trial
    undo(network, state, first, max(end, state.positions[hurried] + 1 if hurried >= 0 else 0))
    return cost
