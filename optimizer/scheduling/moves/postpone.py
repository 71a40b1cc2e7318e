"""Holds work that is just in time back to a later day, and moves it along the order to match."""

from typing import Any

from optimizer.jit import inline
from optimizer.problem import DAY
from optimizer.scheduling.encoding.network import FREE, NEVER, Network
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.links import event_day, lag_days


@inline
def postpone(detail: Any, network: Network, state: State, index: int, days_early: int) -> int:
    """To so many days before the last on which it might start. Returns its old position, or -1 if that is no later."""
    if detail is None:
        return -1
    activity, placement, order = network.activities[index], state.placements[index], state.order
    days = max(detail.modes[placement.mode].days - 1, 0)  # it may end on the day on which a successor starts
    end = min(network.projects[activity.project].buffer_begins - 1, detail.activities[index].office_due - 1)
    latest, first, last = end - days, state.positions[index] + 0, len(order) - 1
    for link in network.successors[activity.first_successor : activity.end_successor]:
        bound = event_day(state.placements[link.other], link.to_end) - max(lag_days(detail, link) - 1, 0) * (
            link.lag > 0
        )
        latest = min(latest, bound - days * link.from_end - min(lag_days(detail, link), 0))
        last = min(last, state.positions[link.other] - 1) if state.positions[link.other] > first else last
    day = latest - days_early
    if day <= placement.start or placement.tier != FREE or detail.activities[index].pinned_day != NEVER:
        return -1
    placement.held_start, position = detail.office.working_day(day) * DAY, first
    for at in range(first + 1, last + 1):
        position = at if state.placements[order[at]].start <= day else position
    for at in range(first, position):
        order[at] = order[at + 1]
    order[position] = index
    return int(first)
