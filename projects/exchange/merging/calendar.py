"""What an import may do to the organisation's calendar and defaults, which every project shares."""

from msgspec.structs import replace

from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Place, Rules
from projects.exchange.merging.values import values_in
from projects.exchange.merging.wording import label_of, text_of
from projects.exchange.notes import Notes
from projects.exchange.source import Format
from projects.portfolio.document import DAY_HOURS, WEEKDAYS, Calendar, Portfolio, Weekday
from projects.portfolio.lengths import hours_text
from projects.portfolio.wording import counted


def merge_calendar(before: Portfolio, given: Calendar | None, format: Format, is_admin: bool, notes: Notes) -> Calendar:
    stored = before.calendar or Calendar()
    if given is None:
        return stored
    merged = replace(stored)
    # Another tool's calendar speaks for one project, so it sets the organisation's only where nothing depends on that.
    is_untouched = not before.projects and stored.week == Calendar().week
    if set(given.week) != set(stored.week):
        if is_admin and (format == "document" or is_untouched):
            merged.week = [day for day in WEEKDAYS if day in given.week]
            notes.add(f"The organisation's working week becomes {_days(merged.week)}.")
        else:
            notes.add(
                f"The file works on {_days(given.week)}, but the organisation's week stays {_days(stored.week)}. "
                "An admin can change it under Calendar."
            )
    is_empty = is_untouched and stored.hours is None and not any(pool.units for pool in before.pools)
    _merge_hours(merged, given, is_admin and (format == "document" or is_empty), notes)
    _note_holidays(stored, given, is_admin, notes)
    return merged


def update_calendar(before: Portfolio, given: Calendar | None, sharing: Sharing) -> Calendar:
    """As `merge_calendar`, but of what the file may set, only what it has changed."""
    stored = before.calendar or Calendar()
    if given is None or not sharing.is_admin:
        return merge_calendar(before, given, sharing.format, sharing.is_admin, sharing.notes)
    is_whole, memory = sharing.format == "document", sharing.memory
    unsaid = () if is_whole else ("week", "hours", "extra_days")
    # A calendar that nobody has set says UTC.
    wanted = replace(stored, time_zone="" if stored.time_zone == "UTC" != given.time_zone else stored.time_zone)
    theirs = replace(given, hours=None if given.hours == DAY_HOURS else given.hours)
    rules = Rules(unsaid, sharing.rules.may_clear)
    memory.calendar = sharing.merger.merge(wanted, theirs, memory.calendar, Place("The organisation's calendar"), rules)
    wanted.time_zone = wanted.time_zone or (stored.time_zone and "UTC")
    wanted.holiday_names = {day: name for day, name in wanted.holiday_names.items() if day in wanted.holidays}
    asked = replace(wanted, **{key: getattr(given, key) for key in unsaid})
    allowed = merge_calendar(before, asked, sharing.format, True, sharing.notes)
    return replace(wanted, **{key: getattr(allowed, key) for key in unsaid})


def merge_defaults(after: Portfolio, new: Portfolio, sharing: Sharing) -> None:
    old, notes = values_in(after), sharing.notes
    if sharing.is_admin:
        place = Place("The organisation")
        sharing.memory.settings = sharing.merger.merge(after, new, sharing.memory.settings, place, sharing.rules)
    for key, value in values_in(after if sharing.is_admin else new).items():
        if value == old.get(key) or (key in old and sharing.is_admin):
            continue
        if key == "one_crew" and sharing.is_admin:
            notes.add("Activities of all projects will keep one crew, unless they say otherwise.")
        elif key == "one_crew":
            notes.add("Only an admin can make one crew the default, so it is set on each of the file's activities.")
            for activity in (activity for project in new.projects for activity in project.activities):
                activity.one_crew = activity.one_crew is not False
        elif sharing.is_admin:
            notes.add(f"The organisation's {label_of(key)} becomes {text_of(key, value)}.")
        else:
            notes.add(f"Only an admin can set the {label_of(key)}, so the file's {text_of(key, value)} stays out.")


def _merge_hours(merged: Calendar, given: Calendar, may_set: bool, notes: Notes) -> None:
    hours = merged.hours or DAY_HOURS
    if given.hours not in (None, hours) and given.hours:
        if may_set:
            merged.hours = None if given.hours == DAY_HOURS else given.hours
            notes.add(f"The organisation's day of work becomes {hours_text(given.hours)}.")
        else:
            notes.add(f"The file's day is {hours_text(given.hours)}, but the organisation's stays {hours_text(hours)}.")
    if added := sorted(set(given.extra_days) - set(merged.extra_days)):
        days = counted(len(added), "extra working day")
        if may_set:
            merged.extra_days = sorted([*merged.extra_days, *added])
            notes.add(f"The organisation's calendar gains {days}, from {added[0]}.")
        else:
            notes.add(f"The organisation's calendar does not get the file's {days}, from {added[0]}.")


def _note_holidays(stored: Calendar, given: Calendar, is_admin: bool, notes: Notes) -> None:
    added = sorted(set(given.holidays) - set(stored.holidays))
    if added and is_admin:
        span = f"{added[0]} to {added[-1]}" if len(added) > 1 else added[0]
        notes.add(f"The organisation's calendar gains {counted(len(added), 'holiday')} ({span}), for all projects.")
    elif added:
        notes.add(f"Only an admin can add holidays, so the file's {counted(len(added), 'new holiday')} stay out.")
    country, region = (given.country, given.region) if given.country else (stored.country, stored.region)
    time_zone = given.time_zone or stored.time_zone
    if (country, region, time_zone) != (stored.country, stored.region, stored.time_zone):
        settings = ", ".join(filter(None, [country, region, time_zone]))
        if is_admin:
            notes.add(f"The organisation's public holidays and time zone become: {settings}.")
        else:
            notes.add(f"Only an admin can set public holidays and the time zone, so the file's stay out: {settings}.")


def _days(week: list[Weekday]) -> str:
    return ", ".join(day.title() for day in WEEKDAYS if day in week)
