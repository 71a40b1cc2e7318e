"""Pushes each activity as late as it can go without its project ending later, and orders the window by those starts.

Work that has slack then goes to the decoder after work that has none. Only the order is used, so heads are counted even
where work is booked by name: an activity keeps its span, and nobody counts as away.
"""

from optimizer.jit import inline, routine
from optimizer.records import Records
from optimizer.scheduling.booking.counting.profile import workable_days
from optimizer.scheduling.booking.lanes import BLOCK, add_on, last_day, run_starts, span
from optimizer.scheduling.decoder import rewind
from optimizer.scheduling.encoding.network import FREE, Network
from optimizer.scheduling.moves.sorting import sort_by_end, sort_by_keys
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.links import event_day, lag_days


@routine
def justify(network: Network, state: State) -> None:
    window = state.window[0]
    rewind(network, state, window.first)
    sort_by_end(network, state)
    for position in range(window.first, window.end):
        index = state.order[position]
        state.keys[index] = state.finishes[network.activities[index].project].kept  # the latest end, for now
        if state.placements[index].tier != FREE:
            _add(network, state, state.placements[index], -1)
    for position in range(window.end - 1, window.first - 1, -1):
        _push_late(network, state, state.order[position])
    for position in range(window.first, window.end):
        index = state.order[position]
        _add(network, state, state.placements[index], 1)
        state.keys[index] = state.placements[index].start
    sort_by_keys(network, state)


@inline
def _push_late(network: Network, state: State, index: int) -> None:
    activity, placement = network.activities[index], state.placements[index]
    if placement.tier != FREE:
        return
    days = placement.end - placement.start
    latest = min(state.keys[index] - days, activity.latest)
    if latest > placement.start:
        placement.start = _last_fit(network, state, network.modes[placement.mode], days, placement.start, latest)
        placement.end = placement.start + days
    _add(network, state, placement, -1)
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        before = state.placements[link.other]
        end = (
            event_day(placement, link.to_end)
            - lag_days(network.detail, link)
            + (0 if link.from_end else before.end - before.start)
        )
        state.keys[link.other] = min(state.keys[link.other], end)


@inline
def _last_fit(network: Network, state: State, mode: Records, days: int, start: int, latest: int) -> int:
    if mode.first_need == mode.end_need or days == 0:
        return latest
    latest = min(latest, network.horizon - 1)
    while latest > start and days <= BLOCK:
        base = latest & -BLOCK
        starts = run_starts(workable_days(network, state.profile, mode.first_need, mode.end_need, base), days) & span(
            0, latest - base + 1
        )
        if starts:
            day: int = max(start, base + last_day(starts))
            return day
        latest = base - 1
    return start


@inline
def _add(network: Network, state: State, placement: Records, sign: int) -> None:
    mode, day = network.modes[placement.mode], placement.start
    while day < min(placement.end, network.horizon):
        count = min(placement.end - day, BLOCK)
        for at in range(mode.first_need, mode.end_need):
            need = network.needs[at]
            add_on(state.profile.free, need.offset + (day & -BLOCK), span(day % BLOCK, count), sign * need.units)
        day += count
