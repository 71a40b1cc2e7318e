"""Estimates against hours worked, for finished activities. Never by person."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import groupby, starmap
from operator import attrgetter
from typing import NamedTuple

import msgspec
from django.db.models import F, OuterRef, Q, Subquery

from projects.models import ActivityHours, Assignment, BookedHours, Mode, Organisation, Plan, Progress, Unit
from projects.portfolio.lengths import length_minutes


class _Total(msgspec.Struct, gc=False):
    """As much of a `WorkedTotal` as is needed, which is quicker to read."""

    pool: str
    hours: float


class _Days(msgspec.Struct, gc=False):
    """Its days, as ISO dates."""

    days: list[tuple[str, str]] = []
    idle: list[tuple[str, str]] = []


class _Need(msgspec.Struct, gc=False):
    """One need of a finished activity, with its mode's length. A mode that needs nobody has one with no pool."""

    activity: int
    name: str
    project: str
    totals: str
    mode: int
    days: int | None
    hours: float | None
    work: float | None
    elapsed: bool
    pool: str
    units: int
    share: float | None


class Finished(NamedTuple):
    activity_id: int
    name: str
    project: str
    estimated: dict[str, float]  # hours by pool, like the next
    worked: dict[str, float]

    @property
    def ratio(self) -> float:
        return sum(self.worked.values()) / sum(self.estimated.values())


@dataclass
class Comparison:
    name: str
    activities: int = 0
    estimated: float = 0
    worked: float = 0

    @property
    def over(self) -> float:
        return self.worked - self.estimated

    @property
    def percent(self) -> int | None:
        """Over the estimate, or under it."""
        return round(100 * self.over / self.estimated) if self.estimated else None


class Estimates(NamedTuple):
    total: Comparison
    projects: list[Comparison]  # like the next two, those furthest from their estimate first
    pools: list[Comparison]
    names: list[Comparison]
    waiting: int  # finished activities that are left out, since some of their hours are still to be confirmed


def compare(organisation: Organisation, since: date) -> Estimates:
    found, waiting = finished_since(organisation, since)
    total, groups = Comparison("All", len(found)), tuple(dict[str, Comparison]() for _ in range(3))

    def add(group: dict[str, Comparison], name: str, estimated: float, worked: float) -> None:
        row = group.get(key := name.casefold()) or group.setdefault(key, Comparison(name))
        row.activities, row.estimated, row.worked = row.activities + 1, row.estimated + estimated, row.worked + worked

    for one in found:
        estimated, worked = sum(one.estimated.values()), sum(one.worked.values())
        total.estimated, total.worked = total.estimated + estimated, total.worked + worked
        add(groups[0], one.project, estimated, worked)
        add(groups[2], one.name, estimated, worked)
        for pool, hours in one.worked.items():
            add(groups[1], pool, one.estimated.get(pool, 0), hours)
    projects, pools, names = (sorted(group.values(), key=lambda row: (-abs(row.over), row.name)) for group in groups)
    return Estimates(total, projects, pools, names, waiting)


def finished_since(organisation: Organisation, since: date) -> tuple[list[Finished], int]:
    """Those that have hours and an estimate of hours, and the number that are left out as not wholly confirmed.

    A pool for which nobody gave hours, such as a machine's, is left out of the estimate too.
    """
    rows = _finished(since)
    unconfirmed = _unconfirmed(organisation, since, {row.activity: row.totals for row in rows}) if rows else set()
    found, decode = [], msgspec.json.Decoder(list[tuple[int | None, _Total]]).decode
    for pk, own in groupby(rows, attrgetter("activity")):
        first, *others = own
        needs = {x.pool: x.units * (x.share or 100) / 100 for x in (first, *others) if x.mode == first.mode and x.pool}
        worked: dict[str, float] = {}
        for _, total in decode(first.totals):
            if total.hours:
                pool = first.pool if len(needs) == 1 else total.pool  # a stand-in's go to the pool that was needed
                worked[pool] = worked.get(pool, 0) + total.hours
        hours = length_minutes(first, organisation.hours, sum(needs.values())) / 60
        estimated = {pool: hours * crew for pool, crew in needs.items() if pool in worked}
        if hours and estimated and not first.elapsed and pk not in unconfirmed:
            found.append(Finished(pk, first.name, first.project, estimated, worked))
    return found, len(unconfirmed)


def _finished(since: date) -> list[_Need]:
    """Of the mode that was used, or else of each mode in order. Only for activities with hours."""
    modes = Mode.objects.filter(activity__progress__state="done", activity__progress__last_day__gte=since)
    modes = modes.filter(Q(activity__progress__mode=None) | Q(activity__progress__mode=F("pk")))
    totals = ActivityHours.objects.filter(activity_id=OuterRef("activity_id")).values("totals")
    own = ("activity", "activity__name", "activity__project__name", "totals", "pk", "days", "hours", "work", "elapsed")
    rows = modes.annotate(totals=Subquery(totals)).order_by("activity_id", "position")
    found = starmap(_Need, rows.values_list(*own, "needs__pool__name", "needs__units", "needs__share"))
    return [need for need in found if need.totals]


def _unconfirmed(organisation: Organisation, since: date, texts: dict[int, str]) -> set[int]:
    """Of these activities with their totals: those on which a person was booked for a day that has no hours yet."""
    until, open_days = organisation.booked_until or date.min, defaultdict[tuple[int, int | None], list[str]](list)
    finished = Progress.objects.filter(state="done", last_day__gte=since).values("activity")
    for pk, unit, day in BookedHours.objects.filter(activity_id__in=finished).values_list(
        "activity_id", "unit_id", "day"
    ):
        open_days[pk, unit].append(str(day))
    done = Assignment.objects.filter(plan=Plan.published(), planned__live__progress__state="done", last_day__gte=until)
    opening = str(until)
    for pk, holder, days in done.values_list("planned__activity_id", "unit_id", "worked"):
        open_days[pk, holder] += [day for day in days if day >= opening]
    ids = {pk for pk, _ in open_days} & texts.keys()
    last_days = dict(Progress.objects.filter(activity__in=ids).values_list("activity", "last_day"))
    machines = set(Unit.objects.filter(kind="machine").values_list("pk", flat=True))
    decode = msgspec.json.Decoder(list[tuple[int | None, _Days]]).decode
    told, found = {(pk, unit): x.days + x.idle for pk in ids for unit, x in decode(texts[pk])}, set()
    for (pk, holder), days in open_days.items():
        if pk in ids and ((pk, holder) in told or holder not in machines):
            for first, last in told.get((pk, holder), ()):
                days = [day for day in days if not first <= day <= last]
            if days and min(days) <= str(last_days[pk]):
                found.add(pk)
    return found
