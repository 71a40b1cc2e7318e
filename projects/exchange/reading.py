"""Tells a file's format by its content and reads it into a valid portfolio document, without Django.

The readers of XML are imported when they are needed, so that solving an instance does not wait for their libraries.
"""

import posixpath
import re
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path

from msgspec import Raw

from projects.exchange import limits
from projects.exchange.document import parse_json, read_document
from projects.exchange.readers import mpxj_input
from projects.exchange.readers.archives import Archive
from projects.exchange.readers.instances import is_mista, read_mista, read_psplib
from projects.exchange.readers.psplib import is_psplib
from projects.exchange.readers.tables.asana import asana_sheet
from projects.exchange.readers.tables.grids import text_sheet, workbook_sheets
from projects.exchange.readers.tables.reading import read_sheets
from projects.exchange.readers.tables.trello import trello_sheet
from projects.exchange.source import Reading, Source, tidy
from projects.exchange.spelling import as_stored
from projects.exchange.text import decode
from projects.portfolio.document import Portfolio
from projects.portfolio.errors import Refused
from projects.portfolio.validation import validate
from projects.portfolio.wording import listed, quoted

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_JAVA_OBJECT = b"\xac\xed\x00\x05"
_XML_IN_POD = b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
# Tools write these as they come in text that was pasted from a word processor.
_CONTROLS_IN_XML = re.compile(
    r"[\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|&#x0*(?:[0-8bcef]|1[\da-f]);", re.IGNORECASE
)
_WHAT_IS_READ = "Crewplan reads CSV, XLSX, MS Project, ProjectLibre, GanttProject, Planner and Primavera files."


def read_path(path: str | Path) -> Reading:
    return read(source_at(Path(path)))


def source_at(path: Path) -> Source:
    return Source(path.name, _load(path), neighbour=lambda name: _load(path.parent / name.replace("\\", "/")))


def read(source: Source) -> Reading:
    return copy_context().run(_read, source)


def _read(source: Source) -> Reading:
    limits.reading_export.set(limits.is_plan_export(source.data))
    limits.check_size(len(source.data), source.data)
    reading = _read_zip(source) if source.data.startswith(_ZIP) else _read_file(source)
    if reading.format == "document":
        reading.portfolio = as_stored(reading.portfolio, source.known)
    else:
        _check_counts(reading.portfolio)
    if _is_empty(reading):
        raise Refused("The file has no activities, so there is nothing to import.")
    validate(reading.portfolio)
    return reading


def _is_empty(reading: Reading) -> bool:
    portfolio = reading.portfolio
    if reading.format == "table":
        return not portfolio.projects and not portfolio.pools
    return reading.format != "document" and not any(project.activities for project in portfolio.projects)


def _read_file(source: Source) -> Reading:
    data = source.data
    if data.startswith(mpxj_input.OFFICE) and b"MSProject" not in data:
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise Refused("The workbook has a password. Save a copy without one.")
        if "Workbook".encode("utf-16-le") in data:
            return _read_workbook(source)
    if data.startswith(_JAVA_OBJECT):
        data = data.partition(_XML_IN_POD)[2]
        if not data:
            raise Refused("This .pod file is of OpenProj or an early ProjectLibre. Save it again in ProjectLibre.")
    elif kind := mpxj_input.binary_kind(data):
        return _read_converted(source, kind, data)
    elif kind := mpxj_input.text_kind(data):
        data, guesses = mpxj_input.plain_text(data, kind, source.options.encoding)
        reading = _read_converted(source, kind, data)
        reading.notes[:0] = guesses
        return reading
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise Refused(f"This kind of file cannot be imported. {_WHAT_IS_READ}")
    text, guesses = decode(data, source.options.encoding)
    reading = _read_text(source, text.rstrip("\0\x1a"))
    reading.notes[:0] = guesses
    return reading


def _read_text(source: Source, text: str) -> Reading:
    if not text.strip():
        raise Refused("The file is empty.")
    if control := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise Refused(f"Line {line} holds binary data, so the file is damaged or not text. {_WHAT_IS_READ}")
    if re.match(r'\s*(\{|\[\s*[\[{"\]])', text):
        return _read_json(source, text)
    if re.match(r"\s*<[?!A-Za-z]", text):
        if re.search(r"(?i)<(html|rss)[\s>]", text[:2000]):
            raise Refused("This is a web page or a feed. Export the items as CSV, or paste the rows of its table.")
        text, count = _CONTROLS_IN_XML.subn(" ", text)
        reading = _read_xml(source, text)
        if count:
            reading.notes.append("Control characters, which XML does not allow, became spaces.")
        return reading
    if is_mista(text):
        return read_mista(source, text)
    if is_psplib(text):
        return read_psplib(source, text)
    return read_sheets(source, [text_sheet(text)])


def _read_json(source: Source, text: str) -> Reading:
    keys = parse_json(text, dict[str, Raw]).keys()
    if "crewplan" not in keys and ("data" in keys or keys >= {"cards", "lists"}):
        return read_sheets(source, [trello_sheet(text) if "cards" in keys else asana_sheet(text)])
    return Reading(read_document(text), [], "document")


def _read_xml(source: Source, text: str) -> Reading:
    from projects.exchange.readers.ganttproject import read_ganttproject
    from projects.exchange.readers.mspdi.reading import read_mspdi
    from projects.exchange.readers.planner import read_planner
    from projects.exchange.readers.xml import parse_xml

    root = parse_xml(text)
    if root.tag == "Project":
        return read_mspdi(source, root)
    if root.tag == "project" and "mrproject-version" in root.attrib:
        return read_planner(source, root)
    if kind := mpxj_input.xml_kind(root):
        return _read_converted(source, kind, mpxj_input.plain_xml(text))
    if root.tag == "project" and root.find("tasks") is not None:
        return read_ganttproject(source, root)
    raise Refused(f"This XML, whose root is {quoted(root.tag)}, is not a plan. {_WHAT_IS_READ}")


def _read_zip(source: Source) -> Reading:
    archive = Archive(source.data)
    heads = {path: archive.read(path, 4096) for path in archive.paths}
    if any(path.startswith("xl/") or path == "content.xml" for path in heads):
        if any(b"<!DOCTYPE" in head.replace(b"\0", b"") for head in heads.values()):
            raise Refused("The workbook's XML declares entities, which no workbook needs and which can hide an attack.")
        return _read_workbook(source)
    if (kind := mpxj_input.packed_kind(archive.paths)) and not any(head.startswith(_ZIP) for head in heads.values()):
        return _read_converted(source, kind, source.data)
    instances = [path for path, head in heads.items() if is_mista(head.replace(b"\0", b"").decode("ascii", "ignore"))]
    paths = instances or archive.paths
    if len(paths) != 1:
        found = f"it holds {listed([quoted(path) for path in paths])}" if paths else "it is empty"
        raise Refused(f"A zip must hold one plan, or one MISTA instance with its project files, but {found}.")
    folder, name = posixpath.split(paths[0])
    data = archive.read(paths[0])
    inner = replace(
        source, filename=tidy(name), data=data, neighbour=lambda path: archive.read(posixpath.join(folder, path))
    )
    if data.startswith(_ZIP):
        raise Refused(f"{quoted(name)} is packed twice. Unzip it, and import that.")
    return _read_file(inner)


def _read_workbook(source: Source) -> Reading:
    sheets = workbook_sheets(source.data)
    headers = (tuple(row[: len(limits.EXPORT_HEADERS)]) for sheet in sheets[:1] for row in sheet.rows[:1])
    limits.reading_export.set(limits.EXPORT_HEADERS in headers)
    return read_sheets(source, sheets)


def _read_converted(source: Source, kind: str, data: bytes) -> Reading:
    from projects.exchange.readers.converted import read_converted

    return read_converted(source, kind, data)


def _check_counts(portfolio: Portfolio) -> None:
    activities = [activity for project in portfolio.projects for activity in project.activities]
    units = [unit for pool in portfolio.pools for unit in pool.units]
    limits.check_listed(len(portfolio.projects), limits.MAX_PROJECTS, "projects")
    limits.check_listed(len(activities), limits.MAX_ACTIVITIES, "activities")
    limits.check_listed(sum(len(activity.modes) for activity in activities), limits.MAX_MODES, "modes")
    limits.check_count(sum(len(activity.after) for activity in activities), limits.MAX_LINKS, "links")
    limits.check_count(len(portfolio.pools), limits.MAX_POOLS, "pools")
    limits.check_count(len(portfolio.calendars), limits.MAX_POOLS, "calendars")
    limits.check_count(len(portfolio.duties), limits.MAX_UNITS, "duties")
    limits.check_count(len(units), limits.MAX_UNITS, "units")
    limits.check_count(sum(len(unit.absences) for unit in units), limits.MAX_ABSENCES, "absences")


def _load(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)
            data += file.read() if limits.has_any_size(data) else b""
    except (OSError, ValueError) as error:
        raise Refused(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    limits.check_size(len(data), data)
    return data
