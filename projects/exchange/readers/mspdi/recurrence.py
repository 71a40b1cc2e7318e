"""The days on which a recurring exception of MS Project XML falls."""

from collections.abc import Iterator
from datetime import date, datetime, time
from xml.etree.ElementTree import Element

from dateutil import rrule

from projects.exchange.cells import BadCell
from projects.exchange.readers.xml import whole_in

# MonthItem: any day, a weekday, a weekend day, then Sunday to Saturday.
_MONTH_ITEMS = [range(7), range(5), (5, 6), (6,), (0,), (1,), (2,), (3,), (4,), (5,)]


def recurrence(exception: Element, first: date, last: date) -> Iterator[datetime]:
    def number(tag: str, least: int, most: int) -> int:
        value = whole_in(exception.findtext(tag), least)
        if not least <= value <= most:
            raise BadCell(f"an exception's {tag} is {value}, but must be from {least} to {most}.")
        return value

    kind = whole_in(exception.findtext("Type"), 1)
    period = min(max(whole_in(exception.findtext("Period"), 1), 1), 1000)
    start, until = datetime.combine(first, time()), datetime.combine(last, time())
    rule = rrule.rrule(rrule.DAILY, start, until=until, interval=period if kind in (1, 7) else 1)
    if kind in (2, 3):
        rule = rule.replace(freq=rrule.YEARLY, bymonth=number("Month", 0, 11) + 1)
    elif kind in (4, 5):
        rule = rule.replace(freq=rrule.MONTHLY, interval=period)
    if kind in (2, 4):
        # The 31st of a shorter month is its last day.
        day = number("MonthDay", 1, 31)
        rule = rule.replace(bymonthday=range(min(day, 28), day + 1), bysetpos=-1)
    elif kind in (3, 5):
        position = (1, 2, 3, 4, -1)[number("MonthPosition", 0, 4)]
        rule = rule.replace(byweekday=_MONTH_ITEMS[number("MonthItem", 0, 9)], bysetpos=position)
    elif kind == 6:
        bits = number("DaysOfWeek", 0, 127)
        weekdays = [(bit - 1) % 7 for bit in range(7) if bits >> bit & 1]
        rule = rule.replace(freq=rrule.WEEKLY, interval=period, byweekday=weekdays or first.weekday(), wkst=rrule.SU)
    return iter(rule)
