"""Hours worked in a document: what they must satisfy, and their totals."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from msgspec.structs import replace

from projects.portfolio.document import (
    FIRST_DATE,
    LAST_DATE,
    MAX_NAME,
    MAX_RATE,
    Activity,
    Portfolio,
    Project,
    Worked,
    WorkedTotal,
)
from projects.portfolio.lengths import DAY_MINUTES, hours_text, to_hours, to_minutes
from projects.portfolio.stretches import stretches
from projects.portfolio.wording import day_text, quoted

Runs = list[tuple[date, date]]


def lines_of(project: Project) -> Iterator[tuple[Activity | None, Worked]]:
    for activity in project.activities:
        yield from ((activity, line) for line in (activity.progress.worked if activity.progress else ()))
    yield from ((None, line) for line in project.worked)


def hours_fault(hours: float, overtime: float = 0) -> str:
    """Empty if there is none."""
    if not 0 <= hours <= 24:
        return f"hours must be from 0 to 24, and not {hours:g}"
    return "" if 0 <= overtime <= hours else f"overtime must be from 0 to the {hours_text(hours)} that were worked"


def worked_problems(portfolio: Portfolio) -> Iterator[str]:
    units, minutes = {unit.name for pool in portfolio.pools for unit in pool.units}, Counter[tuple[str, date]]()
    for project in portfolio.projects:
        for activity, line in lines_of(project):
            if fault := _fault(line, activity, units, portfolio.start):
                work = f"{quoted(activity.name if activity else line.name)} in {quoted(project.name)}"
                yield f"{work}, worked by {quoted(line.unit)} on {line.day}: {fault}."
            else:
                minutes[line.unit, line.day] += to_minutes(line.hours)
    for (unit, day), total in minutes.items():
        if total > DAY_MINUTES:
            yield f"{quoted(unit)} has {hours_text(total / 60)} worked on {day_text(day)}, and a day has 24."


def _fault(line: Worked, activity: Activity | None, units: set[str], start: date | None) -> str:
    if fault := hours_fault(line.hours, line.overtime):
        return fault
    if not FIRST_DATE <= line.day <= LAST_DATE:
        return f"the day is not between {FIRST_DATE.year} and {LAST_DATE.year}"
    if start and line.day > start:
        return f"that is after the status date, {start}"
    if line.unit not in units and not line.pool:
        return "there is no such unit. For someone who has been deleted, give their pool too"
    if bool(activity) == bool(line.name.strip()):
        return "hours have a name if they are listed under their project, and none under an activity"
    if any(len(text) > MAX_NAME or "\0" in text for text in (line.unit, line.pool, line.name)):
        return f"a name must have {MAX_NAME} characters at most, and no NUL"
    rates = (rate for rate in (line.rate, line.overtime_rate, line.bill_rate) if rate is not None)
    if not all(rate.is_finite() and 0 <= rate <= MAX_RATE and rate == round(rate, 2) for rate in rates):
        return f"a rate must be from 0 to {MAX_RATE:,}, with at most two decimal places"
    if line.hours and activity and activity.progress and activity.progress.state == "waiting":
        return "work with hours has started, but its state is “waiting”"
    return ""


def fit_into_days(lines: Iterable[Worked], taken: Counter[tuple[str, date]]) -> list[Worked]:
    """For hours that a file gives only as a total: what a unit's day has no room for goes to the days before it.

    `taken` has the minutes by unit and day, and gains these.
    """
    fitted = []
    for line in lines:
        day, left = line.day, to_minutes(line.hours)
        while left and day >= FIRST_DATE:
            if (part := min(left, DAY_MINUTES - taken[line.unit, day])) > 0:
                taken[line.unit, day] += part
                overtime = to_hours(round(part * line.overtime / line.hours))
                fitted.append(replace(line, day=day, hours=to_hours(part), overtime=overtime))
                left -= part
            day -= timedelta(1)
    return fitted


def totals_of(activity: Activity) -> list[WorkedTotal]:
    """From a file's lines, or as the database has added them up."""
    if not (report := activity.progress) or not report.worked:
        return activity.worked_totals
    by_unit = defaultdict(list)
    for line in report.worked:
        by_unit[line.unit].append(line)
    return [
        add_up(unit, lines[-1].pool, ((line.day, line.hours) for line in lines), report.as_of or date.max)
        for unit, lines in by_unit.items()
    ]


def add_up(unit: str, pool: str, lines: Iterable[tuple[date, float]], as_of: date = date.max) -> WorkedTotal:
    hours: dict[date, float] = defaultdict(float)
    for day, amount in sorted(lines):
        hours[day] += amount
    return WorkedTotal(
        unit=unit,
        pool=pool,
        hours=round(sum(hours.values()), 4),
        days=_runs(day for day in hours if hours[day]),
        idle=_runs(day for day in hours if not hours[day]),
        since_report=round(sum(amount for day, amount in hours.items() if day >= as_of), 4),
    )


def days_in(runs: Runs) -> list[date]:
    return [first + timedelta(offset) for first, last in runs for offset in range((last - first).days + 1)]


def _runs(days: Iterable[date]) -> Runs:
    return [(first, last) for first, last, _ in stretches(dict.fromkeys(days, 0))]
