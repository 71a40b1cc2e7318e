"""Finishes a schedule as a person would, once the search is over. The cost never gets worse.

It takes no more reserves, overtime and dear people than due dates need. It breaks ties: no needless handover, the
cheaper mode, and then the activity of higher priority, or the one listed first, before the other. Last, work that is
just in time goes as late as it can.
"""

import numpy as np

from optimizer.scheduling.annealing.ties import (
    CHEAPER,
    LATER,
    LESS_EXTRA,
    LESS_PREMIUM,
    OTHER_HANDOVERS,
    SOONER,
    Ties,
    try_changes,
)
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.individual import Individual, decode, read
from optimizer.scheduling.moves.sorting import lower_keys, order_by
from optimizer.scheduling.parameters import PACING
from optimizer.scheduling.state import State
from optimizer.scheduling.window import open_window

TRIMMING_PASSES = 4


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
        encoding.dearness, ranks, np.array([int(PACING.placements_for_ties * min(1, (seconds or 4) / 4) / slowness)])
    )
    if network.detail and best.placements["premium"].any():
        best = _with_least_premium(network, state, best, ties)
    if _has_extra(network, best):
        best = _with_least_extra(network, state, best, ties)
    decode(network, state, best.order, best.placements)
    for change in (OTHER_HANDOVERS, CHEAPER, SOONER):
        try_changes(network, state, ties, change, np.argsort(ranks, kind="stable"))
    if network.detail and network.detail.activities["earliness_price"].any():
        if not encoding.problem.is_steady:
            _unbind_crews(network, state)
        _postpone(network, state, ties._replace(effort=np.array([PACING.placements_for_rules])))
    best = read(network, state, open_window(network, state, 0, len(ranks)))
    return _with_least_extra(network, state, best, ties) if _has_extra(network, best) else best


def _has_extra(network: Network, individual: Individual) -> bool:
    return bool(network.detail and individual.placements["extra"].any())


def _with_least_premium(network: Network, state: State, best: Individual, ties: Ties) -> Individual:
    """The dearest first, since they gain most from the room that there is."""
    decode(network, state, best.order, best.placements)
    dearest = np.argsort(-best.placements["money"], kind="stable")
    dearest = dearest[best.placements["premium"][dearest] > 0]
    try_changes(network, state, ties._replace(effort=2 * ties.effort), LESS_PREMIUM, dearest)
    return read(network, state, open_window(network, state, 0, len(best.order)))


def _with_least_extra(network: Network, state: State, best: Individual, ties: Ties) -> Individual:
    """A first project's delay is no reason for any."""
    projects = network.projects.copy()
    projects["first_weight"] = 0
    trimming, ties = (
        network._replace(projects=projects),
        ties._replace(effort=np.array([PACING.placements_for_rules // 2])),
    )
    order, placements = best.order, best.placements.copy()
    for _ in range(TRIMMING_PASSES):
        # What one activity gives up, another must not be free to take.
        placements["most_extra"] = np.minimum(placements["most_extra"], placements["extra"])
        placements["calls_reserves"] &= placements["extra"] > 0
        before = decode(trimming, state, order, placements)
        if any(getattr(before.cost, part) > getattr(best.cost, part) for part in ("violations", "days_late", "money")):
            before = decode(trimming, state, best.order, best.placements)
        try_changes(trimming, state, ties, LESS_EXTRA, np.flatnonzero(before.placements["extra"]))
        best = read(trimming, state, open_window(trimming, state, 0, len(order)))
        if best.cost.money == before.cost.money:
            break
        placements = best.placements.copy()
    return read(network, state, open_window(network, state, 0, len(best.order)))


def _unbind_crews(network: Network, state: State) -> None:
    """Work that must have, or must do without, certain people may not find them on later days."""
    assert network.detail
    bound = read(network, state, open_window(network, state, 0, len(state.order)))
    placements = bound.placements.copy()
    placements["is_strict"][network.detail.activities["earliness_price"] > 0] = False
    if decode(network, state, bound.order, placements).unpriced > bound.unpriced:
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
