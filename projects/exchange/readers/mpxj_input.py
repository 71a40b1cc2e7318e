"""Tells the formats that MPXJ reads, and rewrites those that are text in the one way that it reads rightly."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from projects.exchange.text import decode
from projects.portfolio.errors import Refused

OFFICE = b"\xd0\xcf\x11\xe0"
XER, MPX = "a Primavera XER file", "an MPX file"
_BINARY = {
    OFFICE: "an MS Project .mpp file",
    b"SQLite format": "a database of Primavera, Asta Powerproject or Merlin",
    b"\x00\x01\x00\x00Standard Jet DB": "a database of MS Project or Asta Powerproject",
    b"\x00\x00000000": "an Asta Powerproject file",
    b"PPX!!!!": "a Phoenix file",
    b"\x1c\x00\x00\x00": "a FastTrack file",
    b"\xb6\x17": "a Synchro file",
    b"\x00\x80\x01\x00": "a Project Commander file",
    b"\x02\x80\x01\x00": "a Project Commander file",
}
_TEXT = {
    r"ERMHDR\b": XER,
    r"MPX[,;\t]": MPX,
    r"VOLM +\d": "an SDEF file",
    r"\*{4} Schedule Grid": "a Sage schedule grid",
}
_PACKED = re.compile(r"(?i)(\.p3|\.stw|(^|/)state\.sql)$")
_MPX_PAGES = {"850": "cp850", "437": "cp437", "MAC": "mac-roman", "ZH": "gb18030", "RU": "cp1251"}
_XER_NUMBER = re.compile(r"_(cnt|qty|cost|pct|wt|factor)\d?$|_per_(hr|qty\d?)$")
_CURRENCIES = re.compile(rb"%T\tCURRTYPE.*?(?=[\r\n]%T\t)", re.DOTALL)
_P6_NUMBER = re.compile(r"(<\w*(?:Duration|Units|Cost|Lag|Float|Complete|Per[A-Z])\w*>\s*-?\d+),(\d+(?:E-?\d+)?\s*<)")
_PROLOGUE = re.compile(r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*>\s*)*", re.DOTALL)
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_ESCAPE = re.compile(r"~u\{([0-9a-f]{2,5})\}")
_EMOJI = "[\U00010000-\U000fffff]"  # and all else that MPXJ would write as two broken halves
_RECOGNISED_FROM = 512  # bytes


def binary_kind(data: bytes) -> str:
    if data.startswith(b"MZ") and (b"!Self-Extracting Primavera" in data[:2048] or data[32768:32772] == b"PRX3"):
        return "a backup of Primavera P3 or SureTrak"
    if b"dWBSTAB" in data[:512] and b"\0" in data[:512]:
        return "a TurboProject file"
    return next((kind for start, kind in _BINARY.items() if data.startswith(start)), "")


def text_kind(data: bytes) -> str:
    """By its first letters, in any encoding."""
    head = data[:200].replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    return next((kind for start, kind in _TEXT.items() if re.match(start, head)), "")


def xml_kind(root: Element) -> str:
    if root.tag in ("APIBusinessObjects", "BusinessObjects"):
        return "a Primavera XML file"
    if root.tag == "project" and ("update_mode" in root.attrib or root.get("application", "").startswith("Phoenix")):
        return "a Phoenix file"
    if root.tag == "Gantt" and "Version" in root.attrib:
        return "a Gantt Designer file"
    if root.get("Application") == "CDProject" or (root.tag == "Document" and "DocGuid" in root.attrib):
        return "a ConceptDraw or Edraw project"
    return ""


def packed_kind(paths: list[str]) -> str:
    return "a database of Primavera P3, SureTrak or Merlin" if any(map(_PACKED.search, paths)) else ""


def plain_xml(text: str) -> bytes:
    """As UTF-8, with decimal points, and with nothing that could make Java fetch another file."""
    body = text[found.end() :] if (found := _PROLOGUE.match(text)) else text
    if body.startswith("<!"):
        raise Refused("The XML has a document type of its own, which no plan needs and which can hide an attack.")
    # Of a project that is only linked with the file's, P6 writes a few names and no dates.
    body = re.sub(r'<Project external="true">(?:(?!<Project\b).)*?</Project>', "", body, flags=re.DOTALL)
    body = _escaped(_P6_NUMBER.sub(r"\1.\2", body), _EMOJI)
    return f'<?xml version="1.0" encoding="UTF-8"?>{body}'.encode().ljust(_RECOGNISED_FROM)


def plain_text(data: bytes, kind: str, encoding: str) -> tuple[bytes, list[str]]:
    """And a note if its encoding was a guess."""
    if kind == XER and b"\0" not in data[:200]:
        # Its table of currencies has signs from many code pages, which would mislead a guess.
        data = _CURRENCIES.sub(lambda found: re.sub(rb"[\x80-\xff]+", b"$", found[0]), data, count=1)
    if kind == MPX and not encoding and "\ufffd" in data.decode(errors="replace"):
        encoding = _MPX_PAGES.get(re.split(r"[,;\t]", data[:200].decode("latin-1").splitlines()[0])[-1].strip(), "")
    text, guesses = decode(data, encoding)
    lines = re.split(r"\r\n?|\n", _escaped(_CONTROLS.sub("", text), _EMOJI).lstrip())
    filled = [line.rstrip(" ") for line in lines if line.strip()]
    if kind == XER:
        return "".join(_xer_with_points(filled)).encode(), guesses
    if kind == MPX:
        return _mpx(filled), guesses
    return "\r\n".join(lines).encode().ljust(_RECOGNISED_FROM, b"\n"), guesses


def unescaped(xml: str) -> str:
    return _ESCAPE.sub(lambda found: f"&#x{found[1]};", xml)


def _escaped(text: str, letters: str = r"[^\x00-\x7f]") -> str:
    return re.sub(letters, lambda found: f"~u{{{ord(found[0]):x}}}", text)


def _mpx(lines: list[str]) -> bytes:
    """MPXJ knows only a few code pages for it, so other letters pass through it as escapes."""
    mark, body = lines[0][3:4], "\r\n".join(lines[1:]) + "\r\n"
    for name, page in (("ANSI", "cp1252"), ("RU", "cp1251")):
        with suppress(UnicodeEncodeError):
            return f"MPX{mark}Project{mark}4.0{mark}{name}\r\n{body}".encode(page)
    return f"MPX{mark}Project{mark}4.0{mark}ANSI\r\n{_escaped(body)}".encode()


def _xer_with_points(lines: list[str]) -> Iterator[str]:
    """Numbers have the decimal mark of the computer that wrote them, whatever the file's currency says."""
    fields: list[str] = []
    for line in lines:
        cells = line.split("\t")
        if cells[0] == "%F":
            fields = cells
        elif cells[0] == "%R":
            for place, (name, cell) in enumerate(zip(fields, cells, strict=False)):
                if name in ("decimal_symbol", "digit_group_symbol"):
                    cells[place] = "." if name == "decimal_symbol" else ","
                elif "," in cell and _XER_NUMBER.search(name) and re.fullmatch(r"-?\d*,\d+", cell):
                    cells[place] = cell.replace(",", ".")
        yield "\t".join(cells) + "\r\n"
