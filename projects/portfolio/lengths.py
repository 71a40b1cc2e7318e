"""Lengths and lags in minutes, in whole days and in words. Modes and links may be the document's or stored rows."""

from typing import Protocol

from projects.portfolio.document import IN_ONE_GO_HOURS, Activity, Mode, Portfolio
from projects.portfolio.wording import counted

DAY_MINUTES = 24 * 60


class HasLength(Protocol):
    @property
    def days(self) -> int | None: ...
    @property
    def hours(self) -> float | None: ...
    @property
    def work(self) -> float | None: ...
    @property
    def elapsed(self) -> bool: ...


class HasLag(Protocol):
    @property
    def lag(self) -> int: ...
    @property
    def lag_hours(self) -> float | None: ...
    @property
    def elapsed(self) -> bool: ...


class HasWindow(HasLag, Protocol):
    @property
    def max_lag(self) -> int | None: ...
    @property
    def max_lag_hours(self) -> float | None: ...


def to_minutes(hours: float) -> int:
    return round(hours * 60)


def to_hours(minutes: float) -> float:
    """Four places tell any two minutes apart."""
    return round(minutes / 60, 4)


def is_milestone(mode: HasLength) -> bool:
    return not (mode.days or to_minutes(mode.hours or mode.work or 0))


def length_minutes(mode: HasLength, day_hours: float, crew: float = 1) -> int:
    """How long it runs at full pace. `work` is shared by `crew`: its units, times the part of each that it takes."""
    if mode.work is not None:
        return max(round(to_minutes(mode.work) / (crew or 1)), not is_milestone(mode))
    if mode.hours is not None:
        return to_minutes(mode.hours)
    return (mode.days or 0) * _day(mode.elapsed, day_hours)


def whole_days(mode: HasLength, day_hours: float, crew: float = 1) -> int:
    """Rounded up."""
    return -(-length_minutes(mode, day_hours, crew) // _day(mode.elapsed, day_hours))


def is_short(mode: Mode, portfolio: Portfolio) -> bool:
    """Full-time work with a crew that is done in one go unless its activity says otherwise."""
    crew = sum(mode.needs.values())
    if not crew or mode.elapsed or is_milestone(mode) or min(mode.shares.values(), default=100) < 100:
        return False
    most = IN_ONE_GO_HOURS if portfolio.in_one_go_hours is None else portfolio.in_one_go_hours
    return length_minutes(mode, portfolio.day_hours, mode.fewest or crew) <= to_minutes(most)


def is_in_one_go(activity: Activity, portfolio: Portfolio) -> bool:
    if activity.in_one_go is None:
        return not activity.may_split and all(is_short(mode, portfolio) for mode in activity.modes)
    return activity.in_one_go and not activity.spans


def lag_minutes(link: HasLag, day_hours: float) -> int:
    return link.lag * _day(link.elapsed, day_hours) if link.lag_hours is None else to_minutes(link.lag_hours)


def lag_days(link: HasLag, day_hours: float) -> int:
    """Rounded up."""
    return -(-lag_minutes(link, day_hours) // _day(link.elapsed, day_hours))


def max_lag_minutes(link: HasWindow, day_hours: float) -> int | None:
    if link.max_lag_hours is not None:
        return to_minutes(link.max_lag_hours)
    return None if link.max_lag is None else link.max_lag * _day(link.elapsed, day_hours)


def max_lag_text(link: HasWindow) -> str:
    if link.max_lag_hours is not None:
        return hours_text(link.max_lag_hours) + " elapsed" * link.elapsed
    return "" if link.max_lag is None else counted(link.max_lag, "elapsed day" if link.elapsed else "day")


def hours_text(hours: float) -> str:
    whole, minutes = divmod(abs(to_minutes(hours)), 60)
    sign = "-" * (hours < 0)
    if minutes % 15 == 0 and (whole or not minutes):
        return f"{sign}{whole + minutes / 60:,.10g} h"
    return f"{sign}{whole:,} h {minutes} min" if whole else f"{sign}{minutes} min"


def length_text(mode: HasLength) -> str:
    if mode.work is not None:
        return f"{hours_text(mode.work)} of work"
    if mode.hours is not None:
        return hours_text(mode.hours) + " elapsed" * mode.elapsed
    return counted(mode.days or 0, "elapsed day" if mode.elapsed else "day")


def _day(elapsed: bool, day_hours: float) -> int:
    return DAY_MINUTES if elapsed else to_minutes(day_hours)
