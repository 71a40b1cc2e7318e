from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from projects.models import Plan
from projects.portfolio.lengths import hours_text
from projects.portfolio.outcome import Assignment
from projects.portfolio.wording import counted, day_text, span_text

ChangeKind = Literal["added", "removed", "finished", "moved"]
Staffed = tuple[int, str, str, str, list[Assignment]]  # an activity's id, project, name, state and assignments


class Change(Struct, gc=False):
    """A difference in one unit's work on one activity, counting only days that are still to come."""

    kind: ChangeKind
    activity_id: int
    unit: str
    project: str
    activity: str
    old_days: list[date]
    new_days: list[date]
    old_hours: list[float]  # on each of those days
    new_hours: list[float]
    in_hours: bool  # not all of them are whole days
    state: str  # the activity's, in the new plan
    past_days: list[date]  # the first and last of the old plan's days that have passed
    overtime: float = 0  # of the new hours

    @property
    def day(self) -> date:
        return (self.new_days or self.old_days)[0]

    @property
    def last_day(self) -> date:
        return max(self.old_days[-1:] + self.new_days[-1:])

    @property
    def label(self) -> str:
        """What happened, which the days to come cannot tell by themselves: work that overruns had none before."""
        old, new = self.old_days, self.new_days
        if self.state == "done":
            return "Finished"
        if not new:
            return "Taken off"
        if not old:
            return "New" if not self.past_days else "Runs on" if self.state == "started" else "Moved"
        if self.state == "started" and old[0] == new[0] and old[-1] != new[-1]:
            return "Runs on" if old[-1] < new[-1] else "Ends sooner"
        return "Other hours" if old == new else "Other days" if (old[0], old[-1]) == (new[0], new[-1]) else "Moved"

    @property
    def was(self) -> list[date]:
        return self.old_days or self.past_days

    @property
    def freed(self) -> list[date]:
        return sorted(set(self.old_days) - set(self.new_days))

    @property
    def text(self) -> str:
        return self._what_changed() + f". It has {hours_text(self.overtime)} of overtime" * bool(self.overtime)

    def _what_changed(self) -> str:
        start = f"{self.label}: {self.activity} ({self.project})"
        old, new, freed = (
            span_text(days[0], days[-1]) if days else "" for days in (self.was, self.new_days, self.freed)
        )
        if self.in_hours:
            old += f", {hours_text(sum(self.old_hours))}" * bool(self.old_hours)
            new += f", {hours_text(sum(self.new_hours))}"
        match self.label:
            case "New":
                return f"{start}, {new}"
            case "Taken off":
                return f"{start}, was {old}"
            case "Finished" if freed:
                return f"{start}, which frees {freed if self.new_days else old}"
            case "Finished":
                return f"{start}, on {day_text(self.new_days[-1])}"
            case "Other hours":
                return f"{start}, {self._first_difference()}"
            case "Other days":
                return f"{start}, now {counted(len(self.new_days), 'day')} within {new}"
        return f"{start}, now {new} (was {old})"

    def _first_difference(self) -> str:
        days = zip(self.new_days, self.old_hours, self.new_hours, strict=True)
        (day, old, new), *later = [(day, old, new) for day, old, new in days if old != new]
        more = f", and on {counted(len(later), 'later day')}" if later else ""
        return f"now {hours_text(new)} on {day_text(day)} (was {hours_text(old)}){more}"


class Booked(NamedTuple):
    days: list[date]
    hours: list[float]


class Schedules:
    """Each unit's days and hours on each activity of a plan, from a given day on."""

    def __init__(self, work: Iterator[Staffed], since: date, day_hours: float) -> None:
        self.day_hours = day_hours
        self.booked: defaultdict[int, dict[int, Booked]] = defaultdict(dict)
        self.passed: defaultdict[tuple[int | None, int], list[date]] = defaultdict(list)  # by unit and activity
        self.overtime: defaultdict[tuple[int, int], float] = defaultdict(float)  # the same
        self.names: dict[int, str] = {}
        self.activities: dict[int, tuple[str, str, str]] = {}
        for key, project, activity, state, stints in work:
            self.activities[key] = project, activity, state
            for stint in stints:
                past = bisect_left(stint.worked, since)
                if past:
                    self.passed[stint.unit_id, key] += stint.worked[0], stint.worked[past - 1]
                if (days := stint.worked[past:]) and (unit := stint.unit_id):
                    own, booked = self.booked[unit], Booked(days, stint.hours[past:] or [day_hours] * len(days))
                    own[key] = _joined(own[key], booked) if key in own else booked  # back after a handover
                    self.names[unit] = stint.unit
                    if stint.overtime:
                        self.overtime[unit, key] += sum(one for day, one in stint.overtime.items() if day >= since)


def _joined(*stints: Booked) -> Booked:
    hours: defaultdict[date, float] = defaultdict(float)
    for stint in stints:
        for day, more in zip(*stint, strict=True):
            hours[day] += more
    return Booked(sorted(hours), [hours[day] for day in sorted(hours)])


class UnitChanges(Mapping[int, list[Change]]):
    """Each touched unit's changes in order of date. They are listed on demand, since a page shows only a few units."""

    def __init__(self, old: Schedules, new: Schedules) -> None:
        self._old, self._new = old, new
        names = old.names | new.names
        self.names = {unit: name for unit, name in names.items() if old.booked[unit] != new.booked[unit]}

    def __iter__(self) -> Iterator[int]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, unit: int) -> list[Change]:
        name, was, now = self.names[unit], self._old.booked[unit], self._new.booked[unit]
        changes = []
        for key in was | now:
            old, new = was.get(key, Booked([], [])), now.get(key, Booked([], []))
            if old != new:
                project, activity, state = self._new.activities.get(key) or self._old.activities[key]
                kind, passed = _kind(old.days, new.days, state), sorted(self._old.passed.get((unit, key), ()))
                in_hours = bool({*old.hours, *new.hours} - {self._new.day_hours})
                times = old.days, new.days, old.hours, new.hours
                more = in_hours, state, passed[:1] + passed[-1:], self._new.overtime.get((unit, key), 0)
                changes.append(Change(kind, key, name, project, activity, *times, *more))
        return sorted(changes, key=lambda change: change.day)


def _kind(old: list[date], new: list[date], state: str) -> ChangeKind:
    return "moved" if old and new else "added" if new else "finished" if state == "done" else "removed"


def added_up(earlier: list[Change], later: list[Change], since: date) -> list[Change]:
    """As if one publishing had made both. Work that has gone back to where it was keeps its last change."""
    changes = {change.activity_id: change for change in earlier if change.last_day >= since}
    for change in later:
        if first := changes.get(change.activity_id):
            past = bisect_left(first.old_days, since)
            days, hours, passed = first.old_days[past:], first.old_hours[past:], first.past_days + first.old_days[:past]
            if (days, hours) != (change.new_days, change.new_hours):
                change = replace(
                    change,
                    kind=_kind(days, change.new_days, change.state),
                    old_days=days,
                    old_hours=hours,
                    in_hours=first.in_hours or change.in_hours,
                    past_days=passed[:1] + passed[-1:],
                )
        changes[change.activity_id] = change
    return sorted(changes.values(), key=lambda change: change.day)


def unit_changes(old: Plan | None, new: Plan, unit_id: int | None = None) -> UnitChanges:
    """Days before either plan's status date are history, not change."""
    since = max(old.status_date, new.status_date) if old else new.status_date

    def schedules(plan: Plan) -> Schedules:
        return Schedules(_staffed(plan, unit_id), since, plan.day_hours)

    return UnitChanges(schedules(old) if old else Schedules(iter(()), since, new.day_hours), schedules(new))


def _staffed(plan: Plan, unit_id: int | None) -> Iterator[Staffed]:
    if unit_id and plan.has_rows:
        return _from_rows(plan, unit_id)
    return (
        (a.id, a.project, a.activity, a.state, [one for one in a.assignments if unit_id in (None, one.unit_id)])
        for a in plan.outcome.activities
        if a.id
    )


def _from_rows(plan: Plan, unit_id: int) -> Iterator[Staffed]:
    """The quick way to one unit's work."""
    rows = plan.assignments.filter(unit_id=unit_id).values_list(
        *("planned__activity_id", "planned__project_name", "planned__name", "planned__state"),
        *("unit_name", "pool_name", "first_day", "last_day", "worked", "hours", "overtime"),
    )
    for key, project, activity, state, unit, pool, first, last, worked, hours, overtime in rows:
        days = [date.fromisoformat(day) for day in worked]
        stint = Assignment(
            unit=unit, unit_id=unit_id, pool=pool, first_day=first, last_day=last, worked=days, hours=hours
        )
        stint.overtime = {date.fromisoformat(day): one for day, one in overtime.items()}
        yield key, project, activity, state, [stint]
