"""Each assignment's hours of work, with those of summaries handed down to their tasks."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Resource, Task, Way
from projects.exchange.source import tidy

# Units worked out from rounded hours may come to 1.004, which is one person.
_SLACK = Fraction(1, 50)
_MOST_UNITS = {"person": 2_000, "machine": 200}
_MOST_NAMED_LIKE_MONEY = {"person": 10, "machine": 0}
_MONEY = re.compile(
    r"(?i)[$€£¥₹]|\b(costs?|expenses?|cash|value|budget|price|amount|payments?|revenue|usd|eur|gbp|kosten)\b"
)


def heads_of(way: Way, resource: Resource) -> int:
    return way.counts.get(resource) or max(math.ceil(way.shares[resource] - _SLACK), 1)


def find_money(resources: Iterable[Resource], tasks: list[Task], notes: Notes) -> list[Resource]:
    """Planners load costs and quantities as a resource with thousands of units. Returns the true resources."""
    peaks: dict[Resource, Fraction] = {}
    for task in tasks:
        for resource, units in task.ways[0].shares.items():
            peaks[resource] = max(peaks.get(resource, units), units)
    money = {resource for resource, peak in peaks.items() if peak > _most_units(resource)}
    for way in (task.ways[0] for task in tasks):
        for resource in [resource for resource in way.shares if resource in money]:
            amount = way.shares.pop(resource) * (way.span.hours or 0)
            amount = way.works.pop(resource, amount)
            way.spend(tidy(resource.name) or "Cost", round(Decimal(amount.numerator) / amount.denominator, 2))
    for resource in (resource for resource in peaks if resource in money):
        finding = "By their names or their numbers, these resources are money. Their hours are spending, and not work"
        notes.about(finding, resource.name, f"up to {float(peaks[resource]):,.6g} at once")
    return [resource for resource in resources if resource not in money]


def _most_units(resource: Resource) -> int:
    return (_MOST_NAMED_LIKE_MONEY if _MONEY.search(resource.name) else _MOST_UNITS)[resource.unit.kind]


def fill_works(paces: Paces, notes: Notes) -> None:
    """Afterwards every assignment has its work, unless it is elapsed, and no summary has any."""
    summaries = [task for task in paces.outline_of if task.children]
    for task in (task for task in paces.outline_of if not task.children):
        for way in task.ways:
            _fill(way, Fraction(paces.length_of(task, way), 60))
    handed = 0
    for summary in reversed(summaries):
        way = summary.ways[0]
        if way.shares or way.cost or any(way.spends.values()):
            leaves = summary.leaves()
            handed += sum(len(leaf.ways) for leaf in leaves) * len(way.shares)
            limits.check_count(handed, limits.MAX_LINKS, "needs, counting those of a summary once for each task")
            _hand_down(summary, leaves, paces, notes)


def _fill(way: Way, hours: Fraction) -> None:
    unstated = {resource: units for resource, units in way.shares.items() if resource not in way.works}
    if way.work is not None and (total := sum(unstated.values())):
        left = max(way.work - sum(way.works.values()), Fraction())
        way.works |= {resource: left * units / total for resource, units in unstated.items()}
    elif not way.span.elapsed:
        way.works |= {resource: units * hours for resource, units in unstated.items()}


def _hand_down(summary: Task, leaves: list[Task], paces: Paces, notes: Notes) -> None:
    way = summary.ways[0]
    for first in leaves[0].ways if way.cost or any(way.spends.values()) else ():
        notes.about("A summary's own costs are spent by its first task", summary.name)
        first.cost += way.cost
        for budget, amount in way.spends.items():
            first.spend(budget, amount)
    lasting = [leaf for leaf in leaves if paces.minutes[leaf]]
    # Work given as effort has one pool, so nobody can join it.
    lasting = [leaf for leaf in lasting if leaf.ways[0].span.days and not leaf.ways[0].span.elapsed]
    total = sum(paces.minutes[leaf] for leaf in lasting)
    _fill(way, Fraction(paces.minutes[summary] or total, 60))
    for resource, work in way.works.items():
        if not total:
            notes.about("Resources on a summary with no task that takes working time were left out", summary.name)
            leaves[0].uncounted_work += work
            leaves[0].why_work = "the work of its summary had no task to go to"
            continue
        notes.about("Work on a summary was spread over its tasks", summary.name, resource.name)
        for leaf in lasting:
            portion = work * paces.minutes[leaf] / total
            if own := leaf.ways[0].works.get(resource):
                notes.about("Someone on both a summary and its tasks counts once", resource.name, summary.name)
                leaf.uncounted_work += min(own, portion)
                leaf.why_work = "someone is on its summary too, and counts once"
            for each in leaf.ways:
                units = min(portion * 60 / paces.minutes[leaf], Fraction(heads_of(way, resource)))
                each.shares[resource] = max(each.shares.get(resource, units), units)
                each.works[resource] = max(each.works.get(resource, portion), portion)


def note_overbooking(paces: Paces, notes: Notes) -> None:
    """The preview's finish is before levelling, so it must say when the plan will not keep it."""
    changes: dict[Resource, list[tuple[int, float]]] = defaultdict(list)
    for task in paces.outline_of:
        if task.children or task.actual_finish or task.share_done >= 1 or not (dates := paces.stated(task)):
            continue
        start = paces.pace[task].start_after(dates[0])
        for resource, work in task.ways[0].works.items() if paces.minutes[task] and start < dates[1] else ():
            load = min(float(work * 60 / paces.minutes[task]), heads_of(task.ways[0], resource))
            changes[resource] += [(start, load), (dates[1], -load)]
    for resource, own in changes.items():
        size = max([resource.size, *(period.size for period in resource.periods)])
        size = max(size, Fraction(math.ceil(max(load for _, load in own)))) if size >= 1 else size
        if (peak := max(accumulate(load for _, load in sorted(own)))) > size + _SLACK:
            finding = "The file overbooks these, so a plan will move some of their work, unless they are pooled"
            notes.about(finding, resource.name, f"up to {peak:.0%}")
