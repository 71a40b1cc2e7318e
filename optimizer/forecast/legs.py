"""Cuts planned activities into legs, so that each leg runs as fast as its crew's calendars allow."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.solution import Timing


class Member(NamedTuple):
    unit: int
    pool: int
    share: int
    is_named: bool  # by a pin, or by a link that binds crews


class Stint(NamedTuple):
    member: Member
    start: int
    minutes: Sequence[int]  # on each day from its start


class Leg(NamedTuple):
    begin: int
    finish: int
    minutes: int
    crew: tuple[Member, ...]
    is_placed: bool = True


def legs_of(timing: Timing, stints: Sequence[Stint], days: Records) -> list[Leg]:
    """`days` is by unit and day. Each day on which other work slows it down is a leg of its own."""
    begin, finish, paces, _ = timing
    if not stints:
        return [Leg(begin, finish, sum(paces), ())]
    start, end = begin // DAY, begin // DAY + len(paces)
    rows = {stint.member.unit: days[stint.member.unit, start:end].tolist() for stint in stints}

    def fastest(crew: tuple[Member, ...], day: int, offset: int = 0) -> int:
        own = ((rows[member.unit][day - start], member.share) for member in crew)
        return int(min(min(length - offset, free * WHOLE // share) for (length, free), share in own))

    legs: list[Leg] = []
    runs_on = False
    for day, crew in _crews(stints, start, paces):
        pace, is_last = paces[day - start], day == end - 1
        offset = begin % DAY if day == start else finish - day * DAY - pace if is_last else 0
        is_full, opening = pace >= fastest(crew, day, offset), day * DAY + offset
        if runs_on and crew == legs[-1].crew and not offset and (is_full or is_last):
            skipped = range((legs[-1].finish - 1) // DAY + 1, day)
            if not any(fastest(crew, other) for other in skipped):
                legs[-1] = legs[-1]._replace(finish=opening + pace, minutes=legs[-1].minutes + pace)
                continue
        legs.append(Leg(opening, opening + pace, pace, crew, is_placed=is_full or is_last or day == start))
        runs_on = is_full
    return legs


def _crews(stints: Sequence[Stint], start: int, paces: Sequence[int]) -> Iterator[tuple[int, tuple[Member, ...]]]:
    """By day worked. On a day so short that a share rounds to nothing, the crew is that of the days around it."""
    crews: list[list[Member]] = [[] for _ in paces]
    for member, first, minutes in stints:
        for day, one in enumerate(minutes, first - start):
            if one:
                crews[day].append(member)
    crew = max(crews, key=len)
    for day, (pace, present) in enumerate(zip(paces, crews, strict=True), start):
        crew = present if len(present) == len(crew) else crew
        if pace:
            yield day, tuple(sorted(crew))


def elapsed_leg(timing: Timing, stints: Sequence[Stint], days: Records) -> Leg:
    """It cannot slow down, so where the plan gives it less of a unit on any day, that is its share throughout."""
    begin, finish = timing.begin, timing.finish
    booked: dict[Member, dict[int, int]] = {}
    for member, start, minutes in stints:
        booked.setdefault(member, {}).update(enumerate(minutes, start))
    crew = []
    for member, by_day in booked.items():
        share, own = member.share, days[member.unit, begin // DAY : -(-finish // DAY)].tolist()
        for day, (length, free) in enumerate(own, begin // DAY):
            window = min(length, finish - day * DAY) - max(begin - day * DAY, 0)
            if by_day.get(day, 0) < min(free, window * share // WHOLE):
                share = max(by_day.get(day, 0) * WHOLE // window, 1)
        crew.append(member._replace(share=share))
    return Leg(begin, finish, finish - begin, tuple(crew))
