"""The first modes: those that keep every budget, at a low cost by some measure."""

import numpy as np
from numpy.typing import NDArray

from optimizer.dice import Dice
from optimizer.records import Records
from optimizer.scheduling.budgeting import fit_budgets
from optimizer.scheduling.diagnosis import budget_error
from optimizer.scheduling.draft import Draft
from optimizer.scheduling.encoding import Encoding
from optimizer.scheduling.network import BROKEN_PIN
from optimizer.scheduling.placing import new_slots
from optimizer.scheduling.tuning import BREEDING

MOST_TOTALS = 200_000  # past this many distinct sums of spending, trying them all takes too long


def affordable_slots(encoding: Encoding, draft: Draft, costs: NDArray[np.floating], dice: Dice) -> Records:
    """At a low total of these costs, of the modes' prices and of broken pins."""
    network, owners = encoding.network, encoding.owners
    costs = (costs + network.modes["price"] + encoding.broken * BROKEN_PIN).astype(np.float32)
    is_spare = np.arange(len(owners)) >= network.activities["end_mode"][owners]
    draft.slots[:] = new_slots(network)
    draft.slots["mode"] = np.lexsort((costs, is_spare, owners))[network.activities["first_mode"]]
    budgets = encoding.problem.budgets
    for project in sorted({budgets[index].project for index in np.unique(network.spends["budget"])}):
        members = int(network.projects["end_member"][project] - network.projects["first_member"][project])
        attempts = (min(steps * members, 2_000_000) for steps in BREEDING.budget_steps)
        if not any(fit_budgets(network, draft, project, costs, dice, steps) for steps in attempts):
            _try_every_total(encoding, draft.slots, project)
    return draft.slots.copy()


def _try_every_total(encoding: Encoding, slots: Records, project: int) -> None:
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
        slots["mode"][place] = modes[choice]
