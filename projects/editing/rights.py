from django.core.exceptions import PermissionDenied

from projects.models import Activity, Assignment, HoursWorked, Pool, Run, Unit, User


def may_edit_pool(user: User, pool: Pool) -> bool:
    """Covers the pool's units too."""
    return user.is_admin or (user.is_planner and pool.project_id is not None)


def may_edit_absences(user: User, unit: Unit) -> bool:
    return unit.user_id == user.pk or may_edit_pool(user, unit.pool)


def may_report(user: User, activity: Activity) -> bool:
    if user.is_planner:
        return True
    own_units = Unit.objects.filter(user=user).values("pk")
    if HoursWorked.objects.filter(activity_id=activity.pk, unit_id__in=own_units, hours__gt=0).exists():
        return True
    return Assignment.objects.filter(
        plan__is_published=True, planned__activity_id=activity.pk, unit_id__in=own_units
    ).exists()


def require_right_to_stop(user: User, run: Run) -> None:
    require(may_stop(user, run), "Planners can stop their own runs and what-ifs. Ask an admin to stop this one.")


def may_stop(user: User, run: Run) -> bool:
    return (user.is_planner and (run.what_if is not None or run.created_by_id == user.pk)) or user.may_publish


def require_right_to_publish(user: User) -> None:
    require(user.may_publish, "Only admins can publish, unless an admin lets planners do so.")


def require(allowed: bool, message: str) -> None:
    if not allowed:
        raise PermissionDenied(message)


def require_planner(user: User) -> None:
    require(user.is_planner, "Only planners and admins can edit projects.")
