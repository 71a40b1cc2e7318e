"""First choices about money: thrifty projects wait for their cheapest crews, unless that makes them late."""

import numpy as np
from numpy.typing import NDArray

from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.placements import without_holds
from optimizer.scheduling.state import State

MOST_TRIES = 4


def late_projects(network: Network, individual: Individual) -> NDArray[np.bool_]:
    is_late: NDArray[np.bool_] = individual.finishes > network.projects["due"]
    if network.detail:
        is_late[network.activities["project"][individual.placements["days_late"] > 0]] = True
    return is_late


def with_cheap_crews(network: Network, state: State, quickest: Individual) -> Individual:
    if not network.detail or not network.detail.modes["is_thrifty"].any():
        return quickest
    placements, found = without_holds(quickest.placements), [quickest]
    placements["most_premium"] = 0
    is_elastic = (network.detail.modes["work"] * network.detail.modes["is_thrifty"])[placements["mode"]] > 0
    hurries = np.zeros(len(placements), bool)
    for _ in range(MOST_TRIES):
        found.append(decode(network, state, quickest.order, placements))
        is_late = late_projects(network, found[-1])[network.activities["project"]]
        if not (is_late & ~hurries).any():
            break
        hurries |= is_late
        placements["most_premium"][hurries & ~is_elastic] = placements["most_extra"][hurries & is_elastic] = NEVER
    return min(reversed(found), key=COST)


def with_all_extras(network: Network, state: State, individual: Individual) -> list[Individual]:
    """Where work is late, and reserves or overtime could help."""
    if not network.detail or not network.detail.modes["has_extras"].any():
        return []
    if not late_projects(network, individual).any():
        return []
    lavish = without_holds(individual.placements)
    lavish["most_extra"], lavish["calls_reserves"] = NEVER, True
    return [decode(network, state, individual.order, lavish)]
