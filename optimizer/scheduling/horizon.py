"""Finds a horizon that holds the whole portfolio. Memory and some moves grow with it, so it starts from an estimate."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from optimizer.errors import Culprit, Impossible
from optimizer.problem import DAY, Problem
from optimizer.records import Records
from optimizer.scheduling.diagnosis import no_room_error
from optimizer.scheduling.encoding.capacity import most_days
from optimizer.scheduling.encoding.encoder import Encoding, Options, encode
from optimizer.scheduling.encoding.network import NO_ROOM, Network
from optimizer.scheduling.individual import decode
from optimizer.scheduling.moves.sorting import order_by
from optimizer.scheduling.placements import new_placements, violations_of
from optimizer.scheduling.state import new_state
from optimizer.scheduling.stuck import find_stuck
from optimizer.size import check_journal, check_work

DOUBLINGS_TO_SAVE = 3


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Encoding makes many small objects that all live on. Looking them over again and again took a third of it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_no_collecting()
def encode_with_room(problem: Problem, options: Options) -> Encoding:
    check_work(problem)
    encoding, limit = encode(problem, options), most_days(problem)
    while True:
        network, placements = encoding.network, new_placements(encoding.network)
        placements, entries = _decode_once(network, placements)
        is_placed = violations_of(placements) < NO_ROOM
        if network.detail and not is_placed.all():
            check_journal(problem, entries, encoding.sources[int(np.argmin(is_placed))])
        ends = -(-placements["finish"] // DAY) if network.detail else placements["end"]
        end = int(ends.max(initial=0))
        # Past the last absence, joining and leaving, each week is like the one before, and more room cannot help.
        settled = max(end, _last_change(problem)) + _slowness(problem) * int(network.modes["days"].max(initial=0)) + 64
        is_roomy = (1.5 * end if is_placed.all() else settled) <= network.horizon
        if is_roomy or (network.horizon > limit >= end and is_placed.all()):
            break
        if network.horizon > limit:
            culprit = encoding.sources[int(np.argmin(is_placed) if not is_placed.all() else np.argmax(ends))]
            raise Impossible(
                f"{problem.label(culprit)} does not fit within {limit:,} working days, which is the limit on a plan.",
                culprits=[Culprit("activity", culprit)],
            )
        encoding = encoding.with_room_for(2 * network.horizon)
    if network.detail and not is_placed.all() and (stuck := find_stuck(network, new_state(network))) >= 0:
        raise no_room_error(encoding, encoding.sources[stuck])
    return _with_room_to_save(encoding, limit)


def _with_room_to_save(encoding: Encoding, limit: int) -> Encoding:
    """Thrifty projects take longer when they wait for their cheapest people. Past the horizon, they take others."""
    problem, detail = encoding.problem, encoding.network.detail
    if not detail or not detail.modes["is_thrifty"].any():
        return encoding
    last_due = max(limit if project.due is None else project.due for project in problem.projects if project.is_thrifty)
    for _ in range(DOUBLINGS_TO_SAVE):
        network, placements = encoding.network, new_placements(encoding.network)
        placements["most_premium"] = 0
        end = _decode_once(network, placements)[0]["finish"].max() / DAY
        if 1.5 * min(end, last_due) <= network.horizon or 2 * network.horizon > limit:
            break
        encoding = encoding.with_room_for(2 * network.horizon)
    return encoding


def _decode_once(network: Network, placements: Records) -> tuple[Records, int]:
    """With the length of its journal. The state is not kept, as it may take half a gigabyte."""
    state = new_state(network)
    placements = decode(network, state, order_by(network, placements, np.zeros(len(placements))), placements).placements
    return placements, int(state.diary.marks[-1]) if state.diary else 0


def _last_change(problem: Problem) -> int:
    units = [unit for pool in problem.pools for unit in pool.units]
    days = [day for unit in units for day in (unit.joins, *(absence.stop for absence in unit.absences))]
    return max([0, *days, *(unit.timetable.settles for unit in units if unit.timetable)])


def _slowness(problem: Problem) -> int:
    """The days that a day of work may take the slowest unit."""
    weeks = [unit.timetable.weekly for pool in problem.pools for unit in pool.units if unit.timetable]
    return max(8, 14 * problem.day_minutes // max(min(weeks, default=10**6), 1))
