"""First choices about money: thrifty projects wait for their cheapest crews, unless that makes them late."""

import numpy as np
from numpy.typing import NDArray

from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.placements import without_holds
from optimizer.scheduling.state import State

MARGINS = (0, 1, 2, 4, 8, 16)  # working days, by which due dates are brought forward while any project is late


def late_projects(network: Network, individual: Individual) -> NDArray[np.bool_]:
    is_late: NDArray[np.bool_] = individual.finishes > network.projects["due"]
    if network.detail:
        is_late[network.activities["project"][individual.placements["days_late"] > 0]] = True
    return is_late


def with_cheap_crews(network: Network, state: State, quickest: Individual) -> Individual:
    """The decoder pays more only at the last moment, which is often too late. So it is told of earlier dates."""
    if not network.detail or not network.detail.modes["is_thrifty"].any():
        return quickest
    placements, found, projects = without_holds(quickest.placements), [quickest], network.projects.copy()
    modes, times_late = network.detail.modes[placements["mode"]], np.zeros(len(projects), int)
    is_elastic = (modes["work"] > 0) & (modes["is_thrifty"] > 0)
    was_on_time = ~late_projects(network, quickest)
    for margin in MARGINS:
        times = times_late[network.activities["project"]]
        placements["most_premium"] = np.where((times > 1) & ~is_elastic, NEVER, 0)
        placements["most_extra"][is_elastic & (times > 0)] = NEVER
        projects["due"] = network.projects["due"] - margin * (1 + 2 * times_late)
        hurried = decode(network._replace(projects=projects), state, quickest.order, placements)
        placements["most_premium"] = np.where(is_elastic, 0, hurried.placements["premium"])
        found.append(decode(network, state, quickest.order, placements))
        if not (is_late := late_projects(network, found[-1]) & was_on_time).any():
            break
        times_late += is_late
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
