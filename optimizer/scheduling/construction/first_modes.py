"""The first modes: those that keep every budget, at a low cost by some measure."""

import numpy as np
from numpy.typing import NDArray

from optimizer.randomness import Stream
from optimizer.records import Records
from optimizer.scheduling.construction.budgets import fit_budgets
from optimizer.scheduling.diagnosis import budget_error
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import BROKEN_PIN
from optimizer.scheduling.parameters import BREEDING
from optimizer.scheduling.placements import new_placements
from optimizer.scheduling.state import State

MOST_TOTALS = 200_000  # past this many distinct sums of spending, trying them all takes too long


def affordable_placements(encoding: Encoding, state: State, costs: NDArray[np.floating], stream: Stream) -> Records:
    """At a low total of these costs, of the modes' prices and of broken pins."""
    network, owners = encoding.network, encoding.owners
    costs = (costs + encoding.mode_prices + encoding.broken * BROKEN_PIN).astype(np.float32)
    is_spare = np.arange(len(owners)) >= network.activities["end_mode"][owners]
    state.placements[:] = new_placements(network)
    state.placements["mode"] = np.lexsort((costs, is_spare, owners))[network.activities["first_mode"]]
    budgets = encoding.problem.budgets
    for project in sorted({budgets[index].project for index in np.unique(network.spends["budget"])}):
        members = int(network.projects["end_member"][project] - network.projects["first_member"][project])
        attempts = (min(steps * members, 2_000_000) for steps in BREEDING.budget_steps)
        if not any(fit_budgets(network, state, project, costs, stream, steps) for steps in attempts):
            _try_every_total(encoding, state.placements, project)
    return state.placements.copy()


def _try_every_total(encoding: Encoding, placements: Records, project: int) -> None:
    """It finds the needle that annealing has missed, or proves that there is none."""
    network = encoding.network
    budgets = [
        b for b in np.unique(network.spends["budget"]).tolist() if encoding.problem.budgets[b].project == project
    ]
    totals, steps = np.zeros((1, len(budgets)), np.int64), []
    for place in np.flatnonzero(network.activities["project"] == project):
        modes = np.arange(network.activities["first_mode"][place], network.activities["end_mode"][place])
        spans = network.modes[["first_spend", "end_spend"]][modes].tolist()
        amounts = [dict(network.spends[first:end].tolist()) for first, end in spans]
        sums = (totals[:, None] + [[one.get(b, 0) for b in budgets] for one in amounts]).reshape(-1, len(budgets))
        within = np.flatnonzero((sums <= network.budgets[budgets]).all(axis=1))
        totals, firsts = np.unique(sums[within], axis=0, return_index=True)
        if not 0 < len(totals) <= MOST_TOTALS:
            raise budget_error(encoding, project, is_proven=not len(totals))
        steps.append((place, modes, within[firsts].astype(np.int32)))
    total = 0
    for place, modes, sources in reversed(steps):
        total, choice = divmod(int(sources[total]), len(modes))
        placements["mode"][place] = modes[choice]
