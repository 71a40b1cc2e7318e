"""The rules about who is on what: pins, started work, one crew, and links that bind crews."""

from collections.abc import Iterator
from itertools import pairwise

from optimizer.checker.facts import Facts
from optimizer.demands import common_crew, fill_seats, staying_members
from optimizer.problem import UnitRef


def pins(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    for index in facts.open:
        crews = _full_crews(facts, index) if problem.activities[index].pinned_units else {}
        for ref in facts.pinned(index):
            if any(ref not in crew for crew in crews.values()):
                yield f"{problem.label(index)} works without {problem.unit(ref).name}, who is pinned"


def started(facts: Facts) -> Iterator[str]:
    """Started work keeps its units until they are away, or as published. One crew stays unless it must go on."""
    problem = facts.problem
    for index in facts.open:
        activity = problem.activities[index]
        if not (activity.actual or activity.one_crew):
            continue
        known = [*facts.pinned(index), *sorted(activity.actual.crew)] if activity.actual else []
        known = [ref for ref in known if facts.is_employed(ref, 0)]
        is_whole_crew = len(fill_seats(problem, facts.needs(index), known)) == len(set(known))
        is_seated_freely = problem.has_skills and len(set(known)) < sum(facts.needs(index).values())
        crews = {-1: set(known) if is_whole_crew and not is_seated_freely else set(), **_full_crews(facts, index)}
        for (_, before), (day, after) in pairwise(crews.items()):
            for ref in sorted(before - after):
                if activity.one_crew:
                    if not activity.actual or facts.is_employed(ref, day):
                        yield f"{problem.label(index)} must keep one crew, but loses {problem.unit(ref).name}"
                elif not activity.may_split and facts.day_of(ref, day)[1] and not _as_published(facts, index, ref, day):
                    yield f"{problem.label(index)} has started, but loses {problem.unit(ref).name}"


def links(facts: Facts) -> Iterator[str]:
    problem = facts.problem
    links = [link for link in problem.precedences if link.crew and not problem.activities[link.after].actual]
    members = staying_members(problem) if links else []
    for link in links:
        actual = problem.activities[link.before].actual
        before, after = ({ref for crew in facts.crews[i].values() for ref in crew} for i in (link.before, link.after))
        before |= actual.crew if actual else set()
        names = f"{problem.label(link.after)} and {problem.label(link.before)}"
        if link.crew == "different":
            if after & (before | (actual.earlier if actual else set())):
                yield f"{names} must have different people"
            continue
        if actual:
            staying = sorted(ref for ref in actual.crew if ref in members[ref.pool])
            common = len(fill_seats(problem, facts.needs(link.after), staying))
        else:
            common = common_crew(problem, facts.needs(link.before), facts.needs(link.after), members)
        end = max(facts.schedule.ends[link.before], facts.schedule.ends[link.after])
        gone = {ref for ref in before ^ after if (leaves := problem.unit(ref).leaves) is not None and leaves < end}
        if len(before & after) + len(gone) < common:
            yield f"{names} must have the same people"


def _full_crews(facts: Facts, index: int) -> dict[int, set[UnitRef]]:
    """By day, in order. It leaves out elapsed and elastic work, and days so short that a share rounds to nothing."""
    seats = sum(facts.needs(index).values())
    crews = {} if facts.mode(index).elapsed or facts.is_elastic(index) else facts.crews[index]
    return {day: set(crews[day]) for day in sorted(crews) if len(crews[day]) >= seats}


def _as_published(facts: Facts, index: int, ref: UnitRef, day: int) -> bool:
    previous = facts.problem.activities[index].previous
    on_that_day = {unit for unit, days in previous.stints if day in days} if previous else set()
    return bool(on_that_day) and ref not in on_that_day
