"""Unicode can spell “é” as one character or two. A document's names take the spelling that is stored."""

import unicodedata
from collections.abc import Iterator

import msgspec

from projects.portfolio.document import Portfolio


def as_stored(given: Portfolio, known: Portfolio) -> Portfolio:
    stored, own = ({name for name in _names(one) if not name.isascii()} for one in (known, given))
    by_letters = {_composed(name).lower(): name for name in stored}
    # As JSON, since names are also keys, as in a mode's needs, and the values by which parts refer to each other.
    text = original = msgspec.json.encode(given) if own - stored else b""
    for name in own - stored:
        if match := by_letters.get(_composed(name).lower()):
            form = _composed(name) if match == _composed(match) else unicodedata.normalize("NFD", name)
            if (spelling := match if _composed(match) == _composed(name) else form) not in own:
                text = text.replace(msgspec.json.encode(name), msgspec.json.encode(spelling))
    return given if text == original else msgspec.json.decode(text, type=Portfolio)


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
