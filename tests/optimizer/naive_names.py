"""Booking by name, the slow and obvious way: every crew, from every start, a day at a time. No crew hands over."""

from itertools import combinations, product
from math import ceil
from typing import NamedTuple

from optimizer.demands import common_crew, length_of, needs_of, sizes_of, staying_members
from optimizer.moments import end_day, link_bound, moment_at, office_minutes
from optimizer.paths import critical_paths, earliest_moments
from optimizer.problem import DAY, WHOLE
from tests.optimizer.naive import affordable_modes, buffer_price

DAYS = 400
PATIENCE = 30  # days that brute force looks ahead for a start


class Day(NamedTuple):
    length: int  # below 0 for a unit that is not employed
    free: int
    window: range  # the minutes in which full-time work may still lie


class Booking(NamedTuple):
    begin: int
    finish: int
    crew: dict  # each unit's pool
    days: dict  # by unit and day, what is left of it afterwards


class Days(dict):
    """By unit and day. It holds only what has changed, so it is quick to copy."""

    def __init__(self, empty, changed=()):
        super().__init__(changed)
        self.empty = empty

    def __missing__(self, key):
        return self.empty[key]

    def after(self, booking):
        return Days(self.empty, {**self, **booking.days})


def empty_days(problem):
    refs = [ref for members in problem.members for ref in members]
    lengths, free = problem.minutes(refs, DAYS)
    rows = zip(refs, lengths.tolist(), free.tolist(), strict=True)
    return Days(
        {
            (ref, day): Day(own[day], left[day], range(max(own[day], 0)))
            for ref, own, left in rows
            for day in range(DAYS)
        }
    )


def crews(problem, index, mode, size):
    activity, members = problem.activities[index], staying_members(problem)
    needs = needs_of(activity, mode, size)
    for picks in product(*(combinations(members[pool], units) for pool, units in needs.items())):
        crew = {ref: pool for pool, refs in zip(needs, picks, strict=True) for ref in refs}
        if len(crew) == sum(needs.values()) and (not needs or set(activity.pinned_units) <= set(crew)):
            yield crew


def bounds(problem, index, placed):
    """Its earliest start and end, by dates and by the links from what is placed."""
    activity = problem.activities[index]
    day = max(0, problem.projects[activity.project].release, activity.not_before or 0)
    if problem.office and not any(mode.days for mode in activity.modes):
        day = problem.calendar.day(problem.office.date(problem.office_day(day)))
    moments = [day * DAY, 0]
    for link in problem.links_into[index]:
        bound = link_bound(problem, link, placed[link.before][link.from_end])
        moments[link.to_end] = max(moments[link.to_end], bound)
    return moments


def run(problem, days, index, mode, size, crew, moment):
    """From that very moment; None if the crew cannot."""
    activity = problem.activities[index]
    chosen, length = activity.modes[mode], length_of(problem, activity, mode, size)
    shares = {ref: chosen.share_of(pool, ref if ref in activity.pinned_units else None) for ref, pool in crew.items()}
    if not length or (chosen.elapsed and not crew):
        return Booking(moment, moment + length, crew, {})
    if not crew:
        since = office_minutes(problem, moment)
        return Booking(
            moment_at(problem, since, closing=False), moment_at(problem, since + length, closing=True), {}, {}
        )
    if chosen.elapsed:
        return _hold(days, crew, shares, moment, moment + length)
    done, after = 0, {}
    for day in range(moment // DAY, DAYS):
        today, offset = {ref: days[ref, day] for ref in crew}, moment % DAY if not done else 0
        if any(one.length < 0 for one in today.values()):
            return None
        while True:
            pace = min(length - done, *(_room(one, shares[ref], offset) for ref, one in today.items()))
            undisturbed = min(length - done, *(_undisturbed(one, shares[ref], offset) for ref, one in today.items()))
            later = max((one.window.start for one in today.values() if one.window), default=0)
            if pace == undisturbed or later <= offset or not (activity.may_split and done):
                break
            offset = later
        if (pace < undisturbed and not activity.may_split) or not (pace or done):
            return None
        for ref, one in today.items() if pace else ():
            minutes = ceil((done + pace) * shares[ref] / WHOLE) - ceil(done * shares[ref] / WHOLE)
            after[ref, day] = _less(one, offset, min(minutes, one.free), shares[ref])
        done += pace
        if done == length:
            return Booking(moment, day * DAY + offset + pace, crew, after)
    return None


def _room(day, share, offset):
    if share == WHOLE:
        return min(day.free, day.window.stop - offset) if offset in day.window else 0
    before_other_work = min(day.free, day.window.stop - offset) if offset else day.free
    rounding = 3 if 0 < before_other_work == day.free < day.length else 0  # other shares were rounded up
    if (before_other_work + rounding) * WHOLE >= (day.length - offset) * share:
        return max(day.length - offset, 0)
    return max(before_other_work * WHOLE // share, 0)


def _undisturbed(day, share, offset):
    """What it could do if it might break into other full-time work."""
    return max(day.length - offset, 0) if len(day.window) < day.length else _room(day, share, offset)


def _less(day, offset, minutes, share):
    if share < WHOLE:
        return day._replace(free=day.free - minutes)
    before, after = range(day.window.start, offset), range(offset + minutes, day.window.stop)
    return Day(day.length, day.free - minutes, before if len(before) > len(after) else after)


def _hold(days, crew, shares, begin, finish):
    after = {}
    for ref, day in product(crew, range(begin // DAY, end_day(finish))):
        if day >= DAYS or (one := days[ref, day]).length < 0:
            return None
        hours = range(max(begin - day * DAY, 0), min(finish - day * DAY, one.length))
        if (day == begin // DAY and not hours) or (hours and not (hours[0] in one.window and hours[-1] in one.window)):
            return None
        if minutes := min(one.free, ceil(len(hours) * shares[ref] / WHOLE)):
            after[ref, day] = _less(one, hours.start, minutes, shares[ref])
    return Booking(begin, finish, crew, after)


def soonest(problem, days, index, mode, size, crew, earliest, earliest_end, last_day=DAYS - 1):
    """It tries the earliest moment, each later day's start, and the end of each member's earlier work."""
    for day in range(earliest // DAY, last_day + 1):
        minutes = {0, *(days[ref, day].window.start for ref in crew if days[ref, day].window)}
        for moment in sorted({max(day * DAY + minute, earliest) for minute in minutes}):
            booking = run(problem, days, index, mode, size, crew, moment)
            if booking and booking.finish >= earliest_end:
                return booking
    return None


def keeps_bonds(problem, index, crew, placed):
    def needs(crew):
        return {pool: list(crew.values()).count(pool) for pool in crew.values()}

    for link in problem.links_into[index]:
        theirs = placed[link.before].crew
        shared = len(theirs.keys() & crew.keys())
        if link.crew == "different" and shared:
            return False
        if link.crew == "same" and shared < common_crew(problem, needs(theirs), needs(crew), staying_members(problem)):
            return False
    return True


def score(problem, finishes):
    """Days late, and delay."""
    ends, late = {}, 0
    for activity, finish in zip(problem.activities, finishes, strict=True):
        ends[activity.project] = max(ends.get(activity.project, 0), end_day(finish))
        late += problem.projects[activity.project].priority * problem.days_late(end_day(finish), activity.due)
    paths = critical_paths(problem)
    rows = [(place, problem.projects[place], end, paths[place]) for place, end in ends.items()]
    return (
        late + sum(one.priority * problem.days_late(end, one.due) for _, one, end, _ in rows),
        sum(
            one.priority * (problem.finish_of(p, end) - problem.office_day(one.release) - path)
            + buffer_price(problem, p, problem.finish_of(p, end), path)
            for p, one, end, path in rows
        ),
    )


def better_score(problem, rival):
    """Over every order, mode, size of crew and crew: a score that beats the rival, or None."""
    activities, affordable = problem.activities, list(affordable_modes(problem))
    floors = earliest_moments(problem, [list(range(len(activity.modes))) for activity in activities])[1]

    def search(days, placed, choices):
        least = score(
            problem, [placed[index].finish if index in placed else floor for index, floor in enumerate(floors)]
        )
        if least >= rival or len(placed) == len(activities):
            return least if least < rival else None
        for index in set(range(len(activities))) - set(placed):
            for mode in {modes[index] for modes in choices}:
                for booking in bookings(days, placed, index, mode):
                    left = [modes for modes in choices if modes[index] == mode]
                    if found := search(days.after(booking), placed | {index: booking}, left):
                        return found
        return None

    def bookings(days, placed, index, mode):
        if all(link.before in placed for link in problem.links_into[index]):
            earliest, earliest_end = bounds(problem, index, placed)
            for size in sizes_of(activities[index], mode):
                for crew in filter(
                    lambda crew: keeps_bonds(problem, index, crew, placed), crews(problem, index, mode, size)
                ):
                    last_day = max(earliest, earliest_end) // DAY + PATIENCE
                    yield from filter(
                        None, [soonest(problem, days, index, mode, size, crew, earliest, earliest_end, last_day)]
                    )

    return search(empty_days(problem), {}, affordable)
