"""Sorts the rows of a table of activities into tasks, further modes and remarks."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from projects.exchange import limits
from projects.exchange.readers.outline.tasks import LASTING_KEY, ROW_KEY, Outline, Task
from projects.exchange.readers.tables.projects import Projects
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.trackers import ASANA
from projects.exchange.readers.tables.values import Values
from projects.portfolio.document import MAX_NUMBER
from projects.portfolio.wording import quoted

_ROUNDED = re.compile(r"\d[.,]\d+E\+[1-9]\d", re.IGNORECASE)  # a long ID that has been through a spreadsheet


@dataclass(eq=False)
class Entry:
    table: Table
    rows: list[Row]  # one for each mode
    outline: Outline
    task: Task
    id: str  # as predecessors name it; "" in a table without IDs
    position: int
    status: str = ""  # as `states` names them; "" where the row does not say
    is_left_out: bool = False
    own_part: Task | None = None  # of a parent that is work itself too

    def text(self, field: str) -> str:
        return self.table.text(self.rows[0], field)

    @property
    def references(self) -> set[str]:
        """The keys by which a link may name it."""
        return {key_of(self.task.name), self.id if "id" in self.table.columns else str(self.position)} - {""}


def reference_in(link: str) -> str:
    """Without its type and its lag."""
    return re.sub(r"(?i)\s*((FS|SS|FF|SF)\s*)?([+-].*)?$", "", link.strip()[:100], count=1)


def key_of(reference: str) -> str:
    """`03`, `3.0` and `3` are one ID, and letter case plays no part."""
    if re.fullmatch(r"\d([.,]\d{1,9})?[eE]\+0\d", reference):
        reference = f"{Decimal(reference.replace(',', '.')).normalize():f}"
    whole = re.fullmatch(r"#?0*(\d+?)(?:[.,]0+)?\.?", reference) if len(reference) < 20 else None
    return whole[1] if whole else " ".join(reference.casefold().split())


def read_entries(table: Table, project: str, projects: Projects, values: Values) -> list[Entry]:
    entries: list[Entry] = []
    seen: dict[tuple[Outline, str], Entry] = {}
    if table.tracker is ASANA:
        project = _exported_project(table) or project
    heading = ""
    for row in table.rows:
        if table.is_heading(row) and not table.tracker:
            heading = table.text(row, "group")
            values.notes.about("Rows with only a name are no activities, but head the group of those below", heading)
            continue
        if not _is_data(table, row, values):
            continue
        if table.tracker is not ASANA and (named := values.text(table, row, "project")).strip("-–—"):
            project = named
        outline = projects.named(project)
        name, code = values.text(table, row, "name"), _code(table, row, values)
        typed_id = key_of(code)
        earlier = entries[-1] if entries and not typed_id else None
        if typed_id or (earlier and name and name.casefold() != earlier.task.name.casefold()):
            earlier = seen.get((outline, typed_id or name.casefold()))
        if earlier and earlier.outline is outline and _is_further_mode(table, row, earlier):
            earlier.rows += [] if values.is_skipped(table, row) else [row]
        elif earlier and typed_id and table.tracker:
            values.notes.about("Items that are listed again were read once", name, f"row {row.number}")
        elif earlier and typed_id:
            message = f"Row {earlier.rows[0].number} has the ID {quoted(typed_id)} too."
            values.refuse(table, row, table.columns["id"], message)
        else:
            if not name:
                values.refuse(table, row, table.columns["name"], "A name is needed.")
            limits.check_listed(len(entries) + 1, limits.MAX_TASKS, "tasks")
            group = _group(table, row, values)
            heading = heading if group in ("", heading) else ""
            task = Task(_key(table, row, code), name, _number(table, typed_id), ways=[], group=group or heading)
            entries.append(Entry(table, [row], outline, task, typed_id, len(entries) + 1))
            seen[outline, typed_id or name.casefold()] = entries[-1]
    return entries


def _exported_project(table: Table) -> str:
    """A task lists every project that it is in, and a subtask none. The one that was exported is in every list."""
    lists = Counter(table.texts("project"))
    names = Counter(name.strip() for text in lists.elements() for name in dict.fromkeys([text, *text.split(",")]))
    return max(names, key=lambda name: (names[name], name in lists), default="")


def _code(table: Table, row: Row, values: Values) -> str:
    code = values.text(table, row, "id") or (table.text(row, "uid") if table.tracker else "")
    if table.tracker and _ROUNDED.fullmatch(code):
        values.notes.add("A spreadsheet has rounded the IDs, so a newer export will be matched by names.")
        return ""
    return code


def _key(table: Table, row: Row, code: str) -> str:
    if table.tracker and code:
        return LASTING_KEY + (key_of(code) if code[0].isdecimal() else code.upper())
    if not code and not table.text(row, "uid"):
        return ROW_KEY
    return table.text(row, "uid") or (ROW_KEY + key_of(code) if re.fullmatch(r"[\d.]*", key_of(code)) else code)


def _number(table: Table, typed_id: str) -> int | None:
    """KILN-12 is number 12."""
    found = re.fullmatch(r"(?:\w+-)?(\d{1,10})" if table.tracker else r"(\d{1,10})", typed_id)
    return int(found[1]) if found and int(found[1]) <= MAX_NUMBER else None


def _group(table: Table, row: Row, values: Values) -> str:
    """Of the sprints that an item has been in, the last."""
    groups = [row.at(column) for column in table.every("group") if row.at(column)]
    return groups[-1] if groups[1:] else values.text(table, row, "group")


def _is_data(table: Table, row: Row, values: Values) -> bool:
    said = {field for field in table.columns if table.text(row, field)}
    first = next((cell.strip() for cell in row.cells if cell.strip()), "")
    if table.tracker:  # where an item may have no name yet, and anything else has no ID
        is_remark = "name" not in said or (len(said) == 1 and "id" in table.columns)
        is_remark |= "id" in table.columns and "id" not in said and table.is_total(row)
    else:
        is_total = table.is_total(row) and not said >= {"id", "name"}
        is_total &= "name" not in said or not said & {"predecessors", "needs"}
        is_remark = is_total or (len(said) <= 1 and (first.startswith("# ") or "name" not in said))
        is_remark |= "name" not in said and said <= {"done", "active", "milestone", "percent", "status"}
    if is_remark and (table.tracker or not first.isdecimal()):
        values.notes.about("Rows that are no activity were left out", first, f"row {row.number}")
    return not is_remark


def _is_further_mode(table: Table, row: Row, earlier: Entry) -> bool:
    mode, name = table.text(row, "mode").casefold(), table.text(row, "name").casefold()
    taken = [table.text(other, "mode").casefold() or "normal" for other in earlier.rows]
    return bool(mode) and mode not in taken and name in ("", earlier.task.name.casefold()) and len(taken) < 100
