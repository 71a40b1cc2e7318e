"""Who in one team of pools has which tenures. Stage 2 changes only their owners: dates and hours stay as they are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.balance import fair_shares
from optimizer.demands import bound_activities
from optimizer.jit import inline, kernel
from optimizer.problem import Problem, UnitRef
from optimizer.records import Records, record
from optimizer.solution import Schedule, Tenure

POST = record(  # a tenure
    load="f8",  # in days of work
    first="i4",
    end="i4",
    pool="i4",  # like the project, its place among the team's
    project="i4",
    first_published="u4",
    end_published="u4",
    is_locked="u1",
    is_thrifty="u1",  # it passes only between units of one rate
)


class Roster(NamedTuple):
    posts: Records
    published: NDArray[np.int32]  # the units that the published plan has on each post's activity
    able: NDArray[np.bool_]  # by pool and unit
    kinds: NDArray[np.int32]  # by unit and day, its hours; with no days if all units have the same
    rates: NDArray[np.int64]  # by unit
    # What exchanges change.
    owners: NDArray[np.int32]  # by post
    lists: NDArray[np.int32]  # by unit: its posts, by first day
    reaches: NDArray[np.int32]  # and the last end of those up to each
    counts: NDArray[np.int32]
    surplus: NDArray[np.float64]  # by unit: its load less its fair share
    visits: NDArray[np.int32]  # by unit and project: its posts, and one more if it has worked there already


class Team:
    """The pools that share units, and what stage 1 has given them."""

    def __init__(self, problem: Problem, schedule: Schedule, pools: list[int], tenures: list[Tenure]) -> None:
        self.problem, self.schedule, self.pools, self.tenures = problem, schedule, pools, tenures
        self.refs = [UnitRef(pool, unit) for pool in pools for unit in range(len(problem.pools[pool].units))]
        self.is_named = not set(pools).isdisjoint(schedule.named_pools)
        self.numbers = {ref: number for number, ref in enumerate(self.refs)}
        # Whether an elastic crew pauses or takes a newcomer hangs on all who have been in it.
        self._changing = {
            t.activity for t in tenures if (t.start, t.end) != (schedule.starts[t.activity], schedule.ends[t.activity])
        }
        self._late = {(one.activity, one.unit) for one in schedule.overtime}
        self.lengths, self.free = problem.minutes(self.refs, max([0, *schedule.ends]))

    def roster(self) -> Roster:
        """A tenure whose unit is not in the team has no owner yet."""
        problem, tenures = self.problem, self.tenures
        projects = {p: n for n, p in enumerate({problem.activities[t.activity].project: None for t in tenures})}
        pools = {pool: place for place, pool in enumerate(self.pools)}
        bound = bound_activities(problem)
        published: list[int] = []
        shared: dict[int, tuple[int, int, int]] = {}
        for index in {tenure.activity: None for tenure in tenures}:
            activity, first = problem.activities[index], len(published)
            stints = activity.previous.stints if activity.previous else ()
            published += dict.fromkeys(self.numbers[ref] for ref, _ in stints if ref in self.numbers)
            shared[index] = projects[activity.project], first, len(published)
        rows = [
            (
                sum(t.minutes) / problem.day_minutes * (not self.is_named or not problem.unit(t.unit).is_reserve),
                t.start,
                t.end,
                pools[t.pool],
                *shared[t.activity],
                self._is_locked(t, bound),
                problem.projects[problem.activities[t.activity].project].is_thrifty,
            )
            for t in tenures
        ]
        able = np.zeros((len(pools), len(self.refs)), bool)
        for pool, place in pools.items():
            able[place, [self.numbers[ref] for ref in problem.members[pool]]] = True
        visits = np.zeros((len(self.refs), len(projects)), np.int32)
        for activity in problem.activities:
            if activity.actual and activity.project in projects:
                had = [
                    self.numbers[ref] for ref in activity.actual.crew | activity.actual.earlier if ref in self.numbers
                ]
                visits[had, projects[activity.project]] = 1
        is_reserve = np.array([problem.unit(ref).is_reserve for ref in self.refs])
        able &= ~is_reserve  # so that they are given no more, and what they have is locked
        kinds = self.lengths.astype(np.int32) << 16 | self.free
        posts, owners = np.array(rows, POST), np.array([self.numbers.get(t.unit, -1) for t in tenures], np.int32)
        return Roster(
            posts=posts,
            published=np.array(published, np.int32),
            able=able,
            kinds=kinds[:, :0].copy() if (kinds == kinds[0]).all() else kinds,
            rates=np.array([problem.unit(ref).rate for ref in self.refs], np.int64),
            owners=owners,
            lists=np.zeros((0, 0), np.int32),
            reaches=np.zeros((0, 0), np.int32),
            counts=np.zeros(len(self.refs), np.int32),
            surplus=-fair_shares(float(posts["load"].sum()), self.free * ~is_reserve[:, None]),
            visits=visits,
        )

    def _is_locked(self, tenure: Tenure, bound: set[int]) -> bool:
        index, activity = tenure.activity, self.problem.activities[tenure.activity]
        is_part = (tenure.start, tenure.end) != (self.schedule.starts[index], self.schedule.ends[index])
        # By name, a pause before started work goes on hangs on who has it, known or not.
        is_kept = activity.actual is not None and (self.is_named or tenure.unit in activity.actual.crew)
        is_elastic = self.problem.is_elastic(index, self.schedule.modes[index]) and tenure.activity in self._changing
        is_dear = self.is_named and (self.problem.unit(tenure.unit).is_reserve or (index, tenure.unit) in self._late)
        return (
            is_part
            or is_kept
            or is_elastic
            or is_dear
            or bool(activity.spans)
            or index in bound
            or tenure.unit in activity.pinned_units
        )


def room_for_lists(roster: Roster) -> int:
    """The places in each unit's list, once every post has an owner."""
    return 2 * int(np.bincount(roster.owners).max()) + 32


def listed(roster: Roster) -> Roster:
    lists, reaches = np.zeros((2, len(roster.counts), room_for_lists(roster)), np.int32)
    roster = roster._replace(lists=lists, reaches=reaches)
    fill_lists(roster, np.argsort(roster.posts["first"], kind="stable"))
    return roster


@kernel
def fill_lists(roster: Roster, by_first: NDArray[np.int64]) -> None:
    for index in by_first:
        unit = roster.owners[index]
        roster.lists[unit, roster.counts[unit]] = index
        roster.counts[unit] += 1
        roster.surplus[unit] += roster.posts[index].load
        roster.visits[unit, roster.posts[index].project] += 1
    for unit in range(len(roster.counts)):
        find_reaches(roster, unit, 0)


@inline
def find_reaches(roster: Roster, unit: int, first: int) -> None:
    reach = roster.reaches[unit, first - 1] if first else np.int32(0)
    for place in range(first, roster.counts[unit]):
        reach = roster.reaches[unit, place] = max(reach, roster.posts[roster.lists[unit, place]].end)


@inline
def is_renamed(roster: Roster, post: Records, unit: int) -> bool:
    """Whether the published plan has names for the post's activity, and this is none of them."""
    is_stranger = bool(post.end_published > post.first_published)
    for at in range(post.first_published, post.end_published):
        is_stranger &= roster.published[at] != unit
    return is_stranger
