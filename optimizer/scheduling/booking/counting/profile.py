"""The resource profile: how many of each pool are free on each day, with a journal to take bookings back by."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline
from optimizer.records import Records, record
from optimizer.scheduling.booking.lanes import BLOCK, LANES, add_on, days_with
from optimizer.scheduling.encoding.network import Network

_ENTRY = record(days="i8", offset="u4", units="i4")


class Profile(NamedTuple):
    free: NDArray[np.int16]  # laid out like Network.capacity
    journal: Records
    marks: NDArray[np.uint32]  # the journal's length before each position of the order was booked


def new_profile(network: Network) -> Profile:
    spare = np.empty(len(network.capacity) + LANES, np.int16)
    free = spare[-spare.ctypes.data % 64 // 2 :][: len(network.capacity)]  # aligned with the processor's cache lines
    free[:] = network.capacity
    modes = network.modes
    stretches = np.where(modes["days"] <= BLOCK, 1, np.minimum(modes["days"], network.horizon) // LANES + 2)
    by_mode = (modes["end_counted"] - modes["first_need"]) * stretches
    entries = int(np.maximum.reduceat(by_mode, network.activities["first_mode"]).sum()) if len(modes) else 0
    return Profile(free, np.zeros(entries, _ENTRY), np.zeros(len(network.activities) + 1, np.uint32))


@inline
def workable_days(network: Network, profile: Profile, first_need: int, end_need: int, base: int) -> int:
    """Of the 64 days from `base`, those on which these needs can be met."""
    days = -1
    for index in range(first_need, end_need):
        need = network.needs[index]
        days &= days_with(profile.free, need.offset + base, need.units)
    return days


@inline
def take(network: Network, profile: Profile, mode: Records, base: int, days: int, mark: int) -> int:
    """Takes the mode's units on the given days from `base`, and returns the journal's new length."""
    for index in range(mode.first_need, mode.end_counted):
        need = network.needs[index]
        add_on(profile.free, need.offset + base, days, -need.units)
        entry = profile.journal[np.uint32(mark)]
        entry.days, entry.offset, entry.units = days, need.offset + base, need.units
        mark += 1
    return mark


@inline
def take_back(profile: Profile, first_mark: int, end_mark: int) -> None:
    for index in range(first_mark, end_mark):
        entry = profile.journal[np.uint32(index)]
        add_on(profile.free, entry.offset, entry.days, entry.units)
