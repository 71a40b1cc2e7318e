"""Priorities of activities, in words or in numbers."""

import re

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import rank_priorities
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.values import is_blank, is_number
from projects.exchange.words import by_word, plain
from projects.portfolio.document import MAX_PRIORITY
from projects.portfolio.wording import quoted

_MEDIUM = 3
_LEVELS = by_word(
    {
        1: "lowest trivial niedrigste",
        2: "low minor niedrig gering basse faible baja baixa bassa laag niski низкий",
        _MEDIUM: "medium normal med mittel moyenne normale media moyen sredni средний",
        4: "high major hoch haute élevée alta hoog wysoki высокий",
        5: "critical kritisch critique crítica urgent dringend urgente",
        6: "highest blocker höchste",
    }
)


def read_priorities(entries: list[Entry], field: str, notes: Notes) -> None:
    typed = {e.own_part or e.task: e.text(field) for e in entries if e.own_part or not e.task.children}
    typed = {task: "" if is_blank(text) else text for task, text in typed.items()}
    said = set(filter(None, typed.values()))
    if all(map(is_number, said)):
        numbers = {task: round(float(text.replace(",", ".") or 1)) for task, text in typed.items()}
        if len(set(numbers.values())) > 1:
            notes.add("Of two activities' priorities, the higher number goes first.")
            for task, number in numbers.items():
                task.priority = min(max(number, 1), MAX_PRIORITY)
        return
    known = {text: level for text in said if (level := _level(text)) is not None}
    for text in sorted(said - known.keys()):
        notes.about("These priorities are unknown, and were read as medium", text)
    levels = {task: known.get(text, _MEDIUM) for task, text in typed.items()}
    rank_priorities(levels)
    if len(set(levels.values())) > 1:
        first = max(levels, key=levels.__getitem__)
        notes.add(f"Priorities became numbers, up to {first.priority} for {quoted(typed[first] or 'none')}.")


def _level(text: str) -> int | None:
    words = plain(text[:100]).split()
    if len(words) == 1 and re.fullmatch(r"p\d", words[0]):
        return 6 - int(words[0][1])
    return next((_LEVELS[word] for word in words if word in _LEVELS), None)
