"""A schedule by day, for the week and the month."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from projects.personal.availability import DAY_OFF, Availability
from projects.personal.jobs import Job
from projects.portfolio.lengths import to_minutes


class Booking(NamedTuple):
    job: Job
    hours: float


class DutyHours(NamedTuple):
    name: str
    hours: float
    project: str  # of a retainer


@dataclass
class Day:
    date: date
    off: str  # why the unit is not at work; empty if it is
    part_off: str
    hours: float  # at work
    duties: list[DutyHours] = field(default_factory=list)
    work: list[Booking] = field(default_factory=list)  # in order
    paused: list[Job] = field(default_factory=list)
    overtime: float = 0  # the hours of it that are booked, and can still be worked

    @property
    def jobs(self) -> list[Job]:
        return [booking.job for booking in self.work]

    @property
    def is_away(self) -> bool:
        """On a holiday or an absence, as against a weekend."""
        return self.off not in ("", DAY_OFF)

    @property
    def clashes(self) -> bool:
        return bool(self.off) and any(booking.job.is_open for booking in self.work)

    @property
    def is_overbooked(self) -> bool:
        """By a duty or a few hours away that the plan did not know of."""
        if not self.duties and not self.part_off:
            return False
        booked = [hours for job, hours in self.work if job.is_open] + [duty.hours for duty in self.duties]
        return to_minutes(sum(booked)) > to_minutes(self.hours + self.overtime) + 1  # a share's hours are rounded

    @property
    def shows_hours(self) -> bool:
        """A day that one job fills needs none."""
        is_divided = bool(self.duties or self.part_off or self.overtime) or len(self.work) > 1
        return is_divided or any(hours != job.day_hours for job, hours in self.work)


def week_around(day: date) -> tuple[date, date]:
    monday = day - timedelta(days=day.weekday())
    return monday, monday + timedelta(days=6)


def with_widths(week: list[Day]) -> list[tuple[Day, int]]:
    """Like days in a row are drawn as one bar: the first has the width of them all, and the others have none."""
    runs = (list(run) for _, run in groupby(week, lambda d: (d.work, d.duties, d.paused, d.off, d.part_off)))
    return [(day, len(run) if day is run[0] else 0) for run in runs for day in run]


def days_of(availability: Availability, jobs: list[Job]) -> list[Day]:
    days = {
        day: Day(day, availability.why_off(day), availability.part_off(day), availability.hours(day))
        for day in availability.dates
    }
    for duty, hours_by_day in availability.duties:
        for day, hours in hours_by_day.items():
            days[day].duties.append(DutyHours(duty.name, hours, duty.project or ""))
    for job in jobs:
        open_days = {day for day in days if not job.is_over_by(day)} if job.reported_last else days.keys()
        for day in open_days & set(job.worked):
            days[day].work.append(Booking(job, job.hours_by_day[day]))
        for day in (day for day in open_days & job.overtime.keys() if not availability.is_away(day)):
            days[day].off, days[day].overtime = "", days[day].overtime + job.overtime[day]
        for day in open_days & set(job.pauses):
            days[day].paused.append(job)
    for one in days.values():
        one.work.sort(key=lambda booking: booking.job.turn_on(one.date))
    return list(days.values())
