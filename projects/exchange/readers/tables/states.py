"""How far each row has got, by its status, its ticks and its per cent."""

import re
from datetime import date
from fractions import Fraction
from typing import Literal

from projects.exchange.cells import BadCell, parse_number
from projects.exchange.readers.outline import BEGUN
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.lengths import LengthReader
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.values import Values, are_fractions, parse_yes
from projects.exchange.words import by_word, plain
from projects.portfolio.wording import quoted

Status = Literal["waiting", "started", "done", "dropped"]
_STATUS_WORDS: dict[Status, str] = {
    "waiting": "not started, not yet started, to do, todo, open, new, backlog, planned, scheduled, pending, ready, "
    "idea, ideas, icebox, next, up next, triage, "
    "waiting, reopened, selected for development, future task, future steps, on hold, blocked, deferred, offen, "
    "nicht begonnen, zu erledigen, aufgaben, à faire, ouvert, non commencé, pendiente, por hacer, tareas por hacer, "
    "no iniciado, itens pendentes, tarefas pendentes, a fazer, da fare, da completare, te doen, do zrobienia, "
    "к выполнению, 해야 할 일, 待办",
    "started": "started, in progress, doing, working on it, ongoing, wip, underway, running, stuck, in review, "
    "patch available, ready for qa, in qa, ready for review, under review, "
    "review, code review, in development, testing, in testing, qa, in arbeit, in bearbeitung, wird ausgeführt, "
    "begonnen, en cours, en curso, en progreso, en proceso, em andamento, em progresso, in corso, in uitvoering, "
    "w toku, в работе, 진행 중, 進行中, 正在进行, 处理中",
    "done": "done, complete, completed, finished, closed, resolved, shipped, delivered, erledigt, fertig, "
    "abgeschlossen, geschlossen, terminé, terminée, terminé(e), fait, fermé, résolu, completado, completada, "
    "finalizada, finalizado, terminado, listo, hecho, cerrada, concluído, concluída, itens concluídos, feito, "
    "completato, completata, fatto, gereed, klaar, gotowe, готово, выполнено, 완료, 完了, 完成, 已完成",
    "dropped": "cancelled, canceled, won't do, won't fix, wont do, duplicate, rejected, declined, obsolete, abandoned, "
    "abgebrochen, storniert, duplikat, wird nicht gemacht, annulé, annulée, doublon, cancelado, cancelada, duplicado",
}
_STATUSES = by_word(_STATUS_WORDS, ",")
_SHARES_DONE = {"waiting": Fraction(), "started": BEGUN, "done": Fraction(1)}


def why_left_out(entry: Entry, values: Values) -> str:
    """The cell by which a row is no longer to be done, if any."""
    table, row = entry.table, entry.rows[0]
    if values.read(table, row, "archived", parse_yes):
        return "archived"
    if values.read(table, row, "active", parse_yes) is False:
        return "inactive"
    texts = [row.at(column) for field in ("status", "resolution") for column in table.every(field)]
    return next((text for text in texts if _status_of(text) == "dropped"), "")


class StateReader:
    def __init__(self, table: Table, values: Values, lengths: LengthReader) -> None:
        self._table, self._values, self._lengths = table, values, lengths
        shares = table.texts_but_totals("percent")
        self._whole = 1 if are_fractions(shares) and not any(text.endswith("%") for text in shares) else 100
        self._unknown: set[str] = set()

    def read(self, entry: Entry) -> None:
        """Its ways are known by now."""
        table, values, task, row = self._table, self._values, entry.task, entry.rows[0]
        task.actual_start = values.day(table, row, "actual_start")
        task.actual_finish = values.day(table, row, "actual_finish")
        # Primavera marks the dates that have happened with an A.
        if entry.text("start").endswith(" A"):
            task.actual_start = task.start
        if entry.text("finish").endswith(" A"):
            task.actual_finish = task.finish
        status = self._status(entry)
        task.share_done = values.read(table, row, "percent", self._parse_share_done) or Fraction()
        if status == "done" or not task.share_done:
            task.share_done = _SHARES_DONE.get(status or "", Fraction())
        if (
            table.tracker
            and entry.text("resolution") == ""
            and "resolution" in table.columns
            and status in ("waiting", "started")
        ):
            task.actual_finish = None  # it was reopened
        if task.share_done < 1 and not task.actual_finish:
            self._read_what_is_left(entry)
        elif table.tracker:
            task.actual_finish = (
                task.actual_finish or task.finish or values.read(table, row, "changed", self._parse_change)
            )
            task.actual_start = task.actual_start or task.start or task.actual_finish

    def _status(self, entry: Entry) -> Status | None:
        table, row = self._table, entry.rows[0]
        if self._values.read(table, row, "done", self._parse_done):
            return "done"
        texts = [row.at(column) for column in table.every("status") if row.at(column)]
        if status := next(filter(None, map(_status_of, texts)), None):
            return status
        if entry.text("resolution") and plain(entry.text("resolution")) != "unresolved":
            return "done"
        if texts and not entry.task.actual_finish and not entry.text("percent") and texts[0] not in self._unknown:
            self._unknown.add(texts[0])
            self._values.notes.about("These statuses are unknown, and were read as not started", texts[0])
        # On a board, the list that holds a card is its status.
        return _status_of_list(entry.text("group")) if table.tracker and not texts else None

    def _read_what_is_left(self, entry: Entry) -> None:
        task, row, way, day_hours = entry.task, entry.rows[0], entry.task.ways[0], self._values.day_hours
        spent, left = self._lengths.time(row, "spent"), self._lengths.time(row, "remaining_work")
        if spent and spent.days:
            part = spent.in_hours(day_hours) / way.work if way.work else Fraction(1)
            task.share_done = max(task.share_done, part if part < 1 and not entry.text("percent") else BEGUN)
        task.remaining = self._lengths.time(row, "remaining")
        if left and way.work and not task.remaining:
            task.remaining = way.span.times(left.in_hours(day_hours) / way.work) if way.span.days else left

    def _parse_change(self, text: str) -> date:
        """monday writes who made it first."""
        found = re.search(r"\w{3} \d\d?, \d{4}.*", text[-40:])
        return self._values.parse_day(found[0] if found else text)

    def _parse_done(self, text: str) -> bool:
        return _status_of(text) == "done" if _status_of(text) else parse_yes(text)

    def _parse_share_done(self, text: str) -> Fraction:
        if (status := _status_of(text)) in _SHARES_DONE:
            return _SHARES_DONE[status]
        share = Fraction(parse_number(text.removesuffix("%"), self._values.decimal_mark)) / self._whole
        if not 0 <= share <= 1:
            raise BadCell(f"{quoted(text)} is not from 0 to 100 per cent.")
        if self._whole == 1 and share == 1:
            self._values.notes.add("Progress was read as a fraction, so 1 means done.")
        return share


def _status_of_list(name: str) -> Status | None:
    """Such as “Done - Sprint 1” or “March (completed)”."""
    statuses = set(map(_status_of, re.split(r"\s[-–]\s|[:|()\[\]]", name[:100]))) - {None}
    return _status_of(name) or (statuses.pop() if len(statuses) == 1 else None)


def _status_of(text: str) -> Status | None:
    return _STATUSES.get(plain(text[:100]).lstrip("0123456789 "))
