"""How an activity has begun: in which mode, with whom and with how much to do, by its report or else its booking."""

from dataclasses import replace
from datetime import date
from math import ceil

from optimizer.problem import DAY, Actual, UnitRef
from projects.planning.bookings import Booking, booking_of
from projects.planning.index import Index
from projects.planning.recorded import Recorded
from projects.portfolio.document import Progress
from projects.portfolio.lengths import is_milestone, length_minutes, to_minutes
from projects.portfolio.outcome import Outcome
from projects.portfolio.worked import totals_of


class Actuals:
    def __init__(self, index: Index, published: Outcome | None) -> None:
        self.index, self.calendar = index, index.calendar
        by_id = {planned.id: planned for planned in published.activities if planned.id is not None} if published else {}
        self.planned = [by_id.get(activity.id or -1) for activity in index.activities]
        self.bookings = [booking_of(index, place, planned, published) for place, planned in enumerate(self.planned)]
        self.recorded = {
            place: Recorded(index, activity, totals)
            for place, activity in enumerate(index.activities)
            if (totals := totals_of(activity))
        }

    def planned_start(self, place: int, is_point: bool) -> tuple[int, int]:
        """Its published start, and the minutes after that. A milestone within a day comes before the next day."""
        planned = self.planned[place]
        assert planned
        if is_point and planned.begins:
            return self.calendar.end(planned.first_day), planned.begins - DAY
        if is_point and self.index.closes_day[place] and planned.ends != 0:
            return self.calendar.end(planned.first_day), 0
        return self.calendar.day(planned.first_day), planned.begins

    def _actual(self, place: int, first_day: date, report: Progress | None) -> Actual:
        """Its mode, start and crew."""
        index, planned, booking = self.index, self.planned[place], self.bookings[place]
        chosen = self._mode(place, report.mode if report else None)
        mode, crew = index.activities[place].modes[chosen], self._crew(booking, report)
        if not crew and place in self.recorded:
            crew = self.recorded[place].last_crew(mode)
        start, begins = index.calendar.day(first_day), 0
        if planned and planned.first_day == first_day:
            start, begins = self.planned_start(place, is_milestone(mode))
        elif is_milestone(mode) and index.closes_day[place]:
            start = index.calendar.end(first_day)
        begun = [one for one in booking.assignments if one.first_day < index.status_date] if booking else []
        earlier = frozenset(ref for one in begun if booking and (ref := booking.ref_of(one))) - crew
        size = None
        if mode.work:
            ((pool, most),) = ((name, count) for name, count in mode.needs.items() if count)
            able = index.timetables.members[pool]
            staying = sum(not unit.leaves or unit.leaves >= index.status_date for unit in able)
            size = max(min(len(crew) or most, most, staying), mode.fewest or most)
        seats = booking.seats_on(index.status_date) if booking else {}
        return Actual(chosen, start, crew=crew, earlier=earlier, size=size, begins=begins, seats=seats)

    def _length(self, place: int, actual: Actual, report: Progress | None) -> int:
        """The minutes that it runs in all, or that a report says are left."""
        mode = self.index.activities[place].modes[actual.mode]
        crew = self._full_timers(place, actual)
        if report is None:
            return length_minutes(mode, self.index.portfolio.day_hours, crew)
        if report.remaining_hours is not None:
            return ceil(round(report.remaining_hours * 60 / crew, 1))
        return (report.remaining_days or 0) * (DAY if mode.elapsed else self.index.day_minutes)

    def _work(self, place: int, actual: Actual, report: Progress | None) -> int:
        """The same in minutes in all, of a mode that is given as work."""
        if report and report.remaining_hours is None:
            return round(self._length(place, actual, report) * self._full_timers(place, actual))
        hours = report.remaining_hours if report else self.index.activities[place].modes[actual.mode].work
        return to_minutes(hours or 0) or int(bool(hours))

    def _full_timers(self, place: int, actual: Actual) -> float:
        """What the crew that shares its work comes to."""
        mode = self.index.activities[place].modes[actual.mode]
        share = next((share for pool, share in mode.shares.items() if pool in mode.needs), 100)
        return actual.size * share / 100 if actual.size else 1

    def _is_elastic(self, place: int, actual: Actual) -> bool:
        return self.index.is_elastic(place, self.index.activities[place].modes[actual.mode])

    def _growth(self, place: int, actual: Actual) -> int:
        """The minutes by which its length has been edited since it was published."""
        planned, mode = self.planned[place], self.index.activities[place].modes[actual.mode]
        if not planned or planned.mode_id != mode.id or mode.work or planned.elapsed != mode.elapsed:
            return 0
        was = planned.days * self.index.day_minutes if planned.hours is None else to_minutes(planned.hours)
        return self._length(place, actual, None) - was

    def _with_left(self, place: int, actual: Actual, minutes: int) -> Actual:
        is_elapsed = self.index.activities[place].modes[actual.mode].elapsed
        days, part = divmod(minutes, DAY if is_elapsed else self.index.day_minutes)
        return replace(
            actual,
            remaining=days + bool(part),
            remaining_minutes=minutes if part or is_elapsed else None,
            remaining_work=max(round(minutes * self._full_timers(place, actual)), 1) if actual.size else None,
        )

    def _with_work_left(self, place: int, actual: Actual, minutes: int) -> Actual:
        length = ceil(round(minutes / self._full_timers(place, actual), 1))
        return replace(self._with_left(place, actual, length), remaining_work=minutes)

    def _mode(self, place: int, reported: str | None) -> int:
        booking, pin = self.bookings[place], self.index.activities[place].pin
        choices = (
            self.index.mode_named(place, reported),
            booking.mode if booking else None,
            self.index.mode_named(place, pin.mode) if pin else None,
        )
        return next((mode for mode in choices if mode is not None), 0)

    def _crew(self, booking: Booking | None, report: Progress | None) -> frozenset[UnitRef]:
        """Those who were on it last. A report that only repeats the booked names says nothing new about that."""
        reported = frozenset(self.index.units_named(report.units if report else []))
        if not booking or not booking.shifts:
            return reported
        days = sorted(booking.shifts)
        if report and reported and not booking.units <= reported:
            when = self._days_of(report)[1]
            booked = booking.crew_on(max((day for day in days if day <= when), default=days[0]))
            if report.last_day or reported != booked:
                return reported
        day = next((day for day in days if day >= self.index.status_date), days[-1])
        return booking.crew_on(day) | (reported - booking.units)

    def _days_of(self, report: Progress) -> tuple[date, date]:
        """The work's first day, and the report's own."""
        today = self.index.status_date
        return report.first_day or report.last_day or today, report.as_of or today
