"""What the Gantt chart's script draws from. Days count from an origin, and lists refer to each other by place."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from itertools import filterfalse
from typing import Any

from projects.models import Baseline, Plan
from projects.plans.baselines import baselines_in_use
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.calendars import build_calendar, holidays_between, weekday_numbers
from projects.portfolio.document import Calendar
from projects.portfolio.lengths import DAY_MINUTES, to_minutes
from projects.portfolio.outcome import Outcome, PlannedActivity
from projects.portfolio.plan_words import planned_length, shared_work
from projects.templatetags.palette import colour

MARGIN = timedelta(days=2)


def gantt_data(plan: Plan, today: date) -> dict[str, Any]:
    outcome, calendar = plan.outcome, plan.portfolio.calendar or Calendar()
    baselines = {one.project_id: one for one in baselines_in_use(plan)}
    promised = {row.id: row for one in baselines.values() for row in one.activities}
    origin, end = _extent(outcome, [one.last_day for one in baselines.values()])

    def offset(day: date) -> int:
        return (day - origin).days

    def under(kept: Baseline | BaselineActivity | None) -> dict[str, list[int]]:
        return {"baseline": [offset(kept.first_day), offset(kept.last_day)]} if kept else {}

    projects = {project.name: place for place, project in enumerate(outcome.projects)}
    units = [unit for pool in outcome.pools for unit in pool.units]
    unit_places = {unit.name: place for place, unit in enumerate(units)}
    pool_places = {pool.name: place for place, pool in enumerate(outcome.pools)}
    rarer = _Rarer(plan, offset)
    return {
        "origin": origin,
        "length": offset(end) + 1,
        "today": offset(today),
        "week": sorted(weekday_numbers(calendar.week)),
        "extraDays": [offset(day) for day in calendar.extra_days],
        "holidays": {offset(day): name for day, name in holidays_between(calendar, origin, end).items()},
        "pools": [{"key": str(pool.id), "name": pool.name} for pool in outcome.pools],
        # A unit that a what-if added has no id.
        "units": [{"key": str(unit.id or unit.name), "name": unit.name} for unit in units],
        "projects": [
            {
                "key": str(project.id),
                "name": project.name,
                "colour": colour(project.id),
                "first": offset(project.first_day),
                "last": offset(project.last_day),
                "due": project.due and offset(project.due),
                "late": project.days_late,
                "chain": project.chain,
                **under(baselines.get(project.id or 0)),
            }
            for project in outcome.projects
        ],
        "activities": [
            {
                "id": a.id,
                "project": projects[a.project],
                "number": a.number,
                "name": a.activity,
                "first": offset(a.first_day),
                "last": offset(a.last_day),
                "milestone": not a.days,
                "state": a.state,
                "pinned": a.pinned,
                "pauses": [offset(day) for day in a.pauses],
                "handovers": sorted({offset(stint.first_day) for stint in a.assignments if stint.handover}),
                "units": list({unit_places[s.unit]: None for s in a.assignments if s.unit in unit_places}),
                "pools": list({pool_places[s.pool] for s in a.assignments if s.pool in pool_places}),
                **rarer.of(a),
                **under(promised.get(a.id)),
            }
            for a in outcome.activities
        ],
        "hasBaselines": bool(baselines),
        "links": [(link.before, link.after, link.type) for link in outcome.links],
    }


class _Rarer:
    """What few activities have. The rest leave these keys out, which keeps a large plan's page small."""

    def __init__(self, plan: Plan, offset: Callable[[date], int]) -> None:
        self.offset, self.day = offset, to_minutes(plan.day_hours)
        self.is_open = cache(build_calendar(plan.portfolio.calendar, plan.status_date).is_working)
        self.shared = shared_work(plan.portfolio)
        self.broken = {pin.activity_id for pin in plan.outcome.broken_pins if pin.kind != "max_lag"}

    def of(self, work: PlannedActivity) -> dict[str, Any]:
        closed = {day for stint in work.assignments for day in filterfalse(self.is_open, stint.worked)}
        # Parts of its first and last day that it leaves free, by the longest day that it can have.
        day = DAY_MINUTES if work.elapsed else max(self.day, work.begins + 1, work.ends or 0)
        is_in_hours = work.hours is not None or work.elapsed or work.mode_id in self.shared
        found = {
            "length": planned_length(work, self.shared) if is_in_hours else None,
            "before": round(work.begins / day, 3),
            "after": 0 if work.ends is None else round(1 - work.ends / day, 3),
            "shares": {stint.unit: stint.share for stint in work.assignments if stint.share != 100},
            "closed": sorted(map(self.offset, closed)),
            "overtime": sorted({self.offset(day) for stint in work.assignments for day in stint.overtime}),
            "spans": bool(work.spans),
            "late": work.days_late,
            "broken": work.id in self.broken,
        }
        due = {"due": self.offset(work.due)} if work.due else {}
        return {key: value for key, value in found.items() if value} | due


def _extent(outcome: Outcome, promised: list[date]) -> tuple[date, date]:
    """All the work, and due dates and baselines unless they are so far off that it would shrink to a sliver."""
    first = min([outcome.status_date, *(project.first_day for project in outcome.projects)])
    last = max(outcome.last_day, outcome.status_date)
    reach = last + max((last - first) / 2, timedelta(days=14))
    due = [*(project.due for project in outcome.projects), *(activity.due for activity in outcome.activities)]
    return first - MARGIN, max([last, *(day for day in due + promised if day and day <= reach)]) + MARGIN
