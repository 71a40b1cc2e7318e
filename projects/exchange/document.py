"""Reads and writes the portfolio document. Every version is read, and the current one is written."""

from typing import TypeVar

import msgspec

from projects.exchange import limits
from projects.portfolio.document import *  # noqa: F403  (programs build documents from these parts)
from projects.portfolio.document import VERSION, Portfolio
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

Parsed = TypeVar("Parsed")


def read_document(text: str) -> Portfolio:
    # The version comes first, or a later format would be refused for one of its new keys.
    version = parse_json(text, dict[str, msgspec.Raw]).get("crewplan")
    if version is None:
        raise Refused(f'This JSON is not a portfolio document, which starts with "crewplan": {VERSION}.')
    if bytes(version) not in (b"1", b"2", b"3"):
        raise Refused(f"This document has version {quoted(bytes(version).decode())}; Crewplan reads 1 to 3.")
    return parse_json(text, Portfolio)


def write_document(portfolio: Portfolio) -> bytes:
    compact = msgspec.json.encode(msgspec.structs.replace(portfolio, crewplan=VERSION))
    indented = msgspec.json.format(compact, indent=1)
    # The indents alone can take a large portfolio past what a proxy lets through.
    return indented if len(indented) <= limits.MAX_BYTES else compact


def parse_json(text: str, kind: type[Parsed], name: str = "portfolio document") -> Parsed:
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.ValidationError as error:
        raise Refused(f"The {name} is not valid: {str(error)[:300]}.") from error
    except msgspec.DecodeError as error:
        message, _, place = str(error).partition(" (byte ")
        line = text.encode().count(b"\n", 0, int(place[:-1])) + 1 if place else 0
        raise Refused(f"Line {line}: {message}." if line else f"The JSON cannot be read: {message.lower()}.") from error
    except RecursionError as error:
        raise Refused(f"This JSON is nested too deeply to be a {name}.") from error
