"""Settles what a column holds where its header alone cannot tell, and says which columns were not read."""

import re

from projects.exchange.notes import Notes
from projects.exchange.questions import Questions
from projects.exchange.readers.constraints import CONSTRAINTS
from projects.exchange.readers.tables.columns import field_of
from projects.exchange.readers.tables.projects import AIMS
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.tracker_words import JIRA_LINKS
from projects.exchange.readers.tables.trackers import JIRA, jira_link_in
from projects.exchange.readers.tables.vocabulary import JOB
from projects.exchange.source import Column
from projects.exchange.words import LINK_NAMES, LINK_TYPES, NO, TIME_UNITS, YES, plain
from projects.portfolio.wording import listed, quoted

_MAPPED_KINDS = ("activities", "people", "absences", "projects")
_NUMERIC = ("work", "hours", "setup", "each", "low", "high", "share", "fewest", "remaining", "remaining_work", "spent")
_FLAGS = ("elapsed", "may_split", "one_crew", "in_one_go", "reserve", "tentative", "active")
_CODE = re.compile(r"[A-Z]?[A-Z\d]\d*")
_BEARING = re.compile(
    r"\b(start|finish|end|dates?|due|deadline|constraint|calendar|duration|work|effort|estimat\w*|points?|remaining|"
    r"lag|delay|depend\w*|block\w*|pred\w*|links?|qty|quantity|shift|leave|timeline|fte)\b"
)
_BOOKKEEPING = re.compile(r"^σ|\b(ratio|attachment|reminder|type|baseline|variance|late|paused)\b")


def settle_columns(table: Table, resources: Resources, chosen: dict[str, str], questions: Questions) -> None:
    for column, (label, field) in enumerate(zip(table.labels, table.header.fields, strict=True)):
        if table.tracker is JIRA and (link := jira_link_in(label)):
            _settle_link(table, column, *link, questions, is_chosen=plain(label) in chosen)
        if plain(label) in chosen:
            continue
        texts = [text for row in table.rows if (text := row.at(column))] if field or resources.is_pool(label) else []
        if not field and resources.is_pool(label) and all(text[0] in "0123456789" for text in texts):
            table.reassign({column: "need"})  # how many of the pool's units
        elif texts and not _suits(field, texts):
            table.reassign({column: ""})
    for main, detail in (("each", "quantity"), ("constraint", "constraint_date")):
        if main not in table.columns and detail in table.columns:
            table.reassign({table.columns[detail]: ""})
    if not chosen and not table.tracker:
        _find_jobs(table)
        _find_codes(table)


def _settle_link(table: Table, column: int, direction: str, name: str, questions: Questions, is_chosen: bool) -> None:
    meaning = JIRA_LINKS.get(plain(name), "none")
    if any(row.at(column) for row in table.rows):
        choices = LINK_NAMES | {"reversed": "finish to start, the other way round", "none": "no order of work"}
        meaning = questions.ask("link", name, choices, meaning, is_guess=plain(name) not in JIRA_LINKS)
    table.link_types[column] = LINK_TYPES.get(meaning.lower(), "FS")
    if meaning != "none" and not is_chosen:
        comes_second = (meaning == "reversed") == (direction == "outward")
        table.reassign({column: "predecessors" if comes_second else "successors"})


def propose_columns(table: Table, chosen: dict[str, str], notes: Notes) -> None:
    """Where no header tells: the names are the most varied words, and the lengths the first numbers that are no IDs."""
    free = [at for at, label in enumerate(table.labels) if not table.header.fields[at] and plain(label) not in chosen]
    cells = {column: [text for row in table.rows[:200] if (text := row.at(column))] for column in free}
    words = {column: len({text for text in own if re.match(r"\W*[^\W\d]\D", text)}) for column, own in cells.items()}
    lengths = [
        column
        for column, own in cells.items()
        if all(re.fullmatch(r"\d{1,3}([.,]\d\d?)? ?[^\W\d]*", text) for text in own)
        and not all(text.isdecimal() and int(text) - place == int(own[0]) for place, text in enumerate(own))
    ]
    names = sorted(filter(words.get, words), key=lambda column: -words[column])
    for field, columns in (("name", names), ("duration", [] if "work" in table.columns else lengths)):
        if field not in table.columns and columns:
            table.reassign({columns[0]: field})
            notes.add(f"No header was recognised as the {field}, so {quoted(table.label(field))} was read as that.")


def _suits(field: str, texts: list[str]) -> bool:
    """“Effort” may be high or low, and “Done” a date or a per cent."""
    if field in _NUMERIC:
        return any(re.match(r"[~e=#]|PT|[.,]?\d", text) and not text.isalpha() for text in texts)
    if field == "done":
        return not any(re.search(r"\d[\d.,%/-]", text) for text in texts)
    if field == "constraint":
        return any(plain(text[:100]) in CONSTRAINTS for text in texts)
    if field == "aim":
        return any(plain(text) in AIMS for text in texts)
    return field not in _FLAGS or any(plain(text) in YES | NO for text in texts)


def _find_jobs(table: Table) -> None:
    """A job is a project only where it has operations, or several rows."""
    label = plain(table.label("project"))
    if label in JOB.split(", ") and not table.is_routing and len(set(table.texts("project"))) == len(table.rows):
        job = table.columns["project"]
        is_name = label == "job" and field_of(table.label("name")) == "description"
        table.reassign({job: "name", table.columns["name"]: "description"} if is_name else {job: ""})


def _find_codes(table: Table) -> None:
    """Textbooks put A, B under “Activity”, and workshops 10, 20 under “Operation”, with names in “Description”."""
    coded = (_CODE.fullmatch(table.text(row, "name")) and table.text(row, "description") for row in table.rows)
    if "id" not in table.columns and "description" in table.columns and all(coded):
        table.reassign({table.columns["name"]: "id", table.columns["description"]: "name"})


def columns_of(tables: list[Table], notes: Notes) -> list[Column]:
    columns: dict[str, Column] = {}
    unread: dict[str, None] = {}
    for table in tables:
        for column, (label, field) in enumerate(zip(table.labels, table.header.fields, strict=True)):
            sample = next((row.at(column) for row in table.rows if row.at(column)), "")
            if sample and field in ("", "role", "initials"):
                unread[label] = None
            is_new = label not in columns or not columns[label].sample
            if is_new and (sample or field) and table.header.kind in _MAPPED_KINDS:
                columns[label] = Column(label, field, sample[:60], table.header.kind)
    # A tracker has more columns than a note can name, and these must not be among the rest.
    if bearing := [label for label in unread if _may_bear(plain(label))]:
        names = listed([quoted(label) for label in bearing], 60)
        notes.add(f"These columns may bear on dates or work, and were not read: {names}.")
    for label in unread:
        if label not in bearing:
            notes.about("Columns that were not read", label)
    return list(columns.values())


def _may_bear(label: str) -> bool:
    has_unit = any(len(word) > 2 and word in TIME_UNITS for word in label.split())
    return bool(has_unit or _BEARING.search(label)) and not (_BOOKKEEPING.search(label) and "constraint" not in label)
