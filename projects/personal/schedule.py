"""One unit's part of the published plan, read from rows so that the plan's size does not matter."""

from dataclasses import dataclass
from datetime import date

from projects.models import Plan, Unit
from projects.personal import queries
from projects.personal.jobs import Job


@dataclass
class Schedule:
    unit: Unit
    plan: Plan | None
    jobs: list[Job]  # in order of starting


def schedule_of(unit: Unit, first: date | None = None, last: date | None = None) -> Schedule:
    """The unit's jobs that touch the days from `first` to `last`."""
    plan = Plan.published()
    return Schedule(unit, plan, jobs_between(plan, unit, first, last))


def jobs_between(plan: Plan | None, unit: Unit, first: date | None, last: date | None) -> list[Job]:
    return queries.jobs_touching(plan, unit, first or date.min, last or date.max)
