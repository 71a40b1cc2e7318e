"""Custom text fields, for the rules that MS Project has no field for."""

from itertools import groupby
from xml.etree.ElementTree import Element

from projects.exchange.readers.mspdi.custom import CREW, CUSTOM_FIELDS, IN_ONE_GO, MAX_LAGS, OVERTIME, RESERVE, SPANS
from projects.exchange.writers.mspdi.elements import add
from projects.portfolio.document import Activity, Mode, Unit
from projects.portfolio.lengths import max_lag_minutes, to_hours
from projects.portfolio.outcome import Link, PlannedActivity


def define_fields(element: Element) -> None:
    for alias, (number, name) in CUSTOM_FIELDS.items():
        add(element, "ExtendedAttribute", FieldID=number, FieldName=name, Alias=alias)


def add_task_fields(
    task: Element, work: PlannedActivity, given: Activity | None, modes: list[Mode], links: list[Link], day_hours: float
) -> None:
    """A task's UID is its place plus one."""
    runs = ([at + 1 for _, at in run] for _, run in groupby(enumerate(work.spans), lambda pair: pair[1] - pair[0]))
    lags = (
        f"{link.before + 1}{link.type} {to_hours(minutes):.10g}{'e' * link.elapsed}h"
        for link in links
        if (minutes := max_lag_minutes(link, day_hours)) is not None
    )
    uids = (f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    crew = "".join(f"{mode.fewest}-{sum(mode.needs.values())}" for mode in modes if work.is_elastic)
    in_one_go = "yes" if given and given.in_one_go else ""
    _add(task, {SPANS: "; ".join(uids), IN_ONE_GO: in_one_go, MAX_LAGS: "; ".join(lags), CREW: crew})


def add_resource_fields(resource: Element, unit: Unit) -> None:
    overtime = "; ".join(f"{day} {round(hours, 4):g}" for day, hours in unit.overtime.items())
    _add(resource, {RESERVE: "yes" * unit.reserve, OVERTIME: overtime})


def _add(element: Element, values: dict[str, str]) -> None:
    for name, value in values.items():
        if value:
            add(element, "ExtendedAttribute", FieldID=CUSTOM_FIELDS[name][0], Value=value)
