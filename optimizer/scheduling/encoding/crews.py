"""What the decoder must know of each activity to pick its crew: pins, the published detail, and links that bind."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from optimizer.demands import binds_crews, common_crew, fill_seats, needs_of
from optimizer.problem import DAY, Precedence, Problem, UnitRef
from optimizer.scheduling.encoding.detail import JOB
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.encoding.roles import Casting
from optimizer.scheduling.encoding.teams import urgencies
from optimizer.scheduling.encoding.variants import Variant, first_crew


class JobTable:
    def __init__(
        self, problem: Problem, network: Network, sources: list[int], variants: list[Variant], casting: Casting
    ) -> None:
        self._problem, self._casting = problem, casting
        self._places = {source: place for place, source in enumerate(sources)}
        self._variants: dict[int, list[Variant]] = defaultdict(list)
        for variant in variants:
            self._variants[variant.activity].append(variant)
        self._bonds_of: dict[int, list[Precedence]] = defaultdict(list)
        for link in (link for link in problem.precedences if binds_crews(problem, link)):
            self._bonds_of[link.before].append(link)
            self._bonds_of[link.after].append(link)
        self._urgencies = urgencies(problem)
        self.units: list[int] = []
        self.cues: list[tuple[int, int, int]] = []
        self.bonds: list[tuple[int, ...]] = []
        self.commons: list[int] = []
        self.jobs = np.array([self._job(index) for index in sources], JOB)
        for links in (network.links, network.successors):
            self.jobs["is_watched"][links["other"][links["is_loose"] == 1]] = True

    def _job(self, index: int) -> tuple[int, ...]:
        problem, activity = self._problem, self._problem.activities[index]
        previous, actual, project = activity.previous, activity.actual, problem.projects[activity.project]
        pin = None if actual else activity.pinned_start
        is_priced = previous and not actual and any(mode.days for mode in activity.modes)
        links = self._bonds_of[index]
        marks = len(self.units), len(self.cues), len(self.bonds)
        self.units += self._numbers([] if actual else first_crew(problem, index))
        wishes = marks[0], len(self.units)
        self._add_cues(index)
        for link in links:
            if not actual or link.crew == "different":
                self._add_bond(index, link)
        return (
            NEVER if pin is None else pin - activity.pin_is_closed,
            *((NEVER, NEVER) if activity.due is None else (activity.due, problem.office_day(activity.due))),
            NEVER if project.due is None else project.due,
            max(previous.start * DAY + previous.begins, -1) if previous and is_priced else -1,
            NEVER if actual or pin is not None else self._urgencies[index],
            *(*wishes, marks[1], len(self.cues), marks[2], len(self.bonds)),
            actual is not None,
            activity.may_split,
            activity.one_crew or (not actual and any(link.crew == "same" for link in links)),
            bool(links),
        )

    def _numbers(self, refs: list[UnitRef]) -> list[int]:
        return [self._casting.numbers[ref] for ref in refs if ref in self._casting.numbers]

    def _add_cues(self, index: int) -> None:
        previous, numbers = self._problem.activities[index].previous, self._casting.numbers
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
                    self.cues.append((day, numbers[giver], numbers[taker]))

    def _add_bond(self, index: int, link: Precedence) -> None:
        problem, casting, is_same = self._problem, self._casting, link.crew == "same"
        other = link.before + link.after - index
        actual, theirs = problem.activities[other].actual, self._variants[other]
        had = sorted(actual.crew | (frozenset() if is_same else actual.earlier)) if actual else []
        if actual and theirs:
            had += casting.started_crew(theirs[0])
        first_unit, first_common = len(self.units), len(self.commons)
        self.units += self._numbers(had)
        first_possible = len(self.units)
        if is_same and not actual:
            possible = 0
            for role in (role for variant in theirs for role in casting.roles(variant)):
                possible |= role.starters
            self.units += [number for number in range(possible.bit_length()) if possible >> number & 1]
        others: list[Variant | None] = [*theirs] or [None]
        for mine in self._variants[index]:
            row = [self._common(link, mine, variant, had) if is_same else 0 for variant in others]
            self.commons += [*row, min(row)]
        columns = max(len(theirs), 1) + 1
        self.bonds.append(
            (self._places.get(other, -1), is_same, first_unit, first_possible, len(self.units), first_common, columns)
        )

    def _common(self, link: Precedence, mine: Variant, theirs: Variant | None, had: list[UnitRef]) -> int:
        problem, members = self._problem, self._casting.members

        def needs(variant: Variant) -> dict[int, int]:
            return needs_of(problem.activities[variant.activity], variant.mode, variant.size)

        if theirs is None or problem.activities[theirs.activity].actual:
            return len(fill_seats(problem, needs(mine), (ref for ref in had if ref in members[ref.pool])))
        before, after = (mine, theirs) if mine.activity == link.before else (theirs, mine)
        return common_crew(problem, needs(before), needs(after), members)
