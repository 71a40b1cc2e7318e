"""The schedule that one thread is working on.

Search works on a window of the order. What comes before the window is fixed and stays booked; what comes after it is
not decoded yet. A move changes `order` and `placements` in place, and is then kept or undone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel, routine
from optimizer.records import Records, record
from optimizer.scheduling.booking.counting.profile import Profile, new_profile
from optimizer.scheduling.booking.naming.diary import Diary, new_diary
from optimizer.scheduling.decoder import fault_of, lateness_of, new_placements, place, price_of, unplace
from optimizer.scheduling.encoding.network import NEVER, Network

WINDOW = record(
    first="i8",
    end="i8",
    booked="i8",  # the positions before this one are on the profile
    cursor="i8",
    project_count="i8",
    closer_count="i8",
    changed_count="i8",
)
FINISH = record(
    fixed="i4",  # the last end before the window
    kept="i4",
    trial="i4",
    feared="i4",  # what the activities decoded so far push it to
)


class State(NamedTuple):
    window: Records  # one record
    profile: Profile
    diary: Diary | None  # where work is booked by name
    order: NDArray[np.uint32]
    placements: Records  # by activity
    kept_order: NDArray[np.uint32]
    kept_placements: Records
    positions: NDArray[np.uint32]  # of each activity in the kept order
    spent: NDArray[np.int64]  # by budget
    finishes: Records  # by project
    projects: NDArray[np.uint32]  # those with work in the window
    closers: NDArray[np.uint32]  # the window's activities whose end can be a project's finish
    changed: NDArray[np.uint32]  # the activities whose mode the move has changed
    keys: NDArray[np.int32]  # by activity, for sorting
    counts: NDArray[np.uint32]  # by day, for sorting
    spare_order: NDArray[np.uint32]


class Cost(NamedTuple):
    fault: int
    days_late: int
    delay: int  # times priority, like days_late
    changes: float
    last_finish: int
    own_days_late: int  # the part of days_late that activities' own due dates give


def new_state(network: Network) -> State:
    size = len(network.activities)

    def places(count: int = size) -> NDArray[np.uint32]:
        return np.zeros(count, np.uint32)

    return State(
        window=np.zeros(1, WINDOW),
        profile=new_profile(network),
        diary=network.detail and new_diary(network.detail, network.horizon),
        order=places(),
        placements=new_placements(network),
        kept_order=places(),
        kept_placements=new_placements(network),
        positions=places(),
        spent=np.zeros(len(network.budgets), np.int64),
        finishes=np.zeros(len(network.projects), FINISH),
        projects=places(len(network.projects)),
        closers=places(),
        changed=places(),
        keys=np.zeros(size, np.int32),
        counts=places(network.horizon + 16),
        spare_order=places(),
    )


@inline
def rewind(network: Network, state: State, position: int) -> None:
    """Takes the bookings from a position on off the profile."""
    window, marks = state.window[0], state.profile.marks
    if window.booked > position:
        unplace(network.detail, network, state.profile, state.diary, marks[position], marks[window.booked])
        window.booked = position


@routine
def decode_to(network: Network, state: State, end: int) -> None:
    window, marks = state.window[0], state.profile.marks
    for position in range(window.booked, end):
        index, mark = state.order[position], marks[position] + 0
        marks[position + 1] = place(network.detail, network, state.profile, state.diary, state.placements, index, mark)
    window.booked = max(window.booked, end)


@inline
def spend(network: Network, state: State, mode: int, sign: int) -> int:
    """Adds or removes a mode's spending, and returns the change in the budgets' total overrun."""
    change = 0
    for index in range(network.modes[mode].first_spend, network.modes[mode].end_spend):
        budget = network.spends[index].budget
        over = state.spent[budget] - network.budgets[budget]
        state.spent[budget] += sign * network.spends[index].amount
        change += max(0, over + sign * network.spends[index].amount) - max(0, over)
    return change


@inline
def switch_mode(network: Network, state: State, index: int, mode: int) -> int:
    """Returns the change in the budgets' total overrun."""
    change = spend(network, state, state.placements[index].mode, -1) + spend(network, state, mode, 1)
    state.placements[index].mode = mode
    return change


@inline
def cost_with(network: Network, state: State, fault: int, changes: float, own_days_late: int) -> Cost:
    """The cost of the window's projects as the placements now stand. It leaves each one's finish in `trial`."""
    window = state.window[0]
    for at in range(window.project_count):
        finish = state.finishes[state.projects[at]]
        finish.trial = finish.fixed
    for at in range(window.closer_count):
        index = state.closers[at]
        finish = state.finishes[network.activities[index].project]
        finish.trial = max(finish.trial, state.placements[index].end)
    days_late, delay, last_finish = own_days_late, 0, -NEVER
    for at in range(window.project_count):
        project, end = network.projects[state.projects[at]], state.finishes[state.projects[at]].trial
        days_late += project.priority * max(0, end - project.due)
        delay += project.priority * (end - project.undelayed)
        last_finish = max(last_finish, end)
    return Cost(fault, days_late, delay, changes, last_finish, own_days_late)


@routine
def window_cost(network: Network, state: State) -> Cost:
    fault, changes, late = 0, 0.0, 0
    for position in range(state.window[0].first, state.window[0].end):
        activity, placement = network.activities[state.order[position]], state.placements[state.order[position]]
        fault, late = fault + fault_of(network.detail, placement), late + lateness_of(network.detail, placement)
        changes += network.modes[placement.mode].price + price_of(network.detail, activity, placement)
    return cost_with(network, state, fault, changes, late)


@inline
def keep(state: State, first: int) -> None:
    """Makes the trial, which differs from a position on, the schedule to move from."""
    window = state.window[0]
    for position in range(first, window.end):
        index = state.order[np.uint32(position)]
        state.kept_order[np.uint32(position)], state.positions[index] = index, position
        state.kept_placements[index] = state.placements[index]
    for at in range(window.project_count):
        finish = state.finishes[state.projects[at]]
        finish.kept = finish.trial
    window.changed_count = 0


@inline
def undo(network: Network, state: State, first: int, end: int) -> None:
    """Returns to the kept schedule from a trial that has reordered or decoded these positions."""
    window = state.window[0]
    rewind(network, state, first)
    for index in state.changed[: window.changed_count]:
        switch_mode(network, state, index, state.kept_placements[index].mode)
    window.changed_count = 0
    for position in range(first, end):
        index = state.order[np.uint32(position)] = state.kept_order[np.uint32(position)]
        state.placements[index] = state.kept_placements[index]


@kernel
def open_window(network: Network, state: State, first: int, end: int) -> Cost:
    """Decodes the order up to `end`, and lets search loose from `first` on. The order before `first` must not have
    changed since it was last decoded."""
    window = state.window[0]
    rewind(network, state, first)
    decode_to(network, state, end)
    window.first, window.end, window.cursor = first, end, first
    window.project_count = window.closer_count = 0
    for project in range(len(network.projects)):
        state.finishes[project].fixed, state.finishes[project].kept = network.projects[project].finished, NEVER
    state.spent[:] = 0
    for position in range(len(state.order)):
        index = state.order[position]
        activity, placement = network.activities[index], state.placements[index]
        state.positions[index] = position
        spend(network, state, placement.mode, 1)
        finish = state.finishes[activity.project]
        if position < first:
            finish.fixed = max(finish.fixed, placement.end)
        elif position < end and finish.kept == NEVER:
            finish.kept = 0
            state.projects[window.project_count] = activity.project
            window.project_count += 1
    for position in range(first, end):
        if _can_close(network, state, state.order[position]):
            state.closers[window.closer_count] = state.order[position]
            window.closer_count += 1
    cost = window_cost(network, state)
    keep(state, first)
    return cost


@inline
def _can_close(network: Network, state: State, index: int) -> bool:
    activity = network.activities[index]
    can_close = bool(activity.is_last)
    for at in range(activity.first_successor, activity.end_successor):
        can_close |= state.positions[network.successors[at].other] >= state.window[0].end
    return can_close
