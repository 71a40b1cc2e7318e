"""Free hours as a table, laid out like their page."""

from projects.exchange.writers.sheets import Table, Value
from projects.planning.free_hours import Amounts, By, FreeHours
from projects.portfolio.lengths import to_hours


def free_hours_table(table: FreeHours, by: By) -> Table:
    """A row for each unit under its own pool, so that the rows add up to the totals, and then one for each skill."""

    def hours(minutes: Amounts) -> list[float]:
        return [to_hours(one) for one in minutes.tolist()]

    rows: list[tuple[Value, ...]] = [
        (unit.name, skill.name, "; ".join(unit.also_in), *hours(table.of(unit).free))
        for skill in table.skills
        for unit in skill.units
        if skill.name not in unit.also_in
    ]
    rows += [("All with this skill", skill.name, None, *hours(skill.tally.free)) for skill in table.skills]
    rows += [(group.name, None, None, *hours(group.tally.free)) for group in table.totals]
    periods = [f"{first} to {last}" for first, last in table.periods]
    # With the usual headings, an import of the workbook would take the totals for people.
    return Table(f"Free hours by {by}", ("Whose free hours", "Listed under", "Also listed under", *periods), rows)
