"""The portfolio document: Crewplan's own JSON format, and the form every import, export and run goes through.

Nothing here imports Django, so `crewplan solve` needs no database. `id` fields hold database keys in the copy that a
run keeps, so that a plan can be matched with live data; files leave them out.
"""

from datetime import date
from decimal import Decimal
from typing import Annotated, Final, Literal

from msgspec import Meta, Struct, field

VERSION: Final = 3
MAX_NAME = 255
MAX_DAYS = 10_000
MAX_HOURS = 80_000
MAX_WORK = 10_000_000
MAX_NEED = 10_000
MAX_PRIORITY = 1_000
MAX_NUMBER = 10**9
MAX_AMOUNT = Decimal("999999999999.99")
MAX_RATE = Decimal("99999999.99")
MAX_EVERY_WEEKS = 52
MAX_DUTIES = 50_000
MAX_OWN_DUTIES = 1_000
MAX_SPREAD = 200
DAY_HOURS = 8
IN_ONE_GO_HOURS = 2
FIRST_DATE = date(1970, 1, 1)
LAST_DATE = date(2199, 12, 31)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
LinkType = Literal["FS", "SS", "FF", "SF"]
State = Literal["waiting", "started", "done"]
Aim = Literal["soonest", "cheapest", "first", "just_in_time"]
Crew = Literal["same", "different"]
Name = Annotated[str, Meta(min_length=1, max_length=MAX_NAME)]
Days = Annotated[int, Meta(ge=0, le=MAX_DAYS)]
Priority = Annotated[int, Meta(ge=1, le=MAX_PRIORITY)]
WeekHours = float | dict[Weekday, float]  # for each day of the week, or by weekday, which replaces the week


class Part(Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True):
    """A misspelt key is refused, since ignoring it would silently drop a constraint."""


class Calendar(Part, kw_only=True):
    # A default that comes from a function is always written out, as version 1 has it for these six.
    week: Annotated[list[Weekday], Meta(min_length=1)] = field(default_factory=lambda: list(WEEKDAYS[:5]))
    holidays: list[date] = field(default_factory=lambda: list[date]())
    holiday_names: dict[date, str] = field(default_factory=lambda: dict[date, str]())
    country: str = field(default_factory=str)  # with region, adds the public holidays of the `holidays` package
    region: str = field(default_factory=str)
    time_zone: str = field(default_factory=str)
    hours: float | None = None  # of a day of work; None is DAY_HOURS
    extra_days: list[date] = []  # worked although the week or a holiday says not


class NamedCalendar(Part, kw_only=True):
    """For a site or a shift. Of the organisation's calendar it inherits only the hours."""

    name: Name  # unique in the portfolio, whatever the letter case
    week: Annotated[list[Weekday], Meta(min_length=1)] = field(default_factory=lambda: list(WEEKDAYS[:5]))
    hours: WeekHours | None = None
    holidays: list[date] = []
    holiday_names: dict[date, str] = {}
    extra_days: list[date] = []
    country: str = ""
    region: str = ""
    id: int | None = None


class Absence(Part, kw_only=True):
    first_day: date
    last_day: date
    note: str = ""
    hours: float | None = None  # missed on each of its days; None is all


class Unit(Part, kw_only=True):
    name: Name  # unique in the portfolio
    kind: Literal["person", "machine"] = "person"
    email: str = ""
    week: list[Weekday] | None = None  # None follows its calendar's, like hours
    absences: list[Absence] = []
    joins: date | None = None  # first day at work
    leaves: date | None = None  # last day at work
    id: int | None = None
    calendar: str | None = None  # None is the organisation's
    hours: WeekHours | None = None
    also_in: list[str] = []  # pools beside its own
    reserve: bool = False  # like overtime, it is used only to cut days late
    overtime: dict[Weekday, float] = {}  # the hours that it can work beyond its own
    rate: Decimal | None = None  # what an hour costs; None is its own pool's, like the next
    bill_rate: Decimal | None = None
    overtime_rate: Decimal | None = None  # None is its rate


class Duty(Part, kw_only=True):
    name: Name
    unit: str | None = None  # exactly one of these two; a pool's units take it a week each in turn
    pool: str | None = None
    week: list[Weekday] | None = None  # None is every day
    hours: float | None = None  # on each of its days; None is all
    first_day: date | None = None
    last_day: date | None = None
    every_weeks: Annotated[int, Meta(ge=1, le=MAX_EVERY_WEEKS)] = 1
    id: int | None = None
    project: str | None = None  # on which its hours show


class Pool(Part, kw_only=True):
    name: Name  # unique in the portfolio, whatever the letter case
    project: str | None = None  # the owner; None is shared
    units: list[Unit] = []
    id: int | None = None
    rate: Decimal | None = None  # by the hour, for those of its own units that have none
    bill_rate: Decimal | None = None


class Mode(Part, kw_only=True):
    name: Name  # unique in its activity
    days: Days | None = None  # exactly one of days, hours and work gives its length
    needs: dict[str, Annotated[int, Meta(ge=0, le=MAX_NEED)]] = {}
    spends: dict[str, Decimal] = {}
    id: int | None = None
    hours: float | None = None
    work: float | None = None  # hours in all, shared by the crew of its one need
    fewest: Annotated[int, Meta(ge=1, le=MAX_NEED)] | None = None  # with work: the crew may be this small
    shares: dict[str, float] = {}  # per cent of each unit, by pool or by pinned unit
    elapsed: bool = False  # its length runs round the clock, and a day is 24 hours
    range: tuple[float, float] | None = None  # one time in ten it takes less, or more; in the unit of its length
    cost: Decimal | None = None  # fixed, beside its hours


class Precedence(Part, kw_only=True):
    activity: str | int  # the predecessor's name, or its number where names repeat
    project: str | None = None  # None is the successor's own
    type: LinkType = "FS"
    lag: Annotated[int, Meta(ge=-MAX_DAYS, le=MAX_DAYS)] = 0
    lag_hours: float | None = None  # in place of lag
    elapsed: bool = False  # the lag runs round the clock
    crew: Crew | None = None
    max_lag: Annotated[int, Meta(ge=-MAX_DAYS, le=MAX_DAYS)] | None = None  # by the same type and clock as its lag
    max_lag_hours: float | None = None  # in place of max_lag


class Pin(Part, kw_only=True):
    first_day: date | None = None
    mode: str | None = None
    units: list[str] = []


class Worked(Part, kw_only=True):
    """One unit's hours on one day. They replace what was planned for it, so 0 says that it did not work on this."""

    unit: Name
    day: date
    hours: float
    overtime: float = 0  # those of its hours that are
    rate: Decimal | None = None  # of the time; None is the unit's, like the next two
    overtime_rate: Decimal | None = None
    bill_rate: Decimal | None = None
    pool: str = ""  # as one of which it worked; needed only of a unit that has been deleted
    name: str = ""  # under a project: of the retainer, or of the deleted activity


class WorkedTotal(Part, kw_only=True, gc=False):
    """One unit's hours worked on an activity, added up. The copy that a run keeps has these in place of `Worked`."""

    unit: str
    pool: str
    hours: float
    days: list[tuple[date, date]] = []  # the first and last of each run of days with hours
    idle: list[tuple[date, date]] = []  # the same of days with 0 hours
    since_report: float = 0  # its hours from the report's `as_of` on


class Progress(Part, kw_only=True):
    state: State  # "waiting" reports that work which was due has not begun
    first_day: date | None = None  # needed once started
    last_day: date | None = None  # needed once done
    remaining_days: Days | None = None  # left on the morning of `as_of`; None counts from first_day
    as_of: date | None = None
    mode: str | None = None  # None: the published plan's, else the pinned one, else the first
    units: list[str] = []  # empty: the published plan's
    remaining_hours: float | None = None  # in place of remaining_days; of a mode given as work, hours in all
    worked: list[Worked] = []


class Assumed(Part, kw_only=True):
    """What published plans had booked before `as_of`. Nobody has confirmed it, and `progress` overrules it."""

    state: Literal["started", "done"]
    first_day: date
    last_day: date | None = None  # needed once done
    as_of: date  # nothing is assumed from this day on
    remaining_hours: float | None = None  # of its length, or in all for an elastic crew; needed until it is done
    mode: str | None = None
    hours: dict[str, dict[date, float]] = {}  # by unit and day; a unit may since have been deleted


class Activity(Part, kw_only=True):
    name: Name
    modes: Annotated[list[Mode], Meta(min_length=1)]
    number: Annotated[int, Meta(ge=0, le=MAX_NUMBER)] | None = (
        None  # unique in its project; None is its position from 1
    )
    group: str = ""
    notes: str = ""
    after: list[Precedence] = []
    not_before: date | None = None
    pin: Pin | None = None
    progress: Progress | None = None
    source_id: str = ""  # its key in the file that it came from
    id: int | None = None
    due: date | None = None
    priority: Priority = 1
    may_split: bool = False
    one_crew: bool | None = None  # None is the portfolio's
    assumed: Assumed | None = None
    in_one_go: bool | None = None  # None: if it is full-time work of the portfolio's `in_one_go_hours` at most
    spans: bool | list[str | int] = False  # all of its project, or these activities of it, named as in links
    worked_totals: list[WorkedTotal] = []  # like `id`, only in the copy that a run keeps

    def choices(self) -> list[Pin | Progress]:
        """Its pin and its report, where it has them. Each may name a mode and units."""
        return [choice for choice in (self.pin, self.progress) if choice]


class Project(Part, kw_only=True):
    name: Name  # unique in the portfolio
    release: date | None = None  # None is the portfolio's start
    due: date | None = None
    priority: Priority = 1
    archived: bool = False
    notes: str = ""
    budgets: dict[str, Decimal] = {}
    activities: list[Activity] = []
    id: int | None = None
    aim: Aim = "soonest"
    tentative: bool = False  # left out of runs
    buffer: Days | None = None  # working days that it should finish ahead of its due date; None is the usual
    fee: Decimal | None = None  # None bills its hours
    bill_rates: dict[str, Decimal] = {}  # by the pool that is needed; they overrule the units'
    late_cost: Decimal | None = None  # for each working day late
    worked: list[Worked] = []  # on its retainers, and on activities that have been deleted
    template: bool = False  # only there to make others from

    def __post_init__(self) -> None:
        self.archived |= self.template  # which keeps it, its own pools and its retainers out of every plan

    def numbers(self) -> list[int]:
        return [row if a.number is None else a.number for row, a in enumerate(self.activities, 1)]


class Portfolio(Part, kw_only=True):
    crewplan: Literal[1, 2, 3]
    start: date | None = None  # the status date; None is today
    calendar: Calendar | None = None  # None: Monday to Friday, and an import leaves the organisation's alone
    pools: list[Pool] = []
    projects: list[Project] = []
    calendars: list[NamedCalendar] = []
    duties: list[Duty] = []
    one_crew: bool = False  # for activities that do not say
    spread: float | None = None  # per cent, of lengths that have no range; None is the usual
    in_one_go_hours: float | None = None  # None is IN_ONE_GO_HOURS
    currency: str | None = None  # its three-letter code

    @property
    def day_hours(self) -> float:
        return (self.calendar and self.calendar.hours) or DAY_HOURS

    def by_number(self) -> dict[tuple[str, int], Activity]:
        """Its activities, by their project's name and their number."""
        return {(p.name, n): a for p in self.projects for n, a in zip(p.numbers(), p.activities, strict=True)}


def forget_ids(portfolio: Portfolio) -> None:
    for calendar in portfolio.calendars:
        calendar.id = None
    for duty in portfolio.duties:
        duty.id = None
    for pool in portfolio.pools:
        pool.id = None
        for unit in pool.units:
            unit.id = None
    for project in portfolio.projects:
        project.id = None
        for activity in project.activities:
            activity.id, activity.worked_totals = None, []
            for mode in activity.modes:
                mode.id = None
