"""Tables of people and machines with their pools, and of absences."""

import re
from collections import defaultdict
from typing import Literal

from projects.exchange.cells import BadCell
from projects.exchange.readers.tables.attendance import read_attendance
from projects.exchange.readers.tables.namesakes import Namesakes
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.values import Values, is_blank
from projects.exchange.source import tidy
from projects.exchange.words import by_word, plain
from projects.portfolio.document import Pool, Portfolio, Unit
from projects.portfolio.validation import is_email
from projects.portfolio.wording import listed, quoted

Kind = Literal["person", "machine"]
_KIND_WORDS: dict[Kind, str] = {
    "person": "person people human employee staff work labour labor mensch mitarbeiter personne persona",
    "machine": "machine equipment vehicle tool plant maschine gerat equipement engin maquina",
}
_KINDS = by_word(_KIND_WORDS)


def read_people(tables: list[Table], known: Portfolio, values: Values) -> list[Pool]:
    """A person may have several rows, one for each skill or absence. Those who exist already need no pool."""
    stored = {unit.name.lower(): (pool.name, unit.name) for pool in known.pools for unit in pool.units}
    whole = {pool.name.lower() for pool in known.pools}
    units: dict[str, Unit] = {}
    skills: dict[str, list[str]] = defaultdict(list)
    for table, row, name in _named_rows(tables, known, values):
        key, own = name.lower(), _pools_in(table, row, whole, values)
        if key not in units and key not in stored and not own:
            message = f"{quoted(name)} is new, and needs a pool."
            values.refuse(table, row, table.columns.get("pool", table.columns["name"]), message)
            continue
        if key in stored and not table.text(row, "pool"):
            own.insert(0, stored[key][0])
        skills[key] += own
        _fill(units.setdefault(key, Unit(name=stored[key][1] if key in stored else name)), table, row, known, values)
    pools: dict[str, Pool] = {}
    for key, unit in units.items():
        names = list(dict.fromkeys(pools.setdefault(name.lower(), Pool(name=name)).name for name in skills[key]))
        home = stored[key][0].lower() if key in stored else ""
        names.sort(key=lambda name: name.lower() != home)  # whoever exists stays in their own pool
        if names:
            pools[names[0].lower()].units.append(unit)
            unit.also_in = names[1:]
        if unit.also_in:
            values.notes.about("These are in several pools, of which the first is their own", unit.name, listed(names))
    return list(pools.values())


def _named_rows(tables: list[Table], known: Portfolio, values: Values) -> list[tuple[Table, Row, str]]:
    namesakes = Namesakes(known.pools, values.former_emails, values.notes)
    addresses: dict[str, set[str]] = defaultdict(set)
    rows = []
    for table in sorted(tables, key=lambda table: table.header.kind == "absences"):
        for row in table.rows:
            if table.is_total(row) and not table.text(row, "pool"):
                values.notes.about("Rows of totals were left out", table.text(row, "name"), f"row {row.number}")
                continue
            name = tidy(" ".join(values.text(table, row, field) for field in ("first_name", "name")))
            email = values.read(table, row, "email", _parse_email) or ""
            addresses[name.lower()].update([email.lower()] if email else [])
            rows.append((table, row, name, email))
    named = []
    for table, row, name, email in rows:
        if not name:
            values.refuse(table, row, table.columns["name"], "A name is needed.")
        elif len(addresses[name.lower()]) > 1 and not email:
            message = f"Several people are called {quoted(name)}. Give the e-mail address of the one who is meant."
            values.refuse(table, row, table.columns["name"], message)
        else:
            named.append((table, row, namesakes.name_of(name, email)))
    return named


def _pools_in(table: Table, row: Row, whole: set[str], values: Values) -> list[str]:
    """A comma parts pools too, but not in the name of one that exists."""
    columns = table.every("pool") + table.every("also_in")
    texts = [values.read(table, row, column, str) or "" for column in columns]
    parts = [tidy(part) for text in texts for part in re.split(r"[;\n|]", text)]
    lists = ([part] if part.lower() in whole else re.split(r",(?![^(]*\))", part) for part in parts)
    return [name for names in lists for name in map(tidy, names) if not is_blank(name)]


def _fill(unit: Unit, table: Table, row: Row, known: Portfolio, values: Values) -> None:
    kind = table.text(row, "kind")
    if plain(kind) in _KINDS:
        unit.kind = _KINDS[plain(kind)]
    elif kind and table.header.kind == "people":
        values.notes.about("A kind that is neither person nor machine was read as person", unit.name, quoted(kind))
    unit.email = values.read(table, row, "email", _parse_email) or unit.email
    if typed := values.read(table, row, "calendar", tidy):
        unit.calendar = next((each.name for each in known.calendars if each.name.lower() == typed.lower()), None)
        if not unit.calendar:
            finding = "There is no calendar of this name, so the organisation's holds"
            values.notes.about(finding, typed, f"for {quoted(unit.name)}")
    for name, rate in values.rates(table, row).items():
        setattr(unit, name, rate)
    read_attendance(unit, table, row, values)


def _parse_email(text: str) -> str:
    if not is_email(text):
        raise BadCell(f"{quoted(text)} is not an e-mail address.")
    return text
