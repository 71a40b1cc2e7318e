"""What callers may say about a project and its activities. A key that is left out keeps its value.

The four lists of fields are the only ones: editing, the history, the API and the pages all follow them.
"""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TypedDict

from projects.editing.errors import Problems
from projects.models import Activity


class ModeValues(TypedDict, total=False):
    name: str
    days: int | None  # beside hours or work, it may repeat what those come to
    hours: float | None
    work: float | None
    fewest: int | None
    elapsed: bool
    range: list[float] | None
    cost: Decimal | None


class LinkValues(TypedDict, total=False):
    type: str
    lag: int  # beside lag_hours, it may repeat what those come to
    lag_hours: float | None
    elapsed: bool
    crew: str | None
    max_lag: int | None
    max_lag_hours: float | None


class ActivityValues(TypedDict, total=False):
    name: str
    group: str
    notes: str
    not_before: date | None
    due: date | None
    priority: int
    may_split: bool
    one_crew: bool | None
    in_one_go: bool | None
    pinned_day: date | None


PROJECT_FIELDS = (
    *("name", "release", "due", "priority", "archived", "notes", "aim", "tentative", "template", "buffer"),
    *("fee", "late_cost"),
)
ACTIVITY_FIELDS = tuple(ActivityValues.__annotations__)
MODE_FIELDS = tuple(ModeValues.__annotations__)
LINK_FIELDS = tuple(LinkValues.__annotations__)


class ModeEdit(ModeValues, total=False):
    id: int | None
    needs: dict[int, int]  # units, by pool id
    shares: dict[int, float | None]  # per cent, by pool id; None is all, and a pool that is left out keeps its share
    unit_shares: dict[int, float]  # by the id of a pinned unit
    spends: dict[int, Decimal]  # by budget id


class LinkEdit(LinkValues, total=False):
    """Names its predecessor by id, or by number, which also reaches new rows of the same edit.

    Without a type it is FS, and without a lag it has none.
    """

    id: int | None
    predecessor: int
    number: int
    project: int | None  # whose number it is; the successor's own by default


class ActivityEdit(ActivityValues, total=False):
    id: int | None  # none for a new activity
    version: int | None
    number: int | None
    modes: list[ModeEdit]
    after: list[LinkEdit]
    pinned_mode: int | str | None  # its id, or its name, which a new mode has already
    pinned_units: list[int]
    spans: bool | list[int]  # its whole project, or the activities of it with these numbers


@dataclass(eq=False)
class Row:
    """An edit on its way to the database."""

    edit: ActivityEdit
    activity: Activity
    is_new: bool
    stored_name: str
    changed: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=dict)
    may_break_pins: bool = False

    def refuse(self, name: str, message: str) -> None:
        self.problems.setdefault(name, []).append(message)

    def pinned_before(self) -> set[int]:
        return set() if self.is_new else {unit.pk for unit in self.activity.pinned_units.all()}

    def pinned_after(self) -> set[int]:
        return set(self.edit["pinned_units"]) if "pinned_units" in self.edit else self.pinned_before()
