"""Keeps every row that a deletion takes with it, so that it can be undone.

The rows are found through the models' keys, so a new table needs no code here.
"""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import msgspec
from django.apps import apps
from django.db.models import CASCADE, ForeignObjectRel, Model, QuerySet
from django.utils import timezone

from projects.models import ClientPage, Deletion, Import, Invitation, Pool, Unit, User
from projects.portfolio.document import MAX_NAME

KEPT_DAYS = 30
_STAY_DEAD = (Invitation, ClientPage)  # restoring a person or a project revives no secret link

Remains = dict[type[Model], dict[int, Model]]  # by table and id


def keep(user: User | None, kind: str, name: str, rows: QuerySet[Any]) -> Deletion:
    """Call it just before the rows are deleted."""
    found: dict[str, dict[int, dict[str, Any]]] = {}
    for each in _cascade(rows):
        for values in each.order_by().values():
            found.setdefault(each.model._meta.label, {})[values["id"]] = values
    owner = {Pool: "project", Unit: "pool__project"}.get(rows.model)
    return Deletion.objects.create(
        at=timezone.now(),
        username=user.username if user else "",
        kind=kind,
        name=name[:MAX_NAME],
        is_shared=bool(owner) and rows.filter(**{str(owner): None}).exists(),
        rows=msgspec.json.encode(found).decode(),
    )


def remains_of(deletion: Deletion) -> Remains:
    """A column that was added since has its default, and one that was removed is passed over."""
    tables = {model._meta.label: model for model in apps.get_models(include_auto_created=True)}
    return {
        tables[label]: {int(pk): _row(tables[label], values) for pk, values in rows.items()}
        for label, rows in msgspec.json.decode(deletion.rows).items()
        if label in tables
    }


def add_to(deletion: Deletion, rows: list[Model]) -> None:
    found = msgspec.json.decode(deletion.rows)
    for row in rows:
        values = {field.attname: getattr(row, field.attname) for field in row._meta.fields}
        found.setdefault(row._meta.label, {})[str(row.pk)] = values
    deletion.rows = msgspec.json.encode(found).decode()
    deletion.save()


def restorable() -> QuerySet[Deletion]:
    return Deletion.objects.filter(at__gt=timezone.now() - timedelta(KEPT_DAYS)).defer("rows")


def undoable() -> QuerySet[Import]:
    return Import.objects.filter(at__gt=timezone.now() - timedelta(KEPT_DAYS)).defer("record")


def forget_expired() -> None:
    for expired in (Deletion.objects.exclude(pk__in=restorable()), Import.objects.exclude(pk__in=undoable())):
        if expired.exists():  # spares SQLite's write lock
            expired.delete()


def _cascade(rows: QuerySet[Any]) -> Iterator[QuerySet[Any]]:
    yield rows
    for key in rows.model._meta.get_fields(include_hidden=True):
        if isinstance(key, ForeignObjectRel) and key.on_delete is CASCADE and key.related_model not in _STAY_DEAD:
            yield from _cascade(key.field.model._base_manager.filter(**{f"{key.field.name}__in": rows}))


def _row(model: type[Model], values: dict[str, Any]) -> Model:
    fields = (field for field in model._meta.fields if field.attname in values)
    return model(**{field.attname: field.to_python(values[field.attname]) for field in fields})
