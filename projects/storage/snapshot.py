"""The database as a portfolio document, in a fixed number of queries."""

import sys
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

import msgspec
from django.db.models import Model, Q, QuerySet

from projects import models
from projects.portfolio.document import (
    DAY_HOURS,
    VERSION,
    Absence,
    Activity,
    Calendar,
    Duty,
    Mode,
    NamedCalendar,
    Part,
    Pin,
    Pool,
    Portfolio,
    Precedence,
    Progress,
    Project,
    Unit,
    forget_ids,
)
from projects.storage.assumed import add_assumed
from projects.storage.columns import columns_of
from projects.storage.worked_totals import add_totals

References = dict[int | None, tuple[str, str | int]]  # by an activity's id: its project, and its name or number


def snapshot(
    *, start: date | None = None, archived: bool = False, ids: bool = True, only: Collection[int] | None = None
) -> Portfolio:
    """Take `history.locked()` first where an edit between two of the queries would matter. `only` names projects."""
    organisation = models.Organisation.get()
    rows = models.Project.objects.all() if archived else models.Project.objects.filter(archived=False)
    rows = rows if only is None else rows.filter(pk__in=only)
    # Only the very same string counts as the default, which an export leaves out.
    projects = {row["id"]: Project(**{**row, "aim": sys.intern(row["aim"])}) for row in _values(rows, Project)}
    portfolio, pools = _people(organisation, projects)
    _add_bill_rates(projects, pools)
    activities = _activities(projects)
    units = {unit.id: unit.name for pool in pools.values() for unit in pool.units}
    modes = _modes(activities, projects, pools, units)
    _add_pins(activities, modes, units)
    _add_progress(activities, modes, units)
    add_assumed(activities, units)
    if not archived:  # the whole portfolio is read to be merged or exported, and never to be planned
        add_totals(activities, projects, units)
    references = _references(projects)
    _add_links(activities, projects, references)
    _add_spanned(activities, references)
    portfolio.start, portfolio.projects = start or organisation.today(), list(projects.values())
    if not ids:
        forget_ids(portfolio)
    return portfolio


def people_snapshot() -> Portfolio:
    """Calendars, pools and duties without the projects: all that `Attendance` needs."""
    rows = list(models.Project.objects.values_list("id", "name", "archived", "tentative"))
    portfolio = _people(models.Organisation.get(), {pk: Project(name=name) for pk, name, _, _ in rows})[0]
    unplanned = {name for _, name, *reasons in rows if any(reasons)}
    portfolio.duties = [duty for duty in portfolio.duties if duty.project not in unplanned]
    return portfolio


def calendar_of(organisation: models.Organisation) -> Calendar:
    holidays = dict(models.Holiday.objects.values_list("day", "name"))
    return Calendar(
        week=organisation.week,
        holidays=list(holidays),
        holiday_names={day: name for day, name in holidays.items() if name},
        country=organisation.country,
        region=organisation.region,
        time_zone=organisation.time_zone,
        hours=None if organisation.hours == DAY_HOURS else organisation.hours,
        extra_days=[date.fromisoformat(day) for day in organisation.extra_days],
    )


def _values(rows: QuerySet[Any], part: type[Part], *keys: str) -> list[dict[str, Any]]:
    model: type[Model] = rows.model
    return list(rows.values(*columns_of(model, part), *keys))


def _people(organisation: models.Organisation, projects: dict[int, Project]) -> tuple[Portfolio, dict[int, Pool]]:
    calendars = msgspec.convert(_values(models.NamedCalendar.objects.all(), NamedCalendar), list[NamedCalendar])
    pools = _pools(projects, {calendar.id: calendar.name for calendar in calendars})
    portfolio = Portfolio(
        crewplan=VERSION,
        calendar=calendar_of(organisation),
        calendars=calendars,
        pools=list(pools.values()),
        duties=_duties(pools, projects),
        one_crew=organisation.one_crew,
        spread=organisation.spread,
        in_one_go_hours=organisation.in_one_go_hours,
        currency=organisation.currency,
    )
    return portfolio, pools


def _pools(projects: dict[int, Project], calendars: dict[int | None, str]) -> dict[int, Pool]:
    pools = {}
    for row in _values(models.Pool.objects.order_by("id"), Pool, "project_id"):
        if (owner := row.pop("project_id")) is None or owner in projects:
            pools[row["id"]] = Pool(**row, project=projects[owner].name if owner else None)
    absences, skills = defaultdict(list), defaultdict(list)
    for row in _values(models.Absence.objects.all(), Absence, "unit_id"):
        absences[row.pop("unit_id")].append(Absence(**row))
    for unit, other in models.Unit.also_in.through.objects.order_by("pool_id").values_list("unit_id", "pool_id"):
        if other in pools:
            skills[unit].append(pools[other].name)
    for row in _values(models.Unit.objects.all(), Unit, "pool_id", "calendar_id"):
        calendar = calendars.get(row.pop("calendar_id"))
        if pool := pools.get(row.pop("pool_id")):
            pool.units.append(Unit(**row, calendar=calendar, absences=absences[row["id"]], also_in=skills[row["id"]]))
    return pools


def _duties(pools: dict[int, Pool], projects: dict[int, Project]) -> list[Duty]:
    """The retainer of a planned project takes its time even where that project is not asked for."""
    units = {unit.id: unit.name for pool in pools.values() for unit in pool.units}
    duties = []
    counts = Q(project=None) | Q(project__in=projects) | Q(project__archived=False, project__tentative=False)
    for row in _values(models.Duty.objects.filter(counts), Duty, "unit_id", "pool_id", "project_id"):
        unit, pool = units.get(row.pop("unit_id")), pools.get(row.pop("pool_id"))
        project = projects.get(row.pop("project_id"))
        if unit or pool:
            holder, owner = pool.name if pool else None, project.name if project else None
            duties.append(Duty(**row, unit=unit, pool=holder, project=owner))
    return duties


def _add_bill_rates(projects: dict[int, Project], pools: dict[int, Pool]) -> None:
    for project, pool, rate in models.BillRate.objects.values_list("project_id", "pool_id", "rate"):
        # A project may have been restored after the pool went to another.
        if project in projects and pool in pools and pools[pool].project in (None, projects[project].name):
            projects[project].bill_rates[pools[pool].name] = rate


def _activities(projects: dict[int, Project]) -> dict[int, Activity]:
    activities = {}
    for row in _values(models.Activity.objects.filter(project_id__in=projects), Activity, "project_id", "is_span"):
        project, spans = projects[row.pop("project_id")], row.pop("is_span")
        activities[row["id"]] = activity = Activity(**row, modes=[], spans=spans)
        project.activities.append(activity)
    return activities


def _modes(
    activities: dict[int, Activity], projects: dict[int, Project], pools: dict[int, Pool], units: dict[int | None, str]
) -> dict[int, Mode]:
    modes = {}
    for row in _values(models.Mode.objects.filter(activity__project_id__in=projects), Mode, "activity_id"):
        if activity := activities.get(row.pop("activity_id")):
            row["range"] = row["range"] and tuple(row["range"])
            modes[row["id"]] = Mode(**row)
            activity.modes.append(modes[row["id"]])
    needs = models.Need.objects.filter(mode__activity__project_id__in=projects)
    for mode, pool, count, share in needs.values_list("mode_id", "pool_id", "units", "share"):
        if mode in modes and pool in pools:
            modes[mode].needs[pools[pool].name] = count
            if share is not None:
                modes[mode].shares[pools[pool].name] = share
    for mode, unit, share in models.UnitShare.objects.values_list("mode_id", "unit_id", "share"):
        if mode in modes and unit in units:
            modes[mode].shares[units[unit]] = share
    budgets = {}
    for pk, project, name, amount in models.Budget.objects.values_list("id", "project_id", "name", "amount"):
        if project in projects:
            budgets[pk] = name
            projects[project].budgets[name] = amount
    spends = models.Spend.objects.filter(budget__project_id__in=projects)
    for mode, budget, amount in spends.values_list("mode_id", "budget_id", "amount"):
        if mode in modes and budget in budgets:
            modes[mode].spends[budgets[budget]] = amount
    return modes


def _unit_names(pairs: QuerySet[Any], owner: str, units: dict[int | None, str]) -> dict[int, list[str]]:
    names = defaultdict(list)
    for key, unit in pairs.order_by("unit_id").values_list(owner, "unit_id"):
        if unit in units:
            names[key].append(units[unit])
    return names


def _add_pins(activities: dict[int, Activity], modes: dict[int, Mode], units: dict[int | None, str]) -> None:
    pinned = models.Activity.objects.exclude(pinned_day=None, pinned_mode=None)
    for pk, day, mode in pinned.values_list("id", "pinned_day", "pinned_mode_id"):
        if pk in activities:
            activities[pk].pin = Pin(first_day=day, mode=modes[mode].name if mode in modes else None)
    for pk, names in _unit_names(models.Activity.pinned_units.through.objects.all(), "activity_id", units).items():
        if pk in activities:
            pin = activities[pk].pin = activities[pk].pin or Pin()
            pin.units = names


def _add_progress(activities: dict[int, Activity], modes: dict[int, Mode], units: dict[int | None, str]) -> None:
    crews = _unit_names(models.Progress.units.through.objects.all(), "progress_id", units)
    for row in _values(models.Progress.objects.all(), Progress, "id", "activity_id", "mode_id"):
        crew, mode = crews[row.pop("id")], modes.get(row.pop("mode_id"))
        if activity := activities.get(row.pop("activity_id")):
            activity.progress = Progress(**row, mode=mode.name if mode else None, units=crew)


def _references(projects: dict[int, Project]) -> References:
    references: References = {}
    for project in projects.values():
        uses = Counter(activity.name for activity in project.activities)
        for number, activity in zip(project.numbers(), project.activities, strict=True):
            references[activity.id] = project.name, activity.name if uses[activity.name] == 1 else number
    return references


def _add_spanned(activities: dict[int, Activity], references: References) -> None:
    spanned = defaultdict(list)
    pairs = models.Activity.spanned.through.objects.order_by("to_activity__position", "to_activity_id")
    if any(activity.spans for activity in activities.values()):
        for span, other in pairs.values_list("from_activity_id", "to_activity_id"):
            if span in activities and other in references:
                spanned[span].append(references[other][1])
    for span, others in spanned.items():
        activities[span].spans = others


def _add_links(activities: dict[int, Activity], projects: dict[int, Project], references: References) -> None:
    rows = models.Precedence.objects.filter(successor__project_id__in=projects)
    for row in _values(rows, Precedence, "predecessor_id", "successor_id"):
        before, after = row.pop("predecessor_id"), row.pop("successor_id")
        if before in references and after in references:
            owner, reference = references[before]
            other = None if owner == references[after][0] else owner
            activities[after].after.append(Precedence(activity=reference, project=other, **row))
