"""Puts a file's people into pools, by its groups or as the user chose, so that the optimiser may choose among them."""

from typing import NamedTuple

from projects.exchange.needs import rename_needs
from projects.exchange.notes import Notes
from projects.exchange.source import Options, Reading, tidy
from projects.portfolio.document import Pool, Portfolio, Project, Unit
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted


class Poolable(NamedTuple):
    """One of the file's resources, as the preview offers it."""

    name: str
    group: str
    pool: str  # that it joins, or ""


def choose_pools(
    before: Portfolio, new: Portfolio, reading: Reading, options: Options, updated: list[Project]
) -> list[Poolable]:
    names = list(dict.fromkeys(pool.name for pool in new.pools if pool.name in reading.sized_pools))
    chosen = {tidy(name).lower(): tidy(pool) for name, pool in options.pools.items()}
    known = {name.lower() for name in names}
    if unknown := [quoted(name) for name in options.pools if tidy(name).lower() not in known]:
        raise Refused(f"The file has no resource called {listed(unknown)} to put in a pool.")
    earlier = _pooled_earlier(before, known, updated)
    found = []
    for name in names:
        group = reading.groups.get(name, "")
        usual = (group if options.pool_by_group else "") or earlier.get(name.lower(), "")
        found.append(Poolable(name, group, chosen.get(name.lower(), usual)))
    return found


def _pooled_earlier(before: Portfolio, resources: set[str], updated: list[Project]) -> dict[str, str]:
    """A newer file still names people. They stay pooled where the project needs their pool and pins none of it."""
    activities = [activity for project in updated for activity in project.activities]
    needed = {name for activity in activities for mode in activity.modes for name in mode.needs}
    pinned = {name for activity in activities if activity.pin for name in activity.pin.units}
    members: dict[str, list[str]] = {}
    for pool in before.pools:
        for unit in pool.units:
            for name in needed.intersection([pool.name, *unit.also_in]):
                members.setdefault(name, []).append(unit.name)
    own = {name.lower() for name in needed}
    return {
        name.lower(): pool
        for pool, names in members.items()
        if pool.lower() not in resources and pinned.isdisjoint(names)
        for name in names
        if name.lower() not in own
    }


def pool_people(
    new: Portfolio, sized: set[str], before: Portfolio, choices: list[Poolable], is_admin: bool, notes: Notes
) -> None:
    """Changes `new` and `sized`. Someone who exists keeps their own pool, and is also in the chosen one."""
    stored = {pool.name.lower(): pool for pool in before.pools}
    holders = {unit.name.lower(): [(pool, unit)] for pool in before.pools for unit in pool.units}
    holders |= {key: [(pool, unit) for unit in pool.units] for key, pool in stored.items()}
    moving = {one.name: one.pool for one in choices if one.pool and one.pool.lower() != one.name.lower()}
    for name, target in list(moving.items()):
        is_shared = target.lower() in stored and stored[target.lower()].project is None
        outside = [unit for home, unit in holders.get(name.lower(), []) if not _is_in(home, unit, target)]
        if not is_admin and (outside or (is_shared and name.lower() not in holders)):
            notes.about("Only an admin can change who is in a shared pool, so these are not pooled", name, target)
            del moving[name]
    resources = {pool.name: pool for pool in new.pools if pool.name in moving}
    pools = {pool.name.lower(): pool for pool in new.pools if pool.name not in moving}
    sized -= moving.keys()

    def named(name: str) -> Pool:
        old = stored.get(name.lower())
        pool = pools.setdefault(name.lower(), Pool(name=old.name if old else name))
        if pool.name in sized and old:
            pool.units = []  # made up, and the stored ones serve
        sized.discard(pool.name)
        return pool

    for name, target in moving.items():
        pool = named(target)
        moving[name] = pool.name
        notes.about(f"The optimiser may choose within {quoted(pool.name)} for the work of", name)
        if name.lower() not in holders:
            pool.units += resources[name].units
        elif len(holders[name.lower()]) == 1:
            resources[name].units[0].name = holders[name.lower()][0][1].name
        for home, unit in holders.get(name.lower(), []):
            given = next((one for one in resources[name].units if one.name == unit.name), Unit(name=unit.name))
            given.also_in = [] if _is_in(home, unit, pool.name) else [pool.name]
            named(home.name).units.append(given)
    _keep_crews(new, {name: pool for name, pool in resources.items() if len(holders.get(name.lower(), [0])) == 1})
    present = {unit.name for pool in pools.values() for unit in pool.units}
    new.duties = [duty for duty in new.duties if duty.unit is None or duty.unit in present]
    new.pools = list(pools.values())
    rename_needs(new.projects, moving)


def _keep_crews(new: Portfolio, resources: dict[str, Pool]) -> None:
    """Work that has begun was done by those whom the file names."""
    present = {name: pool.units[0].name for name, pool in resources.items() if len(pool.units) == 1}
    for activity in (activity for project in new.projects for activity in project.activities):
        if activity.progress:
            activity.progress.units += [present[name] for name in activity.modes[0].needs if name in present]


def _is_in(home: Pool, unit: Unit, pool: str) -> bool:
    return pool.lower() in (name.lower() for name in (home.name, *unit.also_in))
