"""Merges what a file says of one person or machine into what is stored."""

from copy import copy
from dataclasses import replace
from functools import cached_property

from msgspec.structs import replace as replace_fields

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Place
from projects.exchange.merging.values import field_of, values_in
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Absence, Calendar, Portfolio, Unit
from projects.portfolio.lengths import to_minutes

OWN_TIME = ("week", "hours", "calendar", "leaves")


class UnitMerger:
    def __init__(self, after: Portfolio, new: Portfolio, sharing: Sharing) -> None:
        self._after, self._sharing, self._merger = after, sharing, sharing.merger
        self._absences = [absence for pool in new.pools for unit in pool.units for absence in unit.absences]

    def merge(self, stored: Unit, given: Unit, base: Entry, *, is_resource: bool, may_change: bool) -> Entry:
        """A resource is someone whom a project's plan names, as against a row of a list of people."""
        unsaid = self._held_back(stored, given, base) if is_resource and not base.is_own else []
        new = [(str(one.first_day), str(one.last_day)) for one in given.absences if _key(one) not in base.values]

        def may_clear(key: str) -> bool:
            if field_of(key) != "absences" or self._sharing.is_complete:
                return self._sharing.is_complete and not (is_resource and field_of(key) == "also_in")
            old = base.values[key]  # one that a new one overlaps has been moved
            return any(first <= old["last_day"] and old["first_day"] <= last for first, last in new)

        rules = replace(self._sharing.rules, unsaid=unsaid, may_clear=may_clear)
        if may_change:
            return self._merger.merge(stored, given, base, Place(stored.name, id=stored.id), rules, _holds)
        known = Entry(values=values_in(stored))
        if self._merger.has_changed(given, known, replace(rules, may_clear=lambda key: False)):
            finding = "Only an admin can change the members of a shared pool, so these stay as they are"
            self._sharing.notes.about(finding, stored.name)
        return copy(base)

    def _held_back(self, stored: Unit, given: Unit, base: Entry) -> list[str]:
        """One project's file does not give someone who works on all of them more days, other hours or an end."""
        week = (self._after.calendar or Calendar()).week
        has_fewer_days = set(given.week or ()) <= set(week) and not stored.hours
        unsaid = [key for key in OWN_TIME if key != "week" or not has_fewer_days]
        if any(getattr(given, key) not in (None, getattr(stored, key)) for key in unsaid):
            self._sharing.notes.about("These keep their own hours and calendars, not the file's", stored.name)
        given.absences = self._news(given.absences, stored, base)
        return unsaid

    @cached_property
    def _attendance(self) -> Attendance:
        first, last = min(a.first_day for a in self._absences), max(a.last_day for a in self._absences)
        return Attendance.between(self._after, first, last)

    def _news(self, absences: list[Absence], stored: Unit, base: Entry) -> list[Absence]:
        """Another tool knows no duties, so a file that came from here shows them as days off. They count once."""
        if not absences:
            return []
        # Those that the file gave last time must not hide one that it has since cut short.
        own = replace_fields(stored, absences=[one for one in stored.absences if _key(one) not in base.values])
        dates, free, usual = self._attendance.dates, self._attendance.free(own), self._attendance.usual(own)

        def is_known(absence: Absence) -> bool:
            days = slice((absence.first_day - dates[0]).days, (absence.last_day - dates[0]).days + 1)
            left = 0 if absence.hours is None else (usual[days] - to_minutes(absence.hours)).clip(0)
            return bool((free[days] <= left).all())

        return [absence for absence in absences if _key(absence) in base.values or not is_known(absence)]


def _key(absence: Absence) -> str:
    return f"absences/{absence.first_day} to {absence.last_day}"


def _holds(unit: Unit) -> bool:
    return not (unit.joins and unit.leaves) or unit.joins <= unit.leaves
