"""Which hires, lessons, reserves and overtime are worth a trial. Only the trials say what each saves."""

from collections import Counter

from projects.planning.what_if import USUAL_OVERTIME, WhatIf
from projects.portfolio.document import Calendar, Portfolio
from projects.portfolio.outcome import Outcome, PoolLoad, UnitLoad

MOST_HIRES = 12
MOST_LESSONS = 4
MOST_RESERVES = 3  # and as many pools are tried with overtime


def remedies(portfolio: Portfolio, outcome: Outcome) -> list[WhatIf]:
    if not (outcome.left_out or outcome.broken_pins or outcome.weighted_days_late or outcome.weighted_delay > 0):
        return []
    pools = _busy_pools(outcome)[:MOST_HIRES]
    lessons = [WhatIf(skills={name: [pool.name]}) for pool in pools if (name := _learner(portfolio, outcome, pool))]
    return [*(WhatIf(units={pool.name: 1}) for pool in pools), *lessons[:MOST_LESSONS], *_cures(portfolio, outcome)]


def _cures(portfolio: Portfolio, outcome: Outcome) -> list[WhatIf]:
    """Reserves and overtime, which plans use only to cut days late."""
    waited = Counter[str]()
    late = [work for work in outcome.activities if work.days_late]
    waited.update(work.cause.pool for work in late if work.cause.pool and work.state == "waiting")
    for project in (project for project in outcome.projects if project.days_late):
        waited.update(project.days_lost)
        late += [outcome.activities[place] for place in project.path]
    pools = [pool for pool, _ in waited.most_common(MOST_RESERVES)]
    # Work that waits for nobody can be late too, and a crew from several pools gains only if they all stay on.
    involved = sorted({*pools, *(one.pool for work in late if work.state != "done" for one in work.assignments)})
    groups = [[pool] for pool in pools]
    groups += [involved] * bool(involved and involved not in groups)
    hours = dict.fromkeys((portfolio.calendar or Calendar()).week, float(USUAL_OVERTIME))
    overtime = (WhatIf(overtime=dict.fromkeys(group, hours)) for group in groups)
    return [*(WhatIf(reserves={pool: 1}) for pool in pools), *overtime]


def _busy_pools(outcome: Outcome) -> list[PoolLoad]:
    """Those for which work waits, or which are ever full: that alone can force a slow mode or a small crew."""
    lacking = Counter(c.name for one in outcome.left_out for c in one.culprits if c.kind == "pool")
    late, lost = Counter[str](), Counter[str]()
    for project in outcome.projects:
        lost.update(project.days_lost)
        late.update(project.days_lost if project.days_late else {})
    waits = Counter(work.cause.pool for work in outcome.activities if work.state == "waiting")

    def pressure(pool: PoolLoad) -> tuple[int, ...]:
        full_days = sum(0 < at_work <= booked for booked, at_work in zip(pool.booked, pool.at_work, strict=True))
        return lacking[pool.name], late[pool.name], lost[pool.name], waits[pool.name], full_days

    return sorted((pool for pool in outcome.pools if any(pressure(pool))), key=pressure, reverse=True)


def _learner(portfolio: Portfolio, outcome: Outcome, pool: PoolLoad) -> str | None:
    """Whoever has the most time to spare, of the people in shared pools who stay. Nobody learns to be a machine."""
    units = {unit.name: unit for one in portfolio.pools for unit in one.units}
    members = {*(unit.name for unit in pool.units), *pool.also}
    if members and all(units[name].kind == "machine" for name in members):
        return None
    shared = {one.name for one in portfolio.pools if one.project is None}
    others = [
        load
        for one in outcome.pools
        for load in one.units
        if one.name in shared and load.name not in members
        if not load.reserve
        if units[load.name].kind == "person" and (units[load.name].leaves or outcome.last_day) >= outcome.last_day
    ]

    def spare_hours(load: UnitLoad) -> float:
        if load.hours_at_work is None:
            return (load.days_at_work - load.days_worked) * outcome.day_hours
        return load.hours_at_work - (load.hours_worked or 0)

    return max(others, key=spare_hours).name if others else None
