"""What one import or export may hold. Each is far above real use, and is checked before the work that it guards.

A portfolio document is exempt, since a portfolio grows without limit and its export must import. The limits guard
against small files that swell as they are read, which a document cannot do. For the same reason, a plan's export is
exempt from those on its size and on what it lists one by one, and from no others.
"""

import re
from contextvars import ContextVar
from typing import IO

from projects.portfolio.errors import Refused

HEAD = 500  # bytes that tell a document, or a plan's export
EXPORT_AUTHOR = "Crewplan"
EXPORT_HEADERS = ("Project", "ID", "Activity", "Group", "Mode", "Days", "Start", "Finish", "Predecessors", "Needs")
MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
MAX_UPLOADED_DOCUMENT = 900 * MEGABYTE  # both databases keep up to a gigabyte in one cell
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ARCHIVE_FILES = 5_000
MAX_PROJECTS = 2_000
MAX_ACTIVITIES = 20_000
MAX_TASKS = 30_000  # with summaries and empty rows
MAX_MODES = 100_000
MAX_LINKS = 200_000
MAX_POOLS = 5_000
MAX_UNITS = 20_000
MAX_DAYS_OFF = 300_000
MAX_ABSENCES = 200_000
MAX_HOURS_WORKED = 2_000_000
MAX_LOOP_STEPS = 2_000_000
MAX_ROWS = 100_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 5_000_000
MAX_XML_ELEMENTS = 2_500_000
MAX_DEPTH = 100
MAX_CHILD_SECONDS = 25
MAX_CHILD_BYTES = 1536 * MEGABYTE
MAX_EXPORTED_DAYS = 500_000  # of duties, or of calendar exceptions, which a plan's own limits do not count


reading_export = ContextVar("reading_export", default=False)


def check_listed(count: int, limit: int, things: str) -> None:
    """For things of which a file cannot give more than it has room to list."""
    if not reading_export.get():
        check_count(count, limit, things)


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise Refused(f"The file has more than {limit:,} {things}, which is the limit for one import.")


def is_document(head: bytes) -> bool:
    """An export starts with its version."""
    return bool(re.match(rb'(?:\xef\xbb\xbf)?\s*\{\s*"crewplan"', head[:HEAD]))


def is_plan_export(head: bytes) -> bool:
    """As CSV or XML."""
    marks = ",".join(f'"{header}"' for header in EXPORT_HEADERS), f"<Author>{EXPORT_AUTHOR}</Author>"
    return any(mark.encode() in head[:HEAD] for mark in marks)


def has_any_size(head: bytes) -> bool:
    return is_document(head) or is_plan_export(head)


def check_size(size: int, head: bytes) -> None:
    if size > MAX_BYTES and not has_any_size(head):
        raise Refused(f"The file is larger than {MAX_BYTES // MEGABYTE} MB, which is the limit for one import.")


def check_upload(file: IO[bytes], size: int) -> None:
    """Before it is read."""
    check_size(size, head := file.read(HEAD))
    file.seek(0)
    if size > (most := MAX_UPLOADED_DOCUMENT if is_document(head) else MAX_UNPACKED_BYTES):
        raise Refused(f"The file is larger than {most // MEGABYTE} MB. Import it on the server, with crewplan import.")


def check_exported_days(count: int, things: str) -> None:
    if count > MAX_EXPORTED_DAYS:
        raise Refused(
            f"The plan has more than {MAX_EXPORTED_DAYS:,} days of {things}, which is the limit for this export. "
            "Its activities and assignments can still be exported as CSV."
        )
