"""Holds a solution against the planning rules. It is plain Python, and no rule shares code with the search."""

from collections.abc import Iterator
from itertools import islice

from optimizer.checker import crews, dates, handing_out, hours
from optimizer.checker.facts import Facts
from optimizer.problem import Problem
from optimizer.solution import Solution

RULES = (
    dates.lengths,
    dates.limits,
    dates.links,
    dates.budgets,
    hours.bookings,
    hours.seats,
    crews.pins,
    crews.started,
    crews.links,
    hours.order,
    hours.slow_days,
    handing_out.one_go,
    handing_out.max_lags,
    handing_out.elastic_crews,
    handing_out.spans,
    dates.delay,
)


class InvalidSolution(Exception):
    """The search broke a rule: a bug in Crewplan, not in the portfolio."""


def check(problem: Problem, solution: Solution) -> None:
    if faults := list(islice(_faults(problem, solution), 5)):
        raise InvalidSolution("; ".join(faults))


def _faults(problem: Problem, solution: Solution) -> Iterator[str]:
    schedule, activities = solution.schedule, problem.activities
    lists = schedule.modes, schedule.starts, schedule.ends, schedule.pauses, schedule.timings or activities
    if {*map(len, lists)} != {len(activities)}:
        yield "the schedule does not cover each activity once"
    elif not all(0 <= mode < len(a.modes) for a, mode in zip(activities, schedule.modes, strict=True)):
        yield "an activity has no such mode"
    elif solution.seats and [len(s.minutes) for s in solution.seats] != [a.end - a.start for a in solution.assignments]:
        yield "the seats do not match the assignments"
    else:
        facts = Facts(problem, solution)
        for rule in RULES:
            yield from rule(facts)
