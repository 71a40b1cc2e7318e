"""The schedule that one thread is working on.

Search works on a window of the order. What comes before the window is fixed and stays booked; what comes after it is
not decoded yet. A move changes `order` and `placements` in place, and is then kept or undone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.records import Records, record
from optimizer.scheduling.booking.counting.profile import Profile, new_profile
from optimizer.scheduling.booking.naming.diary import Diary, new_diary
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.placements import new_placements

_WINDOW = record(
    first="i8",
    end="i8",
    booked="i8",  # the positions before this one are booked
    cursor="i8",
    project_count="i8",
    closer_count="i8",
    changed_count="i8",
    retries_left="i8",  # for maximum lags, in this decoding
    first_retried="i8",  # the positions that retries have touched since the last move was kept or undone
    end_retried="i8",
)
_FINISH = record(
    fixed="i4",  # the last end before the window
    kept="i4",
    trial="i4",
    expected="i4",  # what the activities decoded so far push it to
)


class State(NamedTuple):
    window: Records  # one record
    profile: Profile
    diary: Diary | None  # in a detailed network
    order: NDArray[np.uint32]
    placements: Records  # by activity
    kept_order: NDArray[np.uint32]
    kept_placements: Records
    positions: NDArray[np.uint32]  # of each activity in the kept order
    spent: NDArray[np.int64]  # by budget
    finishes: Records  # by project
    projects: NDArray[np.uint32]  # those with work in the window
    closers: NDArray[np.uint32]  # the window's activities whose end can be a project's finish
    changed: NDArray[np.uint32]  # the activities whose mode the move has changed
    keys: NDArray[np.int32]  # by activity, for sorting
    counts: NDArray[np.uint32]  # by day, for sorting
    spare_order: NDArray[np.uint32]


def new_state(network: Network) -> State:
    size = len(network.activities)

    def places(count: int = size) -> NDArray[np.uint32]:
        return np.zeros(count, np.uint32)

    return State(
        window=np.zeros(1, _WINDOW),
        profile=new_profile(network),
        diary=network.detail and new_diary(network.detail, network.horizon),
        order=places(),
        placements=new_placements(network),
        kept_order=places(),
        kept_placements=new_placements(network),
        positions=places(),
        spent=np.zeros(len(network.budgets), np.int64),
        finishes=np.zeros(len(network.projects), _FINISH),
        projects=places(len(network.projects)),
        closers=places(),
        changed=places(),
        keys=np.zeros(size, np.int32),
        counts=places(network.horizon + 16),
        spare_order=places(),
    )
