"""Crewplan's own portfolio document."""

import re

import msgspec

from projects.exchange.source import Reading
from projects.portfolio.document import Portfolio
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted


def read_document(text: str) -> Reading:
    try:
        # The version comes first, or a later format would be refused for one of its new keys.
        version = msgspec.json.decode(text, type=dict[str, msgspec.Raw]).get("crewplan")
        if version is None:
            raise Refused('This JSON is not a portfolio document, which starts with "crewplan": 1.')
        if bytes(version) not in (b"1", b"2", b"3"):
            raise Refused(f"This document has version {quoted(bytes(version).decode())}; Crewplan reads 1 to 3.")
        return Reading(msgspec.json.decode(text, type=Portfolio), [], "document")
    except msgspec.ValidationError as error:
        raise Refused(f"The portfolio document is not valid: {str(error)[:300]}.") from error
    except msgspec.DecodeError as error:
        raise Refused(f"{_with_line(str(error), text)}.") from error
    except RecursionError as error:
        raise Refused("This JSON is nested too deeply to be a portfolio document.") from error


def _with_line(message: str, text: str) -> str:
    if found := re.search(r"\(byte (\d+)\)", message):
        line = text.encode().count(b"\n", 0, int(found[1])) + 1
        return f"Line {line}: {message[: found.start()].strip()}"
    return f"The JSON cannot be read: {message.lower()}"
