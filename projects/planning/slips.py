"""What moved a project's finish from one plan to the next.

It follows the causes back from the finish, in whichever plan ends later, through the work that moved the same way.
Of that work it tells what differs between the two portfolios. So a change that bore on no date is never blamed.
"""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from msgspec import Struct

from projects.planning.versions import Version
from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import Activity, Mode, Project
from projects.portfolio.lengths import hours_text, length_minutes, length_text
from projects.portfolio.outcome import PlannedActivity
from projects.portfolio.wording import counted, day_text, listed, quoted, span_text

Kind = Literal["edit", "report", "absence", "project", "plan"]
MOST_REASONS = 12
# Publishing waits for this, and in a large plan nearly all work bears on every finish. So it stops at near causes.
MOST_LOOKS = 1_500_000  # at bookings, for all projects together
LOOKS_A_STEP = 200  # what any activity on the way counts as


class Reason(Struct, frozen=True):
    kind: Kind
    text: str


class Slip(NamedTuple):
    days: int  # working days later
    reasons: list[Reason]


def slip_between(old: Version, new: Version, project: int | None) -> Slip:
    before, after = old.finishes[project].last_day, new.finishes[project].last_day
    if before == after:
        return Slip(0, [])
    reasons = list(dict.fromkeys(_Tracer(old, new, project, is_later=after > before).reasons()))
    reasons.sort(key=lambda reason: reason.kind == "plan")
    if more := reasons[MOST_REASONS:]:
        reasons[MOST_REASONS:] = [Reason("plan", f"And {counted(len(more), 'more change')}.")]
    otherwise = Reason("plan", "The plan arranges the work differently. No edit, report or absence was found.")
    return Slip(new.calendar.end(after) - new.calendar.end(before), reasons or [otherwise])


class _Tracer:
    def __init__(self, old: Version, new: Version, project: int | None, *, is_later: bool) -> None:
        self.old, self.new, self.project, self.is_later = old, new, project, is_later
        self.slow, self.fast = (new, old) if is_later else (old, new)
        self.looks_left = 0

    def reasons(self) -> list[Reason]:
        """Where the causes lead to no change, a plan has made way for one: so its former days are looked at too."""
        changes, waits = self._trace(is_wide=False)
        if all(reason.kind == "plan" for reason in changes):
            changes, waits = self._trace(is_wide=True)
        verb = "now waits" if self.is_later else "no longer waits"
        if waits:
            changes.append(Reason("project", f"It {verb} for people or machines that work on {listed(waits)}."))
        return changes

    def _trace(self, *, is_wide: bool) -> tuple[list[Reason], list[str]]:
        """The changes on the way, and the other projects for which it waits."""
        finish = self.slow.finishes[self.project].last_day
        own = (work for work in self.slow.outcome.activities if work.project_id == self.project and not work.spans)
        queue = [work for work in own if work.last_day == finish]
        seen, projects = {work.id for work in queue}, {self.project}
        found, waits = list(self._of_project(self.project)), dict[str, None]()
        self.looks_left = MOST_LOOKS // len(self.slow.finishes)
        for work in queue:
            if self.looks_left <= 0:
                break
            self.looks_left -= LOOKS_A_STEP
            rivals, newcomers = [], []
            if other := self.fast.planned.get(work.id):
                found += self._of_activity(self.old.planned[work.id], self.new.planned[work.id], is_wide)
                if self._is_held_by_a_date(work, other):
                    continue
                rivals, newcomers = self._rivals(work, other), self._in_its_place(other) if is_wide else []
            elif work.project_id in self.fast.finishes:
                found.append(Reason("edit", f"{self._name(work)} was {'added' if self.is_later else 'deleted'}."))
            if work.project_id == self.project:
                waits |= {self._owner(rival): None for rival in rivals if rival.project_id != self.project}
            rival_ids = {rival.id for rival in rivals}
            for holder in (*(self.slow.outcome.activities[n] for n in work.cause.activities), *rivals, *newcomers):
                if holder.project_id not in projects and (holder.id in rival_ids or self._has_moved(holder)):
                    projects.add(holder.project_id)
                    found += self._of_project(holder.project_id)
                if holder.id not in seen and self._has_moved(holder):
                    seen.add(holder.id)
                    queue.append(holder)
        if days := self._holidays():
            found.append(
                Reason("edit", f"{listed(days, 3)} {'became time off' if self.is_later else 'can be worked'}.")
            )
        return found, list(waits)

    def _is_held_by_a_date(self, work: PlannedActivity, other: PlannedActivity) -> bool:
        """One that rules out the faster plan's start, and allows none before the slower plan's."""
        given, calendar = self.slow.given[work.id], self.slow.calendar
        day = (given.pin.first_day if given.pin else None) or given.not_before
        return bool(day and day > other.first_day and calendar.day(day) >= calendar.day(work.first_day))

    def _in_its_place(self, other: PlannedActivity) -> list[PlannedActivity]:
        """Work that only the slower plan has, on the people and days that the faster one gives this."""
        self.looks_left -= sum(len(self.slow.bookings[one.unit_id]) for one in other.assignments)
        return [
            work
            for one in other.assignments
            for first, last, work in self.slow.bookings[one.unit_id]
            if work.id not in self.fast.planned and first <= one.last_day and one.first_day <= last
        ]

    def _has_moved(self, work: PlannedActivity) -> bool:
        other = self.fast.planned.get(work.id)
        return other is None or _end(work) > _end(other) or work.first_day > other.first_day

    def _name(self, work: PlannedActivity) -> str:
        work = self.new.planned.get(work.id, work)
        return quoted(work.activity) + (f" of {self._owner(work)}" if work.project_id != self.project else "")

    def _owner(self, work: PlannedActivity) -> str:
        return quoted(self.new.projects.get(work.project_id, self.slow.projects[work.project_id]).name)

    def _window(self, work: PlannedActivity, other: PlannedActivity) -> tuple[date, date]:
        """In which the slower plan has it wait for people, pause or run."""
        waited = self.slow.calendar.date(self.slow.calendar.day(work.first_day) - work.cause.days_waited)
        return min(max(waited, other.first_day), work.first_day), work.last_day

    def _crew(self, work: PlannedActivity, other: PlannedActivity) -> set[int | None]:
        """Those on it in either plan, and the pool that it waits for."""
        named = {one.unit_id for one in (*work.assignments, *other.assignments)}
        return named | self.slow.members[self.slow.pools.get(work.cause.pool or "")]

    def _rivals(self, work: PlannedActivity, other: PlannedActivity) -> list[PlannedActivity]:
        """Work that has its people while it waits or pauses, where the faster plan has it do less of either."""
        days = set(work.pauses) if len(work.pauses) > len(other.pauses) else set()
        if work.cause.pool and work.first_day > other.first_day:
            calendar = self.slow.calendar
            first, end = calendar.day(self._window(work, other)[0]), calendar.day(work.first_day)
            days.update(calendar.dates(first, end))
        bookings = [self.slow.bookings[unit] for unit in (sorted(self._crew(work, other), key=str) if days else ())]
        self.looks_left -= sum(map(len, bookings))
        waited = [*sorted(days), date.max]
        found = {
            rival.id: rival
            for own in bookings
            for first, last, rival in own
            if waited[bisect_left(waited, first)] <= last and rival is not work and self._has_moved_at_all(rival)
        }
        return list(found.values())

    def _has_moved_at_all(self, work: PlannedActivity) -> bool:
        other = self.fast.planned.get(work.id)
        return other is None or (work.first_day, _end(work)) != (other.first_day, _end(other))

    def _of_project(self, key: int | None) -> Iterator[Reason]:
        name = quoted((self.new.projects.get(key) or self.old.projects[key]).name)
        if key not in self.fast.finishes:
            yield Reason("project", f"{name} {'came into' if self.is_later else 'left'} the plan.")
            return
        old, new, is_own = self.old.projects[key], self.new.projects[key], key == self.project
        for what, was, now in self._terms(old, new, is_own):
            subject = f"Its {what}" if is_own else f"The {what} of {name}"
            yield Reason("edit" if is_own else "project", f"{subject} was changed from {_text(was)} to {_text(now)}.")

    def _terms(self, old: Project, new: Project, is_own: bool) -> Iterator[tuple[str, object, object]]:
        """Those that changed in the way that would move the finish as it has moved."""
        eases = self.is_later == is_own  # the project matters less than it did
        if old.priority != new.priority and (new.priority < old.priority) == eases:
            yield "priority", old.priority, new.priority
        if old.due != new.due and ((new.due or date.max) > (old.due or date.max)) == eases:
            yield "due date", old.due, new.due
        slow, fast = (self.slow.projects[new.id].release or date.min), (self.fast.projects[new.id].release or date.min)
        if slow != fast and (not is_own or slow > self.fast.finishes[new.id].first_day):
            yield "earliest start", old.release, new.release
        for what, was, now in (("aim", old.aim, new.aim), ("buffer", old.buffer, new.buffer)):
            if was != now:
                yield what, was, now

    def _of_activity(self, was: PlannedActivity, now: PlannedActivity, is_wide: bool) -> Iterator[Reason]:
        old, new, name = self.old.given[was.id], self.new.given[now.id], self._name(now)
        slow, fast = (now, was) if self.is_later else (was, now)
        yield from (Reason("edit", text) for text in self._edits(old, new, was, now, name))
        if _mode(old, was).id != _mode(new, now).id and slow.days > fast.days:
            yield Reason("plan", f"{name} is now done as {quoted(now.mode)}, and was {quoted(was.mode)}.")
        if text := self._report(old, new, was, now):
            yield Reason("report", f"{name} {text}.")
        if slow.cause.kind == "status_date" and slow.first_day > fast.first_day and new.progress == old.progress:
            yield Reason("plan", f"{name} cannot start before {day_text(slow.first_day)}, the first day planned.")
        waits = slow.first_day > fast.first_day and slow.cause.pool
        if waits or self._length(slow) > self._length(fast):
            for unit in sorted(self._crew(slow, fast), key=str):
                yield from self._of_unit(unit, *self._window(slow, fast))
        for one in fast.assignments if is_wide else ():
            yield from self._of_unit(one.unit_id, one.first_day, one.last_day)

    def _length(self, work: PlannedActivity) -> int:
        return self.new.calendar.end(work.last_day) - self.new.calendar.day(work.first_day)

    def _edits(
        self, old: Activity, new: Activity, was: PlannedActivity, now: PlannedActivity, name: str
    ) -> Iterator[str]:
        mode = _mode(new, now)
        former = next((one for one in old.modes if one.id == mode.id), _mode(old, was))
        growth = length_minutes(mode, self.new.outcome.day_hours) - length_minutes(former, self.old.outcome.day_hours)
        if growth and (growth > 0) == self.is_later:
            yield f"{name} was changed from {length_text(former)} to {length_text(mode)}."
        if (self.old.needs(former), former.fewest) != (self.new.needs(mode), mode.fewest):
            yield f"What {name} needs was changed."
        slow, fast = (now, was) if self.is_later else (was, now)
        holders = {self.slow.outcome.activities[place].id for place in slow.cause.activities}
        if any(
            link[0] in holders & self.fast.planned.keys() for link in self.slow.links[now.id] - self.fast.links[now.id]
        ):
            yield f"The links into {name} were changed."
        if old.not_before != new.not_before and (self.slow.given[now.id].not_before or date.min) > fast.first_day:
            dates = f"from {_text(old.not_before)} to {_text(new.not_before)}"
            yield f"The “not before” date of {name} was changed {dates}."
        if old.pin != new.pin and self.slow.given[now.id].pin:
            day = f" to {day_text(new.pin.first_day)}" if new.pin and new.pin.first_day else ""
            yield f"{name} was pinned{day}." if new.pin else f"The pin of {name} was lifted."
        for what in ("may_split", "one_crew", "in_one_go"):
            if getattr(old, what) != getattr(new, what):
                yield f"The rules for pauses and handovers of {name} were changed."

    def _report(self, old: Activity, new: Activity, was: PlannedActivity, now: PlannedActivity) -> str:
        report, planned = new.progress, f"It was planned to end on {day_text(was.last_day)}"
        if report == old.progress:
            hours = sum(one.hours for one in new.worked_totals) - sum(one.hours for one in old.worked_totals)
            differs = hours > 0 and (self._length(now) != self._length(was) or now.cause.kind == "progress")
            return f"had {hours_text(hours)} more recorded on it. {planned}" if differs else ""
        if report is None:
            return "had its report withdrawn"
        if report.state == "waiting":
            is_overdue = was.first_day < self.new.outcome.status_date
            return f"was reported as not started. It was planned to start on {day_text(was.first_day)}" * is_overdue
        if report.state == "done":
            return f"was reported done on {day_text(now.last_day)}. {planned}"
        left = "" if report.remaining_days is None else counted(report.remaining_days, "day")
        left = left if report.remaining_hours is None else hours_text(report.remaining_hours)
        if left and report.as_of:
            return f"was reported with {left} left on {day_text(report.as_of)}. {planned}"
        return f"was reported as started on {day_text(now.first_day)}. {planned}"

    def _of_unit(self, key: int | None, first: date, last: date) -> Iterator[Reason]:
        slow, fast = self.slow.units.get(key), self.fast.units.get(key)
        self.looks_left -= 10 + len(self.slow.portfolio.duties)
        if slow is None or fast is None:
            if fast:
                yield Reason("absence", f"{fast.name} was {'removed' if self.is_later else 'added'}.")
            return
        name = self.new.units[key].name
        known = {(one.first_day, one.last_day, one.hours) for one in fast.absences}
        for one in slow.absences:
            if (
                (one.first_day, one.last_day, one.hours) not in known
                and one.first_day <= last
                and first <= one.last_day
            ):
                verb = "is away" if self.is_later else "is no longer away"
                yield Reason("absence", f"{name} {verb}: {span_text(one.first_day, one.last_day)}.")
        if (slow.leaves or date.max) < min(last, fast.leaves or date.max):
            yield Reason("absence", f"The last day of {name} is now {_text(self.new.units[key].leaves)}.")
        if (slow.joins or date.min) > max(first, fast.joins or date.min):
            yield Reason("absence", f"The first day of {name} is now {_text(self.new.units[key].joins)}.")
        if (slow.week, slow.hours, slow.calendar) != (fast.week, fast.hours, fast.calendar):
            yield Reason("absence", f"The working time of {name} was changed.")
        if self.slow.duties(key) - self.fast.duties(key):
            yield Reason("absence", f"The duties of {name} were changed.")

    def _holidays(self) -> list[str]:
        days = self.old.outcome.status_date, self.slow.finishes[self.project].last_day
        slow, fast = (holidays_between(one.portfolio.calendar, *days) for one in (self.slow, self.fast))
        first = self.fast.finishes[self.project].first_day
        return [
            day_text(day) for day in slow if day not in fast and day >= first and self.fast.calendar.is_working(day)
        ]


def _end(work: PlannedActivity) -> tuple[date, float]:
    return work.last_day, float("inf") if work.ends is None else work.ends


def _mode(activity: Activity, work: PlannedActivity) -> Mode:
    return next(mode for mode in activity.modes if mode.name == work.mode)


def _text(value: object) -> str:
    return "none" if value is None else day_text(value) if isinstance(value, date) else str(value).replace("_", " ")
