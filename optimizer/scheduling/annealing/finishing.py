"""Finishes a schedule as a person would, once the search is over. The cost never gets worse.

It takes no more reserves and overtime than due dates need. It breaks ties: no needless handover, the cheaper mode, and
then the activity of higher priority, or the one listed first, before the other. Last, work that is just in time goes
as late as it can.
"""

import numpy as np

from optimizer.scheduling.annealing.ties import CHEAPER, LATER, LESS_EXTRA, OTHER_HANDOVERS, SOONER, Ties, try_changes
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.individual import Individual, decode, read
from optimizer.scheduling.moves.sorting import lower_keys, order_by
from optimizer.scheduling.parameters import PACING
from optimizer.scheduling.state import State
from optimizer.scheduling.window import open_window


def finish(encoding: Encoding, state: State, best: Individual, seconds: float | None) -> Individual:
    network, activities = encoding.network, [encoding.problem.activities[index] for index in encoding.sources]
    ranks = np.zeros(len(activities))
    ranks[np.lexsort((encoding.sources, [-activity.priority for activity in activities]))] = range(len(ranks))
    lower_keys(network.activities, network.links, np.ones(len(ranks), bool), ranks)  # what it waits for hurries too
    if not encoding.problem.is_steady:
        listed = decode(network, state, order_by(network, best.placements, ranks), best.placements)
        best = listed if listed.cost <= best.cost else best
    slowness = 4 * PACING.naming_cost if network.detail else 1
    ties = Ties(
        encoding.shares, ranks, np.array([int(PACING.placements_for_ties * min(1, (seconds or 4) / 4) / slowness)])
    )
    if best.cost.extra:
        best = _with_least_extra(network, state, best, ties._replace(effort=np.array([PACING.placements_for_rules])))
    decode(network, state, best.order, best.placements)
    for change in (OTHER_HANDOVERS, CHEAPER, SOONER):
        try_changes(network, state, ties, change, np.argsort(ranks, kind="stable"))
    if network.detail and network.detail.activities["earliness_price"].any():
        _unbind_crews(network, state)
        _postpone(network, state, ties._replace(effort=np.array([PACING.placements_for_rules])))
    return read(network, state, open_window(network, state, 0, len(ranks)))


def _with_least_extra(network: Network, state: State, best: Individual, ties: Ties) -> Individual:
    """A first project's delay is no reason for any."""
    projects = network.projects.copy()
    projects["first_weight"] = 0
    trimming = network._replace(projects=projects)
    decode(trimming, state, best.order, best.placements)
    try_changes(trimming, state, ties, LESS_EXTRA, np.flatnonzero(best.placements["extra"]))
    return read(network, state, open_window(network, state, 0, len(best.order)))


def _unbind_crews(network: Network, state: State) -> None:
    """Work that must have, or must do without, certain people may not find them on later days."""
    assert network.detail
    bound = read(network, state, open_window(network, state, 0, len(state.order)))
    placements = bound.placements.copy()
    placements["is_strict"][network.detail.activities["earliness_price"] > 0] = False
    if decode(network, state, bound.order, placements).cost > bound.cost:
        decode(network, state, bound.order, bound.placements)


def _postpone(network: Network, state: State, ties: Ties) -> None:
    """Backwards through time: the work that may end last goes first, and so has the first pick of the days."""
    assert network.detail
    activities, is_early = network.activities, network.detail.activities["earliness_price"] > 0
    latest = (network.projects["buffer_begins"][activities["project"]] - activities["tail"]).astype(float)
    lower_keys(activities, network.links, np.ones(len(latest), bool), latest)
    by_latest = np.argsort(latest, kind="stable")[::-1]
    for _ in range(2):
        try_changes(network, state, ties, LATER, by_latest[is_early[by_latest]])
