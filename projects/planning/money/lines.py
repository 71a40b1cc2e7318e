"""A plan's hours as lines, in arrays: a large plan has hundreds of thousands, and pages price them afresh."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Activity, Mode, Portfolio, Progress, Project
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import Outcome, PlannedActivity
from projects.portfolio.worked import totals_of

HOUR = 10_000  # plans and timesheets give hours to four places
DAYS = 2**20  # above any date's ordinal
MADE_UP = 2**40  # keys from here on stand for parts that have no id

Table = NDArray[np.void]
# `work` is an activity's key, or a duty's negated. Days are ordinals. Both are stored, so their layout is fixed.
LINE = np.dtype([(name, "<i8") for name in ("project", "work", "unit", "pool", "day", "hours", "overtime")])
START = np.dtype([(name, "<i8") for name in ("project", "work", "mode", "day")])  # when a fixed cost falls


class Keys:
    """Ids by name. The parts of a file, and the units that a what-if adds, have none and are numbered instead."""

    def __init__(self, portfolio: Portfolio) -> None:
        units = [unit for pool in portfolio.pools for unit in pool.units]
        activities = [activity for project in portfolio.projects for activity in project.activities]
        modes = [mode for activity in activities for mode in activity.modes]
        parts: list[Any] = [*portfolio.pools, *units, *portfolio.projects, *portfolio.duties, *activities, *modes]
        self._keys = {id(part): part.id or key for key, part in enumerate(parts, MADE_UP)}
        self.units = {unit.name: self.of(unit) for unit in units}
        self.pools = {pool.name: self.of(pool) for pool in portfolio.pools}
        self.own_pools = {self.of(unit): self.of(pool) for pool in portfolio.pools for unit in pool.units}

    def of(self, part: object) -> int:
        return int(self._keys[id(part)])


class Report(NamedTuple):
    """As much of an activity's progress as bears on its hours."""

    state: str = ""
    first_day: date | None = None
    last_day: date | None = None
    as_of: date | None = None
    remaining_days: int | None = None
    remaining_hours: float | None = None

    @classmethod
    def of(cls, progress: Progress | None) -> "Report":
        return cls(*(getattr(progress, name) for name in cls._fields)) if progress else cls()

    @property
    def left_on(self) -> date | None:
        """The day of a figure for what is left."""
        return None if self.remaining_days is None and self.remaining_hours is None else self.as_of


class Estimate(NamedTuple):
    """What a plan took an unfinished activity to need, in its units' hours."""

    report: Report
    hours: int  # in all, or from the report's `left_on`
    per_day: float  # what one of a report's remaining days comes to, and one of its hours
    per_hour: float


@dataclass(frozen=True)
class Lines:
    """The hours that nobody had recorded when the plan was made. Those before today are assumed."""

    hours: Table
    starts: Table
    estimates: dict[int, Estimate]  # by activity

    @classmethod
    def joined(cls, parts: Iterable["Lines"]) -> "Lines":
        some = [cls(np.empty(0, LINE), np.empty(0, START), {}), *parts]
        estimates = {key: one for part in some for key, one in part.estimates.items()}
        return cls(_stacked([one.hours for one in some]), _stacked([one.starts for one in some]), estimates)

    def past_of(self, projects: Iterable[int], today: date) -> "Lines":
        keys, day = list(projects), today.toordinal()
        hours, starts = (t.compress(np.isin(t["project"], keys) & (t["day"] < day)) for t in (self.hours, self.starts))
        return Lines(hours, starts, {})


def planned_projects(portfolio: Portfolio, outcome: Outcome) -> list[Project]:
    """Unlike the outcome's, they include those that have only retainers."""
    left_out = {one.project for one in outcome.left_out}
    return [p for p in portfolio.projects if not (p.archived or p.tentative or p.name in left_out)]


def lines_of(portfolio: Portfolio, outcome: Outcome, keys: Keys) -> Lines:
    stints, told = _Stints(), list[tuple[int, int, int, int]]()
    starts, open_work = [], {}
    for project, activity, mode, planned in placed(portfolio, outcome):
        owner, work, units = keys.of(project), keys.of(activity), {}
        starts.append((owner, work, keys.of(mode), planned.first_day.toordinal()))
        for one in planned.assignments:
            unit = units[one.unit] = one.unit_id or keys.units.get(one.unit, 0)
            pool = keys.pools.get(one.pool) or keys.own_pools.get(unit, 0)
            hours = one.hours or [outcome.day_hours] * len(one.worked)
            stints.add((owner, work, unit, pool), one.worked, hours, one.overtime)
        for total in totals_of(activity):
            unit = keys.units.get(total.unit) or units.get(total.unit, 0)
            told += [(work, unit, first.toordinal(), last.toordinal()) for first, last in (*total.days, *total.idle)]
        if not activity.spans and not (activity.progress and activity.progress.state == "done"):
            open_work[work] = activity, mode
    _add_retainers(stints, told, portfolio, outcome, keys)
    lines = stints.lines()
    lines = lines.compress(~is_among(lines, _days_of(told)))
    return Lines(lines, np.array(starts, START), _estimates(lines, open_work, outcome.day_hours))


def placed(portfolio: Portfolio, outcome: Outcome) -> Iterator[tuple[Project, Activity, Mode, PlannedActivity]]:
    """In the order of the outcome's activities."""
    found = {(p.name, n): (p, a) for p in portfolio.projects for n, a in zip(p.numbers(), p.activities, strict=True)}
    for planned in outcome.activities:
        project, activity = found[planned.project, planned.number]
        yield project, activity, next(mode for mode in activity.modes if mode.name == planned.mode), planned


def is_among(lines: Table, others: Table) -> NDArray[np.bool_]:
    """Whether one of the others has the same work, unit and day."""
    works, units = np.unique(others["work"]), np.unique(others["unit"])

    def codes(table: Table) -> NDArray[np.int64]:
        work, unit = places_in(works, table["work"]), places_in(units, table["unit"])
        return np.where((work < 0) | (unit < 0), -1, (work * len(units) + unit) * DAYS + table["day"])

    return places_in(np.sort(codes(others)), codes(lines)) >= 0


def places_in(keys: NDArray[np.int64], wanted: NDArray[np.int64]) -> NDArray[np.int64]:
    """The keys are in order. -1 stands for one that is not there."""
    if not len(keys):
        return np.full(len(wanted), -1)
    places = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)


def sums_by(places: NDArray[np.int64], amounts: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    """Exact, which `bincount` is not. Place -1 is left out."""
    sums = np.zeros(count + 1, np.int64)
    np.add.at(sums, places, amounts)
    return sums[:count]


class _Stints:
    def __init__(self) -> None:
        self._heads: list[tuple[int, int, int, int]] = []
        self._counts: list[int] = []
        self._days: list[int] = []
        self._hours: list[float] = []
        self._overtime: dict[int, float] = {}  # by line

    def add(
        self, head: tuple[int, int, int, int], days: list[date], hours: list[float], overtime: dict[date, float]
    ) -> None:
        if overtime:
            self._overtime |= {at: overtime[day] for at, day in enumerate(days, len(self._days)) if day in overtime}
        self._heads.append(head)
        self._counts.append(len(days))
        self._days += map(date.toordinal, days)
        self._hours += hours

    def lines(self) -> Table:
        lines = np.zeros(len(self._days), LINE)
        for name, column in zip(("project", "work", "unit", "pool"), zip(*self._heads, strict=True), strict=False):
            lines[name] = np.repeat(column, self._counts)
        lines["day"], lines["hours"] = self._days, np.rint(np.array(self._hours) * HOUR)
        lines["overtime"][list(self._overtime)] = [round(hours * HOUR) for hours in self._overtime.values()]
        return lines


def _add_retainers(
    stints: _Stints, told: list[tuple[int, int, int, int]], portfolio: Portfolio, outcome: Outcome, keys: Keys
) -> None:
    """One without days of its own lasts from its project's earliest start to its finish."""
    projects = {project.name: project for project in planned_projects(portfolio, outcome)}
    ends = {project.name: project.last_day for project in outcome.projects}
    periods = {
        id(duty): (
            duty.first_day or projects[duty.project].release or outcome.status_date,
            duty.last_day or ends.get(duty.project, outcome.last_day),
        )
        for duty in portfolio.duties
        if duty.project and duty.project in projects
    }
    if not periods:
        return
    attendance = Attendance.between(
        portfolio, min(one for one, _ in periods.values()), max(one for _, one in periods.values())
    )
    retainers = [duty for duty in portfolio.duties if id(duty) in periods]
    holders = {duty.unit for duty in retainers} | {
        u.name for d in retainers for u in attendance.members.get(d.pool or "", ())
    }
    for unit in (unit for pool in portfolio.pools for unit in pool.units if unit.name in holders):
        for duty, minutes in (one for one in attendance.duties(unit) if id(one.duty) in periods):
            (first, last), project, own = periods[id(duty)], projects[duty.project or ""], keys.of(unit)
            days = {day: one for day, one in attendance.minutes_by_day(minutes).items() if first <= day <= last}
            head = keys.of(project), -keys.of(duty), own, keys.pools[duty.pool] if duty.pool else keys.own_pools[own]
            stints.add(head, list(days), [to_hours(one) for one in days.values()], {})
            recorded = (
                line.day.toordinal() for line in project.worked if (line.name, line.unit) == (duty.name, unit.name)
            )
            told += [(head[1], own, day, day) for day in recorded]


def _days_of(runs: list[tuple[int, int, int, int]]) -> Table:
    work, unit, first, last = np.array(runs, np.int64).reshape(-1, 4).T
    counts = last - first + 1
    days = np.zeros(counts.sum(), LINE)
    days["work"], days["unit"] = work.repeat(counts), unit.repeat(counts)
    days["day"] = (first - (counts.cumsum() - counts)).repeat(counts) + np.arange(len(days))
    return days


def _estimates(lines: Table, work: dict[int, tuple[Activity, Mode]], day_hours: float) -> dict[int, Estimate]:
    keys = sorted(work)
    reports = [Report.of(work[key][0].progress) for key in keys]
    since = np.array([*((report.left_on or date.min).toordinal() for report in reports), 0])
    places = places_in(np.array(keys, np.int64), lines["work"])
    planned = sums_by(places, lines["hours"] * (lines["day"] >= since[places]), len(keys)).tolist()
    estimates = {}
    for key, report, hours in zip(keys, reports, planned, strict=True):
        activity, mode = work[key]
        worked = sum(round(HOUR * (one.since_report if report.left_on else one.hours)) for one in totals_of(activity))
        crew = sum(count * mode.shares.get(pool, 100) / 100 for pool, count in mode.needs.items())
        crew = crew or sum(mode.shares.get(unit, 100) / 100 for unit in (activity.pin.units if activity.pin else ()))
        per_hour = 1 if mode.work else crew * day_hours / 24 if mode.elapsed else crew
        estimates[key] = Estimate(report, hours + worked, crew * day_hours, per_hour)
    return estimates


def _stacked(tables: list[Table]) -> Table:
    # As plain numbers, which are copied many times faster than records.
    return np.concatenate([table.view("<i8") for table in tables]).view(tables[0].dtype)
