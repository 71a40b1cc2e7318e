"""What the decoder must know of each activity to pick its crew: the published names, and links that bind crews."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from optimizer.demands import binds_crews, common_crew, fill_seats, needs_of
from optimizer.problem import Precedence, Previous, Problem, UnitRef
from optimizer.records import Index, Int
from optimizer.scheduling.encoding.units import NamedUnits
from optimizer.scheduling.encoding.variants import Variant, first_crew


class HandoverRow(NamedTuple):
    day: Int
    giver: Int  # -1 where the taker joins an elastic crew
    taker: Int


class CrewLinkRow(NamedTuple):
    """A link that binds crews, seen from either end."""

    other: Int  # -1 if it is finished
    is_same: Int
    first_unit: Index  # who it had
    first_possible: Index  # and, for the same crew and until it is placed, who it could have
    end_unit: Index
    first_overlap: Index  # a row for each of this activity's modes: by the other's mode, and then the least of those
    columns: Index


class CrewRanges(NamedTuple):
    published: range
    handovers: range
    crew_links: range


class CrewTable:
    def __init__(self, problem: Problem, sources: list[int], variants: list[Variant], named: NamedUnits) -> None:
        self._problem, self._named = problem, named
        self._places = {source: place for place, source in enumerate(sources)}
        self._variants: dict[int, list[Variant]] = defaultdict(list)
        for variant in variants:
            self._variants[variant.activity].append(variant)
        self._links_of: dict[int, list[Precedence]] = defaultdict(list)
        for link in (link for link in problem.precedences if binds_crews(problem, link)):
            self._links_of[link.before].append(link)
            self._links_of[link.after].append(link)
        self.units: list[int] = []
        self.handovers: list[HandoverRow] = []
        self.crew_links: list[CrewLinkRow] = []
        self.overlaps: list[int] = []
        self.ranges = [self._add(index) for index in sources]

    def has_same_crew(self, index: int) -> bool:
        return any(link.crew == "same" for link in self._links_of.get(index, ()))

    def _add(self, index: int) -> CrewRanges:
        activity = self._problem.activities[index]
        first_unit, first_handover, first_link = len(self.units), len(self.handovers), len(self.crew_links)
        is_elastic = any(self._problem.is_elastic(index, variant.mode) for variant in self._variants[index])
        if activity.actual:
            self.units += self._numbers(sorted(activity.actual.crew) if is_elastic else [])
        elif activity.previous:
            self.units += self._numbers(first_crew(activity.previous))
        if activity.previous and activity.previous.mode is not None:
            if self._problem.is_elastic(index, activity.previous.mode):
                self._add_joinings(activity.previous, self.units[first_unit:])
            else:
                self._add_handovers(index)
        published = range(first_unit, len(self.units))
        for link in self._links_of.get(index, ()):
            if not activity.actual or link.crew == "different":
                self._add_crew_link(index, link)
        return CrewRanges(
            published, range(first_handover, len(self.handovers)), range(first_link, len(self.crew_links))
        )

    def _numbers(self, refs: list[UnitRef]) -> list[int]:
        return [self._named.numbers[ref] for ref in refs if ref in self._named.numbers]

    def _add_joinings(self, previous: Previous, crew: list[int]) -> None:
        numbers = self._named.numbers
        joinings = [(days.start, numbers[ref]) for ref, days in previous.stints if ref in numbers and days.stop > 0]
        self.handovers += [HandoverRow(day, -1, unit) for day, unit in sorted(joinings) if unit not in crew]

    def _add_handovers(self, index: int) -> None:
        previous, numbers = self._problem.activities[index].previous, self._named.numbers
        crews: dict[int, set[UnitRef]] = defaultdict(set)
        if previous and len({days for _, days in previous.stints}) > 1:
            for ref, days in previous.stints:
                for day in days if ref in numbers else ():
                    crews[day].add(ref)
        for before, day in pairwise(sorted(crews)):
            takers = sorted(crews[day] - crews[before])
            for giver in sorted(crews[before] - crews[day]) if day >= 0 else ():
                pools = set(self._problem.pools_of(giver))
                if taker := next((ref for ref in takers if pools & set(self._problem.pools_of(ref))), None):
                    takers.remove(taker)
                    self.handovers.append(HandoverRow(day, numbers[giver], numbers[taker]))

    def _add_crew_link(self, index: int, link: Precedence) -> None:
        problem, named, is_same = self._problem, self._named, link.crew == "same"
        other = link.before + link.after - index
        actual, theirs = problem.activities[other].actual, self._variants[other]
        had = sorted(actual.crew | (frozenset() if is_same else actual.earlier)) if actual else []
        if actual and theirs:
            had += named.started_crew(theirs[0])
        first_unit, first_overlap = len(self.units), len(self.overlaps)
        self.units += self._numbers(had)
        first_possible = len(self.units)
        if is_same and not actual:
            possible = 0
            for role in (role for variant in theirs for role in named.roles(variant)):
                possible |= role.starters
            self.units += [number for number in range(possible.bit_length()) if possible >> number & 1]
        others: list[Variant | None] = [*theirs] or [None]
        for mine in self._variants[index]:
            row = [self._overlap(link, mine, variant, had) if is_same else 0 for variant in others]
            self.overlaps += [*row, min(row)]
        self.crew_links.append(
            CrewLinkRow(
                other=self._places.get(other, -1),
                is_same=is_same,
                first_unit=first_unit,
                first_possible=first_possible,
                end_unit=len(self.units),
                first_overlap=first_overlap,
                columns=len(others) + 1,
            )
        )

    def _overlap(self, link: Precedence, mine: Variant, theirs: Variant | None, had: list[UnitRef]) -> int:
        problem, members = self._problem, self._named.members

        def needs(variant: Variant) -> dict[int, int]:
            return needs_of(problem.activities[variant.activity], variant.mode, variant.size)

        if theirs is None or problem.activities[theirs.activity].actual:
            return len(fill_seats(problem, needs(mine), (ref for ref in had if ref in members[ref.pool])))
        before, after = (mine, theirs) if mine.activity == link.before else (theirs, mine)
        return common_crew(problem, needs(before), needs(after), members)
