"""Changes tried on a run's own copy of the portfolio, so that live data is never touched."""

from collections import Counter
from datetime import date, timedelta
from itertools import count, groupby, islice
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from optimizer.errors import PlanningError
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import (
    MAX_NAME,
    MAX_PRIORITY,
    WEEKDAYS,
    Activity,
    Mode,
    Pool,
    Portfolio,
    Project,
    Unit,
    Weekday,
)
from projects.portfolio.lengths import hours_text
from projects.portfolio.outcome import Outcome
from projects.portfolio.rates import Rates, UnitRates, first_given
from projects.portfolio.wording import counted, day_text, listed

MAX_UNIT_CHANGE = 1_000
USUAL_OVERTIME = 2  # hours on a working day


class WhatIf(Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True):
    """Pools, units and projects go by name, as in the portfolio document."""

    units: dict[str, Annotated[int, Meta(ge=-MAX_UNIT_CHANGE, le=MAX_UNIT_CHANGE)]] = {}  # more, or fewer if negative
    priorities: dict[str, Annotated[int, Meta(ge=1, le=MAX_PRIORITY)]] = {}
    releases: dict[str, date] = {}
    left_out: list[str] = []
    skills: dict[str, list[str]] = {}  # by unit: the pools that it is then also in
    confirmed: list[str] = []  # tentative projects, planned as if they were real
    reserves: dict[str, Annotated[int, Meta(ge=1, le=MAX_UNIT_CHANGE)]] = {}  # more, by pool
    overtime: dict[str, dict[Weekday, Annotated[float, Meta(ge=0, le=24)]]] = {}  # that each member of a pool can work

    def lines(self) -> list[str]:
        return [
            *(f"{abs(n):,} {'more' if n > 0 else 'fewer'} in {pool}" for pool, n in self.units.items()),
            *self.extra_lines(),
            *(f"{unit} also in {listed(pools)}" for unit, pools in self.skills.items() if pools),
            *(f"{project} at priority {priority}" for project, priority in self.priorities.items()),
            *(f"{project} may start on {day_text(day)}" for project, day in self.releases.items()),
            *(f"Without {project}" for project in self.left_out),
            *(f"With {project}" for project in self.confirmed),
        ]

    def extra_lines(self) -> list[str]:
        """Its reserves and its overtime."""
        lines = [f"{'A reserve' if n == 1 else f'{n:,} reserves'} in {pool}" for pool, n in self.reserves.items()]
        alike: dict[str, list[str]] = {}
        for pool, hours in self.overtime.items():
            alike.setdefault(_week_text(hours), []).append(pool)
        return lines + [f"Overtime in {listed(pools)}: {hours}" for hours, pools in alike.items()]

    def covers(self, other: "WhatIf") -> bool:
        """Whether it differs only by more people, skills or overtime, so that any plan for the other suits it too."""
        return (
            self._without_gains() == other._without_gains()
            and all(self.units.get(pool, 0) >= number for pool, number in other.units.items())
            and all(set(self.skills.get(unit, ())) >= set(pools) for unit, pools in other.skills.items())
            and all(self.reserves.get(pool, 0) >= number for pool, number in other.reserves.items())
            and all(
                self.overtime.get(pool, {}).get(day, 0) >= hours
                for pool, week in other.overtime.items()
                for day, hours in week.items()
            )
        )

    @property
    def is_cut(self) -> bool:
        """Whether it only takes people or machines away."""
        return bool(self.units) and self == WhatIf(units={pool: n for pool, n in self.units.items() if n < 0})

    def unused(self, outcome: Outcome) -> list[str]:
        """Sentences on the newcomers, lessons and overtime that this plan has no work for."""
        stints = [one for work in outcome.activities for one in work.assignments]
        busy, seats = {one.unit for one in stints if one.unit_id is None}, {(one.unit, one.pool) for one in stints}
        working = Counter((pool.name, u.reserve) for pool in outcome.pools for u in pool.units if u.name in busy)
        sentences = []
        for are_reserves, numbers in ((False, self.units), (True, self.reserves)):
            for pool, number in numbers.items():
                if (idle := number - working[pool, are_reserves]) > 0:
                    some = "" if idle == number else f"{idle:,} of "
                    who = counted(number, "reserve") if are_reserves else f"{number:,} more"
                    sentences.append(f"This plan has no work for {some}the {who} in {pool}.")
        longer = {one.unit for one in stints if one.overtime}
        used = {pool.name for pool in outcome.pools if longer & {*pool.also, *(unit.name for unit in pool.units)}}
        sentences += [f"This plan uses no overtime in {pool}." for pool in self.overtime if pool not in used]
        lessons = ((unit, pool) for unit, pools in self.skills.items() for pool in pools if (unit, pool) not in seats)
        return [*sentences, *(f"This plan has no work for {unit} in {pool}." for unit, pool in lessons)]

    def _without_gains(self) -> "WhatIf":
        cuts = {pool: number for pool, number in self.units.items() if number < 0}
        return replace(self, units=cuts, skills={}, reserves={}, overtime={})


def _week_text(hours: dict[Weekday, float]) -> str:
    """Such as “2 h on Mon to Fri, 8 h on Sat”."""
    parts = []
    for own, run in groupby(WEEKDAYS, lambda day: hours.get(day, 0)):
        days = [day.title() for day in run]
        if own:
            parts.append(f"{hours_text(own)} on {f'{days[0]} to {days[-1]}' if days[2:] else listed(days)}")
    return ", ".join(parts) or "none"


def apply_what_if(portfolio: Portfolio, what_if: WhatIf) -> Portfolio:
    """A changed copy. Raises PlanningError if something named is not there, or a pool has too few units to lose."""
    _check_names(portfolio, what_if)
    staff = _Staff(portfolio, what_if.left_out)
    for pool in staff.pools:
        staff.shrink(pool, -what_if.units.get(pool.name, 0))
    for pool in staff.pools:
        staff.grow(pool, what_if.units.get(pool.name, 0))
    for name, pools in what_if.skills.items():
        staff.teach(name, pools)
    for pool in staff.pools:
        staff.allow_overtime(pool, what_if.overtime.get(pool.name, {}))
    for pool in staff.pools:
        staff.grow(pool, what_if.reserves.get(pool.name, 0), reserve=True)
    return replace(
        portfolio,
        pools=staff.pools,
        duties=[duty for duty in portfolio.duties if duty.pool in staff.kept or duty.unit in staff.units],
        projects=[_changed(p, what_if, staff) for p in portfolio.projects if p.name not in what_if.left_out],
    )


def _check_names(portfolio: Portfolio, what_if: WhatIf) -> None:
    pools = {*what_if.units, *what_if.reserves, *what_if.overtime}.union(*what_if.skills.values())
    pools -= {pool.name for pool in portfolio.pools}
    units = what_if.skills.keys() - {unit.name for pool in portfolio.pools for unit in pool.units}
    named = {*what_if.priorities, *what_if.releases, *what_if.left_out, *what_if.confirmed}
    projects = named - {project.name for project in portfolio.projects}
    for kind, names in (("pool", pools), ("person or machine", units), ("project", projects)):
        if names:
            raise PlanningError(f"The what-if changes the {kind} “{min(names)}”, which is not in the portfolio.")


class _Staff:
    """Copies of the pools that stay, and of their units, to be changed in place."""

    def __init__(self, portfolio: Portfolio, left_out: list[str]) -> None:
        self.start, self.attendance = portfolio.start or date.today(), Attendance(portfolio, [])
        self.rates = Rates(portfolio)
        self.pinned = {unit for p in portfolio.projects for a in p.activities if a.pin for unit in a.pin.units}
        self.pools = [replace(pool) for pool in portfolio.pools if pool.project not in left_out]
        self.kept = {pool.name for pool in self.pools}
        for pool in self.pools:
            pool.units = [replace(unit, also_in=[p for p in unit.also_in if p in self.kept]) for unit in pool.units]
        self.units = {unit.name: unit for pool in self.pools for unit in pool.units}
        self.homes = {unit.name: pool.name for pool in self.pools for unit in pool.units}
        self.gone = {unit.name for pool in portfolio.pools for unit in pool.units} - self.units.keys()

    def shrink(self, pool: Pool, number: int) -> None:
        """Its own units go first, the newest first and the pinned last. Then others lose the skill, and stay."""
        if number <= 0:
            return
        members = self._members(pool)[::-1]
        if number > len(members):
            raise PlanningError(f"“{pool.name}” has only {len(members):,} in it, so it cannot lose {number:,}.")
        for unit in sorted(members, key=lambda unit: (pool.name in unit.also_in, unit.name in self.pinned))[:number]:
            if pool.name in unit.also_in:
                unit.also_in.remove(pool.name)
            else:
                # It leaves rather than vanishes, because work that is already done still names it.
                unit.leaves = self.start - timedelta(days=1)
                unit.joins = unit.joins and min(unit.joins, unit.leaves)
                self.gone.add(unit.name)

    def grow(self, pool: Pool, number: int, *, reserve: bool = False) -> None:
        if number <= 0:
            return
        names = (f"{pool.name[: MAX_NAME - 20]} ({'reserve' if reserve else 'extra'} {n})" for n in count(1))
        free = (name for name in names if name not in self.units and name not in self.gone)
        model = replace(self._typical(pool), reserve=reserve)
        for name in islice(free, number):
            self.units[name], self.homes[name] = replace(model, name=name, also_in=list(model.also_in)), pool.name
            pool.units.append(self.units[name])

    def allow_overtime(self, pool: Pool, hours: dict[Weekday, float]) -> None:
        """Whoever can work more already still can."""
        for unit in self._members(pool):
            unit.overtime = unit.overtime | {day: own for day, own in hours.items() if own > unit.overtime.get(day, 0)}

    def teach(self, name: str, pools: list[str]) -> None:
        if unit := self.units.get(name):
            unit.also_in = [
                p for p in dict.fromkeys([*unit.also_in, *pools]) if p in self.kept and p != self.homes[name]
            ]

    def _members(self, pool: Pool) -> list[Unit]:
        others = [unit for unit in self.units.values() if pool.name in unit.also_in]
        return [unit for unit in (*pool.units, *others) if unit.leaves is None or unit.leaves >= self.start]

    def _typical(self, pool: Pool) -> Unit:
        """With the pool's most common week, or the longest of several, and the skills that all its members share.

        It has the pool's rates, or else those of the member in the middle by cost.
        """
        members = self._members(pool) or pool.units
        if not members:
            return Unit(name=pool.name)
        weeks = [(unit.calendar, tuple(self.attendance.week_of(unit)[0])) for unit in members]
        uses = Counter(weeks)
        like = members[weeks.index(max(uses, key=lambda week: (uses[week], sum(week[1]))))]
        shared = set.intersection(*({self.homes[unit.name], *unit.also_in} for unit in members)) - {pool.name}
        rates = [self.rates.units[unit.name] for unit in members if unit.name in self.rates.units]
        priced = sorted((one for one in rates if one.rate is not None), key=lambda one: one.rate or 0)
        usual = priced[len(priced) // 2] if priced else UnitRates()
        return Unit(
            name=pool.name,
            rate=first_given(pool.rate, usual.rate),
            overtime_rate=usual.overtime_rate if pool.rate in (None, usual.rate) else None,
            bill_rate=first_given(pool.bill_rate, usual.bill_rate),
            kind=like.kind,
            calendar=like.calendar,
            week=like.week,
            hours=like.hours,
            also_in=sorted(shared),
        )


def _changed(project: Project, what_if: WhatIf, staff: _Staff) -> Project:
    return replace(
        project,
        priority=what_if.priorities.get(project.name, project.priority),
        release=what_if.releases.get(project.name, project.release),
        tentative=project.tentative and project.name not in what_if.confirmed,
        activities=[_untied(activity, what_if.left_out, staff) for activity in project.activities],
    )


def _untied(activity: Activity, left_out: list[str], staff: _Staff) -> Activity:
    activity = replace(activity, after=[link for link in activity.after if link.project not in left_out])
    if activity.pin and (leavers := [name for name in activity.pin.units if name in staff.gone]):
        activity.pin = replace(activity.pin, units=[name for name in activity.pin.units if name not in leavers])
        for name in leavers:
            activity.modes = [_without(mode, name, staff) for mode in activity.modes]
    return activity


def _without(mode: Mode, leaver: str, staff: _Staff) -> Mode:
    """Work that asked for someone by name alone goes to their pool: it still has to be done."""
    needs, shares = dict(mode.needs), dict(mode.shares)
    share, home = None if leaver in needs else shares.pop(leaver, None), staff.homes.get(leaver)
    if home and mode.work is None and not any(needs.get(pool) for pool in (home, *staff.units[leaver].also_in)):
        needs[home] = 1
        shares |= {home: share} if share else {}
    return replace(mode, needs=needs, shares=shares)
