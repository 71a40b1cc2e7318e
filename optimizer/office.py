"""The organisation's working days as tables, on which kernels run the arithmetic in `moments`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, shared, shared_methods
from optimizer.moments import end_day, link_bound, max_lag_bound, moment_at, office_minutes
from optimizer.problem import DAY, Problem
from optimizer.records import Records

shared(end_day, link_bound, max_lag_bound, moment_at, office_minutes)


class OfficeTables(NamedTuple):
    office_days: NDArray[np.int32]  # by day, the working days before it
    working_days: NDArray[np.int32]  # the days that those are, and then the horizon
    day_minutes: int

    def office_day(self, day: int) -> int:
        return int(self.office_days[min(np.uint64(day), np.uint64(len(self.office_days) - 1))] + 0)

    def working_day(self, count: int) -> int:
        """Any day before the status date, or past the horizon, is as good as another."""
        return -1 if count < 0 else int(self.working_days[np.uint64(min(count, len(self.working_days) - 1))] + 0)

    def lag_of(self, link: Records) -> int:
        return int(link.lag + 0)


shared_methods(OfficeTables.office_day, OfficeTables.working_day, OfficeTables.lag_of)


def office_tables(problem: Problem, horizon: int) -> OfficeTables:
    working_days = np.arange(horizon + 1)
    if problem.office:
        working = set(problem.office.dates(0, problem.office_day(horizon + 1)))
        working_days = np.flatnonzero([day in working for day in problem.calendar.dates(0, horizon + 1)])
    office_days = np.searchsorted(working_days, np.arange(horizon + 2))
    working_days = np.append(working_days[working_days < horizon], horizon)
    return OfficeTables(office_days.astype(np.int32), working_days.astype(np.int32), problem.day_minutes)


@inline
def day_of(moment: int) -> int:
    """For a moment from the status date on, which divides faster."""
    return np.int64(np.uint64(moment) // np.uint64(DAY))  # type: ignore[return-value]
