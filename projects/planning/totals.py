"""The few figures by which two plans of the same work are told apart."""

from collections.abc import Sequence

import msgspec
from msgspec import Struct
from msgspec.structs import astuple, replace

from optimizer.scheduling.objective.prices import PRICES
from projects.portfolio.lengths import to_hours, to_minutes
from projects.portfolio.outcome import Outcome, PlannedProject

MARGIN = 0.02  # of the delay, the money and the extra hours: a search that gains no more than this has gained nothing


class Totals(Struct, frozen=True, order=True):
    """The lower, the better. They compare field by field, in the order in which a run cares about them."""

    left_out: int
    broken_pins: int
    first_delay: int  # of the projects that go first; times priority, like the next
    weighted_days_late: int  # that have no price
    cents: int  # that the search minimises
    extra_minutes: int  # of reserves and overtime
    priced_delay: int  # of the other projects, with the price of used buffer; times priority, like the next
    weighted_delay: int
    days_late: int  # of projects and of activities
    delay: int

    @classmethod
    def none(cls) -> "Totals":
        return cls(*[0] * len(cls.__struct_fields__))

    @classmethod
    def stored(cls, figures: dict[str, int]) -> "Totals":
        """Older runs knew no aims, money, extra hours or buffers."""
        older = {"first_delay": 0, "cents": 0, "extra_minutes": 0, "priced_delay": figures["weighted_delay"]}
        return msgspec.convert(older | figures, cls)

    @property
    def extra_hours(self) -> float:
        return to_hours(self.extra_minutes)

    def __sub__(self, other: "Totals") -> "Totals":
        return Totals(*(mine - theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def at_least(self, other: "Totals") -> "Totals":
        return Totals(*map(max, astuple(self), astuple(other)))

    def exceeds(self, noise: "Totals") -> bool:
        return any(abs(figure) > most for figure, most in zip(astuple(self), astuple(noise), strict=True))


def tells_apart(saved: Totals, noise: Totals) -> int:
    """Above 0 for a gain and below for a loss. The first figure to lose, or to gain beyond the noise, decides."""
    aims = zip(astuple(saved)[:-3], astuple(noise), strict=False)  # the last three only break ties
    return next((gain for gain, by_chance in aims if not 0 <= gain <= by_chance), 0)


def spread_of(several: Sequence[Totals]) -> Totals:
    return Totals(*(max(figures) - min(figures) for figures in zip(*map(astuple, several), strict=True)))


def margin_of(totals: Totals) -> Totals:
    loose = ("cents", "extra_minutes", "priced_delay", "weighted_delay", "delay")
    return replace(Totals.none(), **{name: int(MARGIN * abs(getattr(totals, name))) for name in loose})


def totals_of(outcome: Outcome) -> Totals:
    days_late = sum(project.days_late for project in outcome.projects) + sum(a.days_late for a in outcome.activities)
    first_delay = sum(project.priority * project.delay for project in outcome.projects if project.aim == "first")
    return Totals(
        left_out=len(outcome.left_out),
        broken_pins=len(outcome.broken_pins),
        first_delay=first_delay,
        weighted_days_late=outcome.weighted_days_late - sum(map(priced_days_late, outcome.projects)),
        cents=outcome.minimised_cents,
        extra_minutes=to_minutes(sum(use.total for use in outcome.extra_hours)),
        priced_delay=outcome.weighted_delay - first_delay + round(sum(map(_buffer_price, outcome.projects))),
        weighted_delay=outcome.weighted_delay,
        days_late=days_late,
        delay=outcome.tpd,
    )


def priced_days_late(project: PlannedProject) -> int:
    """Times priority."""
    return project.priority * project.days_late * project.has_late_cost


def _buffer_price(project: PlannedProject) -> float:
    used = 0 if project.room is None else max(project.buffer - project.room, 0)
    rise = (PRICES.last_of_buffer - PRICES.buffer) / max(project.buffer, 4)
    return project.priority * used * (PRICES.buffer + rise * (used - 1) / 2)
