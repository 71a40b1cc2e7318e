"""A plan as tables. That of activities has the headers that an import reads."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from projects.exchange.limits import EXPORT_HEADERS, check_exported_days
from projects.exchange.writers.sheets import Table, Value
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Duty, Portfolio
from projects.portfolio.outcome import Link, Outcome, PlannedActivity
from projects.portfolio.plan_words import counts_hours, link_text, saved_dates

_STATES = {"waiting": "not started", "started": "started", "done": "done"}


def workbook_tables(outcome: Outcome, portfolio: Portfolio) -> list[Table]:
    tables = [activities_table(outcome, portfolio), assignments_table(outcome), projects_table(outcome)]
    tables.append(load_table(outcome, portfolio))
    if portfolio.duties or counts_hours(outcome):
        tables.append(hours_table(outcome, portfolio))
    pins = [(pin.project, pin.activity, pin.kind, pin.reason) for pin in outcome.broken_pins]
    over = [(project.name, one.name, float(one.limit), float(one.used)) for project, one in outcome.overspent]
    retainers = [(p.name, r.name, r.holder, r.last_day, r.hours) for p in outcome.projects for r in p.retainers]
    extra = [
        (use.unit, use.kind, a.project, a.activity, use.first_day, use.last_day, use.total, "; ".join(saved_dates(use)))
        for use in outcome.extra_hours
        for a in [outcome.activities[use.activity]]
    ]
    of_extra = "Unit", "As", "Project", "Activity", "First day", "Last day", "Hours", "Saves"
    rare = (
        Table("Reserves and overtime", of_extra, extra),
        Table("Retainers", ("Project", "Duty", "Held by", "Until", "Hours"), retainers),
        Table("Broken pins", ("Project", "Activity", "Pin", "Reason"), pins),
        Table("Overspent", ("Project", "Budget", "Limit", "Planned"), over),
        Table("Left out", ("Project", "Reason"), [(one.project, one.reason) for one in outcome.left_out]),
    )
    return tables + [table for table in rare if table.rows]


def projects_table(outcome: Outcome) -> Table:
    headers = ["Project", "Priority", "Release date", "Due date", "First day", "Last day"]
    headers += ["Critical path", "Delay", "Days late"]
    rows: list[tuple[Value, ...]] = [
        (p.name, p.priority, p.release, p.due, p.first_day, p.last_day, p.critical_path, p.delay, p.days_late)
        for p in outcome.projects
    ]
    if outcome.odds:
        headers += ["P50", "P80", "P95", "Chance on time"]
        odds = {one.name: (one.p50, one.p80, one.p95, one.chance_on_time) for one in outcome.odds.projects}
        rows = [(*row, *odds.get(p.name, (None,) * 4)) for row, p in zip(rows, outcome.projects, strict=True)]
    more: dict[str, Sequence[Value]] = {
        "Aim": [p.aim.replace("_", " ") * (p.aim != "soonest") for p in outcome.projects],
        "Buffer": [None if p.room is None else p.buffer for p in outcome.projects],
        "Room": [p.room for p in outcome.projects],
    }
    return _with_those_used(Table("Projects", headers, rows), more)


def activities_table(outcome: Outcome, portfolio: Portfolio) -> Table:
    in_one_go = {key: {True: "yes", False: "no", None: ""}[a.in_one_go] for key, a in portfolio.by_number().items()}
    predecessors, crews, broken = defaultdict(list), defaultdict(list), defaultdict(list)
    for link in outcome.links:
        before, kind = _reference(link, outcome), link_text(link)
        predecessors[link.after].append(before + kind * (kind != "FS"))
        if link.crew:
            crews[link.after, link.crew].append(before)
    for pin in outcome.broken_pins:
        broken[pin.activity_id].append(pin.reason)
    headers = (*EXPORT_HEADERS, "People and machines", "State", "Days paused", "Handovers", "Held by")
    activities = outcome.activities
    rows = [
        (
            *(a.project, a.number, a.activity, a.group, a.mode, a.days, a.first_day, a.last_day),
            "; ".join(predecessors[place]),
            _needs(a),
            "; ".join(dict.fromkeys(assignment.unit for assignment in a.assignments)),
            *(_STATES[a.state], len(a.pauses), a.handovers, a.cause.text),
        )
        for place, a in enumerate(activities)
    ]
    return _with_those_used(
        Table("Activities", headers, rows),
        {
            "Hours": [a.hours for a in activities],
            "Elapsed": ["yes" * a.elapsed for a in activities],
            "Due date": [a.due for a in activities],
            "Days late": [a.days_late if a.due else None for a in activities],
            "Same crew as": ["; ".join(crews.get((place, "same"), ())) for place in range(len(rows))],
            "Different crew from": ["; ".join(crews.get((place, "different"), ())) for place in range(len(rows))],
            "In one go": [in_one_go.get((a.project, a.number)) for a in activities],
            "Spans": ["; ".join(str(activities[place].number) for place in a.spans) for a in activities],
            "Broken pin": [" ".join(broken.get(a.id, ())) for a in activities],
        },
    )


def assignments_table(outcome: Outcome) -> Table:
    headers = ("Unit", "Pool", "Project", "Activity", "First day", "Last day", "Days worked", "Takes over")
    stints = [(p, a) for p in outcome.activities for a in p.assignments]
    stints.sort(key=lambda pair: (pair[1].pool, pair[1].unit, pair[1].first_day, pair[1].begins))
    rows = [
        (a.unit, a.pool, p.project, p.activity, a.first_day, a.last_day, len(a.worked), "yes" if a.handover else "no")
        for p, a in stints
    ]
    more: dict[str, Sequence[Value]] = {}
    if counts_hours(outcome):
        more["Hours"] = [round(sum(a.hours) if a.hours else len(a.worked) * outcome.day_hours, 4) for _, a in stints]
        more["Share, %"] = [a.share for _, a in stints]
    reserves = {unit.name for pool in outcome.pools for unit in pool.units if unit.reserve}
    more["Hours of overtime"] = [round(sum(a.overtime.values()), 4) or None for _, a in stints]
    more["Reserve"] = ["yes" * (a.unit in reserves) for _, a in stints]
    return _with_those_used(Table("Assignments", headers, rows), more)


def hours_table(outcome: Outcome, portfolio: Portfolio) -> Table:
    """A row for each unit's day on an activity or a duty, in the order in which it works on them."""
    turns: list[tuple[tuple[str, date, int], tuple[Value, ...]]] = [
        ((a.unit, day, a.begins * (day == a.first_day)), (hours, p.project, p.activity, None, a.overtime.get(day)))
        for p in outcome.activities
        for a in p.assignments
        for day, hours in a.hours_by_day(outcome.day_hours).items()
    ]
    for unit, day, hours, duty in _duties(outcome, portfolio):
        turns.append(((unit, day, -1), (hours, duty.project, None, duty.name, None)))
    turns.sort(key=lambda turn: turn[0])
    rows = [(unit, day, *row[:-1]) for (unit, day, _), row in turns]
    table = Table("Hours", ("Unit", "Day", "Hours", "Project", "Activity", "Duty"), rows)
    return _with_those_used(table, {"Hours of overtime": [row[-1] for _, row in turns]})


def load_table(outcome: Outcome, portfolio: Portfolio) -> Table:
    units = [(unit, pool) for pool in outcome.pools for unit in pool.units]
    rows = [(u.name, pool.name, u.days_worked, u.days_at_work, round(u.fair_share, 1)) for u, pool in units]
    also_in = {unit.name: unit.also_in for pool in portfolio.pools for unit in pool.units}
    on_duty: defaultdict[str, float] = defaultdict(float)
    for name, _, hours, _ in _duties(outcome, portfolio):
        on_duty[name] += hours
    more: dict[str, Sequence[Value]] = {"Also in": ["; ".join(also_in.get(unit.name, ())) for unit, _ in units]}
    if counts_hours(outcome):
        more["Hours worked"] = [unit.hours_worked for unit, _ in units]
        more["Hours at work"] = [unit.hours_at_work for unit, _ in units]
        more["Fair share in hours"] = [unit.fair_hours for unit, _ in units]
    more["Hours on duty"] = [round(on_duty[unit.name], 2) or None for unit, _ in units]
    more["Hours of overtime"] = [unit.overtime_hours or None for unit, _ in units]
    more["Reserve"] = ["yes" * unit.reserve for unit, _ in units]
    return _with_those_used(Table("Load", ("Unit", "Pool", "Days worked", "Days at work", "Fair share"), rows), more)


def _with_those_used(table: Table, columns: dict[str, Sequence[Value]]) -> Table:
    """Adds the columns that are not blank throughout, so that a simple plan stays a simple table."""
    used = {header: values for header, values in columns.items() if any(value not in (None, "") for value in values)}
    rows = [(*row, *more) for row, *more in zip(table.rows, *used.values(), strict=True)] if used else table.rows
    return Table(table.title, (*table.headers, *used), rows)


def _duties(outcome: Outcome, portfolio: Portfolio) -> Iterator[tuple[str, date, float, Duty]]:
    """Unit, day, hours and duty, from the status date to the plan's last day."""
    attendance, days = Attendance.between(portfolio, outcome.status_date, outcome.last_day), 0
    for unit in (unit for pool in portfolio.pools for unit in pool.units):
        for duty, minutes in attendance.duties(unit):
            by_day = attendance.hours_by_day(minutes)
            check_exported_days(days := days + len(by_day), "duties")
            for day, hours in by_day.items():
                yield unit.name, day, hours, duty


def _reference(link: Link, outcome: Outcome) -> str:
    before, after = outcome.activities[link.before], outcome.activities[link.after]
    return str(before.number) if before.project == after.project else f"{before.project}:{before.number}"


def _needs(activity: PlannedActivity) -> str:
    first = min((assignment.first_day for assignment in activity.assignments), default=None)
    crew = Counter((one.pool, one.share) for one in activity.assignments if one.first_day == first)
    return "; ".join(f"{pool} x{count}" + f" {share:g}%" * (share != 100) for (pool, share), count in crew.items())
