"""A field that the merge has never heard of is merged by its type."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from projects.exchange.merging.three_way import Place, Rules, ThreeWay
from projects.exchange.notes import Notes
from projects.exchange.source import Options
from projects.portfolio.document import Part, Weekday


class Worked(Part, kw_only=True):
    unit: str
    day: date
    hours: float


class Report(Part, kw_only=True):
    state: str
    worked: list[Worked] = []


class Later(Part, kw_only=True):
    fee: Decimal | None = None
    reserve: bool = False
    overtime: dict[Weekday, float] = {}
    spans: bool | list[str | int] = False
    max_lag: int | None = None
    max_lag_hours: float | None = None
    report: Report | None = None


def report(*days):
    return Report(state="started", worked=[Worked(unit="Ann", day=date(2027, 3, day), hours=4) for day in days])


def test_fields_of_every_shape():
    base = Later(fee=Decimal("10.50"), overtime={"mon": 2}, max_lag=1, report=report(1))
    ours = replace(base, reserve=True, overtime={"mon": 2, "sat": 8}, max_lag=3, report=report(1, 2))
    theirs = Later(fee=Decimal("99.99"), overtime={"mon": 1}, spans=["Cut", 3], max_lag_hours=4, report=report(1, 3))
    merger = ThreeWay(Options(), Notes())
    merger.merge(ours, theirs, merger.entry(base), Place("Pump"), Rules())
    both = {"reserve": True, "overtime": {"mon": 1, "sat": 8}, "report": report(1, 2, 3)}
    assert ours == replace(theirs, **both, max_lag=3, max_lag_hours=None)
    assert [conflict.what for conflict in merger.conflicts.values()] == ["max lag"]
