"""Sorts the window by day without ever putting an activity before a predecessor.

Leads and SS, FF or SF links let a successor start first, so each key is first raised to its predecessors' keys.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel, routine
from optimizer.records import Records
from optimizer.scheduling.encoding.network import FREE, NEVER, Network
from optimizer.scheduling.state import State


@routine
def sort_by_keys(network: Network, state: State) -> None:
    """Sorts the window by tier, and the free tier by `state.keys`."""
    window, keys = state.window[0], state.keys
    for position in range(window.first, window.end):
        index = state.order[position]
        activity, tier = network.activities[index], state.placements[index].tier
        key = tier + (min(max(keys[index], 0), network.horizon) if tier == FREE else 0)
        for at in range(activity.first_link, activity.end_link):
            link = network.links[at]
            if state.positions[link.other] >= window.first and _holds(state, link, link.other, index):
                key = max(key, keys[link.other])
        keys[index] = key
    _count_sort(state)


@routine
def sort_by_end(network: Network, state: State) -> None:
    """Here each key is lowered to its successors' instead, so that walking backwards meets late work first."""
    window, keys = state.window[0], state.keys
    for position in range(window.end - 1, window.first - 1, -1):
        index = state.order[position]
        activity, placement = network.activities[index], state.placements[index]
        key = placement.tier + (min(placement.end, network.horizon) if placement.tier == FREE else 0)
        for at in range(activity.first_successor, activity.end_successor):
            link = network.successors[at]
            if state.positions[link.other] < window.end and _holds(state, link, index, link.other):
                key = min(key, keys[link.other])
        keys[index] = key
    _count_sort(state)


@inline
def _holds(state: State, link: Records, before: int, after: int) -> bool:
    """A loose link keeps free work in the order that it has, and leaves the other tiers to go first."""
    return bool(
        not link.is_loose or (state.placements[after].tier == FREE and state.positions[before] < state.positions[after])
    )


@kernel
def sort_by_start(network: Network, state: State) -> None:
    """Unless something pauses, this order decodes to the same schedule."""
    for position in range(state.window[0].first, state.window[0].end):
        state.keys[state.order[position]] = state.placements[state.order[position]].start
    sort_by_keys(network, state)


@inline
def _count_sort(state: State) -> None:
    window, keys, counts = state.window[0], state.keys, state.counts
    first = window.first
    low, high = NEVER, 0
    for position in range(first, window.end):
        state.spare_order[position] = state.order[position]
        low, high = min(low, keys[state.order[position]]), max(high, keys[state.order[position]])
    for key in range(low, high + 2):
        counts[key] = 0
    for position in range(first, window.end):
        counts[keys[state.order[position]] + 1] += 1
    for key in range(low, high):
        counts[key + 1] += counts[key]
    for position in range(first, window.end):
        index = state.spare_order[position]
        state.order[first + counts[keys[index]]] = index
        counts[keys[index]] += 1


def order_by(network: Network, placements: Records, keys: NDArray[np.float64]) -> NDArray[np.uint32]:
    """The whole order, by the placements' tiers and then by key."""
    keys = keys - keys.min(initial=0)
    keys = keys + placements["tier"] * (keys.max(initial=0) + 1.0)
    return order_as(network, placements["tier"] == FREE, keys)


def order_as(network: Network, follows: NDArray[np.bool_], keys: NDArray[np.float64]) -> NDArray[np.uint32]:
    """By key alone, but for links. A loose link holds back only an activity that `follows`."""
    keys = keys.astype(np.float64)
    raise_keys(network.activities, network.links, follows, keys)
    return np.argsort(keys, kind="stable").astype(np.uint32)


@kernel
def raise_keys(activities: Records, links: Records, follows: NDArray[np.bool_], keys: NDArray[np.float64]) -> None:
    for index in range(len(keys)):
        for at in range(activities[index].first_link, activities[index].end_link):
            if follows[index] or not links[at].is_loose:
                keys[index] = max(keys[index], keys[links[at].other])


@kernel
def lower_keys(activities: Records, links: Records, follows: NDArray[np.bool_], keys: NDArray[np.float64]) -> None:
    """The other way to respect links: predecessors are pulled forward."""
    for index in range(len(keys) - 1, -1, -1):
        for at in range(activities[index].first_link, activities[index].end_link):
            if follows[index] or not links[at].is_loose:
                keys[links[at].other] = min(keys[links[at].other], keys[index])
