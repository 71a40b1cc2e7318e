"""Which version of the document a portfolio needs."""

from collections.abc import Iterator
from typing import Literal

import msgspec

from projects.portfolio import document
from projects.portfolio.document import Part, Portfolio

# Any other key is version 2's, apart from `assumed`, which is version 3's.
VERSION_1: dict[type[Part], str] = {
    Portfolio: "crewplan start calendar pools projects",
    document.Calendar: "week holidays holiday_names country region time_zone",
    document.Absence: "first_day last_day note",
    document.Unit: "name kind email week absences joins leaves id",
    document.Project: "name release due priority archived notes budgets activities id",
    document.Activity: "name modes number group notes after not_before pin progress source_id id",
    document.Mode: "name days needs spends id",
    document.Precedence: "activity project type lag",
    document.Progress: "state first_day last_day remaining_days as_of mode units",
}
_LATER_KEYS = {
    kind: [
        (field.name, field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory())
        for field in msgspec.structs.fields(kind)
        if field.name not in keys.split()
    ]
    for kind, keys in VERSION_1.items()
}


def version_of(portfolio: Portfolio) -> Literal[1, 2, 3]:
    if any(activity.assumed for project in portfolio.projects for activity in project.activities):
        return 3
    return 2 if later_key(portfolio) else 1


def later_key(portfolio: Portfolio) -> str | None:
    """The first key in use that version 1 lacks."""
    for part in _parts(portfolio):
        for key, default in _LATER_KEYS[type(part)]:
            if getattr(part, key) != default:
                return key
    return None


def _parts(portfolio: Portfolio) -> Iterator[Part]:
    yield from filter(None, (portfolio, portfolio.calendar))
    for pool in portfolio.pools:
        for unit in pool.units:
            yield from (unit, *unit.absences)
    for project in portfolio.projects:
        yield project
        for activity in project.activities:
            yield from filter(None, (activity, activity.progress, *activity.modes, *activity.after))
