"""Reads a decoded state's journal: when each activity runs, and who is on it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from optimizer.moments import end_day, max_lag_deadline, moments_of, office_minutes
from optimizer.problem import DAY, Problem
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.variants import Variant
from optimizer.scheduling.state import State
from optimizer.solution import BrokenPin, Overtime, Schedule, Tenure, Timing


def read_journal(encoding: Encoding, state: State) -> Iterator[tuple[int, Timing, list[Tenure], list[BrokenPin]]]:
    """For each unfinished activity, by its place in the problem."""
    problem, detail = encoding.problem, encoding.network.detail
    assert detail and state.diary and encoding.tables
    fields = ["units", "role", "word", "day", "days", "pace", "minutes"]
    entries, marks = state.diary.journal[: state.diary.marks[-1]][fields], state.diary.marks.tolist()
    pools, first_roles = detail.roles["pool"].tolist(), detail.modes["first_role"].tolist()
    placements, pinned_days = (
        state.placements[["mode", "begin", "finish"]].tolist(),
        detail.activities["pinned_day"].tolist(),
    )
    for position, place in enumerate(state.order.tolist()):
        mode, begin, finish = placements[place]
        variant, start = encoding.variants[mode], begin // DAY
        days = end_day(finish) - start if finish > begin else 0
        paces = [0] * days
        booked: dict[tuple[int, int], list[int]] = defaultdict(lambda: [-1] * days)  # noqa: B023
        for units, role, word, day, count, pace, minutes in entries[marks[position] : marks[position + 1]].tolist():
            span, count = slice(day - start, day - start + max(count, 1)), max(count, 1)
            for bit in _bits(units):
                booked[64 * word + bit, pools[first_roles[mode] + role]][span] = [minutes] * count
                paces[span] = [pace] * count
        is_elapsed = problem.activities[variant.activity].modes[variant.mode].elapsed
        if is_elapsed or not booked:
            paces = _by_the_clock(problem, begin, finish, is_elapsed)
        tenures = [
            Tenure(variant.activity, encoding.tables.named.refs[unit], pool, start + first, minutes)
            for (unit, pool), by_day in booked.items()
            for first, minutes in ([(0, [max(m, 0) for m in by_day])] if is_elapsed else _spells(by_day, paces))
        ]
        _trim_work(problem, variant, tenures)
        is_late = (start if days else end_day(begin)) > pinned_days[place]
        yield (
            variant.activity,
            Timing(begin, finish, paces, variant.size),
            tenures,
            broken_pins(problem, variant, is_late),
        )


def broken_pins(problem: Problem, variant: Variant, is_late: bool) -> list[BrokenPin]:
    index, activity = variant.activity, problem.activities[variant.activity]
    pins = [BrokenPin(index, "start")] * is_late
    if variant.broken:
        pins += [BrokenPin(index, "mode")] * (activity.pinned_mode not in (None, variant.mode) and not activity.actual)
        pins += [BrokenPin(index, "unit", ref) for ref in activity.pinned_units if ref not in variant.pinned]
    return pins


def read_overtime(encoding: Encoding, state: State) -> Iterator[Overtime]:
    assert state.diary and encoding.tables
    entries = state.diary.journal[: state.diary.marks[-1]]
    added = (entries["new"] >> 48) - (entries["old"] >> 48)  # to the length of the day
    found = np.flatnonzero((entries["days"] == 0) & (added > 0))
    rows = entries[["activity", "word", "units", "day"]][found].tolist()
    for (place, word, units, day), minutes in zip(rows, added[found].tolist(), strict=True):
        yield Overtime(
            encoding.sources[place], encoding.tables.named.refs[64 * word + next(_bits(units))], day, minutes
        )


def broken_max_lags(problem: Problem, schedule: Schedule) -> Iterator[BrokenPin]:
    for link in (link for links in problem.links_into for link in links):
        if link.max_lag_minutes is not None:
            before = moments_of(problem, schedule, link.before)[link.from_end]
            after = moments_of(problem, schedule, link.after)[link.to_end]
            if after > max_lag_deadline(problem, link, link.max_lag_minutes, before):
                yield BrokenPin(link.after, "max_lag", before=link.before)


def _bits(units: int) -> Iterator[int]:
    units &= 2**64 - 1
    while units:
        yield (units & -units).bit_length() - 1
        units &= units - 1


def _by_the_clock(problem: Problem, begin: int, finish: int, is_elapsed: bool) -> list[int]:
    edges = [begin, *range((begin // DAY + 1) * DAY, finish, DAY), finish] if finish > begin else []
    passed = edges if is_elapsed else [office_minutes(problem, edge) for edge in edges]
    return [later - earlier for earlier, later in pairwise(passed)]


def _spells(by_day: list[int], paces: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Cuts a unit's days, -1 where it has none, at those that others work without it."""
    first = last = -1
    for day, (minutes, pace) in enumerate(zip([*by_day, -1], [*paces, 1], strict=True)):
        if minutes >= 0:
            first, last = day if first < 0 else first, day
        elif pace and first >= 0:
            yield first, [max(one, 0) for one in by_day[first : last + 1]]
            first = -1


def _trim_work(problem: Problem, variant: Variant, tenures: list[Tenure]) -> None:
    """Work seldom divides evenly among its crew, so some do a minute less."""
    activity = problem.activities[variant.activity]
    if (work := activity.modes[variant.mode].work) and not activity.actual:
        for turn in range(sum(sum(tenure.minutes) for tenure in tenures) - work):
            minutes = tenures[-1 - turn % len(tenures)].minutes
            minutes = minutes if any(minutes) else max(tenures, key=lambda tenure: max(tenure.minutes)).minutes
            minutes[min(range(len(minutes)), key=lambda day: (minutes[day] < 2, not minutes[day], -day))] -= 1
