"""How a length or a lag is written in a cell. Whatever is written here can be read back."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from projects.editing import LinkEdit, ModeEdit
from projects.exchange import cells
from projects.exchange.cells import BadCell, Span
from projects.portfolio.lengths import HasLag, HasLength, HasWindow, to_minutes

WITH_RANGE = re.compile(r"(.*\S)\s*\(\s*([\d.][^()]*?)\s*(?:[-–]|\sto\s)\s*([\d.][^()]*?)\s*\)")
UNIT = re.compile(r"[\d.,\s]*(\D*)")


class Scale(NamedTuple):
    week: int  # the days worked in one
    day_hours: float

    def span(self, text: str) -> Span:
        return cells.parse_duration(text, week=self.week, day_hours=self.day_hours)


def length_text(mode: HasLength, spread: Sequence[float] | None = None) -> str:
    hours, mark = mode.hours if mode.work is None else mode.work, "e" * mode.elapsed
    if hours is None:
        text, unit = f"{mode.days} ed" if mode.elapsed else str(mode.days), ""
    else:
        text, unit = _hours_text(hours, mark, " ") + " work" * (mode.work is not None), f" {mark}h"
    return f"{text} ({number_text(spread[0])}-{number_text(spread[1])}{unit})" if spread else text


def lag_text(link: HasLag) -> str:
    """Empty if there is none."""
    if not link.lag_hours:
        return f"{link.lag:+}{'ed' * link.elapsed}" if link.lag else ""
    return "-+"[link.lag_hours > 0] + _hours_text(abs(link.lag_hours), "e" * link.elapsed, "")


def max_lag_text(link: HasWindow) -> str:
    """Empty if there is none."""
    if link.max_lag_hours is not None:
        return "-" * (link.max_lag_hours < 0) + _hours_text(abs(link.max_lag_hours), "e" * link.elapsed, "")
    return "" if link.max_lag is None else f"{link.max_lag}{'ed' * link.elapsed}"


def number_text(number: float) -> str:
    text = f"{number:.4f}".rstrip("0").rstrip(".")
    return text + "0" * bool(re.search(r"\.\d{3}$", text))  # 1.125 could be read as a thousand and more


def read_length(text: str, scale: Scale) -> ModeEdit:
    if not text.strip():
        raise BadCell("Type the working days, or 0 for a milestone.")
    ranged = WITH_RANGE.fullmatch(text.strip()) if len(text) < 200 else None
    length, is_work = cells.split_work(ranged[1] if ranged else text)
    span = scale.span(length)
    hours, days = span.in_hours(scale.day_hours), None if is_work else _whole_days(span, length)
    edit = ModeEdit(days=days, hours=None, work=None, elapsed=span.elapsed, range=None)
    if days is None:
        edit["work" if is_work else "hours"] = float(hours)
    if ranged:
        size = 1 if days is None else 24 if span.elapsed else scale.day_hours
        low, high = ranged.group(2, 3)
        unit = _unit_of(high) or _unit_of(length)
        ends = (scale.span(end if _unit_of(end) else f"{end} {unit}") for end in (low, high))
        edit["range"] = [round(float(end.in_hours(scale.day_hours)) / size, 4) for end in ends]
    return edit


def read_lag(span: Span, scale: Scale) -> LinkEdit:
    if (days := _whole_days(span)) is not None:
        return LinkEdit(lag=days, lag_hours=None, elapsed=span.elapsed)
    return LinkEdit(lag_hours=float(span.in_hours(scale.day_hours)), elapsed=span.elapsed)


def read_max_lag(text: str | None, link: LinkEdit, scale: Scale) -> LinkEdit:
    """`link` has the lag, whose clock the two share."""
    if text is None:
        return LinkEdit(max_lag=None, max_lag_hours=None)
    span = scale.span(text.lstrip("+-")).times(-1 if text.startswith("-") else 1)
    if span.elapsed != link["elapsed"] and (link.get("lag") or link.get("lag_hours")):
        raise BadCell("A lag and its maximum are both elapsed or neither is, as in 3FS+16eh max 48eh.")
    days = _whole_days(span, text)
    hours = float(span.in_hours(scale.day_hours)) if days is None else None
    return LinkEdit(max_lag=days, max_lag_hours=hours, elapsed=span.elapsed)


def _whole_days(span: Span, typed: str = "") -> int | None:
    """None for what was typed in hours, or is a part of a day."""
    if span.hours is None:
        days = span.days
    elif span.elapsed and not re.search(r"\d\s*eh\b", typed):
        days = span.hours / Fraction(24)
    else:
        return None
    return int(days) if days.denominator == 1 else None


def _hours_text(hours: float, mark: str, gap: str) -> str:
    whole, minutes = divmod(to_minutes(hours), 60)
    if minutes % 15 == 0 and (whole or not minutes):
        return f"{number_text(whole + minutes / 60)}{gap}{mark}h"
    return f"{whole}{gap}{mark}h{gap}" * bool(whole) + f"{minutes}{gap}{mark}min"


def _unit_of(text: str) -> str:
    found = UNIT.match(text)
    return found[1].strip() if found else ""
