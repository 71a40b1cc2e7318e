import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from projects.backups.access import Access, is_of_this_installation
from projects.backups.sequences import last_ids, planned_ids, skip_ids
from projects.backups.side_database import BackupRefused, kept_models, replace_rows, side_database
from projects.backups.taking import back_up
from projects.models import Event, Mailing, Organisation, Run
from projects.storage import history
from projects.storage.run_ending import end_run


def restore(path: Path) -> Path:
    """Replaces the data in one transaction, so that people see the old data until they see all of the new.

    Returns a backup of what was replaced.
    """
    with _upgraded_copy(path) as side:
        replaced: Path = settings.DATA_DIR / f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}.sqlite3"
        back_up(replaced)
        with transaction.atomic():
            _shut_out_writers()
            access = Access() if is_of_this_installation(side) else None
            replace_rows(side, connections[DEFAULT_DB_ALIAS])
            if access:
                access.put_back()
            for used in (last_ids(side), planned_ids()):
                skip_ids(connection, used)
            for run in Run.objects.filter(status__in=Run.ACTIVE):
                end_run(run, Run.Status.FAILED, "It was under way when the backup was made.")
            Mailing.objects.all().delete()  # its e-mail went out after the backup was made
            history.record(None, Event.Kind.CHANGE, "Restored a backup")
    return replaced


@contextmanager
def _upgraded_copy(path: Path) -> Iterator[BaseDatabaseWrapper]:
    """The backup may be from an earlier version, and is itself never written to."""
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix=".restore-") as folder:
        copy = Path(folder) / "backup"
        try:
            shutil.copyfile(path, copy)
        except OSError as error:
            raise BackupRefused(f"Cannot read {path}: {error.strerror}.") from error
        _check(copy, path)
        with side_database(copy) as side:
            call_command("migrate", database=side.alias, verbosity=0)
            yield side


def _check(copy: Path, path: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as database:
            sound = database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            applied = set(database.execute("SELECT app, name FROM django_migrations WHERE app = 'projects'"))
    except sqlite3.Error:
        sound, applied = False, set()
    if not sound or not applied:
        raise BackupRefused(f"{path} is not a backup made by `crewplan backup`, or it is damaged.")
    known = MigrationLoader(None).disk_migrations
    if applied - set(known) - {name for migration in known.values() for name in migration.replaces}:
        raise BackupRefused(f"{path} is from a later version of Crewplan. Upgrade first.")


def _shut_out_writers() -> None:
    """SQLite's transaction has already. The organisation comes first, as it does for every other writer."""
    if connection.vendor == "postgresql":
        tables = dict.fromkeys([Organisation._meta.db_table, *(model._meta.db_table for model in kept_models())])
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {', '.join(map(connection.ops.quote_name, tables))} IN EXCLUSIVE MODE")
