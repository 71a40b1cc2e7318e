"""Who worked which hours on days that are past. Nobody has hours on an absence, whatever was booked or reported."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from optimizer.problem import DAY, UnitRef
from projects.planning.progress import Status
from projects.portfolio.lengths import to_hours, to_minutes
from projects.portfolio.outcome import Assignment


class Stint(NamedTuple):
    ref: UnitRef | None
    like: Assignment  # for all but its days and hours
    minutes: dict[date, int]


def worked(status: Status) -> dict[int, list[Assignment]]:
    stints = {place: _stints(status, place) for place in status.past}
    guesses = [
        (stint, day)
        for place, found in stints.items()
        for day in status.guessed_days(place)
        for stint in found
        if day in stint.minutes
    ]
    # A report says when work began and ended, and not who gave it their time between. So it gets what is spare.
    wanted = [(stint, day, stint.minutes.pop(day)) for stint, day in guesses]
    contested, spent = {(stint.ref, day) for stint, day in guesses}, Counter[tuple[UnitRef, date]]()

    def give(stint: Stint, ref: UnitRef, day: date, minutes: int, *, is_limited: bool) -> None:
        stint.minutes[day] = min(minutes, status.pacing.free(ref, day) - spent[ref, day]) if is_limited else minutes
        spent[ref, day] += max(stint.minutes[day], 0)

    for stint in (stint for found in stints.values() for stint in found):
        for day, minutes in stint.minutes.items() if stint.ref else ():
            if stint.ref and ((is_short := status.pacing.is_short(stint.ref, day)) or (stint.ref, day) in contested):
                give(stint, stint.ref, day, minutes, is_limited=is_short)
    for stint, day, minutes in wanted:
        if stint.ref:
            give(stint, stint.ref, day, minutes, is_limited=True)
    whole = status.index.day_minutes
    return {place: [one for stint in found if (one := _assignment(stint, whole))] for place, found in stints.items()}


def spanned(status: Status, place: int, first_day: date, last_day: date) -> list[Assignment]:
    """A span's past days are those that were published, as far as the work that it spans turned out to reach."""
    booking, pacing, stints = status.bookings[place], status.pacing, []
    for one in booking.assignments if booking else ():
        assert booking
        ref = booking.ref_of(one)
        minutes = {
            day: min(to_minutes(hours), pacing.free(ref, day) if ref and pacing.is_short(ref, day) else DAY)
            for day, hours in one.hours_by_day(booking.day_hours).items()
            if first_day <= day <= last_day and day < status.index.status_date
        }
        stints.append(Stint(ref, one, minutes))
    return [found for stint in stints if (found := _assignment(stint, status.index.day_minutes))]


def _stints(status: Status, place: int) -> list[Stint]:
    """As booked on the days that were; on any others, its crew."""
    index, past, paces = status.index, status.past[place], status.paces(place)
    mode, booking, stints = index.activities[place].modes[past.actual.mode], status.followed(place), []
    is_elastic, given = index.is_elastic(place, mode), status.elastic.given[place]
    for one in booking.assignments if booking else ():
        assert booking
        minutes, ref = {}, booking.ref_of(one)
        for day, hours in one.hours_by_day(booking.day_hours).items():
            if day in given:
                minutes[day] = given[day].get(ref, 0) if ref else 0
            elif day in paces:
                part = 1 if mode.elapsed or is_elastic else paces[day] / booking.paces.get(day, paces[day])
                minutes[day] = round(to_minutes(hours) * part)
        stints.append(Stint(ref, one, minutes))
    others = [day for day in paces if not (booking and booking.covers(day))]
    if status.has_hours(place):
        others = [day for day in others if day in status.counted_days(place)]
    for ref in sorted(past.actual.crew) if others else ():
        unit, share = index.unit(ref), status.pacing.share_of(ref, mode)
        minutes = {
            day: round(min(paces[day], index.day_minutes if mode.elapsed else DAY) * share / 100)
            for day in others
            if status.pacing.is_at_work(ref, day)
        }
        if is_elastic:
            usual = {day: min(one, status.pacing.free(ref, day)) for day, one in minutes.items()}
            minutes = {day: given[day].get(ref, 0) if day in given else one for day, one in usual.items()}
        if own := [stint for stint in stints if stint.ref == ref]:
            own[-1].minutes.update(minutes)
        else:
            pool, day = index.pools[index.seat_of(ref, mode, past.actual.crew)].name, others[0]
            like = Assignment(unit=unit.name, unit_id=unit.id, pool=pool, first_day=day, last_day=day, worked=[])
            guessed = others if is_elastic and not booking and place not in status.recorded else []
            stints.append(Stint(ref, replace(like, share=share, guessed=guessed), minutes))
    if place in status.recorded:
        _put_hours_worked(status, place, stints)
    return stints


def _put_hours_worked(status: Status, place: int, stints: list[Stint]) -> None:
    """In place of what was booked or guessed for those days."""
    index, past, recorded = status.index, status.past[place], status.recorded[place]
    mode = index.activities[place].modes[past.actual.mode]
    for total in recorded.totals:
        ref = index.units_by_name.get(total.unit)
        own = [stint for stint in stints if (stint.ref == ref if ref else stint.like.unit == total.unit)]
        for stint in own:
            for day in [day for day in stint.minutes if recorded.tells(total.unit, day)]:
                del stint.minutes[day]
        for day, minutes in recorded.minutes(status.followed(place))[total.unit].items():
            if not past.first_day <= day <= (past.last_day or date.max):
                continue
            if not own:
                key, pool = index.unit(ref).id if ref else None, recorded.pool_of(total, mode)
                like = Assignment(unit=total.unit, unit_id=key, pool=pool, first_day=day, last_day=day, worked=[])
                own = [Stint(ref, replace(like, share=status.pacing.share_of(ref, mode) if ref else 100), {})]
                stints += own
            next((stint for stint in reversed(own) if stint.like.first_day <= day), own[0]).minutes[day] = minutes


def _assignment(stint: Stint, whole: int) -> Assignment | None:
    days = sorted(day for day, minutes in stint.minutes.items() if minutes > 0)
    if not days:
        return None
    is_whole = all(stint.minutes[day] == whole for day in days)
    return replace(
        stint.like,
        first_day=days[0],
        last_day=days[-1],
        worked=days,
        hours=[] if is_whole else [to_hours(stint.minutes[day]) for day in days],
        begins=stint.like.begins * (days[0] == stint.like.first_day),
        overtime={
            day: min(one, to_hours(stint.minutes[day])) for day, one in stint.like.overtime.items() if day in days
        },
    )
