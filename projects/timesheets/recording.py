"""Confirming days, with the hours as planned or as they really were."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from projects.editing.errors import Conflict
from projects.editing.rights import require
from projects.models import BookedHours, HoursWorked, Need, Organisation, Plan, Unit, User
from projects.plans.booked import in_plan
from projects.portfolio.lengths import hours_text, to_hours, to_minutes
from projects.portfolio.wording import counted, day_text, listed, quoted, span_text
from projects.portfolio.worked import hours_fault
from projects.storage.history import changing, locked
from projects.storage.worked import batches, line_problems, save_lines
from projects.timesheets.sheets import Day, Line, Sheets, Work, activities, retainers

UnitDay = tuple[int, date]


@dataclass(frozen=True)
class Entry:
    unit: Unit
    day: date
    key: str  # of its work
    hours: float
    overtime: float | None = None  # None: whatever of the day goes beyond the unit's own hours
    seen: float | None = None  # the hours that were shown. Another's change since then is not overwritten
    place: str = ""  # in the file or the request, for errors
    rate: Decimal | None = None
    bill_rate: Decimal | None = None


def may_keep_timesheet(user: User, unit: Unit) -> bool:
    return user.is_planner or unit.user_id == user.pk


def record(
    user: User, entries: Sequence[Entry], as_planned: Collection[tuple[Unit, date]] = (), origin: str = ""
) -> int:
    """Confirms each day that is named, all or nothing, and returns how many changed.

    Recorded hours with no entry stay. Planned work with no entry was not done, unless its day is in `as_planned`.
    """
    units = {unit.pk: unit for unit in (*(entry.unit for entry in entries), *(unit for unit, _ in as_planned))}
    require(all(may_keep_timesheet(user, unit) for unit in units.values()), "You can enter only your own hours.")
    has_rates = any((entry.rate, entry.bill_rate) != (None, None) for entry in entries)
    require(not has_rates or user.may_see_money, "You may not set rates.")
    by_day: dict[UnitDay, list[Entry]] = {(unit.pk, day): [] for unit, day in as_planned}
    for entry in entries:
        by_day.setdefault((entry.unit.pk, entry.day), []).append(entry)
    with locked() as organisation:
        require(organisation.timesheets or user.is_planner, "This organisation keeps no timesheets.")
        if not by_day:
            return 0
        recording = _Recording(organisation, units, by_day)
        planned = {(unit.pk, day) for unit, day in as_planned}
        for (pk, day), own in by_day.items():
            recording.confirm(units[pk], day, own, is_as_planned=(pk, day) in planned)
        return recording.save(user, origin)


class _Recording:
    def __init__(self, organisation: Organisation, units: dict[int, Unit], by_day: dict[UnitDay, list[Entry]]) -> None:
        entries = [entry for own in by_day.values() for entry in own]
        self._organisation, self._units, self._plan = organisation, units, Plan.published()
        self._refuse_impossible(by_day, entries)
        first, last = min(day for _, day in by_day), max(day for _, day in by_day)
        self._sheets = Sheets(organisation, list(units.values()), first, last)
        self._published: dict[UnitDay, dict[str, Line]] = defaultdict(dict)
        booked = list(in_plan(self._plan, first, last, list(units)))
        keys = {int(entry.key[1:]) for entry in entries if entry.key[0] == "a"} | {one.activity_id for one in booked}
        self._work = {work.key: work for work in (*activities(keys).values(), *retainers().values())}
        for one in (one for one in booked if f"a{one.activity_id}" in self._work):
            work = self._work[f"a{one.activity_id}"]
            self._published[one.unit_id, one.day].setdefault(
                work.key, Line(work, 0, pool=one.pool_name)
            ).hours += one.hours
        stored = HoursWorked.objects.filter(unit_id__in=units, day__range=(first, last))
        self._stored = {line.pk: line for line in stored}
        self._saved: list[HoursWorked] = []
        self._removed: list[HoursWorked] = []
        self._places: dict[int, str] = {}
        self._differs = False

    def _refuse_impossible(self, days: Iterable[UnitDay], entries: list[Entry]) -> None:
        faults = [
            _at(entry.place, f"{entry.unit} on {day_text(entry.day)}: {fault}.")
            for entry in entries
            if (fault := hours_fault(entry.hours, entry.overtime or 0))
        ]
        places, today = {(entry.unit.pk, entry.day): entry.place for entry in entries}, self._organisation.today()
        faults += [_at(places.get(key, ""), f"{day_text(key[1])} is still to come.") for key in days if key[1] > today]
        if faults:
            raise ValidationError(faults)
        if gone := self._units.keys() - set(Unit.objects.filter(pk__in=self._units).values_list("pk", flat=True)):
            raise Conflict(f"Someone else deleted {quoted(self._units[gone.pop()])} in the meantime.")

    def confirm(self, unit: Unit, when: date, entries: list[Entry], *, is_as_planned: bool) -> None:
        day, published = self._sheets.day(unit.pk, when), self._published[unit.pk, when]
        lines = {key: copy(line) for key, line in day.lines.items()}
        for line in (line for line in lines.values() if line.stored_id is None and not is_as_planned):
            line.hours = 0
        given = {entry.key: entry for entry in entries if self._enter(entry, lines)}
        if day.is_closed and all(line.stored_id for line in lines.values() if line.hours):
            lines = {key: line for key, line in lines.items() if line.stored_id}  # repeating them changes nothing
        else:
            lines |= {key: replace(line, hours=0) for key, line in published.items() if key not in lines}
        stated = {key: entry.overtime for key, entry in given.items() if entry.overtime is not None}
        if any(not line.stored_id or line.hours != day.lines[key].hours for key, line in lines.items()):
            _share_overtime(day, lines, stated)
        for key, overtime in stated.items():
            if key in lines:
                lines[key].overtime = overtime
        expected = {*published, *(work.key for work in self._sheets.retainers_on(unit.pk, when))}
        for key, line in lines.items():
            was = day.lines.get(key)
            is_expected = key in expected or bool(was and not was.stored_id)
            self._write(unit, day, line, given.get(key), is_expected=is_expected)
            if not line.work.duty_id and to_minutes(line.hours) != to_minutes(
                published[key].hours if key in published else 0
            ):
                self._differs = True

    def _enter(self, entry: Entry, lines: dict[str, Line]) -> bool:
        """False if it leaves another's entry alone."""
        line = lines.get(entry.key)
        if line and line.stored_id and entry.seen is not None and not _same(line.hours, entry.seen):
            if _same(entry.hours, entry.seen) or _same(entry.hours, line.hours):
                return False
            raise Conflict(
                f"Someone else has entered {hours_text(line.hours)} for {quoted(line.work.name)} on "
                f"{day_text(entry.day)} in the meantime. Nothing was saved. Saving again replaces that with your entry."
            )
        if line is None:
            if entry.key not in self._work:
                raise ValidationError(
                    _at(entry.place, f"Work of {day_text(entry.day)} is unknown, or has been deleted.")
                )
            line = lines[entry.key] = Line(self._work[entry.key], 0)
        if not (line.hours and _same(line.hours, entry.hours)):  # a page rounds what it shows
            line.hours = round(entry.hours, 4)
        return True

    def _write(self, unit: Unit, day: Day, line: Line, entry: Entry | None, *, is_expected: bool) -> None:
        """A line of no hours is kept only where it overrules a plan or a file."""
        old, work = self._stored.get(line.stored_id or 0), line.work
        new = copy(old) if old else self._new(unit, day.date, work, line.pool)
        new.hours, new.overtime = line.hours, min(line.overtime, line.hours)
        for name in ("rate", "bill_rate"):
            if entry and getattr(entry, name) is not None:
                setattr(new, name, getattr(entry, name))
        is_same = old and _says(old) == _says(new)
        self._places[id(new)] = entry.place if entry else ""
        if is_same and (new.confirmed or day.is_closed):
            return
        if line.hours or is_expected or new.source or is_same:
            new.confirmed, new.source = True, ""
            self._saved.append(new)
        elif old:
            self._removed.append(new)

    def _new(self, unit: Unit, day: date, work: Work, pool: str) -> HoursWorked:
        if not pool and work.activity_id:
            own = [unit.pool_id, *(other.pk for other in unit.also_in.all())]
            needed = dict(Need.objects.filter(mode__activity=work.activity_id).values_list("pool", "pool__name"))
            pool = next((needed[pk] for pk in own if pk in needed), "")
        return HoursWorked(
            unit_id=unit.pk,
            unit_name=unit.name,
            pool_name=pool or unit.pool.name,
            project_id=work.project_id,
            project_name=work.project,
            activity_id=work.activity_id,
            duty_id=work.duty_id,
            name=work.name,
            day=day,
        )

    def save(self, user: User, origin: str) -> int:
        days = {(line.unit_id or 0, line.day) for line in (*self._saved, *self._removed)}
        if not days:
            return 0
        if found := line_problems(self._saved, self._removed):
            raise ValidationError([_at(self._places[id(line)], text) for line, text in found])
        names, dates = sorted({self._units[pk].name for pk, _ in days}), sorted(day for _, day in days)
        summary = (
            f"Recorded the hours of {listed(names)}: {counted(len(days), 'day')}, {span_text(dates[0], dates[-1])}"
        )
        with changing(user, f"{summary}{origin and f', from {origin}'}"):
            save_lines(self._saved, self._removed, user)
            booked = BookedHours.objects.filter(unit_id__in=self._units, day__range=(dates[0], dates[-1]))
            for some in batches(pk for pk, *key in booked.values_list("pk", "unit_id", "day") if tuple(key) in days):
                BookedHours.objects.filter(pk__in=some).delete()
        if self._plan and not self._differs:  # hours that agree with the plan do not outdate it
            revision = self._organisation.revision
            Plan.objects.filter(pk=self._plan.pk, revision=revision).update(revision=revision + 1)
        return len(days)


def _share_overtime(day: Day, lines: dict[str, Line], stated: dict[str, float]) -> None:
    """What goes beyond the unit's own hours: first where it was planned, then where the hours have grown."""
    minutes = {key: to_minutes(line.hours) for key, line in lines.items()}
    beyond = sum(minutes.values()) - to_minutes(day.own_hours) - to_minutes(sum(stated.values()))
    shared = dict.fromkeys(reversed([key for key in lines if key not in stated]), 0)
    grown = {key: minutes[key] - to_minutes(day.lines[key].hours if key in day.lines else 0) for key in shared}
    for most in ({key: to_minutes(lines[key].overtime) for key in shared}, grown, minutes):
        for key in shared:
            part = max(min(most[key], minutes[key] - shared[key], beyond), 0)
            shared[key], beyond = shared[key] + part, beyond - part
    for key, part in shared.items():
        lines[key].overtime = to_hours(part) if part > 1 else 0  # a share's hours are rounded to the minute


def _same(hours: float, other: float) -> bool:
    return to_minutes(hours) == to_minutes(other)


def _says(line: HoursWorked) -> tuple[object, ...]:
    return line.hours, line.overtime, line.rate, line.bill_rate


def _at(place: str, text: str) -> str:
    return f"{place}: {text}" if place else text
