"""What a file said when it was last imported, which is the base of the next merge."""

from datetime import date

from msgspec import Struct, field

from projects.exchange.merging.values import Values


class Entry(Struct, kw_only=True, omit_defaults=True):
    """Of one part. It outlives the part, so that what was deleted in Crewplan does not return."""

    id: int | None = None  # of the stored part; of a link, its predecessor's
    key: str = ""  # by which the file knows it
    name: str = ""  # in Crewplan at the time; of an activity, in the file
    values: Values = {}
    # The file's own words, where the values also depend on the day of the import or on who exists.
    said: Values = {}
    # Values that Crewplan had before a document said them. One that lacks them may just be an earlier export.
    echoed: list[str] = []
    is_own: bool = False  # this file brought it
    modes: list["Entry"] = []
    links: list["Entry"] = []


class ProjectMemory(Struct, kw_only=True, omit_defaults=True):
    project: Entry = field(default_factory=Entry)
    activities: list[Entry] = []  # in the file's order
    is_order_open: bool = False  # a conflict about it had no choice


class SharedMemory(Struct, kw_only=True, omit_defaults=True):
    """All but the contents of projects. The maps go by the file's names, in lower case."""

    start: date | None = None  # the latest of a document
    settings: Entry = field(default_factory=Entry)
    calendar: Entry = field(default_factory=Entry)
    calendars: dict[str, Entry] = {}
    pools: dict[str, Entry] = {}
    units: dict[str, Entry] = {}
    duties: list[Entry] = []
    projects: dict[str, Entry] = {}


class Memory(Struct, kw_only=True):
    shared: SharedMemory = field(default_factory=SharedMemory)
    projects: dict[int, ProjectMemory] = {}  # by the stored project's id
