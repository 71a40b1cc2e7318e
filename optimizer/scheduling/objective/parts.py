"""The cost of a schedule is the sum of what its projects, modes and placements cost. Each is stated here, once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.cost import Cost, added, cost_of, has_more_than_delay, weighed, without, worsening
from optimizer.jit import inline, kernel, shared
from optimizer.moments import end_day
from optimizer.office import day_of
from optimizer.records import Records
from optimizer.scheduling.booking.request import Booking
from optimizer.scheduling.encoding.network import BROKEN_RULE, NEVER, NO_ROOM, Detail, Network

shared(added, cost_of, has_more_than_delay, weighed, without, worsening)


@inline
def project_cost(project: Records, finish: int) -> Cost:
    delay, days_late, price = finish - project.undelayed, 0, 0.0
    if finish > project.buffer_begins:
        used, days_late = min(finish, project.due) - project.buffer_begins, max(finish - project.due, 0)
        price = project.priority * used * (project.buffer_price + project.buffer_rise * (used - 1) / 2)
    return cost_of(
        first_delay=project.first_weight * delay,
        days_late=project.late_weight * days_late,
        money=project.late_cost * days_late,
        delay=project.delay_weight * delay + price,
        last_finish=finish,
    )


@kernel
def projects_cost(projects: Records, finishes: NDArray[np.int64]) -> Cost:
    cost = cost_of(last_finish=0)
    for index in range(len(projects)):
        cost = added(cost, project_cost(projects[index], finishes[index]))
    return cost


@inline
def mode_cost(mode: Records) -> Cost:
    return cost_of(money=mode.money, spending=mode.spending, delay=mode.price)


@inline
def placement_cost(detail: Any, activity: Records, placement: Records) -> Cost:
    if detail is None:
        is_moved = placement.start != activity.previous_start
        return cost_of(violations=placement.has_no_room * NO_ROOM, delay=activity.move_price * is_moved)
    money = placement.money * detail.prices.counts_money
    return cost_of(violations=placement.violations, days_late=placement.days_late, money=money, delay=placement.price)


@inline
def charge(network: Network, detail: Detail, index: int, placement: Records, booking: Booking) -> None:
    """Adds to a detailed placement what its handovers, changes, earliness and interruptions cost."""
    activity = detail.activities[index]
    placement.price += detail.prices.handover * booking.handovers + _price_of_change(detail, activity, placement)
    if activity.earliness_price:
        early = network.projects[network.activities[index].project].buffer_begins
        early -= detail.office.office_day(day_of(placement.begin))
        placement.price += activity.earliness_price * max(early, 0)
    if activity.is_started and not activity.may_split:
        _charge_interruption(network, detail, index, placement, booking)


@inline
def _price_of_change(detail: Detail, activity: Records, placement: Records) -> float:
    price, prices = 0.0, detail.prices
    if activity.published_begin >= 0 and placement.begin != activity.published_begin:
        days = abs(day_of(placement.begin) - day_of(activity.published_begin))
        price += prices.date + prices.distance * days if days else prices.hour
    if activity.published_end >= 0 and placement.finish > placement.begin:
        price += prices.end * (end_day(placement.finish) != activity.published_end)
    return price


@inline
def _charge_interruption(network: Network, detail: Detail, index: int, placement: Records, booking: Booking) -> None:
    """Started work may give way only to a pin, to more urgent work, or to end in step with a predecessor."""
    activity, prices = network.activities[index], detail.prices
    ends_in_step = activity.end_link > activity.first_link
    if booking.gave_way_to == NEVER:
        placement.price += prices.pause
    elif booking.gave_way_to > (-1 if ends_in_step else network.projects[activity.project].priority):
        times = min(1 + booking.lost // detail.office.day_minutes / 4, prices.most_interruptions)
        placement.price += prices.interruption * times
    elif booking.gave_way_to >= 0:
        placement.violations += BROKEN_RULE
    if ends_in_step and day_of(placement.begin) > day_of(network.modes[placement.mode].earliest):
        placement.price += prices.interruption
