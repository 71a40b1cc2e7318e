"""Projects and activities that are no longer what was planned."""

from collections.abc import Iterator
from decimal import Decimal

from projects.plans.clashes.activities import activity_clashes, planned_mode
from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.document import Project
from projects.portfolio.outcome import PlannedProject
from projects.portfolio.wording import day_text


def work_clashes(review: Review) -> Iterator[Clash]:
    yield from _removed(review)
    planned = {project.id: project for project in review.outcome.projects}
    left_out = {project.project_id for project in review.outcome.left_out}  # the plan itself says so
    for project in review.now.projects:
        if project.tentative:
            if any(work.project_id == project.id for work in review.to_come):
                yield Clash("project", f"{project.name} is now tentative, but still has work in the plan.")
        elif project.id in planned:
            yield from _project_dates(review, project, planned[project.id])
            yield from _budgets(review, project, planned[project.id])
            for activity in project.activities:
                if work := review.planned.get(activity.id):
                    yield from activity_clashes(review, activity, work)
                else:
                    yield Clash("activity", f"{activity.name} ({project.name}) is not in the plan.", None, activity.id)
        elif project.activities and project.id not in left_out:
            yield Clash("project", f"{project.name} is not in the plan.")


def _removed(review: Review) -> Iterator[Clash]:
    projects = {project.id for project in review.now.projects}
    gone = [work for work in review.to_come if work.id not in review.new]
    for name in dict.fromkeys(work.project for work in gone if work.project_id not in projects):
        yield Clash("project", f"{name} has been archived or deleted, but still has work in the plan.")
    for work in gone:
        if work.project_id in projects:
            yield Clash("activity", f"{title(work)} has been deleted, but is still in the plan.", work.first_day)


def _project_dates(review: Review, project: Project, planned: PlannedProject) -> Iterator[Clash]:
    if project.due and project.due != planned.due and project.due < planned.last_day:
        text = f"{project.name} is now due on {day_text(project.due)}, but finishes on {day_text(planned.last_day)}."
        yield Clash("project", text, project.due)
    if project.release and project.release > planned.release:
        starts = [a.first_day for a in review.to_come if a.project_id == project.id and a.state == "waiting"]
        if starts and (first := min(starts)) < project.release:
            text = (
                f"{project.name} may not start before {day_text(project.release)}, but has work on {day_text(first)}."
            )
            yield Clash("project", text, first)


def _budgets(review: Review, project: Project, planned: PlannedProject) -> Iterator[Clash]:
    spent = dict.fromkeys(project.budgets, Decimal(0))
    for activity in project.activities:
        if (work := review.planned.get(activity.id)) and (mode := planned_mode(activity, work)):
            for budget, amount in mode.spends.items():
                spent[budget] += amount
    known = {one.name: max(one.over, Decimal(0)) for one in planned.budgets}  # the plan itself says so
    for budget, limit in project.budgets.items():
        if spent[budget] > limit + known.get(budget, 0):
            text = f"{project.name} has {limit:,.2f} of {budget}, but the plan now spends {spent[budget]:,.2f}."
            yield Clash("budget", text)
