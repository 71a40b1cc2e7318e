"""What an activity was booked for: by the published plan, or by the last one that held it."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from optimizer.problem import DAY, UnitRef
from projects.planning.index import Index
from projects.portfolio.document import Assumed, Mode, State
from projects.portfolio.lengths import to_minutes
from projects.portfolio.outcome import Assignment, Outcome, PlannedActivity


@dataclass(frozen=True)
class Booking:
    index: Index
    state: State  # when it was published
    first_day: date
    last_day: date  # date.max if the rest of the work is in no plan
    mode: int | None
    elapsed: bool
    assignments: list[Assignment]
    day_hours: float  # of assignments that give no hours
    minutes: dict[date, int]  # empty if its days are whole
    pauses: list[date]
    ends: int | None = None
    until: date = date.max  # from this day on it was on nobody's schedule
    beyond: int = 0  # the minutes of its length that were left then
    since: date = date.max  # its plan's status date: the days before were past already

    @cached_property
    def paces(self) -> dict[date, int]:
        """The minutes of its length that pass on each of its days, in order."""
        if self.minutes:
            return dict(sorted(self.minutes.items()))
        if self.assignments and not self.elapsed:
            return dict.fromkeys(sorted(self.shifts), self.index.day_minutes)
        end, pauses = min(self.last_day, self.until - timedelta(1)) + timedelta(1), set(self.pauses)
        days = (self.first_day + timedelta(offset) for offset in range((end - self.first_day).days))
        if self.elapsed:
            return dict.fromkeys(days, DAY)
        return {day: self.index.day_minutes for day in days if day not in pauses and self.index.office.is_working(day)}

    @cached_property
    def shifts(self) -> dict[date, list[tuple[UnitRef | None, int]]]:
        """Each day's units with their minutes. None is a unit that has been deleted."""
        shifts: dict[date, list[tuple[UnitRef | None, int]]] = {}
        for one in self.assignments:
            ref = self.ref_of(one)
            for day, hours in one.hours_by_day(self.day_hours).items():
                shifts.setdefault(day, []).append((ref, to_minutes(hours)))
        return shifts

    @cached_property
    def units(self) -> frozenset[UnitRef]:
        return frozenset(ref for one in self.assignments if (ref := self.ref_of(one)))

    def work_on(self, day: date) -> int:
        """Minutes in all."""
        return sum(minutes for _, minutes in self.shifts.get(day, ()))

    def ref_of(self, one: Assignment) -> UnitRef | None:
        if self.until < date.max:  # a file has no ids
            return self.index.units_by_name.get(one.unit)
        return self.index.units_by_id.get(one.unit_id or -1)

    def crew_on(self, day: date) -> frozenset[UnitRef]:
        return frozenset(ref for ref, _ in self.shifts.get(day, ()) if ref)

    def seats_on(self, day: date) -> dict[UnitRef, int]:
        """The pool as one of which each unit was booked, on that day or as near to it as it was on the work."""
        pools = self.index.pool_places
        stints = sorted(self.assignments, key=lambda one: max(one.first_day - day, day - one.last_day), reverse=True)
        return {ref: pools[one.pool] for one in stints if (ref := self.ref_of(one)) and one.pool in pools}

    def deleted_on(self, day: date) -> str | None:
        """A deleted unit's absences and last day went with it, so nothing tells that it worked a day still to come."""
        if day < self.since or all(ref for ref, _ in self.shifts.get(day, ())):
            return None
        return next((x.unit for x in self.assignments if x.unit_id and not self.ref_of(x) and day in x.worked), None)

    def covers(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day and day < self.until


def booking_of(index: Index, place: int, planned: PlannedActivity | None, published: Outcome | None) -> Booking | None:
    if planned and planned.spans and place not in index.spans:  # its hours were no part of a length
        return None
    if planned is None or published is None:
        assumed = index.activities[place].assumed
        return _from_assumed(index, place, assumed) if assumed else None
    return Booking(
        index,
        planned.state,
        planned.first_day,
        planned.last_day,
        index.mode_with_id(place, planned.mode_id),
        planned.elapsed,
        planned.assignments,
        published.day_hours,
        planned.minutes,
        planned.pauses,
        planned.ends,
        since=published.status_date,
    )


def _from_assumed(index: Index, place: int, assumed: Assumed) -> Booking:
    chosen = index.mode_named(place, assumed.mode)
    mode = index.activities[place].modes[chosen or 0]
    crew = index.units_named(list(assumed.hours))
    assignments = [_assignment(index, mode, name, hours, crew) for name, hours in assumed.hours.items() if hours]
    minutes: dict[date, int] = {}
    for one in () if mode.elapsed else assignments:
        for day, hours in zip(one.worked, one.hours, strict=True):
            minutes[day] = max(minutes.get(day, 1), to_minutes(hours * 100 / one.share))
    return Booking(
        index,
        assumed.state,
        assumed.first_day,
        assumed.last_day or date.max,
        chosen,
        mode.elapsed,
        assignments,
        index.portfolio.day_hours,
        minutes,
        [],
        until=assumed.as_of,
        beyond=0 if assumed.last_day else to_minutes(assumed.remaining_hours or 0),
    )


def _assignment(index: Index, mode: Mode, name: str, hours: dict[date, float], crew: list[UnitRef]) -> Assignment:
    ref, days = index.units_by_name.get(name), sorted(hours)
    pool = index.pools[index.seat_of(ref, mode, crew)].name if ref else next(iter(mode.needs), "")
    return Assignment(
        unit=name,
        unit_id=index.unit(ref).id if ref else None,
        pool=pool,
        first_day=days[0],
        last_day=days[-1],
        worked=days,
        hours=[hours[day] for day in days],
        share=mode.shares.get(name, mode.shares.get(pool, 100)),
    )
