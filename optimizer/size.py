"""How large a plan may be. Within these limits, finding, checking and showing one takes under 3 GB."""

from collections.abc import Iterable
from operator import mul

from optimizer.errors import Culprit, Impossible
from optimizer.problem import Problem

MOST_ACTIVITY_DAYS = 750_000  # the checker and the causes keep notes on each
MOST_BOOKINGS = 2_000_000  # days of a unit on an activity, each of which a plan lists
MOST_SEATS = 500_000  # each is an assignment, which costs pages about 2 kB
MOST_TRIED = 10 * MOST_BOOKINGS  # in the largest modes, by which the search sizes its tables
STRETCH = 1.5  # of the first two, for the weekends, pauses and slow days that a schedule adds


def check_work(problem: Problem) -> None:
    """Before any search."""
    crews = [[0 if one.is_finished else sum(mode.needs.values()) for mode in one.modes] for one in problem.activities]
    days = [[one.days_to_work(mode) for mode in range(len(one.modes))] for one in problem.activities]
    bookings = [list(map(mul, *pair)) for pair in zip(crews, days, strict=True)]
    _check(problem, map(min, bookings), MOST_BOOKINGS, "days of people and machines")
    _check(problem, map(min, crews), MOST_SEATS, "places in crews")
    _check(problem, map(min, days), MOST_ACTIVITY_DAYS, "days of activities")
    _check(problem, map(max, bookings), MOST_TRIED, "days of people and machines in its largest modes")


def check_found(problem: Problem, crews: list[int], days: list[int]) -> None:
    """Before a schedule is listed day by day. Its modes may not be the smallest, and its work may be slow."""
    _check(problem, map(mul, crews, days), int(STRETCH * MOST_BOOKINGS), "days of people and machines as planned")
    _check(problem, crews, MOST_SEATS, "places in crews as planned")
    _check(problem, days, int(STRETCH * MOST_ACTIVITY_DAYS), "days of activities as planned")


def check_journal(problem: Problem, entries: int, unplaced: int) -> None:
    """Work finds no room once the bookings before it have filled the journal, and its people are not to blame."""
    if entries > (most := int(STRETCH * MOST_BOOKINGS)):
        raise Impossible(
            f"At its people's pace, the work comes to over {most:,} days of people and machines, which is the limit "
            f"on a plan. It was reached at {problem.label(unplaced)}.",
            culprits=[Culprit("activity", unplaced)],
        )


def _check(problem: Problem, by_activity: Iterable[int], most: int, things: str) -> None:
    sizes = list(by_activity)
    if sum(sizes) > most:
        largest = sizes.index(max(sizes))
        raise Impossible(
            f"The work comes to {sum(sizes):,} {things}, and the limit on a plan is {most:,}. "
            f"The largest part is {problem.label(largest)}.",
            culprits=[Culprit("activity", largest)],
        )
