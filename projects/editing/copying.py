from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Model, Q

from projects.editing.duties import may_edit_duty
from projects.editing.edits import PROJECT_FIELDS
from projects.editing.names import free_name, taken_names
from projects.editing.portfolio import check_project
from projects.editing.records import Values, current
from projects.editing.rights import require_planner
from projects.editing.scaling import scale
from projects.editing.values import assign_or_raise
from projects.models import (
    Activity,
    BillRate,
    Budget,
    Duty,
    Mode,
    Need,
    Organisation,
    Pool,
    Precedence,
    Project,
    Spend,
    Unit,
    UnitShare,
    User,
)
from projects.portfolio.document import FIRST_DATE, LAST_DATE, MAX_NAME
from projects.storage.history import changing

Ids = dict[int, int]  # the copy's, by the original's


def copy_project(
    user: User, project: Project, *, name: str = "", release: date | None = None, template: bool = False
) -> Project:
    """Dates move with the release date. Progress, pins, absences, logins and baselines stay with the original."""
    require_planner(user)
    with changing(user) as event:
        original = current(project)
        name = name or free_name(original.name, taken_names(Project), "copy")
        values = {"name": name, "release": release or original.release, "template": template}
        copy = checked_copy(original, values | ({"tentative": False} if template else {}))
        save_copy(user, original, copy)
        event.summary = f"Copied project “{original}” as {'the template ' * template}“{copy}”"
    return copy


def checked_copy(original: Project, values: Values, size: Decimal = Decimal(1)) -> Project:
    """The project's own row, not yet saved."""
    copy = Project(**{name: getattr(original, name) for name in PROJECT_FIELDS if name != "template"})
    changed = assign_or_raise(copy, values)
    copy.archived = copy.template
    if "due" not in values:
        copy.due = _moved(original.due, copy.release - original.release)
    check_project(copy, [name for name in changed if name != "release"])
    scale(copy, size, Organisation.get().hours)
    return copy


def save_copy(user: User, original: Project, copy: Project, size: Decimal = Decimal(1), word: str = "copy") -> None:
    """With all its parts, as part of an edit. `word` tells the copy's own pools from the original's."""
    copy.save()
    ids = _copy_pools(user, original, copy, copy.release - original.release, word[: MAX_NAME // 2])
    _copy_activities(original, copy, partial(scale, size=size, day_hours=Organisation.get().hours), *ids)


def _copy_pools(user: User, original: Project, copy: Project, shift: timedelta, word: str) -> tuple[Ids, Ids]:
    pools, units = list(original.pools.all()), list(Unit.objects.filter(pool__project=original))
    for rows, taken in ((pools, taken_names(Pool)), (units, taken_names(Unit))):
        for row in rows:
            row.name = free_name(row.name, taken, word)
    ids = _insert(Pool, pools, project_id=copy.pk, version=1)
    unit_ids = _insert(Unit, units, pool_id=ids, user_id=None, email="", version=1)
    _insert(BillRate, original.bill_rates.all(), project_id=copy.pk, pool_id=ids)
    skills = Unit.also_in.through
    _insert(skills, skills.objects.filter(Q(unit__in=units) | Q(pool__in=pools)), unit_id=unit_ids, pool_id=ids)
    duties = list(Duty.objects.filter(Q(unit__in=units) | Q(pool__in=pools) | Q(project=original)))
    duties = [duty for duty in duties if may_edit_duty(user, duty)]
    for duty in duties:
        duty.first_day, duty.last_day = _moved(duty.first_day, shift), _moved(duty.last_day, shift)
    _insert(Duty, duties, unit_id=unit_ids, pool_id=ids, project_id={original.pk: copy.pk}, version=1)
    return ids, unit_ids


def _copy_activities(original: Project, copy: Project, resize: Callable[[Any], None], pools: Ids, units: Ids) -> None:
    def resized(rows: Iterable[Model]) -> Iterator[Model]:
        for row in rows:
            resize(row)
            yield row

    budgets = _insert(Budget, resized(original.budgets.all()), project_id=copy.pk, version=1)
    rows, shift = list(original.activities.all()), copy.release - original.release
    for activity in rows:
        due = _moved(activity.due, copy.due - original.due if copy.due and original.due else shift)
        activity.not_before, activity.due = _moved(activity.not_before, shift), due and max(due, copy.release)
    activities = _insert(Activity, rows, project_id=copy.pk, version=1, pinned_day=None, pinned_mode_id=None)
    modes = _insert(Mode, resized(Mode.objects.filter(activity__project=original)), activity_id=activities)
    _insert(Need, Need.objects.filter(mode__activity__project=original), mode_id=modes, pool_id=pools)
    _insert(Spend, resized(Spend.objects.filter(budget__project=original)), mode_id=modes, budget_id=budgets)
    links = Precedence.objects.filter(successor__project=original)
    _insert(Precedence, links, successor_id=activities, predecessor_id=activities)
    spanned = Activity.spanned.through
    pairs = spanned.objects.filter(from_activity__project=original)
    _insert(spanned, pairs, from_activity_id=activities, to_activity_id=activities)
    if original.template:  # it is never planned, so the people and modes that it pins are meant for its copies
        pins = Activity.pinned_units.through
        _insert(pins, pins.objects.filter(activity__project=original), activity_id=activities, unit_id=units)
        _insert(UnitShare, UnitShare.objects.filter(mode__activity__project=original), mode_id=modes, unit_id=units)
        for activity in (one for one in rows if one.pinned_mode_id):
            Activity.objects.filter(pk=activities[activity.pk]).update(pinned_mode=modes[activity.pinned_mode_id or 0])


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


def _moved(day: date | None, shift: timedelta) -> date | None:
    return day and min(max(day + shift, FIRST_DATE), LAST_DATE)
