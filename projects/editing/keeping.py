"""The rule that no edit may break a pin."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.db.models import Q

from optimizer import PlanningError
from projects.editing.reach import Owners, following, preceding, sharing_crews
from projects.models import Activity, Plan
from projects.planning.pins import overtaken_pins
from projects.portfolio.outcome import Outcome
from projects.storage.history import locked
from projects.storage.snapshot import snapshot

Result = TypeVar("Result")

PINNED = Q(pinned_day__isnull=False) | Q(pinned_mode__isnull=False) | Q(pinned_units__isnull=False)


def keeping_pins(
    edit: Callable[[], Result], touched: Callable[[Result], Iterable[Activity]], *, field: str = NON_FIELD_ERRORS
) -> Result:
    """Makes the edit unless a pin could then not hold. `touched` gives the activities that it made harder to place.

    Reports, leave and holidays overtake pins too. Those pins stand in the way of no edit.
    """
    with locked():
        with transaction.atomic():
            result = edit()
            projects = _projects_at_stake({activity.pk: activity.project_id for activity in touched(result)})
            if not projects:
                return result
            plan = Plan.published()
            published = plan.outcome if plan else None
            if not (after := _overtaken(projects, published)):
                return result
            transaction.set_rollback(True)
        before = _overtaken(projects, published)
        if reasons := [reason for pin, reason in after.items() if pin not in before]:
            raise ValidationError({field: reasons[0]})
        return edit()


def _projects_at_stake(touched: Owners) -> set[int]:
    """Those that decide whether the pins near these activities hold. Empty if no pin is near."""
    if not touched:
        return set()
    live = (
        Activity.objects.filter(project__archived=False, project__tentative=False)
        .exclude(progress__state="done")
        .order_by()
    )
    starts = dict(live.exclude(pinned_day=None).values_list("pk", "project"))
    pinned = dict(live.filter(PINNED).values_list("pk", "project"))
    if not pinned:
        return set()
    near = {pk: pinned[pk] for pk in sharing_crews(touched) if pk in pinned}
    if near.keys() & starts.keys():
        near |= starts  # they may want the same people on the same day
    elif starts:
        near |= {pk: starts[pk] for pk in following(touched) if pk in starts}
    return {*preceding(near).values(), *sharing_crews(near).values()}


def _overtaken(projects: set[int], published: Outcome | None) -> dict[Hashable, str]:
    """Why, by pin. A pin that is moved counts as a new one."""
    portfolio = snapshot(only=projects)
    modes = {one.id: one.pin.mode for project in portfolio.projects for one in project.activities if one.pin}
    try:
        overtaken = overtaken_pins(portfolio, published)
    except PlanningError:  # a fault that is not a pin's, which a run will name
        return {}
    return {
        (pin.activity_id, pin.pinned_day, pin.unit_id, pin.kind == "mode" and modes[pin.activity_id]): pin.reason
        for pin in overtaken
    }
