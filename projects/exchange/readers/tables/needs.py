"""Who and what each activity needs, and what it spends."""

import re
from fractions import Fraction
from functools import partial

from projects.exchange.cells import TypedNeed, parse_needs, split_commas
from projects.exchange.readers.outline.tasks import Way
from projects.exchange.readers.tables.columns import subject_of
from projects.exchange.readers.tables.commas import names_with_commas
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.projects import budget_name, parse_amounts
from projects.exchange.readers.tables.resources import Resources
from projects.exchange.readers.tables.table import Row, Table
from projects.exchange.readers.tables.trackers import MONDAY, TRELLO
from projects.exchange.readers.tables.values import Values, are_fractions, is_blank
from projects.exchange.words import plain
from projects.portfolio.document import MAX_NEED

_NOBODY = ("unassigned", "nicht zugewiesen", "non assigne", "sin asignar", "nobody", "tbd", "tbc", "deleted member")
_LARGE_CREW = 10
_UNNEEDED = "Needs with a share or a crew of 0 were left out"


class NeedReader:
    def __init__(self, table: Table, values: Values, resources: Resources) -> None:
        self._table, self._values, self._resources = table, values, resources
        self._lists_people = table.tracker in (MONDAY, TRELLO)  # where a comma parts two assignees
        texts = table.texts("needs") + (table.texts("assignee") if self._lists_people else [])
        of_people = bool(re.match("assign|owner|respons|person|verantw", plain(table.label("needs"))))
        self._names = resources.names | names_with_commas(texts, resources.names, values.questions, of_people)
        self._whole = 1 if are_fractions(table.texts_but_totals("share")) else 100
        # Whatever the order of the rows, the same one of two namesakes keeps the name.
        for account, name in sorted({(table.text(row, "account"), table.text(row, "assignee")) for row in table.rows}):
            if account and not self._lists_people:
                resources.person(name or account, account)

    def read(self, entry: Entry, row: Row, way: Way) -> None:
        table, values, resources = self._table, self._values, self._resources
        part = values.read(table, row, "share", partial(values.share, whole=self._whole))
        part = Fraction(1) if part is None else part
        for column in table.every("needs") + table.every("machine"):
            needs = values.read(table, row, column, self._parse_needs) or []
            is_crew = needs and table.header.fields[column] == "needs"
            count = values.read(table, row, "count", values.share) if is_crew else None
            for need in needs:
                if need.spend is None and 0 in (part, count):
                    values.notes.about(_UNNEEDED, entry.task.name, need.name)
                elif need.spend is None:
                    share, heads = need.share * (count or 1), need.units * (count or 1)
                    resources.assign(way, need.name, share * (part if need.share == need.units else 1), heads)
                    way.fewest = need.fewest or way.fewest
                else:
                    way.spend(budget_name(entry.outline, need.name), need.spend)
        for name in self._assignees(row):
            account = "" if self._lists_people else table.text(row, "account")
            if part:
                way.need(resources.person(name, account), part)
            else:
                values.notes.about(_UNNEEDED, entry.task.name, name)
        for column in table.every("need"):
            if (crew := values.read(table, row, column, values.share)) and part:
                resources.assign(way, subject_of(table.labels[column]) or table.labels[column], crew * part, crew)
        way.fewest = values.read(table, row, "fewest", partial(values.whole, least=1, most=MAX_NEED)) or way.fewest
        way.cost = values.read(table, row, "cost", values.amount) or way.cost
        for column in table.every("spends"):
            # Only under “Spends” are the budgets' names expected in the cells.
            is_open = plain(table.labels[column]) in ("spends", "spend")
            parse_spends = partial(parse_amounts, values, "" if is_open else subject_of(table.labels[column]) or "Cost")
            for budget, amount in values.read(table, row, column, parse_spends) or []:
                if not entry.task.children:  # a summary shows its tasks' total
                    way.spend(budget_name(entry.outline, budget or "Cost"), amount)

    def _assignees(self, row: Row) -> list[str]:
        text = self._table.text(row, "assignee") or self._table.text(row, "account")
        names = re.split(r"[;\n]", text)
        if self._lists_people:
            names = [name for part in names for name in split_commas(part, lambda name: name.lower() in self._names)]
        return [one for one in dict.fromkeys(map(str.strip, names)) if not is_blank(one) and plain(one) not in _NOBODY]

    def _parse_needs(self, text: str) -> list[TypedNeed]:
        needs = parse_needs(text, self._names, decimal_mark=self._values.decimal_mark)
        for need in needs:
            is_new = need.name.lower() not in self._names and not re.search("[^s]s$", need.name)
            if is_new and need.units >= _LARGE_CREW and f"{need.units} {need.name}" in text:
                finding = "A number before a name was read as a count; if it is part of the name, put x1 after that"
                self._values.notes.about(finding, f"{need.units} {need.name}")
        return [need for need in needs if plain(need.name) not in _NOBODY or need.name.lower() in self._names]
