from dataclasses import dataclass
from datetime import date

from projects.models import Absence, Organisation, Unit
from projects.personal.availability import Availability
from projects.personal.days import days_of
from projects.personal.jobs import Job
from projects.personal.schedule import schedule_of
from projects.portfolio.wording import span_text


@dataclass
class ClashingWork:
    job: Job
    days: list[date]

    def __str__(self) -> str:
        return f"{self.job.activity} ({self.job.project}), {span_text(self.days[0], self.days[-1])}"


def clashing_work(unit: Unit, absences: list[Absence], today: date) -> dict[Absence, list[ClashingWork]]:
    """For each absence, the unfinished work that the published plan still has on its days to come."""
    clashes: dict[Absence, list[ClashingWork]] = {absence: [] for absence in absences}
    if not absences:
        return clashes
    first = max(today, min(absence.first_day for absence in absences))
    jobs = schedule_of(unit, first, max(absence.last_day for absence in absences)).jobs
    if not jobs:
        return clashes
    # A few hours away clash only with work that no longer fits.
    availability = Availability(Organisation.get(), unit, first, max(job.last_day for job in jobs))
    short = {day.date for day in days_of(availability, jobs) if day.off or day.is_overbooked}
    for job in jobs:
        for absence in absences:
            days = [day for day in job.worked if day in short and absence.first_day <= day <= absence.last_day]
            if days and job.is_open:
                clashes[absence].append(ClashingWork(job, days))
    return clashes
