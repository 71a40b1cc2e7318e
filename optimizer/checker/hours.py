"""The rules about units' hours: nobody has more than their day, all work gets its own, and none is slow for nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from optimizer.checker.facts import Facts
from optimizer.problem import DAY, WHOLE, UnitRef

ROUNDING = 3  # minutes, by which shares and work that do not divide evenly may be out on a day


def bookings(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    listed = Counter[tuple[UnitRef, int]]()
    for late in facts.schedule.overtime:
        listed[late.unit, late.day] += late.minutes
    for index, ref in facts.twice:
        yield f"{problem.unit(ref).name} has two seats on {problem.label(index)}"
    for ref, rows in facts.by_unit.items():
        name, is_plain, booked = problem.unit(ref).name, facts.has_only_whole_days(ref), dict[int, int]()
        for index, start, minutes in rows:
            is_away, is_over = start < 0 or not (minutes[0] and minutes[-1]), False
            for day, one in enumerate(minutes, start):
                free = problem.day_minutes if is_plain else facts.day_of(ref, day)[1]
                booked[day] = booked.get(day, 0) + one
                most = free if is_plain else free + min(facts.overtime(ref, day), listed[ref, day])
                is_away |= bool(one and not most) or bool(free and not one) or one < 0
                is_over |= 0 < most < booked[day]
            if is_away:
                yield f"{name} is booked on {problem.label(index)} while away"
            if is_over:
                yield f"{name} is double-booked by {problem.label(index)}"


def seats(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    for (index, ref, _, _), (pool, _) in facts.solution.seated(0):
        if problem.activities[index].is_finished or pool not in facts.needs(index):
            yield f"{problem.label(index)} books {problem.pools[pool].name}, which it does not need"
        elif pool != ref.pool and pool not in problem.unit(ref).also_in:
            yield f"{problem.label(index)} has {problem.unit(ref).name} as one of {problem.pools[pool].name}"
    for index in (index for index in facts.open if not facts.is_elastic(index)):
        faults = _held(facts, index) if facts.mode(index).elapsed else _staffed(facts, index)
        yield from (f"{problem.label(index)} {fault}" for fault in dict.fromkeys(faults))


def _staffed(facts: Facts, index: int) -> Iterator[str]:
    """Exactly the units needed on each day worked, each for its share of the time that the work runs."""
    mode, needs, start = facts.mode(index), facts.needs(index), facts.schedule.starts[index]
    (begin, finish, paces, _), crews = facts.timings[index], facts.crews[index]
    slack, given, wanted = ROUNDING if mode.work or mode.shares else 0, 0, 0.0
    rounded = 0
    if any(not 0 <= day - start < len(paces) or not paces[day - start] for day in crews):
        yield "books a day on which it is not worked"
    for day, pace in enumerate(paces, start):
        crew = crews.get(day, {})
        counts = Counter(pool for pool, _ in crew.values())
        is_trace = pace * min(mode.shares.values(), default=WHOLE) <= slack * WHOLE  # it may round to nothing
        for pool, units in needs.items() if pace else ():
            if counts[pool] > units or (counts[pool] < units and not is_trace):
                yield f"does not have {units} of {facts.problem.pools[pool].name}"
        until = max(
            pace + (begin % DAY if day == start else 0), finish - day * DAY if day == start + len(paces) - 1 else 0
        )
        for ref, (pool, minutes) in crew.items() if facts.schedule.timings else ():
            due = pace * facts.share(index, ref, pool) / WHOLE
            given, wanted = given + minutes, wanted + due
            if (
                mode.shares
                and minutes < due
                and sum(one for _, one in facts.work_on(ref, day)) >= facts.day_of(ref, day)[1]
            ):
                rounded += ROUNDING + 1  # its day is full, by other shares that were rounded up
            if not -slack - bool(mode.shares) <= minutes - due <= slack:
                yield f"takes more or less than its share of {facts.problem.unit(ref).name}"
            if until > facts.day_of(ref, day)[0] + facts.overtime(ref, day):
                yield f"runs longer than the day of {facts.problem.unit(ref).name}"
    if mode.work and not facts.problem.activities[index].actual:
        if not mode.work - rounded <= given <= mode.work:
            yield f"gets {given} minutes of its {mode.work}"
    elif abs(given - wanted) - rounded > sum(needs.values()) * (
        1 + sum(0 < pace <= 100 * ROUNDING for pace in paces)
    ) * bool(slack):
        yield "does not get its hours"


def _held(facts: Facts, index: int) -> Iterator[str]:
    """Elapsed work has one crew, for the hours that they work while it lasts."""
    start, end = facts.schedule.starts[index], facts.schedule.ends[index]
    crew = {(ref, pool) for crew in facts.crews[index].values() for ref, (pool, _) in crew.items()}
    counts = Counter(pool for _, pool in crew)
    if any(not start <= day < end for day in facts.crews[index]):
        yield "books a day on which it is not worked"
    for pool, units in facts.needs(index).items():
        if counts[pool] > units or (counts[pool] < units and not facts.problem.activities[index].actual):
            yield f"does not have {units} of {facts.problem.pools[pool].name}"


def order(facts: Facts) -> Iterator[str]:
    """A unit's full-time work on a day comes one piece after another."""
    pieces: dict[UnitRef, list[tuple[int, int, int]]] = defaultdict(list)  # two moments, and an activity
    for index in facts.open if facts.schedule.timings and facts.problem.has_hours else ():
        activity, start, (begin, finish, paces, _) = (
            facts.problem.activities[index],
            facts.schedule.starts[index],
            facts.timings[index],
        )
        for day, crew in () if facts.mode(index).elapsed or facts.is_elastic(index) else facts.crews[index].items():
            if not 0 <= day - start < len(paces):
                continue
            pace, is_last = paces[day - start], day == start + len(paces) - 1
            if day == start or is_last or not (activity.actual or activity.may_split):  # else it may come at any hour
                since = day * DAY + (begin % DAY if day == start else finish - day * DAY - pace if is_last else 0)
                piece = since, since + pace, index
                for ref in (ref for ref in crew if facts.is_full_time(index, ref, day)):
                    pieces[ref].append(piece)
    for ref, own in pieces.items():
        for (_, until, _), (since, _, index) in pairwise(sorted(own)):
            if since < until:
                yield f"{facts.problem.unit(ref).name} is double-booked by {facts.problem.label(index)}"


def slow_days(facts: Facts) -> Iterator[str]:
    """Between its first day and its last, work runs all day unless a member of its crew has no more time for it."""
    problem = facts.problem
    for index in facts.open:
        activity, start, paces = problem.activities[index], facts.schedule.starts[index], facts.timings[index].paces
        actual, crews = activity.actual, facts.crews[index]
        is_free_to_wait = activity.may_split or facts.is_elastic(index) or (actual and problem.links_into[index])
        if is_free_to_wait or facts.mode(index).elapsed or not facts.needs(index):
            continue
        worked = sorted(crews)
        for day in range(actual.resumes if actual else start + 1, start + len(paces) - 1):
            pace = paces[day - start] if day >= start else 0
            if not problem.has_timetables and pace == problem.day_minutes:
                continue
            around = (
                [day] if day in crews else [*[d for d in worked if d < day][-1:], *[d for d in worked if d > day][:1]]
            )
            crew = {ref for other in around for ref in crews[other]} | set(actual.crew if actual and not pace else ())
            is_unknown = actual and day < start and len(actual.crew) < sum(facts.needs(index).values())
            if not is_unknown and not any(_is_spent(facts, index, ref, day, pace) for ref in crew):
                verb = "slows down" if pace else "pauses"
                yield f"{problem.label(index)} {verb} on day {day}, and nothing in its crew's day explains it"


def _is_spent(facts: Facts, index: int, ref: UnitRef, day: int, pace: int) -> bool:
    """Whether absences, duties and shares leave the unit no more for it, or it has given way as started work may."""
    at_work, left = facts.day_of(ref, day)
    work = facts.work_on(ref, day)
    for other, minutes in work:
        if other == index or not facts.is_full_time(other, ref, day):
            left -= minutes
        elif facts.problem.activities[index].actual and _outranks(facts, other, index):
            return True
    return at_work <= pace or left <= ROUNDING * len(work) * facts.problem.has_hours


def _outranks(facts: Facts, other: int, started: int) -> bool:
    problem, rival = facts.problem, facts.problem.activities[other]
    if rival.actual or rival.pinned_start is not None:
        return True
    project = problem.projects[rival.project]
    has_due = project.due is not None or any(
        a.project == rival.project and a.due is not None for a in problem.activities
    )
    return has_due and project.priority > problem.projects[problem.activities[started].project].priority
