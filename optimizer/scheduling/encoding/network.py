"""A problem as the arrays that kernels read. It holds the unfinished activities, in an order that respects links.

A *plain* network has only whole days, heads to count, and links whose predecessor goes first. Its times are working
days. Any other has a `Detail` as well, and its times are moments. Each kernel is compiled once for each kind.

A row's `first_x` and `end_x` are a range in the table of that name. Each row is described beside what builds it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.office import OfficeTables
from optimizer.records import Records
from optimizer.scheduling.objective.prices import Prices

NEVER = 2**30

# Work is sorted into these tiers, so that what must not wait takes its units first.
PINNED, URGENT, STARTED, FREE = 0, 1, 2, 3

# Violations add up, and no number of one kind outweighs the next. The days that something is out by count one each.
BROKEN_PIN, BROKEN_RULE, NO_ROOM = 1 << 20, 1 << 36, 1 << 46

# When a member of a crew hands over: never, when they will be away for a few days, or whenever they can.
NO_HANDOVER, AFTER_DAYS, AT_ONCE = HANDOVER_RULES = 0, 1, 2


class Detail(NamedTuple):
    """Units are numbered, the least sought-after first, and a set of them is a mask: 64 to a word, lowest bit first."""

    activities: Records
    modes: Records
    roles: Records
    masks: Records
    words: NDArray[np.uint32]
    units: NDArray[np.int32]  # lists of them: published and pinned crews, and those at the other end of crew links
    handovers: Records  # in the published plan
    crew_links: Records
    overlaps: NDArray[np.int32]  # how many units the two ends of a link to the same crew share
    leaves: NDArray[np.int32]  # by unit, its first day gone
    movable: NDArray[np.uint32]  # the activities that may change tier
    cells: NDArray[np.int64]  # unit after unit, each day before any booking
    longest: NDArray[np.int16]  # pool after pool, the most free minutes that any member has on each day
    overtime: NDArray[np.int16]  # like the cells, where anyone has any
    reserves: NDArray[np.int64]  # by word
    pay: Records
    usual: NDArray[np.int16]  # by unit, the most free minutes that it has on a day
    run_ends: NDArray[np.int32]  # by day, the end of the working days that follow it with no day off between
    office: OfficeTables
    prices: Prices
    has_hours: bool
    has_windows: bool  # maximum lags that are still to be kept
    has_handovers: bool  # units are not all there on every day, or are held by pins
    entries: int  # of a diary's journal


class Network(NamedTuple):
    activities: Records
    modes: Records
    links: Records  # from predecessors
    successors: Records  # the same links, from the other end
    needs: Records
    spends: Records
    projects: Records
    members: NDArray[np.uint32]  # each project's activities that have a choice of modes
    budgets: NDArray[np.int64]
    capacity: NDArray[np.int16]  # pool after pool, a count for each day; only a rough guide where units are named
    horizon: int  # no work goes past it; zeros follow it in each pool's row, for reads that overshoot
    detail: Detail | None
