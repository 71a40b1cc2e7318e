"""The folder for the database, the secret key and the broker's socket, all private to their owner."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

SQLITE = "django.db.backends.sqlite3"
LONGEST_SOCKET_PATH = 100  # bytes; the limit of Unix sockets is a little more, and differs by system


def data_folder() -> Path:
    folder = Path(os.environ.get("CREWPLAN_DATA_DIR") or user_data_path("crewplan")).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not any(folder.iterdir()) and folder.stat().st_uid == os.getuid():
            folder.chmod(0o700)  # made for Crewplan by hand, with the usual open mode
    except OSError as error:
        raise ImproperlyConfigured(f"CREWPLAN_DATA_DIR: cannot use the folder {folder}: {error.strerror}.") from error
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    try:
        if not path.exists():
            # A link appears whole or not at all, so processes that start together agree on one key.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"CREWPLAN_DATA_DIR: cannot use {path}: {error.strerror}.") from error


def database(folder: Path, config: dict[str, Any] | None) -> dict[str, Any]:
    config = config or {"ENGINE": SQLITE, "NAME": folder / "crewplan.sqlite3"}
    options: dict[str, Any] = {"connect_timeout": 5}
    if config["ENGINE"] == SQLITE:
        # SQLite would make the file readable by all. Its journals copy the mode of a file that exists.
        with suppress(OSError):  # it exists, or SQLite will say why it cannot
            Path(config["NAME"]).touch(mode=0o600, exist_ok=False)
        # Readers never wait, and writers queue at BEGIN instead of failing when they first write.
        options = {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 60}
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **config, "OPTIONS": options | config.get("OPTIONS", {})}


def broker_socket(folder: Path) -> Path:
    path = folder / "broker.sock"
    if len(bytes(path)) <= LONGEST_SOCKET_PATH and quote(str(path)) == str(path):
        return path
    # The folder's name is too long for a socket, or would not survive being part of a URL.
    stand_in = Path("/tmp") / f"crewplan-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}"
    stand_in.mkdir(mode=0o700, exist_ok=True)
    status = stand_in.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise ImproperlyConfigured(f"{stand_in} is needed for the broker's socket, but is not private to this user.")
    return stand_in / path.name
