"""The reserves and the overtime that a solution uses, and the due dates that each use saves."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from optimizer.problem import UnitRef
from optimizer.solution import Saving, Solution
from projects.planning.index import Index
from projects.portfolio.outcome import ExtraHours, PlannedActivity, SavedDate


def overtime_of(solution: Solution) -> dict[tuple[int, UnitRef], dict[int, int]]:
    """By activity and unit, and then by day: its minutes."""
    overtime: dict[tuple[int, UnitRef], dict[int, int]] = defaultdict(dict)
    for index, ref, day, minutes in solution.schedule.overtime:
        overtime[index, ref][day] = minutes
    return overtime


def extra_hours(index: Index, savings: list[Saving], activities: list[PlannedActivity]) -> list[ExtraHours]:
    reserves = {unit.name for pool in index.pools for unit in pool.units if unit.reserve}
    saved = {saving.activity: list(_saved_dates(index, saving)) for saving in savings}
    uses: dict[tuple[int, str], ExtraHours] = {}
    for place, activity in enumerate(activities):
        for one in (one for one in activity.assignments if one.overtime or one.unit in reserves):
            is_reserve = one.unit in reserves
            given: dict[date, float] = one.hours_by_day(index.portfolio.day_hours) if is_reserve else one.overtime
            if hours := {day: hours for day, hours in given.items() if day >= index.status_date}:
                use = ExtraHours(
                    kind="reserve" if is_reserve else "overtime",
                    unit=one.unit,
                    unit_id=one.unit_id,
                    activity=place,
                    hours={},
                    saves=saved.get(place, []),
                )
                uses.setdefault((place, one.unit), use).hours.update(hours)
    return sorted(uses.values(), key=lambda use: use.first_day)


def _saved_dates(index: Index, saving: Saving) -> Iterator[SavedDate]:
    for project in map(index.projects.__getitem__, saving.projects):
        if project.due:
            yield SavedDate(project=project.name, activity=None, due=project.due)
    for place in saving.activities:
        if due := index.activities[place].due:
            owner = index.projects[index.project_of[place]]
            yield SavedDate(project=owner.name, activity=index.activities[place].name, due=due)
