"""Confirming a tentative project for a date that was offered, with the plan that offered it."""

from datetime import date

from msgspec.structs import replace

from projects.editing.errors import Conflict
from projects.editing.portfolio import save_project
from projects.editing.rights import require_planner
from projects.models import Organisation, Plan, Project, User
from projects.plans.answers.promises import latest_promise
from projects.plans.baselines import note_promise
from projects.plans.saving import save_draft
from projects.portfolio.outcome import Outcome, PlannedProject
from projects.portfolio.wording import day_text
from projects.storage.baselines import put_in_use
from projects.storage.history import locked
from projects.storage.snapshot import snapshot


def confirm_promise(user: User, project: Project, plan: int, due: date) -> Plan:
    """The date becomes its due date, so that later runs defend it. Gives that very plan, as a draft."""
    require_planner(user)
    with locked():
        if not Project.objects.filter(pk=project.pk, tentative=True).exists():
            raise Conflict(f"“{project}” is already confirmed, so its due date was left as it is.")
        promise = latest_promise(project)
        fit = next((fit for fit in promise.fits if fit.plan and fit.plan.pk == plan), None) if promise else None
        if not (promise and fit and fit.plan and fit.project) or promise.is_outdated:
            raise Conflict("Things have changed since that date was found, so nothing was confirmed. Fit it in again.")
        if due not in [offer.day for offer in fit.offers]:
            raise Conflict(f"{day_text(due)} is not one of the dates offered, so nothing was confirmed.")
        save_project(user, project, {"tentative": False, "due": due})
        portfolio, outcome = snapshot(start=fit.plan.status_date), _due_on(fit.plan.outcome, fit.project, due)
        organisation = Organisation.get()
        draft = save_draft(user, portfolio, outcome, organisation.revision)
        put_in_use(note_promise(draft, project.pk, organisation.today()))
        return draft


def _due_on(outcome: Outcome, project: PlannedProject, due: date) -> Outcome:
    """The plan keeps every date that is offered, so the project is no longer late."""
    if odds := outcome.odds:
        chances = [
            replace(one, due=due, chance_on_time=one.chances.get(due)) if one.id == project.id else one
            for one in odds.projects
        ]
        odds = replace(odds, projects=chances)
    return replace(
        outcome,
        projects=[replace(one, due=due, days_late=0) if one.id == project.id else one for one in outcome.projects],
        weighted_days_late=outcome.weighted_days_late - project.priority * project.days_late,
        optimal=False,
        odds=odds,
    )
