"""What hours, shares, skills and duties must satisfy. Documents and edits are held to the same rules.

Each rule about one part gives the key at fault and the words, without a full stop.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from projects.portfolio.document import (
    MAX_DAYS,
    MAX_DUTIES,
    MAX_HOURS,
    MAX_OWN_DUTIES,
    MAX_SPREAD,
    MAX_WORK,
    WEEKDAYS,
    Activity,
    Duty,
    Mode,
    Pool,
    Portfolio,
    Unit,
)
from projects.portfolio.lengths import HasWindow, is_milestone, lag_minutes, max_lag_minutes, to_minutes, whole_days
from projects.portfolio.wording import quoted

Faults = Iterator[tuple[str, str]]


def hours_problems(portfolio: Portfolio) -> Iterator[str]:
    pools = {pool.name for pool in portfolio.pools}
    calendars = {calendar.name for calendar in portfolio.calendars}
    units = {unit.name for pool in portfolio.pools for unit in pool.units}
    if portfolio.calendar and (faults := list(day_faults(portfolio.calendar.hours))):
        yield from (f"The calendar: {why}." for _, why in faults)
        return  # every length hangs on it
    if portfolio.spread is not None and not 0 <= portfolio.spread <= MAX_SPREAD:
        yield f"The spread must be from 0 to {MAX_SPREAD} per cent."
    if portfolio.in_one_go_hours is not None and not _is_between(portfolio.in_one_go_hours, 0, 24):
        yield "The length of work that is done in one go must be from 0 to 24 hours."
    for calendar in portfolio.calendars:
        yield from (f"Calendar {quoted(calendar.name)}: {why}." for _, why in day_faults(calendar.hours))
    for pool in portfolio.pools:
        for unit in pool.units:
            yield from (f"Unit {quoted(unit.name)}: {why}." for _, why in _unit_faults(unit, pool, pools, calendars))
    for duty in portfolio.duties:
        yield from (f"Duty {quoted(duty.name)}: {why}." for _, why in _duty_faults(duty, pools, units))
    yield from too_many_duties(portfolio)
    for project in portfolio.projects:
        for activity in project.activities:
            for _, why in _activity_faults(activity, portfolio.day_hours, units):
                yield f"{quoted(activity.name)} in {quoted(project.name)}: {why}."


def too_many_duties(portfolio: Portfolio) -> Iterator[str]:
    """Each is worked out for every day of a plan, and a pool's for each of its members."""
    if not portfolio.duties:
        return
    own, rotas = (Counter(getattr(duty, key) for duty in portfolio.duties) for key in ("unit", "pool"))
    counts = {
        unit.name: own[unit.name] + sum(rotas[name] for name in (pool.name, *unit.also_in))
        for pool in portfolio.pools
        for unit in pool.units
    }
    if (total := sum(counts.values())) > MAX_DUTIES:
        yield f"There are {total:,} duties, counting a pool's once for each member, and the limit is {MAX_DUTIES:,}."
    for name in (name for name, count in counts.items() if count > MAX_OWN_DUTIES and total <= MAX_DUTIES):
        yield f"{quoted(name)} has {counts[name]:,} duties, counting its pools', and the limit is {MAX_OWN_DUTIES:,}."


def day_faults(hours: object) -> Faults:
    """Of a day's hours: a number, numbers by weekday, or None."""
    if isinstance(hours, Mapping):
        if unknown := [day for day in hours if day not in WEEKDAYS]:
            yield "hours", f"{quoted(unknown[0])} is not a day from mon to sun"
        elif not all(_is_between(one, 0, 24) for one in hours.values()):
            yield "hours", "the hours of a day must be from 0 to 24"
        elif not any(map(to_minutes, hours.values())):
            yield "hours", "its week has no hours"
    elif hours is not None and not _is_between(hours, 0.01, 24):
        yield "hours", "the hours of a day must be from a minute to 24"


def overtime_faults(hours: object) -> Faults:
    if not isinstance(hours, Mapping) or any(day not in WEEKDAYS for day in hours):
        yield "overtime", "overtime gives hours for days from mon to sun"
    elif not all(_is_between(one, 0, 24) for one in hours.values()):
        yield "overtime", "the overtime of a day must be from 0 to 24 hours"


def mode_faults(mode: Mode, day_hours: float, *, spans: bool = False) -> Faults:
    """`needs` and `shares` may have any keys, so long as a pool has the same one in both."""
    if spans and (mode.days or mode.elapsed or (mode.hours, mode.work) != (None, None)):
        yield "days", "an activity that spans others has no length of its own"
        return
    if not spans and [mode.days, mode.hours, mode.work].count(None) != 2:
        yield "days", "a mode gives its length as one of days, hours or work"
        return
    for key, value, most in (("hours", mode.hours, MAX_HOURS), ("work", mode.work, MAX_WORK)):
        if value is not None and not _is_between(value, 0, most):
            yield key, f"its {key} must be from 0 to {most:,} hours"
            return
    if not all(_is_between(share, 1, 100) for share in mode.shares.values()):
        yield "shares", "a share must be from 1 to 100 per cent"
        return
    needs = {pool: units for pool, units in mode.needs.items() if units}
    if mode.work is not None and len(needs) != 1:
        yield "work", "hours of work are shared by one crew, so say who is needed, from one pool"
    elif mode.work is not None and mode.elapsed:
        yield "elapsed", "work cannot be elapsed: give days or hours"
    elif mode.fewest is not None and mode.work is None:
        yield "fewest", "the crew's size can vary only where the length is given as work"
    elif mode.fewest is not None and mode.fewest > sum(needs.values()):
        yield "fewest", f"the smallest crew, {mode.fewest}, is more than the {sum(needs.values())} that it needs"
    elif mode.days is None:
        crew = (mode.fewest or sum(needs.values())) * min(mode.shares.values(), default=100) / 100
        if whole_days(mode, day_hours, crew) > MAX_DAYS:
            yield "hours" if mode.work is None else "work", f"it would last more than {MAX_DAYS:,} days"
    if mode.range is not None:
        low, high = mode.range
        if not (_is_between(low, 0, MAX_WORK) and _is_between(high, low, MAX_WORK) and (low or not high)):
            yield "range", "a range goes from a low end above 0 to a high end that is no less"
        elif is_milestone(mode) and high:
            yield "range", "a milestone has no range"


def lag_faults(link: HasWindow, day_hours: float) -> Faults:
    if link.lag_hours is not None and link.lag:
        yield "lag_hours", "a link gives its lag in days or in hours, not both"
    elif link.lag_hours is not None and not _is_between(link.lag_hours, -MAX_HOURS, MAX_HOURS):
        yield "lag_hours", f"a lag may be {MAX_HOURS:,} hours at most"
    elif link.max_lag_hours is not None and link.max_lag is not None:
        yield "max_lag_hours", "a link gives its maximum lag in days or in hours, not both"
    elif link.max_lag_hours is not None and not _is_between(link.max_lag_hours, -MAX_HOURS, MAX_HOURS):
        yield "max_lag_hours", f"a maximum lag may be {MAX_HOURS:,} hours at most"
    elif (most := max_lag_minutes(link, day_hours)) is not None and most < lag_minutes(link, day_hours):
        yield "max_lag" if link.max_lag_hours is None else "max_lag_hours", "a link's maximum lag is less than its lag"


def _activity_faults(activity: Activity, day_hours: float, units: Collection[str]) -> Faults:
    for mode in activity.modes:
        is_plain = mode.days is not None and (mode.hours, mode.work, mode.fewest, mode.range) == (None,) * 4
        if not is_plain or mode.shares or activity.spans:
            yield from mode_faults(mode, day_hours, spans=bool(activity.spans))
        for name in mode.shares:
            if name not in mode.needs and name not in units:
                yield "shares", f"it has a share of {quoted(name)}, which is neither a pool that it needs nor a unit"
    for link in activity.after:
        yield from lag_faults(link, day_hours)
    if activity.progress and activity.progress.remaining_hours is not None:
        if activity.progress.remaining_days is not None:
            yield "remaining_hours", "its progress gives what remains in days or in hours, not both"
        elif not _is_between(activity.progress.remaining_hours, 0, MAX_WORK):
            yield "remaining_hours", f"the hours that remain must be from 0 to {MAX_WORK:,}"


def _unit_faults(unit: Unit, own: Pool, pools: Collection[str], calendars: Collection[str]) -> Faults:
    yield from day_faults(unit.hours)
    yield from overtime_faults(unit.overtime)
    for absence in unit.absences:
        yield from day_faults(absence.hours)
    if unit.calendar is not None and unit.calendar not in calendars:
        yield "calendar", f"there is no calendar {quoted(unit.calendar)}"
    yield from (("also_in", f"there is no pool {quoted(name)}") for name in unit.also_in if name not in pools)
    if len({own.name, *unit.also_in}) <= len(unit.also_in):
        yield "also_in", "it is in one pool twice"


def _duty_faults(duty: Duty, pools: Collection[str], units: Collection[str]) -> Faults:
    yield from day_faults(duty.hours)
    if (duty.unit is None) == (duty.pool is None):
        yield "unit", "it is either one unit's or a pool's"
    elif duty.unit is not None and duty.unit not in units:
        yield "unit", f"there is no unit {quoted(duty.unit)}"
    elif duty.pool is not None and duty.pool not in pools:
        yield "pool", f"there is no pool {quoted(duty.pool)}"
    if duty.week == []:
        yield "week", "its week has no days"


def _is_between(value: object, least: float, most: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most
