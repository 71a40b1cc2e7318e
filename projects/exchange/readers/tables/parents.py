"""What becomes of a parent's own cells. In a plan they are totals; in a tracker a parent is an item like any other."""

from dataclasses import replace
from fractions import Fraction

from projects.exchange import limits
from projects.exchange.readers.outline.tasks import NO_TIME, Task, Way
from projects.exchange.readers.tables.entries import Entry
from projects.exchange.readers.tables.trackers import JIRA
from projects.exchange.readers.tables.values import Values
from projects.exchange.words import plain

_EPICS = ("epic", "initiative", "theme", "epopee", "epica", "epico")  # whose assignee only leads the work


def settle_parents(entries: list[Entry], defaulted: list[Task], values: Values) -> list[Task]:
    """Returns those of `defaulted` that still have no length of their own."""
    unsized = set(defaulted)
    parents = [entry for entry in entries if entry.task.children]
    handed = 0
    for entry in sorted(parents, key=lambda entry: len(entry.task.summaries())):
        task, way = entry.task, entry.task.ways[0]
        leaves = task.leaves()
        if entry.table.tracker and plain(entry.text("type")) not in _EPICS:
            handed += len(way.shares) * sum(not child.ways[0].shares for child in task.children)
            limits.check_count(handed, limits.MAX_LINKS, "needs, counting those of a parent once for each item")
            _hand_down(task, values)
        if way.work and unsized.issuperset(leaves):
            values.notes.about("A parent's estimate was shared equally among its items, which have none", task.name)
            for leaf in leaves:
                leaf.ways[0].span, leaf.ways[0].work = NO_TIME, way.work / len(leaves)
            unsized.difference_update(leaves)
        elif way.work and entry.table.tracker is JIRA:  # which adds the two up
            values.notes.about("A parent's own estimate became an activity beside its items", task.name)
            entry.own_part = replace(task, ways=[way], links=[], children=[], notes=task.notes)
            task.adopt(entry.own_part)
            task.notes, task.worked = "", {}
        elif way.work and (entry.table.tracker or not way.shares) and abs(way.work - _work(leaves, values)) > 1:
            finding = "A parent's work is not the total of its items, and theirs was used"
            values.notes.about(finding, task.name, f"{float(way.work):g} h")
        if entry.table.tracker:
            if task.start and not any(leaf.start for leaf in leaves):
                task.not_before = task.start
            task.ways, task.start, task.finish = [Way()], None, None
        elif way.work:
            task.ways = [replace(way, work=None)]
    return [task for task in defaulted if task in unsized]


def _hand_down(parent: Task, values: Values) -> None:
    for child in parent.children:
        if parent.ways[0].shares and not child.ways[0].shares:
            child.ways[0].shares = dict(parent.ways[0].shares)
            values.notes.about("Items with no assignee got their parent's", child.name)
        if parent.actual_finish and not child.actual_finish and child.share_done < 1:
            child.actual_finish = parent.actual_finish
            child.actual_start = child.actual_start or child.start or child.actual_finish
            values.notes.about("Open items of a parent that is done were taken as done", child.name)


def _work(tasks: list[Task], values: Values) -> Fraction | int:
    ways = (task.ways[0] for task in tasks)
    return sum(way.work or way.span.in_hours(values.day_hours) * sum(way.shares.values()) for way in ways)
