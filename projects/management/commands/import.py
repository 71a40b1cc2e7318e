import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import connection

from projects.editing.imports import undo_import
from projects.exchange.reading import source_at
from projects.exchange.source import SIDES, options_from
from projects.management.reading_options import add_reading_options, with_hints
from projects.portfolio.errors import Refused
from projects.portfolio.lengths import hours_text
from projects.portfolio.wording import counted, day_text, quoted
from projects.storage import importing
from projects.storage.remains import undoable


class Command(BaseCommand):
    help = "Imports a table, a plan from another tool, a portfolio document or a benchmark instance."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, nargs="?")
        parser.add_argument("--dry-run", action="store_true", help="show the preview and change nothing")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--update", action="store_true", help="update projects of the same name")
        parser.add_argument("--conflicts", choices=SIDES, help="the side that wins conflicts with no --choose")
        parser.add_argument(
            "--choose", dest="choices", action="append", metavar="KEY=SIDE", help="settle a conflict: crewplan or file"
        )
        parser.add_argument("--fingerprint", help="of a dry run; refuse if the import would now do something else")
        parser.add_argument("--undo", type=int, metavar="NUMBER", help="undo that import, in place of a file")
        add_reading_options(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        if (given["file"] is None) == (given["undo"] is None):
            raise CommandError("Give either a file or --undo with the number of an import.")
        if given["file"] is None and given["dry_run"]:
            raise CommandError("--undo has no dry run.")
        text = self._import(given) if given["file"] else _undo(given["undo"], given["json"])
        encoding = self.stdout.encoding or "utf-8"  # an ASCII terminal must not make a saved import look failed
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))

    def _import(self, given: dict[str, Any]) -> str:
        try:
            source = replace(source_at(given["file"]), options=options_from(given))
            if not connection.introspection.table_names():
                call_command("migrate", verbosity=0)
            result = importing.preview(source, None)
            if not given["dry_run"]:
                result = importing.apply(result, None, given["fingerprint"])
        except importing.Outdated as error:
            raise CommandError("Nothing was imported: the file or the data changed. Do another dry run.") from error
        except Refused as refusal:
            raise CommandError("\n".join(["Nothing was imported.", *with_hints(refusal)])) from refusal
        return _as_json(result) if given["json"] else _as_text(result, given["dry_run"])


def _undo(number: int, as_json: bool) -> str:
    done = undoable().filter(pk=number).first()
    if done is None:
        raise CommandError(f"There is no import {number} to undo.")
    try:
        notes = undo_import(None, done)
    except ValidationError as error:
        raise CommandError("\n".join(["Nothing was undone.", *error.messages])) from error
    return json.dumps({"notes": notes}) if as_json else "\n".join([*(f"- {note}" for note in notes), "Undone."])


def _as_json(result: importing.Preview) -> str:
    fields = ("name", "activities", "links", "critical_path")
    sums = ("work_hours", "unlevelled_finish", "file_work_hours", "file_finish")
    projects = [
        {field: getattr(change, field) for field in fields}
        | {field: getattr(change.reconciliation, field) for field in sums}
        | {"differences": [one._asdict() for one in change.reconciliation.differences]}
        for change in result.projects
    ]
    more = {"conflicts": list(map(asdict, result.conflicts)), "fingerprint": result.fingerprint, "id": result.id}
    questions = [
        {name: getattr(one, name) for name in ("key", "answer", "choices", "is_guess")} for one in result.questions
    ]
    return json.dumps({"projects": projects, "notes": result.all_notes(), "questions": questions, **more}, default=str)


def _as_text(result: importing.Preview, dry_run: bool) -> str:
    lines = [
        f"{change.name}: {counted(change.activities, 'activity', 'activities')}, {counted(change.links, 'link')}, "
        f"critical path {counted(change.critical_path, 'day')}"
        for change in result.projects
    ]
    for change in result.projects:
        sums = change.reconciliation
        if sums.unlevelled_finish and result.has_own_figures:
            finish, work = day_text(sums.unlevelled_finish), hours_text(sums.work_hours)
            agrees = "" if sums.days_later or sums.more_hours else ", as in the file"
            lines.append(f"{change.name}: {work} of work, finishing on {finish} before levelling{agrees}")
    lines += [f"- {note}" for note in result.all_notes()]
    for asked in result.questions:
        lines.append(
            f"{asked.key}={asked.answer} (or {', '.join(one for one in asked.choices if one != asked.answer)})"
        )
    if result.questions:
        lines.append("To change one of these meanings, use --answer KEY=ANSWER.")
    for one in result.conflicts:
        place = f"{quoted(one.name)} in {quoted(one.project)}" if one.project else quoted(one.name)
        lines += [
            f"Conflict {one.key}: {place}, {one.what}",
            f"  {' ' if one.choice == 'file' else '*'} crewplan: {' '.join(one.crewplan.split())}",
            f"  {'*' if one.choice == 'file' else ' '} file: {' '.join(one.file.split())}",
        ]
    if any(one.choice is None for one in result.conflicts):
        lines.append("The side with a star is used. Settle each with --choose KEY=file or --choose KEY=crewplan.")
    if result.id:
        lines.append(f"To undo it: crewplan import --undo {result.id}")
    return "\n".join([*lines, "Dry run: nothing was saved." if dry_run else "Imported."])
