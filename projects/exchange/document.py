"""Reads and writes the portfolio document. Every version is read, and the current one is written."""

import re

import msgspec

from projects.exchange import limits
from projects.portfolio.document import *  # noqa: F403  (programs build documents from these parts)
from projects.portfolio.document import VERSION, Portfolio
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted


def read_document(text: str) -> Portfolio:
    try:
        # The version comes first, or a later format would be refused for one of its new keys.
        version = msgspec.json.decode(text, type=dict[str, msgspec.Raw]).get("crewplan")
        if version is None:
            raise Refused(f'This JSON is not a portfolio document, which starts with "crewplan": {VERSION}.')
        if bytes(version) not in (b"1", b"2", b"3"):
            raise Refused(f"This document has version {quoted(bytes(version).decode())}; Crewplan reads 1 to 3.")
        return msgspec.json.decode(text, type=Portfolio)
    except msgspec.ValidationError as error:
        raise Refused(f"The portfolio document is not valid: {str(error)[:300]}.") from error
    except msgspec.DecodeError as error:
        raise Refused(f"{_with_line(str(error), text)}.") from error
    except RecursionError as error:
        raise Refused("This JSON is nested too deeply to be a portfolio document.") from error


def write_document(portfolio: Portfolio) -> bytes:
    compact = msgspec.json.encode(msgspec.structs.replace(portfolio, crewplan=VERSION))
    indented = msgspec.json.format(compact, indent=1)
    # The indents alone can take a large portfolio past what a proxy lets through.
    return indented if len(indented) <= limits.MAX_BYTES else compact


def _with_line(message: str, text: str) -> str:
    if found := re.search(r"\(byte (\d+)\)", message):
        line = text.encode().count(b"\n", 0, int(found[1])) + 1
        return f"Line {line}: {message[: found.start()].strip()}"
    return f"The JSON cannot be read: {message.lower()}"
