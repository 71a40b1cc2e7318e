"""Tasks that start in the middle of a day, when their people finish other work. A date alone cannot keep that."""

from collections import defaultdict

from projects.exchange.readers.outline.links import LeafLink, Links
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Resource, Task, TaskLink
from projects.exchange.readers.outline.times import Times
from projects.planning.earliest import cycle_in
from projects.portfolio.lengths import DAY_MINUTES


def turn_links(paces: Paces, times: Times, links: Links) -> dict[Task, LeafLink]:
    """By successor, the links without which some task would end a day sooner than in the file."""
    endings: dict[tuple[Resource, int], list[Task]] = defaultdict(list)
    for task in paces.outline_of:
        if not task.children and (dates := paces.stated(task)):
            for resource in task.ways[0].shares:
                endings[resource, dates[1] // DAY_MINUTES].append(task)
    found: dict[Task, LeafLink] = {}
    waiting, seen = [task for task in paces.outline_of if not task.children and times.ends_sooner(task)], set()
    while waiting:
        if (task := waiting.pop()) in seen:
            continue
        seen.add(task)
        waiting += [one.before for one in links.get(task, ())]
        if task in times.within_a_day and not task.is_levelled and (before := _turn_before(task, endings, paces)):
            found[task] = LeafLink(before, TaskLink(before))
            waiting.append(before)
    graph = {task: [one.before for one in links.get(task, ())] for task in paces.outline_of}
    return {} if cycle_in(graph | {task: [*graph[task], one.before] for task, one in found.items()}) else found


def _turn_before(task: Task, endings: dict[tuple[Resource, int], list[Task]], paces: Paces) -> Task | None:
    start = (paces.stated(task) or (0, 0))[0]
    others = [other for resource in task.ways[0].shares for other in endings.get((resource, start // DAY_MINUTES), ())]
    ends = {other: end for other in others[:100] if (end := (paces.stated(other) or (0, 0))[1]) <= start}
    last = max(ends, key=ends.__getitem__, default=None)
    return last if last and not paces.pace[task].between(ends[last], start) else None
