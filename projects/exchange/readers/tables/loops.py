"""Trackers let items block each other in a circle, which no plan can hold."""

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Task
from projects.planning.earliest import cycle_in


def break_loops(tasks: list[Task], notes: Notes) -> None:
    """Leaves out each link that closes a loop, counting those that run through a parent and its items."""
    steps = 0
    while loop := [(one, other) for (one, ends), (other, to_end) in cycle_in(_graph(tasks)) if ends and not to_end]:
        limits.check_count(steps := steps + len(tasks), limits.MAX_LOOP_STEPS, "items, counted again for each loop")
        # One between a parent and its own item is the likeliest mistake.
        before, after = max(loop, key=lambda pair: pair[0] in pair[1].summaries() or pair[1] in pair[0].summaries())
        after.links = [link for link in after.links if link.before is not before]
        notes.about("Links that close a loop were left out", f"{before.name} → {after.name}")


def _graph(tasks: list[Task]) -> dict[tuple[Task, bool], list[tuple[Task, bool]]]:
    """What comes before each task's start (False) and its finish (True)."""
    graph = {(task, True): [(task, False), *((child, True) for child in task.children)] for task in tasks}
    for task in tasks:
        graph[task, False] = [(link.before, True) for link in task.links] + [(up, False) for up in task.summaries()]
    return graph
