"""What a plan has left of an activity, and whether a report says just that."""

from collections import Counter
from datetime import date, datetime
from functools import lru_cache

from projects.models import Assignment, Mode, Plan, PlannedActivity, Progress
from projects.portfolio.lengths import DAY_MINUTES, to_minutes


class PlannedLeft:
    """In minutes of the activity's length, from this morning on."""

    def __init__(self, planned: PlannedActivity, today: date) -> None:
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
        self._paces = paces
        crews = Counter(day for stint in stints for day in stint.worked)
        size = crews[min((day for day in crews if day >= today.isoformat()), default=max(crews, default=""))]
        self._crew = size * stints[0].share / 100 if is_work and stints else 1  # hours of work to an hour of length
        self._is_elastic = bool(mode and mode.fewest and self.total and stints)
        if self._is_elastic:
            self._crew = _hours_from(stints, today, planned.plan.day_hours) * 60 / self.total or self._crew

    def of_report(self, days: int | None, hours: float | None) -> int:
        return round(hours * 60 / self._crew) if hours is not None else (days or 0) * self._full_day

    def as_report(self, minutes: int) -> dict[str, float | None]:
        if minutes % self._full_day or self._is_elastic:
            return {"remaining_days": None, "remaining_hours": round(minutes * self._crew / 60, 4)}
        return {"remaining_days": minutes // self._full_day, "remaining_hours": None}

    @property
    def _full_day(self) -> int:
        return DAY_MINUTES if self._is_elapsed else self._day


def _hours_from(stints: list[Assignment], first: date, day_hours: float) -> float:
    return sum(
        float(hours)
        for stint in stints
        for day, hours in zip(stint.worked, stint.hours or [day_hours] * len(stint.worked), strict=True)
        if day >= first.isoformat()
    )


def agrees(report: Progress, planned: PlannedActivity) -> bool:
    assert report.as_of, "it has just been made"
    if report.state == Progress.State.WAITING:
        return planned.state == report.state and report.as_of < planned.first_day
    if (report.first_day, report.mode_id) != (planned.first_day, planned.mode_id):
        return False
    if report.state == Progress.State.DONE:
        return report.last_day == planned.last_day
    if planned.state == Progress.State.DONE or report.as_of > planned.last_day:
        return False
    if (report.remaining_days, report.remaining_hours) == (None, None):
        return planned.state == Progress.State.WAITING
    left = PlannedLeft(planned, report.as_of)
    return bool(planned.crew) and left.of_report(report.remaining_days, report.remaining_hours) == left.total


def keep_current(report: Progress, planned: PlannedActivity, revision: int) -> None:
    """A report that agrees with the plan does not outdate it. `revision` is the portfolio's before the report."""
    if planned.plan.revision == revision and agrees(report, planned):
        Plan.objects.filter(pk=planned.plan_id).update(revision=revision + 1)


@lru_cache(maxsize=1)
def _exact_paces(plan_id: int, created_at: datetime) -> dict[int | None, dict[date, int]]:
    """Rows cannot tell these where a day is shared out. The time tells apart ids that a restore uses again."""
    return {one.id: one.minutes for one in Plan.objects.get(pk=plan_id).outcome.activities if one.minutes}
