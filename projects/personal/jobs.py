from datetime import date
from functools import cached_property
from typing import cast

import msgspec

from projects.personal.handovers import Stint, handovers
from projects.storage.reports import Report, version_of


class Job(msgspec.Struct, dict=True):
    """An assignment, with what its unit needs to know about the activity.

    All but the first field are the columns that `queries` reads, in order. The rest is worked out only when asked for.
    """

    day_hours: float  # of a whole day of work
    unit_id: int
    unit_name: str
    pool_name: str
    first_day: date
    last_day: date
    handover: bool
    worked: list[date]
    part_hours: list[float]  # empty if every day is whole
    share: float
    begins: int  # minutes into its first day
    overtime: dict[date, float]  # those of its hours that are
    activity_id: int  # from here on, the planned activity's
    activity: str
    project_id: int
    project: str
    mode_id: int
    mode: str
    planned_state: str
    length: float | None  # in hours, where it is not whole days
    due: date | None
    all_pauses: list[date]
    crew: list[Stint | str]  # all stints, or all names
    number: int | None  # None once the activity has been deleted
    is_span: bool | None  # it needs no reports
    reported_state: str | None  # from here on, its report's
    reported_first: date | None
    reported_last: date | None
    remaining_days: int | None  # on the morning of `as_of`
    remaining_hours: float | None
    as_of: date | None

    @property
    def hours(self) -> list[float]:
        """On each day worked."""
        return self.part_hours or [self.day_hours] * len(self.worked)

    @cached_property
    def hours_by_day(self) -> dict[date, float]:
        return dict(zip(self.worked, self.hours, strict=True))

    @property
    def in_hours(self) -> bool:
        """Whether any of its days is not one whole day of work."""
        return any(hours != self.day_hours for hours in self.part_hours)

    @property
    def pauses(self) -> list[date]:
        return self.all_pauses and [day for day in self.all_pauses if self.first_day < day < self.last_day]

    @property
    def deleted(self) -> bool:
        """From the portfolio, since the plan was made."""
        return self.number is None

    @property
    def reported(self) -> bool:
        return self.reported_state is not None

    @property
    def state(self) -> str:
        return self.reported_state or self.planned_state

    @property
    def is_open(self) -> bool:
        return self.state != "done" and not self.deleted

    @property
    def is_assumed_done(self) -> bool:
        return self.state == "done" and not (self.reported or self.deleted or self.is_span)

    @property
    def report_version(self) -> int:
        if self.reported_state is None:
            return version_of(None)
        left = self.remaining_days, self.remaining_hours, self.as_of
        return version_of(Report(self.reported_state, self.reported_first, self.reported_last, *left))

    @property
    def is_last(self) -> bool:
        """Nobody works on the activity after it."""
        return all(stint.last_day <= self.last_day for stint in self._stints)

    @property
    def is_first(self) -> bool:
        """Nobody works on the activity before it."""
        return all(stint.first_day >= self.first_day for stint in self._stints)

    @property
    def teammates(self) -> list[str]:
        if not self._stints:
            return [name for name in cast("list[str]", self.crew) if name != self.unit_name]
        relief = [*self._relief[0], *self._relief[1]]
        beside = (s for s in self._stints if s.first_day <= self.last_day and s.last_day >= self.first_day)
        return _names([stint for stint in beside if stint.unit_id != self.unit_id and stint not in relief])

    @property
    def takes_over_from(self) -> list[str]:
        return _names(self._relief[0]) if self._stints else []

    @property
    def hands_over_to(self) -> list[str]:
        return _names(self._relief[1]) if self._stints else []

    def is_over_by(self, day: date) -> bool:
        """It is reported done on an earlier day, so what the plan has for this one no longer holds."""
        return self.reported_last is not None and self.reported_last < day

    def turn_on(self, day: date) -> tuple[int, bool, bool]:
        """Puts a day's work in order. Of work that is there from the morning, what ends that day comes first."""
        return self.begins if day == self.first_day else 0, day != self.last_day, day != self.first_day

    @property
    def _stints(self) -> list[Stint]:
        """Empty if the whole crew has the same days."""
        return [] if isinstance(self.crew[0], str) else cast("list[Stint]", self.crew)

    @cached_property
    def _relief(self) -> tuple[list[Stint], list[Stint]]:
        """Those who hand the work over to this unit, and those who take it over from it."""
        if not any(stint.handover for stint in self._stints):
            return [], []
        own = Stint(self.unit_id, self.unit_name, self.pool_name, self.first_day, self.last_day, self.handover)
        pairs = handovers([stint for stint in self._stints if stint.pool_name == self.pool_name])
        return [giver for giver, taker in pairs if taker == own], [taker for giver, taker in pairs if giver == own]


def _names(stints: list[Stint]) -> list[str]:
    return list(dict.fromkeys(stint.unit_name for stint in stints))
