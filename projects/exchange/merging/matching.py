"""Finds which activity of its last import, or of the stored project, each one in a newer file stands for."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from projects.exchange.merging.memory import Entry
from projects.exchange.readers.outline.tasks import LASTING_KEY, ROW_KEY
from projects.portfolio.document import Activity


@dataclass(eq=False)
class Known:
    """An activity as the file last named it, or else as it is stored."""

    name: str
    group: str
    source_id: str
    number: int | None
    stored: Activity | None  # None was deleted in Crewplan
    entry: Entry | None  # None is not remembered


Row = Known | Activity
Matches = dict[int, Known]  # by the identity of the file's activity


def known_activities(stored: list[Activity], entries: list[Entry]) -> list[Known]:
    others = {activity.id or id(activity): activity for activity in stored}
    remembered = [
        Known(e.name, e.values.get("group", ""), e.key, e.said.get("number"), others.pop(e.id or 0, None), e)
        for e in entries
    ]
    return remembered + [Known(a.name, a.group, a.source_id, a.number, a, None) for a in others.values()]


def match(
    known: list[Known], given: list[Activity], by_number: bool, is_same: Callable[[Known, Activity], bool]
) -> Matches:
    """`is_same` decides where only the ID is equal, since tables give an old ID to new work."""
    matches = {id(new): old for old, new in _pairs(known, given, {}, _lasting_key)}
    if any(map(_lasting_key, given)):
        # Under another key it is another task, whatever its name.
        known = [row for row in known if not _lasting_key(row)]

    def code(row: Row) -> str:
        return row.source_id.removeprefix(ROW_KEY) or (f"number {row.number}" if by_number else "")

    by_name: list[Callable[[Row], Hashable]] = [
        lambda row: not row.source_id.startswith(ROW_KEY) and (code(row), row.name.casefold()),
        lambda row: (code(row), row.group, row.name.casefold()) if is_steady else None,
        lambda row: (row.group, row.name.casefold()),
        lambda row: row.name.casefold(),
    ]
    # Where an inserted row has shifted the IDs, an equal ID is chance.
    names: dict[str, set[str]] = defaultdict(set)
    for row in known:
        names[row.name.casefold()].add(code(row))
    is_steady = all(names.get(new.name.casefold(), {""}) & {"", code(new)} for new in given)
    for key in by_name:
        matches |= {id(new): old for old, new in _pairs(known, given, matches, key)}
    for old, new in _pairs(known, given, matches, code):
        is_telling = is_steady or not new.source_id.startswith(ROW_KEY) or are_alike(old.name, new.name)
        if is_telling and is_same(old, new):
            matches[id(new)] = old
    # A row that was renamed in Crewplan, and then in the file too.
    renamed = [row for row in known if row.stored and row.stored.name != row.name]
    return matches | {id(new): old for old, new in _pairs(renamed, given, matches, _name_now)}


def _name_now(row: Row) -> str:
    return ((row.stored or row) if isinstance(row, Known) else row).name.casefold()


def are_alike(one: str, other: str) -> bool:
    one, other = one.casefold(), other.casefold()
    shorter, longer = sorted((set(one.split()), set(other.split())), key=len)
    return shorter <= longer or SequenceMatcher(None, one, other).ratio() > 0.75


def _lasting_key(row: Row) -> str:
    return row.source_id if row.source_id.startswith(LASTING_KEY) else ""


def _pairs(
    known: list[Known], given: list[Activity], matches: Matches, key: Callable[[Row], Hashable]
) -> Iterator[tuple[Known, Activity]]:
    """Pairs the activities without a match whose keys are equal, in order."""
    taken = set(matches.values())
    waiting: dict[Hashable, deque[Known]] = defaultdict(deque)
    for row in known:
        if row not in taken and key(row):
            waiting[key(row)].append(row)
    for activity in given:
        if id(activity) not in matches and waiting.get(key(activity)):
            yield waiting[key(activity)].popleft(), activity
