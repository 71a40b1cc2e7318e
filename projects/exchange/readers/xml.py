"""XML without entities or namespaces, and its values with errors that name their place."""

import re
from datetime import date
from decimal import Decimal
from fractions import Fraction
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from projects.exchange import limits
from projects.exchange.cells import BadCell, parse_number
from projects.exchange.notes import Notes
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.portfolio.errors import Refused
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.wording import quoted

# ProjectLibre and MS Project write the ends of their time scales for "no date".
_NO_DATE = (date(1970, 1, 1), date(1984, 1, 1), date(2049, 12, 31), date(2149, 12, 31))


class _Builder(TreeBuilder):
    def __init__(self) -> None:
        super().__init__()
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        if self._depth > limits.MAX_DEPTH:
            limits.check_count(self._depth, limits.MAX_DEPTH, "levels of XML")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse_xml(text: str) -> Element:
    limits.check_listed(text.count("<") - text.count("</"), limits.MAX_XML_ELEMENTS, "XML elements")
    limits.check_listed(text.count("<Task>") + text.count("<task "), limits.MAX_TASKS, "tasks")
    parser = XMLParser(target=_Builder())
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise Refused("The XML declares entities, which no plan needs and which can hide an attack.") from error
    except ParseError as error:
        raise Refused(f"The XML is damaged: {error}.") from error
    return root


def text_of(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def is_set(text: str | None) -> bool:
    return (text or "").strip().lower() in ("1", "true")


def decimal_in(text: str | None, default: int = 0) -> Decimal:
    if not text or text.strip() in ("", "NaN"):  # as Java writes nought divided by nought
        return Decimal(default)
    number = parse_number(text, ".")
    if abs(number) >= 10**15:
        raise BadCell(f"{quoted(text)} is too large.")
    return number


def rates_in(notes: Notes, name: str, **texts: str | None) -> dict[str, Decimal]:
    """Tools write 0 where nobody gave one."""
    try:
        return {key: rate for key, text in texts.items() if (rate := decimal_in((text or "").removesuffix("/h"))) > 0}
    except BadCell:
        notes.about("Rates that are no number were left out", name)
        return {}


def fraction_in(text: str | None, default: int = 0) -> Fraction:
    """Rounded, since 1.0000000001 from a floating-point sum must not count as two days or two people."""
    return Fraction(round(decimal_in(text, default), 6))


def whole_in(text: str | None, default: int = 0) -> int:
    return int(decimal_in(text, default))


def day_in(text: str | None) -> date | None:
    if not text or text.strip() in ("", "NA"):
        return None
    try:
        year, month, day = map(int, re.split(r"\D", text.strip(), maxsplit=3)[:3])
        if day > 999:  # GanttProject before version 2 wrote the day first
            year, day = day, year
        found = date(year, month, day)
    except (ValueError, OverflowError) as error:
        raise BadCell(f"{quoted(text)} is not a date.") from error
    return found if FIRST_DATE <= found <= LAST_DATE and found not in _NO_DATE else None


def time_in(text: str | None) -> int | None:
    """Minutes from midnight, in a time or after a date."""
    found = re.search(r"(\d\d?):(\d\d)", text or "")
    return min(int(found[1]) * 60 + int(found[2]), DAY_MINUTES) if found else None
