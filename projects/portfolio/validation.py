"""What a portfolio document must satisfy beyond its shape, whichever reader made it."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import TypeVar

from projects.portfolio.document import (
    FIRST_DATE,
    LAST_DATE,
    MAX_AMOUNT,
    MAX_DAYS,
    MAX_NAME,
    MAX_NEED,
    MAX_RATE,
    MAX_WORK,
    Activity,
    Assumed,
    Calendar,
    NamedCalendar,
    Pool,
    Portfolio,
    Progress,
    Project,
)
from projects.portfolio.errors import Refused
from projects.portfolio.hours_rules import hours_problems
from projects.portfolio.links import Directory, Place, find_cycles
from projects.portfolio.spans import span_problems
from projects.portfolio.windows import impossible_windows
from projects.portfolio.wording import quoted
from projects.portfolio.worked import worked_problems

Key = TypeVar("Key", bound=Hashable)


def validate(portfolio: Portfolio) -> None:
    problems = list(_problems(portfolio))
    if problems:
        raise Refused(problems)
    if contradiction := impossible_windows(portfolio):
        raise Refused([contradiction.text])


def _problems(portfolio: Portfolio) -> Iterator[str]:
    projects = {project.name for project in portfolio.projects}
    pools = {pool.name: pool for pool in portfolio.pools}
    units = {unit.name for pool in portfolio.pools for unit in pool.units}
    for kind, names in (
        ("project", [project.name for project in portfolio.projects]),
        ("pool", [pool.name.lower() for pool in portfolio.pools]),
        ("calendar", [calendar.name.lower() for calendar in portfolio.calendars]),
        ("unit", [unit.name for pool in portfolio.pools for unit in pool.units]),
    ):
        yield from (f"More than one {kind} is called {quoted(name)}." for name in _repeated(names))
    yield from (f"The start: {problem}." for problem in _dates(portfolio.start))
    if portfolio.calendar:
        yield from (f"The calendar: {problem}." for problem in _calendar(portfolio.calendar))
    for named in portfolio.calendars:
        yield from (f"Calendar {quoted(named.name)}: {problem}." for problem in (*_name(named.name), *_calendar(named)))
    for duty in portfolio.duties:
        problems = [*_name(duty.name), *_period(duty.first_day, duty.last_day)]
        if duty.project is not None and duty.project not in projects:
            problems.append(f"there is no project {quoted(duty.project)}")
        yield from (f"Duty {quoted(duty.name)}: {problem}." for problem in problems)
    for pool in portfolio.pools:
        yield from _pool(pool, projects)
    for project in portfolio.projects:
        yield from (f"Project {quoted(project.name)}: {problem}." for problem in _project(project))
        for activity in project.activities:
            for problem in _activity(activity, project, pools, units):
                yield f"{quoted(activity.name)} in {quoted(project.name)}: {problem}."
    yield from _links(portfolio)
    yield from span_problems(portfolio)
    yield from hours_problems(portfolio)
    yield from worked_problems(portfolio)
    yield from _money(portfolio, pools)


def _money(portfolio: Portfolio, pools: dict[str, Pool]) -> Iterator[str]:
    if portfolio.currency is not None and not is_currency(portfolio.currency):
        yield f"The currency: {quoted(portfolio.currency)} is not a code of three capital letters, such as EUR."
    for pool in portfolio.pools:
        yield from _amounts(f"Pool {quoted(pool.name)}", MAX_RATE, {"rate": pool.rate, "bill rate": pool.bill_rate})
        for unit in pool.units:
            rates = {"rate": unit.rate, "bill rate": unit.bill_rate, "overtime rate": unit.overtime_rate}
            yield from _amounts(f"Unit {quoted(unit.name)}", MAX_RATE, rates)
    for project in portfolio.projects:
        place = f"Project {quoted(project.name)}"
        yield from _amounts(place, MAX_AMOUNT, {"fee": project.fee, "cost of a day late": project.late_cost})
        for name, rate in project.bill_rates.items():
            yield from _amounts(place, MAX_RATE, {f"bill rate for {quoted(name)}": rate})
            if name not in pools or pools[name].project not in (None, project.name):
                yield f"{place}: it has a bill rate for {quoted(name)}, which is no pool that it can use."
        for activity in project.activities:
            for mode in (mode for mode in activity.modes if mode.cost is not None):
                yield from _amounts(
                    f"{quoted(activity.name)} in {quoted(project.name)}", MAX_AMOUNT, {"cost": mode.cost}
                )


def _amounts(place: str, most: Decimal, amounts: dict[str, Decimal | None]) -> Iterator[str]:
    for name, amount in amounts.items():
        if amount is not None and not is_amount(amount, most):
            yield f"{place}: its {name} {_not_an_amount(amount, most)}."


def _calendar(calendar: Calendar | NamedCalendar) -> Iterator[str]:
    yield from _dates(*calendar.holidays, *calendar.extra_days)
    yield from _texts(*calendar.holiday_names.values())
    for day in sorted(calendar.holiday_names.keys() - set(calendar.holidays)):
        yield f"{day} has a name, but is not among the holidays"
    if calendar.country or calendar.region:
        import holidays  # slow to import, and seldom needed

        regions = holidays.list_supported_countries().get(calendar.country)
        if regions is None:
            yield f"{quoted(calendar.country)} is not a country code with known holidays, such as GB or DE"
        elif calendar.region and calendar.region not in regions:
            yield f"{calendar.country} has no region {quoted(calendar.region)}"
    if isinstance(calendar, Calendar) and calendar.time_zone:
        from zoneinfo import available_timezones

        if calendar.time_zone != "UTC" and calendar.time_zone not in available_timezones():
            yield f"{quoted(calendar.time_zone)} is not a time zone, such as Europe/London"


def _pool(pool: Pool, projects: set[str]) -> Iterator[str]:
    yield from (f"Pool {quoted(pool.name)}: {problem}." for problem in _name(pool.name))
    if pool.project is not None and pool.project not in projects:
        yield f"Pool {quoted(pool.name)}: there is no project {quoted(pool.project)} to own it."
    for unit in pool.units:
        problems = [*_name(unit.name), *_period(unit.joins, unit.leaves)]
        if unit.email and not is_email(unit.email):
            problems.append(f"{quoted(unit.email)} is not an e-mail address")
        if unit.week == []:
            problems.append("its week has no days")
        for absence in unit.absences:
            problems += [*_period(absence.first_day, absence.last_day), *_texts(absence.note)]
        yield from (f"Unit {quoted(unit.name)}: {problem}." for problem in problems)


def _project(project: Project) -> Iterator[str]:
    yield from _name(project.name)
    yield from _texts(project.notes, longest=None)
    yield from _dates(project.release, project.due)
    yield from (f"more than one activity has the number {number}" for number in _repeated(project.numbers()))
    for name, amount in project.budgets.items():
        yield from _name(name)
        if not is_amount(amount):
            yield f"budget {quoted(name)} {_not_an_amount(amount)}"


def _activity(activity: Activity, project: Project, pools: dict[str, Pool], units: set[str]) -> Iterator[str]:
    yield from _name(activity.name)
    yield from _texts(activity.group, activity.source_id)
    yield from _texts(activity.notes, longest=None)
    yield from _dates(activity.not_before, activity.due)
    modes = [mode.name for mode in activity.modes]
    yield from (f"more than one mode is called {quoted(name)}" for name in _repeated(modes))
    for mode in activity.modes:
        yield from _name(mode.name)
        if not 0 <= (mode.days or 0) <= MAX_DAYS:
            yield f"a duration must be from 0 to {MAX_DAYS:,} days"
        for name, count in mode.needs.items():
            if name not in pools:
                yield f"there is no pool {quoted(name)}"
            elif pools[name].project not in (None, project.name):
                yield f"pool {quoted(name)} belongs to {quoted(pools[name].project)}"
            if not 0 <= count <= MAX_NEED:
                yield f"the need of {quoted(name)} must be from 0 to {MAX_NEED:,}"
        for name, amount in mode.spends.items():
            if name not in project.budgets:
                yield f"the project has no budget {quoted(name)}"
            if not is_amount(amount):
                yield f"what it spends of {quoted(name)} {_not_an_amount(amount)}"
    for label, choice in (("pin", activity.pin), ("progress", activity.progress)):
        if choice:
            if choice.mode is not None and choice.mode not in modes:
                yield f"its {label} names mode {quoted(choice.mode)}, which it does not have"
            yield from (f"its {label} names {quoted(u)}, which is no unit" for u in choice.units if u not in units)
    if activity.pin:
        yield from _dates(activity.pin.first_day)
    if activity.progress:
        yield from _progress(activity.progress)
    if activity.assumed:
        yield from (f"its assumed progress {problem}" for problem in _assumed(activity.assumed, modes))


def _assumed(assumed: Assumed, modes: Collection[str]) -> Iterator[str]:
    last_day = assumed.last_day or assumed.as_of
    yield from (f"is not valid: {one}" for one in (*_period(assumed.first_day, last_day), *_dates(assumed.as_of)))
    if assumed.mode is not None and assumed.mode not in modes:
        yield f"names mode {quoted(assumed.mode)}, which it does not have"
    if (assumed.state == "done") != bool(assumed.last_day):
        yield "needs a last day if it is done, and none otherwise"
    if assumed.state == "started" and not 0 < (assumed.remaining_hours or 0) <= MAX_WORK:
        yield f"needs remaining hours, above 0 and up to {MAX_WORK:,}"
    for name, days in assumed.hours.items():
        yield from (f"is not valid: {problem}" for problem in _name(name))
        if not all(assumed.first_day <= day <= last_day and 0 < hours <= 24 for day, hours in days.items()):
            yield f"must give {quoted(name)} up to 24 hours on each day, between its first day and its last"


def _progress(progress: Progress) -> Iterator[str]:
    yield from _period(progress.first_day, progress.last_day)
    yield from _dates(progress.as_of)
    if progress.state != "waiting" and progress.first_day is None:
        yield f"work that is {progress.state} needs a first day"
    if progress.state == "done" and progress.last_day is None:
        yield "work that is done needs a last day"


def _links(portfolio: Portfolio) -> Iterator[str]:
    directory = Directory(portfolio)
    predecessors: dict[Place, list[Place]] = {}
    for index, project in enumerate(portfolio.projects):
        for row, activity in enumerate(project.activities):
            seen = set()
            for link in activity.after:
                try:
                    before = directory.find(link.project or project.name, link.activity)
                    if (before, link.type) in seen:
                        raise LookupError(f"it has two {link.type} links from {quoted(link.activity)}")
                    if activity.spans or portfolio.projects[before[0]].activities[before[1]].spans:
                        raise LookupError("an activity that spans others has no links")
                    if max(abs(link.lag), abs(link.max_lag or 0)) > MAX_DAYS:
                        raise LookupError(f"a lag may be {MAX_DAYS:,} days at most")
                except LookupError as error:
                    yield f"{quoted(activity.name)} in {quoted(project.name)}: {error}."
                else:
                    seen.add((before, link.type))
                    predecessors.setdefault((index, row), []).append(before)
    for cycle in find_cycles(predecessors):
        yield _cycle(portfolio, cycle)


def _cycle(portfolio: Portfolio, cycle: list[Place]) -> str:
    projects = [portfolio.projects[index] for index, _ in cycle]
    names = [project.activities[row].name for project, (_, row) in zip(projects, cycle, strict=True)]
    if len({index for index, _ in cycle}) == 1:
        place = f"Links in {quoted(projects[0].name)}"
    else:
        place = "Links across projects"
        names = [f"{name} ({project.name})" for name, project in zip(names, projects, strict=True)]
    shown = names if len(names) <= 50 else [*names[:50], "…"]
    return f"{place} form a cycle: {' → '.join([*shown, names[0]])}. Remove one of them."


def is_email(text: str) -> bool:
    return len(text) <= 254 and bool(re.fullmatch(r"[^\s\0,;<>]+@[^\s\0@,;<>]+", text))


def is_currency(text: str) -> bool:
    return bool(re.fullmatch("[A-Z]{3}", text))


def is_amount(amount: Decimal, most: Decimal = MAX_AMOUNT) -> bool:
    return amount.is_finite() and 0 <= amount <= most and amount == round(amount, 2)


def _not_an_amount(amount: Decimal, most: Decimal = MAX_AMOUNT) -> str:
    return f"is {quoted(amount)}, but must be from 0 to {most:,}, with at most two decimal places"


def _name(name: str) -> Iterator[str]:
    if not name.strip():
        yield "a name is blank"
    elif len(name) > MAX_NAME or "\0" in name:
        yield from _texts(name)


def _texts(*texts: str, longest: int | None = MAX_NAME) -> Iterator[str]:
    for text in texts:
        if "\0" in text:
            yield f"{quoted(text)} holds a NUL character"
        if longest and len(text) > longest:
            yield f"{quoted(text)} is longer than {longest} characters"


def _dates(*days: date | None) -> Iterator[str]:
    for day in days:
        if day and not FIRST_DATE <= day <= LAST_DATE:
            yield f"{day} is not between {FIRST_DATE.year} and {LAST_DATE.year}"


def _period(first: date | None, last: date | None) -> Iterator[str]:
    yield from _dates(first, last)
    if first and last and last < first:
        yield f"the last day, {last}, is before the first, {first}"


def _repeated(keys: Iterable[Key]) -> list[Key]:
    return [key for key, count in Counter(keys).items() if count > 1]
