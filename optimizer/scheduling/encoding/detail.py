"""The arrays for booking by name.

Units are numbered, the least sought-after first, and a set of them is a mask: 64 to a word, lowest bit first.
Time is in moments, and days are those of the problem's calendar.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.records import Records, record

# A style is a gene that tells the decoder how to pick a crew. Its two lowest bits say when a unit hands over.
PATIENT, AFTER_DAYS, AT_ONCE, PATIENCE = 0, 1, 2, 3  # never; when it will be away for a few days; whenever it can
EAGER = 4  # the first day with any crew, rather than the crew that ends first
STRICT = 8  # avoided units are never taken, rather than taken last
LOYAL = 16  # the published crew, with the published handovers

DETAILED_PLACEMENT = record(
    start="i4",
    end="i4",
    mode="u4",
    tier="i2",
    style="i2",
    avoided="i8",  # a gene too: the same mask for every word
    crew="i8",  # all its words in one, like `avoided`
    fault="i8",
    begin="i4",
    finish="i4",
    late="i4",  # days past its own due date, times its project's priority
    price="f4",
    entry="u4",  # where its bookings begin in the journal
)
JOB = record(  # by activity
    latest="i4",  # a start on a later day breaks its pin
    due="i4",
    office_due="i4",
    project_due="i4",
    previous="i4",  # its published start, or -1
    urgency="i4",  # it may interrupt started work of a lower priority than this; NEVER, any
    first_wish="u4",
    end_wish="u4",
    first_cue="u4",
    end_cue="u4",
    first_bond="u4",
    end_bond="u4",
    is_started="u1",
    may_split="u1",
    one_crew="u1",
    is_watched="u1",  # others must know whether it has been placed
)
SHAPE = record(  # by mode
    fault="i8",  # for the pins that it breaks
    minutes="i4",
    days="i4",  # at the least
    longest="i4",  # the most minutes that it can run in a day
    earliest="i4",
    earliest_end="i4",
    first_role="u4",
    role_count="u4",
    first_word="u4",
    word_count="u4",
    first_mask="u4",  # there is one for each role and word, role by role, and then for each word with all roles in one
    seats="i4",
    is_whole="u1",  # a crew that is wholly free takes exactly its days
    has_shares="u1",
    has_overlap="u1",  # some unit could fill two of its roles
    is_elapsed="u1",
    is_published="u1",
)
# A role is a need, or the part of one that a pinned or started unit fills.
ROLE = record(units="i4", share="i4", pool="i4", first_ideal="u4")
MASK = record(starters="i8", stand_ins="i8")  # the latter include the former
CUE = record(day="i4", giver="i4", taker="i4")  # a published handover
BOND = record(  # a link that binds crews, from either end
    other="i4",  # -1 if it is finished
    is_same="i4",
    first_unit="u4",  # who it had, and, for the same crew and until it is placed, who it could have
    first_possible="u4",
    end_unit="u4",
    first_common="u4",  # how many units the two share: by this activity's mode, then by the other's, then the least
    columns="u4",
)
# For a word of units on a day.
PRESENCE = record(
    open="i8",  # it has time left
    early="i8",  # it is employed, and no full-time work begins its day
    whole="i8",  # it has a whole day of work, all free
)


class Detail(NamedTuple):
    jobs: Records
    shapes: Records
    roles: Records
    masks: Records
    words: NDArray[np.uint32]
    units: NDArray[np.int32]  # for wishes, which are published first crews, and for bonds
    cues: Records
    bonds: Records
    commons: NDArray[np.int32]
    leaves: NDArray[np.int32]  # by unit, its first day gone
    movable: NDArray[np.uint32]  # the activities that may change tier
    cells: NDArray[np.int64]  # unit after unit, each day before any booking
    ideals: NDArray[np.int16]  # pool after pool, the most free minutes that any member has on each day
    office_days: NDArray[np.int32]  # by day, the working days before it
    working_days: NDArray[np.int32]  # the days that those are
    day_minutes: int
    has_hours: bool
    has_handovers: bool  # units are not all there on every day, or are held by pins
    break_price: float
    entries: int  # of a journal
