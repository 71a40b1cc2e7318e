"""Merges a newer version of a project's file into the stored project. Links are merged later, for all at once."""

from collections.abc import Container
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from itertools import count

from projects.exchange.merging.matching import Known, are_alike, known_activities, match
from projects.exchange.merging.memory import Entry, ProjectMemory
from projects.exchange.merging.modes import ModeMerger
from projects.exchange.merging.network import Network
from projects.exchange.merging.saying import Saying
from projects.exchange.merging.three_way import Place, Rules, ThreeWay, merged_order
from projects.exchange.merging.values import values_in
from projects.exchange.readers.outline.tasks import LASTING_KEY
from projects.exchange.source import Side, StatedTask
from projects.portfolio.document import Activity, Portfolio, Project
from projects.portfolio.lengths import length_text
from projects.portfolio.wording import listed, quoted

_STATES = ("waiting", "started", "done")
_KEPT = "it keeps what was entered in Crewplan"
_REPORT = "progress.report"


@dataclass
class Row:
    """One of the file's activities, and what became of it."""

    given: Activity
    standing: Activity | None  # in the merged project; None stays deleted
    entry: Entry
    place: Place


class Updater:
    def __init__(
        self, after: Portfolio, network: Network, saying: Saying, merger: ThreeWay, begun: Container[int]
    ) -> None:
        self._begun = begun
        self._tasks: dict[int, StatedTask] = {}
        self.rows: list[Row] = []
        self.needing: list[Activity] = []  # those with needs that came from the file just now
        self._network, self._saying, self._merger, self._notes = network, saying, merger, merger.notes
        self._modes = ModeMerger(after, saying, merger)

    def add(self, project: Project) -> ProjectMemory:
        rows = [self._added(activity, project) for activity in project.activities]
        self.rows += rows
        return ProjectMemory(project=self._merger.entry(project), activities=[row.entry for row in rows])

    def update(self, stored: Project, given: Project, memory: ProjectMemory | None) -> ProjectMemory:
        base = memory or ProjectMemory()
        known = known_activities(stored.activities, base.activities)
        replaced: set[Known] = set()
        matches = match(known, given.activities, self._saying.is_whole, partial(self._is_same, stored, replaced))
        rows = [self._row(activity, matches.get(id(activity)), stored) for activity in given.activities]
        matched = set(matches.values())
        others = [old for old in known if old not in matched and old not in replaced]
        fates = {old: self._goes(old, stored, memory is None) for old in others}
        for old in replaced:
            assert old.stored
            old.stored.source_id = ""
        gone = {id(old.stored) for old, goes in fates.items() if goes}
        staying = [activity for activity in stored.activities if id(activity) not in gone]
        side = self._order(stored, staying, [row.standing for row in rows if row.standing], base)
        self._arrange(stored, staying, rows, side != "file")
        self.rows += rows
        undecided = [old.entry or _unknown(old) for old, goes in fates.items() if goes is None]
        entries = [row.entry for row in rows] + undecided
        entry = self._merge_project(stored, given, base.project)
        return ProjectMemory(project=entry, activities=entries, is_order_open=side is None)

    def stated(self, project: Project) -> list[StatedTask]:
        return [self._tasks.get(id(activity), StatedTask(is_kept=True)) for activity in project.activities]

    def _merge_project(self, stored: Project, given: Project, base: Entry) -> Entry:
        rules, budgets = self._saying.rules(given, base.values), given.budgets | stored.budgets
        is_tracker = any(activity.source_id.startswith(LASTING_KEY) for activity in given.activities)
        if is_tracker and given.release and given.release <= self._saying.today:  # it only says that work may go on
            rules = replace(rules, unsaid=["release"])
        entry = self._merger.merge(stored, given, base, Place(stored.name, id=stored.id), rules)
        spent = {name for activity in stored.activities for mode in activity.modes for name in mode.spends}
        stored.budgets |= {name: budgets[name] for name in sorted(spent - stored.budgets.keys())}
        return entry

    def _added(self, given: Activity, project: Project) -> Row:
        entry = self._merger.bind(self._merger.entry(given), given)
        entry.modes = self._modes.entries(given)
        self.needing.append(given)
        self._tasks[id(given)] = self._saying.stated(given)
        return Row(given, given, _named(entry, given), Place(given.name, project.name))

    def _row(self, given: Activity, old: Known | None, project: Project) -> Row:
        if old is None:
            return self._added(given, project)
        place = Place(old.stored.name if old.stored else old.name, project.name, old.stored.id if old.stored else None)
        base = old.entry or Entry()
        if old.stored:
            entry = self._merger.bind(self._merge_activity(old.stored, given, base, place), old.stored)
            return Row(given, old.stored, _named(entry, given), place)
        rules = self._saying.rules(given, base.values)
        has_changed = self._merger.has_changed(given, base, rules) or self._modes.have_changed(given, base)
        back = self._merger.returns(place, "activity", has_changed)
        if back:
            return self._added(given, project)
        if back is False and has_changed:
            ids, settled = {mode.key: mode.id for mode in base.modes}, self._merger.entry(given)
            base.values, base.said = settled.values, settled.said
            base.modes = [self._merger.entry(mode, mode.name) for mode in given.modes]
            for mode in base.modes:
                mode.id = ids.get(mode.key)
        return Row(given, None, _named(base, given), place)

    def _merge_activity(self, ours: Activity, theirs: Activity, base: Entry, place: Place) -> Entry:
        needs, stranded = [dict(mode.needs) for mode in ours.modes], self._modes.stranded(ours, ours.modes)
        modes = self._modes.merge(ours, theirs, base, place)
        rules = self._progress_rules(ours, theirs, base)
        if self._modes.stranded(theirs, ours.modes):  # the file's needs gave way, and so do its people
            rules = replace(rules, unsaid=["pin.units"])
        entry = self._merger.merge(ours, theirs, base, place, rules)
        entry.modes, ours.source_id = modes, theirs.source_id or ours.source_id
        if not self._has_begun(ours):  # else this installation has a record of its own
            ours.assumed = theirs.assumed
        task = self._saying.stated(theirs)
        if (values_in(ours.modes[0]), ours.not_before) != (values_in(theirs.modes[0]), theirs.not_before):
            task = task._replace(why_dates=_KEPT, why_work=_KEPT)
        self._tasks[id(ours)] = task
        if needs != [mode.needs for mode in ours.modes]:
            self.needing.append(ours)
            self._let_go(ours, [name for name in self._modes.stranded(ours, ours.modes) if name not in stranded])
        return entry

    def _let_go(self, activity: Activity, names: list[str]) -> None:
        if names and (pin := activity.pin):
            self._notes.about("The file gives these to others, so whoever was pinned is let go", activity.name)
            pin.units = [name for name in pin.units if name not in names]
            activity.pin = pin if values_in(pin) else None

    def _progress_rules(self, ours: Activity, theirs: Activity, base: Entry) -> Rules:
        rules, old, new = self._saying.rules(theirs, base.values), ours.progress, theirs.progress
        is_defaulted = self._saying.stated(theirs).is_defaulted
        if new and is_defaulted and length_text(theirs.modes[0]) != length_text(ours.modes[0]):
            new.remaining_days = new.remaining_hours = None  # a part of the default, not of the length that stays
        if old is None:
            return rules
        if new is None:
            typed = any(k.startswith("progress.") and v != base.values.get(k) for k, v in values_in(ours).items())
            return replace(rules, contested=[_REPORT] * typed)
        earlier = base.values.get(_REPORT, {})
        rank = max(_STATES.index(old.state), _STATES.index(earlier.get("state", "waiting")))
        is_later = not (old.as_of and new.last_day and new.last_day < old.as_of - timedelta(1))
        is_typed = values_in(ours)[_REPORT] != earlier
        if base.values and _STATES.index(new.state) > rank and (is_later or not is_typed):  # the work has gone on
            if old.first_day and str(old.first_day) != earlier.get("first_day"):
                new.first_day = min(old.first_day, new.last_day or old.first_day)  # it was reported here
            elif old.first_day and new.first_day and theirs.source_id.startswith(LASTING_KEY):
                new.first_day = min(old.first_day, new.first_day)  # a tracker seldom knows when work began
            return replace(rules, yielding=[_REPORT])
        return rules

    def _has_begun(self, activity: Activity) -> bool:
        if activity.progress:
            return activity.progress.state != "waiting"
        return bool(activity.assumed) or activity.id in self._begun

    def _is_edited(self, old: Known) -> bool:
        checks = self._merger.is_edited, self._modes.are_edited, self._network.is_edited
        return not old.stored or not old.entry or any(check(old.stored, old.entry) for check in checks)

    def _is_same(self, project: Project, replaced: set[Known], old: Known, new: Activity) -> bool:
        """Whether a row with an old ID and a new name is the old work. Unless that is plain, it inherits nothing."""
        is_alike, stored = are_alike(old.name, new.name), old.stored
        if stored is None or stored.name == new.name:
            return is_alike or stored is not None
        has_begun = self._has_begun(stored)
        if is_alike and (not has_begun or self._has_begun(new)):
            return True
        if not has_begun and not self._is_edited(old):
            return False
        keep, rename = f"keep it, and add {quoted(new.name)} as new work", f"rename it to {quoted(new.name)}"
        if self._merger.ask(Place(stored.name, project.name, stored.id), "ID", keep, rename) != "file":
            replaced.add(old)
            return False
        stored.name = new.name
        return True

    def _goes(self, old: Known, project: Project, is_first: bool) -> bool | None:
        """Whether an activity that is not in the file is deleted. None leaves that open."""
        activity = old.stored
        if activity is None:
            return False
        if old.entry is None and not (is_first and (activity.source_id or self._saying.is_whole)):
            return False
        if self._has_begun(activity):
            self._notes.about(
                "Activities that the file no longer has stay, since work on them has begun", activity.name
            )
            return False
        here = "changed here" if old.entry and old.entry.values else "it may have been changed here"
        place = Place(activity.name, project.name, activity.id)
        if goes := self._merger.removes(place, "activity", self._is_edited(old), here):
            self._notes.about("Activities that the file no longer has go to Recently deleted", activity.name)
        return goes

    def _arrange(self, stored: Project, staying: list[Activity], rows: list[Row], leads: bool) -> None:
        standing = [row.standing for row in rows if row.standing]
        activities = {id(activity): activity for activity in (*staying, *standing)}
        order = merged_order([id(a) for a in staying], [id(a) for a in standing], leads)
        stored.activities = [activities[key] for key in order]
        # Planners type the file's IDs in links, so those go first, and other rows step aside.
        numbers = {id(row.standing): row.given.number for row in rows if row.standing}
        taken = set(numbers.values())
        used = taken | {activity.number for activity in staying}
        free = (number for number in count(len(order)) if number not in used)
        for activity in stored.activities:
            if id(activity) in numbers:
                activity.number = numbers[id(activity)]
            elif activity.number in taken:
                activity.number = next(free)
                self._notes.about("The file uses the IDs of these, so they get others", activity.name, activity.number)

    def _order(
        self, project: Project, staying: list[Activity], standing: list[Activity], base: ProjectMemory
    ) -> Side | None:
        """Whose order of rows holds."""
        common = {a.id for a in staying} & {a.id for a in standing}
        common &= {entry.id for entry in base.activities} or common
        ours, theirs = ([a for a in side if a.id in common] for side in (staying, standing))
        here, there = [a.id for a in ours], [a.id for a in theirs]
        then = [entry.id for entry in base.activities if entry.id in common]
        if there == here or (there == then and not base.is_order_open):
            return "crewplan"
        if here == then and not base.is_order_open and not self._merger.is_older:
            return "file"
        first = next(place for place, key in enumerate(here) if key != there[place])
        texts = [listed([quoted(a.name) for a in side[first:]], 3) for side in (ours, theirs)]
        return self._merger.ask(Place(project.name, id=project.id), "order of rows", texts[0], texts[1], [here, there])


def _named(entry: Entry, given: Activity) -> Entry:
    entry.key, entry.name, entry.said = given.source_id, given.name, entry.said | {"number": given.number}
    return entry


def _unknown(old: Known) -> Entry:
    assert old.stored
    return Entry(id=old.stored.id, key=old.source_id, name=old.name, said={"number": old.number})
