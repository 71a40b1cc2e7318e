"""A plan as the arrays that the playing out reads, and the notes that one thread keeps on a future.

A job is an unfinished activity. A leg is a part of it that the plan runs with one crew, and without giving way to other
work. A record's `first_x` and `end_x` are a range in the array of that name.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.office import OfficeTables
from optimizer.records import Records, record

NEVER = 2**30
NOTHING = -1
# An event is twice its job, plus 1 for its finish. A finish that only waits for another event has this added to it.
WAITS = 1 << 30


JOB = record(
    earliest_end="i8",  # by links from what has happened
    lead="i8",  # from its planned start to its planned finish, in the minutes of its clock
    days="f8",  # its planned length
    project="u4",
    first_link="u4",
    end_link="u4",
    first_day="i4",  # a milestone shows on no earlier day
    closes_day="u1",  # a milestone that shows on the day before its moment
    one_crew="u1",
)
LEG = record(
    begin="i8",  # moments, as planned
    finish="i8",
    earliest="i8",
    minutes="i8",
    job="u4",
    first_seat="u4",
    end_seat="u4",
    is_first="u1",
    is_last="u1",
    is_elapsed="u1",
    is_begun="u1",  # its job is under way before it
    is_placed="u1",  # the plan says where in its day it lies
    is_early="u1",  # it is played before its turn, as pinned work has first call on its crew
    is_loose="u1",  # it pays no heed to other work, which the plan packs more tightly than a future could
    in_one_go="u1",  # it does not begin too late in a day to end in it
)
LINK = record(lag="i8", job="u4", from_end="u1", to_end="u1", elapsed="u1")
SEAT = record(unit="u4", share="i4", first_member="u4", end_member="u4", place="u4", is_named="u1")
UNIT_DAY = record(length="i2", free="i2")

BOOKING = record(mark="i4", minutes="i2", opens="i2")  # `opens` is where its last full-time work ends
UNIT = record(turn="i8", turn_job="i4", leaves="i4", seated="i4", replaced="i4")
SPAN = record(begin="i8", finish="i8")
TALLY = record(mark="i8", steps="i8", longest="i8")  # `longest` is the most steps that one future has taken


class Course(NamedTuple):
    jobs: Records
    legs: Records  # in the order in which they are played
    links: Records
    seats: Records
    members: NDArray[np.uint32]  # units, pool after pool
    leaves: NDArray[np.int32]  # by unit
    days: Records  # by unit and day; after a unit leaves, those of a replacement
    office: OfficeTables
    horizon: int
    most_steps: int  # a future that takes more ends the playing


class Notes(NamedTuple):
    bookings: Records  # like `days`. A mark is its job plus the tally's mark, so those of past futures are lower
    units: Records
    holders: NDArray[np.uint32]  # by seat
    spans: Records  # by job
    tally: Records


class Results(NamedTuple):
    """By future."""

    ends: NDArray[np.int32]  # and project: the day after its last, which is past the horizon if it does not finish
    last_jobs: NDArray[np.int32]  # and project
    causes: NDArray[np.int32]  # and event: the event that it waited for, or NOTHING


def new_notes(course: Course) -> Notes:
    spare = 8  # keeps two threads' tallies off the same cache line
    return Notes(
        np.zeros(len(course.days), BOOKING),
        np.zeros(len(course.leaves), UNIT),
        np.zeros(len(course.seats), np.uint32),
        np.zeros(len(course.jobs), SPAN),
        np.zeros(spare, TALLY),
    )


def new_results(course: Course, futures: int, projects: int) -> Results:
    ends = np.zeros((futures, projects), np.int32)
    return Results(ends, np.full_like(ends, NOTHING), np.zeros((futures, 2 * len(course.jobs)), np.int32))
