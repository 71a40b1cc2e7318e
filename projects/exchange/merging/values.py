"""A part of the document as plain values, each of which is merged on its own.

They are found from the part's fields, so a new field needs no code here. A key is a field's name, as `notes`; a field
of an optional part, as `pin.units`; or one entry of a map or of a list of days or parts, as `budgets/Cash`.
An empty value, which is the field's default, has no key.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import msgspec
from msgspec import inspect

from projects.portfolio import document
from projects.portfolio.document import WEEKDAYS, Part

Values = dict[str, Any]

# Fields that say one thing between them. So does any `x` with its `x_hours`.
_TOGETHER: dict[type[Part], dict[str, str]] = {
    document.Mode: {"length": "days hours work elapsed", "needs": "needs shares"},
    document.Precedence: {"lag": "lag lag_hours elapsed max_lag max_lag_hours"},
    document.Progress: {"report": "state first_day last_day remaining_days remaining_hours as_of"},
    document.Calendar: {"country": "country region"},
    document.NamedCalendar: {"country": "country region"},
}
# Fields that tell a part from others, or hold parts that are matched and merged in their turn.
_APART: dict[type[Part], str] = {
    document.Portfolio: "crewplan start calendar calendars pools duties projects",
    document.NamedCalendar: "name",
    document.Pool: "name project units",
    document.Unit: "name",
    document.Project: "name activities worked",
    document.Activity: "number source_id modes after assumed worked_totals",
    document.Progress: "worked",
    document.Precedence: "activity project",
}
_SETS = ("also_in",)  # any other list of names is one value, as a crew is
_ENCODER = msgspec.json.Encoder(decimal_format="number")


class _Field(NamedTuple):
    name: str
    key: str
    type: Any
    empty: Any
    is_grouped: bool
    shape: type | None  # dict or list if each entry is a value, or the class of an optional part
    naming: tuple[str, ...]  # of a list of parts: the fields that tell one from another


def values_in(part: Part) -> Values:
    return dict(_values(type(part), _plain(part)))


def put(part: Part, values: Values) -> None:
    """Makes the part say just these."""
    old, new = _plain(part), _assembled(type(part), values)
    for field in _fields(type(part)):
        value = new.get(field.name, field.empty)
        if value != old.get(field.name, field.empty):
            setattr(part, field.name, msgspec.convert(value, field.type, str_keys=True))


def field_of(key: str) -> str:
    return key.partition("/")[0]


def renamed(values: Values, names: dict[str, str]) -> Values:
    """With other names for the pools, units and calendars that they refer to."""

    def within(value: Any) -> Any:
        if isinstance(value, dict):
            return {names.get(key, key): within(each) for key, each in value.items()}
        if isinstance(value, list):
            return _in_order([names.get(each, each) if isinstance(each, str) else each for each in value])
        return value

    def one(key: str, value: Any) -> tuple[str, Any]:
        if field_of(key) in _SETS:
            return f"{field_of(key)}/{names.get(value, value)}", names.get(value, value)
        if field_of(key) == "bill_rates":
            pool = key.partition("/")[2]
            return f"bill_rates/{names.get(pool, pool)}", value
        if key == "spans":
            return key, value
        return key, names.get(value, value) if key in ("unit", "pool", "calendar") else within(value)

    return dict(one(key, value) for key, value in values.items()) if names else values


def _plain(part: Any) -> Any:
    return msgspec.json.decode(_ENCODER.encode(part))


def _values(kind: type[Part], plain: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    groups: dict[str, Values] = {}
    for field in _fields(kind):
        value = plain.get(field.name, field.empty)
        if value == field.empty:
            continue
        if field.is_grouped:
            groups.setdefault(field.key, {})[field.name] = value
        elif field.shape is dict:
            yield from ((f"{field.key}/{name}", each) for name, each in value.items())
        elif field.shape is list:
            yield from _entries(field, value).items()
        elif field.shape:
            yield from ((f"{field.key}.{key}", each) for key, each in _values(field.shape, value))
        else:
            yield field.key, _in_order(value) if isinstance(value, list) else value
    yield from groups.items()


def _entries(field: _Field, entries: list[Any]) -> Values:
    found: Values = {}
    for entry in entries:
        key = f"{field.key}/{' to '.join(entry[name] for name in field.naming) if field.naming else entry}"
        while key in found and found[key] != entry:
            key += " "
        found[key] = entry
    return found


def _in_order(items: list[Any]) -> list[Any]:
    if all(item in WEEKDAYS for item in items):
        return [day for day in WEEKDAYS if day in items]
    return sorted(items) if all(isinstance(item, str) for item in items) else items


def _assembled(kind: type[Part], values: Values) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for field in _fields(kind):
        if field.is_grouped:
            plain |= values.get(field.key, {})
        elif field.shape is dict:
            plain[field.name] = _under(values, f"{field.key}/")
        elif field.shape is list:
            entries = _under(values, f"{field.key}/")
            plain[field.name] = list(entries.values()) if field.naming else sorted(entries.values())
        elif field.shape:
            inner = _assembled(field.shape, own := _under(values, f"{field.key}."))
            if own and all(one.name in inner for one in _fields(field.shape) if one.empty is msgspec.NODEFAULT):
                plain[field.name] = inner
        elif field.key in values:
            plain[field.name] = values[field.key]
    return plain


def _under(values: Values, prefix: str) -> Values:
    return {key.removeprefix(prefix): value for key, value in values.items() if key.startswith(prefix)}


@cache
def _fields(kind: type[Part]) -> list[_Field]:
    names = kind.__struct_fields__
    groups = {one: name for name in names if f"{name}_hours" in names for one in (name, f"{name}_hours")}
    groups |= {name: key for key, members in _TOGETHER.get(kind, {}).items() for name in members.split()}
    found = []
    for field in msgspec.structs.fields(kind):
        if field.name not in ("id", *_APART.get(kind, "").split()):
            default = field.default if field.default_factory is msgspec.NODEFAULT else field.default_factory()
            empty, key = default if field.required else _plain(default), groups.get(field.name, field.name)
            shape = _shape(field.name, inspect.type_info(field.type))
            found.append(_Field(field.name, key, field.type, empty, key in groups.values(), *shape))
    return found


def _shape(name: str, info: inspect.Type) -> tuple[type | None, tuple[str, ...]]:
    match info:
        case inspect.DictType():
            return dict, ()
        case inspect.ListType(item_type=inspect.StructType(fields=fields)):
            words = inspect.StrType | inspect.DateType
            return list, tuple(field.name for field in fields if field.required and isinstance(field.type, words))
        case inspect.ListType(item_type=item) if name in _SETS or isinstance(item, inspect.DateType):
            return list, ()
        case inspect.UnionType(types=(inspect.StructType(cls=part), inspect.NoneType())):
            return part, ()
    return None, ()
