"""An activity whose mode, rules or pins are no longer those that were planned."""

from collections import Counter
from collections.abc import Iterator, Mapping

from projects.plans.clashes.progress import hours_clashes, progress_clashes
from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.document import Activity, Mode, Pin, Portfolio
from projects.portfolio.lengths import length_minutes, length_text
from projects.portfolio.outcome import PlannedActivity
from projects.portfolio.wording import day_text


def activity_clashes(review: Review, new: Activity, work: PlannedActivity) -> Iterator[Clash]:
    old = review.old[new.id]
    if new == old and review.now.one_crew == review.then.one_crew:
        return
    if new.progress != old.progress:
        yield from progress_clashes(review, new.progress, work, planned_mode(new, work))
    if new.worked_totals != old.worked_totals:
        yield from hours_clashes(old, new, work, review.outcome.day_hours)
    if not review.is_to_come(work):
        return
    for fault in (*_mode(review, old, new, work), *_rules(review, old, new, work)):
        yield Clash("activity", f"{title(work)} {fault}.", work.first_day, work.id)
    for fault in _pins(review, old, new, work) if work.state == "waiting" else ():
        yield Clash("pin", f"{title(work)} {fault}.", work.first_day, work.id)


def planned_mode(activity: Activity, work: PlannedActivity) -> Mode | None:
    same = (mode for mode in activity.modes if mode.id == work.mode_id)
    return next(same, None) or next((mode for mode in activity.modes if mode.name == work.mode), None)


def _mode(review: Review, old: Activity, new: Activity, work: PlannedActivity) -> Iterator[str]:
    then, now = planned_mode(old, work), planned_mode(new, work)
    (old_ids, new_ids), hours = review.ids, review.now.day_hours
    if now is None:
        yield f"is planned in the mode “{work.mode}”, which has been deleted"
    elif then is None:
        return
    elif not (new.spans or old.spans) and _length(then, hours) != _length(now, hours):
        yield f"now takes {length_text(now)}, but is planned with {length_text(then)}"
    elif (_by_id(then.needs, old_ids), then.fewest) != (_by_id(now.needs, new_ids), now.fewest):
        if not (_by_id(then.needs, old_ids).keys() == _by_id(now.needs, new_ids).keys() and _crew_fits(now, work)):
            least = f"{now.fewest} to " if now.fewest else ""
            needs = ", ".join(f"{least}{units} of {pool}" for pool, units in now.needs.items())
            yield f"now needs {needs or 'nobody'}, which is not who is booked"
    elif _by_id(then.shares, old_ids, 100) != _by_id(now.shares, new_ids, 100):
        shares = ", ".join(f"{share:g}% of {name}" for name, share in now.shares.items())
        yield f"now takes {shares or 'its crew full time'}, which is not what is booked"


def _length(mode: Mode, day_hours: float) -> tuple[int, bool, bool]:
    return length_minutes(mode, day_hours), mode.elapsed, mode.work is None


def _by_id(amounts: Mapping[str, float], ids: dict[str, object], default: float = 0) -> dict[object, float]:
    return {ids.get(name): amount for name, amount in amounts.items() if amount != default}


def _crew_fits(mode: Mode, work: PlannedActivity) -> bool:
    """Only work that is shared by its crew leaves the crew's size open."""
    sizes, most = Counter(day for stint in work.assignments for day in stint.worked), sum(mode.needs.values())
    return mode.work is not None and all((mode.fewest or most) <= size <= most for size in sizes.values())


def _rules(review: Review, old: Activity, new: Activity, work: PlannedActivity) -> Iterator[str]:
    if new.due and new.due != old.due and new.due < work.last_day:
        yield f"is now due on {day_text(new.due)}, but finishes on {day_text(work.last_day)}"
    if _keeps_crew(new, review.now) and not _keeps_crew(old, review.then):
        for stint in [stint for stint in work.assignments if stint.handover and stint.first_day >= review.today][:1]:
            yield f"must now keep one crew, but {stint.unit} takes over on {day_text(stint.first_day)}"
    if old.may_split and not new.may_split:
        crew = {stint.unit_id for stint in work.assignments if stint.unit_id}
        stints = [stint for unit in crew for other, stint in review.stints.get(unit, ()) if not other.spans]
        busy = {day for stint in stints for day in stint.worked}
        if pauses := [day for day in work.pauses if day >= review.today and day in busy]:
            yield f"may no longer be split, but pauses for other work on {day_text(pauses[0])}"


def _keeps_crew(activity: Activity, portfolio: Portfolio) -> bool:
    return portfolio.one_crew if activity.one_crew is None else activity.one_crew


def _pins(review: Review, old: Activity, new: Activity, work: PlannedActivity) -> Iterator[str]:
    """Only new ones: a plan lists those that it broke itself."""
    was, pin, day = old.pin or Pin(), new.pin or Pin(), review.calendar.day
    starts = f"starts on {day_text(work.first_day)}"
    if new.not_before and new.not_before != old.not_before and new.not_before > work.first_day:
        yield f"may not start before {day_text(new.not_before)}, but {starts}"
    if pin.first_day and pin.first_day != was.first_day and day(pin.first_day) != day(work.first_day):
        yield f"is pinned to {day_text(pin.first_day)}, but {starts}"
    if pin.mode and pin.mode != was.mode and (mode := planned_mode(new, work)) and mode.name != pin.mode:
        yield f"is pinned to the mode “{pin.mode}”, but is planned in “{mode.name}”"
    if added := set(pin.units) - set(was.units):
        booked = {stint.unit_id for stint in work.assignments}
        units = (unit for pool in review.now.pools for unit in pool.units if unit.name in added)
        yield from (f"is pinned to {unit.name}, who is not booked on it" for unit in units if unit.id not in booked)
