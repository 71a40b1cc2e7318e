"""The amounts of work left that a schedule offers as buttons."""

from datetime import date
from math import ceil
from typing import NamedTuple

from projects.models import Mode
from projects.personal.jobs import Job
from projects.personal.time_left import time_left
from projects.portfolio.lengths import hours_text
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
    """A few amounts around what the plan or today's report says. They count the job's own days, as its card does."""
    hours = [hours for day, hours in job.hours_by_day.items() if day >= today]
    is_fresh = job.as_of == today and (job.remaining_days, job.remaining_hours) != (None, None)
    left = time_left(job.activity_id, job, today) if is_fresh else None
    reported = left.of_report(job.remaining_days, job.remaining_hours) if left else 0
    length, before = sum(hours) * 100 / job.share, "" if job.is_last else " before the handover"
    if job.length is not None and length <= MOST_HOURS_TAPPED:
        is_work = Mode.objects.filter(pk=job.mode_id, work__isnull=False).exists()
        planned = sum(hours) * (1 + len(job.teammates)) if is_work else length
        likely = round(left.in_hours(reported) if left else planned, 2)
        values = [likely if whole == ceil(likely) else whole for whole in _around(ceil(likely))]
        taps = [Tap(f"{one:g}", hours_text(one), bool(left) and one == likely) for one in values]
        return Taps("remaining_hours", f"Hours {'of work ' * is_work}left{before}, counting today’s", taps)
    days = left.in_days(reported) if left else len(hours)
    taps = [Tap(str(count), counted(count, "day"), bool(left) and count == days) for count in _around(days)]
    return Taps("remaining_days", f"Days left{before}, counting today", taps)


def _around(likely: int) -> range:
    least = max(1, likely - TAPS // 2)
    return range(least, least + TAPS)
