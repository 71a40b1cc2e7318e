"""Moves by hand, and the pins that they stand for."""

from collections.abc import Iterable, Sequence
from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from projects.portfolio.document import Activity, Pin, Portfolio, Unit
from projects.portfolio.outcome import BrokenPin


class Move(Struct, kw_only=True, frozen=True):
    activity: int
    first_day: date | None = None
    unit: int | None = None
    instead_of: int | None = None  # the unit that gives up its place
    text: str = ""  # written once it has been tried, so that it outlives what it names

    def pinned_units(self, before: Iterable[int]) -> list[int]:
        return sorted({unit for unit in (*before, self.unit) if unit and unit != self.instead_of})

    def stands_for(self, pin: BrokenPin) -> bool:
        if pin.activity_id != self.activity:
            return False
        if pin.kind == "start":
            return self.first_day is not None and self.first_day == pin.pinned_day
        return self.unit is not None and self.unit == pin.unit_id


def activities_of(portfolio: Portfolio) -> dict[int, Activity]:
    return {one.id: one for project in portfolio.projects for one in project.activities if one.id}


def units_of(portfolio: Portfolio) -> dict[int, Unit]:
    return {unit.id: unit for pool in portfolio.pools for unit in pool.units if unit.id}


def with_pins(portfolio: Portfolio, moves: Sequence[Move]) -> Portfolio:
    """A copy in which the moves are pins. A later move replaces what an earlier one pinned."""
    if not moves:
        return portfolio
    activities, units = activities_of(portfolio), units_of(portfolio)
    keys = {unit.name: key for key, unit in units.items()}
    for move in moves:
        pin = activities[move.activity].pin or Pin()
        names = [units[key].name for key in move.pinned_units(keys[name] for name in pin.units)]
        pin = replace(pin, first_day=move.first_day or pin.first_day, units=names)
        activities[move.activity] = replace(activities[move.activity], pin=pin)
    projects = [
        replace(project, activities=[activities[one.id or 0] for one in project.activities])
        for project in portfolio.projects
    ]
    return replace(portfolio, projects=projects)
