import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

from projects.backups.sequences import last_ids, skip_ids
from projects.backups.side_database import BackupRefused, replace_rows, side_database


def back_up(path: Path) -> None:
    """Saves one moment of the database without holding anyone up. The file appears whole or not at all."""
    if connection.vendor == "sqlite" and path.resolve() == Path(connection.settings_dict["NAME"]).resolve():
        raise BackupRefused(f"{path} is the live database.")
    if path.exists() and not path.is_file():
        raise BackupRefused(f"{path} is not a file.")
    try:
        if path.exists() and not _is_backup(path):
            raise BackupRefused(f"{path} is not a Crewplan backup, so it was not replaced. Choose another name.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".crewplan-backup-") as folder:
            draft = Path(folder) / "backup"
            draft.touch(mode=0o600)
            if connection.vendor == "sqlite":
                _copy_pages(draft)
            else:
                _copy_rows(draft)
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise BackupRefused(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from error


def _is_backup(path: Path) -> bool:
    """Another installation's live database has the same tables, but its header tells of a write-ahead log."""
    with path.open("rb") as file:
        if file.read(20)[18:] != b"\1\1":
            return False
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as database:
            database.execute("SELECT 1 FROM django_migrations, projects_organisation, projects_plan LIMIT 0")
    except sqlite3.DatabaseError:
        return False
    return True


def _copy_pages(draft: Path) -> None:
    connection.ensure_connection()
    with closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # one file, with no journal beside it


def _copy_rows(draft: Path) -> None:
    with side_database(draft) as side:
        call_command("migrate", database=side.alias, verbosity=0)
        with transaction.atomic(), transaction.atomic(using=side.alias), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            replace_rows(connections[DEFAULT_DB_ALIAS], side)
            skip_ids(side, last_ids(connection))
