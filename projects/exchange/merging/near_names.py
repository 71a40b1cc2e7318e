"""Asks whether a name that is new means a pool or a person with a name like it."""

import re
from collections import defaultdict

from projects.exchange.merging.memory import SharedMemory
from projects.exchange.needs import rename_needs
from projects.exchange.questions import Questions
from projects.exchange.words import plain
from projects.portfolio.document import Pool, Portfolio, Unit
from projects.portfolio.wording import quoted
from projects.portfolio.worked import lines_of

NEW = "new"


def match_names(
    new: Portfolio, sized: set[str], stored: list[Pool], memory: SharedMemory, questions: Questions
) -> dict[str, str]:
    """Changes `new` and `sized`, the pools whose units the reader made up. Returns the new names by the old."""
    known = {*memory.pools, *memory.units, *(pool.name.lower() for pool in stored)}
    known |= {unit.name.lower() for pool in stored for unit in pool.units}
    unknown = [pool for pool in new.pools if pool.name.lower() not in known and (pool.units or pool.name in sized)]
    shared = [pool for pool in stored if pool.project is None] if unknown else []
    people = {unit.name: unit for pool in shared for unit in pool.units}
    aliases, typos, names = defaultdict(set), defaultdict(set), {}
    for name in [*(pool.name for pool in shared), *people]:
        for alias in {name, *(_aliases(people[name]) if name in people else ())}:
            aliases[_letters(alias)].add(name)
        for shortened in _shortened(name):
            typos[shortened].add(name)
    for pool in unknown:
        same = aliases[_letters(pool.name)] if _letters(pool.name) else set()
        near = {name for shortened in _shortened(pool.name) for name in typos[shortened]}
        # A letter that is dropped, added or swapped makes no other trade, but it may make another person.
        likely = same or {name for name in near if name not in people and _is_slip(name, pool.name)}
        if offered := sorted(name for name in same | near if pool.name in sized or name not in people):
            choices = {name: f"means {quoted(name)}" for name in offered[:20]} | {NEW: "is new"}
            proposed = min(likely) if len(likely) == 1 and likely <= choices.keys() else NEW
            if (answer := questions.ask("name", pool.name, choices, proposed, is_guess=True)) != NEW:
                names[pool.name] = answer
    listed = {names.get(pool.name, pool.name).lower() for pool in new.pools if pool.name not in sized}
    new.pools = [
        pool for pool in new.pools if pool.name not in sized or names.get(pool.name, pool.name).lower() not in listed
    ]
    for pool in new.pools:
        sized |= {names[pool.name]} if pool.name in sized and pool.name in names else set()
        pool.name = names.get(pool.name, pool.name)
        for unit in pool.units:
            unit.also_in = [names.get(name, name) for name in unit.also_in]
    for _, line in (pair for project in new.projects for pair in lines_of(project)):
        line.unit = names.get(line.unit, line.unit)
    rename_needs(new.projects, names)
    return names


def _letters(name: str) -> str:
    return plain(name).replace(" ", "")


def _aliases(unit: Unit) -> list[str]:
    """A user name, the surname first, and the first name. A machine or a numbered member has none."""
    *first, last = unit.name.split() or [""]
    is_named = unit.kind == "person" and not last.isdecimal()
    return [unit.email.partition("@")[0], " ".join([last, *first]), *first[:1]] if is_named else []


def _shortened(name: str) -> set[tuple[str, ...]]:
    """Two names that are one slip apart have one of these in common. “Crew 1” and “Crew 2”, or A and B, have not."""
    letters, marks = _letters(name)[:40], re.findall(r"\d+|\b\w\b", plain(name))
    return {(letters[:cut] + letters[cut + 1 :], *marks) for cut in range(len(letters) + 1) if len(letters) > 4}


def _is_slip(name: str, typed: str) -> bool:
    return len(_letters(name)) != len(_letters(typed)) or sorted(_letters(name)) == sorted(_letters(typed))
