"""Keeps what each file said, apart for each format, since a value that one cannot say is not thereby cleared."""

import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import TypeVar

import msgspec
from django.utils import timezone

from projects.exchange.merging.memory import Memory, ProjectMemory, SharedMemory
from projects.exchange.merging.portfolio import Merged
from projects.exchange.questions import Question
from projects.models import ImportMemory, Project
from projects.storage.remains import KEPT_DAYS

Packed = TypeVar("Packed", bound=msgspec.Struct)
Earlier = dict[int, tuple[bytes, list[int]] | None]  # a row's data and projects by its id; None for a new row
_ANSWERS = "answers"  # in place of a format


class _Answers(msgspec.Struct):
    by_key: dict[str, str]


def pack(struct: msgspec.Struct) -> bytes:
    return zlib.compress(msgspec.json.encode(struct), level=4)


def unpack(data: bytes | memoryview, kind: type[Packed]) -> Packed:
    return msgspec.json.decode(zlib.decompress(data), type=kind)


def recall(format: str, ids: list[int] | None) -> Memory:
    """Of the file that updates these projects. With None, of files that have no projects."""
    shared = _shared_row(format, ids)
    rows = ImportMemory.objects.filter(format=format, project__in=ids or []).values_list("project", "data")
    return Memory(
        shared=unpack(shared.data, SharedMemory) if shared else SharedMemory(),
        projects={pk: unpack(data, ProjectMemory) for pk, data in rows},
    )


def recall_answers() -> dict[str, str]:
    """What statuses, link types and names mean. They hold for every file of the organisation."""
    row = ImportMemory.objects.filter(format=_ANSWERS).first()
    return unpack(row.data, _Answers).by_key if row else {}


def remember_answers(questions: list[Question], given: Iterable[str]) -> None:
    """Not a pool's size, which depends on the need. A proposed name is kept, so that a newcomer changes nothing."""
    answered = {key.casefold() for key in given}
    kept = (one for one in questions if one.topic != "size" and (one.topic == "name" or one.key.casefold() in answered))
    if answers := {one.key.casefold(): one.answer for one in kept}:
        data = pack(_Answers(recall_answers() | answers))
        ImportMemory.objects.update_or_create(format=_ANSWERS, defaults={"data": data, "at": timezone.now()})


def former_names(format: str) -> dict[str, int]:
    """Projects' ids by the names that files gave them, in lower case."""
    return {name: entry.id for memory in _shared(format) for name, entry in memory.projects.items() if entry.id}


def former_emails() -> dict[int, set[str]]:
    """Tables tell namesakes apart by address, so one that was changed in Crewplan must still find its person."""
    emails: dict[int, set[str]] = {}
    for entry in (entry for memory in _shared("table") for entry in memory.units.values()):
        if entry.id and "email" in entry.values:
            emails.setdefault(entry.id, set()).add(entry.values["email"])
    return emails


def _shared(format: str) -> list[SharedMemory]:
    rows = ImportMemory.objects.filter(format=format, project=None).order_by("at").values_list("data", flat=True)
    return [unpack(data, SharedMemory) for data in rows]


def remember(format: str, merged: Merged) -> Earlier:
    """Once the merge is saved. Returns what it replaced."""
    merged.fill_ids()
    ids = sorted({entry.id for entry in merged.shared.projects.values() if entry.id})
    shared = _shared_row(format, merged.updated) or ImportMemory(format=format)
    stored = {row.project_id: row for row in ImportMemory.objects.filter(format=format, project__in=ids)}
    rows = [shared, *(stored.get(one.id) or ImportMemory(format=format, project_id=one.id) for one in merged.projects)]
    earlier = [(bytes(row.data), row.project_ids) if row.pk else None for row in rows]
    shared.project_ids = ids
    for row, memory in zip(rows, [merged.shared, *merged.memories], strict=True):
        row.data, row.at = pack(memory), timezone.now()
    ImportMemory.objects.bulk_update([row for row in rows if row.pk], ["data", "at", "project_ids"], 100)
    ImportMemory.objects.bulk_create([row for row in rows if not row.pk], 100)
    _forget_orphans()
    return {row.pk: one for row, one in zip(rows, earlier, strict=True)}


def remember_as_before(earlier: Earlier) -> None:
    for pk, row in earlier.items():
        if row:
            ImportMemory.objects.filter(pk=pk).update(data=row[0], project_ids=row[1])
        else:
            ImportMemory.objects.filter(pk=pk).delete()


def _shared_row(format: str, ids: list[int] | None) -> ImportMemory | None:
    rows = ImportMemory.objects.filter(format=format, project=None).defer("data").order_by("-at")
    return next(
        (row for row in rows if (set(ids) & set(row.project_ids) if ids is not None else not row.project_ids)), None
    )


def _forget_orphans() -> None:
    old = ImportMemory.objects.filter(project=None, at__lt=timezone.now() - timedelta(KEPT_DAYS))
    projects = set(Project.objects.values_list("pk", flat=True))
    orphans = [pk for pk, ids in old.values_list("pk", "project_ids") if ids and projects.isdisjoint(ids)]
    ImportMemory.objects.filter(pk__in=orphans).delete()
