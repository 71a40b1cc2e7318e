"""How far each row has got, by its status, its ticks and its per cent."""

import re
from datetime import date
from fractions import Fraction
from typing import Literal

from projects.exchange.readers.outline.tasks import BEGUN, Task
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.lengths import LengthReader
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.trackers import JIRA
from projects.exchange.readers.tables.values import Values, are_fractions, is_blank, parse_yes
from projects.exchange.words import by_word, plain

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
_MEANINGS = {"waiting": "not started", "started": "started", "done": "done", "dropped": "left out"}
_SHARES_DONE = {"waiting": Fraction(), "started": BEGUN, "done": Fraction(1)}


def read_statuses(table: Table, entries: list[Entry], values: Values) -> dict[Task, str]:
    """Sets each row's status. Returns the rows that are no longer to be done, each with the reason."""
    unfinished = {e.text(field) for e in entries for field in ("status", "group") if not _shows_an_end(e)}
    reasons = {}

    def ask(topic: str, text: str, known: str | None, otherwise: str) -> str:
        proposed = known or _status_in(text) or otherwise
        is_guess = not known and (topic == "status" or proposed != otherwise)
        return values.questions.ask(topic, text, _MEANINGS, proposed, is_guess=is_guess)

    for entry in entries:
        row, said = entry.rows[0], {}
        # Jira's category of a status comes first, and tells what its own word means.
        if texts := [text for column in table.every("status") if not is_blank(text := row.at(column))]:
            known = min(filter(None, map(_status_of, texts)), key=lambda one: one != "dropped", default=None)
            text = texts[-1 if table.tracker is JIRA else 0]
            said[text] = ask("status", text, known, "waiting" if texts[0] in unfinished else "done")
        elif table.tracker and (text := entry.text("group")):  # on a board, the list that holds a card is its status
            said[text] = ask("list", text, _status_of(text), "waiting")
        if (text := entry.text("resolution")) and plain(text) != "unresolved":
            resolution = ask("resolution", text, _status_of(text), "done")
            said = {text: resolution} if resolution == "dropped" or not texts else said
        entry.status = next(iter(said.values()), "")
        if values.is_skipped(table, row):
            reasons[entry.task] = "damaged"
        elif values.read(table, row, "archived", parse_yes):
            reasons[entry.task] = "archived"
        elif values.read(table, row, "active", parse_yes) is False:
            reasons[entry.task] = "inactive"
        elif entry.status == "dropped":
            reasons[entry.task] = next(iter(said))
    return reasons


def _shows_an_end(entry: Entry) -> bool:
    is_resolved = plain(entry.text("resolution")) not in ("", "unresolved")
    return is_resolved or bool(entry.text("actual_finish")) or entry.text("percent") in ("100", "100%")


class StateReader:
    def __init__(self, table: Table, values: Values, lengths: LengthReader) -> None:
        self._table, self._values, self._lengths = table, values, lengths
        shares = table.texts_but_totals("percent")
        self._whole = 1 if are_fractions(shares) and not any(text.endswith("%") for text in shares) else 100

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
        status = "done" if values.read(table, row, "done", self._parse_done) else entry.status
        task.share_done = values.read(table, row, "percent", self._parse_share_done) or Fraction()
        if status == "done" or not task.share_done:
            task.share_done = _SHARES_DONE.get(status, Fraction())
        if "resolution" in table.columns and not entry.text("resolution") and status in ("waiting", "started"):
            task.actual_finish = None  # it was reopened
        if (spent := self._lengths.time(row, "spent")) and spent.days and (table.tracker or not task.children):
            task.worked = {None: (spent.in_hours(values.day_hours), Fraction())}
        if task.share_done < 1 and not task.actual_finish:
            self._read_what_is_left(entry)
        elif table.tracker:
            task.actual_finish = task.actual_finish or task.finish or values.read(table, row, "changed", self._day_in)
            task.actual_start = task.actual_start or task.start or task.actual_finish

    def _read_what_is_left(self, entry: Entry) -> None:
        task, row, way, day_hours = entry.task, entry.rows[0], entry.task.ways[0], self._values.day_hours
        spent, left = self._lengths.time(row, "spent"), self._lengths.time(row, "remaining_work")
        if spent and spent.days:
            part = spent.in_hours(day_hours) / way.work if way.work else Fraction(1)
            task.share_done = max(task.share_done, part if part < 1 and not entry.text("percent") else BEGUN)
        task.remaining = self._lengths.time(row, "remaining")
        if left and way.work and not task.remaining:
            task.remaining = way.span.times(left.in_hours(day_hours) / way.work) if way.span.days else left

    def _day_in(self, text: str) -> date:
        """Of the last change, before which monday writes who made it."""
        found = re.search(r"\w{3} \d\d?, \d{4}.*", text[-40:])
        return self._values.parse_day(found[0] if found else text)

    def _parse_done(self, text: str) -> bool:
        return _status_of(text) == "done" if _status_of(text) else parse_yes(text)

    def _parse_share_done(self, text: str) -> Fraction:
        if (status := _status_of(text)) in _SHARES_DONE:
            return _SHARES_DONE[status]
        share = self._values.share(text, self._whole, most=1)
        if self._whole == 1 and share == 1:
            self._values.notes.add("Progress was read as a fraction, so 1 means done.")
        return share


def _status_in(text: str) -> Status | None:
    """As in “Doing (max 3)”, “Done this week” or “Sprint 1 Done”, but not in “Not done” or “To be done”."""
    words, parts = plain(text[:100]).split(), re.split(r"\s[-–]\s|[:|()\[\]]", text[:100])
    is_denied = not {"not", "be", "of", "almost", "nearly", "half", "nicht", "pas", "non", "no"}.isdisjoint(words)
    is_done = not is_denied and "done" in map(_status_of, words[:1] + words[-1:])
    return next(filter(None, map(_status_of, parts)), "done" if is_done else None)


def _status_of(text: str) -> Status | None:
    return _STATUSES.get(plain(text[:100]).lstrip("0123456789 "))
