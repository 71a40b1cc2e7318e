"""Reads the tables on a file's sheets as one portfolio."""

from copy import deepcopy

from msgspec.structs import replace

from projects.exchange import limits
from projects.exchange.needs import redirect_hours, redirect_needs
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.flattening import flatten
from projects.exchange.readers.tables.columns import FIELDS, IGNORE
from projects.exchange.readers.tables.finding import find_tables, presumed_table
from projects.exchange.readers.tables.gathering import read_projects
from projects.exchange.readers.tables.marks import apply_marks
from projects.exchange.readers.tables.people import read_people
from projects.exchange.readers.tables.recognising import columns_of, propose_columns, settle_columns
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.values import RowKey, Values
from projects.exchange.readers.tables.vocabulary import VOCABULARY
from projects.exchange.source import Reading, Source, Unclear
from projects.exchange.words import plain
from projects.portfolio.document import Pool
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted


def read_sheets(source: Source, sheets: list[Sheet]) -> Reading:
    damage: dict[str, RowKey] = {}
    while source.options.skip_damaged:  # a row may turn out damaged only once another has gone
        try:
            return _read(source, deepcopy(sheets), damage)
        except Unclear as refusal:
            if refusal.asks != ["skip_damaged"]:
                raise
    return _read(source, sheets, damage)


def _read(source: Source, sheets: list[Sheet], damage: dict[str, RowKey]) -> Reading:
    """Leaves out the rows in `damage`, and adds to it those that it finds."""
    notes = Notes()
    for problem in sorted(damage, key=damage.__getitem__):
        notes.add(f"Left out as damaged. {problem}")
    chosen = _chosen(source)
    tables = _tables(source, sheets, chosen, notes)
    _note_sheets(sheets, tables, notes)
    plain_rows = (len(t.rows) for t in tables if t.header.kind == "activities" and "mode" not in t.columns)
    limits.check_listed(sum(plain_rows), limits.MAX_TASKS, "tasks")
    kinds: dict[str, list[Table]] = {}
    for table in tables:
        apply_marks(table, notes)
        kinds.setdefault(table.header.kind, []).append(table)
    values = Values(source, tables, notes, set(damage.values()))
    for table in tables:
        for row in table.rows:
            if table.header.kind == "activities" or row.number in table.sheet.unclosed:
                values.check_cells(table, row)
        if table.header.kind != "activities":  # whose rows keep their places, by which links may name them
            table.rows = [row for row in table.rows if not values.is_skipped(table, row)]
    people = read_people(kinds.get("people", []) + kinds.get("absences", []), source.known, values)
    resources = Resources(source.known.pools + people, values)
    for table in kinds.get("resources", []):
        resources.read(table)
    for pool in people:
        if resource := resources.by_name.get(pool.name.lower()):
            resource.stated = False  # its people are its size, whatever its maximum
    for table in kinds.get("activities", []):
        settle_columns(table, resources, chosen, values.questions)
    outlines, defaulted = read_projects(source, kinds, resources, values)
    for task in defaulted:
        task.is_defaulted = True
        notes.about(f"Rows with no length got the default, {values.default_text}", task.name)
    columns = columns_of(tables, notes)
    if values.problems:
        problems = sorted(values.problems, key=values.problems.__getitem__)
        damage |= values.problems
        raise Unclear(problems, columns, values.asks or ["skip_damaged"], values.questions.asked.values())
    reading = flatten(source, "table", outlines, resources.in_use(outlines), None, notes)
    reading.columns, reading.questions = columns, list(values.questions.asked.values())
    reading.is_partial = bool(damage)
    reading.can_link = any(t.is_routing or t.columns.keys() & {"predecessors", "successors"} for t in tables)
    _add_people(reading, people, source, notes)
    return reading


def _add_people(reading: Reading, people: list[Pool], source: Source, notes: Notes) -> None:
    """Named people take the place of the numbered units that a pool would get."""
    portfolio = reading.portfolio
    units = [unit for pool in people for unit in pool.units]
    named = {pool.name.lower() for pool in people} | {unit.name.lower() for unit in units}
    listed_twice = [pool for pool in portfolio.pools if pool.name.lower() in named]
    portfolio.pools = people + [pool for pool in portfolio.pools if pool.name.lower() not in named]
    names = {unit.name.lower(): unit.name for pool in portfolio.pools for unit in pool.units}
    portfolio.duties = [replace(d, unit=name) for d in portfolio.duties if (name := names.get((d.unit or "").lower()))]
    calendars = {unit.calendar for unit in units}
    portfolio.calendars += [calendar for calendar in source.known.calendars if calendar.name in calendars]
    reading.sized_pools -= {pool.name for pool in listed_twice}
    redirect_needs(portfolio.projects, [pool.name for pool in listed_twice], people, notes)
    redirect_hours(portfolio.projects, portfolio.pools, {})
    reading.notes = notes.lines()


def _chosen(source: Source) -> dict[str, str]:
    known = [IGNORE, *(name for fields in FIELDS.values() for name in fields)]
    for name in source.options.columns.values():
        if name not in known:
            raise Refused(f"A column cannot hold {quoted(name)}. Choose from: {', '.join(known)}.")
    return {plain(label) or label: name for label, name in source.options.columns.items()}


def _tables(source: Source, sheets: list[Sheet], chosen: dict[str, str], notes: Notes) -> list[Table]:
    tables = []
    for sheet in sheets:
        tables += find_tables(sheet, source.title, chosen)
        limits.check_count(len(tables), limits.MAX_PROJECTS, "tables")
    if any(table.is_own_export for table in tables):  # whose other sheets say the same again, by unit and by day
        return [t for t in tables if t.is_own_export or t.header.kind in ("projects", "people")]
    if any(table.header.kind not in ("projects", "assignments", "links") for table in tables):
        return tables
    found = list(filter(None, (presumed_table(sheet, chosen) for sheet in sheets)))
    if not found:
        raise Refused("The file is empty.")
    table = max(found, key=lambda table: table.header.is_to_do_list)
    if table.header.is_to_do_list:
        return [table, *(other for other in tables if other.sheet is not table.sheet)]
    if "name" not in chosen.values() and "email" in map(VOCABULARY["people"].get, map(plain, table.labels)):
        raise Unclear(["A table of people needs a name and a pool."], columns_of([table], notes), ["columns"])
    if len(table.labels) > 1 and not table.header.is_complete:
        propose_columns(table, chosen, notes)
    if "name" not in table.columns or table.header.kind == "projects" or not (table.labels[1:] or chosen):
        labels = listed([quoted(label) for label in table.labels], 10)
        problem = f"No column was recognised as the name of an activity, among {labels}. Say what the columns hold."
        raise Unclear([problem], columns_of([table], notes), ["columns"])
    return [table]


def _note_sheets(sheets: list[Sheet], tables: list[Table], notes: Notes) -> None:
    for tracker in dict.fromkeys(table.tracker.name for table in tables if table.tracker):
        notes.add(f"The file was read as an export from {tracker}.")
    for sheet in sheets:
        if sheet.is_hidden:
            notes.about("Hidden sheets were left out", sheet.name)
        elif any(map(any, sheet.rows)) and all(table.sheet.name != sheet.name for table in tables):
            notes.about("Sheets with no table that was recognised were left out", sheet.name)
