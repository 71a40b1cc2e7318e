"""The amounts of work left that a schedule offers as buttons."""

from datetime import date
from math import ceil
from typing import NamedTuple

from projects.models import Mode
from projects.personal.jobs import Job
from projects.portfolio.lengths import hours_text, to_minutes
from projects.portfolio.wording import counted

TAPS = 5
MOST_HOURS_TAPPED = 16


class Tap(NamedTuple):
    value: str
    label: str
    is_reported: bool


class Taps(NamedTuple):
    field: str
    legend: str
    taps: list[Tap]


def likely_left(job: Job, today: date) -> Taps:
    """A few amounts around what the plan or today's report says.

    What is left counts as the activity's length does: a day at a quarter of one's time is a whole day of it.
    """
    own = sum(hours for day, hours in job.hours_by_day.items() if day >= today)
    length, is_fresh = own * 100 / job.share, job.as_of == today
    reported_days, reported_hours = (job.remaining_days, job.remaining_hours) if is_fresh else (None, None)
    if job.length is not None and (reported_hours or length) <= MOST_HOURS_TAPPED:
        is_work = Mode.objects.filter(pk=job.mode_id, work__isnull=False).exists()
        planned = own * (1 + len(job.teammates)) if is_work else length
        values = _around(ceil(round(planned if reported_hours is None else reported_hours, 2)))
        taps = [Tap(str(hours), hours_text(hours), hours == reported_hours) for hours in values]
        return Taps("remaining_hours", f"Hours {'of work ' * is_work}left, counting today’s", taps)
    days = -(-to_minutes(length) // to_minutes(job.day_hours)) if reported_days is None else reported_days
    taps = [Tap(str(count), counted(count, "day"), count == reported_days) for count in _around(days)]
    is_slowed = days != sum(day >= today for day in job.worked) and job.in_hours
    return Taps("remaining_days", f"{'Full days of work' if is_slowed else 'Days'} left, counting today", taps)


def _around(likely: int) -> range:
    least = max(1, likely - TAPS // 2)
    return range(least, least + TAPS)
