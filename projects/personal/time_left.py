"""People count the days or hours of their own job as their schedule shows it. A report covers the whole activity."""

from datetime import date
from functools import cached_property
from math import ceil

from projects.models import Organisation, PlannedActivity, Unit
from projects.personal.jobs import Job
from projects.personal.staff import Staff
from projects.plans.agreeing import PlannedLeft
from projects.portfolio.lengths import to_minutes


class TimeLeft(PlannedLeft):
    """In minutes of the activity's length, from this morning on. With no job, days are the whole activity's."""

    def __init__(self, planned: PlannedActivity, job: Job | None, today: date) -> None:
        super().__init__(planned, today)
        paces = self._paces
        self._own = [pace for day, pace in sorted(paces.items()) if day >= today]
        self._own_days = self._own  # what passes with each, which for elapsed work is more than its crew's hours
        if job:
            own = {day: to_minutes(hours * 100 / job.share) for day, hours in job.hours_by_day.items() if day >= today}
            self._own = [min(pace, paces.get(day, pace)) for day, pace in own.items()]
            self._own_days = [paces.get(day, 0) for day in own] if self._is_elapsed else self._own

    def of_days(self, days: int) -> int:
        if days <= len(self._own):
            return self.total - sum(self._own_days[days:])
        return self.total + (days - len(self._own)) * self._usual_day

    def of_hours(self, hours: float) -> int:
        more = round(hours * 60 / self._crew) - sum(self._own)
        # A share's hours are rounded to the minute on each day.
        return self.total + (more if abs(more) > 2 * len(self._own) else 0)

    def in_days(self, minutes: int) -> int:
        if minutes > self.total:
            return len(self._own) + ceil((minutes - self.total) / self._usual_day)
        return next(days for days in range(len(self._own) + 1) if self.of_days(days) >= minutes)

    def in_hours(self, minutes: int) -> float:
        return (minutes - self.total + sum(self._own)) * self._crew / 60

    @cached_property
    def _usual_day(self) -> int:
        """A day more than was planned, at the pace of the slowest who is still on it."""
        last = max((stint.last_day for stint in self._stints), default=self._today)
        keys = [stint.unit_id for stint in self._stints if stint.unit_id and stint.last_day >= min(last, self._today)]
        units = [] if self._is_elapsed else list(Unit.objects.filter(pk__in=keys))
        staff = Staff(Organisation.get(), units, [], self._today, self._today)
        longest = (max(staff.attendance.week_of(unit)[0]) for unit in staff.units.values())
        return min(longest, default=0) or self._full_day


def time_left(activity_id: int, job: Job | None, today: date) -> TimeLeft | None:
    """None if the published plan books nobody on it."""
    rows = PlannedActivity.objects.filter(plan__is_published=True, activity_id=activity_id).select_related("plan")
    planned = rows.first()
    return TimeLeft(planned, job, today) if planned and planned.crew else None
