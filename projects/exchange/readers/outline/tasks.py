"""Plans as other tools hold them: trees of tasks, with fractions of days and of people."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from projects.exchange import limits
from projects.exchange.cells import Span
from projects.exchange.notes import Notes
from projects.exchange.readers.working_time import WorkingTime
from projects.portfolio.baselines import Numbered
from projects.portfolio.document import MAX_PRIORITY, Crew, LinkType, Project, Unit
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.validation import is_email

NO_TIME = Span(Fraction())
BEGUN = Fraction(1, 10**6)  # the share done of work that has started, where the file says no more
# Starts a task's key where it is only a row number, which the next version of the file may give to another task.
ROW_KEY = "#"
# Starts a key that a tracker gives to one task for good.
LASTING_KEY = "key:"
# Starts an ID that a planner typed, and so may have changed.
CODE_KEY = "id:"
LagCalendar = Literal["successor", "predecessor", "project", "elapsed"]


class Period(NamedTuple):
    """How many units a resource has for a time."""

    first_day: date | None
    last_day: date | None
    size: Fraction


@dataclass(eq=False)
class Resource:
    name: str
    size: Fraction = Fraction(1)
    stated: bool = True  # the file gives its size
    unit: Unit = field(default_factory=lambda: Unit(name=""))  # what each of its units is like
    calendar: WorkingTime | None = None
    periods: list[Period] = field(default_factory=list)  # in place of `size`; it has no units outside them
    group: str = ""
    members: list["Resource"] = field(default_factory=list)  # of a team, which has no units of its own
    rates: dict[str, Decimal] = field(default_factory=dict)  # by the hour, under the names that a unit has for them
    use_cost: Decimal = Decimal()  # for each unit on each task

    def set_email(self, text: str, notes: Notes) -> None:
        if is_email(text.strip()):
            self.unit.email = text.strip()
        elif text.strip():
            notes.about("Contact details that are not an e-mail address were left out", self.name)


@dataclass
class Way:
    """A mode before rounding."""

    span: Span = NO_TIME
    name: str = "normal"
    shares: dict[Resource, Fraction] = field(default_factory=dict)
    spends: dict[str, Decimal] = field(default_factory=dict)
    works: dict[Resource, Fraction] = field(default_factory=dict)  # the hours of those for which the file gives them
    counts: dict[Resource, int] = field(default_factory=dict)  # heads, where `shares` alone does not tell them
    stints: dict[Resource, tuple[date, date]] = field(default_factory=dict)  # of those on only some of its days
    work: Fraction | None = None  # hours in all. With no span it sets the length; with one, the shares
    cost: Decimal = Decimal()  # fixed
    fewest: int | None = None
    range: tuple[Span, Span] | None = None

    def need(self, resource: Resource, share: Fraction, work: Fraction | None = None) -> None:
        self.shares[resource] = self.shares.get(resource, Fraction()) + share
        if work is not None:
            self.works[resource] = self.works.get(resource, Fraction()) + work

    def spend(self, budget: str, amount: Decimal) -> None:
        self.spends[budget] = self.spends.get(budget, Decimal()) + amount


class TaskLink(NamedTuple):
    before: "Task"
    type: LinkType = "FS"
    lag: Span = NO_TIME
    percent: Fraction | None = None  # of the predecessor's duration, in place of `lag`
    crew: Crew | None = None
    max_lag: Span | None = None


@dataclass(eq=False)
class Task:
    key: str
    name: str
    number: int | None = None
    ways: list[Way] = field(default_factory=lambda: [Way()])
    links: list[TaskLink] = field(default_factory=list, repr=False)
    parent: "Task | None" = field(default=None, repr=False)
    children: list["Task"] = field(default_factory=list, repr=False)
    group: str = ""
    notes: str = ""
    not_before: date | None = None
    is_pinned: bool = False  # to that day
    deadline: date | None = None
    start: date | None = None  # as the other tool scheduled it
    finish: date | None = None
    share_done: Fraction = Fraction()
    actual_start: date | None = None
    actual_finish: date | None = None
    remaining: Span | None = None
    # Hours worked in all, and the overtime among them. Those under None are for its crew to share.
    worked: dict[Resource | None, tuple[Fraction, Fraction]] = field(default_factory=dict)
    priority: int = 1
    may_split: bool = False
    one_crew: bool | None = None
    in_one_go: bool | None = None
    spans: "bool | list[Task]" = field(default=False, repr=False)
    elastic_crew: tuple[int, int] | None = None  # the fewest and the most, of those who are assigned
    is_late: bool = False  # as late as possible
    overtime: Fraction = Fraction()  # hours by which its work outlasts its duration
    start_time: int = 0  # minutes from midnight, like the next
    finish_time: int = DAY_MINUTES
    calendar: WorkingTime | None = None
    ignores_resource_calendars: bool = False
    finish_not_before: date | None = None
    start_by: date | None = None
    is_levelled: bool = False  # the other tool delayed it for want of people
    is_idle: bool = False  # only a placeholder, whose dates say nothing
    is_defaulted: bool = False  # the file gives it no length
    why_dates: str = ""  # ours may differ from the file's, like the next
    why_work: str = ""
    uncounted_work: Fraction = Fraction()  # hours that the file has for it, and the import has not
    baselines: Numbered = field(default_factory=dict)

    def adopt(self, child: "Task") -> None:
        child.parent = self
        self.children.append(child)

    def summaries(self) -> list["Task"]:
        """Those above it, outermost first."""
        above = [self]
        while parent := above[-1].parent:
            above.append(parent)
            limits.check_count(len(above), limits.MAX_DEPTH, "outline levels")
        return above[:0:-1]

    def leaves(self) -> list["Task"]:
        return [leaf for child in self.children for leaf in child.leaves()] or [self]


@dataclass(eq=False)
class Outline:
    """One project."""

    name: str
    tasks: list[Task] = field(default_factory=list)
    start: date | None = None  # becomes the release date unless it is stale
    release: date | None = None
    finish: date | None = None  # from which it is scheduled back
    project: Project = field(default_factory=lambda: Project(name=""))  # what needs no translating
    spellings: dict[str, str] = field(default_factory=dict)  # of budgets, by their names in lower case
    calendar: WorkingTime | None = None  # None is the organisation's
    lag_calendar: LagCalendar = "successor"
    is_open_ended: bool = False  # a tracker's items, of which none speaks for the project


def span_of(minutes: Fraction, calendar: WorkingTime, elapsed: bool = False) -> Span:
    return Span(minutes / (DAY_MINUTES if elapsed else calendar.day_minutes), elapsed, minutes / 60)


def nest(tasks: list[Task], levels: list[int]) -> None:
    """Makes each task a child of the nearest one above it with a lower level."""
    open_tasks: list[tuple[int, Task]] = []
    for task, level in zip(tasks, levels, strict=True):
        while open_tasks and open_tasks[-1][0] >= level:
            open_tasks.pop()
        if open_tasks:
            open_tasks[-1][1].adopt(task)
        open_tasks.append((level, task))


def rank_priorities(given: dict[Task, int]) -> None:
    """Only their order counts, so another tool's scale becomes 1, 2, 3, with 1 for the lowest in use."""
    ranks = {value: rank for rank, value in enumerate(sorted(set(given.values())), 1)}
    for task, value in given.items():
        task.priority = min(ranks[value], MAX_PRIORITY)
