"""The one way in to either decoder. Each kernel that comes through here is compiled once for each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import unless_none
from optimizer.records import Records
from optimizer.scheduling.board import Board, take_back
from optimizer.scheduling.decoder import place_by_count
from optimizer.scheduling.naming.decoder import place_by_name
from optimizer.scheduling.naming.diary import erase
from optimizer.scheduling.naming.tables import NAMED_SLOT
from optimizer.scheduling.network import NO_ROOM, SLOT, Network


def new_slots(network: Network) -> Records:
    """With each activity in its first mode and tier."""
    slots = np.zeros(len(network.activities), SLOT if network.names is None else NAMED_SLOT)
    slots["mode"], slots["tier"] = network.activities["first_mode"], network.activities["tier"]
    return slots


def faults_of(network: Network, slots: Records) -> NDArray[np.int64]:
    faults: NDArray[np.int64] = slots["fault"] if network.names else slots["has_no_room"].astype(np.int64) * NO_ROOM
    return faults


def _place_counted(
    names: Any, network: Network, board: Board, diary: Any, slots: Records, index: int, mark: int
) -> int:
    return place_by_count(network, board, slots, index, mark)


@unless_none(_place_counted)
def place(names: Any, network: Network, board: Board, diary: Any, slots: Records, index: int, mark: int) -> int:
    return place_by_name(network, names, diary, slots, index, mark)


@unless_none(lambda names, network, board, diary, first, end: take_back(board, first, end))
def unplace(names: Any, network: Network, board: Board, diary: Any, first: int, end: int) -> None:
    erase(names, diary, network.horizon, first + 0, end + 0)


@unless_none(lambda names, slot: slot.has_no_room * NO_ROOM)
def fault_of(names: Any, slot: Records) -> int:
    return int(slot.fault)


@unless_none(lambda names, slot: 0)
def lateness_of(names: Any, slot: Records) -> int:
    return int(slot.late + 0)


@unless_none(lambda names, activity, slot: activity.move_price * (slot.start != activity.previous_start) + 0.0)
def price_of(names: Any, activity: Records, slot: Records) -> float:
    return float(slot.price + 0.0)


@unless_none(lambda names, slot: slot.start + 0)
def begin_of(names: Any, slot: Records) -> int:
    return int(slot.begin + 0)


@unless_none(lambda names, slot, other: slot.end != other.end)
def differs(names: Any, slot: Records, other: Records) -> bool:
    return bool((slot.finish != other.finish) | (slot.crew != other.crew) | (slot.price != other.price))


@unless_none(lambda names, link: link.lag + 0)
def lag_days(names: Any, link: Records) -> int:
    """Roughly, in working days."""
    return int(link.lag // (2016 if link.is_elapsed else names.day_minutes))  # a week's minutes over five
