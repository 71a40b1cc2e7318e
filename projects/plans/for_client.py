"""All that a client may read of a project. Its page and the API show only this, so nothing else can reach them."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from projects.models import ClientPage, Organisation, Plan, Progress, Unit
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.outcome import Outcome, PlannedActivity

State = Literal["waiting", "started", "done"]


@dataclass
class Step:
    name: str
    group: str
    first_day: date
    last_day: date
    is_milestone: bool
    state: State
    is_reported: bool  # else it is only what the plan has for today
    people: list[str]


@dataclass
class Chances:
    p80: date | None
    chance_on_time: float | None


@dataclass
class Report:
    firm: str
    project: str
    today: date
    due: date | None
    first_day: date | None = None  # None while the published plan does not have it
    last_day: date | None = None
    percent_done: int = 0  # finished work, by its length
    percent_reported: int = 0  # the part of the whole that is reported as finished
    steps: list[Step] = field(default_factory=list)
    odds: Chances | None = None


def report_for_client(page: ClientPage) -> Report:
    """Dates are the published plan's, and names and reports are as they are now."""
    project, organisation, plan = page.project, Organisation.get(), Plan.published()
    report = Report(organisation.name, project.name, organisation.today(), project.due)
    planned = next((one for one in plan.outcome.projects if one.id == project.pk), None) if plan else None
    if plan is None or planned is None or project.template:
        return report
    outcome = plan.outcome
    live = {pk: (name, group) for pk, name, group in project.activities.values_list("pk", "name", "group")}
    reports = {one.activity_id: one for one in Progress.objects.filter(activity__project=project)}
    people = dict(Unit.objects.filter(kind=Unit.Kind.PERSON).values_list("pk", "name")) if page.shows_people else {}
    weighed = []
    for work in outcome.activities:
        if work.id is not None and work.id in live and not work.spans:
            names = sorted({people[one.unit_id] for one in work.assignments if one.unit_id in people})
            step = Step(*live[work.id], work.first_day, work.last_day, not work.days, "waiting", False, names)
            _set_state(step, reports.get(work.id), report.today)
            weighed.append((step, _length(work, outcome)))
    whole = sum(length for _, length in weighed)
    done = [(step, length) for step, length in weighed if step.state == "done"]
    report.first_day, report.last_day, report.steps = planned.first_day, planned.last_day, [one for one, _ in weighed]
    if whole:
        report.percent_done = 100 * sum(length for _, length in done) // whole
        report.percent_reported = 100 * sum(length for step, length in done if step.is_reported) // whole
    if page.shows_odds and outcome.odds and (odds := outcome.odds.of(planned.name)):
        report.odds = Chances(odds.p80, odds.chance_by(project.due) if project.due else None)
    return report


def _set_state(step: Step, report: Progress | None, today: date) -> None:
    if report is None:
        step.state = "done" if step.last_day < today else "started" if step.first_day < today else "waiting"
        return
    step.is_reported, step.first_day = True, report.first_day or step.first_day
    if report.state == "done":
        step.state, step.last_day = "done", report.last_day or step.last_day
    elif report.state == "started":
        step.state, step.last_day = "started", max(step.first_day, step.last_day)


def _length(work: PlannedActivity, outcome: Outcome) -> int:
    """In minutes of working days, of which an elapsed day counts as one."""
    if work.hours is None:
        return round(work.days * outcome.day_hours * 60)
    return round(work.hours * 60 * (outcome.day_hours * 60 / DAY_MINUTES if work.elapsed else 1))
