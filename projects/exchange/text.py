"""Bytes to text: in the encoding that the user chose, or else in the one that chardet finds."""

import codecs
import re

from projects.exchange.limits import MAX_BYTES
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows-1252)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1258": "Vietnamese (Windows-1258)",
    "cp874": "Thai (Windows-874)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean (EUC-KR)",
}
_DETECTED = [*ENCODINGS, "ascii", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32", "iso8859-2", "iso8859-15"]


def decode(data: bytes, encoding: str = "") -> tuple[str, list[str]]:
    """The text, and notes on a guessed encoding or on characters that were lost."""
    import chardet

    found = encoding or chardet.detect(data, max_bytes=MAX_BYTES, include_encodings=_DETECTED)["encoding"] or "utf-8"
    try:
        name = codecs.lookup(found).name
        if name in ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "utf-7"):  # no file is in these
            raise LookupError
        text = data.decode(name, "replace").lstrip("\ufeff")
    except (LookupError, ValueError) as error:
        raise Refused(f"{quoted(found)} is not a known text encoding.") from error
    notes, label = [], ENCODINGS.get(name, name)
    if not encoding and not name.startswith(("utf", "ascii")):
        words = dict.fromkeys(re.findall(r"[A-Za-z]{0,20}[^\x00-\x7f]\w{0,20}", text[:200_000]))
        examples = ", ".join(map(quoted, list(words)[:3])) or "a name"
        notes.append(f"The text was read as {label}. If {examples} is misspelt, choose another encoding.")
    if "\ufffd" in text:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notes.append(f"Characters that are not {label} became \ufffd, first in line {line}. Check the encoding.")
    return text, notes
