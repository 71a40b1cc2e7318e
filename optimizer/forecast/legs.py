"""Cuts planned activities into legs, so that each leg runs as fast as its crew's calendars allow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from optimizer.problem import DAY, WHOLE
from optimizer.records import Records
from optimizer.solution import Timing


class Member(NamedTuple):
    unit: int
    pool: int
    share: int
    is_named: bool  # by a pin, or by a link that binds crews


Crew = tuple[Member, ...]


class Stint(NamedTuple):
    member: Member
    start: int
    minutes: Sequence[int]  # on each day from its start


class Leg(NamedTuple):
    begin: int
    finish: int
    minutes: int
    crew: Crew
    is_placed: bool = True


def legs_of(timing: Timing, stints: Sequence[Stint], days: Records) -> list[Leg]:
    """`days` is by unit and day. Each day on which other work slows it down is a leg of its own."""
    if not stints:
        return [Leg(timing.begin, timing.finish, sum(timing.paces), ())]
    return _legs(timing, stints, _crews(stints, timing.begin // DAY, timing.paces), days)


def elastic_legs(timing: Timing, stints: Sequence[Stint], days: Records) -> list[Leg]:
    """Each lasts while the crew is the same. Its length is counted in the minutes of whoever gives fewest, so that
    a fifth more work takes that crew a fifth more days."""
    start, crews = timing.begin // DAY, defaultdict[int, dict[Member, int]](dict)
    for member, first, minutes in stints:
        for day, one in enumerate(minutes, first):
            if one:
                crews[day][member] = one * WHOLE // member.share
    last, closing = divmod(timing.finish - 1, DAY)
    # The last day is that of whoever is there to the end, and longest.
    staying = {member: one for member, one in crews[last].items() if days["length"][member.unit, last] > closing}
    longest = max((staying or crews[last]).values())
    crews[last] = {member: one for member, one in (staying or crews[last]).items() if one >= longest - 1}
    paces = [min([pace, *crews.get(day, {}).values()]) for day, pace in enumerate(timing.paces, start)]
    begin = timing.finish - paces[0] if last == start else timing.begin
    by_day = ((day, tuple(sorted(crews[day]))) for day in sorted(crews))
    return _legs(timing._replace(begin=begin, paces=paces), stints, by_day, days)


def _legs(timing: Timing, stints: Sequence[Stint], crews: Iterable[tuple[int, Crew]], days: Records) -> list[Leg]:
    begin, finish, paces, _ = timing
    start, end = begin // DAY, begin // DAY + len(paces)
    rows = {stint.member.unit: days[stint.member.unit, start:end].tolist() for stint in stints}

    def fastest(crew: Crew, day: int, offset: int = 0) -> int:
        own = ((rows[member.unit][day - start], member.share) for member in crew)
        return int(min(min(length - offset, free * WHOLE // share) for (length, free), share in own))

    legs: list[Leg] = []
    runs_on = False
    for day, crew in crews:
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


def _crews(stints: Sequence[Stint], start: int, paces: Sequence[int]) -> Iterator[tuple[int, Crew]]:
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
