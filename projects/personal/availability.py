from datetime import date
from functools import cached_property
from typing import NamedTuple

from projects.models import Duty, Organisation, Unit
from projects.personal.staff import Staff, duties_of
from projects.portfolio import document
from projects.portfolio.calendars import holidays_between
from projects.portfolio.lengths import hours_text, to_hours

DAY_OFF = "Day off"


class DutyDays(NamedTuple):
    duty: document.Duty
    hours: dict[date, float]


class Availability:
    """A unit's hours and duties from `first` to `last`, by live data, which may be newer than the plan."""

    def __init__(
        self, organisation: Organisation, unit: Unit, first: date, last: date, duties: list[Duty] | None = None
    ) -> None:
        """`duties` are the unit's, if the caller has read them already."""
        self.first, self.last = first, last
        staff = Staff(organisation, [unit], duties_of(unit) if duties is None else duties, first, last)
        self.dates = staff.attendance.dates
        self._attendance, self._unit = staff.attendance, staff.units[unit.pk]
        self._usual: list[int] = self._attendance.usual(self._unit).tolist()
        self._at_work: list[int] = self._attendance.at_work(self._unit).tolist() if self._unit.absences else self._usual

    @cached_property
    def duties(self) -> list[DutyDays]:
        return [
            DutyDays(duty, self._attendance.hours_by_day(minutes))
            for duty, minutes in self._attendance.duties(self._unit)
        ]

    def usual_hours(self, day: date) -> float:
        return to_hours(self._usual[(day - self.first).days])

    def hours(self, day: date) -> float:
        """At work, duties included."""
        return to_hours(self._at_work[(day - self.first).days])

    def is_away(self, day: date) -> bool:
        """For any part of the day, which rules out overtime."""
        return bool(self._away[(day - self.first).days])

    @cached_property
    def _away(self) -> list[bool]:
        return list(self._attendance.is_away(self._unit))

    def why_off(self, day: date) -> str:
        """Empty on a day at work."""
        if self.hours(day):
            return ""
        return self._absent("Absent", day) if self.usual_hours(day) else self._holidays.get(day, DAY_OFF)

    def part_off(self, day: date) -> str:
        """Empty unless an absence takes some of the day's hours and leaves the rest."""
        missed = self.usual_hours(day) - self.hours(day)
        return self._absent(f"Absent {hours_text(missed)}", day) if missed and self.hours(day) else ""

    def _absent(self, words: str, day: date) -> str:
        notes = [one.note for one in self._unit.absences if one.first_day <= day <= one.last_day and one.note]
        return f"{words}: {notes[0]}" if notes else words

    @cached_property
    def _holidays(self) -> dict[date, str]:
        portfolio = self._attendance.portfolio
        own = next((calendar for calendar in portfolio.calendars if calendar.name == self._unit.calendar), None)
        return holidays_between(own or portfolio.calendar, self.first, self.last)
