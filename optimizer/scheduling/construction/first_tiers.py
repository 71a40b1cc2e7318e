"""Finds the tiers that the search starts from: which pins can take their units first, and which work is urgent."""

import numpy as np
from numpy.typing import NDArray

from optimizer.pins import overtaken_pins
from optimizer.records import Records
from optimizer.scheduling.construction.first_crews import late_projects
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import BROKEN_RULE, FREE, NEVER, NO_ROOM, PINNED, URGENT, Network
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.moves.sorting import lower_keys, order_by
from optimizer.scheduling.state import State

MOST_TRIES = 8


def first_tiers(encoding: Encoding, state: State, placements: Records, keys: NDArray[np.float64]) -> list[Individual]:
    """The best first. One of them has every pin follow its predecessors, and so breaks no link."""
    network, placements = encoding.network, placements.copy()
    if not network.detail or not (len(network.detail.movable) or (network.activities["latest"] < NEVER).any()):
        return [decode(network, state, order_by(network, placements, keys), placements)]
    latest = network.activities["latest"].astype(float)
    hurried = np.where(latest < NEVER, latest - NEVER, keys)
    for pins, _ in overtaken_pins(encoding.problem):
        if len(pins) == 1 and pins[0].kind == "start":
            placements["tier"][encoding.places[pins[0].activity]] = FREE
    found = [decode(network, state, order_by(network, placements, keys), placements)]
    for _ in range(MOST_TRIES):
        found.append(decode(network, state, order_by(network, placements, hurried), placements))
        if not len(overtaken := _overtaken(network, found[-1].placements)):
            break
        placements["tier"][overtaken] = FREE
    placements["tier"][network.detail.movable] = FREE
    found.append(decode(network, state, order_by(network, placements, hurried), placements))
    return sorted([*found, *_urgent(network, state, min(found, key=COST))], key=COST)


def _overtaken(network: Network, placements: Records) -> NDArray[np.uint32]:
    """The work that went first, and that a predecessor then failed to be ready for."""
    activities, links = network.activities, network.successors
    before = np.repeat(np.arange(len(placements)), activities["end_successor"] - activities["first_successor"])
    is_broken = (placements["violations"] >= BROKEN_RULE) & (placements["violations"] < NO_ROOM)
    after: NDArray[np.uint32] = links["other"][is_broken[before] & (links["is_loose"] == 1)]
    return after.compress(placements["tier"][after] != FREE)


def _urgent(network: Network, state: State, best: Individual) -> list[Individual]:
    """Each late project in turn, the most important first, goes ahead of started work if that helps."""
    assert network.detail
    movable, projects = network.detail.movable, network.activities["project"]
    candidates = movable[network.activities["tier"][movable] == FREE]
    is_late = late_projects(network, best)
    late = sorted(set(projects[candidates].tolist()), key=lambda project: -network.projects["priority"][project])
    found = []
    for project in [project for project in late if is_late[project]][:MOST_TRIES]:
        placements, tiers = best.placements.copy(), best.placements["tier"].astype(float)
        tiers[candidates[projects[candidates] == project]] = URGENT
        lower_keys(network.activities, network.links, np.zeros(len(tiers), bool), tiers)
        placements["tier"] = np.where(placements["tier"] == PINNED, PINNED, np.maximum(tiers, URGENT))
        found.append(
            decode(network, state, order_by(network, placements, placements["start"].astype(float)), placements)
        )
        best = min(best, found[-1], key=COST)
    return found
