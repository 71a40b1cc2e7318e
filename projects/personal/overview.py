"""What someone needs to know on opening their schedule."""

from dataclasses import dataclass
from datetime import date, timedelta

from projects.models import Organisation, Plan, Progress, Unit
from projects.personal import queries
from projects.personal.availability import Availability
from projects.personal.days import Day, days_of, week_around
from projects.personal.jobs import Job

MOST_NEXT = 3
MOST_OVERDUE = 3


@dataclass
class Overview:
    today: Day
    weeks: list[list[Day]]  # this one, and the next once no day at work is left in this
    current: list[Job]  # booked or paused today, or reported as started
    overdue: list[Job]  # should have ended, and nobody has said that it did
    more_overdue: int
    next: list[Job]
    has_more: bool

    @property
    def following(self) -> date:
        """The first day after its weeks."""
        return self.weeks[-1][-1].date + timedelta(days=1)


def overview(organisation: Organisation, plan: Plan | None, unit: Unit) -> Overview:
    today = organisation.today()
    monday, last = week_around(today)[0], week_around(today + timedelta(weeks=1))[1]
    starts = queries.first_starts(plan, unit, today, MOST_NEXT + 1) if plan else []
    until = max([last, *starts[:MOST_NEXT]])
    jobs = queries.jobs_touching_or_open(plan, unit, monday, until)
    days = days_of(Availability(organisation, unit, monday, last), jobs)
    week_is_over = all(day.off for day in days[today.weekday() + 1 : 7])
    later = [job for job in jobs if job.first_day > today and not job.is_over_by(job.first_day)]
    early = [job for job in later if job.reported and job.state == Progress.State.STARTED and not job.takes_over_from]
    ongoing = [job for job in jobs if job.first_day <= today <= job.last_day and not job.is_over_by(today)]
    past = (job for job in jobs if job.last_day < today and not (job.deleted or job.is_span))
    ended = [job for job in past if job.reported_state != Progress.State.DONE and job.is_last]
    return Overview(
        today=days[today.weekday()],
        weeks=[days[:7], days[7:]] if week_is_over else [days[:7]],
        current=sorted(ongoing, key=lambda job: (today not in job.worked, job.turn_on(today))) + early,
        overdue=sorted(ended, key=lambda job: job.reported)[-MOST_OVERDUE:],
        more_overdue=len(ended[MOST_OVERDUE:]),
        next=[job for job in later if job not in early][:MOST_NEXT],
        has_more=len(starts) > MOST_NEXT,
    )
