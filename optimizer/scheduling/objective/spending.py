"""What the chosen modes spend. Budgets are limits, and no part of the cost: the search never keeps an overrun."""

from optimizer.jit import inline
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.state import State


@inline
def spend(network: Network, state: State, mode: int, sign: int) -> int:
    """Adds or removes a mode's spending, and returns the change in the budgets' total overrun."""
    change = 0
    for index in range(network.modes[mode].first_spend, network.modes[mode].end_spend):
        budget = network.spends[index].budget
        over = state.spent[budget] - network.budgets[budget]
        state.spent[budget] += sign * network.spends[index].amount
        change += max(0, over + sign * network.spends[index].amount) - max(0, over)
    return change


@inline
def switch_mode(network: Network, state: State, index: int, mode: int) -> int:
    """Returns the change in the budgets' total overrun."""
    change = spend(network, state, state.placements[index].mode, -1) + spend(network, state, mode, 1)
    state.placements[index].mode = mode
    return change
