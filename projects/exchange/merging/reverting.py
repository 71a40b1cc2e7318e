"""Takes back what an import changed, part by part, and keeps what has been edited since."""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from projects.exchange.merging.network import Network
from projects.exchange.merging.three_way import merged_order
from projects.exchange.merging.values import Values, put, renamed, values_in
from projects.exchange.merging.wording import label_of
from projects.exchange.needs import names_in_use
from projects.exchange.notes import Notes
from projects.portfolio import document
from projects.portfolio.document import Activity, Duty, NamedCalendar, Part, Pool, Portfolio, Precedence, Project, Unit

Keyed = TypeVar("Keyed", Activity, Duty, document.Mode, NamedCalendar, Pool, Project, Unit)
_STAY = "These were changed after the import, and stay as they are"
Ends = tuple[int | None, int | None, str]  # a link's two activities, and its type


class Reverter:
    """Changes `now`. `before` and `after` are the portfolio on either side of the import."""

    def __init__(self, now: Portfolio, before: Portfolio, after: Portfolio, notes: Notes) -> None:
        self._now, self._before, self._after, self._notes = now, before, after, notes
        self._names = {
            old.name: new.name
            for then, current in zip(_named(after), _named(now), strict=True)
            for old, new in _pairs(then, current)
            if old.name != new.name
        }
        self._projects = {old.name: new.name for old, new in _pairs(after.projects, now.projects)}

    def revert(self, restored: Collection[int]) -> None:
        """`restored` has the activities that the import deleted, which are back in `now`."""
        now, before, after = self._now, self._before, self._after
        network, links = Network(now), (_links(before), _links(after))
        present = {activity.id: activity for activity in network.activities.values()}
        sides = [Network(before), Network(after)]
        network.name_spanned(restored)
        for side in sides:
            side.name_spanned()
        standing = {key: present[a.id] for key, a in sides[0].activities.items() if a.id in present}
        network.carry_spanned(sides[0], standing)
        self._revert(now, before, after, "The organisation")
        if now.calendar and before.calendar and after.calendar:
            self._revert(now.calendar, before.calendar, after.calendar, "The organisation's calendar")
        for lists in zip(_named(now), _named(before), _named(after), strict=True):
            for part, old, new in _triples(*lists):
                self._revert(part, old, new, part.name)
        duties = self._parts(now.duties, before.duties, after.duties)
        holders = {part.name for parts in _named(now) for part in parts}
        owners = {None, *(project.name for project in now.projects)}
        now.duties = [duty for duty in duties if (duty.unit or duty.pool) in holders and duty.project in owners]
        for project, old, new in _triples(now.projects, before.projects, after.projects):
            if old != new:
                self._project(project, old, new, restored)
        self._links(network, *links)
        network.write(now)

    def unused(self) -> tuple[list[Pool], list[Unit], list[NamedCalendar]]:
        """Afterwards: what the import added, if nothing refers to it and nobody has changed it."""
        now, used = self._now, names_in_use(self._now)
        added: list[set[int | None]] = []
        for current, then, since in zip(_named(now), _named(self._before), _named(self._after), strict=True):
            old = {part.id for part in then}
            pairs = [(part, new) for part, new in _pairs(current, since) if part.id not in old]
            same = {p.id for p, new in pairs if p.name == new.name and values_in(p) == self._values(new)}
            added.append(same - {part.id for part, _ in pairs if part.name in used})
        calendars, pools, units = added
        older = {pool.id for pool in self._before.pools}
        staying = [unit for pool in now.pools for unit in pool.units if unit.id not in units]
        pools -= {p.id for p in now.pools if any(u.id not in units for u in p.units)}
        pools -= {p.id for p in now.pools if any(p.name in unit.also_in for unit in staying)}
        for pool in (pool for pool in now.pools if pool.id not in older | pools):
            if any(pool.id == one.id for one in self._after.pools):
                self._notes.about("These pools stay, since they have been used or changed since", pool.name)
            staying += pool.units
        followed = {unit.calendar for unit in staying}
        return (
            [pool for pool in now.pools if pool.id in pools],
            [unit for pool in now.pools if pool.id in older for unit in pool.units if unit.id in units],
            [one for one in now.calendars if one.id in calendars and one.name not in followed],
        )

    def _project(self, project: Project, old: Project, new: Project, restored: Collection[int]) -> None:
        budgets = old.budgets | project.budgets
        self._revert(project, old, new, project.name)
        earlier, later = _by_id(old.activities), _by_id(new.activities)
        staying = {a.id: a for a in project.activities if a.id in earlier or a.id not in later}
        for activity in (activity for activity in staying.values() if activity.id in earlier):
            was, became = earlier[activity.id], later.get(activity.id, activity)
            if activity.id in later or activity.id in restored:
                self._activity(activity, was, became)
        common = [pk for pk in staying if pk in later]
        is_moved = common != [pk for pk in later if pk in staying]
        ours, theirs = [pk for pk in staying if pk not in restored], [pk for pk in earlier if pk in staying]
        project.activities = [staying[pk] for pk in merged_order(ours, theirs, is_moved)]
        _renumber(project, {pk: activity.number for pk, activity in earlier.items()})
        spent = {name for activity in project.activities for mode in activity.modes for name in mode.spends}
        project.budgets |= {name: budgets[name] for name in spent - project.budgets.keys()}

    def _activity(self, activity: Activity, old: Activity, new: Activity) -> None:
        modes, later = activity.modes, list(new.modes)
        self._revert(activity, old, new, activity.name)
        activity.source_id = old.source_id
        activity.modes = self._parts(modes, old.modes, later, activity.name)
        held = {choice.mode for choice in (*activity.choices(), activity.assumed) if choice}
        held -= {mode.name for mode in activity.modes}
        activity.modes += [mode for mode in modes if mode.name in held or not activity.modes]

    def _parts(self, now: list[Keyed], before: list[Keyed], after: list[Keyed], owner: str = "") -> list[Keyed]:
        """Modes or duties, which have no place in Recently deleted."""
        earlier, later, parts = _by_id(before), _by_id(after), _by_id(now)
        for part in now:
            if part.id in earlier and part.id in later:
                self._revert(part, earlier[part.id], later[part.id], owner or part.name)
            elif part.id in later and values_in(part) == self._values(later[part.id]):
                del parts[part.id]
            elif part.id in later:
                self._notes.about(_STAY, owner or part.name)
        for part in (part for part in before if part.id not in later):
            put(part, self._values(part))
            parts[part.id] = part
        return [parts[pk] for pk in merged_order(list(parts), [pk for pk in earlier if pk in parts], False)]

    def _links(self, network: Network, before: dict[Ends, Precedence], after: dict[Ends, Precedence]) -> None:
        present = {a.id: id(a) for project in self._now.projects for a in project.activities}
        for ends in before | after:
            old, new = before.get(ends), after.get(ends)
            if old == new or ends[0] not in present or ends[1] not in present:
                continue
            links = network.into.setdefault(present[ends[1]], {})
            link = links.get(key := (present[ends[0]], (old or new or Precedence(activity=0)).type))
            name = " → ".join(network.activities[present[end]].name for end in ends[:2])
            if old and new and link:
                self._revert(link, old, new, name)
            elif old and not new:
                links.setdefault(key, old)
            elif link and link == new:
                del links[key]
            elif link:
                self._notes.about(_STAY, name, "link")

    def _revert(self, part: Part, old: Part, new: Part, name: str) -> None:
        if old == new:
            return
        now, before, after = values_in(part), self._values(old), self._values(new)
        for key in (key for key in before | after if before.get(key) != after.get(key)):
            if now.get(key) == after.get(key):
                now[key] = before.get(key)
            elif now.get(key) != before.get(key):
                self._notes.about(_STAY, name, label_of(key))
        put(part, {key: value for key, value in now.items() if value is not None})

    def _values(self, part: Part) -> Values:
        values = renamed(values_in(part), self._names)
        if isinstance(part, Duty) and part.project in self._projects:
            values["project"] = self._projects[part.project]
        return values


def _renumber(project: Project, earlier: dict[int | None, int | None]) -> None:
    taken = set(earlier.values())
    highest = max([0, *(number or 0 for number in taken), *project.numbers()])
    for activity in project.activities:
        if activity.id in earlier:
            activity.number = earlier[activity.id]
        elif activity.number in taken:
            activity.number = highest = highest + 1


def _named(portfolio: Portfolio) -> list[list[Any]]:
    return [portfolio.calendars, portfolio.pools, [unit for pool in portfolio.pools for unit in pool.units]]


def _by_id(parts: Sequence[Keyed]) -> dict[int | None, Keyed]:
    return {part.id: part for part in parts}


def _pairs(one: Sequence[Keyed], other: Sequence[Keyed]) -> list[tuple[Keyed, Keyed]]:
    others = _by_id(other)
    return [(part, others[part.id]) for part in one if part.id in others]


def _triples(now: Sequence[Keyed], before: Sequence[Keyed], after: Sequence[Keyed]) -> list[tuple[Keyed, Keyed, Keyed]]:
    later = _by_id(after)
    return [(part, old, later[part.id]) for part, old in _pairs(now, before) if part.id in later]


def _links(portfolio: Portfolio) -> dict[Ends, Precedence]:
    network = Network(portfolio)
    return {
        (network.activities[before].id, network.activities[after].id, kind): link
        for after, links in network.into.items()
        for (before, kind), link in links.items()
    }
