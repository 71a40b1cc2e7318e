"""A problem as the arrays that kernels read. It holds the unfinished activities, in an order that respects links.

Its days are the organisation's working days. A record's `first_x` and `end_x` are a range in the array of that name.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline
from optimizer.records import Records, record

if TYPE_CHECKING:
    from optimizer.scheduling.encoding.detail import Detail

NEVER = 2**30

# Work is sorted into these tiers, so that what must not wait takes its units first.
PINNED, URGENT, STARTED, FREE = 0, 1, 2, 3

# Faults add up, and no number of one kind outweighs the next. The days that something is out by count one each.
BROKEN_PIN, BROKEN_RULE, NO_ROOM = 1 << 20, 1 << 36, 1 << 46


# Places are unsigned, which spares kernels the test for a negative index.
ACTIVITY = record(
    project="u4",
    tier="i4",  # the one that it begins in
    first_mode="u4",
    end_mode="u4",
    end_spare="u4",  # spare modes follow the others: they are beaten in every way but cost, so only ties use them
    first_link="u4",
    end_link="u4",
    first_successor="u4",
    end_successor="u4",
    latest="i4",  # a later start endangers a pin or an activity's due date
    tail="i4",  # at least this many days of its project follow its end
    is_last="i4",  # its end can be its project's finish
    previous_start="i4",
    move_price="f4",  # paid for any other start
)
MODE = record(
    days="i4",
    earliest="i4",
    earliest_end="i4",
    first_need="u4",
    end_need="u4",
    first_spend="u4",
    end_spend="u4",
    price="f4",  # paid for leaving the published mode, and for what a thrifty project spends
    is_held="i4",  # a twin of the published mode that starts no earlier than published
    source="i4",  # its place among the modes of the problem's activity
)
LINK = record(
    other="u4",
    lag="i4",  # days where heads are counted, and minutes where work is booked by name
    from_end="u1",
    to_end="u1",
    is_loose="u1",  # the successor may go to the decoder first, and then sets its predecessor a deadline
    is_elapsed="u1",
)
NEED = record(offset="u4", units="i4")  # the offset is where the pool's days begin in `capacity`
SPEND = record(budget="u4", amount="i8")
PROJECT = record(
    priority="i8",
    due="i4",
    undelayed="i4",  # its release plus its critical path
    finished="i4",  # the last end of its finished work
    first_member="u4",
    end_member="u4",
)
# An activity's genes, and its place in a schedule.
PLACEMENT = record(start="i4", end="i4", mode="u4", tier="i2", has_no_room="i2")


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
    capacity: NDArray[np.int16]  # pool after pool, a count for each day
    horizon: int  # no work goes past it; zeros follow it in each pool's row, for reads that overshoot
    # None where heads are counted. With detail, `needs` and `capacity` are only a rough guide to loads and to order.
    detail: "Detail | None"


@inline
def event(placement: Records, is_end: int) -> int:
    day: int = placement.end if is_end else placement.start
    return day
