"""Each activity's assignments in names and dates: the days already worked, joined to the days planned."""

from collections import defaultdict
from datetime import date
from itertools import pairwise

from optimizer.problem import DAY, WHOLE, UnitRef
from optimizer.solution import Solution
from projects.planning.extra_hours import overtime_of
from projects.planning.problem import Prepared
from projects.planning.worked import spanned, worked
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import Assignment


class Crews:
    def __init__(self, prepared: Prepared, solution: Solution, days: list[date]) -> None:
        self.index, self.status = prepared.index, prepared.status
        problem, schedule = prepared.problem, solution.schedule
        self._worked = worked(self.status)
        overtime = overtime_of(solution)
        self._planned: dict[int, list[Assignment]] = defaultdict(list)
        for (place, ref, start, end), (pool, minutes) in solution.seated(problem.day_minutes):
            if not solution.seats:
                self._planned[place].append(self._assignment(ref, pool, days[start:end], []))
                continue
            activity = problem.activities[place]
            dates = [day for day, one in zip(days[start:end], minutes, strict=True) if one]
            if not dates:  # a span's unit may be away throughout
                continue
            assignment = self._assignment(ref, pool, dates, [to_hours(one) for one in minutes if one])
            share = activity.modes[schedule.modes[place]].share_of(pool, ref if ref in activity.pinned_units else None)
            assignment.share = share * 100 / WHOLE
            assignment.begins = schedule.timings[place].begin % DAY if start == schedule.starts[place] else 0
            beyond = overtime.get((place, ref), {})
            assignment.overtime = {days[day]: to_hours(one) for day, one in beyond.items() if start <= day < end}
            self._planned[place].append(assignment)

    def of_span(self, place: int, first_day: date, last_day: date) -> list[Assignment]:
        assignments = self._joined(spanned(self.status, place, first_day, last_day), self._planned.get(place, []))
        _mark_handovers(assignments)
        return sorted(assignments, key=lambda assignment: assignment.first_day)

    def of(self, place: int, *, is_elastic: bool) -> list[Assignment]:
        assignments = self._planned.get(place, [])
        if place in self._worked:
            assignments = self._joined(self._worked[place], assignments)
        (_mark_joiners if is_elastic else _mark_handovers)(assignments)
        return sorted(assignments, key=lambda assignment: assignment.first_day)

    def _assignment(self, ref: UnitRef, pool: int, worked: list[date], hours: list[float]) -> Assignment:
        unit = self.index.unit(ref)
        return Assignment(
            unit=unit.name,
            unit_id=unit.id,
            pool=self.index.pools[pool].name,
            first_day=worked[0],
            last_day=worked[-1],
            worked=worked,
            hours=self._unless_whole(hours),
        )

    def _unless_whole(self, hours: list[float]) -> list[float]:
        return hours if set(hours) - {to_hours(self.index.day_minutes)} else []

    def _joined(self, worked: list[Assignment], planned: list[Assignment]) -> list[Assignment]:
        """A unit that goes straight on has one assignment, not two."""
        calendar, joined, whole = self.index.calendar, list(worked), to_hours(self.index.day_minutes)
        for later in planned:
            ref = self.index.units_by_name[later.unit]
            for earlier in worked:
                if (earlier.unit_id, earlier.unit_id or earlier.unit) == (later.unit_id, later.unit_id or later.unit):
                    first, end = calendar.end(earlier.last_day), calendar.day(later.first_day)
                    if not any(
                        self.status.pacing.is_at_work(ref, day) for day in calendar.dates(first, max(first, end))
                    ):
                        hours = [*earlier.hours_by_day(whole).values(), *later.hours_by_day(whole).values()]
                        earlier.last_day, earlier.worked = later.last_day, earlier.worked + later.worked
                        earlier.hours = self._unless_whole(hours)
                        earlier.overtime = earlier.overtime | later.overtime
                        break
            else:
                joined.append(later)
        return joined


def count_handovers(assignments: list[Assignment]) -> int:
    """How often a unit steps in after the activity's first day."""
    if len({one.unit for one in assignments}) < 2 or len({(*one.worked,) for one in assignments}) < 2:
        return 0
    crews = _crews(assignments)
    return sum(min(len(crews[b] - crews[a]), len(crews[a] - crews[b])) for a, b in pairwise(sorted(crews)))


def _crews(assignments: list[Assignment]) -> dict[date, set[str]]:
    crews = defaultdict(set)
    for one in assignments:
        for day in one.worked:
            crews[day].add(one.unit)
    return crews


def _mark_joiners(assignments: list[Assignment]) -> None:
    """In an elastic crew nobody takes over, but whoever joins for the first time must be told about the work."""
    first_day, known = min((one.first_day for one in assignments), default=None), set()
    for one in sorted(assignments, key=lambda one: one.first_day):
        one.handover = one.first_day != first_day and one.unit not in known
        known.add(one.unit)


def _mark_handovers(assignments: list[Assignment]) -> None:
    first_day = min((one.first_day for one in assignments), default=None)
    crews = _crews(assignments) if any(one.first_day != first_day for one in assignments) else {}
    for one in assignments:
        one.handover = False
        if one.first_day != first_day:
            before = crews[max(day for day in crews if day < one.first_day)]
            one.handover = one.unit not in before and bool(before - crews[one.first_day])
