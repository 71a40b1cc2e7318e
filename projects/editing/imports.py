"""Undoes a whole import. What has been edited since stays, and what the import added goes to Recently deleted."""

from copy import deepcopy

from django.core.exceptions import ValidationError
from django.db.models import Model

from projects.editing.errors import Conflict
from projects.editing.restoring import put_back
from projects.editing.rights import require
from projects.exchange.merging.reverting import Reverter
from projects.exchange.notes import Notes
from projects.models import Activity, Event, Import, NamedCalendar, Organisation, Pool, Project, Unit, User
from projects.portfolio.errors import Refused
from projects.portfolio.money import money_in
from projects.portfolio.validation import validate
from projects.storage import history
from projects.storage.baselines import delete_baselines
from projects.storage.remains import keep, restorable, undoable
from projects.storage.remembering import remember_as_before, unpack
from projects.storage.saving import save_difference
from projects.storage.snapshot import snapshot
from projects.storage.storing import Record, keep_deleted
from projects.storage.worked_files import take_back


def may_undo(user: User | None, done: Import) -> bool:
    """No user is the command line."""
    return user is None or user.is_admin or (user.is_planner and not done.is_shared)


def is_overlaid(done: Import, later: Import) -> bool:
    """Whether a later import has to be undone first."""
    is_related = set(done.project_ids) & set(later.project_ids) or not (done.project_ids or later.project_ids)
    return later.pk > done.pk and bool(is_related)


def undo_import(user: User | None, done: Import) -> list[str]:
    """Returns notes on whatever does not go back."""
    require(may_undo(user, done), "Only admins can undo an import that changed shared pools or calendars.")
    notes = Notes()
    with history.changing(user, f"Undid the import of {done}"):
        record = _take(done)
        if user and money_in(record.before) != money_in(record.after):
            require(user.may_see_money, "This import changed money, so only someone who may see that can undo it.")
        older = {project.id for project in record.before.projects}
        for project in Project.objects.filter(pk__in=set(done.project_ids) - older):
            _delete(user, project)
        restored: set[int] = set()
        for deletion in restorable().filter(pk__in=record.deletions):
            rows = put_back(user, deletion).rows
            restored |= {row.pk for row in rows}
        _note_lost(record, notes)
        now = snapshot(archived=True)
        reverted = deepcopy(now)
        reverter = Reverter(reverted, record.before, record.after, notes)
        reverter.revert(restored)
        try:
            validate(reverted)
        except Refused as refusal:
            raise ValidationError(["Later edits stand in the way of undoing it.", *refusal.problems[:5]]) from refusal
        keep_deleted(now, reverted, user)
        ended = _ended_logins(record)
        save_difference(now, reverted, user)
        try:
            take_back(record.worked, done.project_ids, user, notes)
        except Refused as refusal:
            raise ValidationError(["Its hours worked cannot be taken back.", *refusal.problems[:5]]) from refusal
        delete_baselines(record.baselines)
        _reactivate(user, ended, notes)
        _delete_unused(user, reverter, notes)
        remember_as_before(record.memories)
    return notes.lines()


def _take(done: Import) -> Record:
    found = undoable().defer(None).filter(pk=done.pk).first()
    if found is None:
        raise Conflict("That import has been undone already, or is no longer kept.")
    if later := next((one for one in undoable().filter(pk__gt=done.pk) if is_overlaid(done, one)), None):
        raise Conflict(f"Undo the later import of {later} first.")
    Import.objects.filter(pk=done.pk).delete()
    return unpack(found.record, Record)


def _ended_logins(record: Record) -> list[int]:
    """Those that are inactive because a last day which the import gave has passed."""
    before, after = (
        {unit.id: unit.leaves for pool in side.pools for unit in pool.units} for side in (record.before, record.after)
    )
    left = Unit.objects.filter(user__in=record.logins, user__is_active=False, leaves__lt=Organisation.get().today())
    rows = left.values_list("pk", "leaves", "user")
    return [login for pk, leaves, login in rows if before.get(pk) != leaves == after.get(pk)]


def _reactivate(user: User | None, logins: list[int], notes: Notes) -> None:
    for login in User.objects.filter(pk__in=logins).exclude(unit__leaves__lt=Organisation.get().today()):
        if login.is_planner and user and not user.is_admin:
            notes.about("Only an admin can reactivate these logins", login.username)
            continue
        login.is_active = True
        login.save(update_fields=["is_active"])
        history.record(user, Event.Kind.ACCOUNT, f"Reactivated the login {login.username}, whose person stays")
        notes.about("These logins are active again, and need new keys and calendar feeds", login.username)


def _note_lost(record: Record, notes: Notes) -> None:
    known = {a.id for project in record.after.projects for a in project.activities}
    known |= set(Activity.objects.values_list("pk", flat=True))
    for activity in (a for project in record.before.projects for a in project.activities if a.id not in known):
        notes.about("These were deleted for good, and cannot come back", activity.name)


def _delete_unused(user: User | None, reverter: Reverter, notes: Notes) -> None:
    pools, units, calendars = reverter.unused()
    signing_in = Unit.objects.exclude(user=None)
    for unit in signing_in.filter(pk__in=[one.id for one in (*units, *(u for p in pools for u in p.units))]):
        notes.about("These stay, since they have a login now", unit.name)
    for pool in Pool.objects.filter(pk__in=[one.id for one in pools]).exclude(units__in=signing_in):
        _delete(user, pool)
    for unit in Unit.objects.filter(pk__in=[one.id for one in units], user=None):
        _delete(user, unit)
    NamedCalendar.objects.filter(pk__in=[one.id for one in calendars], units=None).delete()


def _delete(user: User | None, row: Model) -> None:
    keep(user, type(row).__name__.lower(), str(row), type(row)._default_manager.filter(pk=row.pk))
    row.delete()
