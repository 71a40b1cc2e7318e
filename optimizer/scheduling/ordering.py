"""Sorts the window by day without ever putting an activity before a predecessor.

Leads and SS, FF or SF links let a successor start first, so each key is first raised to its predecessors' keys.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel, routine
from optimizer.records import Records
from optimizer.scheduling.draft import Draft
from optimizer.scheduling.network import FREE, NEVER, Network


@routine
def sort_by_keys(network: Network, draft: Draft) -> None:
    """Sorts the window by tier, and the free tier by `draft.keys`."""
    window, keys = draft.window[0], draft.keys
    for position in range(window.first, window.end):
        index = draft.order[position]
        activity, tier = network.activities[index], draft.slots[index].tier
        key = tier + (min(max(keys[index], 0), network.horizon) if tier == FREE else 0)
        for at in range(activity.first_link, activity.end_link):
            link = network.links[at]
            if draft.positions[link.other] >= window.first and _holds(draft, link, link.other, index):
                key = max(key, keys[link.other])
        keys[index] = key
    _count_sort(draft)


@routine
def sort_by_end(network: Network, draft: Draft) -> None:
    """Here each key is lowered to its successors' instead, so that walking backwards meets late work first."""
    window, keys = draft.window[0], draft.keys
    for position in range(window.end - 1, window.first - 1, -1):
        index = draft.order[position]
        activity, slot = network.activities[index], draft.slots[index]
        key = slot.tier + (min(slot.end, network.horizon) if slot.tier == FREE else 0)
        for at in range(activity.first_successor, activity.end_successor):
            link = network.successors[at]
            if draft.positions[link.other] < window.end and _holds(draft, link, index, link.other):
                key = min(key, keys[link.other])
        keys[index] = key
    _count_sort(draft)


@inline
def _holds(draft: Draft, link: Records, before: int, after: int) -> bool:
    """A loose link keeps free work in the order that it has, and leaves the other tiers to go first."""
    return bool(
        not link.is_loose or (draft.slots[after].tier == FREE and draft.positions[before] < draft.positions[after])
    )


@kernel
def sort_by_start(network: Network, draft: Draft) -> None:
    """Unless something pauses, this order decodes to the same schedule."""
    for position in range(draft.window[0].first, draft.window[0].end):
        draft.keys[draft.order[position]] = draft.slots[draft.order[position]].start
    sort_by_keys(network, draft)


@inline
def _count_sort(draft: Draft) -> None:
    window, keys, counts = draft.window[0], draft.keys, draft.counts
    first = window.first
    low, high = NEVER, 0
    for position in range(first, window.end):
        draft.spare_order[position] = draft.order[position]
        low, high = min(low, keys[draft.order[position]]), max(high, keys[draft.order[position]])
    for key in range(low, high + 2):
        counts[key] = 0
    for position in range(first, window.end):
        counts[keys[draft.order[position]] + 1] += 1
    for key in range(low, high):
        counts[key + 1] += counts[key]
    for position in range(first, window.end):
        index = draft.spare_order[position]
        draft.order[first + counts[keys[index]]] = index
        counts[keys[index]] += 1


def order_by(network: Network, slots: Records, keys: NDArray[np.float64]) -> NDArray[np.uint32]:
    """The whole order, by the slots' tiers and then by key."""
    keys = keys - keys.min(initial=0)
    keys = keys + slots["tier"] * (keys.max(initial=0) + 1.0)
    return order_as(network, slots["tier"] == FREE, keys)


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
