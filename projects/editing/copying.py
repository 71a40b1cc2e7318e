from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db.models import DateField, Model, Q

from projects.editing.duties import may_edit_duty
from projects.editing.edits import PROJECT_FIELDS
from projects.editing.names import free_name, taken_names
from projects.editing.portfolio import check_project
from projects.editing.records import current
from projects.editing.rights import require_planner
from projects.editing.values import assign_or_raise
from projects.models import Activity, BillRate, Budget, Duty, Mode, Need, Pool, Precedence, Project, Spend, Unit, User
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.storage.history import changing

Ids = dict[int, int]  # the copy's, by the original's


def copy_project(user: User, project: Project, *, name: str = "", release: date | None = None) -> Project:
    """Dates move with the release date. Progress, pins, absences and logins stay with the original."""
    require_planner(user)
    with changing(user) as event:
        original = current(project)
        copy = Project(**{name: getattr(original, name) for name in PROJECT_FIELDS if name != "archived"})
        name = name or free_name(original.name, taken_names(Project), "copy")
        changed = assign_or_raise(copy, {"name": name, "release": release or original.release})
        shift = copy.release - original.release
        copy.release = original.release
        _shift(copy, shift)
        check_project(copy, [name for name in changed if name != "release"])
        copy.save()
        _copy_activities(original, copy, shift, _copy_pools(user, original, copy, shift))
        event.summary = f"Copied project “{original}” as “{copy}”"
    return copy


def _copy_pools(user: User, original: Project, copy: Project, shift: timedelta) -> Ids:
    pools, units = list(original.pools.all()), list(Unit.objects.filter(pool__project=original))
    for rows, taken in ((pools, taken_names(Pool)), (units, taken_names(Unit))):
        for row in rows:
            row.name = free_name(row.name, taken, "copy")
    ids = _insert(Pool, pools, project_id=copy.pk, version=1)
    unit_ids = _insert(Unit, units, pool_id=ids, user_id=None, email="", version=1)
    _insert(BillRate, original.bill_rates.all(), project_id=copy.pk, pool_id=ids)
    skills = Unit.also_in.through
    _insert(skills, skills.objects.filter(Q(unit__in=units) | Q(pool__in=pools)), unit_id=unit_ids, pool_id=ids)
    duties = list(Duty.objects.filter(Q(unit__in=units) | Q(pool__in=pools) | Q(project=original)))
    duties = [duty for duty in duties if may_edit_duty(user, duty)]
    for duty in duties:
        _shift(duty, shift)
    _insert(Duty, duties, unit_id=unit_ids, pool_id=ids, project_id={original.pk: copy.pk}, version=1)
    return ids


def _copy_activities(original: Project, copy: Project, shift: timedelta, pools: Ids) -> None:
    budgets = _insert(Budget, original.budgets.all(), project_id=copy.pk, version=1)
    rows = list(original.activities.all())
    for activity in rows:
        _shift(activity, shift)
    activities = _insert(Activity, rows, project_id=copy.pk, version=1, pinned_day=None, pinned_mode_id=None)
    modes = _insert(Mode, Mode.objects.filter(activity__project=original), activity_id=activities)
    _insert(Need, Need.objects.filter(mode__activity__project=original), mode_id=modes, pool_id=pools)
    _insert(Spend, Spend.objects.filter(budget__project=original), mode_id=modes, budget_id=budgets)
    links = Precedence.objects.filter(successor__project=original)
    _insert(Precedence, links, successor_id=activities, predecessor_id=activities)
    spanned = Activity.spanned.through
    pairs = spanned.objects.filter(from_activity__project=original)
    _insert(spanned, pairs, from_activity_id=activities, to_activity_id=activities)


def _insert(model: type[Model], originals: Iterable[Model], **changes: Any) -> Ids:
    """A change is a value, or ids through which to translate a key. Keys to rows that were not copied stay."""
    columns = [field.attname for field in model._meta.fields if not field.primary_key]
    copies = {}
    for original in originals:
        values = {column: getattr(original, column) for column in columns}
        for column, change in changes.items():
            values[column] = change.get(values[column], values[column]) if isinstance(change, dict) else change
        copies[original.pk] = model(**values)
    model._default_manager.bulk_create(copies.values())
    return {pk: copy.pk for pk, copy in copies.items()}


def _shift(row: Model, shift: timedelta) -> None:
    for field in row._meta.fields:
        if isinstance(field, DateField) and (day := getattr(row, field.name)):
            setattr(row, field.name, min(max(day + shift, FIRST_DATE), LAST_DATE))
