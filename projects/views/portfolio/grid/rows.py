"""A project's activities as the text of their cells."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet
from msgspec import Struct

from projects.editing.edits import LINK_FIELDS
from projects.models import Activity, Mode, Need, PlannedActivity, Precedence, Project, Spend, UnitShare
from projects.views.portfolio.grid.crews import Needed, Staff
from projects.views.portfolio.grid.days import days_text
from projects.views.portfolio.grid.lengths import lag_text, length_text, max_lag_text
from projects.views.portfolio.grid.notation import link_text, reference, spend_text

OWN_CELLS = ("name", "group", "after")
MODE_CELLS = ("name", "days", "needs", "spends")


class ModeCells(Struct, omit_defaults=True):
    id: int
    name: str
    days: str
    needs: str
    spends: str
    named: list[int] = []  # the pinned units that `needs` shows


class Row(Struct, omit_defaults=True):
    id: int
    number: int
    version: int
    name: str
    group: str
    after: str
    links: dict[str, int]  # the id behind each reference in `after`
    modes: list[ModeCells]
    follows: str  # the predecessors by name
    planned: list[str]  # the first and last day in the published plan
    not_before: str
    pinned: bool
    state: str
    due: str = ""
    pinned_units: list[int] = []


def rows_of(project: Project, only: Collection[int] | None = None) -> list[Row]:
    activities = project.activities.all() if only is None else project.activities.filter(pk__in=only)
    # Versions are read first, so that an edit made while this runs shows up as a conflict and is never overwritten.
    columns = ("number", "version", "name", "group", "not_before", "due", "pinned_day", "pinned_mode")
    stored: list[Any] = list(
        activities.values_list("pk", *columns, "in_one_go", "is_span", "progress__state", named=True)
    )
    pins = defaultdict(list)
    pinned = Activity.pinned_units.through.objects.filter(activity__in=activities).order_by("unit_id")
    for activity, unit in pinned.values_list("activity_id", "unit_id"):
        pins[activity].append(unit)
    modes = _modes(activities, Staff(project), pins)
    _add_to_days(stored, modes)
    after, follows, links = _links(project, activities)
    published = PlannedActivity.objects.filter(plan__is_published=True, project_id=project.pk).order_by()
    days = published.values_list("activity_id", "first_day", "last_day")
    planned = {pk: [first.isoformat(), last.isoformat()] for pk, first, last in days}
    return [
        Row(
            id=row.pk,
            number=row.number,
            version=row.version,
            name=row.name,
            group=row.group,
            after=", ".join(after[row.pk]),
            links=links[row.pk],
            modes=modes[row.pk],
            follows=", ".join(follows[row.pk]),
            planned=planned.get(row.pk, []),
            not_before=str(row.not_before or ""),
            pinned=bool(row.pinned_day or row.pinned_mode or pins[row.pk]),
            state=row.progress__state or "",
            due=str(row.due or ""),
            pinned_units=pins[row.pk],
        )
        for row in stored
        if modes[row.pk]  # else deleted just now
    ]


def _add_to_days(stored: list[Any], modes: dict[int, list[ModeCells]]) -> None:
    """What holds for the whole activity is shown in its first mode."""
    spanned = defaultdict(list)
    pairs = Activity.spanned.through.objects.filter(from_activity__in=[row.pk for row in stored if row.is_span])
    for span, number in pairs.values_list("from_activity", "to_activity__number"):
        spanned[span].append(number)
    for row in stored:
        for mode in modes[row.pk][:1]:
            mode.days = days_text(mode.days, row.in_one_go, row.is_span, spanned[row.pk])


def _modes(activities: QuerySet[Activity], staff: Staff, pins: dict[int, list[int]]) -> dict[int, list[ModeCells]]:
    needs, spends, modes = defaultdict(list), defaultdict(list), defaultdict(list)
    needed = Need.objects.filter(mode__activity__in=activities)
    for mode, *need in needed.values_list("mode_id", "pool_id", "pool__name", "units", "share"):
        needs[mode].append(Needed._make(need))
    shares: dict[int, dict[int, float]] = defaultdict(dict)
    for mode, unit, share in UnitShare.objects.filter(mode__activity__in=activities).values_list(
        "mode", "unit", "share"
    ):
        shares[mode][unit] = share
    spent = Spend.objects.filter(mode__activity__in=activities)
    for mode, budget, amount in spent.values_list("mode_id", "budget__name", "amount"):
        spends[mode].append(spend_text(budget, amount))
    stored: QuerySet[Any, Any] = Mode.objects.filter(activity__in=activities).values_list(named=True)
    for row in stored:
        crew, named = staff.text(needs[row.id], row.fewest, pins.get(row.activity_id, ()), shares.get(row.id, {}))
        length = length_text(row, row.range)
        modes[row.activity_id].append(ModeCells(row.id, row.name, length, crew, ", ".join(spends[row.id]), named))
    return modes


def _links(
    project: Project, activities: QuerySet[Activity]
) -> tuple[dict[int, list[str]], dict[int, list[str]], dict[int, dict[str, int]]]:
    after, follows = defaultdict(list), defaultdict(list)
    ids: dict[int, dict[str, int]] = defaultdict(dict)
    predecessor = ("predecessor__number", "predecessor__name", "predecessor__project__name")
    links: QuerySet[Any, Any] = Precedence.objects.filter(successor__in=activities).values_list(
        *predecessor, "predecessor__project", "predecessor", "successor", *LINK_FIELDS, named=True
    )
    for link in links:
        number, name, owner = link[:3]
        other = "" if owner == project.name else owner
        after[link.successor].append(link_text(number, other, link.type, lag_text(link), link.crew, max_lag_text(link)))
        follows[link.successor].append(f"{name} ({other})" if other else name)
        ids[link.successor][reference(number, link.predecessor__project if other else None)] = link.predecessor
    return after, follows, ids
