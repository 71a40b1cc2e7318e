from projects.exchange.writers.sheets import Table, Value
from projects.planning.money.figures import Money, Period

_STANDINGS = {"planned": "", "unplanned": "not in the plan", "archived": "archived", "deleted": "deleted"}
_AMOUNTS = ("Cost so far", "Of which assumed", "Cost to come", "Cost", "Income", "Margin")


def money_tables(money: Money, currency: str | None) -> list[Table]:
    """No row is a total, so a column can be summed as it stands."""
    projects = [
        (
            *(one.name, _STANDINGS[one.terms.standing], currency),
            *(one.cost_so_far, one.cost_assumed, one.cost_to_come, one.cost, one.income, one.margin),
            *(one.margin_p50, one.margin_p80, one.terms.fee, one.cost_of_lateness),
            *(round(hours, 4) for hours in (one.hours_worked, one.hours_assumed, one.hours_to_come)),
        )
        for one in money.projects
    ]
    headers: tuple[str, ...] = ("Project", "Standing", "Currency", *_AMOUNTS, "Margin at P50", "Margin at P80", "Fee")
    headers += ("Cost of days late", "Hours worked", "Hours assumed", "Hours to come")
    parts = [(one.name, *_amounts(period)) for one in money.projects for period in one.periods]
    return [
        Table("Money by project", headers, projects),
        Table("Money by month", ("Month", *_AMOUNTS), [_amounts(period) for period in money.periods]),
        Table("Money by project and month", ("Project", "Month", *_AMOUNTS), parts),
    ]


def _amounts(one: Period) -> tuple[Value, ...]:
    return one.day, one.cost_so_far, one.cost_assumed, one.cost_to_come, one.cost, one.income, one.margin
