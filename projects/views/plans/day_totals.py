"""Each day's booked and free hours, under a row of the team timeline."""

from datetime import date
from functools import lru_cache

import numpy as np
from django.utils.safestring import SafeString
from numpy.typing import NDArray

from projects.planning.free_hours import Days, Tally
from projects.portfolio.document import Unit
from projects.views.plans.free_hours import hours


def day_totals(days: Days, units: list[Unit], today: date) -> tuple[SafeString, list[SafeString]]:
    """Of the people among these together, and of each unit. One that has been deleted has none."""
    tallies = [days.of(unit) for unit in units]
    people = [tally for unit, tally in zip(units, tallies, strict=True) if tally and unit.kind == "person"]
    together = Tally(*np.sum(people, axis=0)) if people else None
    is_ahead = np.array([day >= today for day in days.attendance.dates])
    return _cells(together, is_ahead), [_cells(tally, is_ahead) for tally in tallies]


def _cells(tally: Tally | None, is_ahead: NDArray[np.bool_]) -> SafeString:
    """No hour of a past day is free. A template would take longer over these than over all the bars."""
    columns = (tally.booked, tally.free * is_ahead, tally.overbooked * is_ahead) if tally else ()
    return SafeString("".join(_cell(*day) for day in zip(*(one.tolist() for one in columns), strict=True)))


@lru_cache(4096)
def _cell(booked: int, free: int, overbooked: int) -> str:
    if not (booked or free):
        return "<span></span>"
    parts = [f"<i>{hours(booked)}</i>" if overbooked else hours(booked)] * bool(booked)
    parts += [f"<b>{hours(free)}</b>"] * bool(free)
    return f'<span title="{hours(booked)} h booked, {hours(free)} h free">{"/".join(parts)}</span>'
