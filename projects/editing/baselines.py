"""Naming, choosing and deleting baselines. None of that outdates a plan."""

from django.core.exceptions import ValidationError

from projects.editing.records import current
from projects.editing.rights import require_planner
from projects.editing.values import assign_or_raise
from projects.models import Baseline, Event, Project, User
from projects.plans.baselines import catch_up, standing_now
from projects.storage.baselines import free_baseline_name, put_in_use
from projects.storage.history import locked, record


def add_baseline(user: User, project: Project, name: str, in_use: bool = False) -> Baseline:
    """From the published plan."""
    require_planner(user)
    catch_up()
    with locked():
        project = current(project)
        if (baseline := standing_now(project)) is None:
            raise ValidationError(f"“{project}” is not in the published plan, so it has no dates to keep.")
        assign_or_raise(baseline, {"name": name})
        if free_baseline_name(project.pk, baseline.name) != baseline.name:
            raise ValidationError({"name": f"This project already has a baseline called “{baseline}”."})
        if in_use or not project.baselines.exists():
            put_in_use(baseline)
        else:
            baseline.save()
        record(user, Event.Kind.CHANGE, f"Added {_title(baseline)}{', and put it in use' * baseline.in_use}")
    return baseline


def use_baseline(user: User, baseline: Baseline) -> Baseline:
    require_planner(user)
    with locked():
        if not (baseline := current(baseline)).in_use:
            put_in_use(baseline)
            record(user, Event.Kind.CHANGE, f"Put {_title(baseline)} in use")
    return baseline


def delete_baseline(user: User, baseline: Baseline) -> None:
    require_planner(user)
    with locked():
        if (baseline := current(baseline)).in_use:
            raise ValidationError(f"“{baseline}” is in use. Put another baseline in use first.")
        record(user, Event.Kind.CHANGE, f"Deleted {_title(baseline)}")
        baseline.delete()


def _title(baseline: Baseline) -> str:
    return f"baseline “{baseline}” of “{baseline.project}”"
