"""Turns links between tasks, summaries among them, into links between activities."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import NamedTuple

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Task, TaskLink

# Past this many pairs, a link between summaries skips the tasks that links inside them bind already.
_MANY_PAIRS = 400


class LeafLink(NamedTuple):
    before: Task
    link: TaskLink  # as the file has it, perhaps from a summary


Links = dict[Task, list[LeafLink]]  # by successor
Dates = Callable[[Task], tuple[int, int]]


def leaf_links(tasks: list[Task], dates: Dates | None, notes: Notes) -> Links:
    """A summary starts with its first task and finishes with its last. Without `dates`, links that hang on which
    those are are left out."""
    leaves, ends = cache(Task.leaves), cache(ends_of)
    links: Links = {}
    count = 0
    for task in tasks:
        for link in task.links:
            is_within = link.before in task.summaries() or task in link.before.summaries()
            if is_within or (task is link.before and task.children):
                notes.about("Links between a summary and its own tasks were left out", task.name, link.before.name)
                continue
            befores, afters = leaves(link.before), leaves(task)
            if len(befores) * len(afters) > _MANY_PAIRS:
                befores, afters = ends(link.before)[1], ends(task)[0]
            if binds_one_task(task, link):
                if dates is None:
                    continue
                if link.type[0] == "S":
                    befores = [min(leaves(link.before), key=lambda leaf: (leaf.is_idle, dates(leaf)[0]))]
                if link.type[1] == "F":
                    afters = [max(reversed(leaves(task)), key=lambda leaf: (not leaf.is_idle, dates(leaf)[1]))]
                finding = "A link from a summary's start, or to its finish, binds its first or last task"
                notes.about(finding, f"{befores[0].name} → {afters[0].name}")
            elif link.before.children or task.children:
                notes.about("A link to or from a summary binds all of its tasks", f"{link.before.name} → {task.name}")
            count += len(befores) * len(afters)
            limits.check_count(count, limits.MAX_LINKS, "links, counting those of a summary once for each task")
            for before, after in product(befores, afters):
                links.setdefault(after, []).append(LeafLink(before, link))
    return links


def binds_one_task(task: Task, link: TaskLink) -> bool:
    return bool((link.before.children and link.type[0] == "S") or (task.children and link.type[1] == "F"))


def ends_of(summary: Task) -> tuple[list[Task], list[Task]]:
    """The tasks of a summary that follow none of the others, and those that none of the others follows."""
    leaves = summary.leaves()
    inside = set(leaves)
    pairs = [
        (link.before, leaf)
        for leaf in leaves
        for link in leaf.links
        if link.before in inside and link.type == "FS" and (link.percent or link.lag.days) >= 0
    ]
    followed, following = {before for before, _ in pairs}, {after for _, after in pairs}
    return [leaf for leaf in leaves if leaf not in following], [leaf for leaf in leaves if leaf not in followed]
