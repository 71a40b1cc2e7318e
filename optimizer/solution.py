from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from optimizer.cost import Cost
from optimizer.problem import UnitRef


class Assignment(NamedTuple):
    """A unit works on an activity on each day from `start` to `end` on which that unit has time for projects."""

    activity: int
    unit: UnitRef
    start: int
    end: int


class Seat(NamedTuple):
    """What an assignment leaves unsaid where work is booked by name."""

    pool: int  # whose need the unit fills
    minutes: list[int]  # on each day from the assignment's start to its end


class Tenure(NamedTuple):
    """A unit's time in an activity's crew, pauses included. Each after the first in its seat begins with a handover."""

    activity: int
    unit: UnitRef
    pool: int
    start: int
    minutes: list[int]  # on each day from its start

    @property
    def end(self) -> int:
        return self.start + len(self.minutes)


class BrokenPin(NamedTuple):
    activity: int
    kind: Literal["start", "mode", "unit", "max_lag"]
    unit: UnitRef | None = None
    before: int | None = None  # the predecessor, of a maximum lag


class Overtime(NamedTuple):
    """Minutes beyond a unit's hours, or after the end of its day."""

    activity: int
    unit: UnitRef
    day: int
    minutes: int


class Saving(NamedTuple):
    """The due dates that would be missed, or missed by more, if one activity had no reserves or overtime."""

    activity: int
    projects: list[int]
    activities: list[int]


class Timing(NamedTuple):
    """Where an activity lies within its days."""

    begin: int  # moments
    finish: int
    paces: list[int]  # the minutes of its length that pass on each day from its start to its end
    size: int  # of its crew, in a mode given as work; else 0. An elastic crew is no larger on any day


@dataclass(frozen=True)
class Schedule:
    """Stage 1's result, by activity. For started work, `starts` is the day on which it goes on."""

    modes: list[int]
    starts: list[int]
    ends: list[int]
    pauses: list[list[int]]
    order: list[int]  # the unfinished activities, as the decoder took them
    tpd: int
    cost: Cost
    money: int = 0  # all of that part of the cost, in hundredths; 0 where no money is given
    optimal: bool = False
    moves: int = 0  # how many the search tried
    broken_pins: list[BrokenPin] = field(default_factory=list)
    overtime: list[Overtime] = field(default_factory=list)  # stage 2 leaves it with the same units
    savings: list[Saving] = field(default_factory=list)  # for each activity that uses reserves or overtime
    timings: list[Timing] = field(default_factory=list)  # may be empty where all work takes whole days in a row
    named_pools: list[int] = field(default_factory=list)  # in the others, heads were counted
    tenures: list[Tenure] = field(default_factory=list)  # in the named pools; stage 2 finds the others' first names
    genes: list[tuple[int, ...]] = field(default_factory=list)  # along `order`, for another island to decode

    def days_worked(self, activity: int) -> list[int]:
        """Finished work is history: ask only about the rest."""
        paused = set(self.pauses[activity])
        return [day for day in range(self.starts[activity], self.ends[activity]) if day not in paused]


@dataclass(frozen=True)
class Solution:
    schedule: Schedule
    assignments: list[Assignment]
    seats: list[Seat] = field(default_factory=list)  # for each assignment; empty if all are whole days in own pools

    def seated(self, day_minutes: int) -> Iterator[tuple[Assignment, Seat]]:
        if self.seats:
            return zip(self.assignments, self.seats, strict=True)
        return ((one, Seat(one.unit.pool, [day_minutes] * (one.end - one.start))) for one in self.assignments)
