"""Which keys of a document are money, so that all of it can be found, or kept from those who may not see it."""

from collections.abc import Iterator
from functools import cache

import msgspec

from projects.portfolio.document import Part, Portfolio

MONEY_KEYS = frozenset({"rate", "overtime_rate", "bill_rate", "bill_rates", "fee", "late_cost", "cost"})
Amounts = dict[tuple[type[Part], int | None], dict[str, object]]  # by the kind of part and its id


def has_money(portfolio: Portfolio) -> bool:
    return any(map(_amounts, _parts(portfolio)))


def money_in(portfolio: Portfolio) -> Amounts:
    """Of a stored portfolio."""
    return {(type(part), getattr(part, "id", None)): own for part in _parts(portfolio) if (own := _amounts(part))}


def without_money(portfolio: Portfolio) -> Portfolio:
    """A copy, unless it has none anyway."""
    if not has_money(portfolio):
        return portfolio
    copy = msgspec.json.decode(msgspec.json.encode(portfolio), type=Portfolio)
    for part in _parts(copy):
        for key, value in _amounts(part).items():
            setattr(part, key, {} if isinstance(value, dict) else None)
    return copy


def put_money(portfolio: Portfolio, amounts: Amounts) -> None:
    """Gives stored parts theirs back."""
    for part in _parts(portfolio) if amounts else ():
        if (key := getattr(part, "id", None)) is not None:
            for name, value in amounts.get((type(part), key), {}).items():
                setattr(part, name, value)


def _parts(portfolio: Portfolio) -> Iterator[Part]:
    for pool in portfolio.pools:
        yield from (pool, *pool.units)
    for project in portfolio.projects:
        yield from (project, *project.worked)
        for activity in project.activities:
            yield from activity.modes
            yield from activity.progress.worked if activity.progress else ()


def _amounts(part: Part) -> dict[str, object]:
    return {key: value for key in _keys(type(part)) if (value := getattr(part, key)) is not None and value != {}}


@cache
def _keys(kind: type[Part]) -> list[str]:
    return [key for key in kind.__struct_fields__ if key in MONEY_KEYS]
