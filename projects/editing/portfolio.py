"""Projects and their budgets."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import F

from projects.editing.edits import PROJECT_FIELDS
from projects.editing.keeping import keeping_pins
from projects.editing.money import set_bill_rates, within_rights
from projects.editing.records import Values, activity_names, current, deleting, raise_version, refuse_taken, save_record
from projects.editing.rights import require_planner
from projects.models import (
    Activity,
    AssumedProgress,
    Budget,
    ClientPage,
    HoursWorked,
    Organisation,
    PlannedActivity,
    Project,
    User,
)
from projects.storage.history import locked

# The history's words for a switch that is turned off, and on.
SWITCHES = {
    "archived": ("Restored {} from the archive", "Archived {}"),
    "tentative": ("Confirmed {}", "Made {} tentative"),
    "template": ("Made {} a project again", "Made {} a template"),
}


def save_project(user: User, project: Project | None, values: Values) -> Project:
    """`bill_rates` are by pool id."""
    require_planner(user)
    columns = dict(within_rights(user, values))
    bill_rates = columns.pop("bill_rates", None)

    def save() -> Project:
        return save_record(user, Project, project, columns, fields=PROJECT_FIELDS, check=_check_edit, switches=SWITCHES)

    with locked():
        before = current(project) if project else None
        release = before.release if before else date.max
        saved = keeping_pins(save, lambda row: row.activities.all() if row.release > release else (), field="release")
        if saved.archived:
            ClientPage.objects.filter(project=saved).delete()
        if bill_rates is not None and set_bill_rates(user, saved, bill_rates):
            raise_version(saved, before, values.get("version"))
    return saved


def archive_project(user: User, project: Project, archived: bool = True) -> Project:
    return save_project(user, project, {"archived": archived})


def delete_project(user: User, project: Project, version: int | None = None) -> None:
    require_planner(user)
    with deleting(user, project, version) as row:
        waiting = Activity.objects.filter(links_in__predecessor__project=row).exclude(project=row)
        waiting.update(version=F("version") + 1)


def save_budget(user: User, budget: Budget | None, values: Values) -> Budget:
    require_planner(user)
    fields = ("project", "name", "amount")
    return save_record(user, Budget, budget, values, fields=fields, check=_check_budget, title=_budget_title)


def delete_budget(user: User, budget: Budget, version: int | None = None) -> None:
    require_planner(user)
    with deleting(user, budget, version, _budget_title) as row:
        if spenders := activity_names(Activity.objects.filter(modes__spends__budget=row)):
            raise ValidationError(f"“{row}” cannot be deleted while it is spent by {spenders}.")


def check_project(project: Project, changed: list[str]) -> None:
    if "name" in changed:
        refuse_taken(project, Project.objects.all(), "a project")
    if {"release", "due"} & set(changed) and project.due and project.due < project.release:
        raise ValidationError({"due": "The due date is before the earliest start."})
    if {"aim", "due"} & set(changed) and project.aim == Project.Aim.JUST_IN_TIME and not project.due:
        raise ValidationError({"due": "A project that finishes just in time needs a due date."})


def _check_edit(project: Project, changed: list[str]) -> None:
    """A template is put away as an archived project is, and comes back when it stops being one."""
    check_project(project, changed)
    if "template" in changed and project.pk:
        if project.template and _has_begun(project):
            raise ValidationError({"template": "Its work has begun, and would stop counting. Copy it as a template."})
        if "archived" not in changed:
            project.archived = project.template
    elif project.template and project.pk and not project.archived:
        raise ValidationError({"archived": "A template is never planned. Make projects from it instead."})
    project.archived |= project.template


def _has_begun(project: Project) -> bool:
    published = PlannedActivity.objects.filter(plan__is_published=True, project_id=project.pk)
    return (
        project.activities.filter(progress__state__in=("started", "done")).exists()
        or HoursWorked.objects.filter(project_id=project.pk).exists()
        or AssumedProgress.objects.filter(activity_id__in=project.activities.values("pk")).exists()
        or published.filter(first_day__lt=Organisation.get().today()).exists()
    )


def _check_budget(budget: Budget, changed: list[str]) -> None:
    if budget.pk and "project" in changed:
        raise ValidationError({"project": "A budget cannot move to another project."})
    if "name" in changed:
        refuse_taken(budget, budget.project.budgets.all(), "a budget of this project")


def _budget_title(budget: Budget) -> str:
    return f"budget “{budget}” of “{budget.project}”"
