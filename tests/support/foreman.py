"""Adds to a mixed portfolio the rules that make a plan fit to hand out."""

import random

from projects.portfolio.document import Activity, Mode
from tests.support.mixed import activities_of, mixed_portfolio, units_of
from tests.support.portfolios import day

RULES = frozenset({"one go", "max lags", "elastic", "spans", "reserves", "overtime", "aims"})


def foremans_portfolio(seed, rules=RULES, **sizes):
    """Each rule is in about half of them. Some have windows that cannot be kept, or work that cannot go in one go."""
    document, rng = mixed_portfolio(seed, **sizes), random.Random(f"foreman {seed}")
    rules = {rule for rule in sorted(rules) if rng.random() < 0.55}
    for unit in units_of(document):
        unit.reserve = "reserves" in rules and rng.random() < 0.25
        if "overtime" in rules and rng.random() < 0.4:
            unit.overtime = rng.choice([{"sat": 8}, {"mon": 2, "tue": 2, "thu": 1.5}])
    for activity in activities_of(document):
        if "one go" in rules and rng.random() < 0.4:
            activity.in_one_go = all((mode.days or 0) < 3 and not mode.work for mode in activity.modes)
        for mode in activity.modes if "elastic" in rules else ():
            if mode.days and not mode.elapsed and len(mode.needs) == 1 and rng.random() < 0.5:
                mode.days, mode.work, mode.fewest = None, rng.choice([5, 21, 60]), 1
        for link in activity.after if "max lags" in rules else ():
            if rng.random() < 0.3:
                link.max_lag = max(link.lag, int((link.lag_hours or 0) // 7) + 1) + rng.choice([0, 1, 4, 12])
    for project in document.projects:
        if rules & {"reserves", "overtime", "aims"} and rng.random() < 0.7:
            project.due, project.buffer = day(rng.randint(8, 70)), rng.choice([None, 0, 3])
            project.aim = rng.choice([project.aim, "first", "just_in_time"]) if "aims" in rules else project.aim
        if "spans" in rules and rng.random() < 0.6:
            project.activities.append(_span(project, rng.choice(document.pools).name, rng))
    return document


def _span(project, pool, rng):
    key = 10**6 + project.id
    mode = Mode(name="normal", needs={pool: 1}, shares={pool: rng.choice([10, 25])}, id=key)
    spans = rng.choice([True, [rng.choice(project.activities).name]])
    return Activity(name=f"Lead {project.name}", modes=[mode], spans=spans, id=key)
