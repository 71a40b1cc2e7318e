"""Merges a file's duties with those that exist."""

from collections import defaultdict
from collections.abc import Callable

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Place
from projects.exchange.merging.values import renamed, values_in
from projects.portfolio.document import Duty, Portfolio

Base = tuple[Entry, Duty | None]  # without a duty, it was deleted in Crewplan


def merge_duties(after: Portfolio, given: list[Duty], may_change: Callable[[Duty], bool], sharing: Sharing) -> None:
    """The file's name their units and pools as `after` does. They are told apart by name and holder."""
    merger, waiting, entries = sharing.merger, _bases(after, sharing), []
    found: dict[int, Base] = {}
    for is_exact in (True, False):
        for duty in (duty for duty in given if id(duty) not in found):
            values = values_in(duty)
            for place, (entry, stored) in enumerate(waiting[_key(values)]):
                if not is_exact or values in (entry.values, stored and values_in(stored)):
                    found[id(duty)] = waiting[_key(values)].pop(place)
                    break
    for duty in given:
        entry, stored = found.get(id(duty), (Entry(), None))
        where = Place(f"{duty.name} ({duty.unit or duty.pool})", id=entry.id)
        if not may_change(duty) or (stored and not may_change(stored)):
            if not stored or values_in(stored) != values_in(duty):
                finding = "Only an admin can give duties to a shared pool, so these stay out"
                sharing.notes.about(finding, duty.name, duty.unit or duty.pool)
        elif stored:
            entry = merger.bind(merger.merge(stored, duty, entry, where, sharing.rules, _holds), stored)
        elif not entry.id or (back := merger.returns(where, "duty", merger.has_changed(duty, entry, sharing.rules))):
            after.duties.append(duty)
            entry = merger.bind(merger.entry(duty), duty)
        elif back is False:
            entry.values = values_in(duty)
        entries += [entry] * bool(entry.values)
    for entry, stored in (base for bases in waiting.values() for base in bases if base[0].values):
        goes = None
        if stored and sharing.is_complete and may_change(stored):
            where = Place(f"{stored.name} ({stored.unit or stored.pool})", id=stored.id)
            if goes := merger.removes(where, "duty", merger.is_edited(stored, entry)):
                after.duties.remove(stored)
                sharing.notes.about("Duties that the file no longer has are deleted", where.name)
        entries += [entry] * (goes is None)
    sharing.memory.duties = entries


def _bases(after: Portfolio, sharing: Sharing) -> dict[tuple[object, ...], list[Base]]:
    bases: dict[tuple[object, ...], list[Base]] = defaultdict(list)
    stored = {duty.id or id(duty): duty for duty in after.duties}
    for entry in sharing.memory.duties:
        entry.values = renamed(entry.values, sharing.merger.names)
        bases[_key(entry.values)].append((entry, stored.pop(entry.id or 0, None)))
    for duty in stored.values():
        bases[_key(values_in(duty))].append((Entry(id=duty.id), duty))
    return bases


def _key(values: dict[str, str]) -> tuple[object, ...]:
    return values.get("name", "").lower(), values.get("unit"), values.get("pool")


def _holds(duty: Duty) -> bool:
    is_in_order = not (duty.first_day and duty.last_day) or duty.first_day <= duty.last_day
    return is_in_order and (duty.unit is None) != (duty.pool is None)
