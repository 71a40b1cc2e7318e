"""Seeded random portfolios that mix every rule, and the things that life does to them."""

import random
from datetime import timedelta

from projects.portfolio.document import WEEKDAYS, Absence, Duty, NamedCalendar, Pin, Progress
from tests.support.portfolios import ALL_FEATURES, day, random_portfolio

HOURS = frozenset({"hours", "shares", "work", "elapsed", "own hours", "duties", "sites"})
EVERY_RULE = HOURS | {"skills", "crew links", "one crew", "splits", "dues", "thrift"}


def activities_of(document):
    return [activity for project in document.projects for activity in project.activities]


def units_of(document):
    return [unit for pool in document.pools for unit in pool.units]


def mixed_portfolio(seed, rules=EVERY_RULE, features=ALL_FEATURES - {"long"}, **sizes):
    """Each rule is in about half of them. It always has a plan."""
    document, rng = random_portfolio(seed, features, **sizes), random.Random(f"mixed {seed}")
    rules = {rule for rule in sorted(rules) if rng.random() < 0.55}
    _mix_people(document, rng, rules)
    for project in document.projects:
        project.aim = "cheapest" if "thrift" in rules and rng.random() < 0.4 else "soonest"
    for activity in activities_of(document):
        for mode in activity.modes:
            _mix_mode(mode, rng, rules)
        for link in activity.after:
            if "hours" in rules and link.lag and rng.random() < 0.4:
                link.lag, link.lag_hours = 0, link.lag * rng.choice([0.5, 3, 5.25])
            link.elapsed = "elapsed" in rules and rng.random() < 0.2
        activity.may_split = "splits" in rules and rng.random() < 0.3
        activity.one_crew = True if "one crew" in rules and rng.random() < 0.4 else None
        activity.due = day(rng.randint(2, 30)) if "dues" in rules and rng.random() < 0.3 else None
        activity.priority = rng.choice([1, 1, 1, 4])
    if "crew links" in rules:
        _bind_crews(document, rng)
    return document


def _mix_people(document, rng, rules):
    if "sites" in rules:
        document.calendar.extra_days = [day(rng.choice([5, 12, 13]))]
        document.calendars = [
            NamedCalendar(name="Plant", week=list(WEEKDAYS), hours=rng.choice([16, 24])),
            NamedCalendar(name="South", hours={"mon": 9, "tue": 9, "thu": 8, "fri": 4}, holidays=[day(1)]),
        ]
    if "own hours" in rules:
        document.calendar.hours = rng.choice([None, 7.5])
    for pool in document.pools:
        for unit in pool.units:
            if "skills" in rules:
                unit.also_in = [other.name for other in document.pools if other is not pool and rng.random() < 0.35]
            if "sites" in rules and rng.random() < 0.3:
                unit.calendar = rng.choice(["Plant", "South"])
            if "own hours" in rules and rng.random() < 0.3:
                unit.hours = rng.choice([4, 6.5, 10, {"mon": 8, "wed": 3, "sat": 5}])
            if "own hours" in rules and rng.random() < 0.3:
                first = rng.randint(0, 12)
                unit.absences.append(Absence(first_day=day(first), last_day=day(first + 1), hours=rng.choice([2, 4])))
            if "duties" in rules and rng.random() < 0.25:
                kind = rng.choice([{"hours": 1.5}, {"week": ["wed"]}, {"week": ["tue"], "every_weeks": 2}])
                document.duties.append(Duty(name="Desk", unit=unit.name, **kind))
        if "duties" in rules and rng.random() < 0.3:
            document.duties.append(
                Duty(name="Support", pool=pool.name, **rng.choice([{"hours": 1}, {"week": ["thu"]}]))
            )


def _mix_mode(mode, rng, rules):
    draw = rng.random()
    if not mode.days:
        return
    if "hours" in rules and draw < 0.35:
        mode.days, mode.hours = None, rng.choice([0.25, 1, 2, 2.5, 6, 11, 20])
    elif "work" in rules and draw < 0.6 and len(mode.needs) == 1:
        mode.days, mode.work, mode.fewest = None, rng.choice([5, 16, 50]), rng.choice([None, 1])
    elif "elapsed" in rules and draw > 0.85:
        mode.elapsed = True
    if "shares" in rules:
        mode.shares = {pool: rng.choice([10, 25, 33.3, 50, 60]) for pool in mode.needs if rng.random() < 0.3}


def _bind_crews(document, rng):
    """Only between activities that some crew could satisfy, and with each in one such link at most."""
    sizes = {pool.name: sum(not unit.leaves for unit in pool.units) for pool in document.pools}
    named, bound = {activity.name: activity for activity in activities_of(document)}, set()
    for after in activities_of(document):
        for link in after.after:
            before = named[link.activity]
            if rng.random() < 0.5 and not (before.pin or after.pin or bound & {before.name, after.name}):
                needs = [[mode.needs.get(pool, 0) for mode in one.modes] for pool in sizes for one in (before, after)]
                is_roomy = all(
                    max(a) + max(b) <= size for a, b, size in zip(needs[::2], needs[1::2], sizes.values(), strict=True)
                )
                link.crew = rng.choice(["same", "different"]) if is_roomy else "same"
                bound |= {before.name, after.name}


def pin_as_planned(document, outcome, rng, share=0.3):
    by_id = {activity.id: activity for activity in activities_of(document)}
    for activity, planned in ((by_id[planned.id], planned) for planned in outcome.activities):
        if planned.state == "waiting" and planned.days and rng.random() < share:
            units = activity.pin.units if activity.pin else []
            activity.pin = Pin(first_day=planned.first_day, mode=rng.choice([None, planned.mode]), units=units)


def live_a_while(document, outcome, rng):
    """Some days pass, in which work overruns or ends, someone falls ill and someone may leave."""
    document.start += timedelta(rng.randint(1, 7))
    for unit in rng.sample(units_of(document), min(2, len(units_of(document)))):
        first = document.start + timedelta(rng.randint(0, 3))
        unit.absences.append(Absence(first_day=first, last_day=first + timedelta(rng.randint(0, 6))))
    if rng.random() < 0.4:
        unit = rng.choice(units_of(document))
        unit.leaves = max(document.start + timedelta(rng.randint(-1, 9)), unit.joins or document.start - timedelta(1))
    planned_by_id = {planned.id: planned for planned in outcome.activities}
    for activity in activities_of(document):
        planned = planned_by_id.get(activity.id)
        if planned and planned.state != "done" and planned.first_day < document.start and rng.random() < 0.5:
            known = {"first_day": planned.first_day, "as_of": document.start, "mode": planned.mode}
            activity.progress = rng.choice(
                [
                    Progress(state="started", remaining_days=rng.randint(1, 6), **known),
                    Progress(state="started", remaining_hours=rng.choice([1.5, 13]), **known),
                    Progress(state="done", last_day=document.start - timedelta(rng.randint(0, 1)), **known),
                    Progress(state="waiting", as_of=document.start),
                ]
            )


def cut_down(document):
    """To what brute force can get through: two pools of three, needs of two, and no long absence."""
    del document.pools[2:]
    for pool in document.pools:
        pool.units = [unit for unit in pool.units if unit.name[-1] != "3"][:3]
        for unit in pool.units:
            unit.absences = [one for one in unit.absences if (one.last_day - one.first_day).days < 10]
    pools = {pool.name: sum(not unit.leaves for unit in pool.units) for pool in document.pools}
    units = {unit.name: unit for pool in document.pools for unit in pool.units}
    document.duties = [duty for duty in document.duties if duty.pool in pools or duty.unit in units]
    for unit in units.values():
        unit.also_in = [name for name in unit.also_in if name in pools]
    for activity in (activity for project in document.projects for activity in project.activities):
        activity.pin = activity.pin if activity.pin and set(activity.pin.units) <= set(units) else None
        for mode in activity.modes:
            mode.needs = {name: min(count, pools[name], 2) for name, count in mode.needs.items() if name in pools}
            mode.shares = {name: share for name, share in mode.shares.items() if name in pools}
            if mode.work and not mode.needs:
                mode.hours, mode.work, mode.fewest = mode.work, None, None
    return document
