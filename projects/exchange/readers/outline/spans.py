"""Level-of-effort and hammock tasks, which last as long as the work that they span."""

from collections import defaultdict
from fractions import Fraction

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Outline, Resource, Task


def span_hammocks(hammocks: set[Task], outlines: list[Outline], notes: Notes) -> None:
    tied: dict[Task, set[Task]] = defaultdict(set)  # what each starts or ends with
    for task in (task for outline in outlines for task in outline.tasks):
        for link in (link for link in task.links if link.type in ("SS", "FF")):
            if task in hammocks:
                tied[task].update(link.before.leaves())
            elif link.before in hammocks:
                tied[link.before].update(task.leaves())
        task.links = [link for link in task.links if link.before not in hammocks]
    for outline in outlines:
        work = [task for task in outline.tasks if not (task.children or task.is_idle or task in hammocks)]
        own = [task for task in outline.tasks if task in hammocks]
        crowded = _crowded(own, work)
        for task in own:
            if work and crowded.isdisjoint(task.ways[0].shares):
                spanned = _spanned(task, work, tied[task])
                task.spans = True if spanned == work else spanned
                notes.about("Level-of-effort and WBS summary activities span other work, in place of links", task.name)
            else:
                task.links = [link for link in task.links if link.type[1] == "S"]
                finding = "Level-of-effort activities that would leave their people no time for other work keep their "
                notes.about(finding + "length, and only the links to their start", task.name)


def _crowded(hammocks: list[Task], work: list[Task]) -> set[Resource]:
    """Those of which the hammocks leave too little for some of the work ever to be done."""
    taken: dict[Resource, Fraction] = defaultdict(Fraction)
    for task in hammocks:
        for resource, share in task.ways[0].shares.items():
            taken[resource] += share
    needs = (need for task in work for need in task.ways[0].shares.items() if need[0] in taken)
    left = {one: max(one.size, Fraction(1)) - share for one, share in taken.items()}
    short = {one for one, share in needs if left[one] <= 0 or left[one] <= share - 1}
    return short | {one for one in taken if left[one] < 0 and hammocks[1:]}


def _spanned(task: Task, work: list[Task], tied: set[Task]) -> list[Task]:
    """What it is linked with, unless its dates show that it spans more."""
    linked = [one for one in work if one in tied]
    first = min(filter(None, (one.start for one in linked)), default=None)
    last = max(filter(None, (one.finish for one in linked)), default=None)
    if not task.start or not task.finish or (first, last) == (task.start, task.finish):
        near = set(task.parent.leaves() if task.parent else ())
        return linked or [one for one in work if one in near] or work
    within = [one for one in work if one.start and one.finish and task.start <= one.start and one.finish <= task.finish]
    return within or linked or work


def unlink_spans(tasks: list[Task], notes: Notes) -> None:
    """What spans other work holds none of it back, and has no dates of its own."""
    for task in tasks:
        kept = [link for link in task.links if not task.spans and not link.before.spans]
        if task.spans:
            if task.not_before or task.deadline or task.finish_not_before or task.start_by:
                notes.about("Work that spans other work has no dates of its own, so these were left out", task.name)
            task.not_before = task.deadline = task.finish_not_before = task.start_by = None
        if kept != task.links:
            notes.about("Work that spans other work has no links, so these were left out", task.name)
        task.links = kept
