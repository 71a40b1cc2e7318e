"""What goes into a reader, and what comes out."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import PurePosixPath
from typing import Any, Literal, NamedTuple

from projects.exchange.questions import Question
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.document import MAX_NAME, VERSION, Calendar, Portfolio
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

PASTED = "Pasted rows"  # stands for a file name
OTHER_WORK = "Other work"  # the duty that takes what a maximum under 100% leaves
DateOrder = Literal["dmy", "mdy"]
Side = Literal["crewplan", "file"]
SIDES: tuple[Side, ...] = ("crewplan", "file")
Format = Literal["document", "instance", "table", "mspdi", "ganttproject", "planner", "mpxj"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The user's answers to what a file leaves open."""

    name: str = ""  # of the project, in a file that holds one
    update: bool = False  # projects that exist, by name, instead of adding copies
    columns: dict[str, str] = field(default_factory=dict)  # a column's label -> what it holds
    date_order: DateOrder | None = None
    decimal_mark: Literal[".", ","] | None = None
    encoding: str = ""
    default_length: str = ""  # of rows that give none, as typed
    free_dates: bool = False  # starts that no link explains are left to the optimiser
    conflicts: Side | None = None  # settles those that `choices` does not
    choices: dict[str, Side] = field(default_factory=dict)  # by the key of a conflict
    pool_by_group: bool = False
    pools: dict[str, str] = field(default_factory=dict)  # a resource's name -> the pool that it joins, or "" for none
    answers: dict[str, str] = field(default_factory=dict)  # by the key of a question
    skip_damaged: bool = False  # rows of a table that cannot be read are left out


def options_from(given: Mapping[str, Any]) -> Options:
    """As the command line and the API give them, where a map is a list of `KEY=VALUE`."""
    found = {one.name: given[one.name] for one in fields(Options) if given.get(one.name)}
    for name in found.keys() & {"columns", "choices", "pools", "answers"}:
        pairs = [pair.rpartition("=") for pair in found[name]]
        for key, mark, value in pairs:
            if not mark or (name == "choices" and value not in SIDES):
                wanted = "a conflict's key, then =crewplan or =file" if name == "choices" else "a name, = and a value"
                raise Refused(f"{quoted(key + mark + value)} is no choice. Give {wanted}.")
        found[name] = {key: value for key, _, value in pairs}
    return Options(**found)


@dataclass(frozen=True)
class Source:
    filename: str
    data: bytes
    options: Options = field(default_factory=Options)
    today: date = field(default_factory=date.today)
    known: Portfolio = field(default_factory=lambda: Portfolio(crewplan=VERSION))  # what the organisation has already
    neighbour: Callable[[str], bytes] | None = None  # reads a file that this one names
    is_admin: bool = True
    former_emails: dict[int, set[str]] = field(default_factory=dict)  # that files gave, by the stored unit's id
    answers: dict[str, str] = field(default_factory=dict)  # that earlier imports were given

    @property
    def title(self) -> str:
        stem = PurePosixPath(self.filename.replace("\\", "/")).stem
        return tidy("".join(c for c in stem if c.isprintable())) or "Imported project"

    @property
    def calendar(self) -> Calendar:
        return self.known.calendar or Calendar()


class Column(NamedTuple):
    """A table's column as it was understood, for the user to confirm or change."""

    label: str
    field: str  # "" if it is not read
    sample: str
    kind: str  # of its table


class Unclear(Refused):
    """A table with faults that other options may cure."""

    def __init__(
        self, problems: Iterable[str], columns: list[Column], asks: Iterable[str], questions: Iterable[Question] = ()
    ) -> None:
        super().__init__(problems)
        self.columns = columns
        self.asks = sorted(asks)  # the options that would cure some of them
        self.questions = list(questions)


class StatedTask(NamedTuple):
    """What the file itself says of an activity. It is compared with the import, and only baselines are stored."""

    start: date | None = None
    finish: date | None = None
    work: float | None = None  # hours
    why_dates: str = ""  # what the reader knows that may make ours differ
    why_work: str = ""
    is_within_a_day: bool = False  # it starts later in its day than anything that is kept explains
    eve: date | None = None  # if it ends before any work is done on its last day: the working day before
    is_defaulted: bool = False  # its length is the default
    is_estimate: bool = False  # its length is hours of work, which nobody is assigned yet
    is_just_in_time: bool = False  # a plan holds it back, so it may end sooner before levelling
    is_kept: bool = False  # an update kept it, though the file does not have it
    progress: str = ""  # the file's own figures, which do not change with the day of the import
    baselines: tuple[tuple[int, BaselineActivity], ...] = ()  # by number


class Stated(NamedTuple):
    start: date | None
    tasks: list[StatedTask]  # one for each of the project's activities


@dataclass
class Reading:
    portfolio: Portfolio
    notes: list[str]
    format: Format
    # Pools whose units were made up to reach a size. An existing pool of that name is used as it is.
    sized_pools: set[str] = field(default_factory=set)
    columns: list[Column] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)  # one for each project, or none at all
    groups: dict[str, str] = field(default_factory=dict)  # the file's, by the name of a sized pool
    can_link: bool = True  # else the file has no place for links, and says nothing about them
    is_partial: bool = False  # damaged rows were left out
    loose_dates: int = 0  # starts that no link explains, whether they were kept or freed
    questions: list[Question] = field(default_factory=list)

    @property
    def has_default_lengths(self) -> bool:
        return any(task.is_defaulted for project in self.stated for task in project.tasks)


def tidy(name: str) -> str:
    """A name on one line, short enough to store."""
    words = " ".join(name.replace("\0", "").split())
    return words if len(words) <= MAX_NAME else words[: MAX_NAME - 1] + "…"


def unused(name: str, taken: Container[str]) -> str:
    """The name, numbered if `taken` has it in lower case."""
    candidate, number = name, 1
    while candidate.lower() in taken:
        number += 1
        candidate = f"{name[: MAX_NAME - 10]} ({number})"
    return candidate
