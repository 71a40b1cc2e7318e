"""Which due dates each use of reserves or overtime saves. It decodes the schedule again without that use."""

import numpy as np

from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.individual import Individual, decode
from optimizer.scheduling.state import State
from optimizer.solution import Saving

MOST_PLACEMENTS = 400_000  # that are spent on it; the uses after that are put down to their own projects' dates


def savings_of(encoding: Encoding, state: State, best: Individual) -> list[Saving]:
    network, savings = encoding.network, list[Saving]()
    due = np.maximum(network.projects["due"], best.finishes)
    for place in np.flatnonzero(best.placements["extra"]).tolist() if network.detail else ():
        index, projects, places = encoding.sources[place], [], []
        if len(savings) * len(best.order) < MOST_PLACEMENTS:
            placements = best.placements.copy()
            for gene in ("most_extra", "calls_reserves", "keeps_published"):
                placements[gene][place] = 0
            without = decode(network, state, best.order, placements)
            projects = np.flatnonzero(without.finishes > due).tolist()
            places = np.flatnonzero(without.placements["days_late"] > best.placements["days_late"]).tolist()
        elif encoding.problem.projects[project := encoding.problem.activities[index].project].due is not None:
            projects = [project]
        savings.append(Saving(index, projects, [encoding.sources[one] for one in places]))
    return savings
