"""Baselines keep these as JSON for good, so a field added later comes last and needs a default."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

FILE_BASELINES = 11  # as many as MS Project has


class BaselineActivity(Struct, array_like=True, frozen=True):
    first_day: date
    last_day: date
    hours: float
    cost: Decimal | None
    id: int | None = None
    name: str = ""  # of the time


Numbered = dict[int, BaselineActivity]  # one task's, by their numbers in a file
Baselines = dict[int | None, Numbered]  # by an activity's id, or by a project's negated
