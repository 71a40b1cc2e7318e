"""Finds, by name, pins that cannot hold whatever a search does. Faults elsewhere in the portfolio are ignored."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from optimizer.demands import binds_crews, length_of, longest_day, needs_of, sizes_of, staying_members
from optimizer.errors import Culprit, Impossible
from optimizer.moments import end_day, link_bound
from optimizer.options import earliest_start, obstacle
from optimizer.paths import earliest_moments
from optimizer.problem import DAY, WHOLE, Problem, UnitRef
from optimizer.solution import BrokenPin


class Overtaken(NamedTuple):
    pins: list[BrokenPin]  # one of them at least must break
    reason: str


def check_pins(problem: Problem) -> None:
    for pins, reason in overtaken_pins(problem):
        raise Impossible(reason, culprits=[Culprit("activity", pin.activity) for pin in pins])


def overtaken_pins(problem: Problem) -> Iterator[Overtaken]:
    if any(a.pinned_start is not None or a.pinned_mode is not None or a.pinned_units for a in problem.activities):
        yield from _Pins(problem).overtaken()


class _Pins:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.members = problem, staying_members(problem)
        self.modes = [[a.actual.mode] if a.actual else list(range(len(a.modes))) for a in problem.activities]
        self.pinned = {
            index: activity.pinned_start
            for index, activity in enumerate(problem.activities)
            if activity.pinned_start is not None and not activity.actual
        }
        end = max([0, *self.pinned.values()]) + 1
        self.minutes = cache(lambda supply: problem.minutes(self._units(supply), end))

    def overtaken(self) -> Iterator[Overtaken]:
        problem = self.problem
        for index, activity in enumerate(problem.activities):
            if not (activity.is_finished or activity.spans) and (
                activity.pinned_mode is not None or activity.pinned_units
            ):
                yield from self._unstaffable(index)
        yield from self._against_links()
        begins, finishes = earliest_moments(problem, self.modes) if self.pinned else ([], [])
        for index, day in list(self.pinned.items()):
            soonest = begins[index] // DAY if self._shortest(index) else end_day(begins[index])
            if problem.activities[index].pin_is_closed:
                reason = f"{problem.label(index)} is pinned to a day that is not a working day."
            elif soonest > day:
                why = self._why_not_yet(index, day, soonest, begins, finishes)
                reason = f"{problem.label(index)} is pinned to {self._date(index, day)}, but {why}."
            else:
                continue
            del self.pinned[index]
            yield Overtaken([BrokenPin(index, "start")], reason)
        for day in sorted(set(self.pinned.values())):
            yield from self._crowded(day)

    def _unstaffable(self, index: int) -> Iterator[Overtaken]:
        problem, activity = self.problem, self.problem.activities[index]
        is_pinned = activity.pinned_mode is not None and not activity.actual
        modes = [activity.pinned_mode or 0] if is_pinned else self.modes[index]
        obstacles = [obstacle(problem, activity, mode, self.members, activity.pinned_units) for mode in modes]
        if not all(obstacles):
            self.modes[index] = [mode for mode, why in zip(modes, obstacles, strict=True) if not why]
            return
        if len(activity.modes) > 1:
            obstacles = [f"in mode “{activity.modes[m].name}” {why}" for m, why in zip(modes, obstacles, strict=True)]
        reason = f"{problem.label(index)} cannot be done{' in its pinned mode' * is_pinned}: {'; '.join(obstacles)}."
        if is_pinned and obstacle(problem, activity, modes[0], self.members, ()):
            yield Overtaken([BrokenPin(index, "mode")], reason)
            return
        units = activity.pinned_units
        alone = [ref for ref in units if all(obstacle(problem, activity, m, self.members, [ref]) for m in modes)]
        yield Overtaken([BrokenPin(index, "unit", ref) for ref in alone or units], reason)

    def _against_links(self) -> Iterator[Overtaken]:
        problem = self.problem
        for link in (link for link in problem.precedences if binds_crews(problem, link)):
            before, after = problem.activities[link.before], problem.activities[link.after]
            theirs, mine = set(before.actual.crew if before.actual else before.pinned_units), set(after.pinned_units)
            ends = (link.before, link.after)
            seats = max(sum(problem.activities[end].modes[m].needs.values()) for end in ends for m in self.modes[end])
            has_same_pools = all(m.needs.keys() == after.modes[0].needs.keys() for m in (*before.modes, *after.modes))
            is_staying = all(problem.unit(ref).leaves is None for ref in theirs)
            if link.crew == "different":
                clashing = mine & theirs
            else:
                clashing = mine - theirs if has_same_pools and is_staying and len(mine | theirs) > seats else set()
            if clashing:
                names = " and ".join(problem.unit(ref).name for ref in sorted(clashing))
                people = "the same people as" if link.crew == "same" else "different people from"
                subject, other = problem.label(link.after), problem.label(link.before)
                reason = f"{subject} is pinned to {names}, but must have {people} {other}."
                yield Overtaken([BrokenPin(link.after, "unit", ref) for ref in sorted(clashing)], reason)

    def _date(self, index: int, day: int) -> str:
        """A milestone that follows a finish is pinned to the end of the day before."""
        closes = not self._shortest(index) and any(link.from_end for link in self.problem.links_into[index])
        return str(self.problem.calendar.date(day - closes))

    def _why_not_yet(self, index: int, day: int, soonest: int, begins: list[int], finishes: list[int]) -> str:
        problem, activity = self.problem, self.problem.activities[index]
        release, earliest = problem.projects[activity.project].release, earliest_start(problem, activity)
        if day < 0:
            return "that is before the status date and it has not started"
        if day < release:
            return f"its project may not start before {problem.calendar.date(release)}"
        if day < earliest:
            return f"it may not start before {problem.calendar.date(earliest)}"
        bounds = {
            link: link_bound(problem, link, (finishes if link.from_end else begins)[link.before])
            - link.to_end * self._shortest(index) * DAY
            for link in problem.links_into[index]
        }
        if max(bounds.values(), default=0) <= day * DAY:
            return "that is not a working day"
        before = problem.label(max(bounds, key=bounds.__getitem__).before)
        return f"its link from {before} allows no day before {self._date(index, soonest)}"

    def _shortest(self, index: int) -> int:
        return min(map(self.problem.activities[index].days_to_work, self.modes[index]))

    def _least_needs(self, index: int) -> Counter[int | UnitRef]:
        activity = self.problem.activities[index]
        choices = [needs_of(activity, mode, sizes_of(activity, mode).start) for mode in self.modes[index]]
        needs = Counter[int | UnitRef](activity.pinned_units if all(choices) else ())
        for pool in choices[0]:
            needs[pool] = min(choice.get(pool, 0) for choice in choices)
        return +needs

    def _fills(self, index: int, day: int) -> bool:
        """Whether it surely has its units to itself from this day's start, or from its own, to the day's end."""
        problem, activity = self.problem, self.problem.activities[index]
        modes = [activity.modes[mode] for mode in self.modes[index]]
        if activity.may_split or any(
            m.elapsed or m.is_elastic or min(m.shares.values(), default=WHOLE) < WHOLE for m in modes
        ):
            return False
        pace = max([1, *(longest_day(problem, ref) for mode in modes for p in mode.needs for ref in self.members[p])])
        shortest = min(length_of(problem, activity, mode) for mode in self.modes[index])
        return 0 <= day - self.pinned[index] < shortest // pace

    def _crowded(self, day: int) -> Iterator[Overtaken]:
        """Pinned work that starts on this day needs its units there, and work that fills the day must fit together."""
        running = {}
        for index, start in list(self.pinned.items()):
            if start == day:
                needs = self._least_needs(index)
                if short := [supply for supply, units in needs.items() if units > self._count(supply, day)]:
                    yield self._refuse([index], short[0], needs[short[0]], day)
                elif self._fills(index, day):
                    running[index] = needs
            elif start < day < start + self._shortest(index) and self._fills(index, day):
                needs = self._least_needs(index)
                if all((self.minutes(supply)[1][:, day] > 0).all() for supply in needs):  # it has no cause to pause
                    running[index] = needs
        for supply, wanted in sum(running.values(), Counter()).items():
            users = [index for index, needs in running.items() if needs[supply]]
            if wanted > self._count(supply, day) and all(index in self.pinned for index in users):
                yield self._refuse(users, supply, wanted, day)

    def _refuse(self, users: list[int], supply: int | UnitRef, wanted: int, day: int) -> Overtaken:
        problem, have = self.problem, self._count(supply, day)
        labels = " and ".join(map(problem.label, users))
        subject = f"The pins of {labels} cannot all" if users[1:] else f"The pin of {labels} cannot"
        if isinstance(supply, UnitRef):
            lack = f"{problem.unit(supply).name} {'can do only one' if have else 'is not at work'}"
        else:
            lack = f"{problem.pools[supply].name} has {have} at work of the {wanted} needed"
        del self.pinned[max(users, key=self.pinned.__getitem__)]  # or each later day would name it again
        reason = f"{subject} hold: on {problem.calendar.date(day)}, {lack}."
        return Overtaken([BrokenPin(index, "start") for index in users], reason)

    def _units(self, supply: int | UnitRef) -> list[UnitRef]:
        return [supply] if isinstance(supply, UnitRef) else self.members[supply]

    def _count(self, supply: int | UnitRef, day: int) -> int:
        return int((self.minutes(supply)[1][:, day] > 0).sum())
