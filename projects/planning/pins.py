"""Pins that life has overtaken, and pins that a plan has broken, in names and words."""

from datetime import date

from optimizer import pins, solution
from projects.planning.causes import window_text
from projects.planning.problem import Prepared, prepare
from projects.planning.shortages import MOST_NAMES, other_name
from projects.portfolio.document import Pin, Portfolio
from projects.portfolio.outcome import BrokenPin, Outcome, PlannedActivity
from projects.portfolio.wording import day_text, listed


def overtaken_pins(portfolio: Portfolio, published: Outcome | None = None) -> list[BrokenPin]:
    """Those that cannot hold whatever a search does. Where pins contradict each other, all of them are listed."""
    prepared = prepare(portfolio, published, steady=False, bend_pins=True)
    reasons = {pin: reason for found, reason in reversed(list(pins.overtaken_pins(prepared.problem))) for pin in found}
    return [_named(prepared, pin, reasons[pin], None) for pin in sorted(reasons)]


def describe_pin(prepared: Prepared, pin: solution.BrokenPin, activities: list[PlannedActivity]) -> BrokenPin:
    index, planned = prepared.index, activities[pin.activity]
    pinned = index.activities[pin.activity].pin or Pin()
    if pin.kind == "max_lag":
        reason = _missed_window(prepared, pin, activities)
    elif pin.unit:
        unit = index.unit(pin.unit)
        if unit.leaves and unit.leaves < planned.last_day:
            why = f"whose last day is {day_text(unit.leaves)}"
        else:
            why = "but its needs, links or other pins leave no place for that"
        reason = f"It is pinned to {unit.name}, {why}."
    elif pinned.first_day and pin.kind == "start":
        opening = f"It is pinned to {day_text(pinned.first_day)}"
        if pinned.first_day < index.status_date:
            reason = f"{opening}, which has passed, and it has not started."
        elif planned.cause.kind == "pin":
            reason = f"{opening}, which is not a working day."
        else:
            opening += _missing_text(prepared, planned, pinned.first_day)
            reason = f"{opening}, but starts on {day_text(planned.first_day)}. {planned.cause.text}"
    else:
        reason = f"It is pinned to the mode “{pinned.mode}”, for which there are not the people or the budget."
    return _named(prepared, pin, reason, planned.first_day)


def _missed_window(prepared: Prepared, pin: solution.BrokenPin, activities: list[PlannedActivity]) -> str:
    links = prepared.index.links_into[pin.activity]
    link = next(one for one in links if one.before == pin.before and one.max_lag_minutes is not None)
    before, after, window = activities[link.before], activities[link.after], window_text(prepared, link)
    other = f"{other_name(prepared, link.after, link.before)} {'finishes' if link.from_end else 'starts'}"
    verb, day = ("finish", after.last_day) if link.to_end else ("start", after.first_day)
    since = day_text(before.last_day if link.from_end else before.first_day)
    return f"It should {verb} {window} {other}, on {since}, but does so on {day_text(day)}. {after.cause.text}"


def _missing_text(prepared: Prepared, planned: PlannedActivity, day: date) -> str:
    """A cause speaks of the eve of the start, which may be long after what broke the pin."""
    if planned.cause.kind not in ("absence", "pool") or day_text(day) in planned.cause.text:
        return ""
    crew, refs = dict.fromkeys(one.unit for one in planned.assignments), prepared.index.units_by_name
    missing = [name for name in crew if not prepared.status.pacing.is_at_work(refs[name], day)]
    verb = "is" if len(missing) == 1 else "are"
    return f", when {listed(missing, MOST_NAMES)} {verb} not available" if missing else ""


def _named(prepared: Prepared, pin: solution.BrokenPin, reason: str, first_day: date | None) -> BrokenPin:
    index = prepared.index
    activity, unit = index.activities[pin.activity], pin.unit and index.unit(pin.unit)
    return BrokenPin(
        project=index.projects[index.project_of[pin.activity]].name,
        activity=activity.name,
        activity_id=activity.id,
        kind=pin.kind,
        reason=reason,
        pinned_day=activity.pin.first_day if activity.pin and pin.kind == "start" else None,
        first_day=first_day,
        unit=unit.name if unit else None,
        unit_id=unit.id if unit else None,
    )
