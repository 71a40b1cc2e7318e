"""What stage 1 pays for things other than delay, in days of delay at priority 1.

They are multiples of a power of two, so they add up without rounding.
"""

from typing import NamedTuple

from optimizer.problem import Problem

HIGHEST_PRICE = 2.0**19  # that a table can hold beside the smallest


class Prices(NamedTuple):
    handover: float = 7 / 16  # just under half a day, so that two handovers which gain a day are no tie
    pause: float = 1 / 2  # when started work gives way to a pin, so that the pin takes someone who is free if it can
    # Started work giving way to urgent work. Each day given up adds a quarter, to this many times, so that work in no
    # hurry does not slip in.
    interruption: float = 0.0
    most_interruptions: float = 4.0
    # The first day of a project's buffer that is used, and the last, times priority.
    buffer: float = 3.0
    last_of_buffer: float = 35.0
    earliness: float = 1 / 32  # for each day of each activity that could be later; less in a project of over 16
    counts_money: bool = True
    # A steady re-plan's changes.
    mode: float = 1 / 4
    date: float = 1 / 16
    crew: float = 1 / 32
    hour: float = 1 / 64
    end: float = 0.0  # another last day
    distance: float = 0.0  # for each day that it has moved


PRICES = Prices()


def above_any_delay(problem: Problem) -> int:
    """A price that is worth more than any delay that one choice could save."""
    return 64 * sum(project.priority for project in problem.projects)
