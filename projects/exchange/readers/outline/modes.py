"""Turns a task's ways into modes, with the shares that give the file's work."""

import math
from decimal import Decimal
from fractions import Fraction

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.lengths import Length, Lengths
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Resource, Task, Way
from projects.exchange.readers.outline.work import heads_of
from projects.exchange.source import tidy
from projects.portfolio.document import Mode
from projects.portfolio.lengths import DAY_MINUTES, to_hours

_WHOLE = 0.995  # a share that rounding alone keeps from 100%
_LEAST = Fraction(1, 100)


class Modes:
    def __init__(self, paces: Paces, lengths: Lengths, names: dict[Resource, str], notes: Notes) -> None:
        self._paces, self._lengths, self._names, self._notes = paces, lengths, names, notes
        self.demands: dict[Resource, int] = {}  # the largest need of each
        self.loads: dict[Resource, Fraction] = {}  # and the same in parts of a unit

    def of(self, task: Task, activity: str) -> list[Mode]:
        modes = [self._mode(task, way, activity) for way in task.ways]
        if task.spans:
            return [Mode(name=m.name, needs=m.needs, shares=m.shares, spends=m.spends, cost=m.cost) for m in modes]
        return modes

    def _mode(self, task: Task, way: Way, activity: str) -> Mode:
        mode = Mode(name=tidy(way.name))
        if way is task.ways[0]:
            least = max((work * 60 / heads_of(way, one) for one, work in way.works.items()), default=0)
            length = self._lengths.of_task(task, math.ceil(least - task.overtime * 60))
            length = length._replace(minutes=length.minutes + round(task.overtime * 60))
        else:
            length = Length(self._paces.length_of(task, way), way.span.elapsed and bool(way.span.days))
        for resource in way.shares:
            self._need(mode, task, way, resource, length, activity)
        if way.work and not way.span.days and len(mode.needs) == 1:
            mode.work = to_hours(float(way.work * 60))
            mode.fewest = way.fewest and min(way.fewest, *mode.needs.values())
        else:
            mode.days, mode.elapsed = self._lengths.in_days(length), length.elapsed
            mode.hours = to_hours(length.minutes) if mode.days is None else None
            if way.work and not way.shares:
                self._notes.about("Work with nobody assigned takes nobody's time until you give it a need", activity)
            if way.fewest:
                self._notes.about("A crew's size can vary only with work and one pool, so it is fixed for", activity)
        if way.range and length.minutes:
            unit = 60 if mode.days is None else DAY_MINUTES if mode.elapsed else self._lengths.day
            low, high = (round(self._paces.span_minutes(task, span) / unit, 4) for span in way.range)
            mode.range = low, high
        if min([way.cost, *way.spends.values()]) < 0:
            self._notes.about("Negative costs were left out", activity)
        spends = {budget: cents(amount, activity, self._notes) for budget, amount in way.spends.items() if amount > 0}
        mode.spends = {budget: amount for budget, amount in spends.items() if amount}
        mode.cost = cents(way.cost, activity, self._notes) if way.cost > 0 else None
        return mode

    def _need(self, mode: Mode, task: Task, way: Way, resource: Resource, length: Length, activity: str) -> None:
        pool, units, work = self._names[resource], way.shares[resource], way.works.get(resource)
        hours = self._lengths.hours_at_work(task) if length.elapsed and work else Fraction(length.minutes, 60)
        is_effort = way.work and not way.span.days
        load = work / hours if work is not None and hours and not is_effort else units
        if load <= 0:
            self._notes.about("Assignments with no work were left out", activity, pool)
            return
        heads = heads_of(way, resource)
        wanted = math.ceil(load * Fraction(_WHOLE))
        if wanted > heads and not length.elapsed and (wanted <= resource.size or not resource.stated or units <= 0):
            heads = wanted
        if wanted > heads:
            self._notes.about("Work beyond its people's hours was left out", activity, pool)
            task.why_work = "it has more work than its people have hours"
        elif load / heads < _LEAST:
            self._notes.about("Shares under 1% were raised to 1%", activity, pool)
            task.why_work = "a share is at least 1%"
        elif work and not hours:
            self._notes.about("A milestone takes no time, so its work was left out", activity, pool)
            task.why_work = "it is a milestone"
        mode.needs[pool] = heads
        self.demands[resource] = max(self.demands.get(resource, 0), heads)
        self.loads[resource] = max(self.loads.get(resource, load), load)
        if load / heads < _WHOLE:
            mode.shares[pool] = round(float(max(load / heads, _LEAST) * 100), 4)


def cents(amount: Decimal, name: str, notes: Notes) -> Decimal:
    rounded = round(amount, 2)
    if rounded != amount:
        notes.about("Amounts were rounded to two decimal places", name, rounded)
    return rounded
