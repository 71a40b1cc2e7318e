"""Writes the difference between two portfolio documents to the database, in bulk.

A part with an id is the stored row of that id; a part without one is new, and gets its id here.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
from django.db.models import F, Model

from projects import models
from projects.portfolio.document import (
    DAY_HOURS,
    MAX_NUMBER,
    Activity,
    Calendar,
    Duty,
    Mode,
    NamedCalendar,
    Pool,
    Portfolio,
    Precedence,
    Project,
    Unit,
)
from projects.portfolio.links import links_of
from projects.storage.assumed import save_assumed
from projects.storage.columns import columns_of, values_of

BATCH = 2000
Keyed = Project | Pool | Unit | Activity | Mode | NamedCalendar | Duty
LINK_COLUMNS = ("predecessor_id", "successor_id", *columns_of(models.Precedence, Precedence))


def save_difference(before: Portfolio, after: Portfolio, user: models.User | None) -> None:
    if after.calendar and after.calendar != before.calendar:
        _save_calendar(after.calendar)
    if (after.one_crew, after.spread) != (before.one_crew, before.spread):
        models.Organisation.objects.update(one_crew=after.one_crew, spread=after.spread, version=F("version") + 1)
    _upsert(models.NamedCalendar, [(one, {}) for one in after.calendars if one not in before.calendars])
    _save_projects(before, after)
    _save_pools(before, after)
    _save_duties(before, after)
    old = {
        activity.id: (position, activity)
        for project in before.projects
        for position, activity in enumerate(project.activities)
    }
    kept = {activity.id for project in after.projects for activity in project.activities}
    models.Activity.objects.filter(id__in=[pk for pk in old if pk and pk not in kept]).delete()
    changed = [
        (project, position, activity)
        for project in after.projects
        for position, activity in enumerate(project.activities)
        if old.get(activity.id) != (position, activity)
    ]
    reported = [a for _, _, a in changed if a.progress != (old[a.id][1].progress if a.id else None)]
    edited = [activity.id for _, _, activity in changed if activity.id]
    # Numbers are unique at every moment, so those that change step aside first.
    renumbered = [a.id for _, _, a in changed if a.id and a.number != old[a.id][1].number]
    models.Activity.objects.filter(id__in=renumbered).update(number=F("number") + MAX_NUMBER + 1)
    _upsert(models.Activity, [(a, {"project_id": p.id, "position": n}) for p, n, a in changed])
    activities = [activity for _, _, activity in changed]
    units = {unit.name: unit.id for pool in after.pools for unit in pool.units}
    _save_modes(after, [(project, activity) for project, _, activity in changed], edited, units)
    _save_pins(activities, edited, units)
    _save_progress(reported, units, user)
    save_assumed(activities, units)
    _save_links(before, after)
    # Last, once no pin or report refers to them.
    modes = {mode.id for activity in activities for mode in activity.modes}
    unused = [mode.id for pk in edited for mode in old[pk][1].modes if mode.id and mode.id not in modes]
    models.Mode.objects.filter(id__in=unused).delete()


def _upsert(model: type[Model], parts: Sequence[tuple[Keyed, dict[str, Any]]]) -> None:
    """Each part comes with the values of its columns that are not fields of its own."""
    if not parts:
        return
    rows = [model(**values_of(model, part), **more) for part, more in parts]
    manager = model._default_manager
    if edited := [row for row in rows if row.pk]:
        columns = [name for name in (*values_of(model, parts[0][0]), *parts[0][1]) if name != "id"]
        manager.bulk_create(edited, BATCH, update_conflicts=True, update_fields=columns, unique_fields=["id"])
        if model is not models.Mode:
            manager.filter(pk__in=[row.pk for row in edited]).update(version=F("version") + 1)
    manager.bulk_create([row for row in rows if not row.pk], BATCH)
    for (part, _), row in zip(parts, rows, strict=True):
        part.id = row.pk


def _save_calendar(calendar: Calendar) -> None:
    models.Organisation.objects.update(
        week=calendar.week,
        country=calendar.country,
        region=calendar.region,
        time_zone=calendar.time_zone,
        hours=calendar.hours or DAY_HOURS,
        extra_days=msgspec.to_builtins(calendar.extra_days),
        version=F("version") + 1,
    )
    days = set(calendar.holidays) - set(models.Holiday.objects.values_list("day", flat=True))
    holidays = [models.Holiday(day=day, name=calendar.holiday_names.get(day, "")) for day in sorted(days)]
    models.Holiday.objects.bulk_create(holidays, BATCH)


def _save_projects(before: Portfolio, after: Portfolio) -> None:
    old = {project.id: project for project in before.projects}
    changed = [project for project in after.projects if project != old.get(project.id)]
    _upsert(models.Project, [(p, {}) for p in changed])
    added = []
    for project in changed:
        stored = old[project.id].budgets if project.id in old else {}
        for name, amount in project.budgets.items():
            if name not in stored:
                added.append(models.Budget(project_id=project.id, name=name, amount=amount))
            elif project.id and amount != stored[name]:
                budget = models.Budget.objects.filter(project_id=project.id, name=name)
                budget.update(amount=amount, version=F("version") + 1)
    models.Budget.objects.bulk_create(added, BATCH)


def _save_pools(before: Portfolio, after: Portfolio) -> None:
    owners = {project.name: project.id for project in after.projects}
    added = [(pool, {"project_id": owners.get(pool.project or "")}) for pool in after.pools if not pool.id]
    _upsert(models.Pool, added)
    old = {unit.id: (pool.id, unit) for pool in before.pools for unit in pool.units}
    changed = [(unit, pool) for pool in after.pools for unit in pool.units if old.get(unit.id) != (pool.id, unit)]
    calendars = {calendar.name: calendar.id for calendar in after.calendars}
    rows = [(unit, {"pool_id": pool.id, "calendar_id": calendars.get(unit.calendar or "")}) for unit, pool in changed]
    _upsert(models.Unit, rows)
    pair, pools = models.Unit.also_in.through, {pool.name: pool.id for pool in after.pools}
    for ids in _batches([unit.id for unit, _ in changed if unit.id and unit.id in old]):
        pair.objects.filter(unit_id__in=ids).delete()
    pair.objects.bulk_create([pair(unit_id=u.id, pool_id=pools[name]) for u, _ in changed for name in u.also_in], BATCH)
    absences = [
        models.Absence(unit_id=unit.id, **values_of(models.Absence, absence))
        for unit, _ in changed
        for absence in unit.absences
        if unit.id not in old or absence not in old[unit.id][1].absences
    ]
    models.Absence.objects.bulk_create(absences, BATCH)


def _save_duties(before: Portfolio, after: Portfolio) -> None:
    pools = {pool.name: pool.id for pool in after.pools}
    units = {unit.name: unit.id for pool in after.pools for unit in pool.units}
    changed = [duty for duty in after.duties if duty not in before.duties]
    _upsert(
        models.Duty, [(d, {"unit_id": units.get(d.unit or ""), "pool_id": pools.get(d.pool or "")}) for d in changed]
    )


def _save_modes(
    after: Portfolio, activities: list[tuple[Project, Activity]], edited: list[int], units: dict[str, int | None]
) -> None:
    models.UnitShare.objects.filter(mode__activity_id__in=edited).delete()
    models.Need.objects.filter(mode__activity_id__in=edited).delete()
    models.Spend.objects.filter(mode__activity_id__in=edited).delete()
    placed = [(mode, {"activity_id": a.id, "position": n}) for _, a in activities for n, mode in enumerate(a.modes)]
    _upsert(models.Mode, placed)
    pools = {pool.name: pool.id for pool in after.pools}
    stored = models.Budget.objects.values_list("id", "project_id", "name")
    budgets: dict[tuple[int | None, str], int] = {(owner, name): pk for pk, owner, name in stored}
    needs, shares, spends = [], [], []
    for project, activity in activities:
        for mode in activity.modes:
            for name, count in mode.needs.items():
                if count:
                    share = mode.shares.get(name)
                    needs.append(models.Need(mode_id=mode.id, pool_id=pools[name], units=count, share=share))
            for name, share in mode.shares.items():
                if name not in mode.needs:
                    shares.append(models.UnitShare(mode_id=mode.id, unit_id=units[name], share=share))
            for name, amount in mode.spends.items():
                spends.append(models.Spend(mode_id=mode.id, budget_id=budgets[project.id, name], amount=amount))
    models.Need.objects.bulk_create(needs, BATCH)
    models.UnitShare.objects.bulk_create(shares, BATCH)
    models.Spend.objects.bulk_create(spends, BATCH)


def _mode_id(activity: Activity, name: str | None) -> int | None:
    return next((mode.id for mode in activity.modes if mode.name == name), None)


def _save_pins(activities: list[Activity], edited: list[int], units: dict[str, int | None]) -> None:
    pair = models.Activity.pinned_units.through
    pair.objects.filter(activity_id__in=edited).delete()
    models.Activity.objects.filter(id__in=edited).update(pinned_day=None, pinned_mode=None)
    pins = [(activity, activity.pin) for activity in activities if activity.pin]
    rows = [models.Activity(id=a.id, pinned_day=pin.first_day, pinned_mode_id=_mode_id(a, pin.mode)) for a, pin in pins]
    models.Activity.objects.bulk_update(rows, ["pinned_day", "pinned_mode"], BATCH)
    pairs = [pair(activity_id=a.id, unit_id=units[name]) for a, pin in pins for name in set(pin.units)]
    pair.objects.bulk_create(pairs, BATCH)


def _save_progress(activities: list[Activity], units: dict[str, int | None], user: models.User | None) -> None:
    models.Progress.objects.filter(activity_id__in=[activity.id for activity in activities]).delete()
    reports = [(activity, activity.progress) for activity in activities if activity.progress]
    rows = [
        models.Progress(
            activity_id=activity.id,
            **values_of(models.Progress, report),
            mode_id=_mode_id(activity, report.mode),
            reported_by=user,
        )
        for activity, report in reports
    ]
    models.Progress.objects.bulk_create(rows, BATCH)
    pair = models.Progress.units.through
    pairs = [
        pair(progress_id=row.pk, unit_id=units[name])
        for row, (_, report) in zip(rows, reports, strict=True)
        for name in set(report.units)
    ]
    pair.objects.bulk_create(pairs, BATCH)


def _save_links(before: Portfolio, after: Portfolio) -> None:
    old, new = _links(before), _links(after)
    if gone := old.keys() - new.keys():
        stored = models.Precedence.objects.values_list("id", *LINK_COLUMNS)
        for ids in _batches([row[0] for row in stored if row[1:] in gone]):
            models.Precedence.objects.filter(id__in=ids).delete()
    rows = [models.Precedence(**dict(zip(LINK_COLUMNS, link, strict=True))) for link in new if link not in old]
    models.Precedence.objects.bulk_create(rows, BATCH)


def _links(portfolio: Portfolio) -> dict[tuple[Any, ...], None]:
    """By ids, in order."""
    ids = [[activity.id for activity in project.activities] for project in portfolio.projects]
    return dict.fromkeys(
        (ids[before[0]][before[1]], ids[after[0]][after[1]], *values_of(models.Precedence, link).values())
        for before, after, link in links_of(portfolio)
    )


def _batches(ids: list[int]) -> Iterator[list[int]]:
    return (ids[start : start + BATCH] for start in range(0, len(ids), BATCH))
