"""The rules that make a plan fit to hand out: work in one go, maximum lags, elastic crews and spans."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from optimizer.checker.facts import Facts
from optimizer.problem import WHOLE
from optimizer.solution import BrokenPin


def one_go(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    for index in facts.open:
        activity, days = problem.activities[index], facts.worked(index)
        if not activity.in_one_go or activity.actual or facts.mode(index).elapsed or len(days) < 2:
            continue
        if any(later - earlier > timedelta(1) for earlier, later in pairwise(map(problem.calendar.date, days))):
            yield f"{problem.label(index)} must go in one go, but has a break"
        length, crew = sum(facts.timings[index].paces), facts.crews[index].get(days[0], {})
        fits = [length <= facts.most_free(ref) for ref in crew] or [length <= problem.day_minutes]
        if all(fits):
            yield f"{problem.label(index)} must go in one go and fits in a day, but takes {len(days)}"


def max_lags(facts: Facts) -> Iterator[str]:
    """Several links may join the same two activities, so a pair is broken if any of them is."""
    problem, broken = facts.problem, set()
    for link in (link for link in problem.precedences if link.max_lag_minutes is not None):
        earlier, (later, has_happened) = (
            facts.event(link.before, link.type[0])[0],
            facts.event(link.after, link.type[1]),
        )
        gap = later - earlier if link.elapsed else facts.office_minutes(later) - facts.office_minutes(earlier)
        if not has_happened and gap > (link.max_lag_minutes or 0):
            broken.add(BrokenPin(link.after, "max_lag", before=link.before))
    for pin in broken ^ {pin for pin in facts.broken if pin.kind == "max_lag"}:
        yield f"{problem.label(pin.activity)} is past a maximum lag, or is wrongly said to be"


def elastic_crews(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    for index in filter(facts.is_elastic, facts.open):
        activity, mode, crews = problem.activities[index], facts.mode(index), facts.crews[index]
        given = [(day, ref, pool, minutes) for day, crew in crews.items() for ref, (pool, minutes) in crew.items()]
        work, first = activity.actual.remaining_work if activity.actual else mode.work, crews[min(crews, default=0)]
        faults = {
            f"does not get its {work} minutes": sum(minutes for *_, minutes in given) != max(work or 0, len(first)),
            "books other days than it is worked on": sorted(crews) != facts.worked(index),
            "has too few or too many on a day": any(
                not (mode.fewest or 0) <= len(crew) <= sum(mode.needs.values()) for crew in crews.values()
            ),
            "takes more than its share of someone": any(
                minutes * WHOLE > facts.share(index, ref, pool) * (facts.day_of(ref, day)[0] + facts.overtime(ref, day))
                for day, ref, pool, minutes in given
            ),
            "works without someone who is pinned": any(set(facts.pinned(index)) - set(crew) for crew in crews.values()),
            "must keep one crew, but takes a newcomer": activity.one_crew
            and not activity.actual
            and any(ref not in first for _, ref, _, _ in given),
        }
        yield from (f"{problem.label(index)} {fault}" for fault, is_broken in faults.items() if is_broken)


def spans(facts: Facts) -> Iterator[str]:
    problem, schedule = facts.problem, facts.schedule
    for index, activity in enumerate(problem.activities):
        if not activity.spans:
            continue
        end, crews = max(schedule.ends[one] for one in activity.spans), facts.crews[index]
        start = min(0 if problem.activities[one].actual else schedule.starts[one] for one in activity.spans)
        if (schedule.starts[index], schedule.ends[index]) != (min(start, end), end) or set(crews) - {
            *range(start, end)
        }:
            yield f"{problem.label(index)} does not last as long as the work that it spans"
        seats = {(ref, pool) for crew in crews.values() for ref, (pool, _) in crew.items()}
        if Counter(pool for _, pool in seats) - Counter(facts.mode(index).needs):
            yield f"{problem.label(index)} has too large a crew"
        for (ref, pool), day in ((seat, day) for seat in seats for day in range(start, end)):
            at_work, free = facts.day_of(ref, day)
            share, minutes = at_work * facts.share(index, ref, pool) // WHOLE, crews.get(day, {}).get(ref, (0, 0))[1]
            if minutes > share or (minutes < share and sum(one for _, one in facts.work_on(ref, day)) < free):
                yield f"{problem.label(index)} takes more or less than its share of {problem.unit(ref).name}"
