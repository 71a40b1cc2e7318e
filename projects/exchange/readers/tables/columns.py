"""Decides whether a row is a header, of what kind of table, and what each of its columns holds."""

import re
from functools import lru_cache, partial
from typing import NamedTuple

from projects.exchange.readers.tables.trackers import Claim, Tracker, tracker_of
from projects.exchange.readers.tables.vocabulary import ESTIMATED_TIME, PREFIXES, VOCABULARY
from projects.exchange.words import TIME_UNITS, plain

IGNORE = "ignore"
# A field is offered under its first header in the vocabulary, unless that would not tell it from others.
_LABELS = {
    "name": "Name",
    "id": "ID",
    "uid": "Unique ID",
    "work": "Work, in hours",
    "hours": "Exact hours, beside whole days",
    "predecessors": "Predecessors",
    "assignee": "Assignee: one name, commas and all",
    "need": "How many of the pool in the header",
    "count": "Size of the crew",
    "fewest": "Smallest crew",
    "spends": "Amount spent of a budget",
    "timeline": "Start and finish in one cell",
    "release": "Project's earliest start",
    "deadline": "Activity's due date",
    "account": "Assignee's e-mail or account",
    "type": "Type of item",
    "resolution": "Resolution",
    "archived": "Archived",
    "changed": "Last changed",
    "parent_name": "Parent's name",
    "email": "E-mail",
}
_KINDS_FIELDS = {kind: set(words.values()) for kind, words in VOCABULARY.items()}
_KINDS_FIELDS["activities"] |= _LABELS.keys() - {"email"}
_WORDS = {
    f: word.capitalize() for kind in ("people", "activities") for word, f in reversed(VOCABULARY[kind].items())
} | _LABELS
# What a user may say that a column holds.
FIELDS = {
    group: {field: _WORDS[field] for field in sorted(fields, key=_WORDS.__getitem__)}
    for group, fields in (
        ("Activities and projects", _KINDS_FIELDS["activities"]),
        ("People", _KINDS_FIELDS["people"] - {"name", "notes"}),
    )
}
REPEATABLE = ("spends", "budget", "need")
# These may go on in columns with the same header, or with a number after it.
LISTS = ("predecessors", "successors", "needs", "pool", "also_in")
_ESTIMATES = ("duration", "hours", "work", "setup", "each", "low", "high")
TIMES = (*_ESTIMATES, "remaining", "remaining_work", "spent", "lag", "max_lag")
_RANKS = {kind: {word: rank for rank, word in enumerate(words)} for kind, words in VOCABULARY.items()}
_LENGTHS = ("duration", "work", "each", "timeline")
# A table needs one field of each set.
_REQUIRED = {
    "activities": [{"name"}, {*_LENGTHS, "finish", "due"}, {*_LENGTHS, "start"}],
    "absences": [{"name"}, {"absent_from"}],
    "people": [{"name"}, {"pool"}],
    "resources": [{"name"}, {"count", "rate", "role"}],
    "assignments": [{"name"}, {"needs"}, {"count"}],
    "links": [{"predecessors"}, {"successors"}],
    "projects": [{"project"}, {"release", "due", "priority", "budget"}],
}
_PER_PIECE = re.compile(r"(/|\bper |\bpro )\s?(pc|piece|unit|part|ea|st)")
_STAND_INS = {
    "activities": [("name", "description"), ("needs", "machine")],
    "people": [("pool", "also_in"), ("name", "first_name")],
}
# With a name, any of these makes a list of things to do, which has no lengths.
_TO_DO = frozenset(["status", "done", "due", "deadline", "start", "finish", "needs", "assignee", "predecessors"])


class Header(NamedTuple):
    kind: str
    fields: list[str]  # for each column; "" where it is not read
    ranks: list[int]  # of the columns that hold one field, the lowest is the best
    tracker: Tracker | None = None

    @property
    def is_complete(self) -> bool:
        required = _REQUIRED[self.kind][:1] if self.tracker else _REQUIRED[self.kind]
        return all(choice.intersection(self.fields) for choice in required)

    @property
    def is_to_do_list(self) -> bool:
        return self.kind == "activities" and "name" in self.fields and not _TO_DO.isdisjoint(self.fields)

    @property
    def recognised(self) -> int:
        return sum(map(bool, self.fields))


def field_of(header: str) -> str | None:
    return _recognise(header[:100], "activities")[0] or None


def best_header(labels: list[str], chosen: dict[str, str], favoured: str | None = None) -> Header:
    """The kind of table that explains most of the labels. `chosen` is the user's word, by plain label."""
    if tracker := tracker_of(labels):
        return tracker_header(tracker, labels, chosen)
    headers = [_header(labels, kind, chosen) for kind in VOCABULARY]
    spellings, fields = set(map(plain, labels)), set(headers[0].fields)
    if spellings & {"activity", "task", "task name"} or fields & {"due", "deadline", "predecessors"}:
        headers = [header for header in headers if header.kind not in ("people", "absences")]  # but who does what
    if headers[0].is_to_do_list and headers[0].recognised > headers[-1].recognised:
        headers.pop()  # its due dates are not those of projects
    # Beside these, “Hours” are a person's hours a day.
    staffed = {"name", "hours"} <= spellings and not spellings.isdisjoint(["pool", "pools", "skill", "skills"])

    def merit(header: Header) -> tuple[bool, int, bool]:
        timed = "duration" in header.fields and header.kind == "activities" and favoured is None and not staffed
        score = header.recognised + 2 * (header.kind == favoured) + timed
        return header.is_complete, score, header.kind == "people" and (staffed or "email" in header.fields)

    best = max(headers, key=merit)
    return best if best.is_complete else headers[0]


def tracker_header(tracker: Tracker, labels: list[str], chosen: dict[str, str]) -> Header:
    recognise = partial(tracker.claim, usual=partial(_recognise, kind="activities"))
    claims = [_chosen(label, "activities", chosen) or recognise(label[:100]) for label in labels]
    best: dict[str, int] = {}
    for field, rank in claims:
        best[field] = min(rank, best.get(field, rank))
    # Any of several columns may hold a row's start or parent. But a second column of names or people is another thing.
    single = ("name", "id", "assignee", "project", "group", "level", "work", "duration")
    fields = [field if rank == best[field] or field not in single else "" for field, rank in claims]
    return Header("activities", fields, [rank for _, rank in claims], tracker)


def _chosen(label: str, kind: str, chosen: dict[str, str]) -> Claim | None:
    choice = chosen.get(plain(label) or label) if chosen else None
    return None if choice is None else (choice, -1) if choice in _KINDS_FIELDS[kind] else ("", -1)


def _header(labels: list[str], kind: str, chosen: dict[str, str]) -> Header:
    claims = [_chosen(label, kind, chosen) or _recognise(label[:100], kind) for label in labels]
    fields = [""] * len(labels)
    best: dict[str, int] = {}
    for column, (field, rank) in sorted(enumerate(claims), key=lambda claim: claim[1][1]):
        if field in REPEATABLE or field not in best or (field in LISTS and rank == best[field]):
            fields[column] = field
            best.setdefault(field, rank)
        elif field == "duration" and "hours" not in fields and time_unit_of(labels[column]) == "hour":
            fields[column] = "hours"
        elif field == "pool" and plain(labels[column]) == "skill":
            fields[column] = "also_in"
    if "duration" in fields and "work" not in fields and not {"status", "spent"}.isdisjoint(fields):
        column = fields.index("duration")  # in a textbook it is days, but a tracker estimates hours of work
        fields[column] = "work" if plain(labels[column]) in ESTIMATED_TIME.split(", ") else "duration"
    for missing, stand_in in _STAND_INS.get(kind, []):
        if missing not in fields and stand_in in fields:
            fields = [missing if field == stand_in else field for field in fields]
    if kind == "activities" and "name" not in fields:
        # A job is a project only where it has operations.
        spellings = list(map(plain, labels))
        if word := next((word for word in ("op", "job") if word in spellings and word not in chosen), None):
            fields[spellings.index(word)] = "name"
    return Header(kind, fields, [rank for _, rank in claims])


@lru_cache(4096)
def _recognise(header: str, kind: str) -> Claim:
    words = VOCABULARY[kind]
    bare = plain(re.sub(r"[(\[].*?[)\]]", " ", header))
    without_unit = " ".join(word for word in bare.split() if word not in TIME_UNITS and word not in ("in", "en"))
    camel = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    if words.get(without_unit) == "duration" and _PER_PIECE.search(header.lower()):
        return "each", len(words)
    for spelling in (plain(header), bare, camel, re.sub("(?<=[aou])e", "", bare)):
        if spelling in words:
            return words[spelling], _RANKS[kind][spelling]
    if words.get(without_unit) in TIMES:
        return words[without_unit], _RANKS[kind][without_unit]
    if words.get(unnumbered := re.sub(r" ?\d\d?$", "", bare)) in LISTS:
        return words[unnumbered], _RANKS[kind][unnumbered]
    if kind == "activities" and bare in TIME_UNITS and len(bare) > 2 and TIME_UNITS[bare] in ("hour", "minute"):
        return "duration", len(words)
    prefix = PREFIXES.get(bare.partition(" ")[0], "")
    if prefix in _KINDS_FIELDS[kind] and (":" in header or bare.startswith(("spends ", "budget ", "needs "))):
        return prefix, len(words)
    return "", 0


def subject_of(header: str) -> str:
    """The budget or pool that a header such as `Spends: Steel` names; "" for a bare `Spends`."""
    first, rest = re.split(r"[\s:]+|$", header.strip(), maxsplit=1)
    if plain(first) in PREFIXES:
        return "" if re.fullmatch(r"[(\[]\W?[)\]]", rest) else rest.strip("()[] ")
    return header.strip()


def time_unit_of(header: str, otherwise: str = "day") -> str:
    """Of the bare numbers under `Duration (h)`."""
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=ersonen)(?=tage)", " ", header)).split()
    return next((TIME_UNITS[word] for word in words if word in TIME_UNITS and word not in ("s", "m")), otherwise)
