"""A solution, laid out for the rules to read."""

from collections import defaultdict
from functools import cache

from optimizer.problem import DAY, WHOLE, Mode, Problem, UnitRef
from optimizer.solution import BrokenPin, Solution, Timing

Crew = dict[UnitRef, tuple[int, int]]  # on one day: each unit's pool and minutes


class Facts:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution, self.schedule = problem, solution, solution.schedule
        self.open = [
            index for index, activity in enumerate(problem.activities) if not (activity.is_finished or activity.spans)
        ]
        self.broken = set(self.schedule.broken_pins)
        self.timings = {index: self._timing(index) for index in self.open}
        self.weekday = cache(lambda day: problem.calendar.date(day).weekday())
        self._end = max([0, *self.schedule.ends, *(one.end for one in solution.assignments)]) + 1
        self._days: dict[UnitRef, tuple[memoryview, memoryview]] = {}  # lists would take twenty times the memory
        self._overtime: dict[UnitRef, memoryview] = {}
        self._most_free: dict[UnitRef, int] = {}
        self.crews: dict[int, dict[int, Crew]] = defaultdict(lambda: defaultdict(dict))  # by activity and day
        self.twice: list[tuple[int, UnitRef]] = []  # in two seats of one activity
        self.by_unit: dict[UnitRef, list[tuple[int, int, list[int]]]] = defaultdict(list)  # activity, start, minutes
        for (index, ref, start, _), (pool, minutes) in solution.seated(problem.day_minutes):
            self.by_unit[ref].append((index, start, minutes))
            crews, seats = self.crews[index], {one: (pool, one) for one in minutes}
            for day, one in enumerate(minutes, start):
                if one:
                    if ref in crews[day]:
                        self.twice.append((index, ref))
                    crews[day][ref] = seats[one]

    def _timing(self, index: int) -> Timing:
        if self.schedule.timings:
            return self.schedule.timings[index]
        start, end, whole = self.schedule.starts[index], self.schedule.ends[index], self.problem.day_minutes
        paces = [0 if day in self.schedule.pauses[index] else whole for day in range(start, end)]
        return Timing(start * DAY, (end - 1) * DAY + whole if paces else start * DAY, paces, 0)

    def mode(self, index: int) -> Mode:
        return self.problem.activities[index].modes[self.schedule.modes[index]]

    def needs(self, index: int) -> dict[int, int]:
        if self.problem.activities[index].spans:
            return dict(self.mode(index).needs)
        size = self.timings[index].size
        return {
            pool: size or units for pool, units in self.mode(index).needs.items() if units and self.timings[index].paces
        }

    def pinned(self, index: int) -> list[UnitRef]:
        """The units whose pins hold."""
        units = self.problem.activities[index].pinned_units
        return [ref for ref in units if BrokenPin(index, "unit", ref) not in self.broken]

    def share(self, index: int, ref: UnitRef, pool: int) -> int:
        shares = self.mode(index).shares
        return shares[ref] if ref in shares and ref in self.pinned(index) else shares.get(pool, WHOLE)

    def worked(self, index: int) -> list[int]:
        return [day for day, pace in enumerate(self.timings[index].paces, self.schedule.starts[index]) if pace]

    def work_on(self, ref: UnitRef, day: int) -> list[tuple[int, int]]:
        """Each activity that has the unit on a day, with its minutes."""
        rows = self.by_unit[ref]
        return [(i, m[day - start]) for i, start, m in rows if 0 <= day - start < len(m) and m[day - start]]

    def is_full_time(self, index: int, ref: UnitRef, day: int) -> bool:
        is_span = bool(self.problem.activities[index].spans)
        return not is_span and self.share(index, ref, self.crews[index][day][ref][0]) == WHOLE

    def is_employed(self, ref: UnitRef, day: int) -> bool:
        unit = self.problem.unit(ref)
        return unit.joins <= day and (unit.leaves is None or day < unit.leaves)

    def day_of(self, ref: UnitRef, day: int) -> tuple[int, int]:
        """The unit's minutes at work, and those of them that projects can have."""
        unit = self.problem.unit(ref)
        if day < 0 or not self.is_employed(ref, day):
            return 0, 0
        if unit.timetable:
            if ref not in self._days:
                at_work, free = unit.timetable.days(self._end)
                self._days[ref] = at_work.data, free.data
            return self._days[ref][0][day], self._days[ref][1][day]
        is_off = (unit.week is not None and self.weekday(day) not in unit.week) or any(day in a for a in unit.absences)
        return (0, 0) if is_off else (self.problem.day_minutes, self.problem.day_minutes)

    def overtime(self, ref: UnitRef, day: int) -> int:
        """That it could work."""
        timetable = self.problem.unit(ref).timetable
        if not (timetable and timetable.overtime and day >= 0 and self.is_employed(ref, day)):
            return 0
        if ref not in self._overtime:
            self._overtime[ref] = timetable.overtime(self._end).data
        return self._overtime[ref][day]

    def most_free(self, ref: UnitRef) -> int:
        """On any day of the plan, once spans have had their shares."""
        if ref not in self._most_free:
            free = [self.day_of(ref, day)[1] for day in range(self._end)]
            for index, start, minutes in self.by_unit[ref]:
                for day, one in enumerate(minutes, start) if self.problem.activities[index].spans else ():
                    free[day] -= one
            self._most_free[ref] = max(free)
        return self._most_free[ref]

    def is_elastic(self, index: int) -> bool:
        return self.problem.is_elastic(index, self.schedule.modes[index])

    def event(self, index: int, side: str) -> tuple[int, bool]:
        """The moment of a start or a finish, and whether it has already happened."""
        actual = self.problem.activities[index].actual
        if actual and (side == "S" or actual.end == actual.start):
            return actual.start * DAY + actual.begins, True
        if actual and actual.end is not None:
            return (actual.end - 1) * DAY + (self.problem.day_minutes if actual.ends is None else actual.ends), True
        return self.timings[index].begin if side == "S" else self.timings[index].finish, False

    def has_only_whole_days(self, ref: UnitRef) -> bool:
        unit = self.problem.unit(ref)
        return not (unit.timetable or unit.absences or unit.joins > 0) and unit.week is None and unit.leaves is None

    def office_minutes(self, moment: int) -> int:
        """The organisation's working minutes from the status date to a moment."""
        day, problem = moment // DAY, self.problem
        is_working = problem.office is None or problem.office.is_working(problem.calendar.date(day))
        return problem.office_day(day) * problem.day_minutes + (
            min(moment % DAY, problem.day_minutes) if is_working else 0
        )
