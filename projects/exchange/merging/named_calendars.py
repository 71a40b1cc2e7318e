"""Matches a file's named calendars with those that exist."""

from msgspec.structs import replace

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Place
from projects.exchange.merging.values import values_in
from projects.exchange.source import unused
from projects.portfolio.document import Portfolio
from projects.portfolio.wording import quoted


def merge_named_calendars(after: Portfolio, new: Portfolio, sharing: Sharing) -> None:
    """Points the file's units at them. One that differs from its namesake is merged with it, or added beside it."""
    merger, memory = sharing.merger, sharing.memory.calendars
    stored = {calendar.name.lower(): calendar for calendar in after.calendars}
    ids = {calendar.id: calendar for calendar in after.calendars if calendar.id}
    taken = {*stored, *(calendar.name.lower() for calendar in new.calendars)}
    names = {}
    for given in new.calendars:
        key = given.name.lower()
        base, namesake = memory.get(key) or Entry(), stored.get(key)
        copies = (one for name, one in stored.items() if f"{name} (".startswith(f"{key} ("))
        same = next((one for one in copies if values_in(one) == values_in(given)), None)
        known = ids.get(base.id or 0)
        own = known or same or namesake
        if own and sharing.is_admin and (sharing.format == "document" or (known and base.is_own)):
            entry = merger.merge(own, given, base, Place(own.name, id=own.id), sharing.rules)
        elif own := known if known and not merger.has_changed(given, base, sharing.rules) else same:
            entry = replace(merger.entry(given), is_own=base.is_own and own is known)
        else:
            own = replace(given, name=unused(given.name, taken) if namesake else given.name)
            entry = replace(merger.entry(given), is_own=True)
            taken.add(own.name.lower())
            after.calendars.append(own)
        names[given.name] = own.name
        memory[key] = merger.bind(replace(entry, name=own.name), own)
    for unit in (unit for pool in new.pools for unit in pool.units if unit.calendar):
        unit.calendar = names.get(unit.calendar or "", unit.calendar)


def keep_needed_calendars(after: Portfolio, earlier: dict[str, Entry], sharing: Sharing) -> None:
    """Once units are merged: a new calendar that none of them came to follow stays out, unless a document adds it."""
    followed = {unit.calendar for pool in after.pools for unit in pool.units}
    keys = {entry.name: key for key, entry in sharing.memory.calendars.items()}
    for calendar in [calendar for calendar in after.calendars if calendar.id is None]:
        key = keys.get(calendar.name, "")
        if calendar.name in followed or (sharing.is_admin and sharing.format == "document" and key not in earlier):
            sharing.notes.about("New calendars", calendar.name)
            continue
        after.calendars.remove(calendar)
        sharing.notes.add(f"The calendar {quoted(calendar.name)} stays out, since nobody new follows it.")
        sharing.memory.calendars.pop(key, None)
        if key in earlier:
            sharing.memory.calendars[key] = earlier[key]
