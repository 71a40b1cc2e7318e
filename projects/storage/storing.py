from msgspec import Struct
from msgspec.structs import replace

from projects import models
from projects.exchange.merging.portfolio import Merged, merge
from projects.exchange.source import Options, Reading
from projects.portfolio.document import Portfolio
from projects.portfolio.validation import validate
from projects.portfolio.wording import counted, listed, quoted
from projects.storage.baselines import save_from_file
from projects.storage.history import changing, locked, record
from projects.storage.logins import last_days
from projects.storage.remains import keep
from projects.storage.remembering import Earlier, pack, remember
from projects.storage.saving import save_difference
from projects.storage.snapshot import snapshot
from projects.storage.worked_files import Change, HoursImport


class Record(Struct):
    """All that undoing an import needs."""

    before: Portfolio
    after: Portfolio
    deletions: list[int]
    memories: Earlier
    logins: list[int] = []  # those that were active before it
    worked: list[Change] = []
    baselines: list[int] = []  # that it added


def store(portfolio: Portfolio, user: models.User | None) -> list[models.Project]:
    """Adds a document to the database, all or nothing. `user` is who the history names; rights are not checked."""
    validate(portfolio)
    with locked():
        merged = merge(snapshot(archived=True), Reading(portfolio, [], "document"), Options(conflicts="file"), title="")
        _save(merged, user, "a portfolio document", HoursImport(merged, "document", user, prefers_file=True))
    return list(models.Project.objects.filter(id__in=[project.id for project in merged.projects]))


def save_import(
    merged: Merged, user: models.User | None, origin: str, format: str, hours: HoursImport
) -> models.Import | None:
    """Call it under the lock under which `merged.before` is known to be current. None has changed nothing."""
    logins = list(last_days())
    summary, deletions, worked = _save(merged, user, origin, hours)
    baselines = save_from_file(merged, models.Organisation.get().today(), with_money=not user or user.may_see_money)
    if baselines and not summary:
        summary = f"{origin}: added {counted(len(baselines), 'baseline')}"
        record(user, models.Event.Kind.CHANGE, f"Imported {summary}")
    memories = remember(format, merged)
    if not summary:
        return None
    return models.Import.objects.create(
        username=user.username if user else "",
        summary=summary,
        project_ids=[project.id for project in merged.projects],
        is_shared=(user is None or user.is_admin) and _shared(merged.before) != _shared(merged.after),
        record=pack(Record(merged.before, merged.after, deletions, memories, logins, worked, baselines)),
    )


def keep_deleted(before: Portfolio, after: Portfolio, user: models.User | None) -> list[int]:
    """Puts the activities that saving will delete into Recently deleted."""
    kept = {activity.id for project in after.projects for activity in project.activities}
    deletions = []
    for project in before.projects:
        if gone := [activity for activity in project.activities if activity.id not in kept]:
            names = listed([quoted(activity.name) for activity in gone])
            name = f"{'activities' if gone[1:] else 'activity'} {names} of {quoted(project.name)}"
            rows = models.Activity.objects.filter(pk__in=[activity.id for activity in gone])
            deletions.append(keep(user, "activities", name, rows).pk)
    return deletions


def _save(
    merged: Merged, user: models.User | None, origin: str, hours: HoursImport
) -> tuple[str, list[int], list[Change]]:
    if merged.after == merged.before and not hours.changes_any:
        return "", [], []
    added = [quoted(project.name) for project in merged.projects if not project.id]
    updated = [quoted(project.name) for project in merged.projects if project.id]
    pools = [quoted(pool.name) for pool in merged.pools if pool.is_new or pool.added or pool.changed]
    parts = {"added": added, "updated": updated, "added or changed the pools": pools}
    details = "; ".join(f"{verb} {listed(names)}" for verb, names in parts.items() if names)
    summary = f"{origin}: {details or 'changed calendars or duties'}"
    with changing(user, f"Imported {summary}"):
        deletions = keep_deleted(merged.before, merged.after, user)
        save_difference(merged.before, merged.after, user)
        worked = hours.save()
    return summary, deletions, worked


def _shared(portfolio: Portfolio) -> Portfolio:
    pools = [pool for pool in portfolio.pools if pool.project is None]
    return replace(portfolio, projects=[], pools=pools)
