"""Writes the difference between two portfolio documents to the database, in bulk.

A part with an id is the stored row of that id; a part without one is new, and gets its id here.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
from django.db.models import F, Model, QuerySet

from projects import models
from projects.portfolio.document import (
    DAY_HOURS,
    MAX_NUMBER,
    Absence,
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
from projects.portfolio.links import Directory, links_of
from projects.portfolio.spans import spanned_rows
from projects.storage.assumed import save_assumed
from projects.storage.columns import columns_of, values_of

BATCH = 2000
Keyed = Project | Pool | Unit | Activity | Mode | NamedCalendar | Duty
LINK_COLUMNS = ("predecessor_id", "successor_id", *columns_of(models.Precedence, Precedence))


def save_difference(before: Portfolio, after: Portfolio, user: models.User | None) -> None:
    if after.calendar and after.calendar != before.calendar:
        _save_calendar(after.calendar)
    if (settings := values_of(models.Organisation, after)) != values_of(models.Organisation, before):
        models.Organisation.objects.update(**settings, version=F("version") + 1)
    _upsert(models.NamedCalendar, [(one, {}) for one in after.calendars if one not in before.calendars])
    _save_projects(before, after)
    _save_pools(before, after)
    _save_bill_rates(before, after)
    _save_duties(before, after)
    old = {
        activity.id: (position, activity)
        for project in before.projects
        for position, activity in enumerate(project.activities)
    }
    kept = {activity.id for project in after.projects for activity in project.activities}
    _delete(models.Activity, "id", [pk for pk in old if pk not in kept])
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
    for rows in _rows(models.Activity, "id", renumbered):
        rows.update(number=F("number") + MAX_NUMBER + 1)
    _upsert(
        models.Activity, [(a, {"project_id": p.id, "position": n, "is_span": bool(a.spans)}) for p, n, a in changed]
    )
    _close_gaps({project.id: project for project, _, _ in changed})
    activities = [activity for _, _, activity in changed]
    units = {unit.name: unit.id for pool in after.pools for unit in pool.units}
    _save_modes(after, [(project, activity) for project, _, activity in changed], edited, units)
    _save_pins(activities, edited, units)
    _save_progress(reported, units, user)
    save_assumed(activities, units)
    _save_links(before, after)
    _save_spanned(before, after)
    # Last, once no pin or report refers to them.
    modes = {mode.id for activity in activities for mode in activity.modes}
    unused = [mode.id for pk in edited for mode in old[pk][1].modes if mode.id and mode.id not in modes]
    _delete(models.Mode, "id", unused)
    budgets = {project.id: project.budgets for project in before.projects}
    for project in after.projects:
        if gone := budgets.get(project.id, {}).keys() - project.budgets.keys():
            models.Budget.objects.filter(project=project.id, name__in=gone).delete()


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
            for stored in _rows(model, "id", [row.pk for row in edited]):
                stored.update(version=F("version") + 1)
    manager.bulk_create([row for row in rows if not row.pk], BATCH)
    for (part, _), row in zip(parts, rows, strict=True):
        part.id = row.pk


def _close_gaps(projects: dict[int | None, Project]) -> None:
    """Deleting and restoring leave positions that are in order, but not each row's place in the list."""
    places = {a.id: place for project in projects.values() for place, a in enumerate(project.activities)}
    stored = models.Activity.objects.filter(project__in=list(projects)).values_list("id", "position")
    rows = [models.Activity(id=pk, position=places[pk]) for pk, position in stored if position != places[pk]]
    models.Activity.objects.bulk_update(rows, ["position"], BATCH)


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
    stored = dict(models.Holiday.objects.values_list("day", "name"))
    _delete(models.Holiday, "day", list(stored.keys() - set(calendar.holidays)))
    for day in (day for day in calendar.holidays if day in stored):
        if (name := calendar.holiday_names.get(day, "")) != stored[day]:
            models.Holiday.objects.filter(day=day).update(name=name, version=F("version") + 1)
    days = set(calendar.holidays) - stored.keys()
    holidays = [models.Holiday(day=day, name=calendar.holiday_names.get(day, "")) for day in sorted(days)]
    models.Holiday.objects.bulk_create(holidays, BATCH)


def _save_projects(before: Portfolio, after: Portfolio) -> None:
    old = {project.id: project for project in before.projects}
    changed = [project for project in after.projects if project != old.get(project.id)]
    for project in changed:
        project.archived |= project.template  # a merge may take one from each side
    _upsert(models.Project, [(p, {}) for p in changed])
    models.ClientPage.objects.filter(project__archived=True).delete()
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
    known = {pool.id: values_of(models.Pool, pool) for pool in before.pools}
    others = [pool for pool in after.pools if known.get(pool.id) != values_of(models.Pool, pool)]
    _upsert(models.Pool, [(pool, {"project_id": owners.get(pool.project or "")}) for pool in others])
    old = {unit.id: (pool.id, unit) for pool in before.pools for unit in pool.units}
    changed = [(unit, pool) for pool in after.pools for unit in pool.units if old.get(unit.id) != (pool.id, unit)]
    calendars = {calendar.name: calendar.id for calendar in after.calendars}
    rows = [(unit, {"pool_id": pool.id, "calendar_id": calendars.get(unit.calendar or "")}) for unit, pool in changed]
    _upsert(models.Unit, rows)
    pair, pools = models.Unit.also_in.through, {pool.name: pool.id for pool in after.pools}
    edited = [unit.id for unit, _ in changed if unit.id in old]
    _delete(pair, "unit_id", edited)
    pair.objects.bulk_create([pair(unit_id=u.id, pool_id=pools[name]) for u, _ in changed for name in u.also_in], BATCH)
    _save_absences([unit for unit, _ in changed], edited)


def _save_absences(units: list[Unit], edited: list[int | None]) -> None:
    """Those that have not changed keep their rows."""
    stored = defaultdict(list)
    for rows in _rows(models.Absence, "unit_id", edited):
        for pk, *values in rows.values_list("id", "unit_id", *columns_of(models.Absence, Absence)):
            stored[tuple(values)].append(pk)
    added = []
    for unit in units:
        for own in (values_of(models.Absence, absence) for absence in unit.absences):
            if same := stored.get((unit.id, *own.values())):
                same.pop(0)
            else:
                added.append(models.Absence(unit_id=unit.id, **own))
    _delete(models.Absence, "id", [pk for ids in stored.values() for pk in ids])
    models.Absence.objects.bulk_create(added, BATCH)


def _save_bill_rates(before: Portfolio, after: Portfolio) -> None:
    old = {project.id: project.bill_rates for project in before.projects}
    changed = [project for project in after.projects if project.bill_rates != old.get(project.id, {})]
    pools = {pool.name: pool.id for pool in after.pools}
    _delete(models.BillRate, "project_id", [project.id for project in changed])
    rows = [
        models.BillRate(project_id=project.id, pool_id=pools[name], rate=rate)
        for project in changed
        for name, rate in project.bill_rates.items()
    ]
    models.BillRate.objects.bulk_create(rows, BATCH)


def _save_duties(before: Portfolio, after: Portfolio) -> None:
    pools = {pool.name: pool.id for pool in after.pools}
    units = {unit.name: unit.id for pool in after.pools for unit in pool.units}
    old = {duty.id: duty for duty in before.duties}
    _delete(models.Duty, "id", list(old.keys() - {duty.id for duty in after.duties}))
    changed = [duty for duty in after.duties if duty != old.get(duty.id)]
    keys = {"unit": units, "pool": pools, "project": {project.name: project.id for project in after.projects}}
    _upsert(models.Duty, [(d, {f"{key}_id": ids.get(getattr(d, key)) for key, ids in keys.items()}) for d in changed])


def _save_modes(
    after: Portfolio, activities: list[tuple[Project, Activity]], edited: list[int], units: dict[str, int | None]
) -> None:
    for table in (models.UnitShare, models.Need, models.Spend):
        _delete(table, "mode__activity_id", edited)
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
    _delete(pair, "activity_id", edited)
    for stored in _rows(models.Activity, "id", edited):
        stored.update(pinned_day=None, pinned_mode=None)
    pins = [(activity, activity.pin) for activity in activities if activity.pin]
    rows = [models.Activity(id=a.id, pinned_day=pin.first_day, pinned_mode_id=_mode_id(a, pin.mode)) for a, pin in pins]
    models.Activity.objects.bulk_update(rows, ["pinned_day", "pinned_mode"], BATCH)
    pairs = [pair(activity_id=a.id, unit_id=units[name]) for a, pin in pins for name in set(pin.units)]
    pair.objects.bulk_create(pairs, BATCH)


def _save_progress(activities: list[Activity], units: dict[str, int | None], user: models.User | None) -> None:
    _delete(models.Progress, "activity_id", [activity.id for activity in activities])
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
        _delete(models.Precedence, "id", [row[0] for row in stored if row[1:] in gone])
    rows = [models.Precedence(**dict(zip(LINK_COLUMNS, link, strict=True))) for link in new if link not in old]
    models.Precedence.objects.bulk_create(rows, BATCH)


def _links(portfolio: Portfolio) -> dict[tuple[Any, ...], None]:
    """By ids, in order."""
    ids = [[activity.id for activity in project.activities] for project in portfolio.projects]
    return dict.fromkeys(
        (ids[before[0]][before[1]], ids[after[0]][after[1]], *values_of(models.Precedence, link).values())
        for before, after, link in links_of(portfolio)
    )


def _save_spanned(before: Portfolio, after: Portfolio) -> None:
    old, new, pair = _spanned(before), _spanned(after), models.Activity.spanned.through
    _delete(pair, "from_activity_id", [pk for pk in old if old[pk] != new.get(pk)])
    pairs = [pair(from_activity_id=pk, to_activity_id=to) for pk in new if old.get(pk) != new[pk] for to in new[pk]]
    pair.objects.bulk_create(pairs, BATCH)


def _spanned(portfolio: Portfolio) -> dict[int | None, list[int | None]]:
    """By ids, for the spans that list them."""
    directory = Directory(portfolio)
    return {
        activity.id: [project.activities[row].id for row in spanned_rows(directory, project, activity)]
        for project in portfolio.projects
        for activity in project.activities
        if isinstance(activity.spans, list)
    }


def _rows(model: type[Model], column: str, keys: Sequence[object]) -> Iterator[QuerySet[Any]]:
    """In batches, since a query takes only so many values."""
    for start in range(0, len(keys), BATCH):
        yield model._default_manager.filter(**{f"{column}__in": keys[start : start + BATCH]})


def _delete(model: type[Model], column: str, keys: Sequence[object]) -> None:
    for rows in _rows(model, column, keys):
        rows.delete()
