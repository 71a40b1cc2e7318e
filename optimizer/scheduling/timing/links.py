"""The kernels' arithmetic on moments. `optimizer.moments` is its twin in plain Python."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.encoding.detail import Detail


@inline
def office_minutes(detail: Detail, moment: int) -> int:
    day = np.uint64(moment) // np.uint64(DAY)
    before = detail.office_days[day]
    is_open = detail.office_days[day + np.uint64(1)] > before
    return int(before * detail.day_minutes + (min(moment - np.int64(day) * DAY, detail.day_minutes) if is_open else 0))


@inline
def moment_at(detail: Detail, minutes: int, closing: int) -> int:
    """It stays between the status date and the horizon, where nothing fits."""
    if minutes < closing:
        return 0
    day, minute = divmod(minutes - closing, detail.day_minutes)
    if day >= len(detail.working_days):
        return (len(detail.office_days) - 2) * DAY
    return int(detail.working_days[day] * DAY + minute + closing)


@inline
def link_bound(detail: Detail, link: Records, before: Records) -> int:
    moment: int = before.finish if link.from_end else before.begin
    if link.is_elapsed or (link.lag == 0 and (link.from_end or not link.to_end)):
        return int(moment + link.lag)
    return moment_at(detail, office_minutes(detail, moment) + link.lag, int(link.from_end | link.to_end))


@inline
def day_of(moment: int) -> int:
    return np.int64(np.uint64(moment) // np.uint64(DAY))  # type: ignore[return-value]


@inline
def end_of(moment: int) -> int:
    return day_of(moment + DAY - 1)
