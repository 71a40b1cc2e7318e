"""Lays a plan out as a course."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from optimizer.demands import bound_activities
from optimizer.forecast import tables
from optimizer.forecast.legs import Leg, Member, Stint, elapsed_leg, elastic_legs, legs_of
from optimizer.forecast.tables import NEVER, Course
from optimizer.moments import happened, is_live, link_bound, office_minutes
from optimizer.office import office_tables
from optimizer.options import earliest_start
from optimizer.problem import DAY, WHOLE, Problem, UnitRef
from optimizer.records import Records
from optimizer.solution import BrokenPin, Solution


class Layout:
    """`closes_day` says, by activity, whether a milestone shows on the day that it ends or on the one that it opens."""

    def __init__(self, problem: Problem, solution: Solution, closes_day: list[bool]) -> None:
        self._problem, self._solution, self._closes_day = problem, solution, closes_day
        self.sources = [index for index, one in enumerate(problem.activities) if not (one.is_finished or one.spans)]
        self._jobs = {index: job for job, index in enumerate(self.sources)}
        self._pools = sorted({seat.pool for _, seat in solution.seated(0)})
        self.refs = list(dict.fromkeys(ref for pool in self._pools for ref in problem.members[pool]))
        self._numbers = {ref: number for number, ref in enumerate(self.refs)}
        self.end = max([0, *solution.schedule.ends])

    def course(self, horizon: int, most_steps: int = NEVER) -> Course:
        problem = self._problem
        office = office_tables(problem, horizon)
        leaves = [NEVER if (last := problem.unit(ref).leaves) is None else max(last, 0) for ref in self.refs]
        days = np.zeros((len(self.refs), horizon), tables.UNIT_DAY)
        lengths, days["free"] = problem.minutes(self.refs, horizon)
        days["length"] = np.maximum(lengths, 0)
        self._add_overtime_and_spans(days)
        legs = self._legs(days)
        for unit, first in enumerate(leaves):
            if first < horizon:
                days["length"][unit, first:] = days["free"][unit, first:] = (
                    np.diff(office.office_days)[first:horizon] * problem.day_minutes
                )
        links: list[tuple[int, ...]] = []
        jobs = [self._job(index, legs[job], links) for job, index in enumerate(self.sources)]
        members = [self._numbers[ref] for pool in self._pools for ref in self._stand_ins(pool)]
        leg_rows, seats = self._rows(legs)
        return Course(
            jobs=np.array(jobs, tables.JOB),
            legs=np.array(leg_rows, tables.LEG),
            links=np.array(links, tables.LINK),
            seats=np.array(seats, tables.SEAT),
            members=np.array(members, np.uint32),
            leaves=np.array(leaves, np.int32),
            days=days.ravel(),
            office=office,
            horizon=horizon,
            most_steps=most_steps,
        )

    def _stand_ins(self, pool: int) -> list[UnitRef]:
        """No future calls on a reserve, or on overtime, beyond what the plan does."""
        return [ref for ref in self._problem.members[pool] if not self._problem.unit(ref).is_reserve]

    def _add_overtime_and_spans(self, days: Records) -> None:
        """Both stay on their planned days."""
        problem = self._problem
        if not (problem.has_overtime or any(activity.spans for activity in problem.activities)):
            return
        booked = np.zeros((len(self.refs), self.end), np.int16)
        latest = booked.copy()
        for (index, ref, start, end), (_, minutes) in self._solution.seated(problem.day_minutes):
            row = self._numbers[ref]
            if problem.activities[index].spans:
                days["free"][row, start:end] -= np.minimum(days["free"][row, start:end], minutes)
            else:
                booked[row, start:end] += minutes
                begin, finish = self._solution.schedule.timings[index][:2]
                if start == begin // DAY:
                    latest[row, start] = max(latest[row, start], begin % DAY + minutes[0])
                if end - 1 == (finish - 1) // DAY:
                    latest[row, end - 1] = max(latest[row, end - 1], (finish - 1) % DAY + 1)
        planned = days[:, : self.end]
        overtime = np.maximum(booked - planned["free"], latest - planned["length"])
        overtime = overtime.clip(0, problem.overtime(self.refs, self.end))
        planned["free"] += overtime
        planned["length"] += overtime

    def _legs(self, days: Records) -> list[list[Leg]]:
        problem, schedule = self._problem, self._solution.schedule
        broken = set(schedule.broken_pins)
        bound = bound_activities(problem)
        stints: dict[int, list[Stint]] = defaultdict(list)
        for (index, ref, start, _), (pool, minutes) in self._solution.seated(problem.day_minutes):
            activity = problem.activities[index]
            is_pinned = ref in activity.pinned_units and BrokenPin(index, "unit", ref) not in broken
            share = activity.modes[schedule.modes[index]].share_of(pool, ref if is_pinned else None)
            member = Member(
                self._numbers[ref], pool, share, is_pinned or index in bound or problem.unit(ref).is_reserve
            )
            stints[index].append(Stint(member, start, minutes))
        legs = []
        for index in self.sources:
            if not schedule.timings:
                legs.append([self._whole_days(index, tuple(stint.member for stint in stints[index]))])
            elif self._is_elapsed(index):
                legs.append([elapsed_leg(schedule.timings[index], stints[index], days)])
            elif problem.is_elastic(index, schedule.modes[index]):
                legs.append(elastic_legs(schedule.timings[index], stints[index], days))
            else:
                legs.append(legs_of(schedule.timings[index], stints[index], days))
        return legs

    def _whole_days(self, index: int, crew: tuple[Member, ...]) -> Leg:
        start, end = self._solution.schedule.starts[index], self._solution.schedule.ends[index]
        whole = self._problem.day_minutes
        closing = max((end - 1) * DAY + whole, 0)
        if end > start:
            return Leg(start * DAY, closing, (end - start) * whole, crew)
        moment = closing if self._closes_day[index] else start * DAY
        return Leg(moment, moment, 0, ())

    def _is_elapsed(self, index: int) -> bool:
        return self._problem.activities[index].modes[self._solution.schedule.modes[index]].elapsed

    def _settled(self, index: int, *, to_end: bool) -> Iterator[int]:
        """The bounds on a start or a finish from what has already happened."""
        problem = self._problem
        for link in problem.links_into[index]:
            if (
                link.to_end == to_end
                and not is_live(problem, link)
                and (actual := problem.activities[link.before].actual)
            ):
                yield link_bound(problem, link, happened(problem, actual)[link.from_end])

    def _job(self, index: int, legs: list[Leg], links: list[tuple[int, ...]]) -> tuple[float, ...]:
        problem, activity, first_link = self._problem, self._problem.activities[index], len(links)
        for link in filter(partial(is_live, problem), problem.links_into[index]):
            links.append((problem.lag_of(link), self._jobs[link.before], link.from_end, link.to_end, link.elapsed))
        begin, finish, is_elapsed = legs[0].begin, legs[-1].finish, self._is_elapsed(index)
        return (
            max([0, *self._settled(index, to_end=True)]),
            finish - begin if is_elapsed else office_minutes(problem, finish) - office_minutes(problem, begin),
            sum(leg.minutes for leg in legs) / (DAY if is_elapsed else problem.day_minutes),
            *(activity.project, first_link, len(links), earliest_start(problem, activity)),
            *(self._closes_day[index], activity.one_crew),
        )

    def _earliest(self, index: int) -> int:
        activity = self._problem.activities[index]
        day = max(earliest_start(self._problem, activity), 0 if activity.actual else activity.pinned_start or 0)
        return max([day * DAY, *self._settled(index, to_end=False)])

    def _rows(self, legs: list[list[Leg]]) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
        """Legs in a row with the same crew share their seats, so that whoever steps in stays."""
        ranges: dict[int, tuple[int, int]] = {}
        places: dict[tuple[int, int], int] = {}
        for pool in self._pools:
            first = len(places)
            for ref in self._stand_ins(pool):
                places[pool, self._numbers[ref]] = len(places)
            ranges[pool] = first, len(places)
        rows: list[tuple[int, ...]] = []
        seats: list[tuple[int, ...]] = []
        seated: dict[int, tuple[int, int]] = {}
        for job, part, is_early in self._order(legs):
            leg, index = legs[job][part], self.sources[job]
            if not part or leg.crew != legs[job][part - 1].crew:
                seated[job] = len(seats), len(seats) + len(leg.crew)
                seats += [
                    (m.unit, m.share, *ranges[m.pool], places.get((m.pool, m.unit), ranges[m.pool][0]), m.is_named)
                    for m in leg.crew
                ]
            # A milestone may be planned for the close of the day before its earliest, which is the same date.
            earliest = 0 if part else min(self._earliest(index), leg.begin)
            is_begun = bool(part or self._problem.activities[index].actual)
            is_first, is_last = not part, part == len(legs[job]) - 1
            flags = is_first, is_last, self._is_elapsed(index), is_begun, leg.is_placed, is_early, False
            in_one_go = self._problem.activities[index].in_one_go and not is_begun and is_last
            rows.append((leg.begin, leg.finish, earliest, leg.minutes, job, *seated[job], *flags, in_one_go))
        return rows, seats

    def _order(self, legs: list[list[Leg]]) -> Iterator[tuple[int, int, bool]]:
        """Jobs and legs by planned start, each after the work that it is linked to, and whether it is before its turn.

        Pinned work goes as early as its links allow, and part shares go first in their day.
        """
        problem = self._problem
        waits, successors = [0] * len(legs), defaultdict(list)
        for job, index in enumerate(self.sources):
            for link in filter(partial(is_live, problem), problem.links_into[index]):
                waits[job] += 1
                successors[self._jobs[link.before], link.from_end].append(job)
        broken = {pin.activity for pin in self._solution.schedule.broken_pins if pin.kind == "start"}

        def turn(job: int, part: int) -> tuple[bool, int, int, int]:
            leg, activity = legs[job][part], problem.activities[self.sources[job]]
            is_pinned = activity.pinned_start is not None and not activity.actual and self.sources[job] not in broken
            day, minute = divmod(leg.begin, DAY)
            if all(member.share < WHOLE for member in leg.crew):
                minute = -1
            elif not leg.is_placed and (activity.actual or activity.may_split):
                minute = DAY  # it has what other work leaves of the day
            return not is_pinned, day * DAY + minute - (minute == DAY), job, part

        ready = [turn(job, 0) for job in range(len(legs)) if not waits[job]]
        heapq.heapify(ready)
        while ready:
            is_in_turn, _, job, part = heapq.heappop(ready)
            yield job, part, not is_in_turn
            is_last = part == len(legs[job]) - 1
            if not is_last:
                heapq.heappush(ready, turn(job, part + 1))
            for after in successors[job, False] * (not part) + successors[job, True] * is_last:
                waits[after] -= 1
                if not waits[after]:
                    heapq.heappush(ready, turn(after, 0))
