"""What tables say about whole projects, in a table of their own or beside the activities."""

import re
from decimal import Decimal
from functools import partial

from projects.exchange import limits
from projects.exchange.cells import BadCell
from projects.exchange.readers.outline.tasks import Outline
from projects.exchange.readers.tables.columns import subject_of
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.values import Values, is_blank, is_number, parse_yes
from projects.exchange.source import tidy
from projects.exchange.words import by_word, plain
from projects.portfolio.document import MAX_DAYS, MAX_PRIORITY, Aim
from projects.portfolio.wording import quoted

_AIM_WORDS: dict[Aim, str] = {"soonest": "soonest, fastest, earliest", "cheapest": "cheapest, cost", "first": "first"}
_AIM_WORDS["just_in_time"] = "just in time, jit"
AIMS = by_word(_AIM_WORDS, ",")
_ROUGHLY = (
    r"(?:about|approx(?:imately)?|around|roughly|circa|ca|c|est(?:imated?)?|etwa|ungefähr|rund|environ|env|aprox|unos)"
)
_ROUGH = re.compile(rf"^(?:[~≈]|{_ROUGHLY}(?:\.|(?=[\s\d]))):?\s*|\s*\(?\b{_ROUGHLY}\.?\)?$|\s*\?$", re.IGNORECASE)
_BOUND = re.compile(
    r"(?:up to|at (?:least|most)|max|min|under|over|from|less than|more than|bis|tbc|tbd)\b", re.IGNORECASE
)


class Projects:
    def __init__(self, values: Values) -> None:
        self._values = values
        self.by_name: dict[str, Outline] = {}

    def named(self, name: str) -> Outline:
        limits.check_count(len(self.by_name), limits.MAX_PROJECTS, "projects")
        return self.by_name.setdefault(tidy(name).lower(), Outline(tidy(name)))

    def read(self, table: Table) -> None:
        for row in table.rows:
            if name := table.text(row, "project"):
                outline = self.named(name)
                outline.project.notes = table.text(row, "notes") or outline.project.notes
                self.read_facts(outline, table, [row])

    def read_facts(self, outline: Outline, table: Table, rows: list[Row]) -> set[str]:
        """Beside activities, a value is the project's where its rows agree or are empty.

        Returns those of the fields `due` and `priority` that are the activities' own instead.
        """
        values, project = self._values, outline.project
        if releases := {day for row in rows if (day := values.day(table, row, "release"))}:
            outline.release = min(releases)
        if len(releases) > 1:
            values.notes.about("Of several earliest starts, the first was kept", outline.name, outline.release)
        own = set()
        typed = _said(table, rows, "due")
        is_whole = "project" in table.columns or "release" in table.columns or all(table.text(r, "due") for r in rows)
        if len(typed) == 1 and is_whole and not table.is_own_export:
            project.due = values.day(table, typed[0], "due")
        elif typed:
            own.add("due")
        typed = _said(table, rows, "priority")
        if len(typed) == 1 and "project" in table.columns and is_number(table.text(typed[0], "priority")):
            parse = partial(values.whole, least=1, most=MAX_PRIORITY)
            project.priority = values.read(table, typed[0], "priority", parse) or project.priority
        elif typed:
            own.add("priority")
            if "project" in table.columns and (len(typed) == 1 or "activity_priority" in table.columns):
                values.notes.about("A project's priority is one whole number, so these keep the usual", outline.name)
        for row in rows:
            project.aim = values.read(table, row, "aim", _parse_aim) or project.aim
            buffer = values.read(table, row, "buffer", partial(values.whole, least=0, most=MAX_DAYS))
            project.buffer = project.buffer if buffer is None else buffer
            project.tentative = values.read(table, row, "tentative", parse_yes) or project.tentative
        for column in table.every("budget"):
            self._read_budgets(outline, table, rows, column)
        return own

    def _read_budgets(self, outline: Outline, table: Table, rows: list[Row], column: int) -> None:
        spent = {name for task in outline.tasks for way in task.ways for name in way.spends}
        name = spent.pop() if len(spent) == 1 else "Cost"
        parse = partial(parse_amounts, self._values, subject_of(table.labels[column]))
        typed: dict[str, list[Decimal]] = {}
        for row in rows:
            for budget, amount in self._values.read(table, row, column, parse) or []:
                typed.setdefault(budget_name(outline, budget or name), []).append(amount)
        for budget, each in typed.items():
            outline.project.budgets[budget] = each[0]
            if len(set(each)) > 1:
                outline.project.budgets[budget] = sum(each, Decimal())
                self._values.notes.about("A budget that differs from row to row was added up", budget, sum(each))


def _parse_aim(text: str) -> Aim:
    if plain(text) not in AIMS:
        raise BadCell(f"{quoted(text)} is not an aim: soonest, cheapest, first or just in time.")
    return AIMS[plain(text)]


def _said(table: Table, rows: list[Row], field: str) -> list[Row]:
    """One row for each different thing that a field says."""
    return list({table.text(row, field): row for row in rows if not is_blank(table.text(row, field))}.values())


def budget_name(outline: Outline, typed: str) -> str:
    """A budget keeps its first spelling."""
    return outline.spellings.setdefault(tidy(typed).lower(), tidy(typed))


def parse_amounts(values: Values, budget: str, text: str) -> list[tuple[str, Decimal]]:
    """`1200` of the column's own budget, or `Cash 1200; Steel: 2.5`."""
    if len(text) < 100 and (exact := _ROUGH.sub("", text)) != text and re.match(r"\W*\d|[A-Z]{3}\b", exact):
        amount = values.amount(exact)
        values.notes.about("Rough amounts were taken as exact", text, f"{amount:,}")
        return [(budget, amount)]
    if not re.match(r"(?!(EUR|USD|GBP|CHF)\b)[^\W\d]", text):
        return [(budget, values.amount(text))]
    amounts = []
    for part in filter(str.strip, re.split(r"[;\n]|,\s(?=[^\W\d])", text)):
        found = re.fullmatch(r"(.*[^\s:=])[\s:=\[]+([^\s:=\[\]]+)\]?", " ".join(part.split())[:300])
        if not found or _BOUND.match(found[1]):
            raise BadCell(f"{quoted(part)} is not an amount. Type a number, or a budget and a number.")
        amounts.append((found[1], values.amount(found[2])))
        if budget and found[1].lower() != budget.lower():
            values.notes.add(f"Before an amount, {quoted(found[1])} was read as the name of a budget.")
    return amounts
