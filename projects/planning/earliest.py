"""The rule that dates work by its links. An import applies it to the file's calendars, and then to ours."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Protocol, TypeVar

from projects.portfolio.document import LinkType

Moment = TypeVar("Moment", int, tuple[int, int])
Key = TypeVar("Key", bound=Hashable)


class Clock(Protocol[Moment]):
    """The time that counts for some work. Minutes may be negative."""

    def end_after(self, moment: Moment, minutes: int) -> Moment:
        """The first moment by which these minutes have been worked."""

    def start_after(self, moment: Moment, minutes: int) -> Moment:
        """The last such moment, at which work goes on."""


def start_allowed(clock: Clock[Moment], minutes: int, type: LinkType, bound: Moment) -> Moment:
    """The earliest start of work this long. `bound` is the predecessor's start or finish, after the link's lag."""
    return clock.start_after(bound, -minutes) if type[1] == "F" and minutes else bound


def start_and_end(clock: Clock[Moment], minutes: int, earliest: Moment) -> tuple[Moment, Moment]:
    return (clock.start_after(earliest, 0), clock.end_after(earliest, minutes)) if minutes else (earliest, earliest)


def in_order(predecessors: Mapping[Key, Iterable[Key]]) -> list[Key]:
    """Each after its predecessors, or as they are given if there is a cycle."""
    with suppress(CycleError):
        return list(TopologicalSorter(predecessors).static_order())
    return list(predecessors)


def cycle_in(predecessors: Mapping[Key, Iterable[Key]]) -> list[tuple[Key, Key]]:
    """The links of one cycle, each as its predecessor and its successor. Empty if there is none."""
    try:
        TopologicalSorter(predecessors).prepare()
    except CycleError as error:
        return list(pairwise(error.args[1]))
    return []
