"""What moves change, against the same data planned without them."""

from collections.abc import Callable
from datetime import date
from functools import cache

from msgspec import Struct

from projects.planning.money.as_planned import Price, price_of
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import Outcome, PlannedActivity
from projects.portfolio.wording import counted, listed

MOST_NAMES = 2


class Place(Struct, array_like=True, gc=False):
    first_day: date
    last_day: date
    mode: str
    crew: list[str]


class Baseline(Struct):
    """As much of the plan without the moves as is compared."""

    places: dict[int, Place]
    finishes: dict[int, tuple[date, int]]  # each project's last day, and its days late
    caught_up: int = 0  # activities that differ from the stored plan, since time has passed or data has changed
    price: Price | None = None


class Shift(Struct, kw_only=True):
    activity_id: int
    activity: str
    project_id: int
    project: str
    old_first_day: date
    old_last_day: date
    first_day: date
    last_day: date
    text: str


class Finish(Struct, kw_only=True):
    project_id: int
    project: str
    old_last_day: date
    last_day: date
    shift: int  # working days later
    old_days_late: int
    days_late: int


def baseline_of(portfolio: Portfolio, outcome: Outcome, stored: Outcome) -> Baseline:
    places, before = _places(outcome), _places(stored)
    finishes = {one.id: (one.last_day, one.days_late) for one in outcome.projects if one.id}
    to_come = (one.id for one in outcome.activities if one.id and one.state != "done")
    caught_up = sum(_dates(places[key]) != _dates(before.get(key)) for key in to_come)
    return Baseline(places, finishes, caught_up, price_of(portfolio, outcome))


def effects(baseline: Baseline, outcome: Outcome, portfolio: Portfolio) -> tuple[list[Shift], list[Finish]]:
    """The largest first."""
    day = cache(build_calendar(portfolio.calendar, outcome.status_date).day)
    shifts = [
        Shift(
            activity_id=work.id,
            activity=work.activity,
            project_id=work.project_id,
            project=work.project,
            old_first_day=old.first_day,
            old_last_day=old.last_day,
            first_day=work.first_day,
            last_day=work.last_day,
            text=_change_text(old, work, day),
        )
        for work in outcome.activities
        if work.id and work.project_id and (old := baseline.places.get(work.id)) and old != _place(work)
    ]
    finishes = [
        Finish(
            project_id=project.id,
            project=project.name,
            old_last_day=was[0],
            last_day=project.last_day,
            shift=day(project.last_day) - day(was[0]),
            old_days_late=was[1],
            days_late=project.days_late,
        )
        for project in outcome.projects
        if project.id and (was := baseline.finishes.get(project.id)) and was[0] != project.last_day
    ]
    shifts.sort(key=lambda one: -abs(one.last_day - one.old_last_day))
    return shifts, sorted(finishes, key=lambda one: (one.old_days_late - one.days_late, -abs(one.shift)))


def shift_text(days: int) -> str:
    return f"{counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}" if days else "on another day"


def _place(work: PlannedActivity) -> Place:
    return Place(work.first_day, work.last_day, work.mode, sorted({stint.unit for stint in work.assignments}))


def _places(outcome: Outcome) -> dict[int, Place]:
    return {work.id: _place(work) for work in outcome.activities if work.id}


def _dates(place: Place | None) -> tuple[date, date] | None:
    return (place.first_day, place.last_day) if place else None


def _change_text(old: Place, work: PlannedActivity, day: Callable[[date], int]) -> str:
    new, parts = _place(work), []
    if new.first_day != old.first_day:
        parts.append(f"starts {shift_text(day(new.first_day) - day(old.first_day))}")
    elif new.last_day != old.last_day:
        parts.append(f"ends {shift_text(day(new.last_day) - day(old.last_day))}")
    if new.mode != old.mode:
        parts.append(f"in the mode {new.mode}")
    if joining := [name for name in new.crew if name not in old.crew]:
        parts.append(f"now with {listed(joining, MOST_NAMES)}")
    elif new.crew != old.crew:
        parts.append(f"without {listed([name for name in old.crew if name not in new.crew], MOST_NAMES)}")
    if work.days_late:
        parts.append(f"{counted(work.days_late, 'day')} late")
    return ", ".join(parts)
