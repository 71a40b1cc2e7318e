import sqlite3
from contextlib import closing

import pytest

from projects import models
from projects.backups import BackupRefused, back_up, restore
from projects.backups.side_database import kept_models
from projects.models import Project
from tests.support.installation import Installation
from tests.support.server import on_test_database
from tests.system.filling import fill_every_table


def everything():
    return {model: list(model._base_manager.order_by("pk").values()) for model in kept_models()}


@pytest.mark.database
def test_every_row_comes_back_through_a_new_sqlite_installation(last_good_plan, admin, tmp_path):
    """On PostgreSQL this moves the data to SQLite and back."""
    fill_every_table()
    before = everything()
    here = on_test_database(tmp_path)
    here.run("backup", "first")
    assert (tmp_path / "first").stat().st_mode & 0o777 == 0o600
    elsewhere = Installation(tmp_path)
    elsewhere.run("restore", "first")
    elsewhere.run("migrate", "--skip-checks", "axes", "0008")  # as an earlier version would have left it
    elsewhere.run("backup", "second")
    newest = Project.objects.create(name="Doomed", release="2027-03-01")
    replaced = here.run("restore", "second").stdout.split()[-1]

    after = everything()
    assert [after[models.Event].pop()["summary"] for _ in range(2)] == ["Restored a backup"] * 2
    assert after == {**before, models.Mailing: [], models.Notice: []}
    assert Project.objects.create(name="Next", release="2027-03-01").pk > newest.pk
    with closing(sqlite3.connect(replaced)) as database:
        assert ("Doomed",) in database.execute("SELECT name FROM projects_project").fetchall()


def test_a_bad_file_changes_nothing(last_good_plan, tmp_path):
    before = everything()
    on_test_database(tmp_path).run("backup", "later")
    whole = (tmp_path / "later").read_bytes()
    for name, content in {"text": b"Dear diary", "empty": b"", "cut": whole[: len(whole) // 2]}.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(BackupRefused, match="not a backup"):
            restore(tmp_path / name)
    with closing(sqlite3.connect(tmp_path / "later")) as database, database:
        database.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('projects', '9999_new', '')")
    with pytest.raises(BackupRefused, match="later version"):
        restore(tmp_path / "later")
    with pytest.raises(BackupRefused, match="Cannot read"):
        restore(tmp_path / "absent")
    with pytest.raises(BackupRefused, match="Cannot write"):
        back_up(tmp_path / "absent" / "backup")
    assert everything() == before


def test_a_backup_replaces_only_an_earlier_backup(transactional_db, tmp_path):
    earlier = tmp_path / "nightly #1?"
    back_up(earlier)
    first = earlier.read_bytes()
    Project.objects.create(name="Later", release="2027-03-01")
    back_up(earlier)
    assert earlier.read_bytes() != first
    (tmp_path / "diary").write_text("Dear diary, today I made a backup.")
    (tmp_path / "live").write_bytes(first)
    for name, statement in {"other": "CREATE TABLE songs (name)", "live": "PRAGMA journal_mode=WAL"}.items():
        with closing(sqlite3.connect(tmp_path / name)) as database:
            database.execute(statement)
    for path in (tmp_path / name for name in ("diary", "other", "live")):
        before = path.read_bytes()
        with pytest.raises(BackupRefused, match="not a Crewplan backup"):
            back_up(path)
        assert path.read_bytes() == before
