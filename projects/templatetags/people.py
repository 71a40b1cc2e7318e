"""Weeks, hours and duties in words."""

from itertools import groupby

from django import template

from projects.models import Duty, NamedCalendar, Organisation, Unit
from projects.portfolio import document
from projects.portfolio.attendance import Attendance
from projects.portfolio.lengths import hours_text, to_hours, to_minutes
from projects.portfolio.wording import day_text
from projects.templatetags.ui import week

register = template.Library()
register.filter("in_hours", hours_text)


@register.filter
def working_week(row: Unit | NamedCalendar, organisation: Organisation) -> str:
    """Its days with their hours, which are left out where they are all the organisation's."""
    portfolio = document.Portfolio(
        crewplan=2, calendar=document.Calendar(week=organisation.week, hours=organisation.hours)
    )
    unit = document.Unit(name="") if isinstance(row, NamedCalendar) else _own_week(row)
    if named := row if isinstance(row, NamedCalendar) else row.calendar:
        portfolio.calendars = [document.NamedCalendar(name=named.name, week=named.week, hours=named.hours)]
        unit.calendar = named.name
    minutes = dict(zip(document.WEEKDAYS, Attendance(portfolio, []).week_of(unit)[0], strict=True))
    worked = [day for day in minutes if minutes[day]]
    if {minutes[day] for day in worked} == {to_minutes(organisation.hours)}:
        return week(list(worked))
    runs = groupby(worked, minutes.__getitem__)
    return ", ".join(f"{week(list(days))} {hours_text(to_hours(one))}" for one, days in runs) or "No days"


@register.filter
def overtime_week(hours: dict[str, float]) -> str:
    runs = groupby((day for day in document.WEEKDAYS if hours.get(day)), hours.__getitem__)
    return ", ".join(f"{week(list(days))} {hours_text(one)}" for one, days in runs)


@register.filter
def pattern(duty: Duty | document.Duty) -> str:
    parts = [
        week(list(duty.week)) if duty.week else "Every day",
        hours_text(duty.hours) if duty.hours else "all day",
        f"every {duty.every_weeks} weeks" if duty.every_weeks > 1 else "",
        f"from {day_text(duty.first_day)}" if duty.first_day else "",
        f"until {day_text(duty.last_day)}" if duty.last_day else "",
    ]
    return " · ".join(filter(None, parts))


def _own_week(unit: Unit) -> document.Unit:
    return document.Unit(name="", week=unit.week, hours=unit.hours)
