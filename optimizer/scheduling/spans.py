"""Work that spans other work. Its days hang on the schedule, and the schedule on the hours that it leaves.

So the search never sees it. Its shares are taken off its units' days, as duties are, and those days are then brought
into line with the schedule that was found.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from optimizer.demands import fill_seats, staying_members
from optimizer.errors import Culprit, Impossible
from optimizer.moments import end_day
from optimizer.problem import DAY, WHOLE, Activity, Actual, Minutes, Problem, Timetable, Unit, UnitRef
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.variants import first_crew
from optimizer.scheduling.individual import Individual, decode
from optimizer.scheduling.state import new_state
from optimizer.solution import Schedule, Tenure, Timing

ROUNDS = 8  # in which the days kept free follow the schedule; after them they only shrink, which must end


class Member(NamedTuple):
    span: int
    pool: int
    share: int


class Spans:
    def __init__(self, problem: Problem) -> None:
        self._whole = problem
        self._kept = {index: _published(one) for index, one in enumerate(problem.activities) if one.spans}
        self._members = self._pick_crews()
        self.problem = self._without_spans()

    def settle(self, encoding: Encoding, individual: Individual) -> tuple[Encoding, Individual]:
        """Keeps free the days that the spans have when these genes are decoded around them."""
        rounds = 0
        while True:
            days = {index: self._days_of(index, encoding, individual) for index in self._kept}
            if (rounds := rounds + 1) > ROUNDS:
                days = {index: _common(one, self._kept[index]) for index, one in days.items()}
            if days == self._kept:
                return encoding, individual
            self._kept.update(days)
            encoding = encoding.with_room_for(max(encoding.network.horizon, *(2 * one.stop for one in days.values())))
            network = encoding.network
            individual = decode(network, new_state(network), individual.order, individual.placements)

    def add_to(self, schedule: Schedule) -> Schedule:
        """On a day that was not kept free, a span has what is left."""
        problem = self._whole
        for index in self._kept:
            self._add_dates(schedule, index)
        end = max([0, *schedule.ends])
        for ref, members in self._members.items():
            lengths, left = (rows[0].clip(min=0) for rows in problem.minutes([ref], end))
            for tenure in (tenure for tenure in schedule.tenures if tenure.unit == ref):
                left[tenure.start : tenure.end] -= np.minimum(left[tenure.start : tenure.end], tenure.minutes)
            for index, pool, share in members:
                days = slice(max(schedule.starts[index], 0), max(schedule.ends[index], 0))
                minutes = np.minimum(_share(lengths[days], share), left[days])
                left[days] -= minutes
                if minutes.any():
                    schedule.tenures.append(Tenure(index, ref, pool, days.start, minutes.tolist()))
        pools = {member.pool for members in self._members.values() for member in members}
        teams = (pool for team in problem.teams if not pools.isdisjoint(team) for pool in team)
        return replace(schedule, named_pools=sorted({*schedule.named_pools, *teams}))

    def _add_dates(self, schedule: Schedule, index: int) -> None:
        problem, spanned = self._whole, self._whole.activities[index].spans
        end = max(schedule.ends[one] for one in spanned)
        has_begun = any(problem.activities[one].actual for one in spanned)
        start = min(0 if has_begun else min(schedule.starts[one] for one in spanned), end)
        schedule.starts[index], schedule.ends[index] = start, end
        finish = (end - 1) * DAY + problem.day_minutes if end > start else start * DAY
        schedule.timings[index] = Timing(start * DAY, finish, [problem.day_minutes] * (end - start), 0)

    def _days_of(self, index: int, encoding: Encoding, individual: Individual) -> range:
        spanned = [self._whole.activities[one] for one in self._whole.activities[index].spans]
        places = [encoding.places[one] for one in self._whole.activities[index].spans if one in encoding.places]
        moments = individual.placements[["begin", "finish"]][places].tolist()
        starts = [begin // DAY if finish > begin else end_day(begin) for begin, finish in moments]
        ends = [*(end_day(finish) for _, finish in moments), *(one.actual.end or 0 for one in spanned if one.actual)]
        return range(0 if any(one.actual for one in spanned) else min(starts), max(ends))

    def _pick_crews(self) -> dict[UnitRef, list[Member]]:
        """The pinned or published; and then those who stay, are cheap if that counts, and have least such work."""
        problem, staying = self._whole, staying_members(self._whole)
        loads = Counter(ref for index in self._kept for ref in self._named(index))
        members: dict[UnitRef, list[Member]] = {}

        def drawback(is_thrifty: bool, ref: UnitRef) -> tuple[bool, bool, int, int]:
            unit = problem.unit(ref)
            return unit.is_reserve, unit.leaves is not None, unit.rate * is_thrifty, loads[ref]

        for index in self._kept:
            activity = problem.activities[index]
            if all(problem.activities[one].is_finished for one in activity.spans):
                continue
            mode, named = activity.modes[0], self._named(index)
            able = dict.fromkeys(ref for pool in mode.needs for ref in staying[pool])
            others = sorted(able, key=partial(drawback, problem.projects[activity.project].is_thrifty))
            crew = fill_seats(problem, mode.needs, [*(ref for ref in named if ref in able), *others])
            if len(crew) < sum(mode.needs.values()):
                pools = " and ".join(problem.pools[pool].name for pool in mode.needs)
                message = f"{problem.label(index)} cannot be done: too few of {pools} are able to work."
                raise Impossible(message, culprits=[Culprit("activity", index)])
            loads.update(crew.keys() - named)
            for ref, pool in crew.items():
                members.setdefault(ref, []).append(Member(index, pool, mode.share_of(pool, ref)))
        return members

    def _named(self, index: int) -> list[UnitRef]:
        activity = self._whole.activities[index]
        return list(dict.fromkeys([*activity.pinned_units, *first_crew(activity.previous)]))

    def _without_spans(self) -> Problem:
        """Each is a milestone that is long past, so that it sets no finish."""
        problem = self._whole
        past = min([0, *(activity.actual.start for activity in problem.activities if activity.actual)])
        activities = [
            replace(one, actual=Actual(0, past, past), pinned_units=(), previous=None) if one.spans else one
            for one in problem.activities
        ]
        pools = [
            replace(pool, units=[self._unit(UnitRef(place, unit)) for unit in range(len(pool.units))])
            for place, pool in enumerate(problem.pools)
        ]
        return replace(problem, activities=activities, pools=pools)

    def _unit(self, ref: UnitRef) -> Unit:
        problem, unit, days = self._whole, self._whole.unit(ref), partial(self._minutes, ref)
        if ref not in self._members:
            return unit
        if unit.timetable:
            return replace(unit, timetable=replace(unit.timetable, days=days))
        week = len(problem.calendar.week & (unit.week or problem.calendar.week)) * problem.day_minutes
        settles = max([0, *(absence.stop for absence in unit.absences)])
        return replace(unit, timetable=Timetable(problem.day_minutes, week, settles, days))

    def _minutes(self, ref: UnitRef, end: int) -> tuple[Minutes, Minutes]:
        lengths, free = (rows[0].clip(min=0) for rows in self._whole.minutes([ref], end))
        for index, _, share in self._members[ref]:
            days = slice(self._kept[index].start, max(self._kept[index].stop, 0))
            free[days] -= np.minimum(_share(lengths[days], share), free[days])
        return lengths, free


def _published(span: Activity) -> range:
    return range(max(span.previous.start, 0), span.previous.end or 0) if span.previous else range(0)


def _share(lengths: Minutes, share: int) -> Minutes:
    return (lengths.astype(np.int64) * share // WHOLE).astype(np.int16)


def _common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
