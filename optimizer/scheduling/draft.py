"""The schedule that one thread is working on.

Search works on a window of the order. What comes before the window is fixed and stays booked; what comes after it is
not decoded yet. A move changes `order` and `slots` in place, and is then kept or undone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline, kernel, routine
from optimizer.records import Records, record
from optimizer.scheduling.board import Board, new_board
from optimizer.scheduling.naming.diary import Diary, new_diary
from optimizer.scheduling.network import NEVER, Network
from optimizer.scheduling.placing import fault_of, lateness_of, new_slots, place, price_of, unplace

WINDOW = record(
    first="i8",
    end="i8",
    booked="i8",  # the positions before this one are on the board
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


class Draft(NamedTuple):
    window: Records  # one record
    board: Board
    diary: Diary | None  # where work is booked by name
    order: NDArray[np.uint32]
    slots: Records  # by activity
    kept_order: NDArray[np.uint32]
    kept_slots: Records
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


def new_draft(network: Network) -> Draft:
    size = len(network.activities)

    def places(count: int = size) -> NDArray[np.uint32]:
        return np.zeros(count, np.uint32)

    return Draft(
        window=np.zeros(1, WINDOW),
        board=new_board(network),
        diary=network.names and new_diary(network.names, network.horizon),
        order=places(),
        slots=new_slots(network),
        kept_order=places(),
        kept_slots=new_slots(network),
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
def rewind(network: Network, draft: Draft, position: int) -> None:
    """Takes the bookings from a position on off the board."""
    window, marks = draft.window[0], draft.board.marks
    if window.booked > position:
        unplace(network.names, network, draft.board, draft.diary, marks[position], marks[window.booked])
        window.booked = position


@routine
def decode_to(network: Network, draft: Draft, end: int) -> None:
    window, marks = draft.window[0], draft.board.marks
    for position in range(window.booked, end):
        index, mark = draft.order[position], marks[position] + 0
        marks[position + 1] = place(network.names, network, draft.board, draft.diary, draft.slots, index, mark)
    window.booked = max(window.booked, end)


@inline
def spend(network: Network, draft: Draft, mode: int, sign: int) -> int:
    """Adds or removes a mode's spending, and returns the change in the budgets' total overrun."""
    change = 0
    for index in range(network.modes[mode].first_spend, network.modes[mode].end_spend):
        budget = network.spends[index].budget
        over = draft.spent[budget] - network.budgets[budget]
        draft.spent[budget] += sign * network.spends[index].amount
        change += max(0, over + sign * network.spends[index].amount) - max(0, over)
    return change


@inline
def switch_mode(network: Network, draft: Draft, index: int, mode: int) -> int:
    """Returns the change in the budgets' total overrun."""
    change = spend(network, draft, draft.slots[index].mode, -1) + spend(network, draft, mode, 1)
    draft.slots[index].mode = mode
    return change


@inline
def cost_with(network: Network, draft: Draft, fault: int, changes: float, own_days_late: int) -> Cost:
    """The cost of the window's projects as the slots now stand. It leaves each one's finish in `trial`."""
    window = draft.window[0]
    for at in range(window.project_count):
        finish = draft.finishes[draft.projects[at]]
        finish.trial = finish.fixed
    for at in range(window.closer_count):
        index = draft.closers[at]
        finish = draft.finishes[network.activities[index].project]
        finish.trial = max(finish.trial, draft.slots[index].end)
    days_late, delay, last_finish = own_days_late, 0, -NEVER
    for at in range(window.project_count):
        project, end = network.projects[draft.projects[at]], draft.finishes[draft.projects[at]].trial
        days_late += project.priority * max(0, end - project.due)
        delay += project.priority * (end - project.undelayed)
        last_finish = max(last_finish, end)
    return Cost(fault, days_late, delay, changes, last_finish, own_days_late)


@routine
def window_cost(network: Network, draft: Draft) -> Cost:
    fault, changes, late = 0, 0.0, 0
    for position in range(draft.window[0].first, draft.window[0].end):
        activity, slot = network.activities[draft.order[position]], draft.slots[draft.order[position]]
        fault, late = fault + fault_of(network.names, slot), late + lateness_of(network.names, slot)
        changes += network.modes[slot.mode].price + price_of(network.names, activity, slot)
    return cost_with(network, draft, fault, changes, late)


@inline
def keep(draft: Draft, first: int) -> None:
    """Makes the trial, which differs from a position on, the schedule to move from."""
    window = draft.window[0]
    for position in range(first, window.end):
        index = draft.order[np.uint32(position)]
        draft.kept_order[np.uint32(position)], draft.positions[index] = index, position
        draft.kept_slots[index] = draft.slots[index]
    for at in range(window.project_count):
        finish = draft.finishes[draft.projects[at]]
        finish.kept = finish.trial
    window.changed_count = 0


@inline
def undo(network: Network, draft: Draft, first: int, end: int) -> None:
    """Returns to the kept schedule from a trial that has reordered or decoded these positions."""
    window = draft.window[0]
    rewind(network, draft, first)
    for index in draft.changed[: window.changed_count]:
        switch_mode(network, draft, index, draft.kept_slots[index].mode)
    window.changed_count = 0
    for position in range(first, end):
        index = draft.order[np.uint32(position)] = draft.kept_order[np.uint32(position)]
        draft.slots[index] = draft.kept_slots[index]


@kernel
def open_window(network: Network, draft: Draft, first: int, end: int) -> Cost:
    """Decodes the order up to `end`, and lets search loose from `first` on. The order before `first` must not have
    changed since it was last decoded."""
    window = draft.window[0]
    rewind(network, draft, first)
    decode_to(network, draft, end)
    window.first, window.end, window.cursor = first, end, first
    window.project_count = window.closer_count = 0
    for project in range(len(network.projects)):
        draft.finishes[project].fixed, draft.finishes[project].kept = network.projects[project].finished, NEVER
    draft.spent[:] = 0
    for position in range(len(draft.order)):
        index = draft.order[position]
        activity, slot = network.activities[index], draft.slots[index]
        draft.positions[index] = position
        spend(network, draft, slot.mode, 1)
        finish = draft.finishes[activity.project]
        if position < first:
            finish.fixed = max(finish.fixed, slot.end)
        elif position < end and finish.kept == NEVER:
            finish.kept = 0
            draft.projects[window.project_count] = activity.project
            window.project_count += 1
    for position in range(first, end):
        if _can_close(network, draft, draft.order[position]):
            draft.closers[window.closer_count] = draft.order[position]
            window.closer_count += 1
    cost = window_cost(network, draft)
    keep(draft, first)
    return cost


@inline
def _can_close(network: Network, draft: Draft, index: int) -> bool:
    activity = network.activities[index]
    can_close = bool(activity.is_last)
    for at in range(activity.first_successor, activity.end_successor):
        can_close |= draft.positions[network.successors[at].other] >= draft.window[0].end
    return can_close
