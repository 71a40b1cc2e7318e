"""Queries that everyone makes each morning. The ORM takes longer to write one than the database takes to run it."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any, Generic, TypeVar

import msgspec
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import BooleanField, DateField, Expression, JSONField, Model, QuerySet
from django.db.models.expressions import Col
from django.db.models.query import get_related_populators

Row = TypeVar("Row", bound=Model)


class Given(Expression):
    """Stands in a filter for a value that is given by this name each time the query is run."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class PreparedQuery(Generic[Row]):
    """A queryset whose SQL is written once. Nothing that it reads is cached.

    It uses Django's SQL compiler, which is not a public interface, so its tests compare it with the ORM.
    """

    def __init__(self, queryset: Callable[[], QuerySet[Row, Any]], types: Sequence[Any] = ()) -> None:
        """`types` gives one for each column, and JSON is then decoded straight into those."""
        self._queryset, self._types = queryset, types

    def rows(self, **given: object) -> list[tuple[Any, ...]]:
        """Those of a `values_list`."""
        query = self._query
        database: Any = connections[DEFAULT_DB_ALIAS]
        cursor = database.cursor()
        if database.vendor == "postgresql":
            cursor.cursor = _kept_cursor(database, query.sql)
        cursor.execute(query.sql, [_value(each, given, database) for each in query.params])
        rows: list[tuple[Any, ...]] = cursor.fetchall()
        if not rows or not (query.decoders or query.converters):
            return rows
        columns: list[Sequence[Any]] = list(zip(*rows, strict=True))
        for place, decoder in query.decoders.items():
            columns[place] = decoder.decode(f"[{','.join([text or 'null' for text in columns[place]])}]")
        for place, (functions, expression) in query.converters.items():
            for convert in functions:
                columns[place] = [convert(value, expression, database) for value in columns[place]]
        return list(zip(*columns, strict=True))

    def first(self, **given: object) -> Row | None:
        """For a queryset of whole rows, with what it names in `select_related`."""
        for row in self.rows(**given):
            model, names, related = self._model
            found: Row = model.from_db(DEFAULT_DB_ALIAS, names, row[: len(names)])
            for each in related:
                each.populate(row, found)
            return found
        return None

    @cached_property
    def _query(self) -> "_Query":
        return _Query(self._queryset(), self._types)

    @cached_property
    def _model(self) -> tuple[Any, list[str], list[Any]]:
        about, select = self._query.compiler.klass_info, self._query.compiler.select
        names = [select[place][0].target.attname for place in about["select_fields"]]
        related = get_related_populators(about, select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]
        return about["model"], names, related


class _Query:
    def __init__(self, queryset: QuerySet[Any, Any], types: Sequence[Any]) -> None:
        self.compiler: Any = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.params = self.compiler.as_sql()
        columns = [column for column, *_ in self.compiler.select]
        self.converters = self.compiler.get_converters(columns)
        self.decoders: dict[int, msgspec.json.Decoder[Any]] = {}
        for place, column in enumerate(columns):
            if isinstance(column.output_field, JSONField):
                self.decoders[place] = msgspec.json.Decoder(list[types[place]] if types else list)  # type: ignore[valid-type]
                del self.converters[place]
            elif isinstance(column, Col) and type(column.output_field) in (DateField, BooleanField):
                self.converters.pop(place, None)  # both drivers have converted these already


def _kept_cursor(database: Any, sql: str) -> Any:
    """Django's own writes the values into the SQL, which the server must then plan each time.

    One that is kept for its query also remembers how to convert the values.
    """
    kept = vars(database).setdefault("kept_cursors", {})
    if sql not in kept or kept[sql].connection is not database.connection:
        kept[sql] = database.Database.Cursor(database.connection)
    return kept[sql]


def _value(param: object, given: dict[str, object], database: Any) -> object:
    if not isinstance(param, Given):
        return param
    value = given[param.name]
    if isinstance(value, datetime):
        return database.ops.adapt_datetimefield_value(value)
    return database.ops.adapt_datefield_value(value) if isinstance(value, date) else value
