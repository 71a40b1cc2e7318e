"""Elements of MS Project XML. MS Project reads them only in the order of its schema."""

from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement

from projects.exchange.readers.working_time import day_at
from projects.exchange.writers.sheets import writable
from projects.portfolio.lengths import DAY_MINUTES


def add(parent: Element, tag: str, **children: str | int | Decimal | None) -> Element:
    element = SubElement(parent, tag)
    fill(element, **children)
    return element


def fill(element: Element, **children: str | int | Decimal | None) -> None:
    for tag, value in children.items():
        if value is not None:
            SubElement(element, tag).text = str(int(value)) if isinstance(value, int) else writable(str(value))


def clock(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}:00"


def moment(day: date | None, minutes: int) -> str | None:
    """The end of a day is its last minute, since midnight would show as the next day."""
    return f"{day}T{clock(min(minutes, DAY_MINUTES - 1))}" if day else None


def start_text(instant: int) -> str | None:
    return moment(day_at(instant), instant % DAY_MINUTES)


def end_text(instant: int) -> str | None:
    return moment(day_at(instant - 1), (instant - 1) % DAY_MINUTES + 1)


def duration(minutes: int) -> str:
    return f"PT{minutes // 60}H{minutes % 60}M0S"
