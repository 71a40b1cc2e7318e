"""Duties: one unit's, or a pool's, whose members take it in turn."""

from django.core.exceptions import ValidationError

from projects.editing.records import Values, deleting, save_record
from projects.editing.rights import may_edit_pool, require
from projects.models import Duty, User

FIELDS = ("name", "unit", "pool", "week", "hours", "first_day", "last_day", "every_weeks", "project")


def save_duty(user: User, duty: Duty | None, values: Values) -> Duty:
    def allow(row: Duty) -> None:
        _allow(user, row)

    return save_record(user, Duty, duty, values, fields=FIELDS, check=_check, allow=allow, title=_title)


def delete_duty(user: User, duty: Duty, version: int | None = None) -> None:
    with deleting(user, duty, version, _title) as row:
        _allow(user, row)


def may_edit_duty(user: User, duty: Duty) -> bool:
    pools = (duty.pool, duty.unit.pool if duty.unit else None)
    return user.is_planner and all(may_edit_pool(user, pool) for pool in pools if pool)


def _allow(user: User, duty: Duty) -> None:
    require(may_edit_duty(user, duty), "Admins edit the duties of shared pools; planners those of a project's own.")


def _check(duty: Duty, changed: list[str]) -> None:
    if (duty.unit is None) == (duty.pool is None):
        raise ValidationError({"unit": "A duty is either one person's or a pool's."})
    if duty.first_day and duty.last_day and duty.last_day < duty.first_day:
        raise ValidationError({"last_day": "The last day is before the first."})
    others = Duty.objects.filter(unit=duty.unit, pool=duty.pool, name=duty.name).exclude(pk=duty.pk)
    if any(all(getattr(other, name) == getattr(duty, name) for name in FIELDS) for other in others):
        raise ValidationError({"name": "This duty has been entered already."})


def _title(duty: Duty) -> str:
    return f"duty “{duty}” of “{duty.unit or duty.pool}”"
