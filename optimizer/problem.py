"""The input of a run. Days count from the status date, and a span's `end` is the day after its last.

The days are those of `Problem.calendar`: the organisation's working days, unless something goes on outside them. Within
a day, minutes count from the start of its work. Things refer to each other by their place in the problem's lists.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.calendar import Calendar
from optimizer.errors import Impossible

DAY = 24 * 60  # a moment is its day times this, plus its minutes into the day
WHOLE = 10_000  # all of a unit, as a share
GONE = -1  # the length of a unit's day before it joins and after it leaves
Minutes = NDArray[np.int16]


class UnitRef(NamedTuple):
    pool: int
    unit: int


@dataclass(frozen=True, slots=True)
class Timetable:
    """For a unit whose days are not all either whole days of the organisation's or none."""

    longest: int  # minutes of its longest day
    weekly: int  # minutes of its usual week
    settles: int  # from this day on, its weeks repeat
    days: Callable[[int], tuple[Minutes, Minutes]]  # up to an end: its minutes at work, and those that duties leave
    overtime: Callable[[int], Minutes] | None = None  # the same: what it could work besides; none while it is absent
    most_overtime: int = 0  # on one day


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    week: frozenset[int] | None = None  # weekdays from Monday as 0; None is the organisation's
    absences: Sequence[range] = ()
    joins: int = 0
    leaves: int | None = None  # the first day gone
    timetable: Timetable | None = None  # in place of week and absences
    also_in: Sequence[int] = ()  # pools
    is_reserve: bool = False  # like overtime, it is used only to cut days late
    rate: int = 0  # for an hour; in hundredths, like all money
    overtime_rate: int | None = None  # None is its rate


@dataclass(frozen=True, slots=True)
class Pool:
    name: str
    units: Sequence[Unit]


@dataclass(frozen=True, slots=True)
class Budget:
    name: str
    project: int
    limit: int  # in hundredths, like what modes spend


@dataclass(frozen=True, slots=True)
class Project:
    name: str
    release: int = 0
    due: int | None = None  # the latest end that is on time
    priority: int = 1
    is_thrifty: bool = False  # it costs and spends as little as is on time, before it finishes soon
    is_first: bool = False  # it finishes as soon as it can, ahead of others' due dates
    is_just_in_time: bool = False  # it has a due date, and its work is as late as its buffer allows
    buffer: int | None = None  # working days that it should finish ahead of its due date; None is the usual
    late_cost: int | None = None  # for each day; it is then late if that is cheaper than the cure


@dataclass(frozen=True, slots=True)
class Mode:
    name: str
    days: int  # rounded up
    needs: Mapping[int, int] = field(default_factory=dict)  # units, by pool
    spends: Mapping[int, int] = field(default_factory=dict)  # by budget
    minutes: int | None = None  # its length, where that is not whole days of work
    work: int | None = None  # minutes in all, for the crew of its one need to share
    fewest: int | None = None  # with work, the crew may be this small
    shares: Mapping[int | UnitRef, int] = field(default_factory=dict)  # of WHOLE, by pool or by pinned unit
    elapsed: bool = False
    cost: int = 0  # besides its hours

    @property
    def is_elastic(self) -> bool:
        is_shared = self.work and self.fewest and self.fewest < sum(self.needs.values())
        return bool(is_shared and not self.elapsed and not any(isinstance(key, UnitRef) for key in self.shares))

    def share_of(self, pool: int, pinned: UnitRef | None = None) -> int:
        return self.shares.get(pool if pinned not in self.shares or pinned is None else pinned, WHOLE)


@dataclass(frozen=True, slots=True)
class Actual:
    """What has already happened to an activity. The links into it that this settles no longer bind."""

    mode: int
    start: int
    end: int | None = None  # set once it is finished
    remaining: int = 0  # days still to work, rounded up
    resumes: int = 0  # the first day on which those may be worked
    crew: frozenset[UnitRef] = frozenset()  # who was on it last
    earlier: frozenset[UnitRef] = frozenset()  # who was on it before them
    remaining_minutes: int | None = None  # where that is not whole days of work
    size: int | None = None  # of the crew, in a mode given as work
    remaining_work: int | None = None  # minutes in all, in a mode given as work
    begins: int = 0  # minutes into its first day
    ends: int | None = None  # minutes into its last day; None is a whole day of work
    seats: Mapping[UnitRef, int] = field(default_factory=dict)  # the pool whose need each of the crew fills, if known


@dataclass(frozen=True, slots=True)
class Previous:
    """An activity in the published plan, which a steady re-plan pays to depart from."""

    mode: int | None  # None if that mode is gone
    start: int
    sequence: int
    stints: Sequence[tuple[UnitRef, range]] = ()
    begins: int = 0  # minutes into its first day
    end: int | None = None
    overtime: Sequence[Sequence[int]] = ()  # for each day that has any, each unit's minutes
    minutes: Mapping[UnitRef, int] = field(default_factory=dict)  # from the status date on, where money hangs on them


@dataclass(frozen=True, slots=True)
class Activity:
    name: str
    project: int
    modes: Sequence[Mode]
    not_before: int | None = None
    pinned_start: int | None = None
    pinned_mode: int | None = None
    pinned_units: Sequence[UnitRef] = ()
    actual: Actual | None = None  # overrides the three above; pinned units still hold
    previous: Previous | None = None
    due: int | None = None  # the latest end that is on time
    priority: int = 1  # it only breaks ties
    may_split: bool = False
    one_crew: bool = False
    pin_is_closed: bool = False  # its start is pinned to a date that is no day of the calendar, just before that day
    in_one_go: bool = False  # it has no pause and no day off; started work is exempt
    # It lasts from the first start to the last finish of these, none of which spans. It then has no links, dates or
    # `actual`, and one mode, of no days.
    spans: Sequence[int] = ()

    @property
    def is_finished(self) -> bool:
        return self.actual is not None and self.actual.end is not None

    def days_to_work(self, mode: int) -> int:
        return self.actual.remaining if self.actual else self.modes[mode].days


@dataclass(frozen=True, slots=True)
class Precedence:
    before: int
    after: int
    type: Literal["FS", "SS", "FF", "SF"] = "FS"
    lag: int = 0  # days, rounded up
    lag_minutes: int | None = None  # where it is not whole days of work
    elapsed: bool = False
    crew: Literal["same", "different"] | None = None
    max_lag_minutes: int | None = None  # by the same clock as its lag

    @property
    def from_end(self) -> bool:
        return self.type[0] == "F"

    @property
    def to_end(self) -> bool:
        return self.type[1] == "F"


@dataclass(frozen=True)
class Problem:
    calendar: Calendar
    projects: Sequence[Project]
    activities: Sequence[Activity]
    precedences: Sequence[Precedence] = ()
    pools: Sequence[Pool] = ()
    budgets: Sequence[Budget] = ()
    day_minutes: int = 8 * 60  # of a day of work
    office: Calendar | None = None  # the organisation's working days, where `calendar` has more
    bends_pins: bool = False  # a pin that cannot hold is then broken, instead of there being no plan

    def label(self, activity: int) -> str:
        """An activity as messages name it."""
        return f"“{self.activities[activity].name}” ({self.projects[self.activities[activity].project].name})"

    def unit(self, ref: UnitRef) -> Unit:
        return self.pools[ref.pool].units[ref.unit]

    @cached_property
    def links_into(self) -> list[list[Precedence]]:
        """For each activity, the precedences that still bind it: not on a start or an end that has happened."""
        links: list[list[Precedence]] = [[] for _ in self.activities]
        for link in self.precedences:
            after = self.activities[link.after]
            if after.actual is None or (link.to_end and not after.is_finished):
                links[link.after].append(link)
        return links

    @cached_property
    def precedence_order(self) -> list[int]:
        """The activities, each after its predecessors."""
        predecessors: dict[int, list[int]] = {activity: [] for activity in range(len(self.activities))}
        for link in self.precedences:
            predecessors[link.after].append(link.before)
        try:
            return list(TopologicalSorter(predecessors).static_order())
        except CycleError as error:
            cycle = " → ".join(map(self.label, error.args[1]))
            raise Impossible(f"These activities wait for each other in a cycle: {cycle}.") from None

    @cached_property
    def is_steady(self) -> bool:
        return any(activity.previous for activity in self.activities)

    @cached_property
    def members(self) -> list[list[UnitRef]]:
        """By pool: its own units, and then those that are also in it."""
        members = [[UnitRef(place, unit) for unit in range(len(pool.units))] for place, pool in enumerate(self.pools)]
        for ref in [ref for own in members for ref in own]:
            for pool in self.unit(ref).also_in:
                members[pool].append(ref)
        return members

    @cached_property
    def has_skills(self) -> bool:
        return any(unit.also_in for pool in self.pools for unit in pool.units)

    @cached_property
    def has_timetables(self) -> bool:
        return any(unit.timetable for pool in self.pools for unit in pool.units)

    @cached_property
    def has_overtime(self) -> bool:
        return any(unit.timetable and unit.timetable.overtime for pool in self.pools for unit in pool.units)

    @cached_property
    def has_days_off(self) -> bool:
        units = (unit for pool in self.pools for unit in pool.units)
        return any(unit.absences or (unit.week is not None and not unit.week >= self.calendar.week) for unit in units)

    @cached_property
    def has_hours(self) -> bool:
        """Whether anything may take part of a day."""
        modes = (mode for activity in self.activities for mode in activity.modes)
        return (
            self.has_timetables
            or self.office is not None
            or any(mode.minutes is not None or mode.work or mode.shares or mode.elapsed for mode in modes)
            or any(activity.spans for activity in self.activities)
            or any(link.lag_minutes is not None or link.elapsed for link in self.precedences)
            or any(
                actual.remaining_minutes is not None or actual.begins or actual.ends is not None
                for actual in filter(None, (activity.actual for activity in self.activities))
            )
        )

    def pools_of(self, ref: UnitRef) -> tuple[int, ...]:
        return ref.pool, *self.unit(ref).also_in

    @cached_property
    def teams(self) -> list[list[int]]:
        """The pools, grouped so that no unit is in two groups."""
        teams = [{pool} for pool in range(len(self.pools))]
        for place, pool in enumerate(self.pools):
            for other in {other for unit in pool.units for other in unit.also_in} - teams[place]:
                joined = teams[place] | teams[other]
                for member in joined:
                    teams[member] = joined
        return [sorted(team) for pool, team in enumerate(teams) if pool == min(team)]

    def minutes(self, refs: Sequence[UnitRef], end: int) -> tuple[Minutes, Minutes]:
        """By unit and day up to `end`: the length of its day, or GONE; and how much of that projects can have."""
        units = [self.unit(ref) for ref in refs]
        lengths = np.full((len(units), end), self.day_minutes, np.int16)
        free = lengths.copy()
        weekdays = self.calendar.weekdays(end if any(unit.week is not None for unit in units) else 0)
        for row, unit in enumerate(units):
            if unit.timetable:
                lengths[row], free[row] = unit.timetable.days(end)
            elif unit.week is not None or unit.absences:
                if unit.week is not None:
                    lengths[row] *= np.array([weekday in unit.week for weekday in range(7)])[weekdays]
                for absence in unit.absences:
                    lengths[row, max(absence.start, 0) : max(absence.stop, 0)] = 0
                free[row] = lengths[row]
            for gone in (slice(max(unit.joins, 0)), slice(end if unit.leaves is None else max(unit.leaves, 0), end)):
                lengths[row, gone], free[row, gone] = GONE, 0
        return lengths, free

    def overtime(self, refs: Sequence[UnitRef], end: int) -> Minutes:
        """By unit and day up to `end`: what it could work beyond its day."""
        minutes = np.zeros((len(refs), end), np.int16)
        for row, unit in enumerate(map(self.unit, refs)):
            if unit.timetable and unit.timetable.overtime:
                days = slice(max(unit.joins, 0), end if unit.leaves is None else max(unit.leaves, 0))
                minutes[row, days] = unit.timetable.overtime(end)[days]
        return minutes

    def is_elastic(self, index: int, mode: int) -> bool:
        """Whether each member gives their own hours, in a crew whose size may change from day to day.

        Shared work that must go in one go, has a crew link, or has shares by name keeps one size and one pace.
        """
        activity = self.activities[index]
        if activity.actual:
            return bool(activity.actual.remaining_work) and activity.modes[mode].is_elastic
        return activity.modes[mode].is_elastic and not activity.in_one_go and index not in self._with_crew_links

    @cached_property
    def _with_crew_links(self) -> set[int]:
        return {end for link in self.precedences if link.crew for end in (link.before, link.after)}

    def longest_day(self, ref: UnitRef) -> int:
        timetable = self.unit(ref).timetable
        return timetable.longest if timetable else self.day_minutes

    def lag_of(self, link: Precedence) -> int:
        return link.lag * self.day_minutes if link.lag_minutes is None else link.lag_minutes

    def office_day(self, day: int) -> int:
        """How many of the organisation's working days come before a day. Delay and days late count those."""
        return self.office.day(self.calendar.date(day)) if self.office else day

    def working_day(self, count: int) -> int:
        """The working day of the organisation's that has this many before it."""
        return self.calendar.day(self.office.date(count)) if self.office else count

    def days_late(self, end: int, due: int | None) -> int:
        """Past the due date is a day late at least, even over a weekend."""
        return 0 if due is None or end <= due else max(self.office_day(end) - self.office_day(due), 1)

    def finish_of(self, project: int, end: int) -> int:
        """An end in the organisation's working days, as its project's delay counts it."""
        due = self.projects[project].due
        if due is None or end <= due:
            return self.office_day(end)
        return self.office_day(due) + self.days_late(end, due)
