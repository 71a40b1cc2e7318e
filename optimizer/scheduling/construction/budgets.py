"""Picks each project's modes so that its budgets hold, at the least cost by some measure."""

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel
from optimizer.randomness import Stream, allowance, below
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.objective.spending import spend, switch_mode
from optimizer.scheduling.state import State


@kernel
def fit_budgets(
    network: Network, state: State, project: int, costs: NDArray[np.float32], stream: Stream, steps: int
) -> bool:
    """Anneals the project's modes in the state, raising the penalty on overruns for as long as they last."""
    members = network.members[network.projects[project].first_member : network.projects[project].end_member]
    state.spent[:] = 0
    overrun, dearest, spread = 0, 1, 1e-6
    for index in range(len(network.activities)):
        if network.activities[index].project == project:
            overrun += spend(network, state, state.placements[index].mode, 1)
    for index in members:
        state.kept_placements[index].mode = state.placements[index].mode
        for mode in range(network.activities[index].first_mode, network.activities[index].end_mode):
            spread += abs(costs[mode] - costs[state.placements[index].mode]) / len(members)
            for at in range(network.modes[mode].first_spend, network.modes[mode].end_spend):
                dearest = max(dearest, network.spends[at].amount)

    penalty, cost, least = spread / dearest, 0.0, np.inf if overrun else 0.0
    for step in range(steps if len(members) else 0):
        index, partner = members[below(stream, len(members))], members[below(stream, len(members))]
        old, partners_old, gain, excess = state.placements[index].mode, state.placements[partner].mode, 0.0, 0
        for turn in range(1 + step % 2):
            changing = partner if turn else index
            new = _any_mode(network, stream, changing)
            gain += costs[state.placements[changing].mode] - costs[new]
            excess += switch_mode(network, state, changing, new)
        if penalty * excess - gain <= allowance(stream, 0.15 * spread * (1 - step / steps)):
            overrun, cost = overrun + excess, cost - gain
        else:
            switch_mode(network, state, partner, partners_old)
            switch_mode(network, state, index, old)
        if not overrun and cost < least - 1e-6:
            least = cost
            for member in members:
                state.kept_placements[member].mode = state.placements[member].mode
        penalty *= 1 + (0.1 if overrun else -0.2) / len(members)
        penalty = min(max(penalty, 1e-3 * spread / dearest), 1e3 * spread)
    for index in members:
        state.placements[index].mode = state.kept_placements[index].mode
    return bool(least < np.inf)


@inline
def _any_mode(network: Network, stream: Stream, index: int) -> int:
    activity = network.activities[index]
    mode: int = activity.first_mode + below(stream, activity.end_mode - activity.first_mode)
    return mode
