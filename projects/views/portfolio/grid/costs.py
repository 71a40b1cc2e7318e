"""Fixed costs of removed modes wait in the session, since a step of undo passes through the page."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.sessions.backends.base import SessionBase

from projects.models import Mode, Project
from projects.storage.history import locked
from projects.views.portfolio.grid.undoing import Step

KEY, MOST = "removed_costs", 500


@contextmanager
def keeping_costs(session: SessionBase, project: Project, step: Step | None = None) -> Iterator[None]:
    """Round an edit. The modes that `step` brings back get their costs again."""
    kept: dict[str, str] = session.get(KEY, {})
    returning = [
        (change.id, mode.name, kept[key])
        for change in (step.changes if step else ())
        for mode in (change.wanted and change.wanted.modes) or ()
        if (key := f"{change.id} {mode.id}") in kept
    ]
    modes = Mode.objects.filter(activity__project=project)
    with locked():
        before = {pk: (activity, cost) for pk, activity, cost in modes.values_list("pk", "activity", "cost")}
        yield
        for activity, name, cost in returning:
            if (mode := modes.filter(activity=activity, name=name).first()) and mode.pk not in before:
                modes.filter(pk=mode.pk).update(cost=cost)
        costed = {pk for pk, (_, cost) in before.items() if cost is not None}
        if removed := costed and costed - set(modes.values_list("pk", flat=True)):
            kept |= {f"{before[pk][0]} {pk}": str(before[pk][1]) for pk in removed}
            session[KEY] = dict(list(kept.items())[-MOST:])
