"""Dates and working weeks as people and spreadsheets spell them."""

import re
from contextlib import suppress
from datetime import date, timedelta

from projects.exchange.cells import Ambiguous, BadCell
from projects.exchange.words import DAYS_OF_WEEK, MONTHS, plain
from projects.portfolio.document import FIRST_DATE, LAST_DATE, WEEKDAYS, Weekday
from projects.portfolio.wording import quoted

_HALF_DAY = r"(?:[ap]\.?\s?m\.?|오전|오후|午前|午後|上午|下午|vorm\.|nachm\.)?"
_TIME = re.compile(
    rf"(?:T|\s){_HALF_DAY}\s?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s?{_HALF_DAY}\s?(?:Z|[+-]\d\d:?\d\d)?", re.IGNORECASE
)
# In Korean, Japanese and Chinese, a sign follows the number of the month, and may follow the year's and the day's.
_SIGNED_MONTH = re.compile(r"(\d+)[년年]?[\s/]*?(?<!\d)(\d\d?)[월月][\s/]*(\d+)[일日]?\s*")
_FILLERS = frozenset(["de", "del", "of", "st", "nd", "rd", "th", "er", "den", "le", "a", "at", "uhr", "utc", "gmt"])
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def parse_date(text: str, order: str | None = None) -> date:
    """Only a date such as 01/03/2027 needs `order`, which is "dmy" or "mdy"."""
    readings = date_readings(text)
    if not readings:
        raise BadCell(f"{quoted(text)} is not a date. Type it as 2027-03-01.")
    if len(set(readings.values())) > 1 and order is None:
        first, second = (f"{day.day} {day:%B}" for day in readings.values())
        raise Ambiguous(f"{quoted(text)} could be {first} or {second}.", "date_order")
    day = readings.get(order or "") or next(iter(readings.values()))
    if order and "any" not in readings and order not in readings:
        first = "day" if order == "dmy" else "month"
        raise BadCell(f"{quoted(text)} is not a date with the {first} first.")
    if not FIRST_DATE <= day <= LAST_DATE:
        raise BadCell(f"{quoted(text)} is not between {FIRST_DATE.year} and {LAST_DATE.year}.")
    return day


def date_readings(text: str) -> dict[str, date]:
    """The date by each order in which the text is one: "dmy", "mdy", or "any" where order plays no part."""
    typed = _TIME.sub(" ", text.strip()) if len(text) < 80 else ""
    if re.fullmatch(r"\d{5}([.,]\d+)?", typed):
        return {"any": _SPREADSHEET_DAY_ZERO + timedelta(int(typed[:5]))}
    if re.fullmatch(r"\d{8}", typed):
        typed = f"{typed[:4]}-{typed[4:6]}-{typed[6:]}"
    if signed := _SIGNED_MONTH.fullmatch(typed):
        first, month, last = signed.groups()
        year, day = (first, last) if len(first) == 4 else (last, first)
        typed = f"{'20' * (len(year) == 2)}{year}-{month}-{day}"
    numbers = re.findall(r"\d+", typed)
    words = [word for word in re.findall(r"[^\W\d]+", plain(typed)) if word not in _FILLERS]
    months = [word for word in words if word in MONTHS]
    if len(numbers) == 2 and months:
        words.remove(months[-1])
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        orders = {"any": (year, str(MONTHS[months[-1]]), day)}
    elif len(numbers) != 3:
        return {}
    elif len(numbers[0]) == 4:
        orders = {"any": (numbers[0], numbers[1], numbers[2])}
    else:
        orders = {"dmy": (numbers[2], numbers[1], numbers[0]), "mdy": (numbers[2], numbers[0], numbers[1])}
    if any(word not in DAYS_OF_WEEK for word in words):
        return {}
    readings = {}
    for order, (year, month, day) in orders.items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
            with suppress(ValueError):
                readings[order] = date(century + int(year), int(month), int(day))
    fitting = {order: day for order, day in readings.items() if words and day.weekday() == DAYS_OF_WEEK[words[0]]}
    readings = fitting or readings
    if "dmy" in readings and re.search(r"\d\.\s?\d\d?\.\s?\d", typed):
        return {"dmy": readings["dmy"]}  # no country that writes dots puts the month first
    return readings


def parse_week(text: str) -> list[Weekday]:
    """`Mon-Thu`, `Mo, Di, Mi` or `lun à ven`."""
    days: list[int] = []
    through = False
    for word in plain(re.sub("[-–]", " to ", text[:200])).split():
        if word in ("to", "bis", "a", "au") and days:
            through = True
        elif word in DAYS_OF_WEEK:
            while through and days[-1] != DAYS_OF_WEEK[word]:
                days.append((days[-1] + 1) % 7)
            days.append(DAYS_OF_WEEK[word])
            through = False
        elif word not in ("and", "und", "et", "y", "de", "du"):
            days = []
            break
    if through or not days:
        raise BadCell(f"{quoted(text)} is not a working week. Type days, such as Mon-Thu or Mon, Wed, Fri.")
    return [WEEKDAYS[day] for day in sorted(set(days))]
