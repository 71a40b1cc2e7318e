"""Pools, their units and the units' absences."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import F

from projects.editing.errors import quoted_list
from projects.editing.hours import check_hours, check_overtime
from projects.editing.records import Values, activity_names, current, deleting, raise_version, refuse_taken, save_record
from projects.editing.rights import may_edit_absences, may_edit_pool, require
from projects.editing.skills import set_skills
from projects.models import Absence, Activity, BillRate, Pool, Unit, User
from projects.portfolio.lengths import hours_text
from projects.storage.history import locked

POOL_FIELDS = ("name", "project", "rate", "bill_rate")
UNIT_FIELDS = (
    *("pool", "name", "kind", "email", "week", "joins", "leaves", "calendar", "hours", "reserve", "overtime"),
    *("rate", "bill_rate", "overtime_rate"),
)


def save_pool(user: User, pool: Pool | None, values: Values) -> Pool:
    def allow(row: Pool) -> None:
        _allow_pool(user, row)

    with locked():
        saved = save_record(user, Pool, pool, values, fields=POOL_FIELDS, check=_check_pool, allow=allow)
        if saved.project_id:  # other projects can no longer need it
            BillRate.objects.filter(pool=saved).exclude(project=saved.project_id).delete()
    return saved


def delete_pool(user: User, pool: Pool, version: int | None = None) -> None:
    with deleting(user, pool, version) as row:
        _allow_pool(user, row)
        if users := activity_names(Activity.objects.filter(modes__needs__pool=row)):
            raise ValidationError(f"“{row}” cannot be deleted while it is needed by {users}.")
        if pinned := activity_names(Activity.objects.filter(pinned_units__pool=row)):
            raise ValidationError(f"“{row}” cannot be deleted while its members are pinned to {pinned}.")
        if versatile := quoted_list(row.units.exclude(also_in=None)):
            raise ValidationError(
                f"Deleting “{row}” would take {versatile} out of other pools too. Give them another own pool first."
            )
        row.also.update(version=F("version") + 1)


def save_unit(user: User, unit: Unit | None, values: Values) -> Unit:
    def allow(row: Unit) -> None:
        _allow_pool(user, row.pool)

    columns = {name: value for name, value in values.items() if name != "also_in"}
    with locked():
        before = current(unit) if unit else None
        saved = save_record(user, Unit, unit, columns, fields=UNIT_FIELDS, check=_check_unit, allow=allow)
        if before is None and not values.get("also_in"):
            return saved
        if set_skills(user, saved, values.get("also_in"), former_pool=(before or saved).pool):
            raise_version(saved, before, values.get("version"))
    return saved


def add_units(user: User, pool: Pool, names: Sequence[str], kind: str = Unit.Kind.PERSON) -> list[Unit]:
    with locked():
        return [save_unit(user, None, {"pool": pool, "name": name, "kind": kind}) for name in names]


def add_skill(user: User, unit: Unit, pool: Pool) -> Unit:
    with locked():
        unit = current(unit)
        skills = list(unit.also_in.all())
        if pool in (unit.pool, *skills):
            raise ValidationError(f"“{unit}” is in “{pool}” already.")
        if not may_edit_pool(user, unit.pool):
            raise ValidationError(f"“{unit}” is in the shared pool “{unit.pool}”, so only an admin can add a skill.")
        return save_unit(user, unit, {"also_in": [*skills, pool]})


def delete_unit(user: User, unit: Unit, version: int | None = None) -> None:
    with deleting(user, unit, version) as row:
        _allow_pool(user, row.pool)
        if pinned := activity_names(row.pinned_activities.all()):
            raise ValidationError(f"“{row}” cannot be deleted while pinned to {pinned}.")


def save_absence(user: User, absence: Absence | None, values: Values) -> Absence:
    def allow(row: Absence) -> None:
        _allow_absence(user, row)

    fields = ("unit", "first_day", "last_day", "note", "hours")
    return save_record(
        user, Absence, absence, values, fields=fields, check=_check_absence, allow=allow, title=_absence_title
    )


def delete_absence(user: User, absence: Absence, version: int | None = None) -> None:
    with deleting(user, absence, version, _absence_title) as row:
        _allow_absence(user, row)


def _allow_pool(user: User, pool: Pool) -> None:
    require(may_edit_pool(user, pool), "Admins edit shared pools and their members; planners edit a project's own.")


def _allow_absence(user: User, absence: Absence) -> None:
    require(may_edit_absences(user, absence.unit), "Only an admin can edit the absences of someone else.")


def _check_pool(pool: Pool, changed: list[str]) -> None:
    if "name" in changed:
        refuse_taken(pool, Pool.objects.all(), "a pool")
    if pool.pk and pool.project and "project" in changed:
        outsiders = Activity.objects.filter(modes__needs__pool=pool).exclude(project=pool.project)
        if users := activity_names(outsiders):
            raise ValidationError({"project": f"“{pool}” cannot belong to one project while it is needed by {users}."})


def _check_unit(unit: Unit, changed: list[str]) -> None:
    if "name" in changed:
        refuse_taken(unit, Unit.objects.all(), "a person or machine")
    if unit.joins and unit.leaves and unit.leaves < unit.joins:
        raise ValidationError({"leaves": "The last day is before the first."})
    if unit.user_id and unit.kind == Unit.Kind.MACHINE:
        raise ValidationError({"kind": "A machine cannot have a login."})
    check_hours(unit.hours)
    check_overtime(unit.overtime)


def _check_absence(absence: Absence, changed: list[str]) -> None:
    if absence.pk and "unit" in changed:
        raise ValidationError({"unit": "An absence cannot move to someone else."})
    if absence.last_day < absence.first_day:
        raise ValidationError({"last_day": "The last day is before the first."})
    twins = absence.unit.absences.filter(first_day=absence.first_day, last_day=absence.last_day, hours=absence.hours)
    if {"first_day", "last_day", "hours"} & set(changed) and twins.exists():
        raise ValidationError({"first_day": "This absence has been entered already."})


def _absence_title(absence: Absence) -> str:
    return f"absence of “{absence.unit}”, {absence}" + (f", {hours_text(absence.hours)} a day" if absence.hours else "")
