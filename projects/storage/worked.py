"""Writes hours worked. Every way in ends at `save_lines`, so its rules hold for pages, files and the API alike."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import TypeVar

from django.db.models import Q, Sum

from projects import models
from projects.models import ClosedMonth, HoursWorked, ProjectHours
from projects.planning.money.tariff import rates_on
from projects.portfolio import document
from projects.portfolio.errors import Refused
from projects.portfolio.lengths import DAY_MINUTES, hours_text, to_minutes
from projects.portfolio.rates import first_given, line_cents
from projects.portfolio.wording import day_text, quoted
from projects.portfolio.worked import hours_fault
from projects.storage.tariffs import noted_tariff, with_typed_rates
from projects.storage.worked_totals import add_up_hours

BATCH = 2000
RATES = ("rate", "overtime_rate", "bill_rate")
Item = TypeVar("Item")


class BadLines(Refused):
    """`lines` has the line that each problem is about."""

    def __init__(self, found: list[tuple[HoursWorked, str]]) -> None:
        super().__init__([text for _, text in found])
        self.lines = [line for line, _ in found]


def save_lines(
    saved: Sequence[HoursWorked], removed: Sequence[HoursWorked] = (), user: models.User | None = None
) -> None:
    """All or nothing, inside `history.changing`. A line keeps the rates that it has, and gets its day's others."""
    if found := line_problems(saved, removed):
        raise BadLines(found)
    price(saved)
    _write(saved, removed)
    days = defaultdict(set)
    for line in (*saved, *removed):
        if line.activity_id:
            days[line.activity_id].add(line.day)
    add_up_hours(days, user)


def line_problems(saved: Sequence[HoursWorked], removed: Sequence[HoursWorked] = ()) -> list[tuple[HoursWorked, str]]:
    today, closed = models.Organisation.get().today(), set(ClosedMonth.objects.values_list("month", flat=True))
    found = []
    for line in (*saved, *removed):
        if line.day > today:
            fault = "that day is still to come"
        elif line.day < document.FIRST_DATE:
            fault = f"hours cannot be from before {document.FIRST_DATE.year}"
        elif line.day.replace(day=1) in closed:
            fault = f"{line.day:%B %Y} is closed, and only an admin can reopen it"
        else:
            fault = hours_fault(line.hours, line.overtime)
        if fault:
            found.append((line, f"{line.unit_name} on {quoted(line.name)}, {day_text(line.day)}: {fault}."))
    return found or list(_long_days(saved, removed))


def _long_days(saved: Sequence[HoursWorked], removed: Sequence[HoursWorked]) -> Iterator[tuple[HoursWorked, str]]:
    minutes, last = Counter[tuple[int | None, date]](), {}
    for line in (line for line in saved if line.unit_id):
        minutes[line.unit_id, line.day] += to_minutes(line.hours)
        last[line.unit_id, line.day] = line
    if not last:
        return
    replaced, days = {line.pk for line in (*saved, *removed)}, [day for _, day in last]
    stored = HoursWorked.objects.filter(unit_id__in={unit for unit, _ in last}, day__range=(min(days), max(days)))
    for pk, unit, day, hours in stored.values_list("pk", "unit_id", "day", "hours"):
        if pk not in replaced and (unit, day) in last:
            minutes[unit, day] += to_minutes(hours)
    for key, line in last.items():
        if minutes[key] > DAY_MINUTES:
            total = hours_text(minutes[key] / 60)
            yield line, f"{line.unit_name} would have {total} on {day_text(line.day)}, and a day has 24."


def price(lines: Sequence[HoursWorked]) -> None:
    units, projects = {line.unit_id for line in lines if line.unit_id}, {line.project_id for line in lines}
    tariff = with_typed_rates(noted_tariff(units, projects), models.Organisation.get().today(), units, projects)
    pools = dict(models.Pool.objects.values_list("name", "pk")) if tariff.agreed else {}
    for line in lines:
        rates = rates_on(tariff.units.get(line.unit_id or 0, []), line.day)
        agreed = rates_on(tariff.agreed.get((line.project_id, pools.get(line.pool_name, 0)), []), line.day)
        if line.rate is None:
            line.rate, line.overtime_rate = rates.rate, first_given(line.overtime_rate, rates.overtime_rate)
        line.bill_rate = first_given(line.bill_rate, agreed.bill_rate, rates.bill_rate)
        line.month, line.billed_cents = line.day.replace(day=1), line_cents(line.hours, line.bill_rate)
        line.cost_cents = line_cents(line.hours, line.rate, line.overtime, line.overtime_rate)


def price_unrated(units: Collection[int] = (), project: int | None = None) -> None:
    """After a rate has been typed. Hours that were worked when there was none take it, unless their month is closed."""
    lines = HoursWorked.objects.filter(Q(rate=None) | Q(bill_rate=None), Q(unit_id__in=units) | Q(project_id=project))
    found = list(lines.exclude(month__in=ClosedMonth.objects.values("month")))
    before = [(line.rate, line.bill_rate) for line in found]
    price(found)
    _write([line for line, old in zip(found, before, strict=True) if (line.rate, line.bill_rate) != old])


def reprice(lines: Sequence[HoursWorked]) -> None:
    price(lines)
    _write(lines)


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """A query takes only so many values."""
    listed = list(items)
    return (listed[start : start + BATCH] for start in range(0, len(listed), BATCH))


def add_up_months(projects: Collection[int], months: Collection[date]) -> None:
    for some in batches(projects):
        ProjectHours.objects.filter(project_id__in=some, month__in=months).delete()
        lines = HoursWorked.objects.filter(project_id__in=some, month__in=months).values_list("project_id", "month")
        sums = lines.annotate(Sum("hours"), Sum("cost_cents"), Sum("billed_cents"))
        totals = [
            ProjectHours(project_id=project, month=month, hours=hours, cost_cents=cost, billed_cents=billed)
            for project, month, hours, cost, billed in sums
        ]
        ProjectHours.objects.bulk_create(totals, BATCH)


def _write(lines: Sequence[HoursWorked], removed: Sequence[HoursWorked] = ()) -> None:
    touched = {(line.project_id, line.month) for line in lines}
    for some in batches(line.pk for line in (*lines, *removed) if line.pk):
        touched.update(HoursWorked.objects.filter(pk__in=some).values_list("project_id", "month"))
    for some in batches(line.pk for line in removed):
        HoursWorked.objects.filter(pk__in=some).delete()
    columns = [field.name for field in HoursWorked._meta.concrete_fields if not field.primary_key]
    stored, new = [line for line in lines if line.pk], [line for line in lines if not line.pk]
    HoursWorked.objects.bulk_create(stored, BATCH, update_conflicts=True, update_fields=columns, unique_fields=["id"])
    HoursWorked.objects.bulk_create(new, BATCH)
    add_up_months({project for project, _ in touched}, {month for _, month in touched})
