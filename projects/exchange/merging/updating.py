"""Brings a stored project up to date with a newer version of its file.

The file decides what it can express. What it leaves empty, and what was added in Crewplan, stays.
"""

from datetime import date
from itertools import count, repeat

from projects.exchange.merging.matching import match
from projects.exchange.needs import needs_text
from projects.exchange.notes import Notes
from projects.exchange.readers.outline import LASTING_KEY
from projects.exchange.source import Reading, StatedTask
from projects.portfolio.document import Activity, Mode, Progress, Project
from projects.portfolio.lengths import length_text

_STATES = ("waiting", "started", "done")


class Updater:
    def __init__(self, reading: Reading, free_dates: bool, day_hours: float, notes: Notes) -> None:
        self._is_whole = reading.format == "document"  # it can express everything
        self._today = reading.portfolio.start or date.min
        self._free_dates = free_dates
        self._day_hours = day_hours
        self._notes = notes

    def update(self, stored: Project, given: Project, stated: list[StatedTask]) -> dict[int, Activity]:
        """Returns the stored activities by the identity of the file's."""
        matches = match(stored.activities, given.activities, self._notes)
        has_priorities = any(activity.priority != 1 for activity in given.activities)
        for activity, said in zip(given.activities, stated or repeat(StatedTask()), strict=False):
            if old := matches.get(id(activity)):
                self._drop_old_date(old, activity, said)
                self._update_activity(old, activity, said.is_defaulted)
                old.priority = activity.priority if self._is_whole or has_priorities else old.priority
        matched = {id(activity) for activity in matches.values()}
        others = [activity for activity in stored.activities if id(activity) not in matched]
        stored.activities = [matches.get(id(activity), activity) for activity in given.activities]
        numbers = {activity.number for activity in stored.activities}
        free = (number for number in count(len(numbers) + 1) if number not in numbers)
        for activity in filter(self._stays, others):
            activity.number = next(free) if activity.number in numbers else activity.number
            numbers.add(activity.number)
            stored.activities.append(activity)
        if stored.due and given.due not in (None, stored.due):
            self._notes.about("Due dates change", stored.name, f"{stored.due} to {given.due}")
        self._take(stored, given, due=None, priority=1, archived=False, aim="soonest", tentative=False)
        self._update_release(stored, given, stated)
        stored.notes = given.notes or stored.notes
        for name, amount in given.budgets.items():
            if stored.budgets.get(name, amount) != amount:
                self._notes.about("Budgets change", name, f"{stored.budgets[name]:,} to {amount:,}")
        stored.budgets |= given.budgets
        return matches

    def _update_release(self, stored: Project, given: Project, stated: list[StatedTask]) -> None:
        day = given.release or stored.release
        is_tracker = any(activity.source_id.startswith(LASTING_KEY) for activity in given.activities)
        if is_tracker and day and stored.release and day <= self._today:  # which only says that work may go on
            day = min([stored.release, *(task.start for task in stated if task.start)])
        if stored.release not in (None, day):
            self._notes.about("Earliest starts change", stored.name, f"{stored.release} to {day}")
        stored.release = day

    def _take(self, stored: Project | Activity, given: Project | Activity, **empty: object) -> None:
        for key, nothing in empty.items():
            if self._is_whole or getattr(given, key) != nothing:
                setattr(stored, key, getattr(given, key))

    def _stays(self, activity: Activity) -> bool:
        about = self._notes.about
        if activity.progress and activity.progress.state != "waiting":
            about("Activities that the file no longer has stay, since work on them has begun", activity.name)
        elif not activity.source_id and not self._is_whole:
            about("Activities that were entered in Crewplan stay", activity.name)
        else:
            about("Activities that the file no longer has are deleted", activity.name, "pinned" * bool(activity.pin))
            return False
        return True

    def _drop_old_date(self, stored: Activity, given: Activity, said: StatedTask) -> None:
        """A start that an earlier version of the file gave must not outlive it."""
        day = stored.not_before
        if day and said.start and not given.not_before and (said.start < day or self._free_dates):
            self._notes.about("The file no longer holds these back, so “not before” is cleared", stored.name, day)
            stored.not_before = None

    def _update_activity(self, stored: Activity, given: Activity, is_guess: bool) -> None:
        stored.name, stored.number, stored.source_id = given.name, given.number, given.source_id or stored.source_id
        for key, finding in (("not_before", "“Not before” dates change"), ("due", "Due dates change")):
            if (old := getattr(stored, key)) and getattr(given, key) not in (None, old):
                self._notes.about(finding, stored.name, f"{old} to {getattr(given, key)}")
        self._take(stored, given, group="", notes="", not_before=None, due=None, may_split=False, one_crew=None)
        if given.pin and stored.pin and not self._is_whole:
            stored.pin.units = given.pin.units  # all that another tool's file can pin
        elif stored.pin and not (given.pin or self._is_whole) and given.modes[0].needs:
            if not given.modes[0].needs.keys() & stored.modes[0].needs.keys() and stored.pin.units:
                self._notes.about("The file gives these to others, so whoever was pinned is let go", stored.name)
                stored.pin.units = []
                stored.pin = stored.pin if stored.pin.first_day or stored.pin.mode else None
        else:
            stored.pin = given.pin or stored.pin
        self._update_progress(stored, given, is_guess)
        earlier, stored.modes = stored.modes[0], self._modes(stored, given, is_guess)
        for finding, words in (("Lengths change", length_text), ("Needs change", needs_text)):
            if words(earlier) != words(stored.modes[0]):
                self._notes.about(finding, stored.name, f"{words(earlier) or 'nobody'} to {words(stored.modes[0])}")

    def _update_progress(self, stored: Activity, given: Activity, is_guess: bool) -> None:
        old, new = stored.progress, given.progress
        if new and is_guess and length_text(given.modes[0]) != length_text(stored.modes[0]):
            new.remaining_days = new.remaining_hours = None  # a part of the default, and not of the length that stays
        if new and _is_further(new, old, self._day_hours):
            if old:
                self._notes.about("The file's progress is further on, and replaces the report", stored.name)
                new.mode, new.units = new.mode or old.mode, new.units or old.units
                if given.source_id.startswith(LASTING_KEY):  # a tracker seldom knows when work began
                    new.first_day = min(filter(None, [new.first_day, old.first_day]), default=None)
            stored.progress = new
        elif _is_done(old) and not _is_done(new) and given.source_id.startswith(LASTING_KEY):
            self._notes.about("These are open in the file, but stay done as reported here", stored.name)

    def _modes(self, stored: Activity, activity: Activity, is_guess: bool) -> list[Mode]:
        given, old = activity.modes, {mode.name: mode for mode in stored.modes}
        # Most formats have one nameless mode, which stands for the first of those entered in Crewplan.
        nameless = len(given) == 1 and given[0].name == "normal" and not self._is_whole
        if nameless and "normal" not in old:
            given[0].name = stored.modes[0].name
        for mode in given:
            if earlier := old.get(mode.name):
                mode.id = earlier.id
                if not self._is_whole:
                    _fill(mode, earlier, is_guess)
        if nameless:
            return list((old | {given[0].name: given[0]}).values())
        named, held = {mode.name for mode in given}, {choice.mode for choice in stored.choices()}
        for name in (name for name in old if name not in named | held):
            self._notes.about("Modes that the file does not have are deleted", stored.name, name)
        return given + [mode for mode in stored.modes if mode.name in held - named]


def _fill(mode: Mode, earlier: Mode, is_guess: bool) -> None:
    if not mode.needs:
        mode.needs, mode.shares = earlier.needs, earlier.shares
    mode.spends = mode.spends or earlier.spends
    if is_guess and (earlier.work is None or len(mode.needs) == 1):
        mode.days, mode.hours, mode.work, mode.elapsed = earlier.days, earlier.hours, earlier.work, earlier.elapsed
        mode.fewest = None
    if (mode.days, mode.hours, mode.work, mode.elapsed) == (earlier.days, earlier.hours, earlier.work, earlier.elapsed):
        mode.range = mode.range or earlier.range
        mode.fewest = mode.fewest or (earlier.fewest if mode.needs == earlier.needs else None)


def _is_done(report: Progress | None) -> bool:
    return report is not None and report.state == "done"


def _is_further(given: Progress, stored: Progress | None, day_hours: float) -> bool:
    if stored is None or given.state != stored.state:
        return stored is None or _STATES.index(given.state) > _STATES.index(stored.state)
    now, earlier = _hours_left(given, day_hours), _hours_left(stored, day_hours)
    return now is not None and earlier is not None and now < earlier


def _hours_left(report: Progress, day_hours: float) -> float | None:
    return report.remaining_hours if report.remaining_days is None else report.remaining_days * day_hours
