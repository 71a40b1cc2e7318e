"""Finds the rows that cells name: predecessors, successors, and the tasks of separate links and assignments."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

from projects.exchange import limits
from projects.exchange.cells import MAXIMUM, BadCell, Span, parse_links, split_commas
from projects.exchange.readers.outline.tasks import NO_TIME, Outline, Task, TaskLink
from projects.exchange.readers.tables.columns import time_unit_of
from projects.exchange.readers.tables.entries import Entry, key_of, reference_in
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.values import Values
from projects.exchange.words import LINK_NAMES, LINK_TYPES, plain
from projects.portfolio.document import Crew, LinkType
from projects.portfolio.wording import quoted

_CREWS: dict[str, Crew] = {"same_crew": "same", "different_crew": "different"}
# Smartsheet's link with a deleted row, and MS Project's with a task of another file.
_ELSEWHERE = re.compile(r"(?:^|[,;]) ?(#REF(?![!\w])[^,;]*|[^,;]{1,300}\.mpp\\\d[^,;]*)")
_TYPED = re.compile(r"(?:^|(?<=[,;]))(?<![+-]\d,)( ?\d+)([^\W\d]{2})(?= ?(?:[-+,;]|$))")  # as 3FS, in any language
_WHOLE_PROJECT = ("all", "yes", "true", "project", "whole project")
_NOTHING = ("no", "false")
_LONG_WEEKEND = 4  # days from a finish to the start that it drives, at most


class References:
    """An ID or a name means the row of its own project, else the only such row; `Project:3` says which."""

    def __init__(self, entries: list[Entry], values: Values) -> None:
        self._entries, self._values, self._notes = entries, values, values.notes
        self._by_name: dict[tuple[Table, int], bool] = {}
        self._projects = {entry.outline.name.casefold(): entry.outline for entry in entries}
        self._ids: dict[tuple[Outline | None, str], list[Task]] = defaultdict(list)
        self._names: dict[tuple[Outline | None, str], list[Task]] = defaultdict(list)
        by_outline_number = _link_by_outline_number(entries)
        self._left_out = {entry.task for entry in entries if entry.is_left_out}
        counted = [e for e in entries if "id" not in e.table.columns and not e.table.tracker and not by_outline_number]
        positions = _positions(counted, values)
        for entry in entries:
            has_id = entry.table.tracker or "id" in entry.table.columns
            own = str(positions[entry]) if entry in positions else entry.id if has_id else key_of(entry.text("wbs"))
            if entry.table.tracker and key_of(entry.text("uid")) not in ("", own):
                self._ids[None, key_of(entry.text("uid"))].append(entry.task)
            for scope in (entry.outline, None):
                self._ids[scope, own].append(entry.task)
                self._names[scope, key_of(entry.task.name)].append(entry.task)
                if by_outline_number and "." in entry.text("wbs") and key_of(entry.text("wbs")) != own:
                    self._names[scope, key_of(entry.text("wbs"))].append(entry.task)

    def link(self, tables_of_links: list[Table]) -> None:
        """A pair may be given three times. A table of links says most about it, and a column of successors least."""
        linked: set[tuple[Task, Task]] = set()
        for links in (self._listed(tables_of_links), self._typed("predecessors"), self._typed("successors")):
            pairs = set()
            for count, (after, link) in enumerate(links):
                limits.check_count(count, limits.MAX_LINKS, "links")
                if self._left_out & {link.before, after}:
                    finding = "Links with rows that were left out are left out too"
                    self._notes.about(finding, f"{link.before.name} → {after.name}")
                elif (link.before, after) not in linked:
                    after.links.append(link)
                    pairs.add((link.before, after))
            linked |= pairs
        for entry in self._entries:
            for field, crew in _CREWS.items():
                self._values.read(entry.table, entry.rows[0], field, partial(self._bind_crews, entry, crew))
            spans = self._values.read(entry.table, entry.rows[0], "spans", partial(self._parse_spanned, entry))
            entry.task.spans = spans or False

    def _parse_spanned(self, entry: Entry, text: str) -> bool | list[Task]:
        if entry.task.children:
            raise BadCell("A summary spans its own tasks already.")
        if plain(text) in _WHOLE_PROJECT or plain(text) in _NOTHING:
            return plain(text) in _WHOLE_PROJECT
        named = [leaf for link in self._parse_links(entry, text) for leaf in link.before.leaves()]
        if not set(named) <= {*entry.outline.tasks, *self._left_out}:
            raise BadCell("An activity can span only others of its own project.")
        return [task for task in dict.fromkeys(named) if task is not entry.task and task not in self._left_out]

    def _typed(self, field: str) -> Iterator[tuple[Task, TaskLink]]:
        for entry in (one for one in self._entries if not self._values.is_skipped(one.table, one.rows[0])):
            for row, column in product(entry.rows, entry.table.every(field)):
                for link in self._cell(entry, row, column) if row.at(column) else []:
                    turned = link.before, link._replace(before=entry.task)
                    yield (entry.task, link) if field == "predecessors" else turned

    def _cell(self, entry: Entry, row: Row, column: int) -> list[TaskLink]:
        table = entry.table

        def parse(text: str) -> list[TaskLink]:
            for found in _ELSEWHERE.finditer(text):
                finding = "Links with deleted rows, or with tasks of other files, were left out"
                self._notes.about(finding, entry.task.name, quoted(found[1]))
            if not (text := _ELSEWHERE.sub("", text).strip(",; ")):
                return []
            if table.tracker:
                return self._parse_items(entry, table.link_types.get(column, "FS"), text)
            try:
                return self._parse_links(entry, text)
            except BadCell:
                if not self._is_prose(entry, column, text):
                    raise
            self._notes.about("Words in place of links were added to the notes of", entry.task.name, quoted(text))
            entry.task.notes = f"{entry.task.notes}\n\n{table.labels[column]}: {text}".strip()
            return []

        return self._values.read(table, row, column, parse) or []

    def _is_prose(self, entry: Entry, column: int, text: str) -> bool:
        """Unless it may be a mistyped link: it starts like an ID, or the column names other rows in words."""
        table = entry.table
        if (table, column) not in self._by_name:
            pieces = {reference_in(piece) for row in table.rows for piece in re.split("[,;]", row.at(column))}
            self._by_name[table, column] = any(one[:1].isalpha() and self._candidates(None, one) for one in pieces)
        is_sentence = len(text.split()) > 3 and not re.search("[,;]", text)
        return bool(re.match(r"[^\W\d]{2,}\b(?!-?\d)", text)) and (is_sentence or not self._by_name[table, column])

    def _link_type(self, text: str) -> LinkType:
        """`FS`, `Finish to Start`, or the same in another language."""
        words = [word for word in plain(text).split() if word not in ("pr", "to")]
        known = LINK_TYPES.get("".join(word[0] for word in words) if len(words) == 2 else "".join(words))
        if known == text.upper():
            return known
        answer = self._values.questions.ask("link", text, LINK_NAMES, known or "FS", is_guess=not known)
        return LINK_TYPES[answer.lower()]

    def _parse_items(self, entry: Entry, kind: LinkType, text: str) -> list[TaskLink]:
        """Keys, IDs or names, which may hold commas. An export seldom has every item that its own are linked with."""
        links, named = [], partial(self._candidates, entry.outline)
        parts = [text] if named(text) else re.split(r"[;\n]", text)
        for piece in (piece for part in parts for piece in split_commas(part, named)):
            marked = re.search(r"\((?:ID:? ?)?(\d+)\)$", piece)
            tasks = named(piece) or (self._candidates(None, marked[1]) if marked else [])
            tasks = [task for task in tasks if task is not entry.task]
            # Subtasks are often named alike under each parent.
            tasks = [one for one in tasks if (one.parent, one.group) == (entry.task.parent, entry.task.group)] or tasks
            if len(tasks) == 1:
                links.append(TaskLink(tasks[0], kind))
            elif piece and not tasks and (typed := self._planned(entry, piece)):
                links += typed
            elif piece:
                why = "could be several" if tasks else "are not in the file"
                self._notes.about(f"Links with items that {why} were left out", entry.task.name, quoted(piece))
        return links

    def _planned(self, entry: Entry, text: str) -> list[TaskLink]:
        """With a type or a lag, as a column that was added to an export may have it."""
        try:
            return self._parse_links(entry, text) if re.search(r"(FS|SS|FF|SF)\s?([+-].*)?$", text[-40:]) else []
        except BadCell:
            return []

    def _bind_crews(self, entry: Entry, crew: Crew, text: str) -> None:
        links = entry.task.links
        for other in {link.before for link in self._parse_links(entry, text)} - self._left_out:
            if all(link.before is not other for link in links) and not entry.is_left_out:
                raise BadCell(f"{quoted(other.name)} must be a predecessor too, since only a link can bind crews.")
            links[:] = [link._replace(crew=crew) if link.before is other else link for link in links]

    def _listed(self, tables: list[Table]) -> Iterator[tuple[Task, TaskLink]]:
        values = self._values
        for table in tables:
            for row in table.rows:
                before, after = (values.read(table, row, end, self._only) for end in ("predecessors", "successors"))
                kind = values.read(table, row, "kind", self._link_type) or "FS"
                lag = values.read(table, row, "lag", partial(self._parse_lag, table.label("lag"))) or NO_TIME
                most = values.read(table, row, "max_lag", partial(self._parse_lag, table.label("max_lag")))
                if before and after:
                    yield after, TaskLink(before, kind, lag, max_lag=most)

    def read_assignments(self, table: Table, resources: Resources) -> None:
        for row in table.rows:
            tasks = self._names.get((None, key_of(table.text(row, "name"))), [])
            name = table.text(row, "needs")
            if len(tasks) == 1 and name:
                share = self._values.read(table, row, "count", self._parse_units)
                work = None if resources.is_material(name) else self._values.read(table, row, "work", self._parse_work)
                for way in tasks[0].ways:
                    resources.assign(way, name, share or Fraction(1), work=work or None)
            elif name:
                finding = "Assignments that name no task, or several alike, were left out"
                self._notes.about(finding, table.text(row, "name"), quoted(name))

    def _parse_work(self, text: str) -> Fraction:
        return self._values.duration(text, "hour").in_hours(self._values.day_hours)

    def _parse_units(self, text: str) -> Fraction:
        return self._values.share(text if text.endswith("%") else text.split()[0])  # a material's has its label

    def _candidates(self, outline: Outline | None, reference: str) -> list[Task]:
        key = key_of(reference)
        for known in (self._ids, self._names):
            if key and (tasks := known.get((outline, key)) or known.get((None, key))):
                return tasks
        project, _, rest = reference.rpartition(":")
        if other := self._projects.get(project.strip().casefold()):
            key = key_of(rest.strip())
            return (self._ids.get((other, key)) or self._names.get((other, key)) or []) if key else []
        return []

    def _only(self, reference: str, outline: Outline | None = None) -> Task:
        tasks = self._candidates(outline, reference)
        if not tasks:
            # A spreadsheet with a decimal comma turns 2,3 into a number.
            hint = " To name two, put a semicolon between them." if "." in reference else ""
            raise BadCell(f"There is no activity {quoted(reference)}.{hint}")
        if len(tasks) > 1:
            raise BadCell(f"{quoted(reference)} could be several activities. Give its ID, or Project:ID.")
        return tasks[0]

    def _parse_links(self, entry: Entry, text: str) -> list[TaskLink]:
        """A maximum lag belongs to the link before it, unless it is part of a name."""
        pieces = filter(MAXIMUM.search, [text, *re.split("[,;]", text)])
        has_name = any(self._candidates(entry.outline, piece.strip()) for piece in pieces)
        parts, links = [text] if has_name else MAXIMUM.split(text), []
        for part, most in zip(parts[::2], [*parts[1::2], None], strict=True):
            own = self._plain_links(entry, part)
            if most and (not own or part.rstrip()[-1] in ",;"):
                raise BadCell("Type “max” after a predecessor, such as 3 max 2.")
            links += own
            if most:
                links[-1] = links[-1]._replace(max_lag=self._parse_lag("", most.strip().lstrip("+")))
        return links

    def _plain_links(self, entry: Entry, text: str) -> list[TaskLink]:
        def is_reference(piece: str) -> bool:
            return piece.replace(".", "").isdecimal() or bool(self._candidates(entry.outline, piece))

        def in_english(found: re.Match[str]) -> str:
            return found[0] if is_reference(found[0].strip()) else found[1] + self._link_type(found[2])

        links, faults = [], []
        text = _TYPED.sub(in_english, text)
        for typed in parse_links(text, is_reference, week=self._values.week, day_hours=self._values.day_hours):
            try:
                other = self._only(typed.reference, entry.outline)
                if other is entry.task:
                    raise BadCell(f"{quoted(entry.task.name)} cannot follow itself.")
                links.append(TaskLink(other, typed.type, typed.lag, typed.percent))
            except BadCell as error:
                faults.append(str(error))
        if faults:
            raise BadCell(" ".join(faults[:10]))
        return links

    def _parse_lag(self, header: str, text: str) -> Span:
        unit = time_unit_of(header)
        return self._values.duration(text.lstrip("-"), unit).times(-1 if text.startswith("-") else 1)


def _positions(entries: list[Entry], values: Values) -> dict[Entry, int]:
    """People count the rows that they see. Smartsheet counts empty ones too, which the dates then show."""
    positions: dict[Entry, int] = {}
    for table in dict.fromkeys(entry.table for entry in entries):
        own = [entry for entry in entries if entry.table is table]
        seen = {entry: entry.position for entry in own}
        every = {entry: entry.rows[0].number - table.top for entry in own}
        counts_gaps = seen != every and _agreement(every) > _agreement(seen)
        positions |= every if counts_gaps else seen
        if any(text[0].isdecimal() for text in table.texts("predecessors")):
            gaps = ", counting empty rows" if counts_gaps else ", not counting empty rows" if table.has_gaps else ""
            values.notes.add(f"With no ID column, a predecessor's number is its row's position in the table{gaps}.")
    return positions


def _agreement(positions: dict[Entry, int]) -> int:
    """The links that their dates bear out, less those that name no other row."""
    tasks = {position: entry.task for entry, position in positions.items()}
    score = 0
    for entry in positions:
        for number, rest in re.findall(r"(?:^|[,;])\s*(\d{1,9})([^,;]*)", entry.text("predecessors")):
            before, after = tasks.get(int(number)), entry.task
            if before is None or before is after:
                score -= 2
            elif before.finish and after.start and rest.strip().upper() in ("", "FS"):
                score += 0 <= (after.start - before.finish).days <= _LONG_WEEKEND
    return score


def _link_by_outline_number(entries: list[Entry]) -> bool:
    numbers = {entry.text("wbs") for entry in entries}
    typed = (re.match(r"\d+(\.\d+)+", entry.text("predecessors")) for entry in entries)
    return any(found[0] in numbers for found in typed if found)
