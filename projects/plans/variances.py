"""A project as it stands against the baseline in use."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from projects.models import Baseline, Forecast, Organisation, Project
from projects.plans.baselines import catch_up, standing_now
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.calendars import build_calendar
from projects.storage.snapshot import calendar_of


class ActivityVariance(NamedTuple):
    id: int | None
    name: str  # as it is now, unless it has been deleted
    baseline: BaselineActivity | None  # None if it was added since
    now: BaselineActivity | None  # None if the published plan does not have it
    days: int | None  # working days by which it ends later

    @property
    def has_changed(self) -> bool:
        was, now = self.baseline, self.now
        if was is None or now is None:
            return True
        return (was.last_day, was.hours) != (now.last_day, now.hours)


@dataclass
class Variance:
    baselines: list[Baseline]
    forecasts: list[Forecast]
    baseline: Baseline | None
    now: Baseline | None
    days: int | None
    hours: float | None
    cost: Decimal | None
    activities: list[ActivityVariance]


def variance_of(project: Project) -> Variance:
    catch_up()
    organisation, baselines, now = Organisation.get(), list(project.baselines.all()), standing_now(project)
    calendar = build_calendar(calendar_of(organisation), organisation.today())
    baseline = next((one for one in baselines if one.in_use), None)

    def later(was: date, day: date) -> int:
        return calendar.end(day) - calendar.end(was)

    variance = Variance(baselines, list(project.forecasts.all()), baseline, now, None, None, None, [])
    if baseline and now:
        variance.days, variance.hours = later(baseline.last_day, now.last_day), round(now.hours - baseline.hours, 4)
        variance.cost = None if now.cost is None or baseline.cost is None else now.cost - baseline.cost
    names: dict[int | None, str] = dict(project.activities.values_list("pk", "name"))
    old, new = ({row.id: row for row in one.activities} if one else {} for one in (baseline, now))
    for key, row in (new | {key: row for key, row in old.items() if key not in new}).items():
        days = later(old[key].last_day, new[key].last_day) if key in old and key in new else None
        variance.activities.append(ActivityVariance(key, names.get(key, row.name), old.get(key), new.get(key), days))
    return variance
