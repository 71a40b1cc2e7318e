"""Merges the modes of one activity."""

from dataclasses import replace

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.saying import Saying
from projects.exchange.merging.three_way import Place, ThreeWay, merged_order
from projects.exchange.merging.values import renamed
from projects.portfolio.document import Activity, Assumed, Mode, Pin, Portfolio, Progress
from projects.portfolio.hours_rules import mode_faults
from projects.portfolio.wording import quoted


class ModeMerger:
    def __init__(self, after: Portfolio, saying: Saying, merger: ThreeWay) -> None:
        self._saying, self._merger, self._day_hours = saying, merger, after.day_hours
        self._pools = {unit.name: {pool.name, *unit.also_in} for pool in after.pools for unit in pool.units}
        self._is_pin_typed = False  # of the activity at hand

    def entries(self, activity: Activity) -> list[Entry]:
        return [self._merger.bind(self._merger.entry(mode, mode.name), mode) for mode in activity.modes]

    def are_edited(self, ours: Activity, base: Entry) -> bool:
        entries = {entry.id: entry for entry in base.modes}
        return len(entries) != len(ours.modes) or any(
            mode.id not in entries or self._merger.is_edited(mode, entries[mode.id]) for mode in ours.modes
        )

    def have_changed(self, theirs: Activity, base: Entry) -> bool:
        entries = {entry.key: entry for entry in base.modes}
        return any(mode.name not in entries or self._has_changed(mode, entries[mode.name]) for mode in theirs.modes)

    def merge(self, ours: Activity, theirs: Activity, base: Entry, place: Place) -> list[Entry]:
        """Also points the pin and the report of each side at the merged modes' names."""
        entries, stored = {entry.key: entry for entry in base.modes}, {mode.id: mode for mode in ours.modes}
        pinned = renamed(base.values, self._merger.names).get("pin.units", [])
        self._is_pin_typed = bool(ours.pin and set(ours.pin.units) - set(pinned))
        names = {id(mode): mode.name for mode in ours.modes}
        others = {mode.name: mode for mode in ours.modes if all(entry.id != mode.id for entry in base.modes)}
        # Most formats have one nameless mode, which stands for the first of those entered in Crewplan.
        is_nameless = [mode.name for mode in theirs.modes] == ["normal"] and not self._saying.is_whole
        remembered, standing = [], {}
        for given in theirs.modes:
            entry = entries.pop(given.name, None)
            mode = (stored.get(entry.id) if entry else None) or others.pop(given.name, None)
            if mode is None and is_nameless and not base.modes:
                mode = others.pop(ours.modes[0].name)
            if mode:
                entry = self._merge_one(mode, given, entry or Entry(key=given.name), ours, theirs, place)
            elif entry is None or (back := self._returns(given, entry, place)):
                mode, entry = given, self._merger.entry(given, given.name)
            elif back is False:
                entry = self._merger.entry(given, given.name)
            remembered.append(self._merger.bind(entry, mode) if mode else entry)
            if mode:
                standing[given.name] = mode
        modes = {id(mode): mode for mode in (*ours.modes, *standing.values())}
        held = {choice.mode for choice in _holding(ours)}
        for entry in entries.values():
            if (mode := stored.get(entry.id)) and names[id(mode)] not in held and len(modes) > 1:
                goes = self._merger.removes(place, f"mode {quoted(mode.name)}", self._merger.is_edited(mode, entry))
                if goes:
                    del modes[id(mode)]
                    self._merger.notes.about("Modes that the file no longer has are deleted", ours.name, mode.name)
                remembered += [entry] * (goes is None)
        order = [mode.name for mode in theirs.modes]
        leads = [entry.key for entry in base.modes] in ([], order) or is_nameless
        keys = merged_order(list(names), [id(mode) for mode in standing.values()], leads)
        ours.modes = [modes[key] for key in keys if key in modes]
        _rename(ours, {name: modes[key].name for key, name in names.items() if key in modes})
        _rename(theirs, {name: mode.name for name, mode in standing.items()})
        return remembered

    def stranded(self, activity: Activity, modes: list[Mode]) -> list[str]:
        """Those pinned to it whom none of the modes needs."""
        needed = {name for mode in modes for name in mode.needs}
        return [name for name in (activity.pin.units if activity.pin else ()) if needed.isdisjoint(self._pools[name])]

    def _has_changed(self, theirs: Mode, base: Entry) -> bool:
        return self._merger.has_changed(theirs, base, self._saying.rules(theirs, base.values))

    def _returns(self, theirs: Mode, base: Entry, place: Place) -> bool | None:
        return self._merger.returns(place, f"mode {quoted(theirs.name)}", self._has_changed(theirs, base))

    def _merge_one(self, mode: Mode, given: Mode, base: Entry, ours: Activity, theirs: Activity, place: Place) -> Entry:
        unsaid = ["name", *["length"] * self._saying.stated(theirs).is_defaulted]
        rest = [other for other in ours.modes if other is not mode]
        stranded = set(self.stranded(ours, [given, *rest])) - set(self.stranded(ours, ours.modes))
        is_typed = bool(stranded) and self._is_pin_typed
        rules = replace(self._saying.rules(given, base.values), unsaid=unsaid, contested=["needs"] * is_typed)
        if len(ours.modes) > 1:
            place = replace(place, name=f"{place.name}, {mode.name}")
        old = (_length(mode), mode.range)
        entry = self._merger.merge(mode, given, base, place, rules, self._holds)
        self._restate_range(mode, *old, place)
        return entry

    def _holds(self, mode: Mode) -> bool:
        return not any(mode_faults(mode, self._day_hours))

    def _restate_range(
        self, mode: Mode, length: tuple[str, float], range: tuple[float, float] | None, place: Place
    ) -> None:
        """A range is in the unit of its length, so one that stays follows the length into another unit."""
        unit, size = _length(mode)
        if range and mode.range == range and unit != length[0] and length[1] and size:
            mode.range = (round(range[0] * size / length[1], 4), round(range[1] * size / length[1], 4))
            self._merger.notes.about("Ranges are restated in proportion to the new length", place.name)


def _length(mode: Mode) -> tuple[str, float]:
    return next((unit, getattr(mode, unit)) for unit in ("days", "hours", "work") if getattr(mode, unit) is not None)


def _holding(activity: Activity) -> list[Pin | Progress | Assumed]:
    """Those of its parts that may name a mode."""
    return [*activity.choices(), *filter(None, [activity.assumed])]


def _rename(activity: Activity, names: dict[str, str]) -> None:
    for choice in _holding(activity):
        choice.mode = choice.mode and names.get(choice.mode)
