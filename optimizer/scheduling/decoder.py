"""The one way in to either decoder. Each kernel that comes through here is compiled once for each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import unless_none
from optimizer.records import Records
from optimizer.scheduling.booking.counting.fitting import place_by_count
from optimizer.scheduling.booking.counting.profile import Profile, take_back
from optimizer.scheduling.booking.naming.diary import erase
from optimizer.scheduling.booking.placing import place_by_name
from optimizer.scheduling.encoding.detail import DETAILED_PLACEMENT
from optimizer.scheduling.encoding.network import NO_ROOM, PLACEMENT, Network


def new_placements(network: Network) -> Records:
    """With each activity in its first mode and tier."""
    placements = np.zeros(len(network.activities), PLACEMENT if network.detail is None else DETAILED_PLACEMENT)
    placements["mode"], placements["tier"] = network.activities["first_mode"], network.activities["tier"]
    return placements


def faults_of(network: Network, placements: Records) -> NDArray[np.int64]:
    faults: NDArray[np.int64] = (
        placements["fault"] if network.detail else placements["has_no_room"].astype(np.int64) * NO_ROOM
    )
    return faults


def _place_counted(
    detail: Any, network: Network, profile: Profile, diary: Any, placements: Records, index: int, mark: int
) -> int:
    return place_by_count(network, profile, placements, index, mark)


@unless_none(_place_counted)
def place(
    detail: Any, network: Network, profile: Profile, diary: Any, placements: Records, index: int, mark: int
) -> int:
    return place_by_name(network, detail, diary, placements, index, mark)


@unless_none(lambda detail, network, profile, diary, first, end: take_back(profile, first, end))
def unplace(detail: Any, network: Network, profile: Profile, diary: Any, first: int, end: int) -> None:
    erase(detail, diary, network.horizon, first + 0, end + 0)


@unless_none(lambda detail, placement: placement.has_no_room * NO_ROOM)
def fault_of(detail: Any, placement: Records) -> int:
    return int(placement.fault)


@unless_none(lambda detail, placement: 0)
def lateness_of(detail: Any, placement: Records) -> int:
    return int(placement.late + 0)


@unless_none(
    lambda detail, activity, placement: activity.move_price * (placement.start != activity.previous_start) + 0.0
)
def price_of(detail: Any, activity: Records, placement: Records) -> float:
    return float(placement.price + 0.0)


@unless_none(lambda detail, placement: placement.start + 0)
def begin_of(detail: Any, placement: Records) -> int:
    return int(placement.begin + 0)


@unless_none(lambda detail, placement, other: placement.end != other.end)
def differs(detail: Any, placement: Records, other: Records) -> bool:
    return bool((placement.finish != other.finish) | (placement.crew != other.crew) | (placement.price != other.price))


@unless_none(lambda detail, link: link.lag + 0)
def lag_days(detail: Any, link: Records) -> int:
    """Roughly, in working days."""
    return int(link.lag // (2016 if link.is_elapsed else detail.day_minutes))  # a week's minutes over five
