"""Tells a tracker's export by its headers, and what each of its columns holds."""

import re
from collections.abc import Callable
from typing import NamedTuple

from projects.exchange.readers.tables import tracker_words as words
from projects.exchange.words import by_word, plain

Claim = tuple[str, int]  # a field, and the rank of a header among those that mean it
# What users add to a board, and call what any table would.
_USUAL = {"name", "duration", "work", "start", "finish", "deadline", "not_before", "predecessors", "successors"}
_USUAL |= {"percent", "status", "done", "milestone", "activity_priority", "description", "notes", "spends", "share"}
_NEAREST = {"due": "deadline", "priority": "activity_priority"}  # a tracker's row never speaks for its project
_BRACKETS = re.compile(r"(.*?)\s*\((.+)\)")


class Tracker(NamedTuple):
    name: str
    words: dict[str, str]
    signs: list[set[str]]  # it has a header of each set

    def claim(self, label: str, usual: Callable[[str], Claim]) -> Claim:
        spelling = plain(label)
        if self is JIRA and label.startswith("?"):  # the Σ of a total over sub-tasks, in a code page that lacks it
            return "", 0
        if self is JIRA and "(" in label and spelling not in self.words:
            spelling = plain(found[2]) if (found := _BRACKETS.fullmatch(label)) and not jira_link_in(label) else ""
            if self.words.get(spelling) not in words.JIRA_CUSTOM:
                return "", 0
        if spelling in self.words:
            return self.words[spelling], list(self.words).index(spelling)
        if self is MONDAY and (ends := re.search(r"\s[-–]\s(start|end)$", label.lower())):
            return "start" if ends[1] == "start" else "finish", 2_000 + ("baseline" in spelling)
        field, rank = usual(label)
        field = _NEAREST.get(field, field)
        return (field, 1_000 + rank) if field in _USUAL or spelling in ("needs", "resource names") else ("", 0)


def _meaning(vocabulary: dict[str, str], *fields: str) -> set[str]:
    return {word for word, field in vocabulary.items() if field in fields}


_JIRA_KEYS = set(by_word({"": words.JIRA_KEYS}, ","))
_OF_ASANA = _meaning(words.ASANA, "group", "actual_finish", "account") - {"section"}
_OF_MONDAY = {"item id auto generated", "timeline start", *words.MONDAY_SUBITEMS} - {"subtasks"}
JIRA = Tracker("Jira", words.JIRA, [_meaning(words.JIRA, "name"), _meaning(words.JIRA, "id", "uid", "type")])
ASANA = Tracker("Asana", words.ASANA, [_meaning(words.ASANA, "id"), _meaning(words.ASANA, "name"), _OF_ASANA])
TRELLO = Tracker("Trello", words.TRELLO, [{"card name", "card url"}, _meaning(words.TRELLO, "id", "group")])
MONDAY = Tracker("monday", words.MONDAY, [_meaning(words.MONDAY, "name"), _OF_MONDAY])


def tracker_of(labels: list[str]) -> Tracker | None:
    spellings = {plain(label[:100]) for label in labels}
    if spellings & _JIRA_KEYS and len(spellings) > 2:
        return JIRA
    return next((each for each in (JIRA, ASANA, TRELLO, MONDAY) if all(sign & spellings for sign in each.signs)), None)


def jira_by_shape(labels: list[str], cells: list[str]) -> dict[int, str]:
    """In any language, an export of all fields opens with summary, key, ID, type, status, project key and name."""
    if min(len(labels), len(cells)) < 7 or not (key := re.fullmatch(r"([A-Z][A-Z\d_]+)-\d+", cells[1])):
        return {}
    fields = {0: "name", 1: "id", 2: "uid", 3: "type", 4: "status", 6: "project"}
    return fields if cells[2].isdecimal() and cells[5] == key[1] else {}


def jira_link_in(label: str) -> tuple[str, str] | None:
    """The direction and the link type in a header such as `Outward issue link (Blocks)`."""
    found = _BRACKETS.fullmatch(label)
    directions = filter(None, map(words.JIRA_DIRECTIONS.get, plain(found[1]).split() if found else ()))
    return (direction, found[2]) if found and (direction := next(directions, None)) else None
