"""Each unit's days or hours beside its fair share, and how even that leaves its pool."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Plan
from projects.portfolio.attendance import Attendance
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import PoolLoad, UnitLoad
from projects.portfolio.plan_words import counts_hours
from projects.views.common.asking import page_of
from projects.views.plans.filters import filters_of
from projects.views.plans.frame import of_a_plan, percent, render_plan

PAGE = 150
ROUNDING = 1e-6


@dataclass(frozen=True)
class Evenness:
    id: int | None
    name: str
    is_best: bool  # no other sharing of whole days could be more even
    widest_gap: float  # between what a unit works and its fair share


@dataclass(frozen=True)
class Load:
    pool: Evenness
    unit: UnitLoad
    worked: float  # in hours if the plan counts hours, else in days, like the next two
    at_work: float
    fair: float
    longest: float  # of all that are shown
    duty_hours: float
    also_in: list[str]

    @property
    def gap(self) -> float:
        return _gap(self.unit, self.worked, self.fair)

    @property
    def busy(self) -> int:
        return percent(self.worked, self.at_work)

    @property
    def bar(self) -> int:
        return percent(self.worked, self.longest)

    @property
    def fair_mark(self) -> int:
        return percent(self.fair, self.longest)


def _gap(unit: UnitLoad, worked: float, fair: float) -> float:
    """Reserves and overtime count in no fair share. A plan with overtime counts hours."""
    return 0 if unit.reserve else abs(worked - unit.overtime_hours - fair)


class Loads:
    """Of every unit, or of one pool's members, each under its own pool."""

    def __init__(self, plan: Plan, pool_id: int | None = None) -> None:
        self.plan, self.in_hours = plan, counts_hours(plan.outcome)
        self.rows = list(self._rows(pool_id))

    def _rows(self, pool_id: int | None) -> Iterator[Load]:
        outcome, portfolio = self.plan.outcome, self.plan.portfolio
        attendance = Attendance.between(portfolio, outcome.status_date, outcome.last_day)
        units = {unit.name: unit for pool in portfolio.pools for unit in pool.units}
        others = {name for pool in outcome.pools if pool.id == pool_id for name in pool.also}
        shown = [
            (pool, [unit for unit in pool.units if pool_id in (None, pool.id) or unit.name in others])
            for pool in outcome.pools
        ]
        longest = max((max(self._amounts(unit)[::2]) for _, members in shown for unit in members), default=0)
        for pool, members in shown:
            evenness = self._evenness(pool)
            for unit in members:
                on_duty = sum(int(minutes.sum()) for _, minutes in attendance.duties(units[unit.name]))
                yield Load(evenness, unit, *self._amounts(unit), longest, to_hours(on_duty), units[unit.name].also_in)

    def _evenness(self, pool: PoolLoad) -> Evenness:
        gap = max((_gap(unit, *self._amounts(unit)[::2]) for unit in pool.units), default=0)
        return Evenness(pool.id, pool.name, pool.imbalance <= pool.imbalance_floor + ROUNDING, gap)

    def _amounts(self, unit: UnitLoad) -> tuple[float, float, float]:
        if self.in_hours:
            return unit.hours_worked or 0, unit.hours_at_work or 0, unit.fair_hours or 0
        return unit.days_worked, unit.days_at_work, unit.fair_share


@planners
@require_safe
@of_a_plan
def load(request: SignedInRequest, plan: Plan) -> HttpResponse:
    chosen = filters_of(request).get("pool")
    loads = Loads(plan, chosen)
    rows, a_day = loads.rows, plan.day_hours if loads.in_hours else 1
    context = {
        "page": page_of(request, rows, PAGE),
        "pools": plan.outcome.pools,
        "chosen": chosen,
        "in_hours": loads.in_hours,
        "within_a_day": percent(sum(row.gap <= a_day for row in rows), len(rows)),
        "widest_gap": max((row.gap for row in rows), default=0),
        "busiest": max((row for row in rows if not row.unit.reserve), key=lambda row: row.busy, default=None),
    }
    return render_plan(request, plan, "plans/load.html", context)
