"""Says a file's working times in our words: the organisation's calendar, named ones, own hours and absences."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from projects.exchange.notes import Notes
from projects.exchange.readers.working_time import WorkingTime, plain_day
from projects.exchange.source import tidy, unused
from projects.portfolio.document import DAY_HOURS, WEEKDAYS, Absence, Calendar, NamedCalendar, Weekday, WeekHours
from projects.portfolio.lengths import to_hours, to_minutes

_LONGEST_BREAK = 14  # of days off between two absences that are one


class OwnTime(NamedTuple):
    calendar: str | None = None
    week: list[Weekday] | None = None
    hours: WeekHours | None = None
    absences: tuple[Absence, ...] = ()


def calendar_of(time: WorkingTime) -> Calendar:
    return Calendar(hours=None if time.day_minutes == DAY_HOURS * 60 else to_hours(time.day_minutes), **_days_of(time))


def _days_of(time: WorkingTime) -> dict[str, Any]:
    holidays = [day for day, minutes in time.changes.items() if not minutes]
    names = {day: name for day in holidays if (name := time.day_names.get(day))}
    extra = [day for day in time.changes if not time.week[day.weekday()]]
    return {"week": time.weekdays, "holidays": holidays, "holiday_names": names, "extra_days": extra}


def working_time_of(calendar: Calendar, holidays: list[date]) -> WorkingTime:
    minutes = to_minutes(calendar.hours or DAY_HOURS)
    time = WorkingTime.plain(calendar.week, minutes)
    time.days = dict.fromkeys(holidays, ()) | dict.fromkeys(calendar.extra_days, plain_day(minutes))
    return time


class UnitCalendars:
    def __init__(self, project: WorkingTime, home: WorkingTime, notes: Notes) -> None:
        """`project` is the file's main calendar, and `home` what the organisation's will make of it."""
        self._project, self._home, self._notes = project, home, notes
        self._own: dict[WorkingTime, OwnTime] = {}
        self._named: dict[WorkingTime, NamedCalendar] = {}

    @property
    def named(self) -> list[NamedCalendar]:
        return list(self._named.values())

    def express(self, time: WorkingTime) -> OwnTime:
        if time not in self._own:
            self._own[time] = self._express(time)
        return self._own[time]

    def _express(self, time: WorkingTime) -> OwnTime:
        shared = time if time is self._project else time.base or time
        is_ours = shared.is_like(self._project) or self._project.base is shared
        if is_ours and (own := self._against(time, self._home)):
            return own
        # The last has a calendar of its own, with the shared one's holidays but for those on which it works.
        holidays = [day for day, minutes in shared.changes.items() if not minutes and not time.minutes(day)]
        for model, frame in ((shared, _frame(shared, calendar_of(shared).holidays)), (time, _frame(time, holidays))):
            if own := self._against(time, frame):
                return own._replace(calendar=self._name(model, frame))
        raise AssertionError("a calendar can always be said in terms of itself")

    def _name(self, model: WorkingTime, frame: WorkingTime) -> str:
        if model not in self._named:
            name = unused(tidy(model.name) or "Calendar", {one.name.lower() for one in self._named.values()})
            hours = _hours(frame) if _hours(frame) != _hours(self._home) else None
            self._named[model] = NamedCalendar(name=name, hours=hours, **_days_of(frame))
        return self._named[model].name

    def _against(self, time: WorkingTime, frame: WorkingTime) -> OwnTime | None:
        """None if it works on a day that the frame cannot give it."""
        own, hours = OwnTime(), _hours(time)
        extra = max(time.week_minutes)
        if time.week_minutes != frame.week_minutes:
            by_day = isinstance(hours, dict)
            week = time.weekdays if time.weekdays != frame.weekdays and not by_day else None
            own = OwnTime(week=week, hours=hours if hours != _hours(frame) else None)
            extra = 0 if by_day else extra

        def given(day: date) -> int:
            usual = time.week_minutes[day.weekday()]
            return usual if day not in frame.changes else (usual or extra) * bool(frame.changes[day])

        days = sorted({*time.changes, *frame.changes})
        if any(time.minutes(day) and not given(day) for day in days):
            return None
        if longer := sum(time.minutes(day) > given(day) for day in days):
            self._notes.about("Days longer than usual in a calendar count as usual days", time.name, longer)
        absences: list[Absence] = []
        for day in (day for day in days if time.minutes(day) < given(day)):
            missed = to_hours(given(day) - time.minutes(day)) if time.minutes(day) else None
            note = time.day_names.get(day, "")
            if absences and (last := absences[-1]).hours == missed and last.note == note:
                gap = (day - last.last_day).days
                if gap <= _LONGEST_BREAK and not any(given(day - timedelta(back)) for back in range(1, gap)):
                    last.last_day = day
                    continue
            absences.append(Absence(first_day=day, last_day=day, note=note, hours=missed))
        return own._replace(absences=tuple(absences))


def _frame(time: WorkingTime, holidays: list[date]) -> WorkingTime:
    """As much of it as a named calendar holds."""
    extra = dict.fromkeys(calendar_of(time).extra_days, plain_day(max(time.week_minutes)))
    return WorkingTime(time.name, time.week, dict.fromkeys(holidays, ()) | extra, time.day_names)


def _hours(time: WorkingTime) -> WeekHours:
    if len(set(time.week_minutes) - {0}) == 1:
        return to_hours(time.day_minutes)
    return {day: to_hours(minutes) for day, minutes in zip(WEEKDAYS, time.week_minutes, strict=True) if minutes}
