"""A checked result in names and dates: what a plan stores and `crewplan solve` prints.

Plans keep this as JSON for good, so a field added later needs a default. `id` fields repeat the portfolio document's.
"""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from projects.portfolio.document import DAY_HOURS, Aim, Crew, LinkType, State
from projects.portfolio.odds import Odds

CauseKind = Literal[
    "status_date",
    "release",
    "not_before",
    "predecessor",
    "pin",
    "absence",
    "pool",
    "progress",
    "steady",
    "choice",
    "span",
    "max_lag",
    "one_go",
    "just_in_time",
]


class Assignment(Struct, kw_only=True, gc=False):
    unit: str
    unit_id: int | None
    pool: str
    first_day: date
    last_day: date
    worked: list[date]
    handover: bool = False  # this unit takes over from another, or joins an elastic crew
    hours: list[float] = []  # on each day worked; empty if each is a whole day of Outcome.day_hours
    share: float = 100  # per cent of the unit
    begins: int = 0  # minutes into its first day, which puts a day's work in order
    guessed: list[date] = []  # past days in an elastic crew, where nothing says who gave which hours
    overtime: dict[date, float] = {}  # those of its hours that lie beyond the unit's own

    def hours_by_day(self, day_hours: float) -> dict[date, float]:
        return dict(zip(self.worked, self.hours or [day_hours] * len(self.worked), strict=True))


class Cause(Struct, kw_only=True):
    """What holds an activity's start."""

    kind: CauseKind
    text: str
    pool: str | None = None
    activities: list[int] = []  # places in Outcome.activities: the predecessor, or the work that fills the pool
    days_waited: int = 0  # working days from the first on which its dates and links let it start
    pause_text: str = ""  # why it pauses, if it does


class PlannedActivity(Struct, kw_only=True):
    id: int | None
    project: str
    project_id: int | None
    activity: str
    number: int
    group: str
    mode: str
    mode_id: int | None
    days: int  # rounded up; 0 is a milestone, whose first and last day are the same
    first_day: date
    last_day: date
    state: State
    assumed: bool  # the state comes from the published plan, not from a report
    pinned: bool
    pauses: list[date]
    handovers: int
    assignments: list[Assignment]
    cause: Cause
    sequence: int  # its turn in the decoder, from which a steady re-plan starts
    hours: float | None = None  # its exact length, where that is not `days` whole days of work
    elapsed: bool = False
    due: date | None = None
    days_late: int = 0
    begins: int = 0  # minutes into its first day
    ends: int | None = None  # minutes into its last day; None is a whole day of work
    minutes: dict[date, int] = {}  # of its length that pass on each day; empty if it has whole working days
    spans: list[int] = []  # places in Outcome.activities. Its days and its state are then theirs
    is_elastic: bool = False  # each of its crew gives their own hours


class Link(Struct, kw_only=True, gc=False):
    before: int  # places in Outcome.activities
    after: int
    type: LinkType
    lag: int  # rounded up
    lag_hours: float | None = None  # the exact lag, where it was given in hours
    elapsed: bool = False
    crew: Crew | None = None
    max_lag: int | None = None  # at most one of these two
    max_lag_hours: float | None = None


class BudgetUse(Struct, kw_only=True):
    name: str
    limit: Decimal
    used: Decimal

    @property
    def over(self) -> Decimal:
        return self.used - self.limit


class Retainer(Struct, kw_only=True):
    """A duty that belongs to a project."""

    name: str
    holder: str  # a unit or a pool
    last_day: date  # its own, or else its project's
    hours: float  # from the status date to that day


class PlannedProject(Struct, kw_only=True):
    id: int | None
    name: str
    priority: int
    release: date
    due: date | None
    first_day: date
    last_day: date
    critical_path: int
    delay: int
    days_late: int  # working days past the due date
    chain: list[int]  # places in Outcome.activities, first to last, of the work that sets the finish
    days_lost: dict[str, int]  # by pool, along the path
    budgets: list[BudgetUse]
    path: list[int] = []  # the chain, and the work that leads to it across each wait; empty in older plans
    aim: Aim = "soonest"
    buffer: int = 0  # the working days that it should finish ahead of its due date
    room: int | None = None  # those that it does; None with no due date, and in older plans
    retainers: list[Retainer] = []
    has_late_cost: bool = False


class UnitLoad(Struct, kw_only=True):
    id: int | None
    name: str
    days_worked: int  # from the status date on, like the next two
    days_at_work: int
    fair_share: float
    # The same in hours, in any pool and without duties. None in plans from before hours, whose days are whole.
    hours_worked: float | None = None
    hours_at_work: float | None = None
    fair_hours: float | None = None
    reserve: bool = False  # it is at work only while it is booked, and has no fair share
    overtime_hours: float = 0  # of hours_worked and hours_at_work


class PoolLoad(Struct, kw_only=True):
    id: int | None
    name: str
    booked: list[int]  # for each of Outcome.days: its members that have work, in this pool or another
    at_work: list[int]
    imbalance: float
    imbalance_floor: float
    units: list[UnitLoad]  # those whose own pool it is
    also: list[str] = []  # its other members
    booked_hours: list[float] = []  # like booked and at_work, without duties; empty if those are all whole days
    hours_at_work: list[float] = []


class Culprit(Struct, kw_only=True, frozen=True):
    """Something to change, so that a page can link to it."""

    kind: Literal["project", "activity", "pool", "unit", "budget"]
    id: int | None  # of a budget, its project's
    name: str


class BrokenPin(Struct, kw_only=True):
    project: str
    activity: str
    activity_id: int | None
    kind: Literal["start", "mode", "unit", "max_lag"]
    reason: str
    pinned_day: date | None = None  # of a start
    first_day: date | None = None  # where the work now is, if that is known
    unit: str | None = None  # of a unit pin
    unit_id: int | None = None


class SavedDate(Struct, kw_only=True):
    """A due date that would otherwise be missed, or missed by more."""

    project: str
    activity: str | None  # None is the project's own
    due: date


class ExtraHours(Struct, kw_only=True):
    """One unit's hours on one activity as a reserve or in overtime, from the status date on."""

    kind: Literal["reserve", "overtime"]
    unit: str
    unit_id: int | None
    activity: int  # a place in Outcome.activities
    hours: dict[date, float]
    saves: list[SavedDate]

    @property
    def total(self) -> float:
        return round(sum(self.hours.values()), 4)

    @property
    def first_day(self) -> date:
        return min(self.hours)

    @property
    def last_day(self) -> date:
        return max(self.hours)


class LeftOut(Struct, kw_only=True):
    """A project that could not be planned."""

    project: str
    project_id: int | None
    reason: str
    culprits: list[Culprit] = []


class Outcome(Struct, kw_only=True):
    status_date: date
    last_day: date
    days: list[date]  # from the status date to the last day: the working days, and any others with work on them
    tpd: int  # total project delay, without priorities
    weighted_delay: int
    weighted_days_late: int
    optimal: bool  # it meets a lower bound, so no plan is better
    handovers: int
    imbalance: float
    projects: list[PlannedProject]  # those with activities
    activities: list[PlannedActivity]  # in the portfolio's order
    links: list[Link]
    pools: list[PoolLoad]
    day_hours: float = DAY_HOURS
    broken_pins: list[BrokenPin] = []
    left_out: list[LeftOut] = []
    odds: Odds | None = None
    extra_hours: list[ExtraHours] = []
    minimised_cents: int = 0  # reserves, overtime, late costs and the cheapest projects; only for ranking plans

    @property
    def has_spans(self) -> bool:
        return any(work.spans for work in self.activities)

    @property
    def has_overtime(self) -> bool:
        return any(stint.overtime for work in self.activities for stint in work.assignments)

    @property
    def overspent(self) -> list[tuple[PlannedProject, BudgetUse]]:
        return [(project, one) for project in self.projects for one in project.budgets if one.used > one.limit]
