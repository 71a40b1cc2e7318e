"""A chromosome with the schedule that it decodes to."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import repack_fields
from numpy.typing import NDArray

from optimizer.cost import Cost, added
from optimizer.records import Records
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.objective.parts import projects_cost
from optimizer.scheduling.state import State
from optimizer.scheduling.window import open_window

COST = attrgetter("cost")


@dataclass(frozen=True)
class Individual:
    order: NDArray[np.uint32]
    placements: Records  # by activity
    finishes: NDArray[np.int64]  # by project
    cost: Cost
    prices: float  # the part of its cost's delay that is no delay
    tpd: int

    @property
    def unpriced(self) -> Cost:
        return self.cost._replace(delay=self.cost.delay - self.prices)

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for twins. A copy of records leaves their padding unset, so it must not count."""
        return bytes(repack_fields(self.placements).tobytes())


class Incumbent(NamedTuple):
    """What is known of the best schedule that a search has under way."""

    cost: Cost
    tpd: int


def decode(network: Network, state: State, order: NDArray[np.uint32], placements: Records) -> Individual:
    state.order[:], state.placements[:] = order, placements
    return read(network, state, open_window(network, state, 0, len(order)))


def read(network: Network, state: State, of_activities: Cost) -> Individual:
    """Copies out a state whose window has just been opened on the whole order."""
    finishes = network.projects["finished"].astype(np.int64)
    np.maximum.at(finishes, network.activities["project"], state.placements["end"].astype(np.int64))
    cost, tpd = added(of_activities, projects_cost(network.projects, finishes)), total_delay(network, finishes)
    return Individual(state.order.copy(), state.placements.copy(), finishes, cost, of_activities.delay, tpd)


def total_delay(network: Network, finishes: NDArray[np.int64], *, has_overtime: bool = False) -> int:
    """Overtime may beat a critical path, and work that is just in time has no delay."""
    projects, delays = network.projects, finishes - network.projects["undelayed"]
    delays = delays.clip(min=0) if has_overtime or (network.detail and len(network.detail.overtime)) else delays
    return int(delays @ (projects["delay_weight"] + projects["first_weight"] > 0))
