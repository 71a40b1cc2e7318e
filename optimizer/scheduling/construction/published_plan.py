"""Where a steady re-plan starts."""

import numpy as np

from optimizer.records import Records
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import Individual, decode
from optimizer.scheduling.moves.sorting import order_as, order_by
from optimizer.scheduling.schedules import find_modes


def published_plan(island: Island, tiers: Records) -> list[Individual]:
    """With every start held, and with every start free to come forward. The tiers are those of these placements.

    Each comes in the published order, which repeats the plan where nothing has changed, and in the order of its dates.
    """
    encoding, network = island.encoding, island.encoding.network
    if not encoding.problem.is_steady:
        return []
    earlier = [encoding.problem.activities[index].previous for index in encoding.sources]
    wanted = np.array([-1 if not one or one.mode is None else one.mode for one in earlier])
    by_sequence = np.array([one.sequence if one else len(encoding.problem.activities) for one in earlier], float)
    by_start = np.array([one.start if one else network.horizon for one in earlier], float)
    individuals = []
    for held in (True, False):
        changes = 1 - network.modes["price"]  # only leaving these modes counts here
        changes[find_modes(encoding, wanted, np.full(len(wanted), held))] -= 1
        placements = island.affordable_placements(changes)
        placements["tier"] = tiers["tier"]
        for keeps_crews in (True, False) if network.detail else (False,):
            if network.detail:
                placements["keeps_published"] = keeps_crews
            orders = [order_by(network, placements, keys) for keys in (by_sequence, by_start)]
            orders.append(order_as(network, np.array([not one for one in earlier]), by_sequence))
            individuals += [decode(network, island.state, order, placements) for order in orders]
    return individuals
