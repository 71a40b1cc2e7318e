"""An invented firm with years of hours worked, for the benchmarks. Django must be loaded, and its database empty.

Each team of ten does one project after another, each of twelve weeks. Everyone has one activity a fortnight, and one
of them an hour a week on its retainer. Projects that ended a month ago are archived, and last week is unconfirmed.
"""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db import connection

from projects.models import Activity, Duty, HoursWorked, Organisation, Unit
from projects.portfolio import document
from projects.portfolio.rates import line_cents
from projects.storage.bulk import insert_rows
from projects.storage.history import locked
from projects.storage.saving import save_difference
from projects.storage.snapshot import snapshot
from projects.storage.worked import add_up_months
from projects.storage.worked_totals import add_up_hours

TEAM, FORTNIGHTS = 10, 6  # of a project
TASKS = ("Survey", "Design", "Detail", "Build", "Test", "Hand over")
BILL_RATE = Decimal(120)


def build(people: int = 500, years: float = 3, *, with_hours: bool = True) -> None:
    today = Organisation.get().today()
    monday = today - timedelta(today.weekday())
    rounds = range(-round(years * 26 / FORTNIGHTS), 1)
    with locked():
        before, after = snapshot(archived=True), snapshot(archived=True)
        for team in range(people // TEAM):
            units = [
                document.Unit(name=f"Person {team}-{n}", rate=Decimal(50 + n) + Decimal("0.35")) for n in range(TEAM)
            ]
            after.pools.append(pool := document.Pool(name=f"Team {team}", units=units, bill_rate=BILL_RATE))
            for turn in rounds:
                start = monday + timedelta(weeks=2 * (turn * FORTNIGHTS - 1 - team % (FORTNIGHTS - 1)))
                after.projects.append(project := _project(f"Order {team}/{turn - rounds[0]}", pool, start, monday))
                period = {"first_day": start, "last_day": start + timedelta(weeks=2 * FORTNIGHTS, days=-1)}
                after.duties.append(
                    document.Duty(
                        name="Care", unit=units[0].name, week=["fri"], hours=1, project=project.name, **period
                    )  # type: ignore[arg-type]
                )
        save_difference(before, after, None)
        Organisation.objects.update(timesheets=True)
        if with_hours:
            _add_hours(after, monday - timedelta(weeks=1))


def _project(name: str, pool: document.Pool, start: date, monday: date) -> document.Project:
    project = document.Project(name=name, release=start, archived=start + timedelta(weeks=2 * FORTNIGHTS + 4) < monday)
    for step, task in enumerate(TASKS):
        first = start + timedelta(weeks=2 * step)
        for unit in pool.units:
            number, mode = len(project.activities) + 1, document.Mode(name="normal", days=10, needs={pool.name: 1})
            activity = document.Activity(name=task, number=number, modes=[mode])
            activity.after = [document.Precedence(activity=number - TEAM)] if step else []
            if first < monday:
                last = first + timedelta(11)
                activity.progress = document.Progress(state="done", first_day=first, last_day=last, units=[unit.name])
            project.activities.append(activity)
    return project


def _add_hours(portfolio: document.Portfolio, until: date) -> None:
    columns = [field.attname for field in HoursWorked._meta.concrete_fields if not field.primary_key]
    rows = ([line[column] for column in columns] for line in _lines(portfolio, until))
    insert_rows(connection, HoursWorked, columns, rows, at_once=5000)
    add_up_months(
        [project.id or 0 for project in portfolio.projects], list(HoursWorked.objects.dates("month", "month"))
    )
    add_up_hours(dict.fromkeys(Activity.objects.exclude(progress=None).values_list("pk", flat=True), ()), None)


def _lines(portfolio: document.Portfolio, until: date) -> Iterator[dict[str, object]]:
    dice, units = random.Random(1), {unit.name: unit for unit in Unit.objects.select_related("pool")}
    duties = {duty.project_id: duty for duty in Duty.objects.all()}
    for project in portfolio.projects:
        duty = duties[project.id]
        for activity in project.activities:
            if not (report := activity.progress) or not report.first_day:
                continue
            unit = units[report.units[0]]
            for day in (report.first_day + timedelta(offset) for offset in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)):
                lines = [(activity.id, None, activity.name, dice.choice((7, 7.5, 8, 8, 8, 9, 10)))]
                more = [(None, duty.pk, duty.name, 1.0)] if day.weekday() == 4 and duty.unit_id == unit.pk else []
                for key, retainer, name, hours in (*lines, *more) if day < until else ():
                    yield {
                        "unit_id": unit.pk,
                        "unit_name": unit.name,
                        "pool_name": unit.pool.name,
                        "project_id": project.id,
                        "project_name": project.name,
                        "activity_id": key,
                        "duty_id": retainer,
                        "name": name,
                        "day": str(day),
                        "month": str(day.replace(day=1)),
                        "hours": hours,
                        "overtime": 0,
                        "rate": str(unit.rate),
                        "overtime_rate": str(unit.rate),
                        "bill_rate": str(BILL_RATE),
                        "cost_cents": line_cents(hours, unit.rate),
                        "billed_cents": line_cents(hours, BILL_RATE),
                        "confirmed": True,
                        "source": "",
                    }
