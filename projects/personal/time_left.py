"""People count the days or hours of their own job as their schedule shows it. A report covers the whole activity."""

from collections import Counter
from datetime import date, datetime
from functools import cached_property, lru_cache
from math import ceil

from projects.models import Mode, Organisation, Plan, PlannedActivity, Unit
from projects.personal.jobs import Job
from projects.personal.staff import Staff
from projects.portfolio.lengths import DAY_MINUTES, to_minutes


class TimeLeft:
    """In minutes of the activity's length, from this morning on. With no job, days are the whole activity's."""

    def __init__(self, planned: PlannedActivity, job: Job | None, today: date) -> None:
        self._today, self._day = today, to_minutes(planned.plan.day_hours)
        self._stints = stints = list(planned.assignments.all())
        paces: dict[date, int] = {}
        for stint in stints:
            hours = stint.hours or [planned.plan.day_hours] * len(stint.worked)
            for day, one in zip(map(date.fromisoformat, stint.worked), hours, strict=True):
                paces[day] = max(paces.get(day, 0), to_minutes(one * 100 / stint.share))
        if planned.hours or any(stint.hours for stint in stints):
            paces = _exact_paces(planned.plan_id, planned.plan.created_at).get(planned.activity_id, paces)
        mode = Mode.objects.filter(pk=planned.mode_id).first()
        is_work, self._is_elapsed = bool(mode and mode.work), bool(mode and mode.elapsed)
        self.total = sum(pace for day, pace in paces.items() if day >= today)
        self._own = [pace for day, pace in sorted(paces.items()) if day >= today]
        self._own_days = self._own  # what passes with each, which for elapsed work is more than its crew's hours
        if job:
            own = {day: to_minutes(hours * 100 / job.share) for day, hours in job.hours_by_day.items() if day >= today}
            self._own = [min(pace, paces.get(day, pace)) for day, pace in own.items()]
            self._own_days = [paces.get(day, 0) for day in own] if self._is_elapsed else self._own
        crews = Counter(day for stint in stints for day in stint.worked)
        size = crews[min((day for day in crews if day >= today.isoformat()), default=max(crews, default=""))]
        self._crew = size * stints[0].share / 100 if is_work and stints else 1  # hours of work to an hour of length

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

    def of_report(self, days: int | None, hours: float | None) -> int:
        return round(hours * 60 / self._crew) if hours is not None else (days or 0) * self._full_day

    def as_report(self, minutes: int) -> dict[str, float | None]:
        if minutes % self._full_day:
            return {"remaining_days": None, "remaining_hours": round(minutes * self._crew / 60, 4)}
        return {"remaining_days": minutes // self._full_day, "remaining_hours": None}

    @property
    def _full_day(self) -> int:
        return DAY_MINUTES if self._is_elapsed else self._day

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


@lru_cache(maxsize=1)
def _exact_paces(plan_id: int, created_at: datetime) -> dict[int | None, dict[date, int]]:
    """Rows cannot tell these where a day is shared out. The time tells apart ids that a restore uses again."""
    return {one.id: one.minutes for one in Plan.objects.get(pk=plan_id).outcome.activities if one.minutes}
