"""A placement is one activity's genes, and the place in a schedule that they decode to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline
from optimizer.records import Records, record
from optimizer.scheduling.encoding.network import NEVER, NO_ROOM, Network

# The start and the end are working days.
_PLAIN = record(start="i4", end="i4", mode="u4", tier="i2", has_no_room="i2")
_DETAILED = record(
    avoided="i8",  # units that it takes last: the same mask for every word
    is_strict="u1",  # or never
    handover="u1",  # one of the HANDOVER_RULES
    starts_first="u1",  # it takes the first day with any crew, rather than the crew that ends first
    keeps_published="u1",  # the published crew, with the published handovers
    stays_as_it_starts="u1",  # elastic work waits for its whole crew, and takes no newcomers
    retries="u1",  # that it has caused, for its maximum lags
    calls_reserves="u1",
    stays_within_premium="u1",  # even where that makes it late
    most_extra="i4",  # minutes of overtime; if it is elastic, its whole crew's, and its reserves' too
    most_premium="i4",  # that a thrifty project pays for its crew, beyond the cheapest
    held_start="i4",  # moments before which it does not start or end, for a maximum lag or to be just in time
    held_end="i4",
    held_for="u4",  # the activity whose maximum lag that was
    mode="u4",
    tier="i2",
    has_no_room="i2",  # unused, but code for plain networks is compiled with these too
    start="i4",
    end="i4",
    position="u4",  # in the order, when it was last placed
    ready="i4",  # the moment from which links and dates let it start
    begin="i4",
    finish="i4",
    crew="i8",  # all its words in one, like `avoided`
    violations="i8",
    money="i8",
    days_late="i4",
    extra="i4",
    premium="i4",
    price="f4",
)
_HOLDS = ("held_start", "held_end", "held_for", "retries")
_CREW = ("avoided", "is_strict", "handover", "starts_first", "keeps_published", "stays_as_it_starts")
_GENES = ("mode", "tier", "calls_reserves", "most_extra", "most_premium", "stays_within_premium", *_CREW, *_HOLDS)


class Partial(NamedTuple):
    """A partial schedule: the order is placed up to a position, whose activity is in hand."""

    order: NDArray[np.uint32]
    placements: Records
    position: int


def new_placements(network: Network) -> Records:
    """With each activity in its first mode and tier, and taking the quickest crew whatever it costs."""
    placements = np.zeros(len(network.activities), _DETAILED if network.detail else _PLAIN)
    placements["mode"], placements["tier"] = network.activities["first_mode"], network.activities["tier"]
    if network.detail:
        placements["most_premium"] = NEVER
    return placements


def genes_in(placements: Records) -> list[str]:
    return [name for name in _GENES if name in placements.dtype.names]


def without_holds(placements: Records) -> Records:
    """A copy, for another order."""
    placements = placements.copy()
    for name in _HOLDS if placements.dtype == _DETAILED else ():
        placements[name] = 0
    return placements


def violations_of(placements: Records) -> NDArray[np.int64]:
    is_detailed = placements.dtype == _DETAILED
    found: NDArray[np.int64] = (
        placements["violations"] if is_detailed else placements["has_no_room"] * np.int64(NO_ROOM)
    )
    return found


@inline
def is_placed(partial: Partial, index: int) -> bool:
    """In a detailed network. A placement's position may be stale, but the order up to the one in hand never is."""
    position = partial.placements[index].position
    return bool(position < partial.position and partial.order[position] == index)
