"""Unicode can spell “é” as one character or two. A document's names take the spelling that is stored."""

import unicodedata
from collections.abc import Iterator
from typing import Any

import msgspec

from projects.portfolio.document import Portfolio

_FREE_TEXT = {"notes", "note"}


def as_stored(given: Portfolio, known: Portfolio) -> Portfolio:
    stored, own = ({name for name in _names(one) if not name.isascii()} for one in (known, given))
    by_letters = {_composed(name).lower(): name for name in stored}
    spellings = {}
    for name in own - stored:
        if match := by_letters.get(_composed(name).lower()):
            form = _composed(name) if match == _composed(match) else unicodedata.normalize("NFD", name)
            if (spelling := match if _composed(match) == _composed(name) else form) not in own:
                spellings[name] = spelling
    return msgspec.convert(_respelt(msgspec.to_builtins(given), spellings), Portfolio) if spellings else given


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _names(portfolio: Portfolio) -> Iterator[str]:
    yield from (calendar.name for calendar in portfolio.calendars)
    yield from (duty.name for duty in portfolio.duties)
    for pool in portfolio.pools:
        yield from (pool.name, *(unit.name for unit in pool.units))
    for project in portfolio.projects:
        yield from (project.name, *project.budgets)
        for activity in project.activities:
            yield from (activity.name, activity.group, *(mode.name for mode in activity.modes))


def _respelt(value: Any, spellings: dict[str, str]) -> Any:
    """Names are also keys, as in a mode's needs, and the values by which parts refer to each other."""
    if isinstance(value, dict):
        return {spellings.get(k, k): v if k in _FREE_TEXT else _respelt(v, spellings) for k, v in value.items()}
    if isinstance(value, list):
        return [_respelt(one, spellings) for one in value]
    return spellings.get(value, value) if isinstance(value, str) else value
