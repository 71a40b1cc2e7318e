"""Turns a portfolio document, and the published plan if there is one, into the optimiser's problem."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from optimizer import Impossible, paths, pins
from optimizer.errors import Culprit
from optimizer.problem import (
    DAY,
    WHOLE,
    Activity,
    Budget,
    Mode,
    Pool,
    Previous,
    Problem,
    Project,
    Unit,
    UnitRef,
)
from projects.planning.actuals import Actuals
from projects.planning.index import Index
from projects.planning.overspend import with_least_overspend
from projects.planning.progress import Status, check_size
from projects.portfolio import document
from projects.portfolio.calendars import weekday_numbers
from projects.portfolio.lengths import is_in_one_go, is_milestone, length_minutes, to_minutes, whole_days
from projects.portfolio.outcome import Assignment, LeftOut, Outcome, PlannedActivity
from projects.portfolio.rates import Rates, to_cents


@dataclass(frozen=True)
class Prepared:
    problem: Problem
    index: Index
    status: Status
    left_out: Sequence[LeftOut] = ()


def prepare(
    portfolio: document.Portfolio,
    published: Outcome | None = None,
    *,
    steady: bool = True,
    bend_pins: bool = False,
    left_out: Sequence[LeftOut] = (),
) -> Prepared:
    """The published plan always tells what is assumed of unreported work; a steady re-plan also starts from it.

    With `bend_pins`, a pin that cannot hold is broken, and listed in the schedule, instead of there being no plan.
    Likewise a project that has begun overspends its budgets, if it must.
    """
    index = Index(portfolio, {one.project for one in left_out})
    check_size(index)
    status = Status(index, published)
    budgets = [
        Budget(name, place, to_cents(amount))
        for place, project in enumerate(index.projects)
        for name, amount in project.budgets.items()
    ]
    budget_places = {(budget.project, budget.name): place for place, budget in enumerate(budgets)}
    problem = Problem(
        calendar=index.calendar,
        projects=[_project(index, project) for project in index.projects],
        activities=[_activity(status, place, budget_places, steady) for place in range(len(index.activities))],
        precedences=index.precedences,
        pools=_pools(status),
        budgets=budgets,
        day_minutes=index.day_minutes,
        office=None if index.office is index.calendar else index.office,
        bends_pins=bend_pins,
    )
    for place, activity in enumerate(() if bend_pins else problem.activities):
        if activity.pin_is_closed and (pin := index.activities[place].pin):
            message = f"{problem.label(place)} is pinned to {pin.first_day}, which is not a working day."
            raise Impossible(message, culprits=[Culprit("activity", place)])
    return Prepared(with_least_overspend(problem) if bend_pins else problem, index, status, left_out)


def as_start(prepared: Prepared, outcome: Outcome) -> list[Previous | None]:
    """Any plan for the same or like data, for a search to begin from."""
    plan = Actuals(prepared.index, outcome)
    return [previous_of(plan, place) for place in range(len(prepared.index.activities))]


def critical_paths(portfolio: document.Portfolio) -> dict[str, int]:
    problem = prepare(portfolio).problem
    return {project.name: days for project, days in zip(problem.projects, paths.critical_paths(problem), strict=True)}


def check_pins(portfolio: document.Portfolio, published: Outcome | None = None) -> None:
    """Raises `Impossible`, naming them, for pins that cannot hold whatever a search does."""
    pins.check_pins(prepare(portfolio, published, steady=False).problem)


def _project(index: Index, project: document.Project) -> Project:
    release = index.calendar.day(project.release) if project.release else 0
    due = index.calendar.end(project.due) if project.due else None
    return Project(
        project.name,
        release,
        due,
        project.priority,
        is_thrifty=project.aim == "cheapest",
        is_first=project.aim == "first",
        is_just_in_time=project.aim == "just_in_time" and due is not None,
        buffer=project.buffer,
        late_cost=None if project.late_cost is None else to_cents(project.late_cost),
    )


def _pools(status: Status) -> list[Pool]:
    index, calendar, rates = status.index, status.calendar, Rates(status.index.portfolio)
    # Work that is reported done, or has hours worked, on or after the status date has had its units on those days.
    taken: dict[UnitRef, list[tuple[range, int]]] = defaultdict(list)
    for place, actual in ((place, past.actual) for place, past in status.past.items()):
        mode = index.activities[place].modes[actual.mode]
        for ref in actual.crew if (actual.resumes if actual.end is None else actual.end) > 0 else ():
            share = status.pacing.share_of(ref, mode) / 100
            for day, pace in status.paces(place).items():
                minutes = DAY if pace == index.day_minutes and share == 1 else round(pace * share)
                taken[ref] += [(range(calendar.day(day), calendar.end(day)), minutes)] * (day >= index.status_date)

    def unit_at(ref: UnitRef) -> Unit:
        unit, had = index.unit(ref), taken.get(ref, [])
        is_plain = index.timetables.is_plain(unit) and all(minutes == DAY for _, minutes in had)
        absences = [range(calendar.day(one.first_day), calendar.end(one.last_day)) for one in unit.absences]
        return Unit(
            name=unit.name,
            week=weekday_numbers(unit.week) if is_plain and unit.week is not None else None,
            absences=[days for days in (*absences, *(days for days, _ in had)) if is_plain and days and days.stop > 0],
            joins=calendar.day(unit.joins) if unit.joins else 0,
            leaves=calendar.end(unit.leaves) if unit.leaves else None,
            timetable=None if is_plain else index.timetables.of(unit, had),
            also_in=[index.pool_places[name] for name in unit.also_in if name in index.pool_places],
            is_reserve=unit.reserve,
            rate=to_cents(rates.rate(unit.name) or Decimal(0)),
            overtime_rate=to_cents(rates.overtime_rate(unit.name) or Decimal(0)),
        )

    return [
        Pool(pool.name, [unit_at(UnitRef(place, unit)) for unit in range(len(pool.units))])
        for place, pool in enumerate(index.pools)
    ]


def _activity(status: Status, place: int, budgets: dict[tuple[int, str], int], steady: bool) -> Activity:
    index = status.index
    activity, project, past = index.activities[place], index.project_of[place], status.past.get(place)
    pin, spans = activity.pin or document.Pin(), index.spans.get(place, ())
    return Activity(
        name=activity.name,
        project=project,
        modes=[_mode(index, mode, project, budgets, is_span=bool(spans)) for mode in activity.modes],
        not_before=index.calendar.day(activity.not_before) if activity.not_before else None,
        pinned_start=index.start_of(place, pin.first_day) if pin.first_day else None,
        pinned_mode=index.mode_named(place, pin.mode) if pin.mode else None,
        pinned_units=index.units_named(pin.units),
        actual=past.actual if past else None,
        previous=previous_of(status, place) if steady else None,
        due=index.calendar.end(activity.due) if activity.due else None,
        priority=activity.priority,
        may_split=activity.may_split,
        one_crew=index.portfolio.one_crew if activity.one_crew is None else activity.one_crew,
        pin_is_closed=bool(pin.first_day and not past and not index.calendar.is_working(pin.first_day)),
        in_one_go=is_in_one_go(activity, index.portfolio),
        spans=spans,
    )


def _mode(
    index: Index, mode: document.Mode, project: int, budgets: dict[tuple[int, str], int], *, is_span: bool
) -> Mode:
    needs = {index.pool_places[pool]: units for pool, units in mode.needs.items() if units}
    spends = {budgets[project, name]: to_cents(amount) for name, amount in mode.spends.items() if amount}
    cost = to_cents(mode.cost) if mode.cost else 0
    if (is_milestone(mode) and not is_span) or (mode.days and not mode.elapsed and not mode.shares):
        return Mode(mode.name, mode.days or 0, needs, spends, cost=cost)
    shares: dict[int | UnitRef, int] = {}
    for name, share in mode.shares.items():
        if (key := index.pool_places[name] if name in mode.needs else index.units_by_name.get(name)) is not None:
            shares[key] = round(share * WHOLE / 100)
    day_hours, crew = (
        index.portfolio.day_hours,
        sum(units * mode.shares.get(p, 100) / 100 for p, units in mode.needs.items()),
    )
    minutes = length_minutes(mode, day_hours, crew)
    is_exact = not mode.work and (mode.elapsed or minutes % index.day_minutes)
    return Mode(
        name=mode.name,
        days=whole_days(mode, day_hours, crew),
        needs=needs,
        spends=spends,
        minutes=minutes if is_exact else None,
        work=to_minutes(mode.work) if mode.work else None,
        fewest=mode.fewest,
        shares=shares if min(shares.values(), default=WHOLE) < WHOLE else {},
        elapsed=mode.elapsed,
        cost=cost,
    )


def previous_of(status: Actuals, place: int) -> Previous | None:
    """A unit that a what-if added has no id, and goes by its name."""
    index, planned = status.index, status.planned[place]
    if not planned:
        return None
    stints = [
        (ref, days)
        for one in planned.assignments
        if (ref := index.units_by_id.get(one.unit_id) if one.unit_id else index.units_by_name.get(one.unit))
        for days in _runs(index, one)
    ]
    start, begins = status.planned_start(place, not planned.days)
    end = index.calendar.end(planned.last_day) if planned.days else start
    mode = index.mode_with_id(place, planned.mode_id)
    is_thrifty = index.projects[index.project_of[place]].aim == "cheapest"
    minutes = _minutes_by_unit(index, planned, everyone=is_thrifty)
    return Previous(mode, start, planned.sequence, stints, begins, end, _overtime(index, planned), minutes)


def _overtime(index: Index, planned: PlannedActivity) -> list[list[int]]:
    """Day by day, from the status date on."""
    overtime = defaultdict[date, list[int]](list)
    for one in planned.assignments:
        for day, hours in one.overtime.items():
            if day >= index.status_date:
                overtime[day].append(to_minutes(hours))
    return list(overtime.values())


def _minutes_by_unit(index: Index, planned: PlannedActivity, *, everyone: bool) -> dict[UnitRef, int]:
    """From the status date on. Of reserves, or of everyone."""
    minutes = Counter[UnitRef]()
    for one in planned.assignments:
        if (ref := index.units_by_name.get(one.unit)) and (everyone or index.unit(ref).reserve):
            by_day = one.hours_by_day(index.portfolio.day_hours)
            minutes[ref] += to_minutes(sum(hours for day, hours in by_day.items() if day >= index.status_date))
    return minutes


def _runs(index: Index, assignment: Assignment) -> Iterator[range]:
    """Its days worked, as runs with no gap."""
    span = range(index.calendar.day(assignment.first_day), index.calendar.end(assignment.last_day))
    if len(span) == len(assignment.worked):
        yield span
        return
    for _, run in groupby(enumerate(map(index.calendar.day, assignment.worked)), lambda pair: pair[1] - pair[0]):
        days = [day for _, day in run]
        yield range(days[0], days[-1] + 1)
