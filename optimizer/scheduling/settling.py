"""Finds the tiers that the search starts from: which pins can take their units first, and which work is urgent."""

import numpy as np
from numpy.typing import NDArray

from optimizer.pins import overtaken_pins
from optimizer.records import Records
from optimizer.scheduling.draft import Draft
from optimizer.scheduling.encoding import Encoding
from optimizer.scheduling.individual import RANK, Individual, decode
from optimizer.scheduling.network import BROKEN_RULE, FREE, NEVER, NO_ROOM, PINNED, URGENT, Network
from optimizer.scheduling.ordering import lower_keys, order_by

MOST_TRIES = 8


def settle(encoding: Encoding, draft: Draft, slots: Records, keys: NDArray[np.float64]) -> list[Individual]:
    """The best first. One of them has every pin follow its predecessors, and so breaks no link."""
    network, slots = encoding.network, slots.copy()
    if not network.names or not (len(network.names.movable) or (network.activities["latest"] < NEVER).any()):
        return [decode(network, draft, order_by(network, slots, keys), slots)]
    latest = network.activities["latest"].astype(float)
    hurried = np.where(latest < NEVER, latest - NEVER, keys)
    for pins, _ in overtaken_pins(encoding.problem):
        if len(pins) == 1 and pins[0].kind == "start":
            slots["tier"][encoding.places[pins[0].activity]] = FREE
    found = [decode(network, draft, order_by(network, slots, keys), slots)]
    for _ in range(MOST_TRIES):
        found.append(decode(network, draft, order_by(network, slots, hurried), slots))
        if not len(overtaken := _overtaken(network, found[-1].slots)):
            break
        slots["tier"][overtaken] = FREE
    slots["tier"][network.names.movable] = FREE
    found.append(decode(network, draft, order_by(network, slots, hurried), slots))
    return sorted([*found, *_urgent(network, draft, min(found, key=RANK))], key=RANK)


def _overtaken(network: Network, slots: Records) -> NDArray[np.uint32]:
    """The work that went first, and that a predecessor then failed to be ready for."""
    activities, links = network.activities, network.successors
    before = np.repeat(np.arange(len(slots)), activities["end_successor"] - activities["first_successor"])
    is_faulty = (slots["fault"] >= BROKEN_RULE) & (slots["fault"] < NO_ROOM)
    after: NDArray[np.uint32] = links["other"][is_faulty[before] & (links["is_loose"] == 1)]
    return after.compress(slots["tier"][after] != FREE)


def _urgent(network: Network, draft: Draft, best: Individual) -> list[Individual]:
    """Each late project in turn, the most important first, goes ahead of started work if that helps."""
    assert network.names
    movable, projects = network.names.movable, network.activities["project"]
    candidates = movable[network.activities["tier"][movable] == FREE]
    is_late = best.finishes > network.projects["due"]
    is_late[projects[best.slots["late"] > 0]] = True
    late = sorted(set(projects[candidates].tolist()), key=lambda project: -network.projects["priority"][project])
    found = []
    for project in [project for project in late if is_late[project]][:MOST_TRIES]:
        slots, tiers = best.slots.copy(), best.slots["tier"].astype(float)
        tiers[candidates[projects[candidates] == project]] = URGENT
        lower_keys(network.activities, network.links, np.zeros(len(tiers), bool), tiers)
        slots["tier"] = np.where(slots["tier"] == PINNED, PINNED, np.maximum(tiers, URGENT))
        found.append(decode(network, draft, order_by(network, slots, slots["start"].astype(float)), slots))
        best = min(best, found[-1], key=RANK)
    return found
