"""Pushes each activity as late as it can go without its project ending later, and orders the window by those starts.

Work that has slack then goes to the decoder after work that has none. Only the order is used, so heads are counted even
where work is booked by name: an activity keeps its span, and nobody counts as away.
"""

from optimizer.jit import inline, routine
from optimizer.records import Records
from optimizer.scheduling.board import workable_days
from optimizer.scheduling.draft import Draft, rewind
from optimizer.scheduling.lanes import BLOCK, add_on, last_day, run_starts, span
from optimizer.scheduling.network import FREE, Network, event
from optimizer.scheduling.ordering import sort_by_end, sort_by_keys
from optimizer.scheduling.placing import lag_days


@routine
def justify(network: Network, draft: Draft) -> None:
    window = draft.window[0]
    rewind(network, draft, window.first)
    sort_by_end(network, draft)
    for position in range(window.first, window.end):
        index = draft.order[position]
        draft.keys[index] = draft.finishes[network.activities[index].project].kept  # the latest end, for now
        if draft.slots[index].tier != FREE:
            _add(network, draft, draft.slots[index], -1)
    for position in range(window.end - 1, window.first - 1, -1):
        _push_late(network, draft, draft.order[position])
    for position in range(window.first, window.end):
        index = draft.order[position]
        _add(network, draft, draft.slots[index], 1)
        draft.keys[index] = draft.slots[index].start
    sort_by_keys(network, draft)


@inline
def _push_late(network: Network, draft: Draft, index: int) -> None:
    activity, slot = network.activities[index], draft.slots[index]
    if slot.tier != FREE:
        return
    days = slot.end - slot.start
    latest = min(draft.keys[index] - days, activity.latest)
    if latest > slot.start:
        slot.start = _last_fit(network, draft, network.modes[slot.mode], days, slot.start, latest)
        slot.end = slot.start + days
    _add(network, draft, slot, -1)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        before = draft.slots[link.other]
        end = (
            event(slot, link.to_end)
            - lag_days(network.names, link)
            + (0 if link.from_end else before.end - before.start)
        )
        draft.keys[link.other] = min(draft.keys[link.other], end)


@inline
def _last_fit(network: Network, draft: Draft, mode: Records, days: int, start: int, latest: int) -> int:
    if mode.first_need == mode.end_need or days == 0:
        return latest
    latest = min(latest, network.horizon - 1)
    while latest > start and days <= BLOCK:
        base = latest & -BLOCK
        starts = run_starts(workable_days(network, draft.board, mode, base), days) & span(0, latest - base + 1)
        if starts:
            day: int = max(start, base + last_day(starts))
            return day
        latest = base - 1
    return start


@inline
def _add(network: Network, draft: Draft, slot: Records, sign: int) -> None:
    mode, day = network.modes[slot.mode], slot.start
    while day < min(slot.end, network.horizon):
        count = min(slot.end - day, BLOCK)
        for at in range(mode.first_need, mode.end_need):
            need = network.needs[at]
            add_on(draft.board.free, need.offset + (day & -BLOCK), span(day % BLOCK, count), sign * need.units)
        day += count
