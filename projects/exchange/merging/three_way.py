"""Takes what a file has changed since its last import, and keeps what was changed in Crewplan.

`base` is what the file said then, `ours` is what is stored, and `theirs` is what the file says now. Where nothing is
remembered the base is empty, so the file fills gaps, clears nothing, and conflicts with any other value.
"""

import dataclasses
import hashlib
from collections.abc import Callable, Container, Hashable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.values import Values, field_of, put, renamed, values_in
from projects.exchange.merging.wording import label_of, text_of
from projects.exchange.notes import Notes
from projects.exchange.source import Options, Side
from projects.portfolio.document import Part

Merging = TypeVar("Merging", bound=Part)
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Conflict:
    key: str  # changes if either side does
    project: str
    name: str
    what: str
    crewplan: str
    file: str
    choice: Side | None  # None keeps Crewplan's, and the next import asks again


@dataclass(frozen=True)
class Place:
    name: str
    project: str = ""
    id: int | None = None


@dataclass(frozen=True)
class Rules:
    """What a caller knows about some of a part's values, by their fields."""

    unsaid: Container[str] = ()  # the file's value is none of its own
    may_clear: Callable[[str], bool] = lambda key: True  # else an empty value says nothing
    contested: Container[str] = ()  # the file's change would spoil something that was typed
    yielding: Container[str] = ()  # the file's change loses nothing, whatever is stored


class ThreeWay:
    def __init__(self, options: Options, notes: Notes) -> None:
        self.notes = notes
        self.conflicts: dict[str, Conflict] = {}
        self.names: dict[str, str] = {}  # of pools, units and calendars that were renamed since
        self.is_document = False
        self.is_older = False  # the file is older than the one that is remembered, so it replaces nothing unasked
        self.is_partial = False  # some of it could not be read, so it deletes nothing unasked
        self._options = options
        self._said: dict[int, Values] = {}
        self._bound: list[tuple[Entry, Any]] = []

    def listen(self, part: Part, said: Values) -> None:
        self._said[id(part)] = said

    def bind(self, entry: Entry, part: Any) -> Entry:
        """A new part has no id until it is saved."""
        self._bound.append((entry, part))
        return entry

    def fill_ids(self) -> None:
        for entry, part in self._bound:
            entry.id = part.id

    def entry(self, theirs: Part, key: str = "") -> Entry:
        """Of a part that is taken as the file has it."""
        values = values_in(theirs)
        said = {name: words for name, words in self._said.get(id(theirs), {}).items() if name in values}
        return Entry(key=key, values=values, said=said)

    def has_changed(self, theirs: Part, base: Entry, rules: Rules) -> bool:
        return bool(self._changes(values_in(theirs), theirs, base, rules))

    def is_edited(self, ours: Part, base: Entry) -> bool:
        return bool(base.echoed) or values_in(ours) != renamed(base.values, self.names)

    def ask(self, place: Place, what: str, crewplan: str, file: str, sides: object = None) -> Side | None:
        """`sides` is what the two texts may leave out."""
        whole = msgspec.json.encode([place, what, crewplan, file, sides], order="sorted")
        key = hashlib.sha256(whole).hexdigest()[:10]
        choice = self._options.choices.get(key) or self._options.conflicts
        self.conflicts[key] = Conflict(key, place.project, place.name, what, crewplan, file, choice)
        return choice

    def merge(
        self,
        ours: Merging,
        theirs: Merging,
        base: Entry,
        place: Place,
        rules: Rules,
        holds: Callable[[Merging], bool] = lambda part: True,
    ) -> Entry:
        """Changes `ours`, and returns what to remember. `holds` says whether a mix of the two sides makes sense."""
        here, there, then = values_in(ours), values_in(theirs), renamed(base.values, self.names)
        changes = self._changes(there, theirs, base, rules)
        if not changes:
            return replace(base, values=then)
        merged, settled = dict(here), []
        echoed = [key for key in changes if self.is_document and key in here and here[key] == there.get(key)]
        doubtful = [key for key in changes if key in rules.contested or (key in base.echoed and key not in there)]
        rules = dataclasses.replace(rules, contested=doubtful)
        for key in changes:
            is_settled, merged[key] = self._settle(key, then.get(key), here.get(key), there.get(key), place, rules)
            settled += [key] * is_settled
        put(trial := copy(ours), _filled(merged))
        if not holds(trial):
            keys = [key for key in here | there if here.get(key) != there.get(key)]
            texts = ("; ".join(text_of(key, side.get(key)) for key in keys) for side in (here, there))
            choice = self.ask(place, " and ".join(map(label_of, keys)), next(texts), next(texts))
            merged, settled = there if choice == "file" else here, changes if choice else []
        put(ours, _filled(merged))
        for key in (key for key in here if merged.get(key) != here[key]):
            self._note(place, key, here[key], merged.get(key))
        said = self._said.get(id(theirs), {})
        return replace(
            base,
            values=_filled(then | {key: there.get(key) for key in settled}),
            echoed=[*(key for key in base.echoed if key not in settled), *echoed],
            said=_filled(base.said | {key: said.get(key) for key in settled}),
        )

    def removes(self, place: Place, what: str, is_edited: bool, here: str = "changed here") -> bool | None:
        """Whether a part that the file no longer has goes. None leaves that open."""
        if not (is_edited or self.is_older or self.is_partial):
            return True
        choice = self.ask(place, what, f"keep it ({here})" if is_edited else "keep it", "delete it")
        return choice and choice == "file"

    def returns(self, place: Place, what: str, has_changed: bool) -> bool | None:
        """Whether a part that was deleted in Crewplan comes back. None leaves that open."""
        if not has_changed:
            self.notes.about("These were deleted in Crewplan, and stay deleted", place.name, what)
            return False
        choice = self.ask(place, what, "leave it deleted", "bring it back (changed there)")
        return choice and choice == "file"

    def _changes(self, there: Values, theirs: Part, base: Entry, rules: Rules) -> list[str]:
        then, said = renamed(base.values, self.names), self._said.get(id(theirs), {})
        return [
            key
            for key in there | then
            if there.get(key) != then.get(key)
            and field_of(key) not in rules.unsaid
            and (key in there or rules.may_clear(key))
            and (key not in base.said or base.said[key] != said.get(key))
        ]

    def _settle(self, key: str, base: Any, ours: Any, theirs: Any, place: Place, rules: Rules) -> tuple[bool, Any]:
        is_doubtful = self.is_older and ours is not None
        if ours == theirs or key in rules.yielding or (ours == base and not is_doubtful and key not in rules.contested):
            return True, theirs
        if "/" in key and not is_doubtful and (both := _combined(base or {}, ours, theirs)):
            return True, both
        choice = self.ask(place, label_of(key), text_of(key, ours), text_of(key, theirs), [ours, theirs])
        return choice is not None, theirs if choice == "file" else ours

    def _note(self, place: Place, key: str, old: Any, new: Any) -> None:
        field, _, entry = key.partition("/")
        if new is None:
            self.notes.about(f"The file clears the {label_of(field)} of", place.name, entry or text_of(key, old))
        else:
            detail = f"{entry + ': ' if entry else ''}{text_of(key, old)} to {text_of(key, new)}"
            self.notes.about(f"The file changes the {label_of(field)} of", place.name, detail)


def merged_order(ours: Sequence[Key], theirs: Sequence[Key], leads: bool) -> list[Key]:
    """Both in one, in our order if it `leads`. What only the other has follows what it follows there."""
    first, second = (ours, theirs) if leads else (theirs, ours)
    known = set(first)
    following: dict[Key | None, list[Key]] = {}
    anchor = None
    for key in second:
        if key in known:
            anchor = key
        else:
            following.setdefault(anchor, []).append(key)
    return [*following.get(None, ()), *(each for key in first for each in (key, *following.get(key, ())))]


def _combined(base: Any, ours: Any, theirs: Any) -> Values | None:
    """One entry, such as an absence, of which each side has changed other fields."""
    if not all(isinstance(side, dict) for side in (base, ours, theirs)):
        return None
    changed = [name for name in base | theirs if theirs.get(name) != base.get(name)]
    if any(ours.get(name) not in (base.get(name), theirs.get(name)) for name in changed):
        return None
    return _filled(ours | {name: theirs.get(name) for name in changed})


def _filled(values: Values) -> Values:
    return {key: value for key, value in values.items() if value is not None}
