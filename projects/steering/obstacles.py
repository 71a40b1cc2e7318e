"""Why a move cannot hold: what is plain before a repair, and what only its result shows."""

from collections.abc import Sequence
from datetime import date, timedelta

from msgspec.structs import replace

from projects.planning.index import Index
from projects.planning.moves import Move, activities_of, units_of, with_pins
from projects.planning.progress import Status
from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import Activity, Portfolio, Unit
from projects.portfolio.outcome import BrokenPin, Outcome, PlannedActivity
from projects.portfolio.wording import day_text, listed, quoted, span_text
from projects.steering.moves import MoveRefused, worded

FURTHEST = timedelta(days=730)  # past the plan's end; a slip of the year would make every repair slow


class Obstacles:
    def __init__(self, portfolio: Portfolio, published: Outcome | None) -> None:
        self.portfolio, self.index, self.units = portfolio, Index(portfolio), units_of(portfolio)
        self.places = {activity.id: place for place, activity in enumerate(self.index.activities)}
        self.status = Status(self.index, published)

    def admit(self, move: Move, earlier: Sequence[Move], shown: Outcome) -> Move:
        """A new move on the plan that its maker saw, with whom it replaces and its words."""
        planned = next((one for one in shown.activities if one.id == move.activity), None)
        activity = self._waiting(move)
        if move.first_day and move.first_day > max(shown.last_day, self.index.status_date) + FURTHEST:
            raise MoveRefused(f"{day_text(move.first_day)} is more than two years after the plan's last day.")
        if move.unit and planned:
            move = replace(move, instead_of=self._giver(move, activity, planned))
        self.check(move, earlier)
        return worded(move, self.portfolio)

    def check(self, move: Move, earlier: Sequence[Move]) -> None:
        activity = self._waiting(move)
        if move.unit:
            self._check_skill(activity, self._unit(move.unit), {pool for m in activity.modes for pool in m.needs})
        pin = activities_of(with_pins(self.portfolio, [*earlier, move]))[move.activity].pin
        if move.first_day:
            self._check_day(activity, move.first_day)
        if pin and pin.first_day and pin.first_day >= self.index.status_date:
            for unit in (unit for unit in self.units.values() if unit.name in pin.units):
                if why := self._why_away(unit, pin.first_day):
                    who = unit.name if unit.id == move.unit else f"{unit.name}, who is pinned to it,"
                    raise MoveRefused(f"{_cannot_start(activity.name, pin.first_day)} {who} {why}.")

    def _waiting(self, move: Move) -> Activity:
        if (place := self.places.get(move.activity)) is None:
            raise MoveRefused("The activity has been deleted, or its project is no longer being planned.")
        activity, past = self.index.activities[place], self.status.past.get(place)
        if past is None:
            return activity
        name = quoted(activity.name)
        if past.assumed:
            began = f"{name} was due to start on {day_text(past.first_day)}, and is taken to have done so."
            raise MoveRefused(f"{began} If it has not, report it as not started. Then it can be moved.")
        if past.last_day:
            raise MoveRefused(f"{name} was finished on {day_text(past.last_day)}, so it cannot be moved.")
        raise MoveRefused(f"{name} started on {day_text(past.first_day)}. Started work keeps its date and its people.")

    def _unit(self, key: int) -> Unit:
        if key not in self.units:
            raise MoveRefused("That person or machine has been deleted.")
        return self.units[key]

    def _pools_of(self, unit: Unit) -> set[str]:
        return {*unit.also_in, *(pool.name for pool in self.portfolio.pools if unit in pool.units)}

    def _giver(self, move: Move, activity: Activity, planned: PlannedActivity) -> int | None:
        unit, name = self._unit(move.unit or 0), quoted(activity.name)
        crew = {stint.unit_id: stint for stint in planned.assignments}
        if move.unit in crew and not any(stint.handover for stint in planned.assignments):
            raise MoveRefused(f"{unit.name} is on {name} already.")
        if move.instead_of is None:
            able = [key for key, stint in crew.items() if stint.pool in self._pools_of(unit) and key != move.unit]
            if able[1:]:
                names = listed([crew[key].unit for key in able])
                raise MoveRefused(f"{names} are on {name}. Choose whose place {unit.name} takes.")
            giver = able[0] if able else None
        elif (giver := move.instead_of) not in crew:
            raise MoveRefused(f"The one whom {unit.name} would replace is not on {name}.")
        if giver:
            self._check_skill(activity, unit, {crew[giver].pool})
            if any(crew[giver].unit in mode.shares for mode in activity.modes):
                raise MoveRefused(
                    f"{name} takes a share of {crew[giver].unit} by name. Edit the activity to change that."
                )
        return giver

    def _check_skill(self, activity: Activity, unit: Unit, pools: set[str]) -> None:
        if not pools:
            raise MoveRefused(f"{quoted(activity.name)} needs nobody, so it cannot be given to {unit.name}.")
        if pools.isdisjoint(self._pools_of(unit)):
            lacks = f"is not in {' or '.join(sorted(pools))}"
            raise MoveRefused(f"{unit.name} {lacks}, so cannot take this work on {quoted(activity.name)}.")

    def _check_day(self, activity: Activity, day: date) -> None:
        index, opening = self.index, _cannot_start(activity.name, day)
        project = index.projects[index.project_of[self.places[activity.id]]]
        if activity.spans:
            raise MoveRefused(f"{quoted(activity.name)} spans other activities, so it moves when they do.")
        if day < index.status_date:
            raise MoveRefused(f"{opening} Nothing new starts before {day_text(index.status_date)}.")
        if project.release and day < project.release:
            raise MoveRefused(f"{opening} Its project's earliest start is {day_text(project.release)}.")
        if activity.not_before and day < activity.not_before:
            raise MoveRefused(f"{opening} It may not start before {day_text(activity.not_before)}.")
        if not index.office.is_working(day) and not self._runs_while_closed(activity, day):
            holiday = holidays_between(self.portfolio.calendar, day, day).get(day)
            raise MoveRefused(f"{opening} That is not a working day{f' ({holiday})' if holiday else ''}.")

    def _runs_while_closed(self, activity: Activity, day: date) -> bool:
        attendance = Attendance(self.portfolio, [day])
        return any(
            any(attendance.usual(unit)[0] for pool in mode.needs for unit in attendance.members[pool]) or mode.elapsed
            for mode in activity.modes
        )

    def _why_away(self, unit: Unit, day: date) -> str:
        attendance = Attendance(self.portfolio, [day])
        if attendance.free(unit)[0]:
            return ""
        if unit.leaves and day > unit.leaves:
            return f"has their last day on {day_text(unit.leaves)}"
        if unit.joins and day < unit.joins:
            return f"does not join until {day_text(unit.joins)}"
        if not attendance.usual(unit)[0]:
            return "does not work on that day"
        if duties := attendance.duties(unit):
            return f"is on duty all day ({duties[0].duty.name})"
        away = next(one for one in unit.absences if one.first_day <= day <= one.last_day)
        return (
            f"is away {'on' if away.first_day == away.last_day else 'from'} {span_text(away.first_day, away.last_day)}"
        )


def own_break(move: Move, outcome: Outcome) -> BrokenPin | None:
    """The pin of this move that the plan breaks, if there is one."""
    for pin in (pin for pin in outcome.broken_pins if pin.activity_id == move.activity):
        if move.first_day if pin.kind == "start" else move.unit and pin.unit_id == move.unit:
            return pin
    return None


def check_result(move: Move, before: Outcome, after: Outcome) -> None:
    """A move may push other work, but it breaks no pin and leaves no project out."""
    left_out = {project.project_id for project in before.left_out}
    planned = next((one for one in after.activities if one.id == move.activity), None)
    for project in after.left_out:
        if project.project_id not in left_out or planned is None:
            raise MoveRefused(f"{quoted(project.project)} could not be planned. {project.reason}")
    assert planned, "its project is planned"
    if (pin := own_break(move, after)) and pin.kind == "start" and move.first_day:
        why = planned.cause.text if planned.cause.kind != "pin" else "Those who can do it are not at work then."
        instead = replace(move, first_day=planned.first_day)
        raise MoveRefused(f"{_cannot_start(planned.activity, move.first_day)} {why}", instead)
    if pin:
        raise MoveRefused(f"{quoted(planned.activity)} cannot go to {pin.unit}. {_why_not(pin)}")
    broken = {(pin.activity_id, pin.kind, pin.unit_id) for pin in before.broken_pins}
    for pin in after.broken_pins:
        if (pin.activity_id, pin.kind, pin.unit_id) not in broken:
            if pin.kind == "max_lag":
                raise MoveRefused(
                    f"This would break a maximum lag of {quoted(pin.activity)} ({pin.project}). {_too_late(pin)}"
                )
            held = f"on {day_text(pin.pinned_day)}" if pin.pinned_day else f"with {pin.unit or 'its mode'}"
            opening = f"{quoted(pin.activity)} ({pin.project}) is held {held} by a pin or an earlier move"
            raise MoveRefused(f"{opening}, and this would break that. Move it first, or lift its pin.")


def _why_not(pin: BrokenPin) -> str:
    return pin.reason.replace("It is pinned to", "It would be pinned to", 1)


def _too_late(pin: BrokenPin) -> str:
    return pin.reason.replace(", but does so on", ", but would do so on", 1)


def _cannot_start(name: str, day: date) -> str:
    return f"{quoted(name)} cannot start on {day_text(day)}."
