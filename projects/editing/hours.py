"""The checks of a day's hours and of lists of dates, which units and calendars share."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError

from projects.editing.errors import sentence
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.portfolio.hours_rules import day_faults, overtime_faults

MOST_DATES = 5_000


def check_hours(hours: object) -> None:
    for key, why in day_faults(hours):
        raise ValidationError({key: sentence(why)})


def check_overtime(hours: object) -> None:
    for key, why in overtime_faults(hours):
        raise ValidationError({key: sentence(why)})


def stored_dates(days: Iterable[date | str], field: str) -> list[str]:
    """In ISO form and in order, each once."""
    dates = sorted({date.fromisoformat(day) if isinstance(day, str) else day for day in days})
    if len(dates) > MOST_DATES:
        raise ValidationError({field: f"A calendar holds at most {MOST_DATES:,} of these days."})
    for day in dates:
        if not FIRST_DATE <= day <= LAST_DATE:
            raise ValidationError({field: f"{day} is not between {FIRST_DATE.year} and {LAST_DATE.year}."})
    return [day.isoformat() for day in dates]


def replacing_dates(days: Iterable[date | str], stored: list[str], field: str) -> list[str]:
    """The same days in another order are no change."""
    dates = stored_dates(days, field)
    return stored if set(dates) == set(stored) else dates
