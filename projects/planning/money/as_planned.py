"""The money of a plan by its own portfolio alone, on its status date."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from projects.planning.money.figures import Money, Terms, WorkedSum, add_up, added
from projects.planning.money.lines import Keys, lines_of, planned_projects
from projects.planning.money.tariff import Tariff
from projects.portfolio import worked
from projects.portfolio.document import Portfolio, Project
from projects.portfolio.money import has_money
from projects.portfolio.outcome import Outcome
from projects.portfolio.rates import Rates, first_given, from_cents, line_cents


class Price(Struct, frozen=True):
    """Of a whole plan. A run's copy of the portfolio has no priced hours worked, so only differences mean anything."""

    cost: Decimal
    income: Decimal
    cost_of_lateness: Decimal

    def __sub__(self, other: "Price") -> "Price":
        return Price(self.cost - other.cost, self.income - other.income, self.cost_of_lateness - other.cost_of_lateness)

    @classmethod
    def of(cls, money: Money, *, but: int | None = None) -> "Price":
        projects = [project for project in money.projects if project.id != but]
        whole = added((project.whole for project in projects), date.min)
        return cls(
            whole.cost, whole.income, sum(filter(None, (one.cost_of_lateness for one in projects)), from_cents(0))
        )

    @property
    def margin(self) -> Decimal:
        return self.income - self.cost


def money_as_planned(portfolio: Portfolio, outcome: Outcome) -> Money:
    keys, projects = Keys(portfolio), planned_projects(portfolio, outcome)
    lateness, rates = {project.name: project.days_late for project in outcome.projects}, Rates(portfolio)
    terms = [
        Terms(keys.of(p), p.name, "planned", outcome.last_day, p.fee, p.late_cost, lateness.get(p.name, 0), overrun)
        for p in projects
        for odds in [outcome.odds.of(p.name) if outcome.odds else None]
        for overrun in [odds.overrun if odds else None]
    ]
    sums = [one for project in projects for one in _worked(project, keys.of(project), rates, outcome)]
    return add_up(terms, lines_of(portfolio, outcome, keys), Tariff.of(portfolio, keys), sums, outcome.status_date)


def price_of(portfolio: Portfolio, outcome: Outcome) -> Price | None:
    return Price.of(money_as_planned(portfolio, outcome)) if has_money(portfolio) else None


def _worked(project: Project, key: int, rates: Rates, outcome: Outcome) -> Iterator[WorkedSum]:
    """A line that has a rate of its own pays overtime at that, unless it says otherwise."""
    seats = {
        (work.number, one.unit): one.pool
        for work in outcome.activities
        if work.project == project.name
        for one in work.assignments
    }
    numbers = dict(zip(map(id, project.activities), project.numbers(), strict=True))
    for activity, line in worked.lines_of(project):
        rate = first_given(line.rate, rates.rate(line.unit))
        overtime_rate = first_given(line.overtime_rate, line.rate, rates.overtime_rate(line.unit))
        pool = line.pool or seats.get((numbers.get(id(activity), -1), line.unit))
        bill_rate = first_given(line.bill_rate, rates.bill_rate(line.unit, project.name, pool))
        cost = line_cents(line.hours, rate, line.overtime, overtime_rate)
        yield WorkedSum(key, line.day, line.hours, cost, line_cents(line.hours, bill_rate))
