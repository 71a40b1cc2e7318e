"""The ways in which the search may do an activity: a mode, the size of its crew, and the pins that it keeps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optimizer.demands import fill_seats, needs_of, sizes_of
from optimizer.options import obstacle
from optimizer.problem import Previous, Problem, UnitRef

MOST_SIZES = 8  # of a crew that shares work; a wider range is sampled


class Variant(NamedTuple):
    activity: int
    mode: int
    size: int
    pinned: tuple[UnitRef, ...]
    broken: int  # pins
    is_held: bool = False  # it starts no earlier than published


def variants_of(
    problem: Problem, index: int, mode: int, members: list[list[UnitRef]], is_bound: bool
) -> Iterator[Variant]:
    """`is_bound` says that a link binds its crew, which a pinned unit might contradict."""
    activity = problem.activities[index]
    other_mode = int(activity.pinned_mode not in (None, mode) and not activity.actual)
    if not activity.pinned_units and not activity.modes[mode].work:
        yield Variant(index, mode, 0, (), other_mode)
        return
    choices = [tuple(activity.pinned_units)]
    if problem.bends_pins and activity.pinned_units:
        if obstacle(problem, activity, mode, members, choices[0]):
            able = (ref for ref in choices[0] if ref in members[ref.pool])
            choices = [tuple(fill_seats(problem, needs_of(activity, mode, sizes_of(activity, mode)[-1]), able))]
        choices += [tuple(ref for ref in choices[0] if problem.unit(ref).leaves is None), *([()] * is_bound)]
    for pinned in dict.fromkeys(choices):
        for size in _sizes(problem, index, mode, members, len(pinned), is_bound):
            yield Variant(index, mode, size, pinned, other_mode + len(activity.pinned_units) - len(pinned))


def _sizes(
    problem: Problem, index: int, mode: int, members: list[list[UnitRef]], pinned: int, is_bound: bool
) -> list[int]:
    activity = problem.activities[index]
    sizes = sizes_of(activity, mode)
    if len(sizes) == 1:
        return list(sizes)
    least, most = max(sizes[0], pinned), min(sizes[-1], *(len(members[pool]) for pool in activity.modes[mode].needs))
    if activity.actual:  # it keeps those who are on it
        least = min(max(least, len(activity.actual.crew)), most)
    if (
        is_bound
        and not activity.actual
        and (same := [size for size in _bound_sizes(problem, index) if least <= size <= most])
    ):
        return same[:1]
    if most - least < MOST_SIZES:
        return list(range(most, least - 1, -1))
    published = {crew_size(activity.previous)} & set(range(least, most))
    return sorted({*np.geomspace(least, most, MOST_SIZES).round().astype(int).tolist(), *published}, reverse=True)


def _bound_sizes(problem: Problem, index: int) -> Iterator[int]:
    """Of the crews that must be the same as its own, where they have no choice of size."""
    for link in problem.precedences:
        if link.crew == "same" and index in (link.before, link.after):
            other = problem.activities[link.before + link.after - index]
            sizes = {
                size or sum(mode.needs.values()) for m, mode in enumerate(other.modes) for size in sizes_of(other, m)
            }
            yield from [len(other.actual.crew)] if other.actual else sizes if len(sizes) == 1 else ()


def first_crew(previous: Previous | None) -> list[UnitRef]:
    stints = previous.stints if previous else ()
    first = min((days.start for _, days in stints), default=0)
    return [ref for ref, days in stints if days.start == first]


def crew_size(previous: Previous | None) -> int:
    """On its fullest day."""
    stints = previous.stints if previous else ()
    return max((sum(first in days for _, days in stints) for first in {days.start for _, days in stints}), default=0)
