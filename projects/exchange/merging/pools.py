"""Matches a file's pools and units with those that exist."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from projects.exchange.merging.duties import merge_duties
from projects.exchange.merging.memory import Entry
from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Place
from projects.exchange.merging.units import OWN_TIME, UnitMerger
from projects.exchange.merging.values import values_in
from projects.exchange.needs import names_in_use, redirect_hours, redirect_needs, rename_needs
from projects.exchange.questions import Questions
from projects.exchange.source import Reading, unused
from projects.portfolio.document import MAX_NAME, MAX_NEED, Activity, Duty, Mode, Pool, Portfolio, Project, Unit
from projects.portfolio.errors import Refused
from projects.portfolio.lengths import length_minutes, to_hours
from projects.portfolio.wording import counted, quoted


@dataclass
class PoolChange:
    name: str
    is_new: bool
    units: int = 0
    added: int = 0
    changed: int = 0


class _Arrival(NamedTuple):
    """One of the file's units, with the one that stands for it."""

    key: str  # the file's name for it, in lower case, like the next
    pool: str
    home: Pool
    unit: Unit  # the file's own, if it is new
    given: Unit
    base: Entry
    is_resource: bool = False


class PoolMerger:
    """Changes `after`, and the needs, pins and reports in `new`, whose projects have their final names."""

    def __init__(
        self, after: Portfolio, new: Portfolio, reading: Reading, sharing: Sharing, resources: set[int]
    ) -> None:
        """`resources` has the identities of the units that stand for a plan's resources, pooled or not."""
        self._resources = resources
        self._after, self._new, self._reading, self._sharing = after, new, reading, sharing
        self._memory, self._merger, self._notes = sharing.memory, sharing.merger, sharing.notes
        self._pools = {pool.name.lower(): pool for pool in after.pools}
        self._units = {unit.name.lower(): (pool, unit) for pool in after.pools for unit in pool.units}
        self._pool_ids = {pool.id: pool for pool in after.pools}
        self._unit_ids = {unit.id: (pool, unit) for pool, unit in self._units.values()}
        self._changes: dict[str, PoolChange] = {}
        self._unit_names: dict[str, str | None] = {}  # None for a unit that stays out
        self._problems: list[str] = []
        self._guests: dict[str, list[Unit]] = defaultdict(list)  # by the pool that they are also in
        self._arrivals: list[_Arrival] = []
        self._serving: list[Pool] = []  # stored pools that stand for the file's resources
        self._deleted: list[tuple[Pool, str, Entry]] = []  # in Crewplan; each with its key and entry

    def merge(self) -> None:
        needing = _needing(self._new.projects)
        names: dict[str, str] = {}
        matched: dict[str, Pool] = {}  # resources with made-up units, by the stored pool that serves for them
        pools, units = dict(self._pools), dict(self._units)
        for pool in self._new.pools:
            key, sized = pool.name.lower(), pool.name in self._reading.sized_pools
            entry = self._memory.pools.get(key) or Entry()
            stored = (self._pool_ids.get(entry.id) if entry.id else None) or pools.get(key)
            person = (self._remembered(pool.units[0]) if len(pool.units) == 1 else None) or units.get(key)
            person = person if sized else None
            if person and not stored:
                stored = person[0]
            if stored and not self._serves(stored, pool, {project for project, _ in needing[pool.name]}):
                stored = None
            if stored is None:
                names[pool.name] = self._add_pool(pool, entry).name
                continue
            self._changes.setdefault(stored.name, PoolChange(stored.name, is_new=False))
            if person and person[0] is stored and stored.id != entry.id and stored.name.lower() != key:
                names[pool.name] = person[1].name
            else:
                names[pool.name] = stored.name
                self._update_pool(stored, pool, entry)
            if sized:
                matched[pool.name] = stored
                self._match_resource(pool, stored, person)
            else:
                for unit in pool.units:
                    self._merge_unit(unit, stored, key)
        if self._problems:
            raise Refused(self._problems)
        self._rename_units()
        rename_needs(self._new.projects, names)
        final = names | {name: pool.name for name, pool in matched.items()}
        self._merge_details(final)
        redirect_hours(self._new.projects, self._after.pools, self._unit_names)
        resources = {unit.name for pool in self._new.pools if pool.name in matched for unit in pool.units}
        resources |= {one.given.name for one in self._arrivals if one.is_resource and one.unit.id}
        self._add_duties(final, resources - {one.given.name for one in self._arrivals if one.base.is_own})
        serving = {pool.name: pool for pool in matched.values()}
        redirect_needs(self._new.projects, [names[name] for name in matched], list(serving.values()), self._notes)
        if self._reading.sized_pools:  # a team is made of them, but its members may have stayed out
            teams = (self._pools[names[one.name].lower()] for one in self._new.pools if not one.units)
            serving |= {pool.name: pool for pool in teams}
        self._serving = list(serving.values())

    def finish(self, activities: list[Activity], questions: Questions) -> list[PoolChange]:
        """Once the projects are merged. `activities` are those with needs that the file has just given."""
        needing = _needing([Project(name="", activities=activities)])
        for pool in self._serving:
            self._fit(pool, [activity for _, activity in needing[pool.name]], questions)
        self._drop_deleted()
        for change in self._changes.values():
            change.units = len(self._members(self._pools[change.name.lower()]))
        return list(self._changes.values())

    def _remembered(self, unit: Unit) -> tuple[Pool, Unit] | None:
        entry = self._memory.units.get(unit.name.lower())
        return self._unit_ids.get(entry.id) if entry and entry.id else None

    def _members(self, pool: Pool) -> list[Unit]:
        return pool.units + self._guests.get(pool.name, [])

    def _update_pool(self, stored: Pool, pool: Pool, base: Entry) -> None:
        if self._may_change(stored):
            old = values_in(stored)
            base = self._merger.merge(stored, pool, base, Place(stored.name, id=stored.id), self._sharing.rules)
            self._changes[stored.name].changed += values_in(stored) != old
        self._memory.pools[pool.name.lower()] = self._merger.bind(replace(base, name=stored.name), stored)

    def _merge_details(self, pools: dict[str, str]) -> None:
        """Once every pool has its final name."""
        units = UnitMerger(self._after, self._new, self._sharing)
        for key, pool, home, unit, given, base, is_resource in self._arrivals:
            given.also_in = self._skills(unit, home, [pools.get(name, name) for name in given.also_in])
            old = values_in(unit) if unit.id else {}
            if unit.id:
                entry = units.merge(unit, given, base, is_resource=is_resource, may_change=self._may_change(home))
                unit.also_in = [name for name in unit.also_in if name != home.name]
                if values_in(unit) != old:
                    self._changes.setdefault(home.name, PoolChange(home.name, is_new=False)).changed += 1
            else:
                entry = replace(self._merger.entry(given), is_own=True)
            self._memory.units[key] = self._merger.bind(replace(entry, key=pool, name=unit.name), unit)
            for name in (name for name in unit.also_in if f"also_in/{name}" not in old):
                self._changes.setdefault(name, PoolChange(name, is_new=False)).added += 1
        for _, unit in self._units.values():
            for name in unit.also_in:
                self._guests[name].append(unit)

    def _skills(self, unit: Unit, home: Pool, names: list[str]) -> list[str]:
        skills = []
        for pool in (self._pools[name.lower()] for name in dict.fromkeys(names)):
            if pool is home:
                continue
            if (unit.id and pool.name in unit.also_in) or (self._may_change(pool) and self._may_change(home)):
                skills.append(pool.name)
            else:
                finding = "Only an admin can change who is in a shared pool, so these stay out"
                self._notes.about(finding, unit.name, pool.name)
        return skills

    def _add_duties(self, pools: dict[str, str], matched: set[str]) -> None:
        duties = []
        for duty in self._new.duties:
            unit = duty.unit and self._unit_names.get(duty.unit, duty.unit)
            if duty.unit in matched or (duty.unit and not unit):
                self._notes.about("Duties and part-time maximums of these were left out", duty.unit or "")
            else:
                duties.append(replace(duty, unit=unit, pool=duty.pool and pools.get(duty.pool, duty.pool)))
        merge_duties(self._after, duties, self._may_give, self._sharing)

    def _drop_deleted(self) -> None:
        """A pool that was deleted in Crewplan returns only if the merged portfolio has a use for it."""
        used = names_in_use(self._after) if self._deleted else set()
        owners = {None, *(project.name for project in self._after.projects)}
        for pool, key, entry in self._deleted:
            arrivals = [one for one in self._arrivals if one.home is pool]
            is_used = used & {pool.name, *(unit.name for unit in pool.units)} or self._guests.get(pool.name)
            if pool.project in owners and (is_used or not all(one.base.id for one in arrivals)):
                self._notes.about("The file has a new use for these pools, which were deleted in Crewplan", pool.name)
                continue
            self._after.pools.remove(pool)
            del self._changes[pool.name]
            self._memory.pools[key] = entry
            self._memory.units |= {one.key: one.base for one in arrivals}
            self._notes.about("These were deleted in Crewplan, and stay deleted", pool.name, "pool")

    def _may_give(self, duty: Duty) -> bool:
        if duty.unit:
            return self._may_change(self._units[duty.unit.lower()][0])
        pool = self._pools[(duty.pool or "").lower()]
        homes = [self._units[unit.name.lower()][0] for unit in self._members(pool)]
        return all(map(self._may_change, [pool, *homes]))

    def _serves(self, stored: Pool, pool: Pool, users: set[str]) -> bool:
        if pool.project is not None or self._reading.format == "document":
            return stored.project == pool.project
        return stored.project is None or users <= {stored.project}

    def _may_change(self, pool: Pool) -> bool:
        return self._sharing.is_admin or pool.project is not None or pool.id is None

    def _add_pool(self, pool: Pool, base: Entry) -> Pool:
        added, key = replace(pool, name=unused(pool.name, self._pools), units=[]), pool.name.lower()
        if added.name != pool.name:
            self._notes.about("Pools whose name is taken were renamed", pool.name, f"now {quoted(added.name)}")
        self._pools[added.name.lower()] = added
        self._after.pools.append(added)
        self._changes[added.name] = PoolChange(added.name, is_new=True)
        self._memory.pools[key] = self._merger.bind(replace(self._merger.entry(pool), name=added.name), added)
        if base.id and base.id not in self._pool_ids:
            self._deleted.append((added, key, base))
        made_up = pool.name in self._reading.sized_pools
        for unit in pool.units:
            if made_up or not self._follow(unit, key):
                self._arrive(unit, added, unit, key)
                self._add_unit(unit, added, rename=made_up or added.name != pool.name)
        return added

    def _add_unit(self, unit: Unit, pool: Pool, *, rename: bool) -> None:
        other = self._units.get(unit.name.lower())
        if other and other[1].id and not (rename or pool.project):
            self._problems.append(
                f"{quoted(unit.name)} is in the pool {quoted(other[0].name)}, but the file says {quoted(pool.name)}. "
                "Move them under People first, or change the name if this is someone else."
            )
        elif other and (other[1].id or other[1].name == unit.name):
            name = self._unit_names[unit.name] = unused(unit.name, self._units)
            self._notes.about("People and machines whose name is taken were renamed", unit.name, f"now {quoted(name)}")
            unit.name = name
        self._units[unit.name.lower()] = pool, unit
        pool.units.append(unit)
        self._changes[pool.name].added += 1

    def _arrive(self, given: Unit, home: Pool, unit: Unit, pool: str, is_resource: bool = False) -> None:
        key = given.name.lower()
        is_resource = is_resource or id(given) in self._resources
        self._arrivals.append(_Arrival(key, pool, home, unit, given, self._memory.units.get(key, Entry()), is_resource))
        if unit is not given:
            self._unit_names[given.name] = unit.name

    def _follow(self, unit: Unit, pool: str) -> bool:
        """Finds one whom the file has where it had them, but who may have been renamed or moved in Crewplan."""
        found = self._remembered(unit)
        if found and self._memory.units[unit.name.lower()].key == pool:
            self._arrive(unit, *found, pool)
            return True
        return False

    def _merge_unit(self, unit: Unit, pool: Pool, key: str) -> None:
        if self._follow(unit, key):
            return
        home, stored = self._remembered(unit) or self._units.get(unit.name.lower()) or (None, None)
        if stored and stored.id and home is pool:
            self._arrive(unit, pool, stored, key)
        elif not self._may_change(pool):
            self._unit_names[unit.name] = None
            self._notes.about("Only an admin can add to a shared pool, so these stay out", unit.name, pool.name)
        elif stored or self._is_wanted(unit):
            self._arrive(unit, pool, unit, key)
            self._add_unit(unit, pool, rename=False)
        else:
            self._unit_names[unit.name] = None

    def _is_wanted(self, unit: Unit) -> bool:
        """Unless it was deleted in Crewplan."""
        if (base := self._memory.units.get(unit.name.lower())) is None:
            return True
        has_changed = self._merger.has_changed(unit, base, self._sharing.rules)
        back = self._merger.returns(Place(unit.name, id=base.id), unit.kind, has_changed)
        if back is False:
            base.values = values_in(unit)
        return bool(back)

    def _match_resource(self, resource: Pool, pool: Pool, person: tuple[Pool, Unit] | None) -> None:
        unit = resource.units[0]
        if any(map(self._remembered, resource.units)):
            for each in resource.units:
                if found := self._remembered(each):
                    self._arrive(each, *found, resource.name.lower(), is_resource=True)
        elif person and person[0] is pool:
            self._arrive(unit, *person, resource.name.lower(), is_resource=True)
        elif unit.absences or unit.joins or unit.rate or any(getattr(unit, key) for key in OWN_TIME):
            self._notes.about("An existing pool keeps its own calendars and rates, not the file's", pool.name)

    def _rename_units(self) -> None:
        for activity in (activity for project in self._new.projects for activity in project.activities):
            for mode in (mode for mode in activity.modes if mode.shares):
                keys = {key: key if key in mode.needs else self._unit_names.get(key, key) for key in mode.shares}
                mode.shares = {name: mode.shares[key] for key, name in keys.items() if name}
            for choice in activity.choices():
                names = [self._unit_names.get(name, name) for name in choice.units]
                choice.units = [name for name in names if name]
                if None in names:
                    self._notes.about("Pins and reports lost those who stay out", activity.name)

    def _fit(self, pool: Pool, activities: list[Activity], questions: Questions) -> None:
        """No activity may need more than the pool has, or nothing could be optimised."""
        today = self._after.start or date.min
        size = sum(unit.leaves is None or unit.leaves >= today for unit in self._members(pool))
        needs = [min(min(m.needs.get(pool.name, 0), m.fewest or MAX_NEED) for m in one.modes) for one in activities]
        if (missing := max(needs, default=0) - size) <= 0:
            return
        grows = self._may_change(pool)
        if grows and pool.id and pool.project is None:  # whose members all projects count on
            choices = {"cut": f"cut the need to {size}", "add": f"add {counted(missing, 'member')} for all projects"}
            is_made_up = all(unit.name.rstrip("0123456789 ") == pool.name for unit in self._members(pool))
            grows = questions.ask("size", pool.name, choices, "add" if is_made_up else "cut", is_guess=True) == "add"
        for _ in range(missing if grows else 0):
            name = unused(f"{pool.name[: MAX_NAME - 10]} {len(pool.units) + 1}", self._units)
            self._add_unit(Unit(name=name), pool, rename=True)
            self._notes.about("Pools gain numbered members to meet a need", pool.name, f"{size} to {size + missing}")
        why = "" if self._may_change(pool) else ", to which only an admin can add"
        finding = f"Needs were cut to fit a shared pool{why}"
        for activity, need in zip(activities, needs, strict=True):
            if need > size and not grows:
                self._notes.about(finding, activity.name, f"{need} of {quoted(pool.name)}, which has {size}")
                for mode in (mode for mode in activity.modes if pool.name in mode.needs):
                    _cut(mode, pool.name, size, self._after.day_hours)


def _cut(mode: Mode, pool: str, size: int, day_hours: float) -> None:
    if size:
        mode.needs[pool], mode.fewest = size, mode.fewest and min(mode.fewest, size)
        return
    crew = mode.needs.pop(pool)
    mode.shares.pop(pool, None)
    if mode.work is not None:
        mode.hours, mode.work, mode.fewest = to_hours(length_minutes(mode, day_hours, crew)), None, None
        mode.range = mode.range and (mode.range[0] / crew, mode.range[1] / crew)


def _needing(projects: list[Project]) -> dict[str, list[tuple[str, Activity]]]:
    """By pool, the activities that may need it, each with its project's name."""
    needing = defaultdict(list)
    for project in projects:
        for activity in project.activities:
            for name in {name for mode in activity.modes for name in mode.needs}:
                needing[name].append((project.name, activity))
    return needing
