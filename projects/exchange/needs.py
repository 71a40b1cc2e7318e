"""Points needs at pools other than those they were read with, and puts them in words."""

from collections.abc import Container, Mapping

from projects.exchange.notes import Notes
from projects.portfolio.document import Activity, Mode, Pin, Pool, Portfolio, Project
from projects.portfolio.lengths import is_milestone
from projects.portfolio.wording import quoted
from projects.portfolio.worked import lines_of


def rename_needs(projects: list[Project], names: dict[str, str]) -> None:
    """Needs that end up in one pool are added together, at the share that keeps their work."""
    for mode in (mode for project in projects for activity in project.activities for mode in activity.modes):
        _rename(mode, names)
    _rename_bill_rates(projects, names)


def redirect_needs(projects: list[Project], resources: list[str], pools: list[Pool], notes: Notes) -> None:
    """Each resource is one of the pools, whatever the letter case, or a unit in one.

    A need for a unit becomes a need for its pool, with the unit pinned.
    """
    by_name = {pool.name.lower(): pool.name for pool in pools}
    units = {unit.name.lower(): (pool.name, unit) for pool in pools for unit in pool.units}
    people = {name: units[name.lower()] for name in resources if name.lower() not in by_name}
    names = {name: people[name][0] if name in people else by_name[name.lower()] for name in resources}
    for project in projects:
        for name in people.keys() & project.bill_rates.keys():
            del project.bill_rates[name]
            notes.about("A project's bill rate is for a whole pool, so it is left out for", name, project.name)
    _rename_bill_rates(projects, names)
    for activity in (activity for project in projects for activity in project.activities):
        pinned = {}
        for name in [name for name in activity.modes[0].needs if name in people]:
            pool, unit = people[name]
            # A pin that could not hold would stop every project from being planned.
            if all(not is_milestone(mode) and name in mode.needs for mode in activity.modes) and not unit.leaves:
                _hold(activity, unit.name)
                pinned[name] = unit.name
                notes.add(f"{quoted(unit.name)} is in {quoted(pool)}, and is pinned to the work that names them.")
            else:
                notes.about(f"Anyone in {quoted(pool)} may take the place of {quoted(unit.name)} on", activity.name)
        for mode in activity.modes:
            alone = {name: unit for name, unit in pinned.items() if mode.needs[name] == 1 and not activity.progress}
            own = {name: mode.shares.get(name, 100) for name in alone}
            _rename(mode, names, apart=alone)
            mode.shares |= {alone[n]: share for n, share in own.items() if share != mode.shares.get(names[n], 100)}


def _rename_bill_rates(projects: list[Project], names: dict[str, str]) -> None:
    for project in projects:
        project.bill_rates = {names.get(pool, pool): rate for pool, rate in project.bill_rates.items()}


def _rename(mode: Mode, names: dict[str, str], apart: Container[str] = ()) -> None:
    """Those `apart` have a say in their pool's share only if nobody else has."""
    joined: dict[str, list[str]] = {}
    for name in mode.needs:
        joined.setdefault(names.get(name, name), []).append(name)
    shares = {name: share for name, share in mode.shares.items() if name not in mode.needs}
    for pool, parts in joined.items() if mode.shares else ():
        parts = [name for name in parts if name not in apart] or parts[:1]
        heads = sum(mode.needs[name] for name in parts)
        if heads and any(name in mode.shares for name in parts):
            shares[pool] = round(sum(mode.needs[name] * mode.shares.get(name, 100) for name in parts) / heads, 6)
    mode.needs = {pool: sum(mode.needs[name] for name in parts) for pool, parts in joined.items()}
    mode.shares = shares


def _hold(activity: Activity, unit: str) -> None:
    if activity.progress:
        activity.progress.units.append(unit)
    else:
        activity.pin = activity.pin or Pin()
        activity.pin.units.append(unit)


def redirect_hours(projects: list[Project], pools: list[Pool], names: Mapping[str, str | None]) -> None:
    """Points hours worked at units by their final names. Those of a unit that the reader made up stay with a pool."""
    units = {unit.name.lower(): unit.name for pool in pools for unit in pool.units}
    for activity, line in (pair for project in projects for pair in lines_of(project)):
        line.unit = names.get(line.unit) or line.unit
        if line.unit.lower() in units and not line.pool:
            line.unit = units[line.unit.lower()]
        elif activity and not line.pool:
            needs = sorted(activity.modes[0].needs, key=lambda pool: not line.unit.lower().startswith(pool.lower()))
            line.pool = next(iter(needs), line.unit)


def names_in_use(portfolio: Portfolio) -> set[str]:
    """Of the pools and units that a need, a share, a pin, a report or a duty names."""
    activities = [activity for project in portfolio.projects for activity in project.activities]
    used = {name for activity in activities for mode in activity.modes for name in (*mode.needs, *mode.shares)}
    used |= {name for activity in activities for choice in activity.choices() for name in choice.units}
    return used | {duty.unit or duty.pool or "" for duty in portfolio.duties}


def needs_text(mode: Mode) -> str:
    return ", ".join(
        pool + f" ×{units}" * (units > 1) + (f" {mode.shares[pool]:.3g}%" if pool in mode.shares else "")
        for pool, units in mode.needs.items()
    )
