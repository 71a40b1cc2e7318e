"""The few figures by which two plans of the same work are told apart."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import astuple, replace

from projects.portfolio.outcome import Outcome

MARGIN = 0.02  # of the waiting: a search that gains no more than this has gained nothing


class Totals(Struct, frozen=True, order=True):
    """The lower, the better. They compare field by field, in the order in which a run cares about them."""

    left_out: int
    broken_pins: int
    weighted_days_late: int  # times priority, like the next
    weighted_delay: int
    days_late: int  # of projects and of activities
    delay: int

    @classmethod
    def none(cls) -> "Totals":
        return cls(*[0] * len(cls.__struct_fields__))

    def __sub__(self, other: "Totals") -> "Totals":
        return Totals(*(mine - theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def at_least(self, other: "Totals") -> "Totals":
        return Totals(*map(max, astuple(self), astuple(other)))

    def exceeds(self, noise: "Totals") -> bool:
        return any(abs(figure) > most for figure, most in zip(astuple(self), astuple(noise), strict=True))


def tells_apart(saved: Totals, noise: Totals) -> int:
    """Above 0 for a gain and below for a loss. The first figure to lose, or to gain beyond the noise, decides."""
    aims = zip(astuple(saved)[:-2], astuple(noise), strict=False)  # the last two only break ties
    return next((gain for gain, by_chance in aims if not 0 <= gain <= by_chance), 0)


def spread_of(several: Sequence[Totals]) -> Totals:
    return Totals(*(max(figures) - min(figures) for figures in zip(*map(astuple, several), strict=True)))


def margin_of(totals: Totals) -> Totals:
    weighted_delay, delay = (int(MARGIN * abs(days)) for days in (totals.weighted_delay, totals.delay))
    return replace(Totals.none(), weighted_delay=weighted_delay, delay=delay)


def totals_of(outcome: Outcome) -> Totals:
    days_late = sum(project.days_late for project in outcome.projects) + sum(a.days_late for a in outcome.activities)
    return Totals(
        left_out=len(outcome.left_out),
        broken_pins=len(outcome.broken_pins),
        weighted_days_late=outcome.weighted_days_late,
        weighted_delay=outcome.weighted_delay,
        days_late=days_late,
        delay=outcome.tpd,
    )
