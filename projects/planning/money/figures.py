"""Adds priced lines and hours worked up, by project and by month. Amounts are in cents until they are shown."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from projects.planning.money.lines import DAYS, HOUR, Lines, Table, places_in, sums_by
from projects.planning.money.tariff import NONE, Cents, Tariff
from projects.portfolio.odds import Overrun
from projects.portfolio.rates import from_cents, to_cents

# Nothing is to come of an archived or a deleted project. Of an unplanned one, nobody knows what is.
Standing = Literal["planned", "unplanned", "archived", "deleted"]
EPOCH = date(1970, 1, 1).toordinal()


class Terms(NamedTuple):
    id: int
    name: str
    standing: Standing
    day: date  # on which a fee counts if nothing was spent
    fee: Decimal | None = None
    late_cost: Decimal | None = None
    days_late: int = 0
    overrun: Overrun | None = None


class WorkedSum(NamedTuple):
    project: int
    day: date  # or the first of a month
    hours: float
    cost: int
    billed: int


@dataclass(slots=True)
class Period:
    """A month, or a day."""

    day: date
    spent: int = 0  # the cost so far
    assumed: int = 0  # the part of that whose hours nobody has recorded
    coming: int = 0
    earned: int = 0

    @property
    def cost_so_far(self) -> Decimal:
        return from_cents(self.spent)

    @property
    def cost_assumed(self) -> Decimal:
        return from_cents(self.assumed)

    @property
    def cost_to_come(self) -> Decimal:
        return from_cents(self.coming)

    @property
    def cost(self) -> Decimal:
        return from_cents(self.spent + self.coming)

    @property
    def income(self) -> Decimal:
        return from_cents(self.earned)

    @property
    def margin(self) -> Decimal:
        return self.income - self.cost


@dataclass
class ProjectMoney:
    """An amount is None where no money is given, or where the work to come has no plan."""

    terms: Terms
    periods: list[Period] = field(default_factory=list)
    has_cost: bool = False
    is_billed: bool = False
    hours_worked: float = 0
    hours_assumed: float = 0
    hours_to_come: float = 0
    hours_unrated: float = 0  # of the last two, those that have no cost rate
    hourly_cost_to_come: int = 0  # these two grow if work overruns
    billed_to_come: int = 0

    @property
    def id(self) -> int:
        return self.terms.id

    @property
    def name(self) -> str:
        return self.terms.name

    @property
    def hours(self) -> float:
        return self.hours_worked + self.hours_assumed + self.hours_to_come

    @property
    def is_known(self) -> bool:
        return self.terms.standing != "unplanned"

    @cached_property
    def whole(self) -> Period:
        return added(self.periods, date.min)

    @property
    def cost_so_far(self) -> Decimal | None:
        return self.whole.cost_so_far if self.has_cost else None

    @property
    def cost_assumed(self) -> Decimal | None:
        return self.whole.cost_assumed if self.has_cost else None

    @property
    def cost_to_come(self) -> Decimal | None:
        return self.whole.cost_to_come if self.has_cost and self.is_known else None

    @property
    def cost(self) -> Decimal | None:
        return self.whole.cost if self.has_cost and self.is_known else None

    @property
    def income(self) -> Decimal | None:
        return self.whole.income if self.is_known and (self.is_billed or self.terms.fee is not None) else None

    @property
    def margin(self) -> Decimal | None:
        return None if self.cost is None or self.income is None else self.whole.margin

    @property
    def margin_p50(self) -> Decimal | None:
        return self._margin_if(self.terms.overrun.p50) if self.terms.overrun else None

    @property
    def margin_p80(self) -> Decimal | None:
        """Hours that are billed for more than they cost earn least in the futures that are quickest."""
        return self._margin_if(self.terms.overrun.p20, self.terms.overrun.p80) if self.terms.overrun else None

    @property
    def cost_of_lateness(self) -> Decimal | None:
        """It is no part of the cost."""
        return None if self.terms.late_cost is None else self.terms.late_cost * self.terms.days_late

    def _margin_if(self, *factors: float) -> Decimal | None:
        gain = (self.billed_to_come if self.terms.fee is None else 0) - self.hourly_cost_to_come
        return None if self.margin is None else self.margin + from_cents(min(round(gain * (f - 1)) for f in factors))


@dataclass
class Money:
    """The firm's margin is all its income less all its cost, also of projects that have no margin of their own."""

    projects: list[ProjectMoney]
    unrated: list[int]  # the units that have planned hours but no cost rate

    @cached_property
    def periods(self) -> list[Period]:
        return by_month(period for project in self.projects for period in project.periods)

    @cached_property
    def whole(self) -> Period:
        return added((project.whole for project in self.projects), date.min)

    def of(self, key: int | None) -> ProjectMoney | None:
        return self._by_id.get(key or 0)

    @cached_property
    def _by_id(self) -> dict[int, ProjectMoney]:
        return {project.id: project for project in self.projects}


def by_month(periods: Iterable[Period]) -> list[Period]:
    months = defaultdict(list)
    for period in periods:
        months[period.day.replace(day=1)].append(period)
    return [added(months[month], month) for month in sorted(months)]


def added(periods: Iterable[Period], day: date) -> Period:
    total = Period(day)
    for one in periods:
        total.spent += one.spent
        total.assumed += one.assumed
        total.coming += one.coming
        total.earned += one.earned
    return total


def add_up(
    terms: Sequence[Terms],
    lines: Lines,
    tariff: Tariff,
    worked: Iterable[WorkedSum],
    today: date,
    *,
    by_day: bool = False,
) -> Money:
    """Lines and hours of other projects are passed over."""
    projects = {one.id: ProjectMoney(one) for one in terms}
    periods: dict[int, dict[date, Period]] = {key: {} for key in projects}

    def period(key: int, day: date) -> Period:
        day = day if by_day else day.replace(day=1)
        return periods[key].get(day) or periods[key].setdefault(day, Period(day))

    for one in worked:
        if project := projects.get(one.project):
            own = period(one.project, one.day)
            own.spent, own.earned = own.spent + one.cost, own.earned + one.billed
            project.hours_worked += one.hours
            project.has_cost, project.is_billed = project.has_cost or one.cost > 0, project.is_billed or one.billed > 0
    priced, hours = tariff.price(lines.hours), lines.hours["hours"]
    columns = priced.cost, priced.billed, hours, hours * priced.has_rate, hours * priced.has_bill_rate
    for key, day, is_past, cost, billed, amount, rated, billable in _grouped(
        lines.hours, columns, projects, today, by_day
    ):
        project, own = projects[key], period(key, date.fromordinal(day))
        own.earned += billed
        if is_past:
            own.spent, own.assumed = own.spent + cost, own.assumed + cost
            project.hours_assumed += amount / HOUR
        else:
            own.coming += cost
            project.hours_to_come += amount / HOUR
            project.hourly_cost_to_come += cost
            project.billed_to_come += billed
        project.hours_unrated += (amount - rated) / HOUR
        project.has_cost, project.is_billed = project.has_cost or rated > 0, project.is_billed or billable > 0
    fixed = tariff.fixed(lines.starts)
    for key, day, is_past, cost in _grouped(
        lines.starts[fixed != NONE], [fixed[fixed != NONE]], projects, today, by_day
    ):
        own, projects[key].has_cost = period(key, date.fromordinal(day)), True
        own.spent, own.coming = own.spent + cost * is_past, own.coming + cost * (not is_past)
    for key, project in projects.items():
        if project.terms.fee is not None and project.is_known and not periods[key]:
            period(key, project.terms.day)
        project.periods = [periods[key][day] for day in sorted(periods[key])]
        _settle_income(project)
    is_unrated = ~priced.has_rate & np.isin(lines.hours["project"], list(projects))
    return Money(list(projects.values()), np.unique(lines.hours["unit"][is_unrated]).tolist())


def _grouped(
    table: Table, columns: Sequence[Cents], projects: Iterable[int], today: date, by_day: bool
) -> Iterable[tuple[int, ...]]:
    """Each project's key, a day or the first of a month, whether that part of it is past, and the columns' sums."""
    keys, days = np.array(sorted(projects), np.int64), table["day"]
    if not len(table):
        return []
    if not by_day:
        span = (np.arange(days.min(), days.max() + 1) - EPOCH).astype("datetime64[D]")
        days = (span.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + EPOCH)[days - days.min()]
    codes = (places_in(keys, table["project"]) * DAYS + days) * 2 + (table["day"] < today.toordinal())
    groups = np.unique(codes)
    groups = groups[groups >= 0]
    places = places_in(groups, codes)
    sums = (sums_by(places, column, len(groups)) for column in columns)
    found = keys[groups // 2 // DAYS], groups // 2 % DAYS, groups % 2, *sums
    return zip(*(column.tolist() for column in found), strict=True)


def _settle_income(project: ProjectMoney) -> None:
    """A fee is earned as its cost is spent, to the cent. With no cost it is earned at the end."""
    if project.is_known and project.terms.fee is None:
        return
    fee = to_cents(project.terms.fee or Decimal(0)) * project.is_known
    whole, reached, given = sum(one.spent + one.coming for one in project.periods), 0, 0
    for period in project.periods:
        reached += period.spent + period.coming
        period.earned = (fee * reached // whole if whole else fee * (period is project.periods[-1])) - given
        given += period.earned
