"""Merges a file's links, once it is known which activity stands for each of its own."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple, TypeVar

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.network import Network
from projects.exchange.merging.saying import Saying
from projects.exchange.merging.three_way import ThreeWay
from projects.exchange.merging.updating import Row
from projects.planning.earliest import cycle_in
from projects.portfolio.document import Activity, Portfolio, Precedence
from projects.portfolio.wording import listed, quoted

Link = TypeVar("Link")


class _Sides(NamedTuple):
    """The links between two activities, by type."""

    base: dict[str, Entry]
    ours: dict[str, Precedence]
    theirs: dict[str, Precedence]


class LinkMerger:
    def __init__(self, after: Portfolio, rows: list[Row], network: Network, saying: Saying, merger: ThreeWay) -> None:
        self._network, self._saying, self._merger = network, saying, merger
        self._rows = {id(row.given): row for row in rows}
        self._standing = {id(row.standing) for row in rows}
        self._present = {id(a): a for project in after.projects for a in project.activities}
        self._stored = {a.id: key for key, a in self._present.items() if a.id}
        self._added: dict[tuple[int, int], Row] = {}  # by the identities of the two ends
        self._ends: dict[int, int] = {}  # the predecessor's identity, by that of the link's entry
        self._given: set[tuple[int, int]] = set()

    def merge(self) -> None:
        for row in self._rows.values():
            given = self._network.into.pop(id(row.given), {})
            if not row.standing or not (self._saying.can_link or given):
                continue
            pairs: dict[int, _Sides] = defaultdict(lambda: _Sides({}, {}, {}))
            for (before, kind), link in self._network.into.get(id(row.standing), {}).items():
                pairs[before].ours[kind] = link
            for (before, kind), link in given.items():
                if before in self._rows and (standing := self._rows[before].standing):
                    pairs[id(standing)].theirs[kind] = link
                    self._given.add((id(standing), id(row.standing)))
            # The link of an activity that was deleted is remembered, since restoring brings it back.
            entries, row.entry.links = row.entry.links, [one for one in row.entry.links if one.id not in self._stored]
            for entry in (one for one in entries if one.id in self._stored):
                pairs[self._stored[entry.id or 0]].base[entry.values.get("type", "FS")] = entry
            self._network.into[id(row.standing)] = {
                (before, link.type): link for before, sides in pairs.items() for link in self._pair(row, before, sides)
            }
        self._break_cycles()

    def _pair(self, row: Row, key: int, sides: _Sides) -> list[Precedence]:
        if key not in self._present:
            return list(sides.ours.values())
        if all(len(side) <= 1 for side in sides):  # so that a change of type is a change of one link
            triples = [(_only(sides.base), _only(sides.ours), _only(sides.theirs))]
        else:
            kinds = dict.fromkeys([*sides.ours, *sides.theirs, *sides.base])
            triples = [(sides.base.get(kind), sides.ours.get(kind), sides.theirs.get(kind)) for kind in kinds]
        links, before = [], self._present[key]
        for base, ours, theirs in triples:
            link, entry = self._link(row, before, base, ours, theirs)
            links += [link] if link else []
            if entry:
                row.entry.links.append(self._merger.bind(entry, before))
                self._ends[id(entry)] = key
            if link and not sides.ours:
                self._added[key, id(row.standing)] = row
        return links

    def _link(
        self, row: Row, before: Activity, base: Entry | None, ours: Precedence | None, theirs: Precedence | None
    ) -> tuple[Precedence | None, Entry | None]:
        place, merger = replace(row.place, name=f"{before.name} → {row.place.name}"), self._merger
        if theirs is None:
            if ours is None or base is None:
                return ours, None
            if id(before) not in self._standing:  # so the file could not have said it
                return ours, base
            goes = merger.removes(place, "link", merger.is_edited(ours, base))
            if goes:
                merger.notes.about("Links that the file no longer has are deleted", place.name)
            return None if goes else ours, base if goes is None else None
        rules = self._saying.rules(theirs, base.values if base else {})
        if ours:
            base = base or Entry(echoed=["link"] * merger.is_document)
            return ours, merger.merge(ours, theirs, base, place, rules)
        back = base is None or merger.returns(place, "link", merger.has_changed(theirs, base, rules))
        return theirs if back else None, base if back is None else merger.entry(theirs)

    def _break_cycles(self) -> None:
        """Each side is free of cycles, so one has links that the file adds and links that only Crewplan has."""
        while self._added and (cycle := self._cycle()):
            added = next(pair for pair in cycle if pair in self._added)
            own = [pair for pair in cycle if pair not in self._given]
            row, theirs = self._added[added], self._words([added])
            place = replace(row.place, name=row.standing.name if row.standing else "")
            choice = self._merger.ask(place, "links, which would form a cycle", self._words(own), theirs)
            for before, after in own if choice == "file" else [added]:
                self._network.into[after] = {k: v for k, v in self._network.into[after].items() if k[0] != before}
            if choice is None:
                row.entry.links = [entry for entry in row.entry.links if self._ends.get(id(entry)) != added[0]]

    def _cycle(self) -> list[tuple[int, int]]:
        graph = {key: [b for b, _ in self._network.into.get(key, ()) if b in self._present] for key in self._present}
        return cycle_in(graph)

    def _words(self, pairs: list[tuple[int, int]]) -> str:
        return listed([f"{quoted(self._present[a].name)} before {quoted(self._present[b].name)}" for a, b in pairs])


def _only(links: dict[str, Link]) -> Link | None:
    return next(iter(links.values()), None)
