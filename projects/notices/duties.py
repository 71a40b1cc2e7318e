"""The duties that an e-mail reminds people of."""

from datetime import date, timedelta

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Unit
from projects.portfolio.lengths import hours_text
from projects.portfolio.stretches import stretches
from projects.portfolio.wording import span_text
from projects.storage.snapshot import people_snapshot

AHEAD = timedelta(days=13)


def coming_duties(day: date) -> dict[int | None, list[str]]:
    """Lines for the fortnight from this day, by unit id."""
    people = people_snapshot()
    attendance = Attendance.between(people, day, day + AHEAD)
    return {unit.id: _lines(attendance, unit) for pool in people.pools for unit in pool.units}


def _lines(attendance: Attendance, unit: Unit) -> list[str]:
    lines = []
    for duty, minutes in attendance.duties(unit):
        lines += [
            f"{duty.name}: {span_text(first, last)}, {hours_text(hours)}{'' if first == last else ' a day'}"
            for first, last, hours in stretches(attendance.hours_by_day(minutes))
        ]
    return lines
