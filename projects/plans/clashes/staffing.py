"""Work on days when its units, or everybody, will no longer have the hours for it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import Portfolio, Unit
from projects.portfolio.lengths import hours_text, to_hours, to_minutes
from projects.portfolio.outcome import PlannedActivity
from projects.portfolio.wording import counted, day_text, span_text


def staffing_clashes(review: Review) -> Iterator[Clash]:
    staff = _Staff(review)
    for key in review.stints:
        yield from staff.unit_clashes(key)
    if review.then.calendar != review.now.calendar:
        yield from staff.days_off()
    if review.to_come and review.now.day_hours != review.outcome.day_hours:
        now, then = hours_text(review.now.day_hours), hours_text(review.outcome.day_hours)
        yield Clash("calendar", f"A day of work is now {now}, but the plan was made with {then}.")


class _Staff:
    def __init__(self, review: Review) -> None:
        then, now = review.then, review.now
        self.review, self.old, self.new = review, _units(then), _units(now)
        self.then = Attendance.between(then, review.today, max(review.today, review.outcome.last_day))
        self.now = Attendance(now, self.then.dates)
        # A change to the organisation's calendar is said once, and not again for each unit.
        self.unedited = Attendance(replace(then, calendar=now.calendar), self.then.dates)
        # One unit's leave can move a rota on to another.
        self.all_affected = bool(now.duties) or then.calendars != now.calendars

    def unit_clashes(self, key: int) -> Iterator[Clash]:
        if key not in self.old or (self.old[key] == self.new.get(key) and not self.all_affected):
            return
        short = self._short_days(key) if key in self.new else set()
        for work, stint in self.review.stints[key]:
            days = [day for day in stint.worked if day >= self.review.today]
            if key not in self.new:
                reason = "has been removed"
            elif self.review.ids[0].get(stint.pool) in self.old[key][1] - self.new[key][1]:
                reason = f"is no longer in {stint.pool}"
            elif self._is_new_reserve(key, work):
                reason = "is now a reserve"
            elif work.spans:  # it takes its share of whatever hours there are, while the unit is employed
                unit = self.new[key][0]
                days = [day for day in days if not (unit.joins or day) <= day <= (unit.leaves or day)]
                reason = self._why_short(key, days[0]) if days else ""
            else:
                days = [day for day in days if day in short]
                reason = self._why_short(key, days[0]) if days else ""
            if days:
                text = f"{stint.unit} {reason}, but is booked on {title(work)}: {span_text(days[0], days[-1])}."
                yield Clash("unit", text, days[0], work.id)

    def days_off(self) -> Iterator[Clash]:
        review = self.review
        hit: dict[date, dict[int | None, PlannedActivity]] = defaultdict(dict)
        for key in review.stints.keys() & self.old.keys():
            unit = self.old[key][0]
            is_lost = (self.then.usual(unit) > 0) | (self.then.overtime(unit) > self.unedited.overtime(unit))
            is_lost &= self.unedited.usual(unit) == 0
            lost = {self.then.dates[place] for place in is_lost.nonzero()[0].tolist()}
            for work, stint in review.stints[key]:
                for day in () if work.spans else lost.intersection(stint.worked):
                    hit[day][work.id] = work
        was_open = build_calendar(review.then.calendar, review.today).is_working
        unstaffed = [a for a in review.to_come if a.days and not (a.assignments or a.elapsed or a.spans)]
        for day in review.outcome.days:
            if day >= review.today and was_open(day) and not review.calendar.is_working(day):
                hit[day] |= {a.id: a for a in unstaffed if a.first_day <= day <= a.last_day and day not in a.pauses}
        for day, works in hit.items():
            if works:
                what = title(*works.values()) if len(works) == 1 else counted(len(works), "activity", "activities")
                yield Clash("calendar", f"{day_text(day)} is now a day off, but the plan uses it for {what}.", day)

    def _is_new_reserve(self, key: int, work: PlannedActivity) -> bool:
        """Started work keeps its people, and so does a pin."""
        unit, pin = self.new[key][0], self.review.new[work.id].pin
        is_free = (
            work.state == "waiting" and work.first_day >= self.review.today and not (pin and unit.name in pin.units)
        )
        return unit.reserve and not self.old[key][0].reserve and is_free

    def _short_days(self, key: int) -> set[date]:
        """Those on which it has lost hours, and is left with fewer than are booked."""
        old, unit = self.old[key][0], self.new[key][0]
        free, extra = self.now.free(unit), self.now.overtime(unit)
        places = ((free < self.unedited.free(old)) | (extra < self.unedited.overtime(old))).nonzero()[0].tolist()
        booked, overtime = Counter[date](), Counter[date]()
        for _, stint in self.review.stints[key] if places else ():
            booked.update({d: to_minutes(h) for d, h in stint.hours_by_day(self.review.outcome.day_hours).items()})
            overtime.update({day: to_minutes(hours) for day, hours in stint.overtime.items()})
        days = {self.now.dates[place]: place for place in places}
        # Overtime that the plan did not ask for makes up for nothing.
        return {day for day, at in days.items() if booked[day] > free[at] + min(int(extra[at]), overtime[day])}

    def _why_short(self, key: int, day: date) -> str:
        old, unit, at = self.old[key][0], self.new[key][0], (day - self.review.today).days
        if unit.leaves and day > unit.leaves:
            return f"leaves on {day_text(unit.leaves)}"
        if unit.joins and day < unit.joins:
            return f"does not join until {day_text(unit.joins)}"
        usual, at_work = int(self.now.usual(unit)[at]), int(self.now.at_work(unit)[at])
        was_usual = int(self.unedited.usual(old)[at])
        if usual - at_work > was_usual - self.unedited.at_work(old)[at]:
            return f"is now away for {hours_text(to_hours(usual - at_work))}" if at_work else "is now absent"
        extra, has_lost_own = int(self.now.overtime(unit)[at]), self.now.free(unit)[at] < self.unedited.free(old)[at]
        if extra < self.unedited.overtime(old)[at] and not has_lost_own:
            if self.now.is_away(unit)[at]:
                return "is now absent"
            return f"now has {hours_text(to_hours(extra)) + ' of' if extra else 'no'} overtime on {day:%A}s"
        if not usual:
            return (
                "now has the day off" if self.now.week_of(unit)[0][day.weekday()] else f"no longer works on {day:%A}s"
            )
        if usual < was_usual:
            return f"now works {hours_text(to_hours(usual))} on {day:%A}s"
        before = {(duty.id, minutes[at]) for duty, minutes in self.unedited.duties(old)}
        duties = (
            duty for duty, minutes in self.now.duties(unit) if minutes[at] and (duty.id, minutes[at]) not in before
        )
        return next((f"is now on duty for {duty.name}" for duty in duties), "now has fewer hours")


def _units(portfolio: Portfolio) -> dict[int | None, tuple[Unit, set[int | None]]]:
    """By id, each with the ids of all its pools."""
    ids = {pool.name: pool.id for pool in portfolio.pools}
    return {
        unit.id: (unit, {pool.id, *(ids.get(name) for name in unit.also_in)})
        for pool in portfolio.pools
        for unit in pool.units
    }
