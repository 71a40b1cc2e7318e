"""What people type in a cell: numbers, durations, predecessors and needs. Imports and the activity grid share these.

Each parser raises `BadCell` with a sentence that says what to type instead.
"""

import math
import re
from collections.abc import Callable, Container
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from projects.exchange.words import LINK_TYPES, MEASURES, TIME_UNITS, plain
from projects.portfolio.document import DAY_HOURS, MAX_AMOUNT, MAX_DAYS, MAX_NEED, LinkType
from projects.portfolio.wording import quoted

_AND = ("and", "&", "und", "et", "y")
_DASHES = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212", "------")
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF)\b", re.IGNORECASE)
_GROUPED = r"[1-9]\d{0,2}(?:MARK\d{2,3})*MARK\d{3}"
_NUMBERS = {
    ".": re.compile(rf"[+-]?(?:\d+|{_GROUPED.replace('MARK', ',')}|(?=\.\d))(?:\.\d*)?(?:[eE][+-]?\d\d?)?"),
    ",": re.compile(rf"[+-]?(?:\d+|{_GROUPED.replace('MARK', '[.]')}|(?=,\d))(?:,\d*)?(?:[eE][+-]?\d\d?)?"),
}
_SPAN = re.compile(r"([\d.,][\d.,' ]*(?:[eE][+-]\d\d)?)([^\d]*)")
_AFTER_REFERENCE = re.compile(
    rf"(?:[\s:(\[-]*(?P<type>{'|'.join(LINK_TYPES)})\s*(?:[=>](?=\s*-?P))?|[\s(]*(?=[+-]))"
    r"\s*(?P<lag>[+-]?\s*(?:e?(?:[\d.,]+[^\d.,)\]+-][^\d)\]+-]*){0,2}?[\d.,]+[^\d)\]]*|P-?\d+[DW]))?[)\]]?",
    re.IGNORECASE,
)
_WORK = re.compile(r"[\s(]+(?:of |de )?(?:work|effort|arbeit|aufwand|travail|trabajo)\)?$", re.IGNORECASE)
MAXIMUM = re.compile(r"(?<![^\W\d])max\.? ?([-+]?[\d.][^,;]*)", re.IGNORECASE)  # a link's maximum lag
_NUMBER = r"\d+(?:[.,]\d+)?"
_COUNT = rf"(?:(?P<fewest>\d{{1,9}})\s?[-–]\s?)?(?P<count>{_NUMBER}\s?%?)"
_EACH = re.compile(rf"(?P<rest>.+?)\s(?:at\s|@\s?)?(?P<each>{_NUMBER})\s?%", re.IGNORECASE)
_NEEDS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<name>.+)\[(?P<count>[^\[\]]*\d[^\[\]]*)\]",
        rf"(?P<name>.+)\({_COUNT}\)",
        rf"(?P<name>.+)(?:\sx|[×*:=])\s?{_COUNT}",
        rf"{_COUNT}(?:\s?x\s|\s?[×*])(?P<name>.+)",
        # The number in “20 t crane” is part of its name.
        rf"{_COUNT}\s(?!(?:{MEASURES})\.?[\s-]|[\d\W])(?P<name>.+)",
    )
]


class BadCell(ValueError):
    pass


class Ambiguous(BadCell):
    """The cell has two readings, and `option` names the import option that picks one."""

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message)
        self.option = option


class Span(NamedTuple):
    """A length of time as typed, in working days."""

    days: Fraction
    elapsed: bool = False  # typed in calendar time, of which `days` is the working share
    hours: Fraction | None = None  # exact, where it was typed in hours or minutes, or is elapsed at 24 to a day

    @property
    def whole_days(self) -> int:
        return math.ceil(self.days)

    def times(self, factor: Fraction | int) -> "Span":
        return Span(self.days * factor, self.elapsed, None if self.hours is None else self.hours * factor)

    def in_hours(self, day_hours: float) -> Fraction:
        return self.days * Fraction(str(day_hours)) if self.hours is None else self.hours


class TypedLink(NamedTuple):
    reference: str
    type: LinkType
    lag: Span
    percent: Fraction | None = None  # a lag given as a share of the predecessor's duration


class TypedNeed(NamedTuple):
    name: str
    share: Fraction  # in all: 2 for x2 or 200%, and 1 for `x2 50%`
    spend: Decimal | None = None  # instead, the material or money in `Concrete[5 t]`
    heads: int | None = None  # the units that make up the share, where both were typed
    fewest: int | None = None  # the 1 of `x1-3`

    @property
    def units(self) -> int:
        return math.ceil(self.share) if self.heads is None else self.heads


def parse_number(text: str, decimal_mark: str | None = None) -> Decimal:
    """`1.234,50`, `1,234.50` or `€ 12`. Only `1,234` and `1.234` need to be told the decimal mark."""
    digits = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", _CURRENCY.sub("", text[:60]).strip()).translate(_DASHES)
    readings = {
        mark: Decimal(digits.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if len(text) <= 60 and pattern.fullmatch(digits)
    }
    if not readings:
        raise BadCell(f"{quoted(text)} is not a number.")
    if len(set(readings.values())) == 1:
        return readings.popitem()[1]
    if decimal_mark is None:
        low, high = sorted(readings.values())
        raise Ambiguous(f"{quoted(text)} could be {high} or {low}.", "decimal_mark")
    return readings[decimal_mark]


def parse_amount(text: str, decimal_mark: str | None = None) -> Decimal:
    amount = parse_number(text, decimal_mark)
    if not 0 <= amount <= MAX_AMOUNT:
        raise BadCell(f"{quoted(text)} is not an amount from 0 to {MAX_AMOUNT:,}.")
    return amount


def split_work(text: str) -> tuple[str, bool]:
    """`40 h work` is `40 h`, and hours in all."""
    length = _WORK.sub("", text.strip()) if len(text) < 80 else text
    return length, length != text.strip()


def parse_duration(
    text: str, *, unit: str = "day", week: int = 5, decimal_mark: str | None = None, day_hours: float = DAY_HOURS
) -> Span:
    """`3`, `4,5 días`, `2 days?`, `1w 2d`, `16 hrs`, `1:30` or `3 ed`. `week` is the number of days worked in one."""
    typed = text.strip().lstrip("~+").strip()
    if iso := re.fullmatch(r"P(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:0S)?)?", typed, re.IGNORECASE):
        typed = " ".join(number + word for number, word in zip(iso.groups(), "wdhm", strict=True) if number)
    typed = re.sub(r"^(\d+)(?::|\s?h\s?)([0-5]\d)(?::[0-5]\d)?(?:\s?h)?$", r"\1h \2m", typed, flags=re.IGNORECASE)
    parts = _SPAN.findall(typed) if len(typed) < 60 and _SPAN.match(typed.lstrip("eE")) else []
    # Smartsheet puts the mark of elapsed time first, and words put it last.
    elapsed = typed[:1] in ("e", "E") or typed.casefold().endswith(" elapsed")
    scale = week, day_hours, decimal_mark
    try:
        spans = [_span(number, words, unit if len(parts) == 1 else "", elapsed, *scale) for number, words in parts]
    except Ambiguous:
        raise
    except BadCell:
        spans = []
    if len({span.elapsed for span in spans}) != 1:
        bare = "working day" if unit == "day" else unit
        raise BadCell(f"{quoted(text)} is not a duration. Type {bare}s, such as 3, 2 wk or 16 h.")
    exact = any(span.hours is not None for span in spans)
    hours = sum((span.in_hours(day_hours) for span in spans), Fraction()) if exact else None
    span = Span(sum((span.days for span in spans), Fraction()), spans[0].elapsed, hours)
    if span.days > MAX_DAYS:
        raise BadCell(f"{quoted(text)} is longer than the limit of {MAX_DAYS:,} days.")
    return span


def _span(number: str, words: str, unit: str, elapsed: bool, week: int, day_hours: float, mark: str | None) -> Span:
    word = re.sub(r"^(working|work|business|man|person) | (ouvres?|habiles|laborables|s)$|\belapsed$", "", plain(words))
    if word := word.strip():
        # Elapsed time is marked "edays", "fTage", "jours écoulés" or "díast".
        bare = re.sub(r"^(elapsed |calendar |kalender|e|f)| ecoule(e?s)?$|t$", "", word, count=1)
        elapsed = elapsed or word not in TIME_UNITS
        unit = TIME_UNITS.get(word) or TIME_UNITS.get(bare, "")
    if not unit or not re.fullmatch(r"[\w\s.?*(),-]*(?<!-)", words):
        raise BadCell
    day = Fraction(24) if elapsed else Fraction(str(day_hours))
    days = {"day": 1, "week": 7 if elapsed else week, "month": 30 if elapsed else 4 * week}
    length = day * days[unit] if unit in days else Fraction(1, 60 if unit == "minute" else 1)
    hours = Fraction(parse_number(number, mark)) * length
    if elapsed:
        return Span(hours / day * week / 7, True, hours)
    return Span(hours / day, False, hours if unit in ("minute", "hour") else None)


def parse_links(
    text: str, is_reference: Callable[[str], bool] = str.isdecimal, *, week: int = 5, day_hours: float = DAY_HOURS
) -> list[TypedLink]:
    """`3, 5SS+2`, `14FS+3 days`, `2CC-1 día`, `3FS+50%` or GanttProject's `3-FS=P2D`."""
    if is_reference(text.strip()):
        return [TypedLink(text.strip(), "FS", Span(Fraction()))]
    links = []
    parse_lag = partial(parse_duration, week=week, decimal_mark=".", day_hours=day_hours)
    # The comma in `3FS+1,5 d` is a decimal one.
    text = re.sub(r"([+-]\s?\d{1,9}),(\d{1,9}\s?([^\W\d]+|%))", _decimal_point, text)
    for part in re.split(r"[;\n|]", text):
        for piece in [part] if _link(part.strip(), is_reference, parse_lag) else part.split(","):
            words = piece.split()
            if link := _link(" ".join(words), is_reference, parse_lag):
                links.append(link)
            elif all(is_reference(word) or word in _AND for word in words):
                links += [TypedLink(word, "FS", Span(Fraction())) for word in words if word not in _AND]
            else:
                raise BadCell(f"{quoted(piece)} is not a predecessor. Type its number, such as 3, 5SS or 7FS+2.")
    return links


def _decimal_point(found: re.Match[str]) -> str:
    return f"{found[1]}.{found[2]}" if found[3] == "%" or plain(found[3]) in TIME_UNITS else found[0]


def _link(piece: str, is_reference: Callable[[str], bool], parse_lag: Callable[[str], Span]) -> TypedLink | None:
    if piece and is_reference(piece):
        return TypedLink(piece, "FS", Span(Fraction()))
    for cut in range(len(piece) - 1, max(len(piece) - 40, 0), -1):
        found = _AFTER_REFERENCE.fullmatch(piece[cut:].translate(_DASHES))
        if not found or "," in found[0] or not is_reference(piece[:cut]):
            continue
        kind = LINK_TYPES[(found["type"] or "fs").casefold()]
        lag = found["lag"] or "0"
        sign = -1 if "-" in lag else 1
        lag = lag.replace("-", "").replace("+", "")
        if "%" in lag:
            percent = parse_number(re.sub(r"[^\d.]", "", lag), ".")
            return TypedLink(piece[:cut], kind, Span(Fraction()), sign * Fraction(percent))
        return TypedLink(piece[:cut], kind, parse_lag(lag).times(sign))
    return None


def parse_needs(text: str, known: Container[str] = (), *, decimal_mark: str | None = None) -> list[TypedNeed]:
    """`Fitter x2, Crane`, `2 Fitters`, `Fitter[200%]`, `Designers x2 50%` or `Fitters x1-3`.

    Names in `known`, in lower case, are never taken apart.
    """
    needs = []
    listed = ";" in text or "\n" in text
    for part in re.split(r"[;\n]", text):
        whole = (listed and "]," not in part) or _need_parts(part, known).name.lower() in known
        for piece in [part] if whole else split_commas(part, lambda name: need_name(name, known).lower() in known):
            if piece.strip():
                needs.append(_need(piece, _need_parts(piece, known), decimal_mark))
    return needs


def split_commas(text: str, is_name: Callable[[str], object]) -> list[str]:
    """At each comma that is outside brackets, numbers and the names that `is_name` knows."""
    pieces = re.split(r",(?![^\[\](),]{0,40}(?:,[^\[\](),]{0,20})?[\])])(?!(?<=\d,)\d{1,9}\s?(?:%|t\s))", text)
    found, first = [], 0
    while first < len(pieces):
        ends = range(min(first + 6, len(pieces)), first + 1, -1)
        end = next((end for end in ends if is_name(",".join(pieces[first:end]).strip())), first + 1)
        found.append(",".join(pieces[first:end]).strip())
        first = end
    return found


def need_name(piece: str, known: Container[str] = ()) -> str:
    """Without its count and share."""
    return _need_parts(piece, known).name


class _NeedParts(NamedTuple):
    name: str
    amount: str = "1"
    fewest: str | None = None
    each: str | None = None


def _need_parts(piece: str, known: Container[str]) -> _NeedParts:
    typed, each = " ".join(piece.split()), None
    if typed.lower() in known or len(typed) >= 400:
        return _NeedParts(typed)
    if (found := _EACH.fullmatch(typed)) and not re.search(r"(\sx|[×*:=])$", found["rest"]):
        typed, each = found["rest"], found["each"]
    for pattern in _NEEDS if typed.lower() not in known else []:
        if found := pattern.fullmatch(typed):
            return _NeedParts(found["name"].strip(), found["count"].strip(), found.groupdict().get("fewest"), each)
    return _NeedParts(typed, each=each)


def _need(piece: str, parts: _NeedParts, decimal_mark: str | None) -> TypedNeed:
    found = re.fullmatch(r"([^\d-]*)(\d(?:[\d.,' ]*\d)?)\s*(.*)", parts.amount)
    if not found or not parts.name:
        raise BadCell(f"{quoted(piece)} is not a need. Type a pool and a count, such as Fitters x2.")
    before, number, after = found.groups()
    if before or after not in ("", "%"):
        return TypedNeed(parts.name, Fraction(), parse_amount(number, decimal_mark))
    units = Fraction(parse_number(number, decimal_mark)) / (100 if after else 1)
    each = Fraction(parse_number(parts.each, decimal_mark)) / 100 if parts.each else Fraction(1)
    if max(units, units * each) > MAX_NEED:
        raise BadCell(f"{quoted(piece)} needs more than the limit of {MAX_NEED:,} units.")
    if parts.fewest and not 1 <= int(parts.fewest) <= units:
        raise BadCell(f"{quoted(piece)} is not a crew from a smaller size to a larger, such as Fitters x1-3.")
    count = math.ceil(units) if 0 < each < 1 < units else None
    return TypedNeed(parts.name, units * each, None, count, int(parts.fewest) if parts.fewest else None)
