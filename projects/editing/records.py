"""The steps that every edit of a single row shares."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from projects.editing.errors import Conflict, changed_meanwhile, quoted_list
from projects.editing.money import within_rights
from projects.editing.values import assign_or_raise
from projects.models import Activity, Pool, Project, Unit, User
from projects.models.base import Versioned
from projects.storage.history import changing, locked
from projects.storage.remains import keep

Values = Mapping[str, Any]
Row = TypeVar("Row", bound=models.Model)
Record = TypeVar("Record", bound=Versioned)

# Fields as the pages name them, for the history.
IN_WORDS = {
    "due": "due date",
    "in_one_go_hours": "work done in one go",
    "may_split": "may pause",
    "one_crew": "handovers",
    "pinned_units": "pinned people",
    "spans": "what it spans",
    "unit": "person",
}


def current(row: Row) -> Row:
    """The row as it is now. Under the lock it stays so, whatever a form has done to the caller's copy."""
    found = type(row)._default_manager.filter(pk=row.pk).first()
    if found is None:
        raise Conflict(f"Someone else deleted “{row}” in the meantime.")
    return found


def save_record(
    user: User,
    model: type[Record],
    old: Record | None,
    values: Values,
    *,
    fields: Sequence[str],
    check: Callable[[Record, list[str]], None],
    allow: Callable[[Record], None] | None = None,
    title: Callable[[Record], str] | None = None,
    switches: Mapping[str, tuple[str, str]] | None = None,
) -> Record:
    """`allow` sees the row before and after the edit. `check` sees it after, with the fields that changed."""
    if unknown := values.keys() - {*fields, "version"}:
        raise TypeError(f"{model.__name__} has no editable {sorted(unknown)}")
    values = within_rights(user, values)
    with locked():
        row = model() if old is None else current(old)
        if allow and old is not None:
            allow(row)
        given = {name: getattr(row, name, None) for name in fields} if old is None else {}
        given |= {name: values[name] for name in fields if name in values}
        given = {name: current(value) if isinstance(value, models.Model) else value for name, value in given.items()}
        label = str(row)
        changed = assign_or_raise(row, given)
        if not changed:
            return row
        if allow:
            allow(row)
        if old is not None:
            if values.get("version") not in (None, row.version):
                raise Conflict(changed_meanwhile(label))
            row.version += 1
        check(row, changed)
        name = (title or row_title)(row)
        summary = f"Added {name}" if old is None else _summary(row, name, changed, switches or {})
        with changing(user, summary):
            row.save()
    return row


def raise_version(saved: Record, before: Record | None, based_on: int | None) -> None:
    """For an edit of parts that other tables hold, unless `save_record` has just raised it."""
    if before and saved.version == before.version:
        if based_on not in (None, saved.version):
            raise Conflict(changed_meanwhile(saved))
        saved.version += 1
        saved.save(update_fields=["version"])


@contextmanager
def deleting(
    user: User, old: Record, version: int | None, title: Callable[[Record], str] | None = None
) -> Iterator[Record]:
    """Deletes the row unless the block, which is given it as it is now, raises. A project, pool or unit is kept."""
    with changing(user) as event:
        row = current(old)
        yield row
        if version not in (None, row.version):
            raise Conflict(changed_meanwhile(row))
        event.summary = f"Deleted {(title or row_title)(row)}"
        if isinstance(row, Project | Pool | Unit):
            keep(user, type(row).__name__.lower(), row.name, type(row).objects.filter(pk=row.pk))
        row.delete()


def update_rows(model: type[Row], rows: Sequence[Row], *fields: str) -> None:
    # An upsert, since bulk_update takes several times as long to build its CASE expressions.
    model._default_manager.bulk_create(rows, update_conflicts=True, unique_fields=["pk"], update_fields=fields)


def refuse_taken(row: Versioned, rivals: models.QuerySet[Any], what: str) -> None:
    # Compared here, since SQLite folds the case of ASCII letters only.
    name = str(row).casefold()
    if any(other.casefold() == name for other in rivals.exclude(pk=row.pk).values_list("name", flat=True)):
        raise ValidationError({"name": f"There is already {what} called “{row}”."})


def activity_names(activities: models.QuerySet[Activity]) -> str:
    """Empty if there are none."""
    rows = activities.distinct().order_by("pk").values_list("pk", "project__name", "name")
    return quoted_list(f"{project}: {name}" for _, project, name in rows)


def row_title(row: Versioned) -> str:
    return f"{row.kind if isinstance(row, Unit) else row._meta.verbose_name} “{row}”"


def _summary(row: Versioned, title: str, changed: list[str], switches: Mapping[str, tuple[str, str]]) -> str:
    parts = [switches[name][getattr(row, name)].format(title) for name in changed if name in switches]
    plain = set(changed) - switches.keys()
    fields = [field for field in row._meta.fields if field.name in plain]
    if labels := ", ".join(IN_WORDS.get(field.name) or str(field.verbose_name) for field in fields):
        parts.append(f"Changed {title}: {labels}")
    return ". ".join(parts)
