"""What a calendar subscription shows: one entry for each unbroken run of days with the same hours."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from projects.models import Organisation, Unit
from projects.personal.availability import Availability
from projects.personal.days import week_around
from projects.personal.duties import AHEAD, duties_between
from projects.personal.jobs import Job
from projects.personal.schedule import schedule_of
from projects.portfolio.lengths import hours_text
from projects.portfolio.stretches import stretches
from projects.portfolio.wording import day_text

DUTIES_BACK = timedelta(weeks=4)


class Entry(NamedTuple):
    """Its repr is its fingerprint, so a new field would revise every event in every calendar."""

    uid: str
    first_day: date
    last_day: date
    summary: str
    description: str


def entries_of(unit: Unit) -> list[Entry]:
    organisation = Organisation.get()
    return [*_work(organisation, unit), *_duties(organisation, unit)]


def _work(organisation: Organisation, unit: Unit) -> Iterator[Entry]:
    jobs = schedule_of(unit).jobs
    if not jobs:
        return
    # Leave and holidays entered since the plan was made count too.
    availability = Availability(organisation, unit, jobs[0].first_day, max(job.last_day for job in jobs), duties=[])
    parts: Counter[int] = Counter()
    for job in jobs:
        overtime = {day: hours for day, hours in job.overtime.items() if not availability.is_away(day)}
        worked = {day: hours for day, hours in job.hours_by_day.items() if availability.hours(day) or day in overtime}
        for first, last, hours in stretches({day: one for day, one in worked.items() if not job.is_over_by(day)}):
            parts[job.activity_id] += 1
            uid = f"activity-{job.activity_id}-unit-{unit.pk}-part-{parts[job.activity_id]}@crewplan"
            amount = "" if hours == job.day_hours else _amount(hours, first, last)
            if beyond := sum(one for day, one in overtime.items() if first <= day <= last):
                amount += f", with {hours_text(beyond)} of overtime"
            yield Entry(uid, first, last, f"{job.activity} ({job.project}){amount}", _description(job))


def _duties(organisation: Organisation, unit: Unit) -> Iterator[Entry]:
    """In whole weeks, so that no event changes as the days pass."""
    monday, sunday = week_around(organisation.today())
    for duty, hours_by_day in duties_between(unit, monday - DUTIES_BACK, sunday + AHEAD):
        for first, last, hours in stretches(hours_by_day, weekly=True):
            uid = f"duty-{duty.id}-unit-{unit.pk}-{first:%Y%m%d}@crewplan"
            description = "Your turn on the rota" if duty.pool else "Duty"
            yield Entry(uid, first, last, duty.name + _amount(hours, first, last), description)


def _amount(hours: float, first: date, last: date) -> str:
    return f", {hours_text(hours)}{'' if first == last else ' a day'}"


def _description(job: Job) -> str:
    facts = {
        "Project": [job.project],
        "Due": [day_text(job.due)] if job.due else [],
        "Overtime": [f"{hours_text(hours)} on {day_text(day)}" for day, hours in job.overtime.items()],
        "With": job.teammates,
        "Taking over from": job.takes_over_from,
        "Handing over to": job.hands_over_to,
    }
    return "\n".join(f"{label}: {', '.join(names)}" for label, names in facts.items() if names)
