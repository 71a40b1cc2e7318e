"""Puts back what was deleted, under its old ids, so that plans and schedules know it again."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import CASCADE, F, ForeignKey, Model, Q

from projects.editing.errors import Conflict
from projects.editing.names import free_name, taken_names
from projects.editing.rights import may_edit_pool, require
from projects.models import Activity, Deletion, Event, Mode, Need, Pool, Precedence, Project, Unit, User
from projects.portfolio.wording import counted
from projects.storage.history import changing, locked, record
from projects.storage.remains import Remains, add_to, remains_of, restorable

MAIN_TABLES: dict[str, type[Model]] = {"project": Project, "pool": Pool, "unit": Unit, "activities": Activity}
# These are nothing without what they point at. Any other row, such as a link or a pin, can be left out.
ESSENTIAL = (Pool, Unit, Activity, Need)
ONLY_ADMINS = "Only admins can restore shared pools and their people and machines."


class Restored(NamedTuple):
    rows: list[Any]  # the project, pool or unit, or the activities
    notes: list[str]  # on whatever could not come back as it was


def may_restore(user: User, deletion: Deletion) -> bool:
    return user.is_admin or (user.is_planner and not deletion.is_shared)


def restore(user: User, deletion: Deletion) -> Restored:
    """Pins come back even if they can no longer hold: a run bends those."""
    require(may_restore(user, deletion), ONLY_ADMINS)
    with changing(user, f"Restored the deleted {title_of(deletion)}"):
        return put_back(user, deletion)


def put_back(user: User | None, deletion: Deletion) -> Restored:
    """As part of another edit. No user is the command line."""
    remains = remains_of(_take(deletion))
    notes = [*_loose_ends(remains), *_renamed(remains), *_renumbered(remains), *_lost_logins(remains)]
    for model, rows in remains.items():
        if _existing(model, rows.keys()):
            raise Conflict(f"The {title_of(deletion)} cannot be restored: its ids have been used again.")
        model._base_manager.bulk_create(rows[pk] for pk in sorted(rows))
    notes += [*_ties_to_spans(remains), *_broken_cycles(remains)]
    _check_pools(user, remains)
    _raise_versions(remains)
    return Restored(list(remains[MAIN_TABLES[deletion.kind]].values()), notes)


def forget(user: User, deletion: Deletion) -> None:
    require(user.is_admin, "Only admins can delete for good.")
    with locked():
        _take(deletion)
        record(user, Event.Kind.CHANGE, f"Deleted the {title_of(deletion)} for good")


def title_of(deletion: Deletion) -> str:
    """The name of activities is a phrase already."""
    if deletion.kind == "activities":
        return deletion.name
    return f"{'person or machine' if deletion.kind == 'unit' else deletion.kind} “{deletion}”"


def _take(deletion: Deletion) -> Deletion:
    found = restorable().defer(None).filter(pk=deletion.pk).first()
    if found is None:
        raise Conflict(f"The {title_of(deletion)} has been restored already, or is no longer kept.")
    Deletion.objects.filter(pk=found.pk).delete()
    return found


def _existing(model: type[Model], ids: Collection[int]) -> set[int]:
    near = model._base_manager.filter(pk__range=(min(ids), max(ids))).values_list("pk", flat=True) if ids else ()
    return set(near) & set(ids)


def _dangling(remains: Remains) -> Iterator[tuple[Model, "ForeignKey[Any, Any]"]]:
    for model, rows in remains.items():
        for key in (field for field in model._meta.fields if isinstance(field, ForeignKey)):
            target = key.remote_field.model
            outside = {getattr(row, key.attname) for row in rows.values()} - {None, *remains.get(target, ())}
            gone = outside - _existing(target, outside)
            yield from ((row, key) for row in rows.values() if getattr(row, key.attname) in gone)


def _loose_ends(remains: Remains) -> list[str]:
    """Settles each key to something that has been deleted since."""
    dangling = list(_dangling(remains))
    others = restorable() if dangling else []
    holders = {(model, pk): other for other in others for model, rows in remains_of(other).items() for pk in rows}
    notes, waiting, lost = [], defaultdict(list), 0
    for row, key in dangling:
        target = key.remote_field.model
        holder = holders.get((target, getattr(row, key.attname)))
        if key.null and key.remote_field.on_delete is not CASCADE:
            setattr(row, key.attname, None)
            if isinstance(row, Unit):
                notes.append(f"The {'login' if target is User else target._meta.verbose_name} of “{row}” is gone.")
        elif isinstance(row, ESSENTIAL) and holder:
            raise ValidationError(f"Restore the {title_of(holder)} first.")
        elif isinstance(row, Pool | Unit | Activity):
            raise ValidationError(f"“{row}” cannot be restored, since its {target._meta.verbose_name} is gone.")
        elif remains[type(row)].pop(row.pk, None):
            if holder:
                waiting[holder].append(row)
            lost += not holder
            if isinstance(row, Need):
                _without_crew(remains[Mode][row.mode_id])
    for holder, rows in waiting.items():
        add_to(holder, rows)
        notes.append(f"What ties it to the {title_of(holder)} comes back if that is restored.")
    if lost:
        notes.append(f"Left out: {counted(lost, 'reference')} to activities, people or budgets that are gone.")
    return notes


def _without_crew(mode: Any) -> None:
    if mode.work is not None:
        mode.hours, mode.work, mode.fewest = mode.work, None, None


def _rows(remains: Remains, model: type[Model]) -> list[Any]:
    return list(remains.get(model, {}).values())


def _renamed(remains: Remains) -> Iterator[str]:
    for model in (Project, Pool, Unit):
        if rows := _rows(remains, model):
            taken = taken_names(model)
            clashing = [row for row in rows if row.name.casefold() in taken]
            taken |= {row.name.casefold() for row in rows}
            for row in clashing:
                name, row.name = row.name, free_name(row.name, taken, "restored")
                yield f"The name “{name}” is in use, so this one is “{row}”."


def _renumbered(remains: Remains) -> Iterator[str]:
    rows = _rows(remains, Activity)
    if rows and Project not in remains:
        taken = set(Activity.objects.filter(project=rows[0].project_id).values_list("number", flat=True))
        highest = max([*taken, *(row.number for row in rows)])
        for number, row in enumerate([row for row in rows if row.number in taken], highest + 1):
            row.number = number
            yield f"“{row}” is now number {number}."


def _lost_logins(remains: Remains) -> Iterator[str]:
    units = _rows(remains, Unit)
    taken = set(Unit.objects.exclude(user=None).values_list("user", flat=True)) if units else set()
    for unit in units:
        if unit.user_id in taken:
            unit.user_id = None
            yield f"The login of “{unit}” now belongs to someone else."
        elif unit.user_id and User.objects.filter(pk=unit.user_id, is_active=False).exists():
            yield f"The login of “{unit}” stays deactivated until an admin makes it active under Logins."


def _ties_to_spans(remains: Remains) -> Iterator[str]:
    """An activity may have become a span meanwhile, or have stopped being one."""
    if Activity not in remains:
        return
    links = Precedence.objects.filter(Q(predecessor__is_span=True) | Q(successor__is_span=True))
    for before, after in list(links.values_list("predecessor__name", "successor__name")):
        yield f"“{after}” no longer comes after “{before}”, since an activity that spans others has no links."
    links.delete()
    Activity.spanned.through.objects.filter(Q(from_activity__is_span=False) | Q(to_activity__is_span=True)).delete()


def _broken_cycles(remains: Remains) -> Iterator[str]:
    """Links that were made meanwhile may close a cycle, which then passes through a link to the outside."""
    own = remains.get(Activity, {})
    pairs = {(link.predecessor_id, link.successor_id) for link in _rows(remains, Precedence)}
    entering = {(before, after) for before, after in pairs if before not in own}
    while entering and any(after not in own for _, after in pairs):
        graph: TopologicalSorter[int] = TopologicalSorter()
        for before, after in Precedence.objects.values_list("predecessor", "successor"):
            graph.add(after, before)
        try:
            return graph.prepare()
        except CycleError as error:
            before, after = next(pair for pair in pairwise(error.args[1]) if pair in entering)
            Precedence.objects.filter(predecessor=before, successor=after).delete()
            yield f"“{own[after]}” no longer comes after “{Activity.objects.get(pk=before)}”: that would make a cycle."


def _check_pools(user: User | None, remains: Remains) -> None:
    """A pool may have changed hands meanwhile."""
    for pool in Pool.objects.filter(pk__in={unit.pool_id for unit in _rows(remains, Unit)}):
        require(user is None or may_edit_pool(user, pool), ONLY_ADMINS)
    projects = {activity.project_id for activity in _rows(remains, Activity)}
    owned = Need.objects.filter(mode__activity__project__in=projects, pool__project__isnull=False)
    if need := owned.exclude(pool__project__in=projects).first():
        raise ValidationError(f"It needs the pool “{need.pool}”, which now belongs to “{need.pool.project}”.")


def _raise_versions(remains: Remains) -> None:
    """Of what stayed and has a link, a pin or a skill again, so that an older form cannot take that away."""
    owners: list[tuple[type[Model], type[Model], str]] = [
        (Activity, Precedence, "successor_id"),
        (Activity, Activity.pinned_units.through, "activity_id"),
        (Activity, Activity.spanned.through, "from_activity_id"),
        (Unit, Unit.also_in.through, "unit_id"),
    ]
    for owner, part, key in owners:
        stayed = {getattr(row, key) for row in _rows(remains, part)} - remains.get(owner, {}).keys()
        owner._base_manager.filter(pk__in=stayed).update(version=F("version") + 1)
